//! The handles that drag section planes, seeds, probes and the ends of a line. They are not part of
//! the picture.

use egui::{Color32, Pos2, Sense, Stroke, Ui, Vec2, vec2};
use fringeview_analysis::spatial::{Course, SectionPlane, Seeds};
use fringeview_view::{COURSE_COLOUR, Camera, Frame, Settings};
use glam::DVec3;

use crate::render::{Viewport, colour};
use crate::ui::style::ACCENT;

const HANDLE_LENGTH: f32 = 44.0;
const SEED_COLOUR: Color32 = Color32::from_rgb(235, 130, 20);
/// A plane that faces the viewer by less than this cosine is seen too nearly edge-on to drag in.
const LEAST_FACING: f64 = 0.15;

struct Handles<'a> {
    ui: &'a Ui,
    viewport: Viewport,
    view: usize,
    camera: Camera,
    middle: DVec3,
}

/// Points stay in the plane of a model that is flat along `thin_axis`.
pub(super) fn show(
    ui: &Ui,
    viewport: Viewport,
    view: usize,
    frame: &Frame,
    thin_axis: Option<usize>,
    settings: &mut Settings,
) {
    let handles = Handles {
        ui,
        viewport,
        view,
        camera: settings.camera,
        middle: frame.bounds[0].midpoint(frame.bounds[1]),
    };
    for (number, plane) in (1..).zip(&mut settings.sections.planes) {
        let side = if plane.flipped { -1.0 } else { 1.0 };
        plane.offset += handles.of_plane(
            &format!("Handle of plane {number}"),
            (&*plane).into(),
            side,
            ACCENT,
        );
    }
    let across = thin_axis.map(|axis| DVec3::AXES[axis]);
    for (number, point) in (1..).zip(&mut settings.probes.points) {
        handles.of_point(&format!("Handle of point {number}"), point, across, ACCENT);
    }
    match &mut settings.probes.course {
        Some(Course::Line { ends, .. }) => {
            handles.of_line("the line", ends, across, colour(COURSE_COLOUR))
        }
        Some(Course::Cut(plane)) => {
            plane.offset +=
                handles.of_plane("Handle of the cut", *plane, 1.0, colour(COURSE_COLOUR))
        }
        _ => {}
    }
    let slice = settings.streams.tracing(&settings.sections.planes).slice;
    let (across, are_drawn) = (
        slice.map(|slice| slice.normal).or(across),
        settings.streams.are_drawn(),
    );
    for (number, seeds) in (1..).zip(&mut settings.streams.seeds).filter(|_| are_drawn) {
        let name = format!("Handle of seeds {number}");
        match seeds {
            Seeds::Point(point) => handles.of_point(&name, point, across, SEED_COLOUR),
            Seeds::Line(ends) => {
                if let [Some(from), Some(to)] = ends.map(|end| handles.position_of(end)) {
                    handles.stem([from, to], SEED_COLOUR);
                }
                handles.of_line(&format!("seeds {number}"), ends, across, SEED_COLOUR);
            }
            Seeds::Plane(plane) => {
                plane.offset += handles.of_plane(&name, *plane, 1.0, SEED_COLOUR)
            }
            Seeds::Part(_) => {}
        }
    }
}

impl Handles<'_> {
    fn position_of(&self, point: DVec3) -> Option<Pos2> {
        self.viewport.position_of(&self.camera, point)
    }

    /// Shows an arrow along the normal, or against it, and returns how far it has been dragged.
    fn of_plane(&self, name: &str, plane: SectionPlane, side: f32, colour: Color32) -> f64 {
        let unit = 2.0 * self.camera.half_height / f64::from(self.viewport.0.height());
        let foot = plane.foot_of(self.middle);
        let Some((base, next)) = self
            .position_of(foot)
            .zip(self.position_of(foot + unit * plane.normal))
        else {
            return 0.0;
        };
        // A plane that faces the viewer is moved by dragging up and down.
        let along = Some(next - base)
            .filter(|along| along.length() > 0.2)
            .unwrap_or(vec2(0.0, -1.0));
        let knob = base + side * HANDLE_LENGTH * along.normalized();
        self.stem([base, knob], colour);
        unit * f64::from(self.knob(name, knob, 7.0, colour).dot(along) / along.length_sq())
    }

    /// Its middle moves it as a whole.
    fn of_line(&self, name: &str, ends: &mut [DVec3; 2], across: Option<DVec3>, colour: Color32) {
        let shift = self.shift(
            &format!("Middle of {name}"),
            ends[0].midpoint(ends[1]),
            across,
            5.0,
            colour,
        );
        for (end, word) in ends.iter_mut().zip(["Start", "End"]) {
            *end += shift;
            self.of_point(&format!("{word} of {name}"), end, across, colour);
        }
    }

    fn of_point(&self, name: &str, point: &mut DVec3, across: Option<DVec3>, colour: Color32) {
        *point += self.shift(name, *point, across, 6.5, colour);
    }

    /// Returns how far a knob has been dragged: parallel to the screen, or else within the plane
    /// that has the normal `across`.
    fn shift(
        &self,
        name: &str,
        point: DVec3,
        across: Option<DVec3>,
        radius: f32,
        colour: Color32,
    ) -> DVec3 {
        let Some(drag) = self
            .position_of(point)
            .map(|knob| self.knob(name, knob, radius, colour))
        else {
            return DVec3::ZERO;
        };
        let mut panned = self.camera;
        panned.pan(point, self.viewport.view_vector(drag));
        let shift = self.camera.focus - panned.focus;
        let towards_viewer = self.camera.towards_viewer();
        match across {
            Some(normal) if normal.dot(towards_viewer).abs() > LEAST_FACING => (shift
                - towards_viewer * shift.dot(normal) / towards_viewer.dot(normal))
            .reject_from_normalized(normal),
            Some(normal) => shift.reject_from_normalized(normal),
            None => shift,
        }
    }

    fn stem(&self, ends: [Pos2; 2], colour: Color32) {
        for stroke in [Stroke::new(4.0, Color32::WHITE), Stroke::new(2.0, colour)] {
            self.ui
                .painter_at(self.viewport.0)
                .line_segment(ends, stroke);
        }
    }

    fn knob(&self, name: &str, at: Pos2, radius: f32, colour: Color32) -> Vec2 {
        let area = egui::Rect::from_center_size(at, vec2(22.0, 22.0)).intersect(self.viewport.0);
        let response = self
            .ui
            .interact(
                area,
                self.ui.scope_id().with((name, self.view)),
                Sense::drag(),
            )
            .accessible_name(name);
        let radius = if response.hovered() || response.dragged() {
            radius + 2.0
        } else {
            radius
        };
        self.ui.painter_at(self.viewport.0).circle(
            at,
            radius,
            colour,
            Stroke::new(1.5, Color32::WHITE),
        );
        response
            .on_hover_and_drag_cursor(egui::CursorIcon::Grab)
            .drag_delta()
    }
}
