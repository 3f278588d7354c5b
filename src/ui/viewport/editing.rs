//! Edits the words of a picture where they stand.

use egui::{CursorIcon, Key, Rect, Sense, TextEdit, Ui, vec2};
use fringeview_view::{Frame, Settings};

use crate::render::{Regions, Viewport};
use crate::ui::action::Action;
use crate::ui::style;
use crate::ui::tools::Tool;
use crate::ui::widgets::named;

const FIELD_WIDTH: f32 = 300.0;

/// The text that is being typed, under the name of the words that it replaces.
#[derive(Default)]
pub(super) struct Editor(Option<(String, String)>);

impl Editor {
    /// Lets some words be edited at a double-click. Returns the new ones once they are entered.
    pub fn words(
        &mut self,
        ui: &mut Ui,
        place: Rect,
        within: Rect,
        name: &str,
        present: &str,
        sense: Sense,
    ) -> (egui::Response, Option<String>) {
        let response = named(ui.interact(place, ui.scope_id().with(name), sense), name)
            .on_hover_cursor(CursorIcon::Text);
        if response.hovered() {
            ui.painter().rect_stroke(
                place.expand(3.0),
                3.0,
                ui.visuals().window_stroke,
                egui::StrokeKind::Outside,
            );
        }
        let is_new = response.double_clicked();
        if is_new {
            self.0 = Some((name.into(), present.into()));
        }
        let Some((_, text)) = self.0.as_mut().filter(|(edited, _)| edited == name) else {
            return (response, None);
        };
        let size = vec2(
            FIELD_WIDTH
                .max(place.width())
                .min(within.width() - 4.0 * style::GAP),
            style::ROW + style::GAP,
        );
        let corner = place
            .min
            .min(within.max - size - egui::Vec2::splat(2.0 * style::GAP));
        let edit = TextEdit::singleline(text)
            .font(egui::FontId::proportional(style::TITLE))
            .align(egui::Align2::LEFT_CENTER);
        let field = ui
            .place(Rect::from_min_size(corner, size), edit)
            .accessible_name("Edited text");
        if is_new {
            field.request_focus();
        }
        let finished = self.0.take_if(|_| !is_new && !field.has_focus());
        let is_cancelled = ui.input(|input| input.key_pressed(Key::Escape));
        (
            response,
            finished
                .map(|(_, text)| text.trim().to_owned())
                .filter(|text| !is_cancelled && text != present),
        )
    }

    /// An emptied title or heading is the automatic one again, and an emptied note goes. Returns
    /// what else is asked for.
    pub fn picture(
        &mut self,
        ui: &mut Ui,
        viewport: Viewport,
        view: usize,
        regions: &Regions,
        frame: &Frame,
        settings: &mut Settings,
    ) -> Option<Action> {
        let (labels, within, number) = (&mut settings.labels, viewport.0, view + 1);
        let or_none = |text: String| Some(text).filter(|text| !text.is_empty());
        if let Some(place) = regions.title {
            let present = labels.own_title.as_ref().unwrap_or(&frame.run.title);
            let (response, typed) = self.words(
                ui,
                place,
                within,
                &format!("Title of view {number}"),
                present,
                Sense::CLICK,
            );
            response.on_hover_text("Double-click to edit");
            labels.own_title = typed.map_or(labels.own_title.take(), or_none);
        }
        if let Some((place, fringe)) = regions.heading.zip(frame.fringe.as_ref()) {
            let present = labels.legend_title.as_ref().unwrap_or(&fringe.heading);
            let (response, typed) = self.words(
                ui,
                place,
                within,
                &format!("Heading of view {number}"),
                present,
                Sense::CLICK,
            );
            response.on_hover_text(format!("{}\nDouble-click to edit", fringe.label));
            labels.legend_title = typed.map_or(labels.legend_title.take(), or_none);
        }
        for (index, (note, &place)) in labels.notes.iter_mut().zip(&regions.notes).enumerate() {
            let name = format!("Note {} of view {number}", index + 1);
            let (response, typed) = self.words(
                ui,
                place,
                within,
                &name,
                &note.text,
                Sense::CLICK | Sense::DRAG,
            );
            if response.dragged() {
                let moved = egui::Vec2::from(note.place) + response.drag_delta() / within.size();
                note.place = moved
                    .clamp(egui::Vec2::ZERO, egui::Vec2::splat(0.95))
                    .into();
            }
            note.text = typed.unwrap_or(std::mem::take(&mut note.text));
        }
        labels.notes.retain(|note| !note.text.is_empty());
        let bar = ui.interact(
            regions.bar?,
            ui.scope_id().with(("bar", view)),
            Sense::CLICK,
        );
        bar.on_hover_cursor(CursorIcon::PointingHand)
            .clicked()
            .then_some(Action::OpenTool(Tool::Legend))
    }
}
