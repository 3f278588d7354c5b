//! Shapes are exported and read back.

use std::fs;

use fringeview_model::{Block, Cells, ElementKind, Ids, Membership, Outline, Shape};
use fringeview_testkit::sample::{self, SampleState, brick, rows};
use glam::Vec3;

use super::*;
use crate::Encoding;

/// Returns the file and the notes.
fn exported(model: &Model, name: &str, choose: impl FnOnce(&mut Options)) -> (Vec<u8>, String) {
    let folder = tempfile::tempdir().unwrap();
    let mut options = Options::all(model, folder.path().join(name));
    options.states = vec![model.state_count()];
    choose(&mut options);
    let notes = export(model, &options).unwrap();
    (fs::read(&options.path).unwrap(), notes.join("\n"))
}

fn export(model: &Model, options: &Options) -> Result<Vec<String>> {
    let format = Format::of(&options.path).unwrap();
    format.export(model, options, &Progress::default())
}

/// Returns the lines that are no comments, and the notes.
fn cards_of(model: &Model) -> (Vec<String>, String) {
    let (bytes, notes) = exported(model, "mesh.k", |_| {});
    let text = String::from_utf8(bytes).unwrap();
    let cards = text.lines().filter(|line| !line.starts_with('$'));
    (cards.map(String::from).collect(), notes)
}

/// Three cubes along x. In state 2 they are twice as high, and the middle one is deleted.
fn stretched() -> Model {
    let mesh = brick([3, 1, 1], 1);
    let places = mesh.nodes.iter().flat_map(|&[x, y, z]| [x, y, 2.0 * z]);
    let last = SampleState {
        coordinates: Some(rows(&Vec::from_iter(places.map(|value| value as f32)), 3)),
        alive: Some(vec![true, false, true]),
        values: Vec::new(),
    };
    sample::model(mesh, 1, Vec::new(), vec![SampleState::default(), last])
}

/// One cell of each shape, on the corners of a cube. All have the id 1.
fn cells(node_ids: Ids, cells: &[(Outline, &[u32])]) -> Model {
    let block = |&(outline, nodes): &(Outline, &[u32])| {
        let cells = Cells::Uniform {
            shape: Shape::linear(outline),
            nodes: nodes.to_vec(),
        };
        let kind = ElementKind::of_dimension(outline.dimension());
        Block::new(kind, cells, Ids::From(1), Membership::All(0))
    };
    let blocks = cells.iter().map(block).collect();
    let mesh = Mesh::new(brick([1, 1, 1], 1).nodes, node_ids, blocks, 1).unwrap();
    sample::model(mesh, 1, Vec::new(), Vec::new())
}

/// Returns the number of triangles, and the volume that they enclose.
fn measure_stl(bytes: &[u8]) -> (usize, f32) {
    let (facets, rest) = bytes[84..].as_chunks::<50>();
    assert_eq!(
        (&bytes[80..84], rest.len()),
        (&(facets.len() as u32).to_le_bytes()[..], 0)
    );
    let volume = |facet: &[u8; 50]| {
        let [normal, a, b, c]: [Vec3; 4] = bytemuck::pod_read_unaligned(&facet[..48]);
        assert!(normal.abs_diff_eq((b - a).cross(c - a).normalize(), 1e-6));
        a.cross(b).dot(c)
    };
    (facets.len(), facets.iter().map(volume).sum::<f32>() / 6.0)
}

#[test]
fn an_stl_file_closes_around_what_erosion_has_left() {
    let (bytes, notes) = exported(&stretched(), "a.stl", |_| {});
    assert_eq!((measure_stl(&bytes), &*notes), ((24, 4.0), DELETED_NOTE));
    let (text, _) = exported(&stretched(), "a.stl", |options| {
        options.encoding = Encoding::Ascii
    });
    let text = String::from_utf8(text).unwrap();
    assert_eq!(text.matches("endfacet").count(), 24);
    assert!(text.contains("  vertex 3e0 1e0 2e0\n"));
}

