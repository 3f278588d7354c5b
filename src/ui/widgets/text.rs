//! Fields of text.

use egui::{Key, Margin, Response, TextEdit, Ui};

/// It fills the rest of its row.
pub(in crate::ui) fn search_box(
    ui: &mut Ui,
    text: &mut String,
    name: &str,
    hint: &str,
) -> Response {
    let field = TextEdit::singleline(text)
        .hint_text(hint)
        .align(egui::Align2::LEFT_CENTER)
        .margin(Margin::symmetric(6, 3))
        .desired_width(f32::INFINITY);
    ui.add(field).accessible_name(name)
}

/// Whether Enter has just been pressed in a field.
pub(in crate::ui) fn entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}

/// Whether a text has every word of a search, in any case.
pub(in crate::ui) fn has_words(text: &str, search: &str) -> bool {
    let text = text.to_lowercase();
    search
        .to_lowercase()
        .split_whitespace()
        .all(|word| text.contains(word))
}

/// A text that takes effect when the field is left. An empty one is none.
pub(in crate::ui) fn optional_text(
    ui: &mut Ui,
    text: &mut Option<String>,
    name: &str,
    hint: &str,
) -> Response {
    let id = ui.scope_id().with(name);
    let mut draft = ui
        .data_mut(|data| data.remove_temp::<String>(id))
        .unwrap_or_else(|| text.clone().unwrap_or_default());
    let field = search_box(ui, &mut draft, name, hint);
    if field.lost_focus() && !ui.input(|input| input.key_pressed(Key::Escape)) {
        *text = Some(draft.trim().to_owned()).filter(|text| !text.is_empty());
    } else if field.has_focus() {
        ui.data_mut(|data| _ = data.insert_temp(id, draft));
    }
    field
}
