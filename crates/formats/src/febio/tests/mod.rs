mod damage;

use std::io::Write;

use fringeview_model::{Model, Outline, Progress, Result};
use fringeview_testkit::describe_groups;
use fringeview_testkit::febio::{Piece, Writer};
use tempfile::NamedTempFile;

fn open(content: &[u8]) -> Result<(Model, NamedTempFile)> {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(content).unwrap();
    Ok((crate::open_path(file.path())?, file))
}

/// The components of every entity that has a value, one entity after another.
fn values(model: &Model, name: &str, state: usize) -> Vec<f64> {
    let mut all = Vec::new();
    for slab in model
        .data(
            model.find_field(name).unwrap(),
            state,
            &model.mesh(state).unwrap(),
        )
        .unwrap()
        .slabs
    {
        for (row, component) in
            (0..slab.entities.len()).flat_map(|row| (0..slab.columns.len()).map(move |c| (row, c)))
        {
            let mut value = [0.0];
            slab.read(0, component, row, &mut value);
            all.extend(value);
        }
    }
    all
}

fn counting(count: usize) -> Vec<f32> {
    (0..count).map(|number| number as f32).collect()
}

/// Two tetrahedra under a surface of a triangle and a quad, in two states.
fn sample(w: Writer) -> Piece {
    let domain = w.domain(2, &[vec![11, 3, 1, 2, 0], vec![12, 1, 2, 0, 4]]);
    let mesh = w.mesh(
        5,
        &[domain],
        &[w.facets(0x0104_3000, 0x104, "top", &[&[0, 1, 2], &[1, 2, 3, 4]])],
    );
    let lists = [
        (3, vec![w.item("displacement", 1, 0, "L")]),
        (
            4,
            vec![w.item("pressure", 0, 0, "P"), w.item("force", 0, 3, "F")],
        ),
        (5, vec![w.item("gap", 0, 2, "")]),
    ];
    let state = |time: f32| {
        let data: [(_, _, _, &[f32]); 4] = [
            (3, 1, 0, &[time; 15]),
            (4, 1, 1, &counting(5)),
            (4, 2, 1, &[8.0 * time]),
            (5, 1, 1, &counting(8)),
        ];
        w.state(time, &data, &[w.flags(&[1, u32::from(time < 1.0)])])
    };
    w.file(&lists, mesh, &[state(0.5), state(1.0)])
}

#[test]
fn every_version_reads_alike_in_either_byte_order_compressed_or_not() {
    for version in [1, 2, 3, 4, 5, 8, 0x30, 0x31, 0x32, 0x33, 0x34, 0x35] {
        for (big_endian, compressed) in [(false, false), (true, false), (false, true), (true, true)]
        {
            let (model, _file) = open(&sample(Writer {
                version,
                big_endian,
                compressed,
            }))
            .unwrap();
            damage::survives_damage(&model, 30);
            assert_eq!((model.times(), model.warnings()), (vec![0.5, 1.0], &[][..]));
            let parts: Vec<_> = model
                .parts()
                .iter()
                .map(|part| (part.id, part.name()))
                .collect();
            assert_eq!(
                (parts, &model.summary.hidden_parts),
                (vec![(7, "bone"), (8, "surface top")], &vec![1])
            );
            let mesh = model.mesh(1).unwrap();
            assert_eq!(mesh.node_ids.get(4), if version >= 0x33 { 104 } else { 5 });
            assert_eq!(
                (mesh.element(2).id(), mesh.element(2).block.auxiliary),
                (13, true)
            );
            assert_eq!(values(&model, "coordinates", 1)[12..], [4.5, 0.5, 0.5]);
            assert_eq!(
                values(&model, "pressure", 2),
                [0., 1., 2., 3., 1., 2., 3., 4.]
            );
            assert_eq!(values(&model, "gap", 2), [0., 1., 2., 4., 5., 6., 7.]);
            assert_eq!(values(&model, "force", 2), [8., 8.]);
            let total_of = |name| model.fields()[model.find_field(name).unwrap()].total_of;
            assert_eq!(
                [total_of("force"), total_of("pressure")],
                [Some("domain"), None]
            );
            assert_eq!(values(&model, "alive", 2), [1., 0., 1., 1.]);
            assert_eq!(
                model.curve(0, &Progress::default()).unwrap(),
                [[0.5, 4.0], [1.0, 8.0]]
            );
            assert_eq!(model.fields()[3].unit.as_deref(), Some("MPa"));
        }
    }
}

