//! Datasets 58 and 58b.

use super::*;

/// The lines of a frequency response of two points, which are at 10 and 12 where they are even.
pub(super) fn head(ordinate: i64, even: bool) -> String {
    let channel = |node: i64, direction: i64| format!(" {:10}{node:10}{direction:4}", "NONE");
    let axis =
        |kind: i64, unit: &str| format!("{kind:10}{0:5}{0:5}{0:5} {1:20} {unit:20}\n", 0, "NONE");
    "NONE\n".repeat(5)
        + &format!(
            "{:5}{1:10}{1:5}{1:10}{2}{3}\n",
            4,
            0,
            channel(7, -3),
            channel(1, 1)
        )
        + &integers(&[ordinate, 2, even.into()]).replace('\n', &reals(&[10.0, 2.0, 0.0]))
        + &[
            axis(18, "Hz"),
            axis(12, "g"),
            axis(13, "N"),
            axis(0, "NONE"),
        ]
        .concat()
}

fn binary(order: i64, head: &str, data: &[u8], gap: &str) -> Vec<u8> {
    let first = format!(
        "    -1\n    58b{order:6}{:6}{:12}{:12}{3:6}{3:6}{3:12}{3:12}\n",
        2,
        11,
        data.len(),
        0
    );
    [
        first.as_bytes(),
        head.as_bytes(),
        data,
        gap.as_bytes(),
        b"    -1\n",
    ]
    .concat()
}

fn points(model: &Model, curve: usize) -> Vec<[f64; 2]> {
    model.curve(curve, &Default::default()).unwrap()
}

#[test]
fn a_complex_function_gives_four_curves() {
    let model = open(dataset(58, head(5, true) + &reals(&[3.0, 4.0, 0.0, -2.0])));
    let curve = &model.summary.curves[2];
    assert_eq!(curve.name, "frequency response -z / node 1 +x, magnitude");
    assert_eq!(
        (&*curve.owner, &*curve.abscissa, curve.unit.as_deref()),
        ("node 7", "frequency", Some("(g)/(N)"))
    );
    assert_eq!(points(&model, 0), [[10.0, 3.0], [12.0, 0.0]]);
    assert_eq!(points(&model, 1), [[10.0, 4.0], [12.0, -2.0]]);
    assert_eq!(points(&model, 2), [[10.0, 5.0], [12.0, 2.0]]);
    assert_eq!(points(&model, 3)[1], [12.0, -90.0]);
}

#[test]
fn uneven_points_carry_their_abscissas_in_text_and_in_binary() {
    let numbers = [1.0, 5.0, 4.0, -6.0_f64];
    let single = |number: &f64| (*number as f32).to_le_bytes().to_vec();
    let mixed = numbers
        .chunks(2)
        .flat_map(|point| [single(&point[0]), point[1].to_le_bytes().to_vec()].concat());
    for file in [
        dataset(58, head(2, false) + &reals(&numbers)).into_bytes(),
        binary(
            1,
            &head(2, false),
            &numbers.iter().flat_map(single).collect::<Vec<_>>(),
            "\n",
        ),
        binary(
            2,
            &head(2, false),
            &numbers.map(|number| (number as f32).to_be_bytes()).concat(),
            "",
        ),
        binary(
            2,
            &head(4, false),
            &numbers.map(f64::to_be_bytes).concat(),
            "",
        ),
        binary(1, &head(4, false), &mixed.collect::<Vec<_>>(), ""),
    ] {
        let model = open(file.repeat(2));
        assert_eq!(points(&model, 1), [[1.0, 5.0], [4.0, -6.0]]);
        assert!(model.summary.curves[1].name.ends_with("(2)"));
        damage::survives_damage(file.repeat(2), 100);
    }
}

#[test]
fn a_byte_count_of_one_number_a_point_is_put_right() {
    let data = [1.0, 5.0, 0.5, 4.0, -6.0, 0.25]
        .map(f64::to_le_bytes)
        .concat();
    let mut file = binary(1, &head(6, false), &data, "");
    let count = memchr::memmem::find(&file, b" 48 ").unwrap();
    file[count..count + 4].copy_from_slice(b" 16 ");
    assert_eq!(points(&open(file), 1), [[1.0, 0.5], [4.0, 0.25]]);
}

