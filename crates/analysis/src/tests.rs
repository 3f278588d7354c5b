//! Queries and selections on models small enough to work out by hand.

use std::sync::Arc;

use fringeview_model::{
    Axis, Choice, Cloud, Field, Group, Ids, Location, Members, Model, Precision, Progress, State,
    UnitSystem, ValueType,
};
use fringeview_testkit::sample::{SampleState, brick, model, rows};

use crate::*;

fn scalar_field(location: Location) -> Field {
    Field::new("f", location, ValueType::Scalar, Precision::Single)
}

fn request() -> FieldRequest {
    FieldRequest {
        field: "f".into(),
        ..FieldRequest::default()
    }
}

/// Shells 101 and 102 are in part 10, and 103 in part 20. Shell 101 dies before its 99.
fn eroding_strip() -> Arc<Model> {
    let state = |values: [f32; 3], first_lives| SampleState {
        values: vec![rows(&values, 1)],
        alive: Some(vec![first_lives, true, true]),
        ..Default::default()
    };
    let states = vec![
        state([1.0, 6.0, 2.0], true),
        state([8.0, 6.0, -3.0], true),
        state([99.0, 4.0, 7.0], false),
    ];
    Arc::new(model(
        brick([3, 1, 0], 2),
        2,
        vec![scalar_field(Location::Element)],
        states,
    ))
}

#[test]
fn envelopes_count_only_living_values_and_keep_the_first_time() {
    let model = eroding_strip();
    let selected = Selection::all().in_state(&model, 1).unwrap();
    let mut evaluator = Evaluator::<f32>::default();
    let mut envelopes = Vec::new();
    for envelope in Envelope::all() {
        let query = FieldQuery::new(
            &model,
            &FieldRequest {
                envelope: Some(envelope),
                ..request()
            },
            None,
        )
        .unwrap();
        let values = evaluator
            .evaluate(&query, &selected, &Progress::default())
            .unwrap();
        envelopes.push(values.values.to_vec());
    }
    assert_eq!(
        envelopes,
        [
            [8.0, 6.0, 7.0],
            [1.0, 0.0, 2.0],
            [1.0, 4.0, -3.0],
            [0.0, 2.0, 1.0]
        ]
    );
}

#[test]
fn each_hot_spot_is_another_element_at_its_worst() {
    let model = eroding_strip();
    let query = FieldQuery::new(&model, &request(), None).unwrap();
    let list = |parts: &[i64], worst| {
        let selection = Selection::of_parts(&model, parts).unwrap();
        let spots = hot_spots(&query, &selection, worst, 2, &Progress::default()).unwrap();
        let row = |spot: &HotSpot| {
            (
                spot.value,
                spot.entity.unwrap().id,
                spot.part.unwrap(),
                spot.state,
            )
        };
        spots.iter().map(row).collect::<Vec<_>>()
    };
    assert_eq!(
        list(&[], Worst::Highest),
        [(8.0, 101, 0, 2), (7.0, 103, 1, 3)]
    );
    assert_eq!(
        list(&[10], Worst::Lowest),
        [(1.0, 101, 0, 1), (4.0, 102, 0, 3)]
    );
}

#[test]
fn a_deleted_element_ends_its_curve_and_leaves_its_part() {
    let query = FieldQuery::new(&eroding_strip(), &request(), None).unwrap();
    let read =
        |owners: &[Owner]| histories(&query, &Selection::all(), owners, &Progress::default());
    let mut owners = vec![Owner::Entity("shell 101".parse().unwrap())];
    owners.extend(Statistic::PLAIN.map(|statistic| Owner::Part {
        part: 10,
        statistic,
    }));
    assert_eq!(
        format!("{:?}", read(&owners).unwrap()),
        "[[1.0, 8.0, NaN], [1.0, 6.0, 4.0], [6.0, 8.0, 4.0], [3.5, 7.0, 4.0]]"
    );
    assert!(read(&[Owner::Entity("node 1".parse().unwrap())]).is_err());
}

