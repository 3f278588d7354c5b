//! The rail of tools at the right, and the settings of the one that is open.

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
mod legend;
mod probe;
mod sections;
mod select;
mod units;
mod views;

use std::collections::BTreeSet;

use egui::{Align, Layout, ScrollArea, Ui};
pub(super) use hot_spots::sought;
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
    Select,
    Probe,
    Section,
    IsoSurface,
    Threshold,
    Arrows,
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
}

/// What the rail and the search say of a tool.
pub(super) struct Words {
    pub name: &'static str,
    pub icon: Icon,
    /// The search finds it by these too.
    pub keywords: &'static str,
}

impl Tool {
    #[rustfmt::skip]
    pub fn words(self) -> Words {
        let (name, icon, keywords) = match self {
            Self::Health => ("Health", Icon::HeartPulse, "check energy hourglass mass erosion"),
            Self::Legend => ("Legend", Icon::Palette, "range colours bands logarithmic contour"),
            Self::Cracks => ("Cracks", Icon::Zap, "concrete width status"),
            Self::Select => ("Select", Icon::MousePointerClick, "blank attached id value"),
            Self::Probe => ("Probe", Icon::Crosshair, "pin measure distance angle find id"),
            Self::Section => ("Section", Icon::Slice, "cut clip slice plane force moment"),
            Self::IsoSurface => ("Iso-surface", Icon::Layers, "contour level"),
            Self::Threshold => ("Threshold", Icon::Funnel, "filter values"),
            Self::Arrows => ("Arrows", Icon::MoveUpRight, "vectors glyphs principal directions"),
            Self::Deformation => ("Deformation", Icon::Scaling, "displacement scale warp outline"),
            Self::Follow => ("Follow", Icon::LocateFixed, "track nodes relative axes intrusion"),
            Self::Copies => ("Mirror and explode", Icon::FlipHorizontal2, "reflect periodic"),
            Self::Display => ("Display", Icon::SunMedium, "shading effects opacity title notes"),
            Self::Units => ("Units", Icon::Ruler, "system MPa kN ms"),
            Self::HotSpots => ("Hot spots", Icon::Flame, "worst peak maximum"),
            Self::Chart => ("Chart", Icon::ChartSpline, "curves filter CFC HIC injury math"),
            Self::Compare => ("Compare", Icon::GitCompare, "runs ghost difference overlay"),
            Self::Expressions => ("Expressions", Icon::Sigma, "formula calculator"),
            Self::Views => ("Views", Icon::Bookmark, "named layout links"),
        };
        Words { name, icon, keywords }
    }

    /// Returns those that have something to work on.
    pub fn all_for(contents: &Contents) -> impl Iterator<Item = Self> {
        Self::VARIANTS.iter().copied().filter(|tool| match tool {
            Self::Health | Self::Chart | Self::Units | Self::Compare => true,
            Self::Cracks => contents.model().summary.cracks.is_some(),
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

#[derive(Default)]
pub(super) struct ToolPanel {
    pub open: Option<Tool>,
    health: health::HealthPanel,
    forces: forces::ForcesPanel,
    chart: chart::ChartPanel,
    legend: legend::LegendPanel,
    select: select::SelectPanel,
    probe: probe::ProbePanel,
    hot_spots: hot_spots::HotSpotsPanel,
    expressions: expressions::ExpressionsPanel,
    views: views::ViewsPanel,
}

impl ToolPanel {
    /// It starts on the cracks where there are any, and else on the tool that was open last.
    pub fn new(contents: &Contents, last: Option<Tool>) -> Self {
        let mut wanted = [Some(Tool::Cracks), last].into_iter().flatten();
        Self {
            open: wanted.find(|&tool| Tool::all_for(contents).any(|known| known == tool)),
            ..Self::default()
        }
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
            Tool::IsoSurface => by_value::iso_surfaces(ui, contents, settings),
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
        }
    }
}
