//! Legends with known answers.

use fringeview_analysis::Averaging;
use fringeview_model::Location;

use super::*;
use crate::{Conversion, NumberFormat};

fn facts() -> FringeFacts {
    FringeFacts {
        label: "f".into(),
        heading: "F".into(),
        unit: Conversion::default(),
        categories: &[],
        details: Vec::new(),
        location: Location::Element,
        is_nodal: false,
        averaging: Averaging::None,
        total: None,
        cycles: false,
    }
}

fn scale(span: Span, change: impl FnOnce(&mut ColourScale)) -> Scale {
    let mut colours = ColourScale::default();
    change(&mut colours);
    Scale::new(span, false, &colours, &facts())
}

fn texts(scale: &Scale) -> String {
    scale.labels.texts.join(" ")
}

#[test]
fn steps_are_round_with_one_exponent_and_zero_on_a_boundary() {
    let stress = scale([-14_788.0, 136_552.0], |_| {});
    assert_eq!(texts(&stress), "−20 0 20 40 60 80 100 120 140");
    assert_eq!(stress.labels.exponent, Some(3));
    assert_eq!(
        texts(&scale([-1e-12, 0.27], |_| {})).split(' ').nth(1),
        Some("0.025")
    );
}

#[test]
fn any_span_lies_inside_its_round_limits() {
    for (low, width) in [
        (0.0, 1e-30),
        (-3.3, 7.1),
        (101_325.0, 0.3),
        (-9e30, 1e29),
        (1.0, 1e-15),
    ] {
        for bands in [2, 10, 64] {
            let found = scale([low, low + width], |colours| colours.bands = bands);
            let [first, last] = found.span();
            assert!(
                first <= low + 1e-3 * width && last >= low + 0.999 * width,
                "{found:?}"
            );
            assert!((1..=64).contains(&found.steps.len()));
        }
    }
}

#[test]
fn a_typed_range_stays_exact_and_limits_are_round_in_the_unit_shown() {
    let typed = Scale::new([0.0, 355.0], true, &ColourScale::default(), &facts());
    assert_eq!(
        (typed.span(), &*typed.labels.texts[1]),
        ([0.0, 355.0], "35.5")
    );
    let unit = Conversion {
        unit: "g".into(),
        factor: 1e3 / 9.80665,
    };
    let in_g = Scale::new(
        [0.0, 0.55],
        false,
        &ColourScale::default(),
        &FringeFacts { unit, ..facts() },
    );
    assert_eq!(texts(&in_g), "0 5 10 15 20 25 30 35 40 45 50 55 60");
    assert!((in_g.span()[1] - 0.588_399).abs() < 1e-9);
}

#[test]
fn a_logarithmic_scale_says_where_it_leaves_values_out() {
    let logarithmic = |span| scale(span, |colours| colours.logarithmic = true);
    assert_eq!(
        texts(&logarithmic([1.2, 800.0])),
        "1 2 5 10 20 50 100 200 500 1000"
    );
    assert!(texts(&logarithmic([0.0, 800.0])).starts_with("≤ 0.1 0.2 0.5 1 "));
    assert!(
        logarithmic([-5.0, -1.0])
            .remark
            .unwrap()
            .starts_with("not logarithmic")
    );
}

#[test]
fn typed_limits_and_a_number_format_are_kept_to() {
    let typed = scale([0.0, 1.0], |colours| {
        colours.limits = vec![0.0, 235.0, 355.0, 500.0];
        colours.format = NumberFormat::Scientific;
    });
    assert_eq!(texts(&typed), "0.00e0 2.35e2 3.55e2 5.00e2");
    assert!(typed.steps.len() == 3 && typed.outside.is_some());
}

#[test]
fn a_diverging_map_changes_from_blue_to_red_at_zero() {
    let diverging = scale([-200.0, 526.0], |colours| {
        colours.map = ColourMap::Diverging
    });
    for (ends, [red, _, blue]) in diverging.limits.windows(2).zip(&diverging.steps) {
        assert_eq!(red > blue, ends[0] >= 0.0, "{ends:?}");
    }
}

#[test]
fn categories_have_a_name_and_a_colour_each() {
    let named = FringeFacts {
        categories: &["deleted", "alive"],
        ..facts()
    };
    let key = Scale::new([1.0, 1.0], false, &ColourScale::default(), &named);
    assert_eq!(
        (texts(&key), key.limits),
        ("deleted alive".into(), vec![-0.5, 0.5, 1.5])
    );
    assert_eq!(
        texts(&scale([3.0, 5.0], |colours| colours.categories = true)),
        "3 4 5"
    );
}
