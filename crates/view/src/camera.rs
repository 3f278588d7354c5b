//! Where the model is seen from. All in double precision, so that a model far from the origin is
//! steady.
//!
//! View space has its origin at the focus, x to the right, y up and z towards the viewer. Its unit
//! is half the picture's height, which makes the shaders indifferent to the model's size.

use fringeview_model::Choice;
use glam::{DAffine3, DMat3, DQuat, DVec2, DVec3};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::options::{Heading, option, options};

/// The tangent of half the perspective's vertical angle, 30 degrees in all.
const PERSPECTIVE: f64 = 0.268;

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, IntoStaticStr, EnumMessage)]
#[strum(serialize_all = "kebab-case")]
pub enum StandardView {
    Iso,
    Front,
    Back,
    Left,
    Right,
    Top,
    Bottom,
}

impl Choice for StandardView {
    fn label(self) -> &'static str {
        match self {
            Self::Iso => "Iso",
            Self::Front => "Front",
            Self::Back => "Back",
            Self::Left => "Left",
            Self::Right => "Right",
            Self::Top => "Top",
            Self::Bottom => "Bottom",
        }
    }
}

impl StandardView {
    /// z is up, and the front is seen from -y.
    pub fn orientation(self) -> DQuat {
        let (towards_viewer, up) = match self {
            Self::Iso => (DVec3::new(1.0, -1.0, 1.0).normalize(), DVec3::Z),
            Self::Front => (DVec3::NEG_Y, DVec3::Z),
            Self::Back => (DVec3::Y, DVec3::Z),
            Self::Left => (DVec3::NEG_X, DVec3::Z),
            Self::Right => (DVec3::X, DVec3::Z),
            Self::Top => (DVec3::Z, DVec3::Y),
            Self::Bottom => (DVec3::NEG_Z, DVec3::NEG_Y),
        };
        orientation(towards_viewer, up)
    }
}

fn orientation(towards_viewer: DVec3, up: DVec3) -> DQuat {
    let right = up.cross(towards_viewer).normalize();
    DQuat::from_mat3(&DMat3::from_cols(
        right,
        towards_viewer.cross(right),
        towards_viewer,
    ))
}

/// A rectangle of the picture, in view space.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ViewRect {
    pub centre: DVec2,
    pub half_size: DVec2,
}

options! {
    #[derive(Copy)]
    pub struct Camera {
        /// It turns view space into the model's.
        orientation: DQuat = StandardView::Iso.orientation(),
        /// The point in the middle of the picture.
        focus: DVec3 = DVec3::ZERO,
        /// Half the picture's height at the focus, in the model's unit. A height of 0 asks for a
        /// fit.
        half_height: f64 = 0.0,
        /// The box that a fit takes in, where that is not the whole model.
        region: Option<[DVec3; 2]> = None,
        /// Draw in perspective, not orthographic.
        perspective: bool = false => option("Perspective").switch(Heading::Look, "perspective"),
    }
}

impl Camera {
    pub fn wants_fit(&self) -> bool {
        !(self.half_height.is_normal() && self.half_height > 0.0)
    }

    pub fn request_fit(&mut self) {
        self.half_height = 0.0;
        self.region = None;
    }

    pub fn request_fit_to(&mut self, region: [DVec3; 2]) {
        self.half_height = 0.0;
        self.region = Some(region);
    }

    /// Looks from a direction, with z up unless that is the direction.
    pub fn look_along(&mut self, towards_viewer: DVec3) {
        let is_vertical = towards_viewer.truncate().length() < 1e-3;
        let up = if is_vertical {
            DVec3::Y * towards_viewer.z
        } else {
            DVec3::Z
        };
        self.orientation = orientation(towards_viewer.normalize(), up);
    }

    /// Turns the picture about its middle, anticlockwise and in radians.
    pub fn roll(&mut self, angle: f64) {
        self.orientation = (self.orientation * DQuat::from_rotation_z(-angle)).normalize();
    }

    /// Asks for a fit too. A region that was fitted is fitted again.
    pub fn turn_to(&mut self, view: StandardView) {
        self.orientation = view.orientation();
        self.half_height = 0.0;
    }

    pub fn towards_viewer(&self) -> DVec3 {
        self.orientation * DVec3::Z
    }

    /// One over the eye's distance from the focus in view space; 0 for a parallel projection.
    pub fn convergence(&self) -> f64 {
        if self.perspective { PERSPECTIVE } else { 0.0 }
    }

    pub fn world_to_view(&self) -> DAffine3 {
        DAffine3::from_scale(DVec3::splat(1.0 / self.half_height))
            * DAffine3::from_quat(self.orientation.inverse())
            * DAffine3::from_translation(-self.focus)
    }

