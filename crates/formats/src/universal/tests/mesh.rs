//! Nodes, elements, frames, groups and trace lines.

use fringeview_model::{ElementKind, Members, Outline};
use glam::DVec3;

use super::*;

/// One element whose nodes are labelled in the file's order.
fn lone(descriptor: i64, count: i64) -> Model {
    let labels: Vec<i64> = (1..=count).collect();
    open(nodes(&vec![[0.0; 3]; labels.len()]) + &dataset(2412, element(1, descriptor, &labels)))
}

#[test]
fn corners_come_first_and_then_the_nodes_of_each_edge() {
    #[rustfmt::skip]
    let orders: [(i64, Outline, &[i64]); 12] = [
        (172, Outline::Line, &[1, 3, 2]),
        (74, Outline::Triangle, &[1, 2, 3]),
        (71, Outline::Quad, &[1, 2, 3, 4]),
        (92, Outline::Triangle, &[1, 3, 5, 2, 4, 6]),
        (93, Outline::Triangle, &[1, 4, 7, 2, 3, 5, 6, 8, 9]),
        (95, Outline::Quad, &[1, 3, 5, 7, 2, 4, 6, 8]),
        (96, Outline::Quad, &[1, 4, 7, 10, 2, 3, 5, 6, 8, 9, 11, 12]),
        (111, Outline::Tetrahedron, &[1, 2, 3, 4]),
        (118, Outline::Tetrahedron, &[1, 3, 5, 10, 2, 4, 6, 7, 8, 9]),
        (113, Outline::Wedge, &[1, 3, 5, 10, 12, 14, 2, 4, 6, 11, 13, 15, 7, 8, 9]),
        (116, Outline::Hexahedron, &[
            1, 3, 5, 7, 13, 15, 17, 19, 2, 4, 6, 8, 14, 16, 18, 20, 9, 10, 11, 12,
        ]),
        (114, Outline::Wedge, &[
            1, 4, 7, 16, 19, 22, 2, 3, 5, 6, 8, 9, 17, 18, 20, 21, 23, 24, 10, 13, 11, 14, 12, 15,
        ]),
    ];
    for (descriptor, outline, order) in orders {
        let model = lone(descriptor, order.len() as i64);
        assert_eq!(
            model.mesh(0).unwrap().element(0).cell().shape.outline,
            outline
        );
        assert_eq!(connectivity(&model), [order], "{descriptor}");
    }
    assert_eq!(
        connectivity(&lone(117, 32))[0][..8],
        [1, 4, 7, 10, 21, 24, 27, 30]
    );
}

#[test]
fn thick_shells_are_drawn_by_their_corners() {
    for (descriptor, count, corners) in [
        (101, 6, &[1, 2, 3, 4, 5, 6][..]),
        (105, 16, &[1, 3, 5, 7, 9, 11, 13, 15]),
    ] {
        let model = lone(descriptor, count);
        assert_eq!(
            model.mesh(0).unwrap().element(0).block.kind,
            ElementKind::ThickShell
        );
        assert_eq!(connectivity(&model)[0][..corners.len()], *corners);
    }
}

#[test]
fn beams_have_an_extra_line_except_in_dataset_71() {
    let extra = |numbers: &[i64], nodes: &[i64]| integers(numbers) + &integers(nodes);
    for (number, body) in [
        (
            71,
            integers(&[5, 1, 24, 9, 1, 7, 3]) + &integers(&[3, 1, 2]),
        ),
        (
            780,
            integers(&[5, 24, 1, 9, 1, 1, 7, 3]) + &extra(&[0, 1, 1, 1, 1], &[3, 1, 2]),
        ),
        (
            2412,
            integers(&[5, 24, 9, 1, 7, 3]) + &extra(&[1, 1, 1], &[3, 1, 2]),
        ),
        (
            2412,
            integers(&[5, 32, 9, 1, 7, 3]) + &extra(&[0, 1, 1], &[3, 1, 2]),
        ),
    ] {
        let file = nodes(&[[0.0; 3]; 3]) + &dataset(number, body);
        damage::survives_damage(&file, 50);
        let model = open(file);
        assert_eq!(
            (connectivity(&model), model.parts()[0].id),
            (vec![vec![3, 2, 1]], 9),
            "{number}"
        );
    }
}

