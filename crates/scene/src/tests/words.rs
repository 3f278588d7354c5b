//! What a frame says of its numbers, and of what it lacks.

use fringeview_analysis::Envelope;

use super::*;

fn eroded(change: impl FnOnce(&mut Settings)) -> Frame {
    let mut settings = Settings {
        state: 2,
        ..fringed()
    };
    change(&mut settings);
    frame_of(&Arc::new(strip()), &settings)
}

#[test]
fn an_envelope_is_the_same_in_every_state_and_says_where_its_peak_has_gone() {
    let in_state = |state| {
        let frame = eroded(|settings| {
            settings.state = state;
            settings.fringe.envelope = Some(Envelope::Max);
        });
        let [_, max] = frame.extremes.unwrap();
        (frame.span.unwrap(), max.owner, max.anchor.is_some())
    };
    assert_eq!(in_state(1), ([1.0, 9.0], "shell 103".into(), true));
    assert_eq!(
        in_state(2),
        ([1.0, 9.0], "shell 103, deleted".into(), false)
    );
}

#[test]
fn the_fringe_of_alive_shows_the_deleted_elements() {
    let frame = eroded(|settings| settings.fringe.field = Some("alive".into()));
    assert_eq!(frame.span, Some([0.0, 1.0]));
    assert!(frame.items[0].shows(2));
    assert!(
        frame
            .fringe
            .unwrap()
            .details
            .contains(&"with deleted elements".into())
    );
}

#[test]
fn a_pin_a_hover_and_an_extreme_each_name_their_node_or_their_reduction() {
    let state = SampleState {
        values: vec![rows(&[1.0, 2.0, 9.0, 4.0], 1)],
        ..Default::default()
    };
    let fields = vec![field(Location::ElementNode, ValueType::Scalar)];
    let model = Arc::new(model(brick([1, 1, 0], 1), 1, fields, vec![state]));
    let mut settings = fringed();
    settings.pins = vec!["shell 101".parse().unwrap()];
    let frame = frame_of(&model, &settings);
    let named = |marker: &Marker| format!("{}: {}", marker.owner, marker.value);
    assert_eq!(named(&frame.marked[0].1), "shell 101, mean of its nodes: 4");
    assert_eq!(
        named(&frame.extremes.as_ref().unwrap()[1]),
        "shell 101 at node 4: 9"
    );
    assert_eq!(
        frame.extremes.as_ref().unwrap()[1].entity,
        Some(settings.pins[0])
    );

    let camera = Camera {
        orientation: StandardView::Top.orientation(),
        half_height: 9.0,
        ..Camera::default()
    };
    let place = camera.project(DVec3::new(0.9, 0.1, 0.0)).unwrap();
    let hit = Pose::new(&frame, &settings)
        .hit(&camera, place, 0.0, &settings.parts)
        .unwrap();
    let owner = frame.fringe.as_ref().unwrap().owner_at(hit, &frame.run);
    assert_eq!((&owner[..], hit.value), ("shell 101 at node 2", Some(2.0)));
}

#[test]
fn a_total_has_one_arrow_and_is_never_averaged() {
    let total = Field {
        total_of: Some("surface"),
        ..field(Location::Element, ValueType::Vector)
    };
    let state = SampleState {
        values: vec![rows(&[0.0, 0.0, 3.0].repeat(4), 3)],
        ..Default::default()
    };
    let model = Arc::new(model(brick([2, 2, 0], 1), 1, vec![total], vec![state]));
    let mut settings = fringed();
    settings.fringe.averaging = Averaging::Difference;
    settings.arrows.field = Some("f".into());
    let frame = frame_of(&model, &settings);
    assert_eq!(frame.span, Some([3.0, 3.0]));
    assert_eq!(
        frame.fringe.unwrap().details,
        ["total of the whole surface"]
    );
    assert_eq!(frame.extremes.unwrap()[1].owner, "part 10");
    let arrows = frame
        .items
        .iter()
        .find(|item| item.role == Role::Glyph)
        .unwrap();
    assert_eq!(arrows.patch.corners.len(), 5, "a shaft and four barbs");
}

#[test]
fn an_empty_picture_says_why() {
    let said = |change: &dyn Fn(&mut Settings)| eroded(change).notes.join("|");
    assert_eq!(said(&|_| {}), "");
    assert_eq!(
        said(&|it| it.parts.hidden = [10, 20, 30].into()),
        "nothing to draw: every part is hidden"
    );
    assert_eq!(
        said(&|it| it.parts.hidden = [10, 20].into()),
        "nothing to draw: all elements of the shown parts are deleted"
    );
    assert_eq!(
        said(&|it| it.threshold = Some([6.0, 7.0])),
        "nothing to draw: no value lies within the threshold; they run from 1 to 5"
    );
    assert!(said(&|it| it.iso_levels = vec![70.0]).starts_with("no iso-surface"));
    let cut = |mode, offset| {
        said(&|it| {
            it.sections.mode = mode;
            it.sections.planes = vec![Plane {
                normal: DVec3::X,
                offset,
                flipped: false,
            }];
        })
    };
    assert_eq!(cut(SectionMode::Cut, 0.5), "");
    assert_eq!(
        cut(SectionMode::Slice, 9.0),
        "nothing to draw: no section plane meets the model"
    );
    for mode in [SectionMode::Cut, SectionMode::Elements] {
        assert_eq!(
            cut(mode, -1.0),
            "nothing to draw: the sections remove the whole model"
        );
    }
}

#[test]
fn a_field_with_no_values_says_why() {
    let state = |values: &[f32], alive: [bool; 2]| SampleState {
        values: vec![rows(values, 1)],
        alive: Some(alive.into()),
        ..Default::default()
    };
    let states = vec![
        state(&[f32::NAN, 5.0], [true; 2]),
        state(&[f32::NAN, 5.0], [true, false]),
        state(&[], [true; 2]),
        state(&[f32::NAN, f32::INFINITY], [true; 2]),
    ];
    let fields = vec![field(Location::Element, ValueType::Scalar)];
    let model = Arc::new(model(brick([2, 1, 0], 2), 2, fields, states));
    let cause = |state, hidden: &[i64]| {
        let mut settings = Settings { state, ..fringed() };
        settings.parts.hidden.extend(hidden);
        frame_of(&model, &settings)
            .notes
            .concat()
            .replace("f has no values here: ", "")
    };
    assert_eq!(cause(0, &[]), "the undeformed mesh has no results");
    assert_eq!(cause(1, &[20]), "it lies only on part 20 part 2");
    assert_eq!(cause(2, &[]), "all that has one is deleted");
    assert_eq!(cause(3, &[]), "the file stores none there");
    assert_eq!(
        cause(4, &[]),
        "all are undefined, placeholders or not finite"
    );
}

#[test]
fn a_camera_that_looks_past_the_model_is_noticed() {
    let (frame, settings) = (eroded(|_| {}), Settings::default());
    let looks_past = |x: f64, aspect| {
        let camera = Camera {
            orientation: StandardView::Top.orientation(),
            focus: DVec3::X * x,
            half_height: 1.0,
            ..Camera::default()
        };
        Pose::new(&frame, &settings).is_out_of_sight(&camera, aspect)
    };
    assert_eq!(
        [
            looks_past(1.0, 1.0),
            looks_past(5.0, 1.0),
            looks_past(5.0, 4.0)
        ],
        [false, true, false]
    );
}
