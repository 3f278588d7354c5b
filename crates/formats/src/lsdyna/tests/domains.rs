use super::*;
use crate::lsdyna::header::control::MULTI_SOLVER;
use crate::lsdyna::header::titles::ICFD_TITLES;

const CORNERS: [f64; 12] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];

fn coupled(domains: &[&[i64]]) -> writer::Root {
    root_with(
        &[
            (word::NCFDV1, MULTI_SOLVER),
            (word::NCFDV2, domains.len() as i64),
        ],
        Vec::new(),
        domains.concat(),
    )
}

fn counting(from: usize, count: usize) -> Vec<f64> {
    (from..from + count).map(|value| value as f64).collect()
}

#[test]
fn electromagnetic_values_lie_on_the_structure() {
    let root = coupled(&[
        &[6, 4, 10, 2, 2, 1, 1013],
        &[11, 2, 10, 2, 2, 33, 120],
        &[47, 1, 10, 1, 1, 1, 32],
        &[23, 10, 2, 4, 7, 1, 32],
    ]);
    let run = Run::new(&root, STATE_WORDS + 12 + 4 + 1 + 2);
    let model = run.open().unwrap();
    assert_eq!(
        places(&model, "em_points_current_density", 1),
        [(0, 183), (1, 189)]
    );
    assert_eq!(places(&model, "em_variable_120", 0), [(3, 194), (4, 195)]);
    assert_eq!(places(&model, "em_points_scalar_potential", 0), [(5, 196)]);
    assert_eq!(
        places(&model, "em_nodal_scalar_potential", 0),
        [(3, 197), (6, 198)]
    );
    assert_warns(&model, "entity by entity");
}

#[test]
fn meshes_in_the_root_become_parts() {
    let nodes = [vec![11, 12, 13, 14], reals(&CORNERS)].concat();
    let cese = [
        &[2, 1, 4, 1][..],
        &nodes,
        &[1, 2, 3, 4, 4, 4, 4, 4, 1, 1, 21, 1, 1, 30, 777],
    ]
    .concat();
    let dual = [
        &[36, 1, 87, 1, 1, 5, 4, 4, 1][..],
        &nodes,
        &[11, 12, 13, 13, 1],
    ]
    .concat();
    let air = [
        &[12, 1, 4, 1, 1][..],
        &nodes,
        &[1, 2, 3, 4, 4, 4, 4, 4, 1, 32],
    ]
    .concat();
    let boundary = [
        &[14, 1, 4, 1, 1, 1, 2][..],
        &nodes,
        &[1, 2, 3, 4, 1, 1, 1, 1, 2, 1, 1, 1, 1, 35],
    ]
    .concat();
    let grid = [
        vec![13, 8, 2, 2, 2],
        reals(&[0.0, 0.0, 0.0, 1.0, 2.0, 3.0]),
        vec![1, 32],
    ]
    .concat();
    let run = Run::new(
        &coupled(&[&cese, &dual, &air, &boundary, &grid]),
        STATE_WORDS + 15,
    );
    let model = run.open().unwrap();
    assert_quiet(&model);
    let parts: Vec<_> = model.parts()[3..]
        .iter()
        .map(|part| (part.id(), part.name()))
        .collect();
    assert_eq!(
        parts,
        [
            (71, "CESE 30"),
            (5, "Dual CESE surface 5"),
            (72, "EM air"),
            (73, "EM BEM"),
            (74, "EM air grid")
        ]
    );
    assert_eq!(
        [6, 7].map(|index| element(&model, 2, index)),
        [(777, 71, vec![10, 11, 12, 13]), (308, 5, vec![14, 15, 16])]
    );
    let fields = [
        "cese_pressure",
        "dual_cese_surface_pressure",
        "em_air_scalar_potential",
        "em_bem_ohm_heating_power_bem",
    ];
    assert_eq!(
        fields.map(|field| places(&model, field, 0)[0]),
        [(6, 180), (14, 181), (8, 185), (9, 186)]
    );
    assert_eq!(
        places(&model, "em_air_grid_scalar_potential", 0)[7],
        (33, 194)
    );
    assert_eq!(
        rows(&model, "coordinates", 2, 0)[33],
        (33, vec![1.0, 2.0, 3.0])
    );
    damage::survives_corruption(&run);
}

