use std::sync::Arc;

use fringeview_model::{Outline, Precision};
use fringeview_testkit::describe_groups;

use super::*;

#[test]
fn every_width_of_number_reads_alike_deflated_or_not() {
    for bits in 0..8 {
        let style = Style {
            single: bits & 1 > 0,
            long_ids: bits & 2 > 0,
            deflated: bits & 4 > 0,
        };
        let large = if style.long_ids { 1 << 40 } else { 1 << 30 };
        let (model, folder) = attempt(style, |w| {
            w.plate();
            w.user_ids("NODE", &[6, 1], &[large, 7, 101, 7]);
            w.user_ids("SHELL", &[2, 1], &[22, 21]);
            w.user_ids("PART", &[1, 2], &[31, 32]);
            let parts = w.block(&[], "parts/PART", 100);
            parts
                .names(&[("etyppart", "PART")])
                .ids("pid", &[2, 1])
                .texts("title", &["door", "old"]);
            w.titles(&[], "PART", &[1], &["roof"]);
            w.results(
                SECOND,
                "NODE",
                "Translational_Displacement",
                &[1, 6],
                &[0., 0., 0.25, 1., 2., 3.],
            );
            w.group("both", &[("a", 1), ("b", 2)]);
            w.results(FIRST, "SHELL", "both", &[2, 1], &counting(6));
        })
        .unwrap();
        assert_eq!(
            (model.title(), model.times(), model.warnings()),
            ("sample", vec![0.5, 1.0], &[][..])
        );
        let parts: Vec<_> = model
            .parts()
            .iter()
            .map(|part| (part.id, part.name()))
            .collect();
        assert_eq!(
            (parts, model.mesh(1).unwrap().element(0).part()),
            (vec![(32, "door"), (31, "roof")], 1)
        );
        let moved =
            format!("2: 1 0 0, 3: 1 1 0, 4: 0 1 0, 5: 2 0 0, 101: 0 0 0.25, {large}: 3 3 3");
        assert_eq!(values(&model, "coordinates", 2), moved);
        assert_eq!(
            [values(&model, "a", 1), values(&model, "b", 1)],
            ["21: 4, 22: 1", "21: 5 6, 22: 2 3"]
        );
        assert_eq!(values(&model, "a", 2), "");
        assert_eq!(
            field(&model, "a").precision == Precision::Single,
            style.single
        );
        assert_eq!(crate::open_path(folder.path()).unwrap().format(), "erf");
    }
}

#[test]
fn blocks_are_found_by_their_attributes_wherever_they_lie() {
    let (model, _folder) = open(|w| {
        w.plate();
        w.results(FIRST, "SHELL", "t", &[1], &[4.]);
        w.results(SECOND, "SHELL", "t", &[1], &[5.]);
        w.file
            .relink(
                "CSMEXPL/constant/connectivities/SHELL/erfblock",
                "CSMEXPL/cells",
            )
            .unwrap();
        w.file
            .relink("CSMEXPL/singlestate/state000000000002", "CSMEXPL/a")
            .unwrap();
        w.file.unlink("post").unwrap();
    });
    assert_eq!(
        [values(&model, "t", 1), values(&model, "t", 2)],
        ["1: 4", "1: 5"]
    );
}

