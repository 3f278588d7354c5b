//! The rail of tools at the right, and the settings of the one that is open.

mod assurance;
mod by_value;
mod chart;
mod compare;
mod copies;
mod cracks;
mod deformation;
mod display;
mod expressions;
mod forces;
mod glyphs;
mod health;
mod hot_spots;
mod integrals;
mod legend;
mod places;
mod probe;
mod profile;
mod report;
mod sections;
mod select;
mod streamlines;
mod units;
mod vibration;
mod views;
mod walls;

use std::collections::BTreeSet;

use egui::{Align, Layout, ScrollArea, Ui};
use fringeview_analysis::modes::mode_states;
use lucide_icons::Icon;
use strum::VariantArray;
pub(super) use views::layout_rows;

use super::documents::Contents;
use super::panels::Desk;
use super::style;
use super::widgets::{icon_button, small_icon};
use crate::render::strong_font;

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray)]
pub(super) enum Tool {
    Health,
    Legend,
    Cracks,
    Vibration,
    Select,
    Probe,
    Profile,
    Integrals,
    Section,
    IsoSurface,
    Threshold,
    Arrows,
    Streamlines,
    Deformation,
    Follow,
    Copies,
    Display,
    Units,
    HotSpots,
    Chart,
    Compare,
    Expressions,
    Views,
    Report,
}

/// What the rail and the search say of a tool.
pub(super) struct Words {
    pub name: &'static str,
    pub icon: Icon,
    /// The search finds it by these too.
    pub keywords: &'static str,
}

const CHART_WORDS: &str = "curves filter CFC HIC injury math derivative integral spectrum FFT";
const FORMULA_WORDS: &str = "formula calculator gradient vorticity strain";

impl Tool {
    #[rustfmt::skip]
    pub fn words(self) -> Words {
        let (name, icon, keywords) = match self {
            Self::Health => ("Health", Icon::HeartPulse, "check energy hourglass mass erosion"),
            Self::Legend => ("Legend", Icon::Palette, "range colours bands logarithmic contour"),
            Self::Cracks => ("Cracks", Icon::Zap, "concrete width status"),
            Self::Vibration => ("Vibration", Icon::AudioWaveform, "modes damping MAC Bode FRF"),
            Self::Profile => ("Plot along", Icon::Spline, "line path edge cut profile"),
            Self::Integrals => ("Integrals", Icon::SquareSigma, "area volume mean flux force"),
            Self::Streamlines => ("Streamlines", Icon::Wind, "flow seeds trace"),
            Self::Select => ("Select", Icon::MousePointerClick, "blank attached id value"),
            Self::Probe => ("Probe", Icon::Crosshair, "pin measure distance angle point id"),
            Self::Section => ("Section", Icon::Slice, "cut clip slice plane force moment grid"),
            Self::IsoSurface => ("Iso-surface", Icon::Layers, "contour level"),
            Self::Threshold => ("Threshold", Icon::Funnel, "filter values"),
            Self::Arrows => ("Arrows", Icon::MoveUpRight, "vectors glyphs principal directions"),
            Self::Deformation => ("Deformation", Icon::Scaling, "displacement scale warp outline"),
            Self::Follow => ("Follow", Icon::LocateFixed, "track nodes relative axes intrusion"),
            Self::Copies => ("Mirror and explode", Icon::FlipHorizontal2, "reflect periodic"),
            Self::Display => ("Display", Icon::SunMedium, "shading effects opacity title notes"),
            Self::Units => ("Units", Icon::Ruler, "system MPa kN ms"),
            Self::HotSpots => ("Hot spots", Icon::Flame, "worst peak maximum"),
            Self::Chart => ("Chart", Icon::ChartSpline, CHART_WORDS),
            Self::Compare => ("Compare", Icon::GitCompare, "runs ghost difference overlay"),
            Self::Expressions => ("Expressions", Icon::Sigma, FORMULA_WORDS),
            Self::Views => ("Views", Icon::Bookmark, "named layout links"),
            Self::Report => ("Report", Icon::FileText, "template HTML PDF print"),
        };
        Words { name, icon, keywords }
    }

    /// Returns those that have something to work on.
    pub fn all_for(contents: &Contents) -> impl Iterator<Item = Self> {
        Self::VARIANTS.iter().copied().filter(|tool| match tool {
            Self::Health | Self::Chart | Self::Units | Self::Compare | Self::Report => true,
            Self::Cracks => contents.model().summary.cracks.is_some(),
            Self::Vibration => contents.has_mesh && has_vibration(contents),
            _ => contents.has_mesh,
        })
    }