/// A tetrahedron at time 0 and two at time 1, a triangle on them, one on the structure, and `time`
/// particles.
fn fluid(time: usize, node: i64) -> Vec<f64> {
    let cells = [1, 2, 3, node, 1].repeat(1 + time);
    let volume = [
        integers(&[4, 4, 1 + time as i64, 0, 0, 0, 21, 22, 23, 24]),
        CORNERS.to_vec(),
        integers(&cells),
        counting(0, 16),
    ];
    let surface = [
        integers(&[3, 3, 1, 24, 22, 21, 1, 2, 3, 3, 1]),
        counting(20, 3),
    ];
    let wetted = [
        integers(&[3, 3, 1, 2, 3, 10, 1, 2, 3, 3, 1]),
        counting(30, 3),
    ];
    [
        volume.concat(),
        surface.concat(),
        wetted.concat(),
        integers(&[time as i64]),
        counting(40, 4 * time),
    ]
    .concat()
}

const FLUID: [&[i64]; 4] = [
    &[15, 2, 37, 1021, 1, 1, 10],
    &[16, 1, 37, 1, 1, 11],
    &[33, 1, 74, 1, 1, 12],
    &[17, 1, 40],
];

#[test]
fn a_mesh_that_comes_with_each_state_changes() {
    let root = writer::Root {
        after_titles: title_block(ICFD_TITLES, &[(10, "Water")]),
        ..coupled(&FLUID)
    };
    let run = run_with(&root, STATE_WORDS, |time| fluid(time, 4));
    let model = run.open().unwrap();
    assert_eq!(
        (model.parts()[3].name(), model.warnings().len()),
        ("Water (ICFD 10)", 1)
    );
    assert_eq!(
        [1, 2].map(|state| model.mesh(state).unwrap().element_count()),
        [9, 11]
    );
    assert_eq!(
        [9, 10].map(|index| element(&model, 2, index)),
        [(308, 11, vec![13, 11, 10]), (309, 12, vec![1, 2, 9])]
    );
    assert_eq!(
        rows(&model, "icfd_velocity", 2, 0)[1],
        (11, vec![7.0, 8.0, 9.0])
    );
    assert_eq!(
        rows(&model, "icfd_surface_pressure", 1, 0)[0],
        (13, vec![20.0])
    );
    assert_eq!(
        rows(&model, "fsi_surface_fluid_pressure", 2, 0)[2],
        (9, vec![32.0])
    );
    assert_eq!(rows(&model, "particle_size", 2, 0), [(8, vec![43.0])]);
    assert_eq!(
        rows(&model, "coordinates", 2, 0)[14],
        (14, vec![40.0, 41.0, 42.0])
    );
    assert_eq!(places(&model, "axial_force", 0), [(5, 102)]);
    damage::survives_corruption(&run);
}

#[test]
fn a_domain_that_makes_no_sense_costs_only_itself() {
    let run = run_with(&coupled(&FLUID), STATE_WORDS, |time| fluid(time, 99));
    let model = run.open().unwrap();
    assert_warns(&model, "the domain ICFD is left out");
    assert_eq!(
        (
            rows(&model, "icfd_pressure", 2, 0),
            places(&model, "axial_force", 0)
        ),
        (vec![], vec![(5, 102)])
    );

    // An unknown domain, and a known one of the wrong length.
    for domain in [&[99, 1, 2][..], &[9, 2, 10, 2, 1, 33]] {
        let run = run_with(&coupled(&[domain]), STATE_WORDS - 6, |_| {
            [&[1.0, 0.0, 3.0, 2.0, 3.0, 2.0][..], &[7.0; 300]].concat()
        });
        let model = run.open().unwrap();
        assert_warns(&model, "the multi-solver domains are left out");
        assert_eq!(
            (model.times(), places(&model, "axial_force", 0)),
            (vec![0.0, 1.0], vec![(5, 102)])
        );
    }
}
