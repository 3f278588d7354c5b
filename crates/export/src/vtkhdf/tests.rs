//! Models are exported, and the steps are put together again as a reader would.

use std::path::Path;

use fringeview_analysis::Selection;
use fringeview_model::{Entities, Field, Slab, ValueType};
use fringeview_testkit::sample::{self, SampleState, brick, rows};
use hdf5::H5Type;

use super::file::StepFile;
use super::*;
use crate::Geometry;
use crate::vtk::Lists;

struct Copy(hdf5::Group, tempfile::TempDir);

impl Copy {
    fn of(model: &Model, choose: impl FnOnce(&mut Options)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut options = Options::all(model, folder.path().join("copy.vtkhdf"));
        choose(&mut options);
        export(model, &options, &Progress::default()).unwrap();
        Self(root_of(&options.path), folder)
    }

    fn all<T: H5Type>(&self, path: &str) -> Vec<T> {
        self.0.dataset(path).unwrap().read_raw().unwrap()
    }

    /// Returns a step's rows of an array under `PointData` or `CellData`.
    fn step<T: H5Type + Clone>(&self, path: &str, step: usize) -> Vec<T> {
        let (group, name) = path.split_once('/').unwrap();
        let counts = self.all::<usize>(&format!("NumberOf{}s", &group[..group.len() - 4]));
        let count = counts[self.all::<usize>("Steps/PartOffsets")[step]];
        let first = self.all::<usize>(&format!("Steps/{group}Offsets/{name}"))[step];
        let width: usize = self.0.dataset(path).unwrap().shape()[1..].iter().product();
        self.all::<T>(path)[first * width..][..count * width].to_vec()
    }
}

fn root_of(path: &Path) -> hdf5::Group {
    hdf5::File::open(path).unwrap().group("VTKHDF").unwrap()
}

fn scalar(name: &str, location: Location) -> Field {
    Field::new(name, location, ValueType::Scalar, Precision::Single)
}

/// Three shells in two parts. The first is deleted in state 3.
fn eroding() -> Model {
    let state = |values: [f32; 3], alive| SampleState {
        values: vec![rows(&values, 1)],
        alive,
        coordinates: None,
    };
    let states = vec![
        state([1.0, 2.0, 3.0], None),
        state([4.0, 5.0, 6.0], None),
        state([7.0, 8.0, 9.0], Some(vec![false, true, true])),
    ];
    let fields = vec![scalar("kg/m.s", Location::Element)];
    sample::model(brick([3, 1, 0], 2), 2, fields, states)
}

#[test]
fn cells_are_written_again_only_when_some_are_deleted() {
    let copy = Copy::of(&eroding(), |_| {});
    assert_eq!(copy.all::<f64>("Steps/Values"), [0.0, 1.0, 2.0]);
    assert_eq!(copy.all::<i64>("Steps/PartOffsets"), [0, 0, 1]);
    assert_eq!(copy.all::<i64>("Steps/ConnectivityIdOffsets"), [0, 0, 12]);
    assert_eq!(copy.step::<f32>("CellData/kg_m_s", 1), [4.0, 5.0, 6.0]);
    assert_eq!(copy.step::<f32>("CellData/kg_m_s", 2), [8.0, 9.0]);
    assert_eq!(copy.step::<i64>("CellData/element_id", 2), [102, 103]);
    assert_eq!(copy.step::<i64>("PointData/node_id", 2), [2, 3, 4, 6, 7, 8]);
}

#[test]
fn a_constant_geometry_is_written_once_with_the_selection_and_says_what_is_alive() {
    let model = eroding();
    let copy = Copy::of(&model, |options| {
        options.geometry = Geometry::Constant;
        options.selection = Selection::of_parts(&model, &[10]).unwrap();
    });
    assert_eq!(copy.all::<i64>("Steps/PointOffsets"), [0, 0, 0]);
    assert_eq!(copy.step::<f32>("CellData/alive", 2), [0.0, 1.0]);
    assert_eq!(copy.all::<i64>("FieldData/part_ids"), [10]);
}

