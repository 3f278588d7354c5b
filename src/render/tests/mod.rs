//! Small pictures with known answers, checked pixel by pixel on whatever adapter is there.

mod brackets;
mod culling;
mod levels;
mod looks;
mod tiles;

use std::sync::{Arc, LazyLock};

use fringeview_analysis::Averaging;
use fringeview_model::{Field, Location, Mesh, Model, Precision, ValueType};
use fringeview_scene::{Builder, FrameRequest, Run};
use fringeview_testkit::sample::{SampleState, brick, model, rows};
use fringeview_view::{
    Camera, ColourScale, Effects, Frame, Plane, RangeMode, Settings, StandardView, Style,
};
use glam::DVec3;

use super::path::RenderPath;
use super::readback::Readback;
use super::renderer::DrawStats;
use super::tile::Tile;
use super::*;

static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::headless().unwrap());
const SIZE: [u32; 2] = [120, 40];
const WHITE: [u8; 3] = [255; 3];

/// Three elements along x, which fill the picture when seen from above. In state 2 the middle one
/// is eroded.
pub(super) struct Strip {
    model: Arc<Model>,
    pub settings: Settings,
}

impl Strip {
    pub fn new(mesh: Mesh, values: [f32; 3]) -> Self {
        let state = |alive| SampleState {
            values: vec![rows(&values, 1)],
            alive,
            ..Default::default()
        };
        let field = Field::new("f", Location::Element, ValueType::Scalar, Precision::Single);
        let model = Arc::new(model(
            mesh,
            1,
            vec![field],
            vec![state(None), state(Some(vec![true, false, true]))],
        ));
        let camera = Camera {
            orientation: StandardView::Top.orientation(),
            focus: DVec3::new(1.5, 0.5, 0.0),
            half_height: 0.5,
            ..Camera::default()
        };
        let mut settings = Settings {
            state: 1,
            style: Style::Shaded,
            camera,
            ..Default::default()
        };
        settings.fringe.field = Some("f".into());
        settings.colours.round_steps = false;
        settings.drawing.effects = Effects::None;
        let labels = &mut settings.labels;
        (labels.title, labels.legend, labels.extremes, labels.triad) = (false, false, false, false);
        Self { model, settings }
    }

    pub fn frame(&self) -> Frame {
        let request = FrameRequest::new(
            &Run::new(self.model.clone(), None),
            &self.settings,
            self.settings.state,
        );
        Builder::default()
            .build(&request.unwrap(), &Default::default())
            .unwrap()
    }

    pub fn picture<'a>(&'a self, frame: &'a Frame) -> Picture<'a> {
        Picture::alone(frame, &self.settings)
    }

    fn image(&self, size: [u32; 2]) -> Image {
        Offscreen::new(GPU.clone())
            .draw(&self.picture(&self.frame()), size, &Default::default())
            .unwrap()
            .wait()
            .unwrap()
    }

    fn middle_row(&self) -> Vec<[u8; 3]> {
        self.image(SIZE).pixels[20 * 120..21 * 120].to_vec()
    }

    fn centres(&self) -> [[u8; 3]; 3] {
        let row = self.middle_row();
        [row[20], row[60], row[100]]
    }
}

#[track_caller]
fn assert_close(found: [u8; 3], wanted: [f32; 3]) {
    let is_close = |channel: usize| (f32::from(found[channel]) - wanted[channel]).abs() < 2.0;
    assert!((0..3).all(is_close), "{found:?} is not {wanted:?}");
}

#[test]
fn shells_have_the_legends_colours_on_both_sides_and_grey_where_missing() {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [0.0, f32::NAN, 10.0]);
    let steps = strip.settings.colours.spread(10);
    assert_eq!(strip.centres(), [steps[0], ColourScale::MISSING, steps[9]]);
    strip.settings.camera.orientation = StandardView::Bottom.orientation();
    strip.settings.state = 2;
    assert_eq!(strip.centres(), [steps[0], WHITE, steps[9]]);
}

#[test]
fn values_outside_a_fixed_range_are_marked_or_clamped() {
    let mut strip = Strip::new(brick([3, 1, 1], 1), [0.0, 5.5, 10.0]);
    strip.settings.fringe.range = RangeMode::Fixed([1.0, 9.0]);
    let colours = strip.settings.colours.clone();
    assert_eq!(
        strip.centres(),
        [colours.below, colours.spread(10)[5], colours.above]
    );
    strip.settings.colours.mark_outside = false;
    assert_eq!(
        strip.centres(),
        [0, 5, 9].map(|band| colours.spread(10)[band])
    );
}

