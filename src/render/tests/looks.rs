//! Scales, light, effects, transparency and highlights.

use fringeview_scene::Highlight;
use fringeview_view::{Shading, Theme};

use super::*;

fn nodal_ramp() -> Strip {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [0.0; 3]);
    let state = SampleState {
        values: vec![rows(&[0.0, 40.0, 80.0, 120.0].repeat(2), 1)],
        ..Default::default()
    };
    let field = Field::new("f", Location::Node, ValueType::Scalar, Precision::Single);
    strip.model = Arc::new(model(brick([3, 1, 0], 1), 1, vec![field], vec![state]));
    strip
}

#[test]
fn typed_bands_end_where_the_value_reaches_their_limits() {
    // The value is the pixel's column.
    let mut strip = nodal_ramp();
    strip.settings.colours.limits = vec![5.0, 7.0, 30.0, 100.0];
    let (colours, steps) = (&strip.settings.colours, strip.settings.colours.spread(3));
    let wanted = [
        vec![colours.below; 5],
        vec![steps[0]; 2],
        vec![steps[1]; 23],
        vec![steps[2]; 70],
        vec![colours.above; 20],
    ];
    assert_eq!(strip.middle_row(), wanted.concat());
}

#[test]
fn a_logarithmic_scale_gives_each_decade_its_band() {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [2e-6, 2e-3, 0.9]);
    strip.settings.colours.logarithmic = true;
    strip.settings.colours.bands = 6;
    strip.settings.fringe.range = RangeMode::Fixed([1e-6, 1.0]);
    assert_eq!(
        strip.centres(),
        [0, 3, 5].map(|band| strip.settings.colours.spread(6)[band])
    );
}

#[test]
fn contour_lines_lie_between_the_bands_alone() {
    let mut strip = nodal_ramp();
    strip.settings.colours.bands = 2;
    let plain = strip.middle_row();
    strip.settings.colours.contours = true;
    let lined = strip.middle_row();
    let changed: Vec<usize> = (0..120)
        .filter(|&column| plain[column] != lined[column])
        .collect();
    assert_eq!(changed, [59, 60]);
}

#[test]
fn effects_leave_a_plane_alone_and_outline_a_step() {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [0.0, 5.0, 10.0]);
    strip
        .settings
        .camera
        .orbit(strip.settings.camera.focus, glam::DVec2::new(0.3, 0.5));
    strip.settings.camera.half_height = 0.2;
    let plain = strip.image(SIZE);
    strip.settings.drawing.effects = Effects::All;
    assert!(plain == strip.image(SIZE));

    // With the middle one eroded, the third passes before the background, far below.
    let mut solids = Strip::new(brick([3, 1, 1], 1), [0.0; 3]);
    (solids.settings.state, solids.settings.drawing.effects) = (2, Effects::All);
    let row = solids.middle_row();
    assert!(row[40][0] < 128 && row[79][0] < 128, "{row:?}");
    assert_eq!([row[41], row[39]], [WHITE, row[20]]);
}

#[test]
fn a_fringe_keeps_three_quarters_of_its_colour_in_any_light() {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [0.0, 0.0, 10.0]);
    let blue = strip.centres()[1][2];
    strip
        .settings
        .camera
        .orbit(strip.settings.camera.focus, glam::DVec2::new(0.0, -1.3));
    let dimmed = strip.centres()[1][2];
    assert!(dimmed < blue && f32::from(dimmed) >= 0.75 * f32::from(blue));
}

#[test]
fn smooth_shading_has_no_step_at_a_gentle_fold() {
    let mut mesh = brick([3, 1, 0], 1);
    mesh.nodes[0][2] = -0.3;
    mesh.nodes[4][2] = -0.3;
    mesh.nodes[3][2] = -0.3;
    mesh.nodes[7][2] = -0.3;
    let mut strip = Strip::new(mesh, [0.0; 3]);
    strip.settings.fringe.field = None;
    let step = |strip: &Strip| strip.middle_row()[79][2].abs_diff(strip.middle_row()[80][2]);
    assert!(step(&strip) > 5);
    strip.settings.drawing.shading = Shading::Smooth;
    assert!(step(&strip) <= 1);
}

