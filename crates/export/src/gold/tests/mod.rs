//! Models are exported and read back.

mod choices;
mod random;
mod replacing;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fringeview_model::{
    Axis, Block, Cells, Column, ElementKind, Entities, Error, Field, Ids, Location, Membership,
    Mesh, Outline, Precision, Reader, Shape, Slab, State, Summary, Surface, ValueType,
};
use fringeview_testkit::sample::{self, SampleState, listing, rows};

use super::*;
use crate::{ExportedField, Geometry};

const NAN: f32 = f32::NAN;

fn field(name: &str, location: Location, value_type: ValueType) -> Field {
    Field::new(name, location, value_type, Precision::Single)
}

fn state(values: Vec<Vec<Slab>>) -> SampleState {
    SampleState {
        values,
        ..SampleState::default()
    }
}

/// The folder must outlive the model.
fn round_trip(model: &Model) -> (Model, String, tempfile::TempDir) {
    round_trip_with(model, |_| {})
}

fn round_trip_with(
    model: &Model,
    choose: impl FnOnce(&mut Options),
) -> (Model, String, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("1st run.case");
    let mut options = Options::all(model, &path);
    choose(&mut options);
    let notes = export(model, &options, &Progress::default())
        .unwrap()
        .join("\n");
    let copy = fringeview_formats::open_path(path).unwrap();
    assert_eq!(copy.warnings(), [""; 0]);
    (copy, notes, folder)
}

/// Every file and folder below `folder`, with each file's bytes.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for path in folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        if path.is_dir() {
            found.append(&mut contents(&path));
        }
        found.insert(path.clone(), std::fs::read(path).unwrap_or_default());
    }
    found
}

fn heated(values: &[&[f32]]) -> Model {
    let fields = vec![field("heat", Location::Element, ValueType::Scalar)];
    let states = values
        .iter()
        .map(|values| state(vec![rows(values, 1)]))
        .collect();
    sample::model(sample::brick([2, 1, 0], 1), 1, fields, states)
}

#[test]
fn a_moving_eroding_model_comes_back() {
    let mesh = sample::brick([3, 1, 0], 2);
    let lifted: Vec<f32> = mesh
        .nodes
        .iter()
        .flat_map(|node| [node[0] as f32, node[1] as f32, 0.5])
        .collect();
    let fields = vec![
        field("stress", Location::Element, ValueType::SymmetricTensor),
        field("velocity", Location::Node, ValueType::Vector),
    ];
    let stress = rows(&(1..=18).map(|number| number as f32).collect::<Vec<_>>(), 6);
    let velocity = rows(&[1.0, 2.0, 3.0, NAN, NAN, NAN, NAN, 5.0, 6.0], 3);
    let states = vec![
        state(vec![stress.clone(), velocity]),
        SampleState {
            coordinates: Some(rows(&lifted, 3)),
            alive: Some(vec![false, true, false]),
            values: vec![stress, Vec::new()],
        },
    ];
    let model = sample::model(mesh, 2, fields, states);
    let (copy, notes, _folder) = round_trip(&model);
    assert_eq!(
        (copy.title(), copy.parts(), copy.times()),
        ("sample", model.parts(), model.times())
    );
    assert_eq!(listing(&copy, "stress", 1), listing(&model, "stress", 1));
    assert_eq!(listing(&copy, "stress", 2), "102: 7 8 9 10 11 12");
    assert_eq!(
        listing(&copy, "velocity", 1),
        "1: 1 2 3, 3: NaN 5 6, 3: NaN 5 6"
    );
    assert_eq!(listing(&copy, "velocity", 2), "");
    assert_eq!(
        listing(&copy, "coordinates", 2),
        "2: 1 0 0.5, 3: 2 0 0.5, 6: 1 1 0.5, 7: 2 1 0.5"
    );
    assert_eq!(*copy.mesh(2).unwrap().element(0).cell().nodes, [0, 1, 3, 2]);
    assert!(
        notes.starts_with("deleted elements are left out")
            && notes.contains("number of elements changes"),
        "{notes}"
    );
}