#[test]
fn bands_are_crisp_inside_an_element() {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [0.0, 4.0, 8.0]);
    strip.settings.fringe.averaging = Averaging::Mean;
    strip.settings.colours.bands = 2;
    let (row, steps) = (strip.middle_row(), strip.settings.colours.spread(2));
    assert_eq!(row, [[steps[0]; 60], [steps[1]; 60]].concat());
}

#[test]
fn each_style_draws_its_lines() {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [1.0; 3]);
    let face = strip.settings.colours.spread(10)[0];
    let mut border_and_centre = |style| {
        strip.settings.style = style;
        let row = strip.middle_row();
        [
            row[0] == face,
            row[40] == face,
            row[60] == face,
            row[40] == WHITE,
        ]
    };
    assert_eq!(border_and_centre(Style::Shaded), [true, true, true, false]);
    assert_eq!(border_and_centre(Style::Mesh), [false, false, true, false]);
    assert_eq!(border_and_centre(Style::Edges), [false, true, true, false]);
    assert_eq!(border_and_centre(Style::Wireframe)[2..], [false, false]);
}

#[test]
fn a_beam_has_its_colour_and_darkens_towards_its_sides() {
    let mut strip = Strip::new(brick([3, 0, 0], 1), [0.0, 5.5, 10.0]);
    strip.settings.camera.focus.y = 0.0;
    // The row's centre is half a pixel from the axis of a beam that is 3.5 pixels wide.
    let shade = 1.0 - 0.3 * (0.5f32 / 1.75).powi(2);
    let steps = strip.settings.colours.spread(10);
    for (found, band) in strip.centres().into_iter().zip([0, 5, 9]) {
        assert_close(found, steps[band].map(|channel| shade * f32::from(channel)));
    }
}

#[test]
fn a_saved_picture_has_its_legend() {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [0.0, 0.0, 10.0]);
    let band = strip.settings.colours.spread(10)[4];
    assert!(!strip.image([640, 480]).pixels.contains(&band));
    strip.settings.labels.legend = true;
    assert!(strip.image([640, 480]).pixels.contains(&band));
}

#[test]
fn a_new_camera_or_range_uploads_no_array() {
    let mut strip = Strip::new(brick([3, 1, 1], 1), [0.0, 5.0, 10.0]);
    let (frame, mut renderer) = (strip.frame(), Renderer::new(GPU.clone()));
    // There are 16 vertices, 14 faces with corners, a tag and a value each, and one part.
    let bytes = 16 * 12 + 14 * (16 + 4 + 4) + 16;
    assert_eq!(renderer.upload(&strip.picture(&frame)), bytes);
    strip.settings.camera.half_height = 3.0;
    strip.settings.fringe.range = RangeMode::Fixed([1.0, 2.0]);
    assert_eq!(renderer.upload(&strip.picture(&frame)), 0);
}

#[test]
fn a_plane_cuts_through_elements_and_a_mirror_repeats_what_is_left() {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [0.0, 10.0, 5.0]);
    let steps = strip.settings.colours.spread(10);
    strip.settings.sections.planes.push(Plane {
        normal: DVec3::X,
        offset: 1.25,
        flipped: false,
    });
    let left = [vec![steps[0]; 40], vec![steps[9]; 10]].concat();
    assert_eq!(strip.middle_row(), [left.clone(), vec![WHITE; 70]].concat());
    strip.settings.copies.mirrors[0] = Some(1.5);
    assert_eq!(
        strip.middle_row(),
        [
            left.clone(),
            vec![WHITE; 20],
            left.into_iter().rev().collect()
        ]
        .concat()
    );
}

#[test]
fn a_see_through_part_is_blended_with_what_lies_behind() {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [0.0, 10.0, 5.0]);
    let opaque = strip.centres()[0];
    strip.settings.parts.see_through.insert(10);
    let wanted = opaque.map(|channel| 0.25 * f32::from(channel) + 0.75 * 255.0);
    assert_close(strip.centres()[0], wanted);
}

#[test]
fn a_periodic_copy_repeats_only_its_own_parts() {
    let mut strip = Strip::new(brick([3, 1, 0], 1), [0.0; 3]);
    let state = SampleState {
        values: vec![rows(&[0.0, 10.0], 1)],
        ..Default::default()
    };
    let mut pair = model(
        brick([2, 1, 0], 2),
        2,
        strip.model.fields()[2..].to_vec(),
        vec![state],
    );
    pair.summary.periodic_copies = vec![fringeview_model::PeriodicCopies {
        parts: vec![0],
        transforms: vec![glam::DAffine3::from_translation(2.0 * DVec3::X)],
    }];
    strip.model = Arc::new(pair);
    let steps = strip.settings.colours.spread(10);
    assert_eq!(strip.centres(), [steps[0], steps[9], WHITE]);
    strip.settings.copies.periodic = true;
    assert_eq!(strip.centres(), [steps[0], steps[9], steps[0]]);
    // The second part's copy would lie here.
    strip.settings.camera.focus.x += 1.0;
    assert_eq!(strip.centres(), [steps[9], steps[0], WHITE]);
}

