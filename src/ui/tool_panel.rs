//! The right-hand panel: a section for each tool, folded away until it is wanted.

use std::collections::BTreeSet;

use egui::{CollapsingHeader, RichText, ScrollArea, Ui};

use super::action::Action;
use super::document::Document;
use super::expressions::ExpressionsPanel;
use super::hot_spots::HotSpotsPanel;
use super::probe::Probe;
use super::{arrange, colours, compare, cracks, fringe, inside, sections};

/// In seconds.
const UNFOLDING_TIME: f64 = 1.0;

#[derive(Default)]
pub(super) struct ToolPanel {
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
        document: &mut Document,
        probe: &mut Probe,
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
            section("Fringe", &mut |ui| fringe::show(ui, document));
            if document.settings.fringe.field.is_some() {
                section("Range and colours", &mut |ui| colours::show(ui, document));
            }
            if document.source.summary.cracks.is_some() {
                section("Cracks", &mut |ui| cracks::show(ui, document, actions));
            }
            section("Probe", &mut |ui| probe.panel(ui, document));
            section("Sections", &mut |ui| sections::panel(ui, document));
            section("Inside and on top", &mut |ui| inside::show(ui, document));
            section("Arrange", &mut |ui| arrange::show(ui, document));
            section("Hot spots", &mut |ui| self.hot_spots.show(ui, document));
            section("Compare", &mut |ui| compare::show(ui, document, actions));
            section("Expressions", &mut |ui| self.expressions.show(ui, document));
        });
    }
}