#[test]
fn doubles_stay_doubles_and_a_tensor_has_vtks_order() {
    let tensor = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6_f64];
    let kind = ValueType::SymmetricTensor;
    let fields = vec![Field::new("s", Location::Element, kind, Precision::Double)];
    let state = SampleState {
        values: vec![vec![Slab::owned(Entities::Run(0..1), tensor.to_vec(), 6)]],
        ..SampleState::default()
    };
    let copy = Copy::of(
        &sample::model(brick([2, 1, 0], 1), 1, fields, vec![state]),
        |_| {},
    );
    let found = copy.step::<f64>("CellData/s", 0);
    assert_eq!(found[..6], tensor);
    assert!(found[6..].iter().all(|value| value.is_nan()));
}

#[test]
fn values_at_the_nodes_of_elements_are_averaged_within_each_part() {
    let state = SampleState {
        values: vec![rows(&[[1.0; 4], [3.0; 4], [9.0; 4]].concat(), 1)],
        ..SampleState::default()
    };
    let fields = vec![scalar("node_id", Location::ElementNode)];
    let copy = Copy::of(
        &sample::model(brick([3, 1, 0], 2), 2, fields, vec![state]),
        |_| {},
    );
    assert_eq!(
        copy.step::<f32>("PointData/node_id_2", 0),
        [1.0, 2.0, 3.0, 9.0, 1.0, 2.0, 3.0, 9.0, 9.0, 9.0]
    );
    assert_eq!(copy.step::<i64>("PointData/node_id", 0)[8..], [3, 7]);
}

#[test]
fn times_are_made_to_increase() {
    let mut model = eroding();
    let mut written = |given: [f64; 3]| {
        for (state, time) in model.summary.states.iter_mut().zip(given) {
            state.time = time;
        }
        times(&model, &[1, 2, 3], &mut Notes::new())
    };
    let tenth = f64::from(0.1_f32);
    assert_eq!(written([0.0, tenth, 1.0]), [0.0, 0.1, 1.0]);
    assert!(written([tenth; 3]).is_sorted_by(|one, next| one < next));
    assert_eq!(written([5.0, 4.0, 6.0]), [1.0, 2.0, 3.0]);
}

#[test]
fn polyhedra_that_appear_late_give_the_earlier_steps_no_faces() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("copy.vtkhdf");
    let mut file = StepFile::create(&path, &path, vec![0.0, 1.0, 2.0]).unwrap();
    let lists = |offsets: &[i64]| Lists {
        offsets: offsets.to_vec(),
        items: (0..offsets[offsets.len() - 1]).collect(),
    };
    for (faces, cell_faces) in [(&[0][..], [0, 0]), (&[0, 3, 6], [0, 2]), (&[0, 3], [0, 1])] {
        file.append_polyhedra(&lists(faces), &lists(&cell_faces))
            .unwrap();
        file.end_step();
    }
    file.finish().unwrap();
    let copy = Copy(root_of(&path), folder);
    assert_eq!(copy.all::<i64>("NumberOfFaces"), [0, 2, 1]);
    assert_eq!(copy.all::<i64>("Steps/FaceOffsetsOffsets"), [0, 0, 2]);
    assert_eq!(copy.all::<i64>("Steps/FaceConnectivityOffsets"), [0, 0, 6]);
    assert_eq!(copy.1.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_cancelled_export_leaves_the_older_file() {
    let (model, folder) = (eroding(), tempfile::tempdir().unwrap());
    let options = Options::all(&model, folder.path().join("copy.vtkhdf"));
    std::fs::write(&options.path, "older").unwrap();
    let progress = Progress::default();
    progress.cancel();
    assert!(
        export(&model, &options, &progress)
            .unwrap_err()
            .is_cancelled()
    );
    assert_eq!(std::fs::read(&options.path).unwrap(), b"older");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}