#[test]
fn a_particle_is_a_sphere_of_its_radius() {
    let mut strip = Strip::new(brick([0, 0, 0], 1), [0.25; 3]);
    let state = SampleState {
        values: vec![rows(&[0.25], 1)],
        ..Default::default()
    };
    let mut particle = model(
        brick([0, 0, 0], 1),
        1,
        strip.model.fields()[2..].to_vec(),
        vec![state],
    );
    particle.summary.radius_field = Some("f".into());
    (strip.model, strip.settings.camera.focus) = (Arc::new(particle), DVec3::ZERO);
    assert_eq!(
        strip
            .middle_row()
            .iter()
            .filter(|&&pixel| pixel != WHITE)
            .count(),
        20
    );
}

/// A square plate of `side` by `side` shells that fills a square picture.
fn plate(side: u32) -> Strip {
    let mut plate = Strip::new(brick([side, side, 0], 1), [0.0, 5.0, 10.0]);
    let half = f64::from(side) / 2.0;
    plate.settings.camera.focus = DVec3::new(half, half, 0.0);
    plate.settings.camera.half_height = half;
    plate
}

fn draw_on(path: RenderPath, strip: &Strip, detail: Detail) -> (DrawStats, Image) {
    draw_with(Renderer::new(gpu_on(path)), strip, detail)
}

fn gpu_on(path: RenderPath) -> Gpu {
    let mut gpu = GPU.clone();
    gpu.path = path;
    gpu
}

fn draw_with(mut renderer: Renderer, strip: &Strip, detail: Detail) -> (DrawStats, Image) {
    let frame = strip.frame();
    let rendered = renderer.draw(&strip.picture(&frame), [128, 128], 1.0, detail);
    let rendered = rendered.unwrap();
    let encoder = GPU.device.create_command_encoder(&Default::default());
    let mut readback = Readback::new(&GPU, [128, 128]).unwrap();
    readback
        .add(encoder, rendered.texture.texture(), Tile::whole([128, 128]))
        .unwrap();
    (rendered.stats, readback.wait().unwrap())
}

#[test]
fn only_the_software_path_draws_a_draft() {
    let plate = plate(300);
    let full = DrawStats {
        is_draft: false,
        is_multisampled: true,
        primitives: 90_000,
        passes: 1,
        submissions: 1,
    };
    let draft = DrawStats {
        is_draft: true,
        is_multisampled: false,
        primitives: 30_000,
        passes: 4,
        submissions: 1,
    };
    assert_eq!(draw_on(RenderPath::Gpu, &plate, Detail::Draft).0, full);
    assert_eq!(
        draw_on(RenderPath::Software, &plate, Detail::Draft).0,
        draft
    );
}

#[test]
fn the_transparent_phase_has_a_pass_only_when_something_is_transparent() {
    let mut plate = plate(4);
    assert_eq!(draw_on(RenderPath::Gpu, &plate, Detail::Full).0.passes, 1);
    plate.settings.parts.see_through.insert(10);
    assert_eq!(draw_on(RenderPath::Gpu, &plate, Detail::Full).0.passes, 2);
}

#[test]
fn a_lost_device_is_an_error_for_every_later_picture() {
    let strip = Strip::new(brick([3, 1, 1], 1), [1.0, 2.0, 3.0]);
    let (frame, gpu) = (strip.frame(), Gpu::headless().unwrap());
    let mut offscreen = Offscreen::new(gpu.clone());
    offscreen
        .draw(&strip.picture(&frame), SIZE, &Default::default())
        .unwrap()
        .wait()
        .unwrap();
    gpu.device.destroy();
    let mut faults = vec![
        offscreen
            .chart(
                &Default::default(),
                &fringeview_scene::Cursor::None,
                Default::default(),
                None,
                [400, 300],
            )
            .and_then(Readback::wait)
            .err(),
    ];
    for mut offscreen in [offscreen, Offscreen::new(gpu)] {
        faults.push(
            offscreen
                .draw(&strip.picture(&frame), SIZE, &Default::default())
                .and_then(|readback| readback.wait())
                .err(),
        );
    }
    for fault in faults {
        assert!(
            fault
                .unwrap()
                .to_string()
                .starts_with("the graphics device was lost")
        );
    }
}