#[test]
fn an_unattached_node_goes_with_its_part_or_else_with_the_whole_model() {
    // Two beams join nodes 0 to 2. Part 20 lists node 3, and no part has node 4.
    let mut mesh = brick([2, 0, 0], 2);
    mesh.nodes.extend([[7.0; 3]; 2]);
    mesh.part_nodes = vec![(1, 3..4)];
    let group = |name: &str, elements, nodes| Group {
        name: name.into(),
        members: Members { elements, nodes },
    };
    mesh.groups = vec![
        group("left", vec![0], vec![4]),
        group("nodes alone", vec![], vec![1]),
    ];
    let eroded = SampleState {
        alive: Some(vec![true, false]),
        ..Default::default()
    };
    let model = model(mesh, 2, vec![], vec![eroded]);
    let nodes = |selection: Selection, state| -> Vec<usize> {
        let selected = selection.in_state(&model, state).unwrap();
        let flags = selected.entities(Location::Node);
        (0..5)
            .filter(|&node| flags.as_ref().is_none_or(|flags| flags[node]))
            .collect()
    };
    let part = |id| Selection::of_parts(&model, &[id]).unwrap();
    let group = |name: &str| Selection::all().in_group(Some(name.into()));
    assert_eq!(nodes(Selection::all(), 0), [0, 1, 2, 3, 4]);
    assert_eq!(nodes(Selection::all(), 1), [0, 1, 3, 4]);
    assert_eq!(nodes(part(10), 0), [0, 1]);
    assert_eq!(
        nodes(Selection::of_parts(&model, &[10, 20]).unwrap(), 0),
        [0, 1, 2, 3]
    );
    assert_eq!(nodes(part(20), 1), [3]);
    assert_eq!(nodes(part(20).with_deleted(), 1), [1, 2, 3]);
    assert_eq!(nodes(group("left"), 0), [0, 1, 4]);
    assert_eq!(nodes(group("nodes alone"), 0), [0, 1, 2, 3, 4]);

    let mesh = model.mesh(0).unwrap();
    let words = part(10).in_group(Some("left".into())).describe(&mesh);
    assert_eq!(words.unwrap(), "group \"left\" in 1 of 2 parts");
    assert_eq!(group("nodes alone").describe(&mesh), None);
    assert!(
        group("right")
            .check(&mesh)
            .unwrap_err()
            .to_string()
            .ends_with("left, nodes alone")
    );
}

/// Three nodes with these ids, and their values at each time.
fn run(ids: [i64; 3], states: &[(f64, [f32; 3])]) -> Arc<Model> {
    let mut mesh = brick([2, 0, 0], 1);
    mesh.node_ids = Ids::listed(ids.to_vec());
    let values = states.iter().map(|(_, values)| SampleState {
        values: vec![rows(values, 1)],
        ..Default::default()
    });
    let mut model = model(
        mesh,
        1,
        vec![scalar_field(Location::Node)],
        values.collect(),
    );
    model.summary.states = states.iter().map(|&(time, _)| State::at(time)).collect();
    Arc::new(model)
}

fn difference(own: &Arc<Model>, baseline: &Arc<Model>, state: usize) -> String {
    let baseline = Arc::new(Comparison::new(baseline.clone()));
    let query = FieldQuery::new(
        own,
        &FieldRequest {
            difference: true,
            ..request()
        },
        Some(&baseline),
    )
    .unwrap();
    let mut values = Vec::<f32>::new();
    let gaps = query
        .read(state, &own.mesh(state).unwrap(), &mut values)
        .unwrap();
    format!("{values:?} {gaps:?}")
}

#[test]
fn a_run_minus_itself_is_zero_even_where_states_share_a_time() {
    let own = run(
        [1, 2, 3],
        &[(0.0, [0.1, 0.2, 0.3]), (0.0, [7.0, 3.0, -9.0])],
    );
    assert_eq!(difference(&own, &own, 2), "[0.0, 0.0, 0.0] []");
}

#[test]
fn in_a_file_of_several_analyses_modes_are_subtracted_from_modes_alone() {
    let with_two_modes = |states: &[(f64, [f32; 3])]| {
        let mut model = run([1, 2, 3], states).duplicate();
        for state in model.summary.states.iter_mut().rev().take(2) {
            state.axis = Some(Axis::Mode);
        }
        Arc::new(model)
    };
    let own = with_two_modes(&[(5.0, [9.0; 3]), (110.0, [7.0; 3]), (190.0, [5.0; 3])]);
    let baseline = with_two_modes(&[
        (0.0, [0.0; 3]),
        (1.0, [0.0; 3]),
        (100.0, [1.0; 3]),
        (200.0, [2.0; 3]),
    ]);
    assert_eq!(
        difference(&own, &baseline, 1),
        "[NaN, NaN, NaN] [OutsideTimes]"
    );
    assert_eq!(difference(&own, &baseline, 2), "[6.0, 6.0, 6.0] []");
    assert_eq!(difference(&own, &baseline, 3), "[3.0, 3.0, 3.0] []");
}

#[test]
fn a_placeholder_on_either_side_has_no_difference() {
    let own = run([1, 2, 3], &[(1.0, [1e20, 5.0, 7.0])]);
    // Interpolating first would turn this one into 2.5e29, which is no placeholder.
    let baseline = run(
        [1, 2, 3],
        &[(0.0, [1.0, 1.0, 2.0]), (4.0, [1.0, 1e30, 2.0])],
    );
    assert_eq!(
        difference(&own, &baseline, 1),
        "[NaN, NaN, 5.0] [Placeholders]"
    );
}

