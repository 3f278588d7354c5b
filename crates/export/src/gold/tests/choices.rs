//! The options, and models that are damaged or incomplete.

use fringeview_analysis::{Component, Layer, Selection};

use super::*;
use crate::Shard;

fn names(model: &Model) -> Vec<&str> {
    model.fields()[1..].iter().map(Field::name).collect()
}

/// Two quads that rise by 0.5 a state; the first is deleted in the last of three.
fn rising(displacement: Option<f32>) -> Model {
    let mesh = sample::brick([2, 1, 0], 2);
    let step = |step: u8| SampleState {
        coordinates: Some(rows(
            &mesh
                .nodes
                .iter()
                .flat_map(|at| [at[0] as f32, at[1] as f32, 0.5 * f32::from(step)])
                .collect::<Vec<_>>(),
            3,
        )),
        alive: Some(vec![step < 2, true]),
        values: Vec::from_iter(
            displacement.map(|rate| rows(&[0.0, 0.0, rate * f32::from(step)].repeat(6), 3)),
        ),
    };
    let states = (0..3).map(step).collect();
    let fields = Vec::from_iter(
        displacement.map(|_| field("displacement", Location::Node, ValueType::Vector)),
    );
    sample::model(mesh, 2, fields, states)
}

#[test]
fn chosen_parts_components_and_layers_are_written() {
    let two_layers = Slab {
        layers: vec![0, 3],
        columns: (0..3).map(Column::At).collect(),
        ..rows(
            &[1.0, 0.0, 0.0, 2.0, 0.0, 0.0, 3.0, 4.0, 0.0, 0.0, 5.0, 12.0],
            6,
        )
        .remove(0)
    };
    let fields = vec![
        field("left out", Location::Part, ValueType::Scalar),
        Field {
            layers: 2,
            ..field("f", Location::Element, ValueType::Vector)
        },
    ];
    let model = sample::model(
        sample::brick([2, 1, 0], 2),
        2,
        fields,
        vec![state(vec![vec![], vec![two_layers]])],
    );
    let magnitude = ExportedField {
        component: Component::find(&model.fields()[2], Some("magnitude")).ok(),
        ..ExportedField::whole(2)
    };
    let second = ExportedField {
        layer: Some(Layer::Number(2)),
        ..ExportedField::whole(2)
    };
    let (copy, _, _folder) = round_trip_with(&model, |options| {
        options.selection = Selection::of_flagged_parts(vec![false, true]);
        options.fields = vec![
            magnitude,
            ExportedField {
                layer: Some(Layer::Mean),
                ..magnitude
            },
            second,
            second,
        ];
    });
    assert_eq!(
        (copy.parts(), copy.mesh(1).unwrap().nodes.len()),
        (&model.parts()[1..], 4)
    );
    assert_eq!(
        names(&copy),
        [
            "f_magnitude",
            "f_magnitude_layer2",
            "f_magnitude_mean",
            "f_layer2"
        ]
    );
    let values: Vec<_> = names(&copy)
        .into_iter()
        .map(|name| listing(&copy, name, 1))
        .collect();
    assert_eq!(values, ["102: 5", "102: 13", "102: 9", "102: 0 5 12"]);
}

#[test]
fn constant_geometry_comes_with_its_displacement_and_deletions() {
    let wanted = [
        (None, &["displacement", "alive"][..], "displacement"),
        (Some(0.5), &["displacement", "alive"], "displacement"),
        (
            Some(7.0),
            &["mesh_displacement", "displacement", "alive"],
            "mesh_displacement",
        ),
    ];
    for (own, variables, motion) in wanted {
        let (copy, _, _folder) = round_trip_with(&rising(own), |options| {
            (options.geometry, options.states) = (Geometry::Constant, vec![2, 3])
        });
        assert_eq!(
            (names(&copy), copy.summary.geometry_moves),
            (variables.into(), false)
        );
        assert!(
            listing(&copy, "coordinates", 2).starts_with("1: 0 0 0,")
                && listing(&copy, motion, 2).starts_with("1: 0 0 1,")
        );
        assert_eq!(
            [1, 2].map(|state| listing(&copy, "alive", state)),
            ["101: 1, 102: 1", "101: 0, 102: 1"]
        );
    }
}

#[test]
fn ascii_keeps_the_widths_of_the_format() {
    let (copy, _, folder) = round_trip_with(
        &heated(&[&[NAN, -1.234501e34], &[1.2345678e-7, -250.0]]),
        |options| options.encoding = Encoding::Ascii,
    );
    let text = std::fs::read_to_string(folder.path().join("v1st_run_data/01_heat.0002")).unwrap();
    assert_eq!(
        text,
        "heat\npart\n        10\nquad4\n 1.23457e-07\n-2.50000e+02\n"
    );
    assert_eq!(listing(&copy, "heat", 1), "102: -1.2345e34");
}

