use fringeview_model::Outline;
use glam::DVec3;

use super::*;
use crate::lsdyna::mesh::geometry::CHUNK;

#[test]
fn every_word_format_gives_the_same_mesh() {
    for format in WordFormat::ALL {
        let run = Run::new(&root(format, &[]), STATE_WORDS);
        let model = run.open().unwrap();
        assert_eq!(
            model.title(),
            "A title that is longer than the forty characters of a header"
        );
        assert_eq!(
            (model.format(), model.times(), model.warnings()),
            ("d3plot", vec![0.0, 1.0], &[][..])
        );
        let parts: Vec<_> = model
            .parts()
            .iter()
            .map(|part| (part.id(), part.name()))
            .collect();
        assert_eq!(parts, [(70, "Block"), (30, "Panel"), (50, "")]);
        let mesh = model.mesh(0).unwrap();
        assert_eq!(
            (mesh.nodes[9], mesh.node_ids.get(9)),
            ([9.0, 0.5, -2.0], 95)
        );
        let describe = |index| {
            let element = mesh.element(index);
            let cell = element.cell();
            (
                element.block.kind.name(),
                element.id(),
                element.part(),
                cell.shape.outline,
                cell.nodes.to_vec(),
            )
        };
        assert_eq!(
            (0..mesh.element_count()).map(describe).collect::<Vec<_>>(),
            [
                (
                    "solid",
                    101,
                    0,
                    Outline::Hexahedron,
                    vec![0, 1, 2, 3, 4, 5, 6, 7]
                ),
                ("solid", 102, 0, Outline::Tetrahedron, vec![4, 5, 6, 8]),
                (
                    "thick_shell",
                    201,
                    2,
                    Outline::Wedge,
                    vec![0, 1, 2, 4, 5, 6]
                ),
                ("shell", 307, 1, Outline::Quad, vec![0, 1, 5, 4]),
                ("shell", 303, 2, Outline::Triangle, vec![1, 2, 9]),
                ("beam", 401, 1, Outline::Line, vec![8, 9]),
            ]
        );
    }
}

#[test]
fn a_mesh_of_several_chunks_keeps_its_order() {
    let count = 2 * CHUNK + 7;
    let mut large = root(SINGLE, &[]);
    large.nodes = (0..count + 3)
        .map(|node| (2 * node as i64 + 1, [node as f64, 0.0, 1.0]))
        .collect();
    let shell = |n: usize| writer::ElementRecord {
        id: 3 * n as i64,
        nodes: vec![n, n + 1, n + 2, n + 2 + n % 2],
        part: n % 3,
    };
    large.elements[Class::Shell] = (0..count).map(shell).collect();
    let mesh = Run::empty()
        .write("d3plot", &large.to_bytes())
        .open()
        .unwrap()
        .mesh(0)
        .unwrap();
    for n in [0, CHUNK - 1, CHUNK, count - 1] {
        let element = mesh.element(3 + n);
        assert_eq!((element.id(), element.part()), (3 * n as i64, n % 3));
        assert_eq!(
            element.cell().nodes.to_vec(),
            (n as u32..).take(3 + n % 2).collect::<Vec<_>>()
        );
        assert_eq!(
            (mesh.nodes[n][0], mesh.node_ids.get(n)),
            (n as f64, 2 * n as i64 + 1)
        );
    }
}