    /// Finds a tool by the names in the preferences, which may be those of its earlier panels.
    pub fn among(names: &BTreeSet<String>) -> Option<Self> {
        names.iter().find_map(|name| match name.as_str() {
            "Range and colours" => Some(Self::Legend),
            "Sections" => Some(Self::Section),
            "Inside and on top" => Some(Self::IsoSurface),
            "Arrange" => Some(Self::Copies),
            name => Self::VARIANTS
                .iter()
                .copied()
                .find(|tool| tool.words().name == name),
        })
    }
}

fn has_vibration(contents: &Contents) -> bool {
    vibration::has_functions(contents) || !mode_states(contents.model()).is_empty()
}

#[derive(Default)]
pub(super) struct ToolPanel {
    pub open: Option<Tool>,
    pub report: report::ReportPanel,
    health: health::HealthPanel,
    forces: forces::ForcesPanel,
    integrals: integrals::IntegralsPanel,
    vibration: vibration::VibrationPanel,
    chart: chart::ChartPanel,
    iso: by_value::IsoPanel,
    legend: legend::LegendPanel,
    select: select::SelectPanel,
    probe: probe::ProbePanel,
    hot_spots: hot_spots::HotSpotsPanel,
    expressions: expressions::ExpressionsPanel,
    views: views::ViewsPanel,
}

impl ToolPanel {
    /// It starts on the cracks or the modes where there are any, and else on the tool that was open
    /// last. The report's template stays, since it is meant for the next run too.
    pub fn start_over(&mut self, contents: &Contents, last: Option<Tool>) {
        let mut wanted = [Some(Tool::Cracks), Some(Tool::Vibration), last]
            .into_iter()
            .flatten();
        *self = Self {
            report: std::mem::take(&mut self.report),
            open: wanted.find(|&tool| Tool::all_for(contents).any(|known| known == tool)),
            ..Self::default()
        };
    }

    pub fn show_rail(&mut self, ui: &mut Ui, contents: &Contents) {
        let rail = ScrollArea::vertical()
            .scroll_bar_visibility(egui::scroll_area::ScrollBarVisibility::AlwaysHidden);
        rail.show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for tool in Tool::all_for(contents) {
                let (Words { name, icon, .. }, is_open) = (tool.words(), self.open == Some(tool));
                if icon_button(ui, icon, name, "", is_open).clicked() {
                    self.open = (!is_open).then_some(tool);
                }
            }
        });
    }

    pub fn show(&mut self, ui: &mut Ui, tool: Tool, desk: &mut Desk) {
        ui.horizontal(|ui| {
            let (place, font) = (ui.cursor().left_center(), strong_font(style::TITLE));
            ui.painter().text(
                place,
                egui::Align2::LEFT_CENTER,
                tool.words().name,
                font,
                ui.visuals().strong_text_color(),
            );
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if small_icon(ui, Icon::X, "Close the tool").clicked() {
                    self.open = None;
                }
            });
        });
        ui.add_space(style::GAP);
        ScrollArea::vertical()
            .id_salt(tool.words().name)
            .auto_shrink(false)
            .show(ui, |ui| self.show_settings(ui, tool, desk));
    }

    fn show_settings(&mut self, ui: &mut Ui, tool: Tool, desk: &mut Desk) {
        let (contents, settings) = (desk.contents, desk.layout.settings_mut());
        match tool {
            Tool::Legend => self.legend.show(ui, contents, settings),
            Tool::Cracks => cracks::show(ui, contents, settings, desk.actions),
            Tool::Select => self.select.show(ui, desk),
            Tool::Health => self.health.show(ui, desk),
            Tool::Probe => self
                .probe
                .show(ui, contents, settings, desk.focus, desk.actions),
            Tool::Section => {
                sections::show(ui, contents, settings);
                self.forces.show(ui, desk);
            }
            Tool::Profile => profile::show(ui, desk),
            Tool::Integrals => self.integrals.show(ui, desk),
            Tool::Streamlines => streamlines::show(ui, contents, settings),
            Tool::Vibration => self.vibration.show(ui, desk),
            Tool::IsoSurface => self.iso.show(ui, contents, settings),
            Tool::Threshold => by_value::threshold(ui, contents, settings),
            Tool::Arrows => glyphs::show(ui, contents.model(), settings),
            Tool::Deformation => deformation::show(ui, contents, settings),
            Tool::Follow => deformation::follow(ui, settings, desk.focus),
            Tool::Copies => copies::show(ui, contents, settings),
            Tool::Display => display::show(ui, contents, settings, desk.focus),
            Tool::Units => units::show(ui, contents.model(), &mut settings.units),
            Tool::HotSpots => self.hot_spots.show(ui, contents, settings, desk.actions),
            Tool::Chart => self.chart.show(ui, desk),
            Tool::Compare => compare::show(ui, &contents.runs, settings, desk.actions),
            Tool::Expressions => self.expressions.show(ui, contents, settings),
            Tool::Views => self.views.show(ui, desk),
            Tool::Report => self.report.show(ui, desk),
        }
    }
}
