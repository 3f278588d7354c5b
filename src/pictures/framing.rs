//! Keeps in sight what a camera had in sight, in another canvas or together with other cameras.

use fringeview_view::{Camera, box_around};
use glam::DVec3;

use crate::render::Canvas;

/// Models that need this much more room together than alone are no variants of one another.
const MOST_GROWTH: f64 = 2.0;

/// Returns two opposite corners of what lies clear of the title and the legend.
fn corners_in_sight(camera: &Camera, canvas: Canvas) -> [DVec3; 2] {
    let window = canvas.viewport().model_window();
    [-1.0, 1.0].map(|side| camera.unproject(window.centre + side * window.half_size))
}

fn around(mut camera: Camera, canvas: Canvas, points: &[DVec3]) -> Camera {
    camera.region = None;
    camera.fit(canvas.viewport().model_window(), |map| {
        box_around(points.iter().map(|&point| map * point))
    });
    camera
}

pub(super) fn in_other_canvas(camera: Camera, from: Canvas, to: Canvas) -> Camera {
    around(camera, to, &corners_in_sight(&camera, from))
}

/// Returns one camera for several that look the same way, unless it would make some model small.
pub(super) fn common_camera(cameras: &[(Camera, Canvas)]) -> Option<Camera> {
    let &(first, canvas) = cameras.first()?;
    let corners: Vec<DVec3> = cameras
        .iter()
        .flat_map(|(camera, canvas)| corners_in_sight(camera, *canvas))
        .collect();
    let common = around(first, canvas, &corners);
    let suits = |(own, _): &(Camera, Canvas)| common.half_height <= MOST_GROWTH * own.half_height;
    cameras.iter().all(suits).then_some(common)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn camera(focus: DVec3, half_height: f64) -> Camera {
        Camera {
            focus,
            half_height,
            ..Camera::default()
        }
    }

    #[test]
    fn a_narrow_canvas_keeps_what_a_wide_one_had() {
        let (wide, narrow) = (Canvas::from([1600, 600]), Canvas::from([600, 600]));
        let before = camera(DVec3::new(3.0, 4.0, 5.0), 2.0);
        let after = in_other_canvas(before, wide, narrow);
        let window = narrow.viewport().model_window();
        for corner in corners_in_sight(&before, wide) {
            let share = (after.project(corner).unwrap() - window.centre) / window.half_size;
            assert!((share.abs().max_element() - 1.0).abs() < 1e-9, "{share}");
        }
    }

    #[test]
    fn only_variants_share_a_camera() {
        let canvas = Canvas::from([800, 600]);
        let beside = |other| common_camera(&[(camera(DVec3::ZERO, 1.0), canvas), (other, canvas)]);
        let common = beside(camera(DVec3::ZERO, 1.5)).unwrap();
        assert!((common.half_height - 1.5).abs() < 1e-9);
        assert_eq!(beside(camera(DVec3::Z * 50.0, 1.0)), None);
    }
}
