//! Known answers on a strip of three shells, whose middle one is deleted in the second state.

use std::sync::Arc;

use fringeview_model::{
    Block, Cells, ElementKind, Entities, Field, Group, Ids, Location, Members, Membership, Mesh,
    Outline, Precision, Progress, Result, Shape, Slab, ValueType,
};
use fringeview_testkit::sample::{SampleState, brick, model, rows};

use super::*;

fn open(mesh: Mesh, heat: [&[f32]; 2], alive: Option<Vec<bool>>) -> OpenRun {
    let field = |name, location, value| Field::new(name, location, value, Precision::Single);
    let fields = vec![
        field("heat", Location::Element, ValueType::Scalar),
        field("velocity", Location::Node, ValueType::Vector),
    ];
    let velocity: Vec<f32> = (0..mesh.nodes.len())
        .flat_map(|node| [3.0 * node as f32, 4.0 * node as f32, 0.0])
        .collect();
    let state = |heat, alive| SampleState {
        values: vec![rows(heat, 1), rows(&velocity, 3)],
        alive,
        coordinates: None,
    };
    let model = model(
        mesh,
        3,
        fields,
        vec![state(heat[0], None), state(heat[1], alive)],
    );
    OpenRun::new(model.duplicate(), model, None)
}

fn strip() -> OpenRun {
    let mut mesh = brick([3, 1, 0], 3);
    mesh.groups.push(Group {
        name: "ends".into(),
        members: Members {
            elements: vec![0, 2, 99],
            nodes: vec![7],
        },
    });
    let alive = Some(vec![true, false, true]);
    open(mesh, [&[1.0, 8.0, 3.0], &[10.0, 20.0, 30.0]], alive)
}

fn question(field: &str) -> Question {
    Question {
        field: field.into(),
        ..Question::default()
    }
}

fn heat(change: impl FnOnce(&mut Question)) -> Question {
    let mut question = question("heat");
    change(&mut question);
    question
}

fn in_parts(ids: &[i64]) -> Choosing {
    Choosing {
        parts: Some(ids.into()),
        ..Choosing::default()
    }
}

fn read(open: &OpenRun, state: usize, question: &Question, choosing: &Choosing) -> Result<Values> {
    values(open, state, question, choosing, None, &Progress::default())
}

/// Text compares NaN as equal.
fn listing(values: &Values) -> String {
    format!("{:?} {:?}", values.rows.ids(), values.numbers)
}

#[test]
fn a_deleted_element_keeps_its_row_and_has_a_value_only_on_request() {
    let (open, mut choosing) = (strip(), Choosing::default());
    let found = read(&open, 2, &question("heat"), &choosing).unwrap();
    assert_eq!(listing(&found), "[101, 102, 103] Single([10.0, NaN, 30.0])");
    choosing.keeps_deleted = true;
    let found = read(&open, 2, &question("heat"), &choosing).unwrap();
    assert_eq!(
        listing(&found),
        "[101, 102, 103] Single([10.0, 20.0, 30.0])"
    );
    assert_eq!(found.description, "Heat, unaveraged, with deleted elements");
}

#[test]
fn a_vector_gives_its_stored_components_unless_one_is_named() {
    let (open, mut velocity) = (strip(), question("velocity"));
    let found = read(&open, 1, &velocity, &in_parts(&[10])).unwrap();
    assert_eq!(found.components, ["x", "y", "z"]);
    assert_eq!(
        listing(&found),
        "[1, 2, 5, 6] Single([0.0, 0.0, 0.0, 3.0, 4.0, 0.0, 12.0, 16.0, 0.0, 15.0, 20.0, 0.0])"
    );
    velocity.component = Some("magnitude".into());
    let found = read(&open, 1, &velocity, &in_parts(&[10])).unwrap();
    assert_eq!(
        listing(&found),
        "[1, 2, 5, 6] Single([0.0, 5.0, 20.0, 25.0])"
    );
}

#[test]
fn a_whole_vector_has_the_numbers_of_its_components() {
    // There are more rows than one task takes, and the last hundred are listed backwards.
    const COUNT: usize = 20_000;
    let run_with = |first: f32| {
        let mut stored: Vec<f32> = (0..3 * COUNT).map(|number| number as f32).collect();
        stored[0] = first;
        let (run, listed) = stored.split_at(3 * (COUNT - 100));
        let backwards = (0..100).map(|row| (COUNT - 1 - row) as u32).collect();
        let mut slabs = rows(run, 3);
        slabs.push(Slab::owned(Entities::Listed(backwards), listed.to_vec(), 3));
        let state = SampleState {
            values: vec![slabs],
            alive: Some((0..COUNT).map(|element| element != 7).collect()),
            coordinates: None,
        };
        let field = Field::new(
            "flux",
            Location::Element,
            ValueType::Vector,
            Precision::Single,
        );
        let model = model(brick([200, 100, 0], 3), 3, vec![field], vec![state]);
        OpenRun::new(model.duplicate(), model, None)
    };
    let bits = |values: Values| match values.numbers {
        Numbers::Single(numbers) => Vec::from_iter(numbers.into_iter().map(f32::to_bits)),
        Numbers::Double(_) => panic!("the field is in single precision"),
    };
    for (first, note_count) in [(0.0, 0), (1e20, 1)] {
        let (open, mut flux, chosen) = (run_with(first), question("flux"), in_parts(&[10, 30]));
        let whole = read(&open, 1, &flux, &chosen).unwrap();
        assert_eq!(whole.omissions.len(), note_count);
        let whole = bits(whole);
        for (place, component) in ["x", "y", "z"].into_iter().enumerate() {
            flux.component = Some(component.into());
            let column = bits(read(&open, 1, &flux, &chosen).unwrap());
            assert!(
                whole.iter().skip(place).step_by(3).eq(&column),
                "{component}"
            );
        }
    }
    let undeformed = read(&run_with(0.0), 0, &question("flux"), &Choosing::default()).unwrap();
    assert!(undeformed.omissions[0].contains("no values in state 0"));
}