#[test]
fn an_inverted_solid_still_faces_outwards() {
    let inverted = (Outline::Hexahedron, &[4, 5, 7, 6, 0, 1, 3, 2][..]);
    let (bytes, _) = exported(&cells(Ids::From(1), &[inverted]), "a.stl", |_| {});
    assert_eq!(measure_stl(&bytes), (12, 1.0));
}

#[test]
fn beams_alone_are_no_stl_file() {
    let (model, folder) = (
        cells(Ids::From(1), &[(Outline::Line, &[0, 1])]),
        tempfile::tempdir().unwrap(),
    );
    let refusal = export(&model, &Options::all(&model, folder.path().join("a.stl"))).unwrap_err();
    assert!(
        refusal
            .to_string()
            .contains("nothing that is chosen has a surface")
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_keyword_mesh_has_the_deformed_nodes_and_the_living_elements() {
    let (cards, _) = cards_of(&stretched());
    assert_eq!(cards[..2], ["*KEYWORD", "*NODE"]);
    assert_eq!(
        cards[17..],
        [
            "      16             3.0             1.0             2.0",
            "*ELEMENT_SOLID",
            "     101      10       1       2       6       5       9      10      14      13",
            "     103      10       3       4       8       7      11      12      16      15",
            "*END",
        ]
    );
}

#[test]
fn shapes_with_few_corners_repeat_nodes_and_ids_that_repeat_are_replaced() {
    let shapes: [(Outline, &[u32]); 3] = [
        (Outline::Wedge, &[0, 1, 2, 4, 5, 6]),
        (Outline::Tetrahedron, &[0, 1, 2, 4]),
        (Outline::Triangle, &[0, 1, 2]),
    ];
    let (cards, notes) = cards_of(&cells(Ids::From(1), &shapes));
    let words = |card: &String| Vec::from_iter(card.split_whitespace()).join(" ");
    assert_eq!(
        Vec::from_iter(cards[9..13].iter().map(words)),
        [
            "1 10 1 3 7 5 2 2 6 6",
            "2 10 1 2 3 5 5 5 5 5",
            "*ELEMENT_SHELL",
            "3 10 1 2 3 3"
        ]
    );
    assert!(notes.starts_with("elements are renumbered"), "{notes}");
}

#[test]
fn ids_of_nine_digits_take_the_long_format() {
    let (cards, notes) = cards_of(&cells(Ids::From(99_999_999), &[(Outline::Line, &[0, 1])]));
    assert_eq!((&*cards[0], &*notes), ("*KEYWORD LONG=Y", ""));
    assert_eq!(
        cards[5],
        format!("{:20}{:20}{:20}{:20}", 1, 10, 99_999_999, 100_000_000)
    );
}

#[test]
fn several_states_are_numbered_files_and_only_earlier_exports_are_replaced() {
    let (model, folder) = (stretched(), tempfile::tempdir().unwrap());
    let options = Options::all(&model, folder.path().join("mesh.k"));
    let [first, second] = ["mesh0001.k", "mesh0002.k"].map(|name| folder.path().join(name));
    for _ in 0..2 {
        export(&model, &options).unwrap();
        assert!(
            fs::read_to_string(&second)
                .unwrap()
                .contains("state 2, time 1\n")
        );
    }
    fs::remove_file(&first).unwrap();
    for deck in [&b"$ mine\r\n*keyword\r\n"[..], b"\xff\xfe*\0N\0O\0D\0E\0"] {
        fs::write(&second, deck).unwrap();
        let refusal = export(&model, &options).unwrap_err().to_string();
        assert!(
            refusal.contains("mesh0002.k: is a keyword deck"),
            "{refusal}"
        );
        assert_eq!(
            (fs::read(&second).unwrap(), first.exists()),
            (deck.to_vec(), false)
        );
    }
}