#[test]
fn rigid_elements_are_spokes_and_unknown_ones_are_listed() {
    let body = element(1, 122, &[2, 1, 3]) + &element(2, 136, &[1, 3]) + &element(3, 181, &[1, 2]);
    let model = open_warned(
        nodes(&[[0.0; 3]; 3]) + &dataset(2412, body),
        "type 181 with 2 nodes are left out",
    );
    assert_eq!(connectivity(&model), [[1, 3], [2, 1], [2, 3]]);
}

#[test]
fn labels_may_be_zero_or_fill_their_columns() {
    let node = |label| integers(&[label, 0, 0, 1]) + &reals(&[0.0; 3]);
    let labels = [2_000_000_000, 0, 1_234_567_890];
    let model =
        open(dataset(781, labels.map(node).concat()) + &dataset(2412, element(1, 91, &labels)));
    assert_eq!(connectivity(&model), [labels]);
}

#[test]
fn nodes_are_placed_through_their_frames() {
    let frame = |label, kind, within, points: [f64; 9]| {
        integers(&[label, kind, within, 1, 1]) + "name\n" + &reals(&points)
    };
    let plain = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0];
    // The first has its x along the global y; the others lie within it.
    let turned = frame(1, 0, 0, [10.0, 0.0, 0.0, 10.0, 1.0, 0.0, 10.0, 0.0, 1.0]);
    let frames = dataset(18, turned + &frame(2, 1, 1, plain) + &frame(3, 2, 1, plain));
    let node = |(frame, place): (i64, [f64; 3])| {
        integers(&[frame, frame, 0, 1]).replace('\n', &reals(&place))
    };
    let given = [
        (1, [1.0, 2.0, 3.0]),
        (2, [2.0, 90.0, 3.0]),
        (3, [2.0, 90.0, 0.0]),
        (4, [1.0, 2.0, 3.0]),
    ];
    let file = frames + &dataset(15, given.map(node).concat());
    damage::survives_damage(&file, 200);
    let mesh = open(file).mesh(0).unwrap();
    for (&place, wanted) in mesh.nodes.iter().zip([
        [8.0, 1.0, 3.0],
        [8.0, 0.0, 3.0],
        [10.0, 2.0, 0.0],
        [1.0, 2.0, 3.0],
    ]) {
        assert!(
            DVec3::from(place).abs_diff_eq(wanted.into(), 1e-12),
            "{place:?}"
        );
    }
}

#[test]
fn vectors_of_dataset_55_are_turned_from_their_nodes_frames_and_those_of_2414_are_not() {
    let axes = [[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [5.0; 3]]
        .map(|row| reals(&row))
        .concat();
    let frames = dataset(
        2420,
        integers(&[1]) + "part\n" + &integers(&[7, 0, 1]) + "frame\n" + &axes,
    );
    let node = dataset(2411, integers(&[1, 7, 7, 1]) + &reals(&[1.0, 0.0, 0.0]));
    let (mesh, records) = (frames + &node, record(&[1], &[&[1.0, 2.0, 3.0]]));
    let file = mesh.clone() + &VECTOR.result(55, &records);
    damage::survives_damage(&file, 200);
    let model = open_warned(file, "are turned to the global axes");
    assert_eq!(values(&model, "displacement", 1), "-2,1,3");
    assert_eq!(values(&model, "displacement (nodal axes)", 1), "1,2,3");
    assert_eq!(values(&model, "coordinates", 1), "-1,1,3");

    let model = open_warned(
        mesh + &VECTOR.analysis_data("displacement", 1, &records),
        "taken as global",
    );
    assert_eq!(values(&model, "displacement", 1), "1,2,3");
    assert_eq!(
        values(&model, "displacement (turned from nodal axes)", 1),
        "-2,1,3"
    );
}

#[test]
fn cylindrical_and_spherical_frames_turn_with_the_node() {
    let frame = |kind| {
        integers(&[kind, kind, 0, 1, 1])
            + "name\n"
            + &reals(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0])
    };
    let node = |kind| integers(&[kind, 0, kind, 1]).replace('\n', &reals(&[0.0, 4.0, 0.0]));
    let complex = Head {
        data_type: 5,
        ..VECTOR
    };
    let records = [1, 2]
        .map(|node| record(&[node], &[&[1.0, 10.0, 2.0, 20.0, 3.0, 30.0]]))
        .concat();
    let file = dataset(18, frame(1) + &frame(2))
        + &dataset(15, node(1) + &node(2))
        + &complex.result(55, &records);
    let model = open_warned(file, "are turned");
    let data = model.data(1, 1, &model.mesh(1).unwrap()).unwrap();
    for (phase, size) in [(0.0, 1.0), (-90.0, 10.0)] {
        let found =
            fringeview_analysis::vectors(&data, phase, DVec3::NAN, |_, vector| vector.into());
        for (found, exact) in found
            .into_iter()
            .zip([DVec3::new(-2.0, 1.0, 3.0), DVec3::new(-3.0, 1.0, -2.0)])
        {
            assert!(found.abs_diff_eq(size * exact, 1e-12), "{found}");
        }
    }
}

