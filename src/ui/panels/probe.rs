//! The list of pins and measures, and finding an entity by its id.

use egui::{TextEdit, Ui};
use fringeview_model::Entity;
use fringeview_view::{Frame, Settings, short};

use crate::ui::documents::{Click, Contents, Focus};
use crate::ui::widgets::{hint, removable, row};

#[derive(Default)]
pub(super) struct ProbePanel {
    search: String,
    not_found: bool,
}

impl ProbePanel {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        settings: &mut Settings,
        focus: &mut Focus,
    ) {
        row(ui, "A click", |ui| click_buttons(ui, settings, focus));
        let field = row(ui, "Find", |ui| {
            ui.add(
                TextEdit::singleline(&mut self.search)
                    .hint_text("120, or shell 120")
                    .desired_width(f32::INFINITY),
            )
        });
        let field = field.accessible_name("Find by id");
        self.not_found &= !field.changed();
        let Some(frame) = contents.frame() else {
            return;
        };
        if field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
            let found = find(frame, &self.search);
            self.not_found = found.is_empty();
            focus.sought = found.first().copied();
            settings.pins.retain(|pin| !found.contains(pin));
            settings.pins.extend(found);
        }
        if self.not_found {
            ui.colored_label(
                ui.visuals().warn_fg_color,
                "Nothing in this state has that id.",
            );
        }
        settings.pins.retain(|&entity| pin_row(ui, frame, entity));
        settings
            .measures
            .retain(|nodes| measure_row(ui, frame, nodes));
        if let Some(note) = frame
            .measure_note
            .as_ref()
            .filter(|_| !settings.measures.is_empty())
        {
            hint(ui, note);
        }
        if settings.pins.is_empty() && settings.measures.is_empty() {
            hint(
                ui,
                "Click the model to pin or measure. Right-click it for more.",
            );
        } else if ui.button("Remove all").clicked() {
            settings.pins.clear();
            settings.measures.clear();
        }
    }
}

fn click_buttons(ui: &mut Ui, settings: &mut Settings, focus: &mut Focus) {
    for (click, name) in [
        (Click::Pins, "Pin"),
        (Click::MeasuresDistance, "Distance"),
        (Click::MeasuresAngle, "Angle"),
    ] {
        if ui.selectable_value(&mut focus.click, click, name).changed() && focus.is_measuring {
            focus.is_measuring = false;
            settings.measures.pop();
        }
    }
}

/// A bare id finds every node and element that has it. Of a whole label, such as `solid 1 at node
/// 17`, the first name counts.
fn find(frame: &Frame, text: &str) -> Vec<Entity> {
    let ids = &frame.mesh.ids;
    let text = text
        .split_once(" at ")
        .or(text.split_once(", "))
        .map_or(text, |(name, _)| name);
    if let Ok(id) = text.trim().parse() {
        return ids.all_with_id(id);
    }
    match text.parse() {
        Ok(entity) if ids.find(entity).is_some() => vec![entity],
        _ => Vec::new(),
    }
}

/// Returns whether the pin stays.
fn pin_row(ui: &mut Ui, frame: &Frame, entity: Entity) -> bool {
    let (name, value) = match frame.marker(entity) {
        Some(marker) if !marker.value.is_nan() => (marker.owner.clone(), short(marker.value, 6)),
        _ => (entity.to_string(), String::new()),
    };
    !removable(ui, name, |ui| _ = ui.label(value))
}

/// Returns whether the measure stays.
fn measure_row(ui: &mut Ui, frame: &Frame, nodes: &[Entity]) -> bool {
    let (noun, unit) = if nodes.len() == 3 {
        ("angle", "°")
    } else {
        ("distance", "")
    };
    let ids: Vec<String> = nodes.iter().map(|node| node.id.to_string()).collect();
    let value = frame
        .measure(nodes)
        .map_or("…".into(), |value| short(value, 6) + unit);
    !removable(ui, format!("{noun} {}", ids.join(", ")), |ui| {
        _ = ui.label(value)
    })
}