/// A root with one solid or shell whose other nodes are `between` its corners and come in the
/// reverse of our order. Gives the numbers of all its nodes, from 1.
fn curved(
    outline: Outline,
    per_edge: usize,
    inner: usize,
    control: &[(usize, i64)],
) -> (writer::Root, Vec<i64>) {
    let cube = [
        [0, 0, 0],
        [4, 0, 0],
        [4, 4, 0],
        [0, 4, 0],
        [0, 0, 4],
        [4, 0, 4],
        [4, 4, 4],
        [0, 4, 4],
    ];
    let (corners, record): (&[usize], &[usize]) = match outline {
        Outline::Quad => (&[0, 1, 2, 3], &[0, 1, 2, 3]),
        Outline::Tetrahedron => (&[0, 1, 3, 4], &[0, 1, 2, 3, 3, 3, 3, 3]),
        Outline::Wedge => (&[0, 1, 3, 4, 5, 7], &[0, 1, 2, 2, 3, 4, 5, 5]),
        _ => (&[0, 1, 2, 3, 4, 5, 6, 7], &[0, 1, 2, 3, 4, 5, 6, 7]),
    };
    let mut points: Vec<DVec3> = corners
        .iter()
        .map(|&corner| cube[corner].map(f64::from).into())
        .collect();
    let along = |&[from, to]: &[u8; 2]| {
        let (from, to) = (points[from as usize], points[to as usize]);
        (1..=per_edge).map(move |step| from.lerp(to, step as f64 / (per_edge + 1) as f64) + 0.1)
    };
    let edges: Vec<_> = outline.edges().iter().flat_map(along).collect();
    points.extend(
        edges
            .into_iter()
            .chain((0..inner).map(|n| DVec3::splat(1.2 + n as f64 / 100.0))),
    );
    let mut root = root(SINGLE, &[&[(word::EXTRA, 64)], control].concat());
    root.nodes = (1..).zip(points.iter().map(DVec3::to_array)).collect();
    root.elements = Default::default();
    let class = if outline == Outline::Quad {
        Class::Shell
    } else {
        Class::Solid
    };
    root.elements[class].push(writer::ElementRecord {
        id: 1,
        nodes: record.to_vec(),
        part: 0,
    });
    let count = corners.len() as i64;
    (
        root,
        (1..=count)
            .chain((count + 1..=points.len() as i64).rev())
            .collect(),
    )
}

#[test]
fn higher_order_nodes_find_their_edges() {
    // The count's word, the shape, and how many nodes the list leaves to the element's own record.
    let cases = [
        (word::NEL8, Outline::Tetrahedron, 1, 0, 8),
        (word::NEL48, Outline::Quad, 1, 0, 4),
        (word::NEL20, Outline::Hexahedron, 1, 0, 8),
        (word::NEL27, Outline::Hexahedron, 1, 7, 0),
        (word::NEL27, Outline::Hexahedron, 1, 7, 8),
        (word::NEL21P, Outline::Wedge, 1, 6, 0),
        (word::NEL15T, Outline::Tetrahedron, 1, 5, 0),
        (word::NEL15T, Outline::Tetrahedron, 1, 5, 8),
        (word::NEL20T, Outline::Tetrahedron, 2, 4, 0),
        (word::NEL40P, Outline::Wedge, 2, 16, 0),
        (word::NEL64, Outline::Hexahedron, 2, 32, 0),
    ];
    for (address, outline, per_edge, inner, own) in cases {
        let is_ten = address == word::NEL8;
        let (mut root, nodes) = curved(
            outline,
            per_edge,
            inner,
            &[(address, if is_ten { -1 } else { 1 })],
        );
        if own == 8 {
            root.elements[Class::Solid][0].nodes =
                nodes[..8].iter().map(|&node| node as usize - 1).collect();
        }
        root.after_mesh = [&[1][usize::from(is_ten)..], &nodes[own..]].concat();
        let model = Run::empty()
            .write("d3plot", &root.to_bytes())
            .open()
            .unwrap();
        assert_quiet(&model);
        let (found, drawn) = (element(&model, 0, 0).2, nodes.len() - inner);
        assert_eq!(
            (found.len(), model.parts()[0].name()),
            (nodes.len(), "Block")
        );
        assert_eq!(
            found[..drawn],
            (0..drawn as u32).collect::<Vec<_>>(),
            "word {address}"
        );
    }
}

#[test]
fn nodes_that_are_off_their_edges_are_not_drawn_through() {
    let (mut root, _) = curved(Outline::Quad, 1, 0, &[(word::NEL48, 1)]);
    (root.after_mesh, root.nodes[7].1[2]) = (vec![1, 5, 6, 7, 8], 50.0);
    let model = Run::empty()
        .write("d3plot", &root.to_bytes())
        .open()
        .unwrap();
    assert_warns(&model, "1 shells are drawn through their corners");
    assert_eq!(element(&model, 0, 0).2, [0, 1, 2, 3]);
}

