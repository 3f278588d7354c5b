//! A fringe of values on nodes shows no colour that its values do not have.

use glam::DQuat;

use super::*;

/// A square plate with a value at each node, turned a little in its own plane.
fn plate_of(side: u32, value: impl Fn(f64, f64) -> f32) -> Strip {
    let mesh = brick([side, side, 0], 1);
    let values: Vec<f32> = mesh
        .nodes
        .iter()
        .map(|node| value(node[0], node[1]))
        .collect();
    let state = SampleState {
        values: vec![rows(&values, 1)],
        ..Default::default()
    };
    let field = Field::new("f", Location::Node, ValueType::Scalar, Precision::Single);
    let mut plate = plate(side);
    plate.model = Arc::new(model(mesh, 1, vec![field], vec![state]));
    plate.settings.fringe.range = RangeMode::Fixed([0.0, 10.0]);
    plate.settings.camera.orientation = DQuat::from_rotation_z(0.3);
    plate
}

fn multisampled(plate: &Strip) -> Vec<[u8; 3]> {
    let (stats, image) = draw_on(RenderPath::Gpu, plate, Detail::Full);
    assert!(stats.is_multisampled);
    image.pixels
}

/// Counts the pixels that depend on the colours for values outside the range.
fn pixels_marked_as_outside(mut plate: Strip) -> usize {
    let [one, other] = [[0; 3], WHITE].map(|colour| {
        let colours = &mut plate.settings.colours;
        (colours.below, colours.above) = (colour, colour);
        multisampled(&plate)
    });
    one.iter()
        .zip(&other)
        .filter(|(one, other)| one != other)
        .count()
}

#[test]
fn faces_of_a_pixels_size_are_marked_as_outside_only_where_they_are() {
    let ridges = |top: f32| plate_of(100, move |x, _| top * (x % 2.0) as f32);
    assert_eq!(pixels_marked_as_outside(ridges(10.0)), 0);
    assert!(pixels_marked_as_outside(ridges(12.0)) > 1000);
}

#[test]
fn missing_values_have_no_rim() {
    let holes = || {
        plate_of(12, |x, y| {
            if x % 4.0 + y % 4.0 == 0.0 {
                f32::NAN
            } else {
                5.5
            }
        })
    };
    assert!(multisampled(&holes()).contains(&ColourScale::MISSING));
    assert_eq!(pixels_marked_as_outside(holes()), 0);
}

#[test]
fn a_plateau_on_a_bands_boundary_has_one_colour_in_perspective() {
    let seen = |value: &dyn Fn(f64, f64) -> f32| {
        let mut plate = plate_of(1, value);
        plate.settings.camera.perspective = true;
        plate.settings.camera.orientation *= DQuat::from_rotation_x(0.9);
        multisampled(&plate)
    };
    assert!(seen(&|_, _| 7.0) == seen(&|_, _| 7.5));

    // One corner is lower, so only the triangle without it is flat.
    let dented = |top: f32| seen(&|x, y| if x < y { 6.5 } else { top });
    let (on_boundary, just_above) = (dented(7.0), dented(7.0002));
    let pairs = on_boundary.iter().zip(&just_above);
    assert!(pairs.filter(|(one, other)| one != other).count() < 5);
}
