//! Modes: what is measured, what is magnified, and how the colours go round the cycle.

use fringeview_model::{Entities, Entity, Slab};

use super::*;

/// A beam from x = 0 to 1 with a mode for each entry, which is its far node's six degrees of
/// freedom.
fn modes(tips: &[[f32; 6]], with_rotations: bool) -> Arc<Model> {
    let vector = |name| Field::new(name, Location::Node, ValueType::Vector, Precision::Single);
    let at_tip = |values: &[f32]| rows(&[&[0.0; 3], values].concat(), 3);
    let state = |tip: &[f32; 6]| SampleState {
        coordinates: Some(at_tip(&[1.0 + tip[0], tip[1], tip[2]])),
        values: vec![at_tip(&tip[..3]), at_tip(&tip[3..])],
        alive: None,
    };
    let fields = vec![
        vector("f"),
        vector(if with_rotations { "rotation" } else { "other" }),
    ];
    let mut model = model(
        brick([1, 0, 0], 1),
        1,
        fields,
        tips.iter().map(state).collect(),
    );
    model.summary.axis = Axis::Mode;
    Arc::new(model)
}

const BENDING: [f32; 6] = [0.0, 0.0, 40.0, 0.0, 60.0, 0.0];

#[test]
fn a_measure_is_of_the_true_shape_however_the_picture_is_deformed() {
    let ends = [Entity::node(1), Entity::node(2)];
    let mut settings = fringed();
    settings.measures = vec![ends.into()];
    let frame = frame_of(&modes(&[BENDING], true), &settings);
    assert_eq!(frame.measure(&ends), Some(1.0));
    assert_eq!(
        frame.measure_note.unwrap(),
        "measures are of the undeformed mesh"
    );

    let mut stretched = modes(&[[2.0, 0.0, 0.0, 9.0, 0.0, 0.0]], false).duplicate();
    stretched.summary.axis = Axis::Time;
    let stretched = Arc::new(stretched);
    for by in [
        DeformBy::Auto,
        DeformBy::None,
        DeformBy::Field("other".into()),
    ] {
        settings.deformation.by = by;
        assert_eq!(frame_of(&stretched, &settings).measure(&ends), Some(3.0));
    }
}

#[test]
fn the_rounding_noise_of_a_torsion_mode_is_not_magnified() {
    let torsion = [0.0, 1e-16, 2e-14, 1.0, 0.0, 0.0];
    let scale = |model: Arc<Model>, state| {
        let frame = frame_of(&model, &Settings { state, ..fringed() });
        let is_noted = frame
            .notes
            .iter()
            .any(|note| note.contains("rounding noise"));
        (frame.motion.automatic_scale as f32, is_noted)
    };
    assert_eq!(scale(modes(&[torsion], true), 1), (1.0, true));
    assert_eq!(scale(modes(&[BENDING, torsion], false), 2), (1.0, true));
    assert_eq!(
        scale(modes(&[BENDING, torsion], true), 1),
        (0.07 / 40.0, false)
    );
    // Modes that are all small are merely scaled so.
    let faint = BENDING.map(|value| value * 1e-12);
    assert!(scale(modes(&[faint, faint], true), 2).0 > 1e9);
}

/// Returns the legend's span, and the least and greatest value, of the component z.
fn colours_at(model: &Arc<Model>, phase: f64) -> [Span; 2] {
    let mut settings = Settings { phase, ..fringed() };
    settings.fringe.component = Some("z".into());
    let frame = frame_of(model, &settings);
    let extremes = frame.extremes.unwrap().map(|marker| marker.value);
    [frame.span.unwrap(), extremes].map(|span| span.map(|value| value.round() + 0.0))
}

#[test]
fn the_colours_of_a_real_mode_swing_under_a_legend_that_holds_still() {
    let model = modes(&[BENDING], true);
    assert_eq!(colours_at(&model, 0.0), [[0.0, 40.0]; 2]);
    for (phase, extremes) in [
        (60.0, [0.0, 20.0]),
        (180.0, [-40.0, 0.0]),
        (360.0, [0.0, 40.0]),
    ] {
        assert_eq!(colours_at(&model, phase), [[-40.0, 40.0], extremes]);
    }
}

#[test]
fn arrows_say_what_their_longest_is_or_that_there_is_none() {
    let caption = |tip: [f32; 6], phase| {
        let mut settings = Settings { phase, ..fringed() };
        settings.arrows.field = Some("f".into());
        frame_of(&modes(&[tip], true), &settings).captions[0].clone()
    };
    assert_eq!(caption(BENDING, 0.0), "arrows: f; longest 40");
    assert_eq!(caption(BENDING, 60.0), "arrows: f; longest in the cycle 40");

    let mut settings = fringed();
    settings.arrows.field = Some("f".into());
    let state = SampleState {
        values: vec![rows(&[f32::NAN; 3], 3)],
        ..Default::default()
    };
    let fields = vec![field(Location::Element, ValueType::Vector)];
    let empty = Arc::new(model(brick([1, 1, 0], 1), 1, fields, vec![state]));
    assert_eq!(
        frame_of(&empty, &settings).captions[0],
        "arrows: f; nothing that is shown has a value"
    );
}

#[test]
fn the_legend_of_a_complex_field_holds_still_round_the_cycle() {
    let part = |z: f32| Slab::owned(Entities::Run(0..2), vec![0.0, 0.0, 0.0, 0.0, 0.0, z], 3);
    let complex = Field {
        complex: true,
        ..field(Location::Node, ValueType::Vector)
    };
    let state = SampleState {
        values: vec![vec![Slab {
            imaginary: Some(Box::new(part(4.0))),
            ..part(3.0)
        }]],
        ..Default::default()
    };
    let model = Arc::new(model(brick([1, 0, 0], 1), 1, vec![complex], vec![state]));
    assert_eq!(colours_at(&model, 90.0), [[-5.0, 5.0], [-4.0, 0.0]]);
    assert_eq!(colours_at(&model, 360.0), [[-5.0, 5.0], [0.0, 3.0]]);
}