#[test]
fn see_through_layers_look_the_same_in_either_order() {
    let stacked = |heights: [f64; 2], values: [f32; 3]| {
        let mut mesh = brick([3, 1, 0], 1);
        // The third shell is laid over the first, and the one between is eroded.
        for (node, place) in mesh.nodes.iter_mut().enumerate() {
            (place[0], place[2]) = (place[0] % 2.0, heights[node % 4 / 2]);
        }
        let mut strip = Strip::new(mesh, values);
        strip.settings.state = 2;
        strip.settings.parts.see_through.insert(10);
        strip.settings.parts.opacity = 0.6;
        strip.centres()[0]
    };
    let red_on_top = stacked([0.0, 1.0], [0.0, 0.0, 10.0]);
    assert_eq!(red_on_top, stacked([1.0, 0.0], [10.0, 0.0, 0.0]));
    assert!(red_on_top[0] > red_on_top[2], "{red_on_top:?}");
}

#[test]
fn a_selected_part_lights_up_and_an_eroded_element_stays_away() {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [0.0; 3]);
    strip.settings.state = 2;
    let (frame, plain) = (strip.frame(), strip.centres());
    let highlight = Highlight::new(&frame, None, &[0].into());
    let picture = Picture {
        highlight: Some(&highlight),
        ..strip.picture(&frame)
    };
    let image = Offscreen::new(GPU.clone())
        .draw(&picture, SIZE, &Default::default())
        .unwrap()
        .wait()
        .unwrap();
    let lit = std::array::from_fn(|channel| {
        0.2 * f32::from(plain[0][channel]) + 0.8 * [255.0, 76.5, 216.75][channel]
    });
    let across_the_hatching = &image.pixels[20 * 120 + 10..][..20];
    assert_close(*across_the_hatching.iter().max().unwrap(), lit);
    assert_close(
        *across_the_hatching.iter().min().unwrap(),
        lit.map(|channel| 0.72 * channel),
    );
    assert_eq!(image.pixels[20 * 120 + 60], WHITE);
}

#[test]
fn a_transparent_background_keeps_the_models_own_colours() {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [0.0, 0.0, 10.0]);
    (strip.settings.state, strip.settings.theme) = (2, Theme::Dark);
    let frame = strip.frame();
    let [on_black, on_white] = [[0; 3], WHITE].map(|backdrop| {
        let picture = Picture {
            backdrop: Some(backdrop),
            ..strip.picture(&frame)
        };
        Offscreen::new(GPU.clone())
            .draw(&picture, SIZE, &Default::default())
            .unwrap()
            .wait()
            .unwrap()
    });
    let pixels = Image::without_background(on_black, &on_white).with_opacities();
    let [red, green, blue] = strip.settings.colours.spread(10)[0];
    assert_eq!(
        (pixels[20 * 120 + 20], pixels[20 * 120 + 60][3]),
        ([red, green, blue, 255], 0)
    );
}

#[test]
fn a_maximum_behind_the_model_is_known_to_be_covered() {
    let mut strip = Strip::new(brick([3, 1, 1], 1), [1.0, 2.0, 3.0]);
    strip.settings.labels.extremes = true;
    let covered = |strip: &Strip| {
        Sightings::of(
            &strip.picture(&strip.frame()),
            crate::render::Canvas::from([400, 400]).viewport(),
        )
        .covered
    };
    assert!(covered(&strip).is_empty());
    strip.settings.camera.orientation = StandardView::Left.orientation();
    assert_eq!(covered(&strip), [DVec3::new(2.5, 0.5, 0.5)]);
}