#[test]
fn shards_together_write_what_one_process_writes() {
    let relative = |folder: &Path| {
        contents(folder)
            .into_iter()
            .map(|(path, bytes)| (path.strip_prefix(folder).unwrap().to_owned(), bytes))
            .collect::<Vec<_>>()
    };
    for (model, count) in [(rising(Some(0.5)), 2), (heated(&[&[1.0], &[2.0]]), 3)] {
        let (whole, folder) = (round_trip(&model).2, tempfile::tempdir().unwrap());
        let all = Options::all(&model, folder.path().join("1st run.case"));
        let write = |number, options: &Options| {
            export(
                &model,
                &Options {
                    shard: Some(Shard { number, count }),
                    ..options.clone()
                },
                &Progress::default(),
            )
            .unwrap()
        };
        write(
            1,
            &Options {
                encoding: Encoding::Ascii,
                ..all.clone()
            },
        );
        for number in (1..=count).rev() {
            assert!(!all.path.exists());
            write(number, &all);
        }
        assert_eq!(relative(folder.path()), relative(whole.path()));
    }
    assert!(
        ["0/2", "3/2", "1", "1/0"]
            .iter()
            .all(|text| text.parse::<Shard>().is_err())
    );
}

/// A mesh that grows by a quad each state, and a field that cannot be read in the second.
struct Growing;

impl Reader for Growing {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        Ok(Arc::new(sample::brick([index as u32 + 1, 1, 0], 1)))
    }

    fn coordinates(&self, _index: usize) -> Result<Option<Vec<Slab>>> {
        Ok(None)
    }

    fn values(&self, _field: usize, index: usize) -> Result<Vec<Slab>> {
        if index == 1 {
            Err(Error::request("damaged"))
        } else {
            Ok(rows(&[7.0, 8.0, 9.0][..=index], 1))
        }
    }
}

#[test]
fn a_changing_mesh_is_written_for_each_state_and_a_damaged_state_as_undefined() {
    let model = Model::new(
        Summary {
            fields: vec![field("heat", Location::Element, ValueType::Scalar)],
            ..heated(&[&[], &[], &[]]).summary
        },
        Growing,
    );
    let (copy, notes, folder) = round_trip(&model);
    assert_eq!(
        [1, 2, 3].map(|state| listing(&copy, "heat", state)),
        ["101: 7", "", "101: 7, 102: 8, 103: 9"]
    );
    assert!(
        notes.contains("\"heat\" is undefined in state 2: damaged"),
        "{notes}"
    );
    let constant = Options {
        geometry: Geometry::Constant,
        ..Options::all(&model, folder.path().join("b.case"))
    };
    assert!(
        export(&model, &constant, &Progress::default())
            .unwrap_err()
            .to_string()
            .contains("state 2 has another mesh")
    );
}

#[test]
fn bare_nodes_get_a_part_and_no_mesh_is_refused() {
    let with_nodes = |count| {
        let fields = vec![field("heat", Location::Node, ValueType::Scalar)];
        let mesh = Mesh::new(vec![[1.0; 3]; count], Ids::From(5), vec![], 0).unwrap();
        sample::model(
            mesh,
            0,
            fields,
            vec![state(vec![rows(&[3.0, 4.0][..count], 1)])],
        )
    };
    let (copy, _, folder) = round_trip(&with_nodes(2));
    assert_eq!(listing(&copy, "heat", 1), "5: 3, 6: 4");
    assert!(
        export_all(&with_nodes(0), folder.path().join("b.case"))
            .unwrap_err()
            .to_string()
            .contains("no mesh")
    );
}

#[test]
fn a_mode_shape_is_a_variable_and_no_part_of_the_geometry() {
    for own_field in [Some(0.5), None] {
        let mut modes = rising(own_field);
        modes.summary.axis = Axis::Mode;
        let (copy, notes, _folder) = round_trip(&modes);
        assert!(sample::listing(&copy, "coordinates", 2).starts_with("1: 0 0 0, 2: 1 0 0"));
        assert!(sample::listing(&copy, "displacement", 2).starts_with("1: 0 0 0.5"));
        assert!(notes.contains("leave the geometry undeformed"), "{notes}");
        assert_eq!(
            (copy.axis_at(2), copy.measure_at(2)),
            (Axis::Mode, "frequency")
        );
    }
}