#[test]
fn ids_are_matched_and_times_interpolated_but_never_extrapolated() {
    let own = run([1, 2, 3], &[(1.0, [10.0, 20.0, 30.0]), (5.0, [0.0; 3])]);
    let baseline = run([3, 8, 1], &[(0.0, [0.0, 5.0, 4.0]), (4.0, [8.0, 5.0, 0.0])]);
    assert_eq!(
        difference(&own, &baseline, 1),
        "[7.0, NaN, 28.0] [Unmatched(1)]"
    );
    assert_eq!(
        difference(&own, &baseline, 2),
        "[NaN, NaN, NaN] [OutsideTimes]"
    );
    assert_eq!(
        [1, 2].map(|state| nearest_state(&own, state, &baseline)),
        [1, 2]
    );
}

#[test]
fn the_maximum_of_three_layers_is_not_compared_with_one_layer() {
    let comparison = Comparison::new(run([1, 2, 3], &[]));
    let layered = Field {
        layers: 3,
        ..scalar_field(Location::Node)
    };
    let compare = |layer| {
        comparison.counterpart(
            &layered,
            ScalarChoice::meaningful(Component::Stored(0), layer),
        )
    };
    assert!(compare(Layer::Max).is_err());
    assert!(compare(Layer::Number(1)).is_ok());
}

#[test]
fn a_particle_is_matched_within_its_cloud_although_the_mesh_has_its_id() {
    let with_cloud = |ids: [i64; 3], values| {
        let mut mesh = brick([2, 0, 0], 1);
        mesh.node_ids = Ids::listed(ids.to_vec());
        mesh.clouds = vec![Cloud {
            nodes: 2..3,
            elements: 0..0,
        }];
        let state = SampleState {
            values: vec![rows(values, 1)],
            ..Default::default()
        };
        Arc::new(model(
            mesh,
            1,
            vec![scalar_field(Location::Node)],
            vec![state],
        ))
    };
    let (own, baseline) = (
        with_cloud([1, 2, 1], &[10.0, 20.0, 30.0]),
        with_cloud([2, 1, 1], &[2.0, 1.0, 3.0]),
    );
    assert_eq!(difference(&own, &baseline, 1), "[9.0, 18.0, 27.0] []");
}

#[test]
fn each_part_has_its_worst_living_value() {
    let query = FieldQuery::new(&eroding_strip(), &request(), None).unwrap();
    let of = |worst| {
        let spots = hot_spots_by_part(&query, &Selection::all(), worst, &Progress::default());
        let row = |spot: HotSpot| {
            (
                spot.part.unwrap(),
                spot.value,
                spot.entity.unwrap().id,
                spot.state,
            )
        };
        spots.unwrap().into_iter().map(row).collect::<Vec<_>>()
    };
    assert_eq!(of(Worst::Highest), [(0, 8.0, 101, 2), (1, 7.0, 103, 3)]);
    assert_eq!(of(Worst::Lowest), [(1, -3.0, 103, 2), (0, 1.0, 101, 1)]);
}

#[test]
fn runs_in_different_units_are_not_subtracted() {
    use UnitSystem::{MSKg, MmMsKg, MmST};
    let subtract = |name: &str, systems: [Option<UnitSystem>; 2], units: [Option<&str>; 2]| {
        let [own, other] = [0, 1].map(|run| {
            let field = Field {
                name: name.into(),
                unit: units[run].map(String::from),
                ..scalar_field(Location::Element)
            };
            let mut model = model(brick([1, 1, 0], 1), 1, vec![field], Vec::new());
            model.summary.units = systems[run];
            Arc::new(model)
        });
        let request = FieldRequest {
            field: name.into(),
            difference: true,
            ..request()
        };
        let query = FieldQuery::new(&own, &request, Some(&Arc::new(Comparison::new(other))));
        query.err().map(|error| error.to_string())
    };
    let (in_seconds, unstated) = ([Some(MSKg), Some(MmST)], [None; 2]);
    let refusal = subtract("f", in_seconds, unstated).unwrap();
    assert!(refusal.contains("its units are mm-s-t, but those of sample are m-s-kg"));
    let refusal = subtract("f", [None; 2], [Some("Pa"), Some("kPa")]).unwrap();
    assert!(refusal.contains("f is in kPa here, not in Pa"));
    assert!(subtract("strain", [Some(MSKg), Some(MmMsKg)], unstated).is_some());

    assert_eq!(subtract("strain", in_seconds, unstated), None);
    assert_eq!(subtract("f", in_seconds, [Some("N"); 2]), None);
    assert_eq!(subtract("f", [Some(MSKg), None], unstated), None);
    assert_eq!(
        subtract("f", [Some(MSKg); 2], [Some("Pa"), Some("N/m²")]),
        None
    );
}
