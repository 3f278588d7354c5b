//! Bars, plates and beams whose forces can be worked by hand.

use fringeview_model::{
    Block, Cells, ElementKind, Entities, Field, Ids, Location, Membership, Mesh, Model, Outline,
    Precision, Progress, Shape, Slab, Surface, ValueType,
};
use fringeview_testkit::sample::{SampleState, brick, model, rows};
use glam::{DAffine3, DQuat, DVec3};

use super::{CuttingPlane, PlaneMotion, SectionForces, section_forces};
use crate::Selection;

fn field(name: &str, value_type: ValueType) -> Field {
    Field::new(name, Location::Element, value_type, Precision::Single)
}

fn stress() -> Field {
    field("stress", ValueType::SymmetricTensor)
}

fn tuple(name: &str, components: &[&str]) -> Field {
    field(
        name,
        ValueType::Tuple(components.iter().map(|&name| name.into()).collect()),
    )
}

fn still(mesh: Mesh, parts: usize, fields: Vec<(Field, Vec<Slab>)>) -> Model {
    let (fields, values) = fields.into_iter().unzip();
    model(
        mesh,
        parts,
        fields,
        vec![SampleState {
            values,
            ..SampleState::default()
        }],
    )
}

fn through(model: &Model, normal: DVec3, offset: f64, motion: PlaneMotion) -> SectionForces {
    let plane = CuttingPlane {
        normal: normal.normalize(),
        offset,
        motion,
    };
    section_forces(model, &Selection::all(), &plane, &[1], &Progress::default()).unwrap()
}

fn at_x(model: &Model, x: f64) -> SectionForces {
    through(model, DVec3::X, x, PlaneMotion::Fixed)
}

#[track_caller]
fn expect(found: &SectionForces, area: f64, force: [f64; 3], moment: [f64; 3]) {
    let found = found.states[0];
    let is_right = (found.area - area).abs() < 1e-4
        && found.force.abs_diff_eq(force.into(), 1e-3)
        && found.moment.abs_diff_eq(moment.into(), 1e-3);
    assert!(is_right, "{found:?}");
}

fn pulled_bar() -> Model {
    still(
        brick([4, 2, 1], 1),
        1,
        vec![(stress(), rows(&[100., 0., 0., 0., 0., 0.].repeat(8), 6))],
    )
}

#[test]
fn a_bar_carries_its_load_through_any_plane() {
    let bar = pulled_bar();
    for x in [0.0, 0.3, 2.0, 4.0] {
        expect(&at_x(&bar, x), 2.0, [200., 0., 0.], [0.; 3]);
    }
    let slanted = through(
        &bar,
        DVec3::new(1., 1., 0.),
        3.0 / 2_f64.sqrt(),
        PlaneMotion::Fixed,
    );
    expect(&slanted, 8_f64.sqrt(), [200., 0., 0.], [0.; 3]);
    expect(
        &through(&bar, -DVec3::X, -1.5, PlaneMotion::Fixed),
        2.0,
        [-200., 0., 0.],
        [0.; 3],
    );
    let beside = at_x(&bar, 9.0);
    expect(&beside, 0.0, [0.; 3], [0.; 3]);
    assert_eq!(beside.notes, ["the plane cuts no element that counts"]);
}

#[test]
fn a_bent_bar_has_its_moment_about_the_centroid() {
    let values = [[-30., 0., 0., 5., 0., 0.], [50., 0., 0., 5., 0., 0.]];
    let bar = still(
        brick([1, 2, 1], 1),
        1,
        vec![(stress(), rows(values.as_flattened(), 6))],
    );
    expect(&at_x(&bar, 0.5), 2.0, [20., 10., 0.], [0., 0., -40.]);
}

#[test]
fn a_stress_at_nodes_is_integrated_exactly() {
    let mesh = brick([1, 2, 1], 1);
    let linear = |node: &[f64; 3]| [12.0 * (node[1] as f32 - 1.0), 0., 0., 0., 0., 0.];
    let values: Vec<f32> = mesh.nodes.iter().flat_map(linear).collect();
    let nodal = Field {
        location: Location::Node,
        ..stress()
    };
    // The second moment of area is 1 * 2^3 / 12.
    expect(
        &at_x(&still(mesh, 1, vec![(nodal, rows(&values, 6))]), 0.4),
        2.0,
        [0.; 3],
        [0., 0., -8.],
    );
}

#[test]
fn a_plane_can_stay_with_a_bar_that_is_carried_off_and_turned() {
    let mesh = brick([4, 2, 1], 1);
    let carriage = DAffine3::from_rotation_translation(
        DQuat::from_rotation_z(90_f64.to_radians()),
        DVec3::X * 50.0,
    );
    let moved = |node: &[f64; 3]| {
        carriage
            .transform_point3((*node).into())
            .as_vec3()
            .to_array()
    };
    let state = SampleState {
        coordinates: Some(rows(
            &mesh.nodes.iter().flat_map(moved).collect::<Vec<f32>>(),
            3,
        )),
        values: vec![rows(&[0., 100., 0., 0., 0., 0.].repeat(8), 6)],
        alive: None,
    };
    let bar = model(mesh, 1, vec![stress()], vec![state]);
    expect(&at_x(&bar, 1.5), 0.0, [0.; 3], [0.; 3]);
    let nodes = ["node 1", "node 2", "node 6"].map(|node| node.parse().unwrap());
    for motion in [PlaneMotion::Material, PlaneMotion::Nodes(nodes)] {
        let found = through(&bar, DVec3::X, 1.5, motion);
        expect(&found, 2.0, [0., 200., 0.], [0.; 3]);
        assert!(found.states[0].normal.abs_diff_eq(DVec3::Y, 1e-6));
        assert!(
            found.states[0]
                .centroid
                .abs_diff_eq(DVec3::new(49., 1.5, 0.5), 1e-5)
        );
    }
}

