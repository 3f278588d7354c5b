//! Plots the fringe along a line, a path, an edge or a cut.

use egui::{Button, DragValue, Ui};
use fringeview_analysis::Averaging;
use fringeview_analysis::spatial::Course;
use fringeview_model::{Choice, ElementKind};
use fringeview_scene::plane_words;
use fringeview_view::{Along, Frame, Sampling, TraceSource};

use super::places::{
    axis_buttons, first_grid_surface, grid_rows, line_along, offset_row, part_name, plane_across,
    working_box,
};
use crate::ui::action::Action;
use crate::ui::documents::{Contents, Gesture};
use crate::ui::panels::Desk;
use crate::ui::widgets::{choice, counted, drop_down, hint, point_row, removable, row, subheading};

const POINTS: usize = 201;
const MOST_POINTS: usize = 10_000;

pub(super) fn show(ui: &mut Ui, desk: &mut Desk) {
    let Some(frame) = desk.contents.frame() else {
        return;
    };
    let new = new_course(ui, desk, frame);
    let settings = desk.layout.settings_mut();
    // A course of the same kind takes its curves along.
    let kind = |course: &Option<Course>| course.as_ref().map(std::mem::discriminant);
    let mut is_wanted = new.is_some() && kind(&new) != kind(&settings.probes.course);
    if let Some(new) = new {
        desk.focus.gesture = if matches!(new, Course::Nodes(_)) {
            Gesture::Path
        } else {
            Gesture::default()
        };
        settings.probes.course = Some(new);
    }
    let Some(course) = &mut settings.probes.course else {
        return hint(
            ui,
            "Choose what to plot the fringe along. The curve follows the timeline.",
        );
    };
    subheading(ui, "Course");
    if !course_rows(ui, course, desk.contents, frame, &mut desk.focus.gesture) {
        (settings.probes.course, desk.focus.gesture) = (None, Gesture::default());
        return;
    }
    let course = course.clone();
    choice(
        ui,
        "Against",
        &mut settings.probes.against,
        Along::all(),
        Along::label,
    );
    if settings.fringe.field.is_none() {
        return hint(ui, "Choose a field, and then plot it.");
    }
    let mut state = None;
    ui.horizontal(|ui| {
        is_wanted |= ui.button("Plot the fringe").clicked();
        let keep = ui.add_enabled(
            desk.contents.model().state_count() > 1,
            Button::new("Keep this state"),
        );
        if keep
            .on_hover_text("Adds a curve that does not follow the timeline")
            .clicked()
        {
            (is_wanted, state) = (true, Some(settings.state));
        }
    });
    if is_wanted {
        let at = Sampling::Profile {
            course,
            against: settings.probes.against,
            state,
        };
        let trace = settings.sampled(
            settings.scope(desk.contents.model(), &Default::default()),
            at,
        );
        desk.actions.push(Action::Plot(Vec::from_iter(trace)));
    }
    averaging_switch(ui, desk);
    hint(
        ui,
        "A curve keeps the field and the parts that it was plotted with.",
    );
}

/// Values on elements give steps. This averages them, in the fringe and in its profiles.
fn averaging_switch(ui: &mut Ui, desk: &mut Desk) {
    let fringe = &mut desk.layout.settings_mut().fringe;
    let Some(field) = fringe
        .field_in(desk.contents.model())
        .filter(|field| Averaging::applies_to(field))
    else {
        return;
    };
    let mut is_averaged = fringe.averaging != Averaging::None;
    if !ui
        .checkbox(&mut is_averaged, "Average at the nodes first")
        .changed()
    {
        return;
    }
    let averaging = if is_averaged {
        Averaging::Mean
    } else {
        Averaging::None
    };
    fringe.averaging = averaging;
    for trace in &mut desk.layout.plot_mut(desk.focus.chart).curves {
        if let TraceSource::Sampled {
            request,
            at: Sampling::Profile { .. },
            ..
        } = &mut trace.source
            && request.field == field.name
        {
            request.averaging = averaging;
        }
    }
}

fn new_course(ui: &mut Ui, desk: &Desk, frame: &Frame) -> Option<Course> {
    let (contents, settings) = (desk.contents, desk.layout.settings());
    let (model, within) = (
        contents.model(),
        working_box(contents, frame, &settings.camera),
    );
    let line = axis_buttons(ui, "Line along", within).map(|axis| Course::Line {
        ends: line_along(axis, within),
        points: POINTS,
    });
    let cut =
        axis_buttons(ui, "Cut across", within).map(|axis| Course::Cut(plane_across(axis, within)));
    let mut other = None;
    row(ui, "Through", |ui| {
        if ui
            .button("Nodes")
            .accessible_name("Pick a path")
            .on_hover_text("Click them in the view")
            .clicked()
        {
            other = Some(Course::Nodes(Vec::new()));
        }
        if let Some(line) = first_grid_surface(contents)
            .filter(|_| contents.grids.iter().any(|(_, size)| size.contains(&1)))
            && ui.button("A grid line").clicked()
        {
            other = Some(Course::Grid(line));
        }
    });
    let has_edges = |kinds: &[ElementKind]| {
        kinds.contains(&ElementKind::Beam) || kinds.contains(&ElementKind::Shell)
    };
    let parts = model.parts().iter().zip(&frame.mesh.parts);
    let mut ids = parts
        .filter(|(part, facts)| has_edges(&facts.kinds) && settings.parts.is_shown(part.id))
        .map(|(part, _)| part.id)
        .peekable();
    if ids.peek().is_some() {
        row(ui, "Edge of", |ui| {
            drop_down(ui, "Edge of a part", "a part…", |ui| {
                for id in ids {
                    if ui.selectable_label(false, part_name(model, id)).clicked() {
                        other = Some(Course::Edge(id));
                    }
                }
            })
        });
    }
    line.or(cut).or(other)
}

/// Returns whether the course stays.
fn course_rows(
    ui: &mut Ui,
    course: &mut Course,
    contents: &Contents,
    frame: &Frame,
    gesture: &mut Gesture,
) -> bool {
    let name = match course {
        Course::Line { .. } => "Line".into(),
        Course::Nodes(nodes) => format!("Path through {}", counted(nodes.len(), "node")),
        Course::Edge(id) => part_name(contents.model(), *id),
        Course::Cut(plane) => format!("Cut {}", plane_words(*plane)),
        Course::Grid(line) => format!("Grid line {line}"),
    };
    let is_removed = removable(ui, name, |_| {});
    match course {
        Course::Line {
            ends: [from, to],
            points,
        } => {
            point_row(ui, "From", "Line from", from, frame);
            point_row(ui, "To", "Line to", to, frame);
            let field = DragValue::new(points)
                .range(2..=MOST_POINTS)
                .clamp_existing_to_range(false);
            row(ui, "Points", |ui| {
                ui.add(field).accessible_name("Points of the line")
            });
        }
        Course::Nodes(nodes) => {
            ui.horizontal(|ui| {
                let is_picking = *gesture == Gesture::Path;
                if ui
                    .add(Button::new("Pick nodes").selected(is_picking))
                    .clicked()
                {
                    *gesture = if is_picking {
                        Gesture::default()
                    } else {
                        Gesture::Path
                    };
                }
                if ui
                    .add_enabled(!nodes.is_empty(), Button::new("Drop the last"))
                    .clicked()
                {
                    nodes.pop();
                }
            });
        }
        Course::Cut(plane) => offset_row(ui, "Place of the cut", plane, frame),
        Course::Grid(line) => grid_rows(ui, "the grid line", line, contents),
        Course::Edge(_) => {}
    }
    !is_removed
}
