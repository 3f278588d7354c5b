//! How the mouse moves the camera. A drag or a turn of the wheel holds on to the point of the model
//! that was under the pointer when it began.

use egui::{Modifiers, PointerButton, Pos2, Response};
use fringeview_view::{Frame, Hit, Pose, Settings};
use glam::DVec3;

use crate::render::{Viewport, on_ui_pool};
use crate::ui::preferences::MouseHabit;

/// A drag over half the view's height turns the model by this many radians.
const ORBIT_RATE: f64 = 2.2;
const ZOOM_PER_POINT: f64 = 0.004;
/// Lines and points are hit within this many points of the screen.
const HIT_TOLERANCE: f32 = 4.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    Orbit,
    Pan,
    Zoom,
    Roll,
}

impl Move {
    /// Returns what a drag does to the camera. While the left button `draws` an outline, it leaves
    /// the camera alone, unless Alt is held or the habit has other keys for that.
    pub fn of(
        habit: MouseHabit,
        button: PointerButton,
        keys: Modifiers,
        draws: bool,
    ) -> Option<Self> {
        use MouseHabit::{Fringeview, LsPrepost, Paraview};
        use PointerButton::{Primary, Secondary};
        Some(match (habit, button) {
            (_, Primary) if keys.alt => Self::Orbit,
            (LsPrepost, Primary) if keys.shift || keys.command => Self::Orbit,
            (LsPrepost, Primary) => return None,
            (_, Primary) if draws => return None,
            (Fringeview, Primary) if keys.shift => Self::Pan,
            (Fringeview, Primary) if keys.command => Self::Roll,
            (Paraview, Primary) if keys.shift => Self::Roll,
            (Paraview, Primary) if keys.command => Self::Zoom,
            (_, Primary) => Self::Orbit,
            (Paraview, Secondary) if keys.shift => Self::Pan,
            (_, Secondary) => Self::Zoom,
            (Paraview, _) if keys.shift || keys.command => Self::Orbit,
            _ => Self::Pan,
        })
    }

    /// As [`Self::of`], for the drag that is going on in a view.
    pub fn of_drag(habit: MouseHabit, response: &Response, draws: bool) -> Option<Self> {
        let mut buttons = [
            PointerButton::Primary,
            PointerButton::Secondary,
            PointerButton::Middle,
        ]
        .into_iter();
        Self::of(
            habit,
            buttons.find(|&button| response.dragged_by(button))?,
            response.ctx.input(|input| input.modifiers),
            draws,
        )
    }
}

#[derive(Clone, Copy)]
pub(super) struct Grip {
    grabbed_at: Pos2,
    point: DVec3,
}

/// Finds what is drawn at a place on the screen.
pub(super) fn hit_at(
    frame: &Frame,
    settings: &Settings,
    viewport: Viewport,
    position: Pos2,
) -> Option<Hit> {
    let tolerance = viewport.view_vector(egui::vec2(HIT_TOLERANCE, 0.0)).x;
    let place = viewport.view_place(position);
    on_ui_pool(|| {
        Pose::new(frame, settings).hit(&settings.camera, place, tolerance, &settings.parts)
    })
}

/// Moves the camera, and returns what the mouse holds.
pub(super) fn follow_mouse(
    settings: &mut Settings,
    frame: &Frame,
    viewport: Viewport,
    response: &Response,
    dragging: Option<Move>,
    held: Option<Grip>,
) -> Option<Grip> {
    let context = &response.ctx;
    let wheel = f64::from(context.input(|input| input.smooth_scroll_delta().y));
    let pinch = f64::from(context.input(|input| input.zoom_delta()));
    let zoom = (wheel * ZOOM_PER_POINT).exp() * pinch;
    let grabbed_at = if dragging.is_some() {
        context.input(|input| input.pointer.press_origin())?
    } else if zoom != 1.0 {
        response.hover_pos()?
    } else {
        return None;
    };
    let orbits = dragging == Some(Move::Orbit);
    let point = match held {
        Some(grip) if grip.grabbed_at == grabbed_at => grip.point,
        _ => match hit_at(frame, settings, viewport, grabbed_at) {
            Some(hit) => hit.point,
            // Off the model, it turns about the middle of the picture.
            None if orbits => settings.camera.unproject(viewport.model_window().centre),
            None => settings.camera.unproject(viewport.view_place(grabbed_at)),
        },
    };
    let (camera, drag) = (
        &mut settings.camera,
        viewport.view_vector(response.drag_delta()),
    );
    match dragging {
        Some(Move::Orbit) => camera.orbit(point, drag * ORBIT_RATE),
        Some(Move::Zoom) => camera.zoom(point, (2.0 * drag.y).exp()),
        Some(Move::Pan) => camera.pan(point, drag),
        Some(Move::Roll) => {
            let now = viewport.view_place(response.interact_pointer_pos()?);
            camera.roll((now - drag).perp_dot(now).atan2((now - drag).dot(now)));
        }
        None => camera.zoom(point, zoom),
    }
    Some(Grip { grabbed_at, point })
}
