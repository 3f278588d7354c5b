//! What moves the mesh, by how much, and which nodes stand still.

use egui::{Button, Ui};
use fringeview_analysis::Axes;
use fringeview_scene::displacement_fields;
use fringeview_view::options::Place;
use fringeview_view::{DeformBy, Settings};

use crate::ui::documents::{Contents, Focus};
use crate::ui::widgets::{choice, declared_rows, hint, number, removable, row};

pub(super) fn show(ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
    let fields =
        displacement_fields(contents.model()).map(|(_, field)| DeformBy::Field(field.name.clone()));
    let label = |by| match by {
        DeformBy::Auto => "Automatic".into(),
        DeformBy::None => "Nothing".into(),
        DeformBy::Field(name) => name,
    };
    choice(
        ui,
        "Deform by",
        &mut settings.deformation.by,
        [DeformBy::Auto, DeformBy::None].into_iter().chain(fields),
        label,
    )
    .on_hover_text("Automatic is the file's own motion, or its displacement field");
    ui.add_enabled_ui(
        contents.frame().is_none_or(|frame| frame.motion.deforms),
        |ui| {
            row(ui, "Scale", |ui| {
                let scale = &mut settings.deformation.scale;
                number(ui, "Displacement scale", scale, 2.0 * scale.abs().max(1.0));
                for usual in [1.0, 10.0, 100.0] {
                    ui.selectable_value(scale, usual, format!("×{usual}"));
                }
            });
        },
    );
    declared_rows(ui, settings, contents.model(), Place::Deformation);
    hint(ui, "The scale changes the picture, never a value.");
}

pub(super) fn follow(ui: &mut Ui, settings: &mut Settings, focus: &Focus) {
    let followed = &settings.deformation.follow;
    let ids: Vec<String> = followed.iter().map(|node| node.id.to_string()).collect();
    if !ids.is_empty() && removable(ui, format!("Nodes {}", ids.join(", ")), |_| {}) {
        settings.follow(Vec::new());
    }
    if let Some(riding) = Axes::riding_on(&settings.deformation.follow) {
        let mut is_relative = settings.fringe.axes == riding;
        let switch = ui.checkbox(&mut is_relative, "Give values relative to them");
        if switch
            .on_hover_text(
                "Displacement is then the intrusion. Three nodes turn vectors and tensors too.",
            )
            .changed()
        {
            settings.fringe.axes = if is_relative { riding } else { Axes::Global };
        }
    }
    let selected = focus
        .selection
        .chosen
        .as_ref()
        .map_or_else(Vec::new, |chosen| chosen.entities(4));
    for (name, mut nodes) in [
        ("Follow the selected nodes", selected),
        ("Follow the pinned nodes", settings.pins.clone()),
    ] {
        nodes.retain(|entity| entity.is_node());
        if ui
            .add_enabled(matches!(nodes.len(), 1 | 3), Button::new(name))
            .clicked()
        {
            settings.follow(nodes);
        }
    }
    hint(
        ui,
        "One node stands still; three keep their plane too. The first is the origin, x points to \
         the second, and the third is on the side of +y. Select or pin them, or right-click the model.",
    );
}
