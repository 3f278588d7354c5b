use fringeview_model::{Block, Membership, Mesh};

use super::*;
use crate::spatial::integrals;
use crate::{Owner, Statistic, histories};

fn over(query: &FieldQuery, region: Region) -> Integral {
    integrals(query, &Selection::all(), region, &[1], &Progress::default())
        .unwrap()
        .states[0]
}

fn section(normal: DVec3, through: DVec3) -> Region {
    let normal = normal.normalize();
    Region::Section(SectionPlane {
        normal,
        offset: normal.dot(through),
    })
}

#[test]
fn size_and_mean_of_a_linear_field_are_exact() {
    for cells in CellType::all() {
        let found = over(&query(Cube::new(cells, 3), LINEAR), Region::Cells);
        assert_near(found.measure, 1.0, 1e-8, cells);
        assert_near(
            found.mean(),
            linear(cells.flattened(DVec3::splat(0.5))),
            1e-8,
            cells,
        );
    }
}

#[test]
fn the_error_of_a_quadratic_field_falls() {
    for cells in CellType::all() {
        let error = |size| {
            (over(
                &query(Cube::new(cells, size), "coordinates.x^2"),
                Region::Cells,
            )
            .total
                - 1.0 / 3.0)
                .abs()
        };
        assert!(
            error(6) < error(3) / 3.0 + 1e-12,
            "{cells:?}: {}, {}",
            error(3),
            error(6)
        );
    }
}

#[test]
fn the_flux_out_of_the_boundary_is_the_divergence_inside() {
    for cells in types_from(2) {
        let found = over(
            &query(
                Cube::new(cells, 3),
                "coordinates + vector(coordinates.y, 7, 0)",
            ),
            Region::Boundary,
        );
        assert_near(found.measure, 2.0 * cells.dimension() as f64, 1e-8, cells);
        assert_near(found.flux, cells.dimension() as f64, 1e-8, cells);
    }
}

#[test]
fn a_pressure_that_rises_with_height_gives_buoyancy_through_the_centroid() {
    for cells in types_from(2) {
        let found = over(
            &query(Cube::new(cells, 2), "5 + 3 * coordinates.y"),
            Region::Boundary,
        );
        assert_near(found.force.distance(3.0 * DVec3::Y), 0.0, 1e-8, cells);
        assert_near(
            found
                .moment_about(cells.flattened(DVec3::splat(0.5)))
                .length(),
            0.0,
            1e-8,
            cells,
        );
    }
}

#[test]
fn a_section_is_cut_once_wherever_it_lies() {
    for cells in types_from(2) {
        for distortion in [0.0, 1.0] {
            let query = query(
                Cube {
                    distortion,
                    ..Cube::new(cells, 4)
                },
                &format!("vector({LINEAR}, 9, 0)"),
            );
            for x in [0.0, 0.37, 0.5, 1.0] {
                let middle = cells.flattened(DVec3::new(x, 0.5, 0.5));
                let found = over(&query, section(DVec3::X, middle));
                assert_near(found.measure, 1.0, 1e-9, (cells, x));
                assert_near(found.flux, linear(middle), 1e-9, (cells, x));
            }
        }
    }
}

#[test]
fn an_oblique_section_of_a_cube_is_a_hexagon() {
    for cells in types_from(3) {
        let found = over(
            &query(Cube::new(cells, 3), LINEAR),
            section(DVec3::ONE, DVec3::splat(0.5)),
        );
        assert_near(found.measure, 0.75 * 3_f64.sqrt(), 1e-9, cells);
        assert_near(found.mean(), linear(DVec3::splat(0.5)), 1e-9, cells);
    }
}

#[test]
fn a_plane_that_misses_gives_no_number() {
    let query = query(Cube::new(CellType::HEXAHEDRA, 2), LINEAR);
    let found = integrals(
        &query,
        &Selection::all(),
        section(DVec3::X, DVec3::splat(2.0)),
        &[1],
        &Progress::default(),
    )
    .unwrap();
    assert!(found.states[0].total.is_nan() && found.notes[0].contains("cuts no solid"));
}