    /// Where a point appears; `None` behind the eye.
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let seen = self.world_to_view().transform_point3(point);
        let distance = 1.0 - seen.z * self.convergence();
        (distance > 0.0 && seen.is_finite()).then(|| seen.truncate() / distance)
    }

    /// The point in the focus's plane that appears at `place`.
    pub fn unproject(&self, place: DVec2) -> DVec3 {
        self.focus + self.orientation * place.extend(0.0) * self.half_height
    }

    /// Turns the model about `pivot` as if dragged by `drag`, in radians.
    pub fn orbit(&mut self, pivot: DVec3, drag: DVec2) {
        let turn = DQuat::from_scaled_axis(self.orientation * DVec3::new(drag.y, -drag.x, 0.0));
        self.orientation = (turn * self.orientation).normalize();
        self.focus = pivot + turn * (self.focus - pivot);
    }

    /// Moves the picture so that `held` follows the pointer by `drag`.
    pub fn pan(&mut self, held: DVec3, drag: DVec2) {
        let distance = 1.0 - self.world_to_view().transform_point3(held).z * self.convergence();
        self.focus -= self.orientation * drag.extend(0.0) * self.half_height * distance.max(0.01);
    }

    /// Magnifies by `factor`, keeping `towards` where it is in the picture.
    pub fn zoom(&mut self, towards: DVec3, factor: f64) {
        if (1e-30..1e30).contains(&(self.half_height / factor)) {
            self.focus = towards + (self.focus - towards) / factor;
            self.half_height /= factor;
        }
    }

    /// Makes some points fill `window`. `enclose` gives the corners of a box around them, once a
    /// matrix has mapped them. A region takes their place.
    pub fn fit(&mut self, window: ViewRect, enclose: impl Fn(DMat3) -> [DVec3; 2]) {
        let region = self.region;
        let enclose = |map: DMat3| match region {
            Some([low, high]) => {
                let (middle, reach) = (map * low.midpoint(high), map.abs() * (high - low) / 2.0);
                [middle - reach, middle + reach]
            }
            None => enclose(map),
        };
        let into_view = DMat3::from_quat(self.orientation.inverse());
        let [low, high] = enclose(into_view);
        let centre = Some(low.midpoint(high))
            .filter(|centre| centre.is_finite())
            .unwrap_or_default();
        let mut needed = ((high - low).truncate() / 2.0 / window.half_size).max_element();
        for side in [1.0, -1.0].into_iter().filter(|_| self.perspective) {
            // The half height that a point needs to stay inside one side of the window is linear in
            // its place.
            let flat = side / window.half_size;
            let per_depth = PERSPECTIVE * (flat * window.centre + 1.0);
            let needs =
                DMat3::from_cols(DVec3::X * flat.x, DVec3::Y * flat.y, per_depth.extend(0.0));
            needed = needed.max(
                (enclose(needs * into_view)[1] - needs * centre)
                    .truncate()
                    .max_element(),
            );
        }
        // A line seen from its end, or one point, has no size of its own.
        let sizes = [needed.max((high - low).z * 1e-3), 1.0];
        self.half_height = sizes
            .into_iter()
            .find(|size| size.is_normal() && *size > 0.0)
            .unwrap_or(1.0);
        self.focus = self.orientation * (centre - window.centre.extend(0.0) * self.half_height);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bounds::{NO_BOX, joined_boxes};

    const WINDOW: ViewRect = ViewRect {
        centre: DVec2::new(-0.2, 0.1),
        half_size: DVec2::new(1.2, 0.8),
    };

    fn corners() -> [DVec3; 8] {
        std::array::from_fn(|n| {
            DVec3::splat(1e7) + DVec3::new((n & 1) as f64 * 3.0, (n & 2) as f64, (n & 4) as f64)
        })
    }

    fn fitted(perspective: bool) -> Camera {
        let mut camera = Camera {
            perspective,
            ..Camera::default()
        };
        camera.fit(WINDOW, |map| {
            corners()
                .map(|corner| [map * corner; 2])
                .into_iter()
                .fold(NO_BOX, joined_boxes)
        });
        camera
    }

    #[test]
    fn a_fitted_box_touches_the_window_from_inside() {
        for camera in [fitted(false), fitted(true)] {
            let reach = |corner| {
                ((camera.project(corner).unwrap() - WINDOW.centre).abs() / WINDOW.half_size)
                    .max_element()
            };
            let furthest = corners().map(reach).into_iter().fold(0.0, f64::max);
            assert!((furthest - 1.0).abs() < 1e-6, "{furthest}");
        }
    }

    #[test]
    fn the_point_under_the_cursor_stays_under_it() {
        for mut camera in [fitted(false), fitted(true)] {
            let point = corners()[5];
            let before = camera.project(point).unwrap();
            camera.zoom(point, 3.0);
            camera.orbit(point, DVec2::new(0.4, -0.9));
            camera.pan(point, DVec2::new(0.25, 0.5));
            assert!(
                camera
                    .project(point)
                    .unwrap()
                    .abs_diff_eq(before + DVec2::new(0.25, 0.5), 1e-6)
            );
        }
    }

    #[test]
    fn the_front_view_has_x_to_the_right_and_z_up() {
        let camera = Camera {
            orientation: StandardView::Front.orientation(),
            half_height: 1.0,
            ..Camera::default()
        };
        assert!(
            camera
                .project(DVec3::new(1.0, 5.0, 2.0))
                .unwrap()
                .abs_diff_eq(DVec2::new(1.0, 2.0), 1e-12)
        );
    }
}
