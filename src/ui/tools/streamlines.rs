//! Streamlines, and their seeds.

use egui::Ui;
use fringeview_analysis::spatial::{Direction, Seeds};
use fringeview_model::{Model, ValueType, plain_name};
use fringeview_scene::{glyph_fields, plane_words};
use fringeview_view::options::Place;
use fringeview_view::{Frame, Settings};

use super::places::{axis_buttons, line_along, offset_row, part_name, plane_across, working_box};
use super::walls;
use crate::ui::documents::Contents;
use crate::ui::widgets::{
    choice, declared_rows_of_extent, drop_down, hint, point_row, removable, row, subheading,
};

/// A new line of seeds keeps this share of its length from the walls, where nothing flows.
const WALL_DISTANCE: f64 = 0.025;

pub(super) fn show(ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
    let (model, Some(frame)) = (contents.model(), contents.frame()) else {
        return;
    };
    let names: Vec<String> = vectors(model).map(Into::into).collect();
    let Some(mut field) = settings
        .streams
        .field
        .clone()
        .or_else(|| likely_vector(model, settings))
    else {
        return hint(
            ui,
            "Streamlines follow a vector field, and there is none. Expressions can make one.",
        );
    };
    choice(ui, "Follow", &mut field, names, |name| name);
    if let Some(seeds) = new_seeds(ui, contents, frame, settings) {
        if settings.streams.seeds.is_empty() {
            settings.streams.direction = Direction::Both;
            show_the_volume(model, frame, settings);
        }
        settings.streams.seeds.push(seeds);
    }
    settings.streams.field = Some(field).filter(|field| {
        !settings.streams.seeds.is_empty() || Some(field) != likely_vector(model, settings).as_ref()
    });
    if settings.streams.seeds.is_empty() {
        return hint(ui, "Add seeds, and drag them in the view.");
    }
    subheading(ui, "Seeds");
    let mut number = 0;
    settings.streams.seeds.retain_mut(|seeds| {
        number += 1;
        ui.push_id(number, |ui| seed_rows(ui, seeds, number, model, frame))
            .inner
    });
    subheading(ui, "Lines");
    declared_rows_of_extent(ui, settings, model, Place::Streamlines, frame.size());
    walls::show(ui, contents, settings);
}

fn vectors(model: &Model) -> impl Iterator<Item = &str> {
    let fields = glyph_fields(model, &ValueType::Vector).filter(|(_, field)| !field.is_of_parts());
    fields.map(|(_, field)| &field.name[..])
}

fn likely_vector(model: &Model, settings: &Settings) -> Option<String> {
    let rank = |name: &&str| match &plain_name(name)[..] {
        "u" | "velocity" => 0,
        _ if settings.fringe.field.as_deref() == Some(name) => 1,
        plain if plain.contains("velocity") || plain.contains("flux") => 2,
        _ => 3,
    };
    vectors(model).min_by_key(rank).map(Into::into)
}

/// A flow may have opened on its walls alone.
fn show_the_volume(model: &Model, frame: &Frame, settings: &mut Settings) {
    let parts = model.parts().iter().zip(&frame.mesh.parts);
    let ids: Vec<i64> = parts
        .filter(|(_, facts)| facts.kinds.iter().any(|kind| kind.has_volume()))
        .map(|(part, _)| part.id)
        .collect();
    if !ids.iter().any(|&id| settings.parts.is_shown(id)) {
        for id in ids {
            settings.parts.set_shown(id, true);
        }
    }
}

fn new_seeds(
    ui: &mut Ui,
    contents: &Contents,
    frame: &Frame,
    settings: &Settings,
) -> Option<Seeds> {
    let (model, within) = (
        contents.model(),
        working_box(contents, frame, &settings.camera),
    );
    let line = axis_buttons(ui, "Seed line", within).map(|axis| {
        let [from, to] = line_along(axis, within);
        Seeds::Line([from.lerp(to, WALL_DISTANCE), to.lerp(from, WALL_DISTANCE)])
    });
    let plane =
        axis_buttons(ui, "Seed plane", within).map(|axis| Seeds::Plane(plane_across(axis, within)));
    let mut other = None;
    row(ui, "Seed", |ui| {
        if ui
            .button("A point")
            .accessible_name("Seed a point")
            .clicked()
        {
            other = Some(Seeds::Point(within[0].midpoint(within[1])));
        }
        drop_down(ui, "Seed a part", "A part…", |ui| {
            for part in model.parts() {
                if ui
                    .selectable_label(false, part_name(model, part.id))
                    .clicked()
                {
                    other = Some(Seeds::Part(part.id));
                }
            }
        });
    });
    line.or(plane).or(other)
}

/// Returns whether the seeds stay.
fn seed_rows(ui: &mut Ui, seeds: &mut Seeds, number: usize, model: &Model, frame: &Frame) -> bool {
    let name = match *seeds {
        Seeds::Point(_) => format!("Point {number}"),
        Seeds::Line(_) => format!("Line {number}"),
        Seeds::Plane(plane) => format!("Plane {}", plane_words(plane)),
        Seeds::Part(id) => part_name(model, id),
    };
    let is_removed = removable(ui, name, |_| {});
    match seeds {
        Seeds::Point(point) => point_row(ui, "At", &format!("Seeds {number} at"), point, frame),
        Seeds::Line([from, to]) => {
            point_row(ui, "From", &format!("Seeds {number} from"), from, frame);
            point_row(ui, "To", &format!("Seeds {number} to"), to, frame);
        }
        Seeds::Plane(plane) => offset_row(ui, &format!("Place of seeds {number}"), plane, frame),
        Seeds::Part(_) => {}
    }
    !is_removed
}
