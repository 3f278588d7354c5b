//! Culling leaves much out, and changes no pixel.

use fringeview_model::{Block, Cells, ElementKind, Ids, Membership, Outline, Shape};
use glam::DQuat;

use super::*;

#[test]
fn culling_removes_a_covered_plate_and_changes_no_pixel() {
    let mut plates = plate(32);
    plates.settings.copies.mirrors[2] = Some(-5.0);
    // A centre on a diagonal could be either half's, so neither would be sure to cover it.
    plates.settings.camera.focus.x += 0.03;
    let draw = |path| draw_on(path, &plates, Detail::Full);
    let (culled, culled_image) = draw(RenderPath::SoftwareLarge);
    let (unculled, unculled_image) = draw(RenderPath::SoftwareLargeUnculled);
    assert_eq!((culled.primitives, culled.passes), (1024, 1));
    assert_eq!((unculled.primitives, unculled.passes), (2048, 2));
    assert!(culled_image == unculled_image);
    assert!(!culled_image.pixels.contains(&WHITE));
}

#[test]
fn a_gpu_draws_only_the_clusters_that_are_in_sight_and_not_cut_away() {
    let mut plate = plate(300);
    let drawn = |plate: &Strip| {
        let (stats, image) = draw_on(RenderPath::Gpu, plate, Detail::Full);
        (
            stats.primitives,
            image.pixels.iter().filter(|&&pixel| pixel != WHITE).count(),
        )
    };
    plate.settings.camera.half_height = 16.0;
    let (primitives, pixels) = drawn(&plate);
    assert!(
        primitives < 4000 && pixels == 128 * 128,
        "{primitives} {pixels}"
    );
    plate.settings.camera.half_height = 150.0;
    plate.settings.sections.planes.push(Plane {
        normal: DVec3::X,
        offset: 75.0,
        flipped: false,
    });
    let (primitives, pixels) = drawn(&plate);
    assert!(
        primitives < 35_000 && pixels == 32 * 128,
        "{primitives} {pixels}"
    );
}

/// Rough sheets at any angle inside one another, with beams on them. Some have eroded, some have
/// no values, and the last two coincide.
fn jumble() -> Strip {
    const SHEETS: u32 = 24;
    // The golden ratio scatters numbers from -0.5 to 0.5, the same ones every time.
    let noise = |number: u32| (f64::from(number).powi(2) * 0.618_033_988_749).fract() - 0.5;
    let vector = |number: u32| DVec3::from([1, 2, 3].map(|axis| noise(3 * number + axis)));
    let (sheet, mut nodes) = (brick([24, 24, 0], 1), Vec::new());
    let (mut quads, mut beams) = (Vec::new(), Vec::new());
    for number in (0..SHEETS).map(|number| number.min(SHEETS - 2)) {
        let (first, turn) = (
            nodes.len() as u32,
            DQuat::from_scaled_axis(6.0 * vector(number)),
        );
        let size = 0.3 + 0.4 * f64::from(number % 4);
        nodes.extend((0..).zip(&sheet.nodes).map(|(node, &place)| {
            let rough = DVec3::from(place) - DVec3::new(12.0, 12.0, 0.0) + 0.4 * vector(node);
            (size * (turn * rough) + 14.0 * vector(number + 100)).to_array()
        }));
        for element in 0..sheet.element_count() {
            quads.extend(
                sheet
                    .element(element)
                    .cell()
                    .nodes
                    .iter()
                    .map(|node| first + node),
            );
        }
        beams.extend((0..24).flat_map(|node| [first + node, first + node + 1]));
    }
    let block = |kind, outline, nodes: Vec<u32>| {
        let cells = Cells::Uniform {
            shape: Shape::linear(outline),
            nodes,
        };
        let parts = (0..cells.len())
            .map(|cell| (cell * SHEETS as usize / cells.len()) as u32)
            .collect();
        Block::new(kind, cells, Ids::From(1), Membership::Each(parts))
    };
    let blocks = vec![
        block(ElementKind::Shell, Outline::Quad, quads),
        block(ElementKind::Beam, Outline::Line, beams),
    ];
    let mesh = Mesh::new(nodes, Ids::From(1), blocks, SHEETS as usize).unwrap();
    let elements = 0..mesh.element_count() as u32;
    let value = |element| {
        if element % 97 == 0 {
            f32::NAN
        } else {
            noise(element) as f32
        }
    };
    let moved = mesh
        .nodes
        .iter()
        .flat_map(|&[x, y, z]| [x + (y / 3.0).sin(), y, z].map(|at| at as f32));
    let state = SampleState {
        coordinates: Some(rows(&Vec::from_iter(moved), 3)),
        values: vec![rows(&Vec::from_iter(elements.clone().map(value)), 1)],
        alive: Some(elements.map(|element| element % 1000 > 60).collect()),
    };
    let mut jumble = plate(1);
    jumble.model = Arc::new(model(
        mesh,
        SHEETS as usize,
        jumble.model.fields()[2..].to_vec(),
        vec![state],
    ));
    jumble.settings.camera = Camera {
        focus: DVec3::ZERO,
        half_height: 25.0,
        ..Camera::default()
    };
    jumble
}

#[test]
fn a_jumble_of_small_faces_looks_the_same_however_it_is_viewed() {
    let views: [fn(&mut Settings); 9] = [
        |_| {},
        |it| it.camera.perspective = true,
        |it| (it.camera.perspective, it.camera.half_height) = (true, 1.5),
        |it| it.camera.half_height = 90.0,
        |it| {
            it.sections.planes.push(Plane {
                normal: DVec3::X,
                offset: 1.0,
                flipped: false,
            })
        },
        |it| it.parts.explode = 0.6,
        |it| it.parts.see_through = [20, 40, 80].into(),
        |it| (it.style, it.fringe.averaging) = (Style::Edges, Averaging::Mean),
        |it| (it.copies.mirrors[1], it.deformation.scale) = (Some(3.0), -1.7),
    ];
    let mut jumble = jumble();
    let plain = jumble.settings.clone();
    for (number, view) in views.into_iter().enumerate() {
        jumble.settings = plain.clone();
        view(&mut jumble.settings);
        let (culled, culled_image) = draw_on(RenderPath::SoftwareLarge, &jumble, Detail::Full);
        let (all, whole_image) = draw_on(RenderPath::SoftwareLargeUnculled, &jumble, Detail::Full);
        assert!(culled_image == whole_image, "view {number}");
        assert!(
            2 * culled.primitives < all.primitives,
            "view {number}: {culled:?} {all:?}"
        );
    }
}
