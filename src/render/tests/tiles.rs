//! A picture is the same whether it is drawn at once or in pieces.

use fringeview_model::Progress;

use super::*;

/// Neither side is even, and the overlay is not at one pixel a point.
const ODD_SIZE: [u32; 2] = [401, 303];

/// Two parts of this mesh, with a fringe and all labels, in perspective.
fn scene(cells: [u32; 3]) -> Strip {
    let mesh = brick(cells, 2);
    let values: Vec<f32> = mesh
        .nodes
        .iter()
        .map(|node| node.iter().sum::<f64>() as f32)
        .collect();
    let state = SampleState {
        values: vec![rows(&values, 1)],
        ..Default::default()
    };
    let field = Field::new("f", Location::Node, ValueType::Scalar, Precision::Single);
    let mut settings = Settings {
        state: 1,
        style: Style::Mesh,
        ..Default::default()
    };
    settings.fringe.field = Some("f".into());
    settings.camera.focus = DVec3::from(cells.map(f64::from)) / 2.0;
    settings.camera.half_height = 5.0;
    settings.camera.perspective = true;
    let model = Arc::new(model(mesh, 2, vec![field], vec![state]));
    Strip { model, settings }
}

fn in_tiles(scene: &Strip, path: RenderPath, longest_side: u32) -> Image {
    let mut offscreen = Offscreen::new(gpu_on(path));
    offscreen.longest_tile_side = longest_side;
    let readback = offscreen.draw(
        &scene.picture(&scene.frame()),
        ODD_SIZE,
        &Progress::default(),
    );
    readback.unwrap().wait().unwrap()
}

#[test]
fn a_tiled_picture_is_the_untiled_one() {
    let (solids, mut see_through, mut edges) =
        (scene([6, 5, 4]), scene([6, 5, 4]), scene([6, 5, 4]));
    see_through.settings.parts.see_through.insert(10);
    edges.settings.style = Style::Wireframe;
    // The particle is as large as its value says, and lies across several tiles.
    let mut particle = scene([0, 0, 0]);
    let state = SampleState {
        values: vec![rows(&[3.0], 1)],
        ..Default::default()
    };
    let field = Field::new("f", Location::Element, ValueType::Scalar, Precision::Single);
    let mut one_point = model(brick([0, 0, 0], 1), 1, vec![field], vec![state]);
    one_point.summary.radius_field = Some("f".into());
    particle.model = Arc::new(one_point);
    let scenes = [
        ("solids", solids),
        ("see-through", see_through),
        ("edges", edges),
        ("beams", scene([12, 0, 0])),
        ("particle", particle),
    ];
    for (name, scene) in &scenes {
        for path in [RenderPath::Gpu, RenderPath::SoftwareLarge] {
            let (whole, tiled) = (in_tiles(scene, path, 2048), in_tiles(scene, path, 128));
            assert!(
                whole.pixels.iter().filter(|&&pixel| pixel != WHITE).count() > 3000,
                "{name}"
            );
            let differs = |(one, other): &(&[u8; 3], &[u8; 3])| {
                (0..3).any(|channel| one[channel].abs_diff(other[channel]) > 2)
            };
            let count = whole
                .pixels
                .iter()
                .zip(&tiled.pixels)
                .filter(differs)
                .count();
            // Rounding moves a sample across an edge here and there. A seam would have hundreds.
            assert!(count < 30, "{name} on {path}: {count} pixels differ");
        }
    }
}

#[test]
fn a_picture_may_be_wider_than_any_texture() {
    let strip = Strip::new(brick([3, 1, 0], 1), [0.0, 5.5, 10.0]);
    let width = GPU.device.limits().max_texture_dimension_2d + 120;
    let image = strip.image([width, 40]);
    let middle = (20 * width + width / 2) as usize;
    let steps = strip.settings.colours.spread(10);
    assert_eq!(
        [middle - 80, middle - 40, middle, middle + 40].map(|at| image.pixels[at]),
        [WHITE, steps[0], steps[5], steps[9]]
    );
}

#[test]
fn many_primitives_are_submitted_in_pieces_that_give_the_same_picture() {
    let mut plate = plate(160);
    plate.settings.copies.mirrors[2] = Some(-5.0);
    let (at_once, whole) = draw_on(RenderPath::Gpu, &plate, Detail::Full);
    let mut renderer = Renderer::new(gpu_on(RenderPath::Gpu));
    renderer.quads_per_submission = 10_000;
    let (in_pieces, pieced) = draw_with(renderer, &plate, Detail::Full);
    assert_eq!((at_once.submissions, in_pieces.submissions), (1, 4));
    assert!(whole == pieced);
}
