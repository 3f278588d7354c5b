//! Tables that could mislead: of layers, deleted elements, element nodes, totals and late entities.

use std::sync::Arc;

use fringeview_model::{
    Axis, Curve, Entities, Field, Group, Ids, Location, Members, Mesh, Model, Precision, Progress,
    Reader, Result, Slab, State, Summary, ValueType,
};
use fringeview_scene::Run;
use fringeview_testkit::sample::{self, SampleState, brick, rows};

use super::{output_of, table};

fn field(location: Location, value_type: ValueType) -> Field {
    Field::new("f", location, value_type, Precision::Single)
}

fn one_state(mesh: Mesh, part_count: usize, field: Field, values: Vec<Slab>) -> Model {
    let state = SampleState {
        values: vec![values],
        ..Default::default()
    };
    sample::model(mesh, part_count, vec![field], vec![state])
}

/// The lines are joined by blanks.
fn printed(model: &Model, line: &str) -> String {
    let text = output_of(line, &Run::new(Arc::new(model.duplicate()), None)).unwrap();
    text.trim_end().replace('\n', " ")
}

#[test]
fn the_lowest_is_sought_in_the_lowest_layer() {
    let layered = Field {
        layers: 3,
        ..field(Location::Element, ValueType::Scalar)
    };
    let slab = Slab {
        layers: vec![0, 1, 2],
        row_stride: 3,
        ..Slab::owned(
            Entities::Run(0..2),
            vec![-1f32, -2.0, -3.0, 5.0, -9.0, 0.0],
            1,
        )
    };
    let model = one_state(brick([2, 1, 0], 1), 1, layered, vec![slab]);
    let worst = |flags: &str| {
        let text = printed(&model, &format!("hot-spots f --field f --count 1 {flags}"));
        text.split_once(' ')
            .unwrap()
            .1
            .split(",10,")
            .next()
            .unwrap()
            .to_owned()
    };
    assert_eq!(worst("--lowest"), "-9,shell,102");
    assert_eq!(worst("--lowest --layer max"), "-1,shell,101");
    assert_eq!(worst(""), "5,shell,102");
    assert_eq!(worst("--layer abs-max"), "-3,shell,101");
}

#[test]
fn alive_counts_the_deleted_elements_and_so_does_a_formula_of_it() {
    assert_eq!(
        table("range f --field alive --states 1..2"),
        "1,0,1,101,1,101 2,1,0,102,1,101"
    );
    assert_eq!(
        table("history f --field alive --element 102"),
        "0,1 1,0 2,1"
    );
    assert_eq!(
        table("history f --field alive --part 20"),
        "0,1,1,1 1,0,0,0 2,1,1,1"
    );
    assert_eq!(
        table("hot-spots f --field alive --lowest --count 1"),
        "0,shell,102,20,part 2,2,1"
    );
    let dead = fringeview_analysis::Expression {
        name: "dead".into(),
        formula: "1 - alive".into(),
    };
    let model = dead.added_to(&super::model()).unwrap();
    assert!(printed(&model, "range f --field dead --states 2").ends_with("2,1,0,101,1,102"));
}

#[test]
fn a_value_at_the_node_of_an_element_names_its_node_or_its_mean() {
    // The two beams share node 2.
    let at_nodes = field(Location::ElementNode, ValueType::Scalar);
    let model = one_state(
        brick([2, 0, 0], 1),
        1,
        at_nodes,
        rows(&[1.0, 9.0, 4.0, -2.0], 1),
    );
    assert_eq!(
        printed(&model, "hot-spots f --field f --count 1"),
        "value,kind,id,part,part_name,state,time,node 9,beam,101,10,part 1,1,0,2"
    );
    assert_eq!(
        printed(&model, "range f --field f"),
        "state,time,min,min_id,max,max_id,min_node,max_node 1,0,-2,102,9,101,3,2"
    );
    assert_eq!(
        printed(&model, "history f --field f --element 101"),
        "time,\"beam 101 f, mean of its nodes\" 0,5"
    );
    assert_eq!(
        printed(&model, "history f --field f --node 2"),
        "time,beam 101 at node 2 f,beam 102 at node 2 f 0,9,4"
    );
}

#[test]
fn a_total_is_one_hot_spot_and_says_what_it_is() {
    let total = Field {
        total_of: Some("surface"),
        ..field(Location::Element, ValueType::Scalar)
    };
    let model = one_state(
        brick([4, 1, 0], 2),
        2,
        total,
        rows(&[7.0, 7.0, 3.0, 3.0], 1),
    );
    assert!(
        printed(&model, "hot-spots f --field f --count 2")
            .ends_with("time 7,part,10,10,part 1,1,0 3,part,20,20,part 2,1,0")
    );
    assert_eq!(
        printed(&model, "history f --field f --element 102"),
        "time,\"shell 102 f, total of the whole surface\" 0,7"
    );
}

#[test]
fn a_real_mode_follows_the_phase_and_a_time_step_refuses_it() {
    let vector = field(Location::Node, ValueType::Vector);
    let mut model = one_state(brick([1, 0, 0], 1), 1, vector, rows(&[0.0, 0.0, 2.0], 3));
    let line = "values f --field f --component z --phase 180";
    assert!(output_of(line, &Run::new(Arc::new(model.duplicate()), None)).is_err());
    model.summary.axis = Axis::Mode;
    assert_eq!(printed(&model, line), "kind,id,z node,1,-2");
}