#[test]
fn an_average_is_on_the_nodes_and_leaves_out_what_is_not_chosen() {
    let mean = heat(|question| question.average = Some("mean".into()));
    let found = read(&strip(), 1, &mean, &in_parts(&[10, 20])).unwrap();
    assert_eq!(
        listing(&found),
        "[1, 2, 3, 5, 6, 7] Single([1.0, 4.5, 8.0, 1.0, 4.5, 8.0])"
    );
    assert_eq!(found.description, "Heat, nodal mean");
}

#[test]
fn kinds_are_not_averaged_together() {
    let block = |kind, outline, nodes| {
        let shape = Shape::linear(outline);
        Block::new(
            kind,
            Cells::Uniform { shape, nodes },
            Ids::From(1),
            Membership::All(0),
        )
    };
    let blocks = vec![
        block(ElementKind::Shell, Outline::Triangle, vec![0, 1, 2]),
        block(ElementKind::Beam, Outline::Line, vec![2, 3]),
    ];
    let mesh = Mesh::new(brick([1, 1, 0], 1).nodes, Ids::From(1), blocks, 3).unwrap();
    let (open, all) = (open(mesh, [&[1.0, 5.0]; 2], None), Choosing::default());
    let mean = heat(|question| question.average = Some("mean".into()));
    let found = read(&open, 1, &mean, &all).unwrap();
    assert_eq!(listing(&found), "[1, 2, 3, 4] Single([1.0, 1.0, NaN, 5.0])");
    assert!(found.omissions[0].contains("several kinds"));

    let of_beams = |question| values(&open, 1, question, &all, Some("beam"), &Progress::default());
    assert_eq!(
        listing(&of_beams(&mean).unwrap()),
        "[1, 2, 3, 4] Single([NaN, NaN, 5.0, 5.0])"
    );
    assert_eq!(
        listing(&of_beams(&question("heat")).unwrap()),
        "[1] Single([5.0])"
    );
}

#[test]
fn an_envelope_keeps_what_an_element_had_while_it_lived() {
    let peak = heat(|question| question.envelope = Some("max".into()));
    let found = read(&strip(), 2, &peak, &Choosing::default()).unwrap();
    assert_eq!(listing(&found), "[101, 102, 103] Single([10.0, 8.0, 30.0])");
}

#[test]
fn another_run_is_subtracted() {
    let other = Arc::new(open(brick([3, 1, 0], 3), [&[0.5; 3]; 2], None));
    let difference = heat(|question| question.minus = Some(other));
    let found = read(&strip(), 1, &difference, &Choosing::default()).unwrap();
    assert_eq!(listing(&found), "[101, 102, 103] Single([0.5, 7.5, 2.5])");
}

#[test]
fn a_mesh_has_the_rows_of_the_values_and_numbers_its_own_nodes() {
    let geometry = Geometry::read(&strip(), 2, &in_parts(&[20]), &Progress::default()).unwrap();
    assert_eq!(geometry.nodes.ids(), [2, 3, 6, 7]);
    assert_eq!(geometry.positions[3], [2.0, 1.0, 0.0]);
    assert_eq!(geometry.elements.part_ids(), Some(vec![20]));
    assert_eq!(geometry.alive, [false]);
    let cell = geometry.cells().next().unwrap();
    assert!(
        cell.nodes
            .iter()
            .map(|&node| geometry.node_row(node))
            .eq([0, 1, 3, 2])
    );
}

#[test]
fn a_set_is_listed_by_id_and_narrows_a_selection() {
    let open = strip();
    let [set] = &sets(&open, &Progress::default()).unwrap()[..] else {
        panic!("there is one set");
    };
    assert_eq!(set.elements, [("shell", 101), ("shell", 103)]);
    assert_eq!(set.node_ids, [8]);
    let choosing = Choosing {
        set: Some("ends".into()),
        blank: Some("101".into()),
        ..Choosing::default()
    };
    let found = read(&open, 1, &question("heat"), &choosing).unwrap();
    assert_eq!(listing(&found), "[103] Single([3.0])");
}

#[test]
fn an_option_that_is_wrong_or_idle_is_refused() {
    let refusal = |question: Question, choosing: Choosing| {
        let refused = read(&strip(), 1, &question, &choosing).err();
        refused.unwrap().to_string()
    };
    for (question, words) in [
        (
            heat(|it| it.phase = Some(90.0)),
            "phase would have no effect",
        ),
        (
            heat(|it| it.complex = Some("real".into())),
            "complex would have no effect",
        ),
        (
            heat(|it| it.axes = Some("element".into())),
            "axes would have no effect",
        ),
        (heat(|it| it.average = Some("median".into())), "mid-range"),
        (heat(|it| it.layer = Some("top".into())), "abs-max"),
    ] {
        let refusal = refusal(question, Choosing::default());
        assert!(refusal.contains(words), "{refusal}");
    }
    assert!(refusal(question("heat"), in_parts(&[])).contains("empty"));
    assert!(cracks(&strip(), 1, &Choosing::default(), &Progress::default()).is_err());
}