#[test]
fn long_and_scattered_fields_keep_their_elements() {
    let slab = |entities, count: u16| {
        vec![Slab::owned(
            entities,
            (0..3 * count).map(f32::from).collect(),
            3,
        )]
    };
    let values = vec![
        slab(Entities::Run(7..307), 300),
        slab(Entities::Listed((0..400).rev().step_by(2).collect()), 200),
    ];
    let fields = ["run", "listed"].map(|name| field(name, Location::Element, ValueType::Vector));
    let model = sample::model(
        sample::brick([20, 20, 1], 3),
        3,
        fields.into(),
        vec![state(values)],
    );
    let (copy, _, _folder) = round_trip(&model);
    assert!(listing(&copy, "run", 1).ends_with("407: 897 898 899"));
    assert_eq!(
        ["run", "listed"].map(|name| listing(&copy, name, 1)),
        ["run", "listed"].map(|name| listing(&model, name, 1))
    );
}

#[test]
fn a_still_mesh_is_written_once_and_erosion_alone_makes_it_change() {
    let (copy, _, folder) = round_trip(&heated(&[&[1.0, -1.2345e34], &[NAN, -1.2345e34]]));
    assert!(
        !copy.summary.geometry_moves && !folder.path().join("v1st_run_data/geometry.0002").exists()
    );
    assert!(listing(&copy, "heat", 2).starts_with("102: -1.234"));

    let eroded = SampleState {
        alive: Some(vec![true, false]),
        ..SampleState::default()
    };
    let model = sample::model(
        sample::brick([2, 1, 0], 1),
        1,
        vec![],
        vec![state(vec![]), state(vec![]), eroded],
    );
    let (copy, _, _folder) = round_trip(&model);
    assert_eq!(
        [1, 2, 3].map(|state| copy.mesh(state).unwrap().element_count()),
        [2, 2, 1]
    );
}

#[test]
fn what_gold_lacks_is_converted_and_noted() {
    let layered = Slab {
        layers: vec![0, 1, 2],
        surfaces: &[Surface::Mid, Surface::Inner, Surface::Outer],
        columns: vec![Column::At(0)],
        ..Slab::owned(Entities::Run(1..2), vec![2f32, 3.0, 4.0], 3)
    };
    let scalar = |name, location| field(name, location, ValueType::Scalar);
    let fields = vec![
        Field {
            layers: 3,
            surfaces: layered.surfaces,
            ..scalar("strain", Location::Element)
        },
        scalar("strain_layer2_inner", Location::Part),
        scalar("2nd [mm]", Location::ElementNode),
        field(
            "crack",
            Location::Element,
            ValueType::Tuple(vec!["plane 1".into(), "plane 2".into()]),
        ),
        Field {
            complex: true,
            ..scalar("p", Location::Element)
        },
    ];
    let complex = Slab {
        imaginary: rows(&[-8.0], 1).pop().map(Box::new),
        ..rows(&[7.0], 1).remove(0)
    };
    let values = vec![
        [rows(&[1.0], 1), vec![layered]].concat(),
        rows(&[5.0, 6.0], 1),
        rows(&[1.0, 2.0, NAN, 6.0, 4.0], 1),
        rows(&[1.0, 2.0, 3.0, NAN], 2),
        vec![complex],
    ];
    let (copy, notes, _folder) = round_trip(&sample::model(
        sample::brick([2, 1, 0], 2),
        2,
        fields,
        vec![state(values)],
    ));
    let found: Vec<_> = copy.fields()[1..]
        .iter()
        .map(|field| (field.name(), listing(&copy, field.name(), 1)))
        .collect();
    let wanted = [
        ("strain", "101: 1, 102: 2"),
        ("strain_layer2_inner_2", "102: 3"),
        ("strain_layer3_outer", "102: 4"),
        ("strain_layer2_inner", "101: 5, 102: 6"),
        ("v2nd_mm", "1: 1, 2: 2, 4: 6, 2: 4"),
        ("crack_plane_1", "101: 1, 102: 3"),
        ("crack_plane_2", "101: 2"),
        ("p_real", "101: 7"),
        ("p_imaginary", "101: -8"),
    ];
    assert_eq!(
        found,
        wanted.map(|(name, values)| (name, values.to_owned()))
    );
    assert_eq!(notes.lines().count(), 5);
    assert!(notes.contains("v2nd_mm, averaged at each node") && notes.contains("layer 1, mid"));
}