#[test]
fn higher_order_solids_have_their_points_after_the_solids() {
    let (mut root, nodes) = curved(
        Outline::Hexahedron,
        1,
        7,
        &[(word::NEL27, 1), (word::QUADR, 2)],
    );
    (root.before_mesh, root.after_mesh) = (
        vec![1, 1, 1, 0, 24, 27, 27, 14, 1, 1],
        [&[1], &nodes[..]].concat(),
    );
    let run = Run::new(&root, 7 + 6 * 27 + 7 + 27 * 14 + 1);
    let model = run.open().unwrap();
    assert_eq!(places(&model, "stress", 0), [(0, 169)]);
    let last = ["stress (points)", "history_1 (points)", "strain (points)"]
        .map(|field| places(&model, field, 26)[0].1);
    assert_eq!(last, [540, 547, 548]);
}

/// The root with words 64 to 93, its coordinates, and words 94 to 136, its connectivity, rewritten.
fn rewritten(code: i64, rewrite: impl Fn(&[u8], &[u8]) -> Vec<u8>) -> Vec<u8> {
    let bytes = root(SINGLE, &[(word::NDIM, code)]).to_bytes();
    [
        &bytes[..256],
        &rewrite(&bytes[256..376], &bytes[376..548]),
        &bytes[548..],
    ]
    .concat()
}

#[test]
fn a_plane_model_has_two_components() {
    let flatten = |nodes: &[u8], cells: &[u8]| {
        nodes
            .chunks(12)
            .flat_map(|node| &node[..8])
            .chain(cells)
            .copied()
            .collect()
    };
    let run = Run::new(&root(SINGLE, &[]), STATE_WORDS - 20);
    let model = run.write("d3plot", &rewritten(2, flatten)).open().unwrap();
    assert_eq!(model.mesh(0).unwrap().nodes[9], [9.0, 0.5, 0.0]);
    let second = ["coordinates", "displacement", "velocity"]
        .map(|field| rows(&model, field, 2, 0)[1].1.clone());
    assert_eq!(
        second,
        [
            [1009.0, 1010.0, 0.0],
            [1008.0, 1009.5, 0.0],
            [1029.0, 1030.0, 0.0]
        ]
    );
}

#[test]
fn packed_connectivity_is_read_in_the_order_that_fits() {
    let run = Run::new(&root(SINGLE, &[]), STATE_WORDS);
    let plain = run.open().unwrap().mesh(0).unwrap();
    for shifts in [[20, 10, 0], [0, 10, 20]] {
        let pack = |nodes: &[u8], cells: &[u8]| {
            let (mut bytes, mut numbers) = (nodes.to_vec(), SINGLE.integers(cells));
            for length in [9, 9, 9, 6, 5, 5] {
                for three in numbers.by_ref().take(length).collect::<Vec<_>>().chunks(3) {
                    SINGLE.push_integer(
                        &mut bytes,
                        three
                            .iter()
                            .zip(shifts)
                            .map(|(number, shift)| number << shift)
                            .sum(),
                    );
                }
            }
            bytes
        };
        assert_eq!(
            run.write("d3plot", &rewritten(3, pack))
                .open()
                .unwrap()
                .mesh(0)
                .unwrap(),
            plain
        );
    }
    assert_fails(
        run.write(
            "d3plot",
            &rewritten(3, |nodes, _| [nodes, &[0; 172]].concat()),
        )
        .open(),
        "packed",
    );
}

#[test]
fn ids_of_eight_bytes_exceed_single_precision() {
    let bytes = root(SINGLE, &[(word::FILE_TYPE, 1001)]).to_bytes();
    let (ids, mut wide) = (548..548 + 4 * (16 + 16 + 9), Vec::new());
    let lists = SINGLE.integers(&bytes[ids.clone()]).enumerate();
    for (word, id) in lists {
        DOUBLE.push_integer(&mut wide, if word < 16 { id } else { id + (1 << 40) });
    }
    let run = Run::new(&root(SINGLE, &[]), STATE_WORDS);
    let model = run
        .write(
            "d3plot",
            &[&bytes[..ids.start], &wide, &bytes[ids.end..]].concat(),
        )
        .open()
        .unwrap();
    assert_quiet(&model);
    assert_eq!(
        element(&model, 0, 5),
        (401 + (1 << 40), 30 + (1 << 40), vec![8, 9])
    );
    assert_eq!(
        (model.parts()[1].name(), places(&model, "axial_force", 0)),
        ("Panel", vec![(5, 102)])
    );
}
