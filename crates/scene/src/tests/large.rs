//! A skin that is large enough to be sorted into clusters gives the same answers.

use glam::DMat3;

use super::*;

const SIDE: u32 = 100;

/// A plate of two parts, whose values are its elements' numbers. It has slid 30 along x, and risen
/// by its y.
fn plate() -> Frame {
    let mesh = brick([SIDE, SIDE, 0], 2);
    let moved = mesh
        .nodes
        .iter()
        .flat_map(|&[x, y, _]| [x as f32 + 30.0, y as f32, y as f32]);
    let state = SampleState {
        coordinates: Some(rows(&Vec::from_iter(moved), 3)),
        values: vec![rows(&Vec::from_iter((0..SIDE * SIDE).map(|n| n as f32)), 1)],
        alive: Some((0..SIDE * SIDE).map(|element| element != 4321).collect()),
    };
    let fields = vec![field(Location::Element, ValueType::Scalar)];
    frame_of(&Arc::new(model(mesh, 2, fields, vec![state])), &fringed())
}

#[test]
fn a_pick_finds_the_element_that_has_moved_under_it() {
    let (frame, settings) = (plate(), fringed());
    let pose = Pose::new(&frame, &settings);
    let camera = Camera {
        orientation: StandardView::Top.orientation(),
        focus: DVec3::ZERO,
        half_height: 1.0,
        ..Camera::default()
    };
    for element in (0..SIDE * SIDE).step_by(29) {
        let place = DVec2::new(
            f64::from(element % SIDE) + 30.4,
            f64::from(element / SIDE) + 0.3,
        );
        let hit = pose.hit(&camera, place, 0.0, &settings.parts);
        let found = hit.map(|hit| (hit.element.id, hit.value));
        assert_eq!(
            found,
            (element != 4321).then_some((101 + i64::from(element), Some(element as f32)))
        );
    }
}

#[test]
fn the_box_around_it_is_tight_from_any_side() {
    let (frame, settings) = (plate(), fringed());
    let corners = [
        [30.0, 0.0, 0.0],
        [130.0, 0.0, 0.0],
        [30.0, 100.0, 100.0],
        [130.0, 100.0, 100.0],
    ];
    for angle in [0.0, 0.3, 2.0] {
        let map = DMat3::from_rotation_z(angle) * DMat3::from_rotation_x(2.0 * angle);
        let wanted = box_around(corners.map(|corner| map * DVec3::from(corner)));
        let found = Pose::new(&frame, &settings).enclose(map);
        assert!(
            found[0].abs_diff_eq(wanted[0], 1e-3) && found[1].abs_diff_eq(wanted[1], 1e-3),
            "{found:?}"
        );
    }
}
