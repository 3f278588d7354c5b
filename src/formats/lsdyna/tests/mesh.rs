use super::*;
use crate::formats::lsdyna::geometry::CHUNK;
use crate::model::Outline;

#[test]
fn every_word_format_gives_the_same_mesh() {
    for format in WordFormat::ALL {
        let run = Run::new(&root(format, &[]), STATE_WORDS);
        let model = run.open().unwrap();
        assert_eq!(model.title(), "A title that is longer than the forty characters of a header");
        assert_eq!((model.format(), model.times(), model.warnings()), ("d3plot", vec![0.0, 1.0], &[][..]));
        let parts: Vec<_> = model.parts().iter().map(|part| (part.id(), part.name())).collect();
        assert_eq!(parts, [(70, "Block"), (30, "Panel"), (50, "")]);
        let mesh = model.mesh(0).unwrap();
        assert_eq!((mesh.nodes[9], mesh.node_ids.get(9)), ([9.0, 0.5, -2.0], 95));
        let describe = |index| {
            let element = mesh.element(index);
            let cell = element.cell();
            (element.block.kind.name(), element.id(), element.part(), cell.shape.outline, cell.nodes.to_vec())
        };
        assert_eq!(
            (0..mesh.element_count()).map(describe).collect::<Vec<_>>(),
            [
                ("solid", 101, 0, Outline::Hexahedron, vec![0, 1, 2, 3, 4, 5, 6, 7]),
                ("solid", 102, 0, Outline::Tetrahedron, vec![4, 5, 6, 8]),
                ("thick_shell", 201, 2, Outline::Wedge, vec![0, 1, 2, 4, 5, 6]),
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
    large.nodes = (0..count + 3).map(|node| (2 * node as i64 + 1, [node as f64, 0.0, 1.0])).collect();
    let shell =
        |n: usize| writer::ElementRecord { id: 3 * n as i64, nodes: vec![n, n + 1, n + 2, n + 2 + n % 2], part: n % 3 };
    large.elements[Class::Shell as usize] = (0..count).map(shell).collect();
    let mesh = Run::empty().write("d3plot", &large.to_bytes()).open().unwrap().mesh(0).unwrap();
    for n in [0, CHUNK - 1, CHUNK, count - 1] {
        let element = mesh.element(3 + n);
        assert_eq!((element.id(), element.part()), (3 * n as i64, n % 3));
        assert_eq!(element.cell().nodes.to_vec(), (n as u32..).take(3 + n % 2).collect::<Vec<_>>());
        assert_eq!((mesh.nodes[n][0], mesh.node_ids.get(n)), (n as f64, 2 * n as i64 + 1));
    }
}

#[test]
fn ten_node_tetrahedra_keep_their_corners() {
    let mut quadratic = root(SINGLE, &[(word::NEL8, -2)]);
    quadratic.after_mesh = vec![9, 10, 0, 0];
    let run = Run::new(&quadratic, STATE_WORDS);
    let model = run.open().unwrap();
    assert_eq!(model.mesh(0).unwrap().element(0).cell().nodes.to_vec(), [0, 1, 2, 3]);
    assert_eq!((model.state_count(), model.parts()[0].name()), (2, "Block"));
    assert_warns(&model, "mid-side nodes");
}

#[test]
fn sections_that_are_not_decoded_are_stepped_over() {
    let names = |variables: usize| vec![65; 9 * variables];
    let sph = (vec![10, 1, 1, 6, 1, 1, 1, 1, -6, 1], vec![1, 1, 2, 1]);
    let des =
        ([vec![1, 1, 2, 1, 2, 2, 5, 1, 4], vec![0; 8], names(12)].concat(), [vec![1, 2, 0, 0], vec![1; 10]].concat());
    let airbag = ([vec![5, 14, 3, 2, 1], names(21)].concat(), vec![1; 5]);
    let road = (vec![0, 3, 1, 1, 1], [vec![4, 1, 1, 1], vec![1; 16 + 2 + 4]].concat());
    let cases = [
        ((word::NMSPH, 2), sph, 2 * 20, "SPH particles"),
        ((word::NPEFG, 2_003_000), des, 1 + 2 * 4, "discrete element spheres"),
        ((word::NPEFG, 4001), airbag, 2 + 3 * 14, "airbag particles"),
        ((word::NDIM, 7), road, 6, "rigid road"),
        ((word::NEL48, 1), (vec![], vec![1, 2, 3, 4, 5]), 0, "mid-side nodes"),
    ];
    for (control, (before_mesh, after_mesh), trailing, warning) in cases {
        let run =
            Run::new(&writer::Root { before_mesh, after_mesh, ..root(SINGLE, &[control]) }, STATE_WORDS + trailing);
        let model = run.open().unwrap();
        assert_warns(&model, warning);
        assert_eq!((model.warnings().len(), model.parts()[1].name()), (1, "Panel"), "{:?}", model.warnings());
        assert_eq!(places(&model, "axial_force", 0), [(5, 102)]);
    }
}

#[test]
fn layouts_that_are_not_read_are_named() {
    let refused = [
        (word::NMMAT, 76_893_465, "FEMZIP"),
        (word::FILE_TYPE, 3, "d3thdt"),
        (word::FILE_TYPE, 11, "d3eigv"),
        (word::FILE_TYPE, 1001, "8-byte ids"),
        (word::NDIM, 2, "two-dimensional"),
        (word::NDIM, 3, "packed"),
        (word::NDIM, 8, "rigid-body motion"),
    ];
    for (address, value, name) in refused {
        assert_fails(Run::new(&root(SINGLE, &[(address, value)]), STATE_WORDS).open(), name);
    }
    for (control, name) in [((word::NCFDV1, 67_108_864), "multi-solver"), ((word::FILE_TYPE, -1), "trimmed")] {
        let model = Run::new(&root(SINGLE, &[control]), STATE_WORDS).open().unwrap();
        assert_warns(&model, name);
        assert_eq!((model.state_count(), model.mesh(0).unwrap().element_count()), (0, 6));
    }
}