#[test]
fn every_shape_keeps_its_nodes() {
    use Outline::*;
    let outlines = [
        Line,
        Triangle,
        Quad,
        Tetrahedron,
        Pyramid,
        Wedge,
        Hexahedron,
    ];
    let shapes = outlines
        .into_iter()
        .flat_map(|outline| [Shape::linear(outline), Shape::quadratic(outline)]);
    let uniform = |shape: Shape| Cells::Uniform {
        shape,
        nodes: (0..shape.node_count() as u32).rev().collect(),
    };
    let mut cells: Vec<Cells> = shapes.chain([Shape::linear(Point)]).map(uniform).collect();
    cells.push(Cells::Mixed {
        shapes: vec![Shape::linear(Polygon)],
        starts: vec![0, 5],
        nodes: vec![4, 2, 0, 1, 3],
    });
    let (cell_starts, face_starts) = (vec![0, 2], vec![0, 3, 7]);
    cells.push(Cells::Polyhedra {
        cell_starts,
        face_starts,
        nodes: vec![0, 1, 2, 5, 4, 3, 2],
    });
    let mesh = |cells: &[Cells]| {
        let block = |cells: &Cells| {
            let kind = ElementKind::of_dimension(cells.get(0).shape.outline.dimension());
            Block::new(kind, cells.clone(), Ids::From(1), Membership::All(0))
        };
        Mesh::new(
            vec![[0.0; 3]; 20],
            Ids::From(1),
            cells.iter().map(block).collect(),
            1,
        )
        .unwrap()
    };
    let cells_of = |model: &Model| {
        model
            .mesh(0)
            .unwrap()
            .blocks()
            .map(|(block, _)| block.cells.clone())
            .collect()
    };
    let (copy, notes, _folder) = round_trip(&sample::model(mesh(&cells), 1, vec![], vec![]));
    assert_eq!((cells_of(&copy), notes.as_str()), (cells, ""));

    let cubic = uniform(Shape {
        outline: Triangle,
        nodes_per_edge: 2,
        inner_nodes: 1,
    });
    let (copy, notes, _folder) = round_trip(&sample::model(mesh(&[cubic]), 1, vec![], vec![]));
    // The triangle keeps its corners alone. Nodes 11 on are in no element.
    let ids = listing(&copy, "coordinates", 1).replace(": 0 0 0", "");
    assert_eq!(ids, "8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20");
    assert!(notes.contains("cubic elements") && notes.contains("nodes that no element uses"));
}

#[test]
fn ids_and_times_that_readers_cannot_take_are_replaced() {
    let mut mesh = sample::brick([1, 1, 0], 1);
    mesh.node_ids = Ids::From(1 << 40);
    let mut model = sample::model(mesh, 1, vec![], vec![state(vec![]); 3]);
    model.summary.parts[0].id = 2_000_001;
    model.summary.states = [0.5, 1.0, 1.0].map(State::at).into();
    let (copy, notes, _folder) = round_trip(&model);
    assert_eq!(
        (copy.parts()[0].id(), copy.times()),
        (1, vec![0.5, 1.0, 1.0000001])
    );
    assert_eq!(copy.mesh(1).unwrap().node_ids, Ids::From(1));
    assert!(
        std::fs::read_to_string(copy.path())
            .unwrap()
            .contains("# Part 1 has the id 2000001\n")
    );
    assert_eq!(notes.lines().count(), 3, "{notes}");
    model.summary.states = [5.0, 0.0, 2.0].map(State::at).into();
    assert_eq!(round_trip(&model).0.times(), [1.0, 2.0, 3.0]);
}