#[test]
fn every_element_type_has_its_shape_and_its_values_stay_with_their_nodes() {
    use Outline::{
        Hexahedron as H, Line as L, Pyramid as P, Quad as Q, Tetrahedron as T, Triangle as Tri,
        Wedge as W,
    };
    let sizes = [
        8, 6, 4, 4, 3, 2, 20, 10, 15, 27, 6, 8, 9, 15, 20, 10, 5, 5, 13, 3,
    ];
    let outlines = [
        H, W, T, Q, Tri, L, H, T, T, H, Tri, Q, Q, W, T, Tri, P, T, P, L,
    ];
    let w = Writer::NEWEST;
    for (code, (size, outline)) in (0..).zip(sizes.into_iter().zip(outlines)) {
        let mesh = w.mesh(
            size,
            &[w.domain(code, &[[1].into_iter().chain(0..size).collect()])],
            &[],
        );
        let data = counting(size as usize);
        let state = w.state(0.0, &[(4, 1, 1, &data), (4, 2, 1, &data)], &[]);
        let lists = [(4, vec![w.item("node", 0, 0, ""), w.item("mult", 0, 2, "")])];
        let (model, _file) = open(&w.file(&lists, mesh, &[state])).unwrap();
        let mesh = model.mesh(1).unwrap();
        let cell = mesh.element(0).cell();
        let nodes: Vec<f64> = cell.nodes.iter().map(|&node| node.into()).collect();
        assert_eq!(
            (
                cell.shape.outline,
                &values(&model, "node", 1),
                &values(&model, "mult", 1)
            ),
            (outline, &nodes, &nodes)
        );
        match code {
            14 => assert_eq!(cell.nodes[7..11], [7, 9, 8, 10]),
            15 => assert_eq!(cell.nodes[6..], [6, 8, 7, 9]),
            _ => assert!(nodes.is_sorted()),
        }
    }
}

#[test]
fn every_data_type_has_its_components() {
    let (w, widths) = (Writer::NEWEST, [1, 3, 6, 3, 21, 9, 2, 6]);
    let mut items: Vec<_> = (0..9)
        .map(|kind| w.item(&format!("filter=v{kind}"), kind, 1, ""))
        .collect();
    items[6].extend([w.padded(0x0102_0006, "na"), w.padded(0x0102_0006, "cl")].concat());
    let data = counting(21);
    let stored: Vec<_> = (1..)
        .zip(widths)
        .map(|(number, width)| (4, number, 1, &data[..width]))
        .collect();
    let mesh = w.mesh(2, &[w.domain(5, &[vec![1, 0, 1]])], &[]);
    let (model, _file) = open(&w.file(&[(4, items)], mesh, &[w.state(0.0, &stored, &[])])).unwrap();
    let components = |name| {
        model.fields()[model.find_field(name).unwrap()]
            .components()
            .join(",")
    };
    assert_eq!(values(&model, "v3", 1), [0., 1., 2., 0., 0., 0.]);
    assert_eq!(
        (
            values(&model, "v4", 1)[20],
            values(&model, "v5", 1)[8],
            values(&model, "v7", 1)[5]
        ),
        (20., 8., 5.)
    );
    assert!(components("v4").starts_with("xxxx,xxyy,yyyy,xxzz,"));
    assert_eq!(
        [components("v6"), components("v7")],
        ["na,cl", "1 x,1 y,1 z,2 x,2 y,2 z"]
    );
    assert!(model.warnings()[0].contains("\"v8\" is left out"));
}