#[test]
fn every_kind_of_group_gives_its_nodes_and_elements() {
    for number in [752, 2417, 2429, 2430, 2432, 2435, 2452, 2467, 2477] {
        let first = |count| {
            integers(
                &[
                    vec![
                        1;
                        if number == 752 {
                            5
                        } else if number == 2417 {
                            6
                        } else {
                            7
                        }
                    ],
                    vec![count],
                ]
                .concat(),
            )
        };
        let width = if number < 2435 { 2 } else { 4 };
        let members = [[7, 4, 0, 0], [8, 20, 0, 0], [1, 3, 0, 0]]
            .map(|member| member[..width].to_vec())
            .concat();
        let body = first(0) + "top edge\n" + &first(3) + "top edge\n" + &integers(&members);
        let file = square() + &dataset(number, body);
        damage::survives_damage(&file, 30);
        let mesh = open(file).mesh(0).unwrap();
        let groups: Vec<_> = mesh
            .groups
            .iter()
            .map(|group| (group.name.as_str(), group.members.clone()))
            .collect();
        let filled = Members {
            elements: vec![1],
            nodes: vec![3],
        };
        assert_eq!(
            groups,
            [("top edge", Members::default()), ("top edge (2)", filled)],
            "{number}"
        );
    }
}

#[test]
fn a_zero_lifts_the_pen_of_a_trace_line() {
    let line = |number, entries: &[i64]| integers(&[number, 6, 1]) + "line\n" + &integers(entries);
    for number in [82, 2431] {
        let body = line(1, &[0, 1, 2, 0, 3, 4, 0, 0]) + &line(2, &[4, 1, 0, 0, 0, 0]);
        let model = open(nodes(&[[0.0; 3]; 4]) + &dataset(number, body));
        assert_eq!(connectivity(&model), [[1, 2], [3, 4], [4, 1]]);
        assert!(
            model
                .mesh(0)
                .unwrap()
                .blocks()
                .all(|(block, _)| block.auxiliary)
        );
    }
}

#[test]
fn nodes_alone_are_drawn_as_points() {
    assert_eq!(connectivity(&open(nodes(&[[0.0; 3]; 2]))), [[1], [2]]);
}

#[test]
fn a_node_on_nothing_is_a_point_in_a_test_geometry_alone() {
    let line = dataset(82, integers(&[1, 2, 1]) + "line\n" + &integers(&[1, 3]));
    let model = open(nodes(&[[0.0; 3]; 4]) + &line);
    assert_eq!(connectivity(&model), [&[1, 3][..], &[2], &[4]]);
    assert_eq!(model.parts()[1].name, "lone nodes");
    assert_eq!(model.mesh(0).unwrap().count_of(ElementKind::Point), 0);

    let model = open(nodes(&[[0.0; 3]; 4]) + &dataset(2412, element(1, 91, &[1, 2, 3])));
    assert_eq!(connectivity(&model), [[1, 2, 3]]);
}

#[test]
fn the_number_of_nodes_overrules_a_descriptor_that_cannot_have_it() {
    for (descriptor, count, outline) in [
        (44, 3, Outline::Triangle),
        (95, 6, Outline::Triangle),
        (91, 4, Outline::Quad),
        (115, 4, Outline::Tetrahedron),
        (115, 6, Outline::Wedge),
        (114, 13, Outline::Pyramid),
    ] {
        let labels: Vec<i64> = (1..=count).collect();
        let elements = dataset(2412, element(1, descriptor, &labels));
        let model = open_warned(nodes(&[[0.0; 3]; 13]) + &elements, "number of nodes");
        let mesh = model.mesh(0).unwrap();
        assert_eq!(mesh.element(0).cell().shape.outline, outline);
    }
}