#[test]
fn shapes_come_from_dimension_and_distinct_nodes() {
    use Outline::{Hexahedron, Line, Point, Pyramid, Quad, Tetrahedron, Triangle, Wedge};
    let all: Vec<i64> = (1..=20).collect();
    let cases: [(usize, &[i64], Outline, &[i64]); 16] = [
        (0, &[3], Point, &[3]),
        (1, &[1, 2, 99, 0], Line, &[1, 2]),
        (1, &[1, 0], Line, &[1, 1]),
        (2, &[1, 2, 3, 0], Triangle, &[1, 2, 3]),
        (2, &[1, 2, 3, 3], Triangle, &[1, 2, 3]),
        (2, &all[..4], Quad, &all[..4]),
        (2, &all[..6], Triangle, &all[..6]),
        (3, &[1, 2, 3, 4, 4, 4, 4, 4], Tetrahedron, &all[..4]),
        (3, &[1, 2, 3, 3, 4, 4, 4, 4], Tetrahedron, &all[..4]),
        (3, &[1, 2, 3, 4, 5, 5, 5, 5], Pyramid, &all[..5]),
        (3, &[1, 2, 3, 4, 5, 6, 0, 0], Wedge, &all[..6]),
        (3, &[1, 2, 3, 3, 4, 5, 6, 6], Wedge, &all[..6]),
        (3, &[1, 2, 3, 4, 5, 5, 6, 6], Wedge, &[1, 5, 2, 4, 6, 3]),
        (3, &all[..8], Hexahedron, &all[..8]),
        (3, &all[..10], Tetrahedron, &all[..10]),
        (3, &all, Hexahedron, &all),
    ];
    let (model, _folder) = attempt(Style::default(), |w| {
        w.results(&[], "NODE", "COORDINATE", &all, &counting(60));
        for (number, (dimension, nodes, ..)) in cases.iter().enumerate() {
            w.elements(
                &[],
                &format!("T{number:02}"),
                "NODE",
                *dimension,
                &[&[&[1, 1], *nodes].concat()],
            );
        }
        w.elements(&[], "ODD", "NODE", 3, &[&all[..18]]);
    })
    .unwrap();
    let mesh = model.mesh(0).unwrap();
    for (element, (.., outline, nodes)) in cases.into_iter().enumerate() {
        let cell = mesh.element(element).cell();
        let ids: Vec<i64> = cell
            .nodes
            .iter()
            .map(|&node| mesh.node_ids.get(node as usize))
            .collect();
        assert_eq!((cell.shape.outline, &ids[..]), (outline, nodes));
    }
    assert!(
        model.warnings()[0]
            .contains("ODD/erfblock: 1 elements of up to 16 nodes have no known shape")
    );
}

#[test]
fn results_follow_the_type_of_element_where_ids_collide() {
    let (model, _folder) = open(|w| {
        w.plate();
        let beams = w.elements(&[], "BEAM", "NODE", 1, &[&[1, 1, 1, 6]]);
        beams
            .names(&[("etyp", "LINE"), ("etypvar", "area")])
            .counts(&[("nbffloat", 1), ("nbint", 2)]);
        beams
            .table("fparam", &[1, 1], &[0.5])
            .id_table("iparam", &[1, 2], &[7, 8]);
        w.user_ids("BEAM", &[1], &[9]);
        w.results(FIRST, "BEAM", "force", &[1], &[3.]);
        w.results(FIRST, "SHELL", "force", &[1], &[4.]);
        w.results(FIRST, "ELEMENT", "mass", &[2], &[5.]);
        w.results(FIRST, "PART", "energy", &[2], &[6.]);
    });
    let found =
        ["force", "mass", "energy", "area", "BEAM iparam"].map(|name| values(&model, name, 1));
    assert_eq!(found, ["1: 4, 9: 3", "2: 5", "2: 6", "9: 0.5", "9: 7 8"]);
}

#[test]
fn a_state_can_bring_its_own_particles() {
    let (model, _folder) = open(samples::particles);
    assert_eq!(
        [1, 2].map(|state| model.mesh(state).unwrap().element_count()),
        [4, 5]
    );
    assert_eq!(values(&model, "PRESSURE", 2), "11: 21, 12: 22, 13: 23");
    assert!(
        values(&model, "coordinates", 2)
            .ends_with("6: 2 1 0, 11: 0.5 0.5 2, 12: 1 0.5 2, 13: 1.5 0.5 2")
    );
    assert_eq!(model.parts().len(), 3);
}