#[test]
fn a_time_stands_in_for_a_state() {
    assert_eq!(
        table("values f --field alive --time 1.2"),
        "shell,101,1 shell,102,0"
    );
    assert_eq!(
        table("values f --field alive --time 0.4"),
        "shell,101,1 shell,102,1"
    );
}

#[test]
fn a_group_of_nodes_alone_is_refused_by_a_table() {
    let mut mesh = brick([1, 0, 0], 1);
    mesh.groups = vec![Group {
        name: "tip".into(),
        members: Members {
            elements: vec![],
            nodes: vec![1],
        },
    }];
    let model = one_state(
        mesh,
        1,
        field(Location::Node, ValueType::Scalar),
        rows(&[1.0, 2.0], 1),
    );
    let run = Run::new(Arc::new(model), None);
    for command in ["values f", "range f", "hot-spots f", "history f --node 1"] {
        let refusal = output_of(&format!("{command} --field f --group tip"), &run).unwrap_err();
        assert!(
            format!("{refusal:?}").contains("would narrow nothing"),
            "{command}"
        );
    }
}

/// A beam with nodes 1 and 2. In the second of three states alone, two particles have the ids 2 and
/// 9, and only they have values. The file's one curve rises by `slope` with time.
struct Spray {
    slope: f64,
}

impl Spray {
    fn model(slope: f64) -> Arc<Model> {
        let summary = Summary {
            parts: sample::model(brick([1, 0, 0], 1), 1, vec![], vec![])
                .parts()
                .to_vec(),
            states: [0.0, 1.0, 2.0].map(State::at).into(),
            fields: vec![field(Location::Node, ValueType::Scalar)],
            curves: vec![Curve::over_time("global", "energy")],
            ..Summary::new("sample", "sample".into(), Precision::Single)
        };
        Arc::new(Model::new(summary, Self { slope }))
    }
}

impl Reader for Spray {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        let mut mesh = brick([1, 0, 0], 1);
        if index == 1 {
            mesh.nodes.extend([[5.0; 3], [6.0; 3]]);
            mesh.node_ids = Ids::listed(vec![1, 2, 2, 9]);
        }
        Ok(Arc::new(mesh))
    }

    fn coordinates(&self, _: usize) -> Result<Option<Vec<Slab>>> {
        Ok(None)
    }

    fn values(&self, _: usize, index: usize) -> Result<Vec<Slab>> {
        let of_particles = Slab::owned(Entities::Run(2..4), vec![40f32, 30.0], 1);
        Ok(Vec::from_iter((index == 1).then_some(of_particles)))
    }

    fn curve(&self, _: usize, _: &Progress) -> Result<Vec<[f64; 2]>> {
        Ok(vec![[0.0, 0.0], [2.0, 2.0 * self.slope]])
    }
}

#[test]
fn the_ids_of_hot_spots_have_histories_even_where_they_appear_late() {
    let model = Spray::model(1.0);
    assert!(printed(&model, "hot-spots f --field f").ends_with("40,node,2,,,2,1 30,node,9,,,2,1"));
    assert_eq!(
        printed(&model, "history f --field f --node 2,9"),
        "time,node 2 (2) f,node 9 f 0,, 1,40,30 2,,"
    );
}

#[test]
fn a_history_can_say_which_of_two_nodes_with_one_id_is_meant() {
    let model = Spray::model(1.0);
    assert_eq!(
        printed(&model, "history f --field f --node 2(2)"),
        "time,node 2 (2) f 0, 1,40 2,"
    );
    let run = Run::new(model, None);
    assert!(output_of("history f --field f --node 2(3)", &run).is_err());
}

fn spray_settings(flag: &str, value: &str) -> fringeview_view::Settings {
    #[derive(clap::Parser)]
    struct Picture {
        #[command(flatten)]
        flags: crate::cli::flags::ViewFlags,
    }
    let flags = <Picture as clap::Parser>::parse_from(["c", flag, value]).flags;
    let mut settings = fringeview_view::Settings::default();
    flags
        .apply(&Spray::model(1.0), &[1, 2, 3], &mut settings)
        .unwrap();
    settings
}

fn names(entities: &[fringeview_model::Entity]) -> Vec<String> {
    entities.iter().map(ToString::to_string).collect()
}

#[test]
fn a_pin_takes_every_entity_with_its_id_unless_it_says_which() {
    let pinned = |name| names(&spray_settings("--pin", name).pins);
    assert_eq!(pinned("node:2"), ["node 2", "node 2 (2)"]);
    assert_eq!(pinned("node:2(1)"), ["node 2"]);
}

#[test]
fn a_particle_whose_id_a_node_has_too_can_be_measured_and_followed() {
    let measured = spray_settings("--measure", "2, 2 (2)").measures;
    assert_eq!(names(&measured[0]), ["node 2", "node 2 (2)"]);
    let followed = spray_settings("--follow", "2(2)").deformation.follow;
    assert_eq!(names(&followed), ["node 2 (2)"]);
}

#[test]
fn a_curve_of_the_file_is_subtracted_too() {
    let run = Run::new(Spray::model(5.0), Some(Spray::model(2.0)));
    assert_eq!(
        output_of("history f --curve 1", &run).unwrap(),
        "time,\"global energy, difference\"\n0,0\n2,6\n"
    );
}