#[test]
fn chosen_states_are_written_in_order() {
    let (model, folder) = (
        heated(&[&[1.0], &[2.0], &[3.0]]),
        tempfile::tempdir().unwrap(),
    );
    let path = folder.path().join("out.case");
    let write = |states: &[usize]| {
        export(
            &model,
            &Options {
                states: states.into(),
                ..Options::all(&model, &path)
            },
            &Progress::default(),
        )?;
        fringeview_formats::open_path(&path)
    };
    let copy = write(&[3, 1, 3]).unwrap();
    assert_eq!(
        (copy.times(), listing(&copy, "heat", 2)),
        (vec![0.0, 2.0], "101: 3".into())
    );
    assert_eq!(write(&[0]).unwrap().fields().len(), 1);
    assert!(
        [&[][..], &[0, 1], &[4]]
            .iter()
            .all(|states| write(states).is_err())
    );
}

/// Fails, or cancels the job, on reaching its second state.
struct Interrupted(Option<Progress>);

impl Reader for Interrupted {
    fn mesh(&self, _index: usize) -> Result<Arc<Mesh>> {
        Ok(Arc::new(sample::brick([1, 1, 0], 1)))
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        if index == 1 {
            self.0.as_ref().ok_or(Error::request("damaged"))?.cancel();
        }
        Ok(None)
    }

    fn values(&self, _field: usize, _index: usize) -> Result<Vec<Slab>> {
        Ok(Vec::new())
    }
}

#[test]
fn a_failed_or_cancelled_export_changes_nothing() {
    let older = heated(&[&[1.0]]);
    let (copy, _, folder) = round_trip(&older);
    let before = contents(folder.path());
    for cancels in [false, true] {
        let progress = Progress::default();
        let summary = Summary {
            parts: older.parts().into(),
            geometry_moves: true,
            states: [0.0, 1.0].map(State::at).into(),
            ..Summary::new("sample", "sample".into(), Precision::Single)
        };
        let model = Model::new(summary, Interrupted(cancels.then(|| progress.clone())));
        let error = export(&model, &Options::all(&model, copy.path()), &progress).unwrap_err();
        assert_eq!(error.is_cancelled(), cancels);
        assert_eq!(contents(folder.path()), before);
    }
    let refusal = |path: &str| {
        export_all(&copy, folder.path().join(path))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal("v1st_run_data/../1st run.case").contains("the model is read from this file"));
    assert!(refusal("notes.txt").ends_with("must end in .case"));
    assert!(refusal("absent/out.case").contains("cannot write in its folder"));
    assert_eq!(contents(folder.path()), before);
}

#[test]
fn a_new_export_clears_away_only_what_nothing_else_needs() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let write = |value: f32| export_all(&heated(&[&[value]]), at("out.case")).unwrap();
    let heat = |case: &str| listing(&fringeview_formats::open_path(at(case)).unwrap(), "heat", 1);
    write(1.0);
    std::fs::copy(at("out.case"), at("kept.case")).unwrap();
    write(2.0);
    std::fs::write(at("out_data2/notes.2024"), "mine").unwrap();
    write(3.0);
    write(4.0);
    assert_eq!([heat("kept.case"), heat("out.case")], ["101: 1", "101: 4"]);
    assert_eq!(
        contents(&at("out_data2")).into_keys().collect::<Vec<_>>(),
        [at("out_data2/notes.2024")]
    );
    assert!(!at("out_data3").exists());
}

fn export_all(model: &Model, path: impl Into<std::path::PathBuf>) -> Result<Vec<String>> {
    export(model, &Options::all(model, path), &Progress::default())
}
