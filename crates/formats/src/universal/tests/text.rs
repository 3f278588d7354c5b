//! Text as editors save it, and numbers as solvers print them.

use super::*;
use crate::universal::index::is_universal;

fn sample() -> String {
    dataset(151, "Träger\n")
        + &square()
        + &SCALAR.result(57, &record(&[10, 1, 3, 1], &[&[1.0], &[-1.0], &[3.0]]))
}

#[test]
fn every_way_of_saving_gives_the_same_model() {
    let text = sample();
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let saved: [Vec<u8>; 13] = [
        format!("\u{feff}{text}").into(),
        utf16(
            &format!("\u{feff}{text}").replace('\n', "\r\n"),
            u16::to_le_bytes,
        ),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        text.chars().map(|letter| letter as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.lines()
            .map(|line| format!("{line:80}\n"))
            .collect::<String>()
            .into(),
        text.trim_end().into(),
        format!("\n\n{text}\n\n\x1a").into(),
        format!("A remark\n{text}").into(),
        text.replace("    -1\n", "   -1\n\n").into(),
        text.replace("E+00\n", "E+00 % a comment\n\n").into(),
    ];
    for (variant, bytes) in saved.iter().enumerate() {
        assert!(
            is_universal(&Source::in_memory("a".into(), bytes.clone())),
            "{variant}"
        );
        let model = open(bytes);
        assert_eq!(
            (model.title(), &*values(&model, "temperature", 1)),
            ("Träger", "1 -1 3 0 0 0"),
            "{variant}"
        );
    }
}

#[test]
fn blank_lines_among_the_id_lines_are_named_as_the_cause() {
    let model = open_warned(
        sample().replace("NONE\n", "NONE\n\n"),
        "a blank line above may have shifted the records",
    );
    assert_eq!(model.state_count(), 0);
}

#[test]
fn other_text_is_not_taken_for_a_universal_file() {
    for text in ["1\n  -1\n55\n", "    -1\nnotes\n", "        -1\n    55\n"] {
        assert!(
            !is_universal(&Source::in_memory("a".into(), text.to_owned())),
            "{text}"
        );
    }
}

#[test]
fn numbers_may_touch_or_overflow_their_columns() {
    let read = |line: &str| {
        values(
            &open(square() + &VECTOR.result(55, &format!("{:10}\n{line}\n", 1))),
            "displacement",
            1,
        )
    };
    assert_eq!(
        read("-8.50000E-001 3.12500E+002-5.00000E-002"),
        "-0.85,312.5,-0.05 - - -"
    );
    assert_eq!(
        read("   .50000E+00 0.15000D+02 1.0+002"),
        "0.5,15,100 - - -"
    );
    assert_eq!(
        read("  1.00000E+00*************  3.00000E+00"),
        "1,NaN,3 - - -"
    );
}

#[test]
fn a_long_dataset_is_parsed_exactly() {
    let mut random = fastrand::Rng::with_seed(1);
    let numbers: Vec<f64> = (0..30_000)
        .map(|_| (random.f64() - 0.5) * 10_f64.powi(random.i32(-40..40)))
        .collect();
    let records: String = (1..)
        .zip(&numbers)
        .map(|(label, &number)| record(&[label], &[&[number]]))
        .collect();
    let model = open(SCALAR.result(55, &records));
    let data = model.data(1, 1, &model.mesh(1).unwrap()).unwrap();
    let found: Vec<f64> = scalar(
        &model.fields()[1],
        &data,
        ScalarChoice::as_stored(Component::Stored(0), Layer::Number(1)),
    );
    assert_eq!(
        found,
        numbers
            .iter()
            .map(|&number| reals(&[number]).trim().parse().unwrap())
            .collect::<Vec<f64>>()
    );
}