#[test]
fn binary_data_may_look_like_a_delimiter() {
    let model = open(binary(
        1,
        &head(4, true),
        &[*b"\n    -1\n", 2.0_f64.to_le_bytes()].concat(),
        "",
    ));
    assert_eq!(
        points(&model, 0),
        [[10.0, f64::from_le_bytes(*b"\n    -1\n")], [12.0, 2.0]]
    );
}

#[test]
fn binary_data_whose_line_ends_were_converted_are_refused() {
    let file = binary(
        1,
        &head(4, true),
        &[*b"\n1234567", 2.0_f64.to_le_bytes()].concat(),
        "\n",
    );
    let converted = file
        .split(|&byte| byte == b'\n')
        .collect::<Vec<_>>()
        .join(&b"\r\n"[..]);
    assert!(
        try_open(converted)
            .unwrap_err()
            .to_string()
            .contains("was it saved as text?")
    );
}

#[test]
fn a_function_that_lacks_points_gives_those_it_has_with_a_warning() {
    let stating = |count: &str| head(2, true).replace("         2         1  1.0", count);
    for (file, warning) in [
        (
            head(2, true),
            "line 14: dataset 58: it has 1 of its 2 points",
        ),
        (stating("   2508876         1  1.0"), "1 of its 2508876"),
    ] {
        let model = open_warned(dataset(58, file + &reals(&[3.0])), warning);
        assert_eq!(points(&model, 0), [[10.0, 3.0]]);
    }
    let short = binary(1, &head(2, true), &3_f32.to_le_bytes(), "");
    assert_eq!(points(&open_warned(short, "1 of its 2"), 0), [[10.0, 3.0]]);
}

#[test]
fn surplus_points_are_refused_but_zeros_may_fill_the_last_line() {
    let function = |numbers: &[f64]| dataset(58, head(2, true) + &reals(numbers));
    let padded = open(function(&[3.0, 4.0, 0.0, 0.0, 0.0, 0.0]));
    assert_eq!(points(&padded, 0), [[10.0, 3.0], [12.0, 4.0]]);
    let data = [3_f32, 4.0, 5.0].map(f32::to_le_bytes).concat();
    for (file, cause) in [
        (
            function(&[3.0, 4.0, 5.0]).into_bytes(),
            "3 numbers in place of 2",
        ),
        (
            function(&[0.0; 8]).into_bytes(),
            "it has 8 numbers, where its 2 points take 2",
        ),
        (
            binary(1, &head(2, true), &data, ""),
            "12 bytes of data, where its 2 points take 8",
        ),
    ] {
        let error = try_open(file).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn bytes_lost_or_added_among_binary_data_are_noticed() {
    let head = head(2, true).replace("         2         1  1.0", "        64         1  1.0");
    let wave = || (0..64).map(|point| (point as f32 * 0.7 + 0.2).sin());
    let little: Vec<u8> = wave().flat_map(f32::to_le_bytes).collect();
    let big: Vec<u8> = wave().flat_map(f32::to_be_bytes).collect();
    for (order, data) in [(1, little), (2, big)] {
        for gap in ["", "\n", "\r\n"] {
            let whole = binary(order, &head, &data, gap);
            let start = memchr::memmem::find(&whole, &data).unwrap();
            assert_eq!(points(&open(whole.repeat(2)), 1).len(), 64);
            for at in (start..start + 150).step_by(7) {
                let added = [&whole[..at], &[0x41][..], &whole[at..]].concat();
                let lost = (1..=12).map(|count| [&whole[..at], &whole[at + count..]].concat());
                for damaged in lost.chain([added]) {
                    let change = damaged.len() as i64 - whole.len() as i64;
                    let opened = try_open([damaged, whole.clone()].concat());
                    let is_noticed = opened.map_or(true, |model| !model.warnings().is_empty());
                    assert!(is_noticed, "order {order}, {gap:?}, {change} bytes at {at}");
                }
            }
        }
    }
}