/// Each of two elements has 10 in the middle, 70 outside and -50 inside, and a shear of 3.
fn layers() -> Vec<Slab> {
    let one = [10., -50., 70.].map(|xx: f32| [xx, 0., 0., 0., 0., 3.]);
    vec![Slab {
        layers: vec![0, 6, 12],
        surfaces: &[Surface::Mid, Surface::Inner, Surface::Outer],
        row_stride: 18,
        ..Slab::owned(Entities::Run(0..2), one.as_flattened().repeat(2), 6)
    }]
}

#[test]
fn a_plate_gives_the_same_from_its_layers_and_from_its_resultants() {
    let thickness = || (field("thickness", ValueType::Scalar), rows(&[0.5; 2], 1));
    let of_layers = still(
        brick([1, 2, 0], 1),
        1,
        vec![(stress(), layers()), thickness()],
    );
    let resultants = vec![
        (
            tuple("normal_force", &["xx", "yy", "xy"]),
            rows(&[5., 0., 0.].repeat(2), 3),
        ),
        (
            tuple("shear_force", &["x", "y"]),
            rows(&[1.5, 0.].repeat(2), 2),
        ),
        (
            tuple("bending_moment", &["xx", "yy", "xy"]),
            rows(&[-2.5, 0., 0.].repeat(2), 3),
        ),
        thickness(),
    ];
    for plate in [of_layers, still(brick([1, 2, 0], 1), 1, resultants)] {
        expect(&at_x(&plate, 0.25), 1.0, [10., 0., 3.], [0., 5., 0.]);
    }
}

#[test]
fn a_thick_shell_bends_through_its_thickness() {
    let solid = brick([1, 2, 1], 1);
    let block = Block {
        kind: ElementKind::ThickShell,
        ..solid.blocks().next().unwrap().0.clone()
    };
    let mesh = Mesh::new(solid.nodes.clone(), Ids::From(1), vec![block], 1).unwrap();
    expect(
        &at_x(&still(mesh, 1, vec![(stress(), layers())]), 0.5),
        2.0,
        [20., 0., 6.],
        [0., 20., 0.],
    );
}

/// A cantilever of length 10 along x, with 7 along it, 2 across it and a torque of 4 at its tip.
fn cantilever(third_node: Option<u32>) -> Model {
    let cells = Cells::Uniform {
        shape: Shape::linear(Outline::Line),
        nodes: vec![0, 1],
    };
    let mut block = Block::new(ElementKind::Beam, cells, Ids::From(1), Membership::All(0));
    block.orienting_nodes.extend(third_node);
    let mesh = Mesh::new(
        vec![[0.; 3], [10., 0., 0.], [0., 0., 1.]],
        Ids::From(1),
        vec![block],
        1,
    )
    .unwrap();
    let fields = vec![
        (field("axial_force", ValueType::Scalar), rows(&[7.], 1)),
        (tuple("shear_force (beam)", &["s", "t"]), rows(&[2., 0.], 2)),
        (
            tuple("bending_moment (beam)", &["s", "t"]),
            rows(&[0., 10.], 2),
        ),
        (field("torsional_moment", ValueType::Scalar), rows(&[4.], 1)),
    ];
    still(mesh, 1, fields)
}

#[test]
fn a_beams_moment_grows_towards_its_root() {
    let beam = cantilever(Some(2));
    expect(&at_x(&beam, 5.0), 0.0, [7., 0., 2.], [4., -10., 0.]);
    expect(&at_x(&beam, 1.0), 0.0, [7., 0., 2.], [4., -18., 0.]);
    expect(
        &through(&beam, -DVec3::X, -1.0, PlaneMotion::Fixed),
        0.0,
        [-7., 0., -2.],
        [-4., 18., 0.],
    );
    let unoriented = at_x(&cantilever(None), 5.0);
    expect(&unoriented, 0.0, [7., 0., 0.], [4., 0., 0.]);
    assert!(unoriented.notes[0].contains("no third node"));
}

#[test]
fn what_is_left_out_is_named() {
    let half = rows(&[100., 0., 0., 0., 0., 0.], 6);
    let found = at_x(&still(brick([1, 2, 1], 2), 2, vec![(stress(), half)]), 0.5);
    expect(&found, 1.0, [100., 0., 0.], [0.; 3]);
    assert!(
        found.notes[0].starts_with("left out: elements of part 20"),
        "{:?}",
        found.notes
    );

    assert_eq!(found.basis, ["solids count by their stress"]);

    let without_thickness = at_x(
        &still(brick([1, 2, 0], 1), 1, vec![(stress(), layers())]),
        0.5,
    );
    assert!(without_thickness.states[0].force.is_nan());
    assert!(without_thickness.notes[0].contains("thickness is not known"));

    let strained = still(
        brick([1, 1, 1], 1),
        1,
        vec![(
            field("strain", ValueType::SymmetricTensor),
            rows(&[1.; 6], 6),
        )],
    );
    assert!(!super::has_forces(&strained));
}
