//! The right-hand panel: a section for each tool, folded away until it is wanted.

use std::collections::BTreeSet;

use egui::{CollapsingHeader, RichText, ScrollArea, Ui};
use fringeview_view::Settings;

use super::expressions::ExpressionsPanel;
use super::hot_spots::HotSpotsPanel;
use super::probe::ProbePanel;
use super::{arrange, colours, compare, cracks, fringe, inside, sections};
use crate::ui::action::Action;
use crate::ui::documents::{Contents, Focus};

/// A section is kept in sight for this many seconds while it unfolds.
const UNFOLDING_TIME: f64 = 1.0;

#[derive(Default)]
pub(in crate::ui) struct ToolPanel {
    probe: ProbePanel,
    hot_spots: HotSpotsPanel,
    expressions: ExpressionsPanel,
    /// The section that was last unfolded, and until when it is kept in sight while it grows.
    unfolding: Option<(String, f64)>,
}

impl ToolPanel {
    /// `open` has the titles of the unfolded sections.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        settings: &mut Settings,
        focus: &mut Focus,

        open: &mut BTreeSet<String>,
        actions: &mut Vec<Action>,
    ) {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().slider_width = 112.0;
            let mut section = |title: &str, content: &mut dyn FnMut(&mut Ui)| {
                let header = CollapsingHeader::new(RichText::new(title).size(14.0).strong())
                    .open(Some(open.contains(title)));
                let (shown, now) = (
                    header.show_unindented(ui, content),
                    ui.input(|input| input.time),
                );
                if shown.header_response.clicked() && !open.remove(title) {
                    open.insert(title.into());
                    self.unfolding = Some((title.into(), now + UNFOLDING_TIME));
                }
                if self
                    .unfolding
                    .as_ref()
                    .is_some_and(|(unfolded, until)| unfolded == title && now < *until)
                {
                    let whole = shown.header_response.rect.with_max_y(ui.cursor().top());
                    ui.scroll_to_rect_animation(whole, None, egui::style::ScrollAnimation::none());
                }
                ui.add(egui::Separator::default().spacing(2.0));
            };
            section("Fringe", &mut |ui| fringe::show(ui, contents, settings));
            if settings.fringe.field.is_some() {
                section("Range and colours", &mut |ui| {
                    colours::show(ui, contents, settings)
                });
            }
            if contents.source().summary.cracks.is_some() {
                section("Cracks", &mut |ui| {
                    cracks::show(ui, contents, settings, actions)
                });
            }
            section("Probe", &mut |ui| {
                self.probe.show(ui, contents, settings, focus)
            });
            section("Sections", &mut |ui| sections::show(ui, contents, settings));
            section("Inside and on top", &mut |ui| {
                inside::show(ui, contents, settings)
            });
            section("Arrange", &mut |ui| {
                arrange::show(ui, contents, settings, focus)
            });
            section("Hot spots", &mut |ui| {
                self.hot_spots.show(ui, contents, settings, focus)
            });
            section("Compare", &mut |ui| {
                compare::show(ui, &contents.runs, &mut settings.fringe, actions)
            });
            section("Expressions", &mut |ui| {
                self.expressions.show(ui, contents, settings)
            });
        });
    }
}