#[test]
fn sets_become_groups_and_edges_carry_values() {
    let w = Writer::NEWEST;
    let domains = [
        w.domain(5, &[vec![2, 0, 1]]),
        w.domain(5, &[vec![2, 1, 2], vec![3, 2, 3]]),
    ];
    let sets = [
        w.section(0x0104_4000, 0x103, "a", w.words(0x0104_4200, &[3, 0])),
        w.section(0x0104_6000, 0x103, "a", w.words(0x0104_6200, &[2, 3])),
        w.facets(0x0104_7000, 0x103, "b", &[&[0, 1, 2]]),
        w.facets(0x0104_8000, 0x104, "c", &[&[0, 1], &[1, 3, 2]]),
    ];
    let state = w.state(0.0, &[(6, 1, 1, &[5.0, 6.0])], &[]);
    let (model, _file) = open(&w.file(
        &[(6, vec![w.item("gap", 0, 1, "")])],
        w.mesh(4, &domains, &sets),
        &[state],
    ))
    .unwrap();
    let mesh = model.mesh(1).unwrap();
    assert_eq!(
        describe_groups(&mesh),
        [
            "a [3, 0] []",
            "a (element set) [] [1, 2]",
            "b [] [3]",
            "c [] [4, 5]"
        ]
    );
    assert_eq!(values(&model, "gap", 1), [5., 6.]);
    damage::survives_damage(&model, 300);
}

#[test]
fn a_later_mesh_replaces_the_first() {
    for w in [
        Writer::NEWEST,
        Writer {
            compressed: true,
            ..Writer::NEWEST
        },
    ] {
        let mesh = |count| {
            w.mesh(
                count + 1,
                &[w.domain(
                    5,
                    &(0..count).map(|n| vec![n, n, n + 1]).collect::<Vec<_>>(),
                )],
                &[],
            )
        };
        let state = |count| w.state(1.0, &[(4, 1, 1, &counting(count))], &[]);
        let content = w.file(
            &[(4, vec![w.item("j", 0, 1, "")])],
            mesh(1),
            &[state(1), mesh(3), state(3), state(3)],
        );
        let (model, _file) = open(&content).unwrap();
        assert_eq!(
            (values(&model, "j", 1), values(&model, "j", 3)),
            (vec![0.], vec![0., 1., 2.])
        );
        assert!(std::sync::Arc::ptr_eq(
            &model.mesh(2).unwrap(),
            &model.mesh(3).unwrap()
        ));
        damage::survives_damage(&model, 200);
    }
}

#[test]
fn global_and_object_values_are_curves() {
    let w = Writer::NEWEST;
    let object = |list, rest: &[Piece]| {
        w.branch(
            list,
            &[w.branch(0x0105_1000, &[w.words(0x0105_0001, &[1]), rest.concat()])],
        )
    };
    let declared = object(
        0x0105_0000,
        &[
            w.text(0x0105_0002, "punch"),
            w.branch(0x0105_0006, &[w.item("Force", 1, 1, "F")]),
        ],
    );
    let moved = object(
        0x0204_0000,
        &[
            w.reals(0x0105_0004, &[1., 2., 3.]),
            w.branch(0x0105_0006, &[w.reals(0, &[4., 5., 6.])]),
        ],
    );
    let state = w.state(2.0, &[(1, 1, 0, &[9.0])], &[moved]);
    let (model, _file) = open(&w.file(
        &[(1, vec![w.item("work", 0, 1, "E")])],
        w.mesh(1, &[], &[declared]),
        &[state],
    ))
    .unwrap();
    let point = |owner: &str, name: &str| {
        let curve = model
            .summary
            .curves
            .iter()
            .position(|curve| curve.owner == owner && curve.name == name)
            .unwrap();
        model.curve(curve, &Progress::default()).unwrap()[0][1]
    };
    let punch = "object 1 (punch)";
    assert_eq!(
        [
            point("global", "work"),
            point(punch, "position z"),
            point(punch, "Force y")
        ],
        [9., 3., 5.]
    );
    assert!(point(punch, "quaternion w").is_nan());
    damage::survives_damage(&model, 300);
}

#[test]
fn dimensions_are_spelled_in_the_unit_system() {
    let spell = |dimension, system| super::units::spell(dimension, system).unwrap_or_default();
    assert_eq!(
        [spell("M/L^3", "mm-N-s"), spell("L/t", "SI"), spell("P", "")],
        ["t/mm^3", "m/s", ""]
    );
    assert_eq!(
        [spell("n/L^3", "CGS"), spell("mmHg", "")],
        ["n/L^3 of CGS", "mmHg"]
    );
}