#[test]
fn a_new_mesh_lasts_and_its_displacement_counts_once() {
    let (model, _folder) = open(|w| {
        w.plate();
        w.results(FIRST, "SHELL", "t", &[2], &[1.]);
        w.elements(SECOND, "SHELL", "NODE", 2, &[&[3, 1, 1, 2, 7]]);
        w.results(SECOND, "NODE", "COORDINATE", &[7], &[5., 5., 1.]);
        w.results(
            SECOND,
            "NODE",
            "Translational_Displacement",
            &[7],
            &[0., 0., 1.],
        );
        w.results(
            THIRD,
            "NODE",
            "Translational_Displacement",
            &[7],
            &[0., 0., 3.],
        );
        w.results(THIRD, "SHELL", "t", &[3, 2], &[4., 5.]);
    });
    assert!(Arc::ptr_eq(
        &model.mesh(2).unwrap(),
        &model.mesh(3).unwrap()
    ));
    assert_eq!(
        [values(&model, "t", 1), values(&model, "t", 3)],
        ["2: 1", "3: 4"]
    );
    assert!(values(&model, "coordinates", 2).ends_with("7: 5 5 1"));
    assert!(values(&model, "coordinates", 3).ends_with("7: 5 5 3"));
}

#[test]
fn collectors_hold_parts_and_each_other_even_in_a_circle() {
    let (model, _folder) = open(|w| {
        w.plate();
        let block = w.block(&[], "collector/GROUP", 400);
        block
            .names(&[("etypcoll", "GROUP")])
            .counts(&[("ncoll", 3), ("ntyp", 4)])
            .ids("idcoll", &[1, 2, 3]);
        block.texts("etypl", &["NODE", "SHELL", "PART", "GROUP"]);
        block
            .id_table("nent", &[3, 4], &[2, 0, 0, 1, 0, 1, 0, 2, 0, 0, 1, 0])
            .ids("entid", &[6, 5, 2, 1, 1, 2, 2]);
        w.titles(&[], "GROUP", &[1], &["left"]);
    });
    let mesh = model.mesh(0).unwrap();
    assert_eq!(
        describe_groups(&mesh),
        ["left [0, 5] [0]", "GROUP 2 [0, 5] [0]", "GROUP 3 [] [1]"]
    );
}

/// A brick, a tetrahedron with the given id, and a shell, with results under `SOLID`.
fn solids(w: &Writer, tetrahedron: i64) {
    w.results(
        &[],
        "NODE",
        "COORDINATE",
        &[1, 2, 3, 4, 5, 6, 7, 8],
        &counting(24),
    );
    w.elements(&[], "HEXA8", "NODE", 3, &[&[1, 1, 1, 2, 3, 4, 5, 6, 7, 8]]);
    w.elements(
        &[],
        "TETRA4",
        "NODE",
        3,
        &[&[tetrahedron, 1, 1, 2, 3, 5], &[3, 1, 2, 3, 4, 6]],
    );
    w.elements(&[], "SHELL", "NODE", 2, &[&[1, 1, 1, 2, 3, 4]]);
    w.user_ids("SOLID", &[1, 2, 3], &[101, 102, 103]);
    w.results(FIRST, "SOLID", "Pressure", &[3, 1, 2], &[30., 10., 20.]);
    w.flags(FIRST, "SOLID", &[2], &[0]);
}

#[test]
fn solids_of_every_shape_have_their_results_ids_and_flags_under_one_type() {
    let (model, _folder) = open(|w| solids(w, 2));
    assert_eq!(values(&model, "Pressure", 1), "101: 10, 102: 20, 103: 30");
    assert_eq!(values(&model, "alive", 1), "1: 1, 101: 1, 102: 0, 103: 1");

    let warning = "1 ids of SOLID, starting with 1, belong to elements of several types";
    let (model, _folder) = open_warned(warning, |w| solids(w, 1));
    assert_eq!(values(&model, "Pressure", 1), "103: 30");
}

#[test]
fn names_may_be_deflated_strings_of_any_length() {
    let (model, _folder) = open(|w| {
        w.plate();
        let group = w.titles(&[], "PART", &[1, 2], &["", ""]).group;
        group.unlink("title").unwrap();
        let names = ["roof", "Stoßfänger"].map(|name| {
            let parsed = name.parse::<hdf5::types::VarLenUnicode>();
            parsed.unwrap()
        });
        group
            .new_dataset_builder()
            .chunk(2)
            .deflate(6)
            .with_data(&names)
            .create("title")
            .unwrap();
    });
    assert_eq!(
        model
            .parts()
            .iter()
            .map(|part| part.name())
            .collect::<Vec<_>>(),
        ["roof", "Stoßfänger"]
    );
}