#[test]
fn the_flux_through_a_grid_surface_is_outwards_at_the_ends() {
    let query = query(
        Cube::new(CellType::Grid(3), 3),
        "vector(0, 2, 0 * coordinates.z)",
    );
    for (surface, flux) in [
        ("j=1", -2.0),
        ("j=3", 2.0),
        ("j=last", 2.0),
        ("10:i=1", 0.0),
    ] {
        assert_near(
            over(&query, Region::Grid(surface.parse().unwrap())).flux,
            flux,
            1e-8,
            surface,
        );
    }
}

#[test]
fn the_weighted_mean_of_a_part_is_that_of_its_integral() {
    let query = query(
        Cube::new(CellType::HEXAHEDRA, 3),
        "at_elements(coordinates.x)",
    );
    let owners = [Statistic::Mean, Statistic::WeightedMean].map(|statistic| Owner::Part {
        part: 10,
        statistic,
    });
    let means = histories(&query, &Selection::all(), &owners, &Progress::default()).unwrap();
    let part = Selection::of_parts(query.model(), &[10]).unwrap();
    let whole = integrals(&query, &part, Region::Cells, &[1], &Progress::default()).unwrap();
    assert_eq!(means[1][0], whole.states[0].mean());
    assert!((means[0][0] - means[1][0]).abs() > 1e-5);
    assert_near(over(&query, Region::Cells).mean(), 0.5, 1e-12, "the whole");
}

#[test]
fn a_part_that_repeats_another_is_told() {
    let mesh = Cube::new(CellType::HEXAHEDRA, 2).mesh();
    let first = mesh.blocks().next().unwrap().0.clone();
    let blocks = vec![
        first.clone(),
        Block {
            parts: Membership::All(1),
            ..first
        },
    ];
    let twice = Mesh::new(mesh.nodes.clone(), mesh.node_ids.clone(), blocks, 2).unwrap();
    let mut model =
        fringeview_testkit::sample::model(twice, 2, Vec::new(), vec![Default::default()]);
    let whole = |model: &Model| {
        let query = query_of(&with_formula(model.duplicate(), LINEAR));
        integrals(
            &query,
            &Selection::all(),
            Region::Cells,
            &[1],
            &Progress::default(),
        )
        .unwrap()
    };
    let doubled = whole(&model);
    assert!(doubled.notes[0].starts_with("4 elements lie just where others do"));
    model.summary.hidden_parts = vec![1];
    assert_eq!(
        whole(&model).notes,
        ["volumes that repeat others are left out"]
    );
    assert_near(
        2.0 * whole(&model).states[0].measure,
        doubled.states[0].measure,
        1e-12,
        "once",
    );
}

#[test]
fn the_flux_of_layers_is_that_of_their_mean_or_says_which_it_is_of() {
    use fringeview_model::{Entities, Field, Precision, Slab, ValueType};
    use fringeview_testkit::sample::{SampleState, brick, model};

    use crate::Layer;

    let field = Field {
        layers: 2,
        ..Field::new("f", Location::Element, ValueType::Vector, Precision::Double)
    };
    let vectors = Slab {
        layers: vec![0, 3],
        row_stride: 6,
        ..Slab::owned(Entities::Run(0..1), vec![0.0, 0.0, 1.0, 0.0, 0.0, 5.0], 3)
    };
    let state = SampleState {
        values: vec![vec![vectors]],
        ..SampleState::default()
    };
    let query = query_of(&model(brick([1, 1, 0], 1), 1, vec![field], vec![state]).into());
    for (layer, flux, note_count) in [
        (Layer::Number(2), 5.0, 0),
        (Layer::Mean, 3.0, 0),
        (Layer::Max, 1.0, 1),
    ] {
        let (query, progress) = (query.in_layer(layer), Progress::default());
        let found = integrals(&query, &Selection::all(), Region::Cells, &[1], &progress).unwrap();
        assert_near(found.states[0].flux, flux, 1e-12, layer);
        let notes = found.notes.iter().filter(|note| note.contains("layer 1"));
        assert_eq!(notes.count(), note_count, "{layer:?}");
    }
}
