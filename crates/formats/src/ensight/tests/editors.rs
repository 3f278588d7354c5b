//! The files that people edit, saved as their editors save them.

use super::*;

const CASE: &str = "FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: g\n\
    VARIABLE\nscalar per node: Wärme tür.*\nTIME\ntime set: 1\nnumber of steps: 2\n\
    filename start number: 1\nfilename increment: 1\ntime values: 0.5\n1.5e0\n";
const SERVERS: &str =
    "FORMAT\ntype: master_server gold\nSERVERS\nnumber of servers: 1\ncasefile: run.case\n";
const RESULTS: &str = "1 0 0\n2\n0.5 1.5e0\n1 1\nold.* Wärme\n";

fn fixture() -> Fixture {
    let fixture = Fixture::new(Encoding::Ascii, "");
    fixture.geometry("g", "off", &line(1, 1));
    fixture.geometry(
        "old.geo",
        "off",
        "coordinates|i 2|r 0 0 0 1 0 0|part 1|rod|bar2|i 1|i 1 2",
    );
    for step in 1..=2 {
        fixture.variable(
            &format!("tür.{step}"),
            &format!("part|i 1|coordinates|r {step} 5"),
        );
        fixture.variable(&format!("old.{step}"), &format!("r {step} 5"));
    }
    fixture
}

fn variants(text: &str) -> [(&'static str, Vec<u8>); 13] {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let mixed = text
        .lines()
        .zip(["\r", "\n", "\r\n"].iter().cycle())
        .flat_map(|(line, end)| [line, end]);
    [
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        (
            "UTF-16 from Windows",
            utf16(
                &format!("\u{feff}{text}").replace('\n', "\r\n"),
                u16::to_le_bytes,
            ),
        ),
        (
            "big-endian UTF-16",
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        ),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        (
            "a code page",
            text.chars().map(|letter| letter as u8).collect(),
        ),
        (
            "UTF-8 with a remark in a code page",
            [b"# Tr\xe4ger\n", text.as_bytes()].concat(),
        ),
        ("carriage returns", text.replace('\n', "\r").into()),
        ("mixed line ends", mixed.collect::<String>().into()),
        ("capitals", text.to_uppercase().into()),
        (
            "blank lines",
            format!("\n{}", text.replace('\n', "\n \t\n\n")).into(),
        ),
        ("tabs", text.replace(' ', "\t").into()),
        ("no last line end", text.trim_end().into()),
        ("Ctrl-Z", format!("{text}\x1a").into()),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_values() {
    let fixture = fixture();
    for (name, text) in [
        ("run.case", CASE),
        ("all.sos", SERVERS),
        ("old.res", RESULTS),
    ] {
        for (variant, bytes) in variants(text) {
            fixture.write(name, bytes);
            let model = fixture
                .try_open(&[name])
                .unwrap_or_else(|error| panic!("{variant}: {error}"));
            assert_eq!(
                (model.times(), model.warnings()),
                (vec![0.5, 1.5], &[][..]),
                "{name}, {variant}"
            );
            let field = model.fields()[1].name();
            assert_eq!(
                (&*field.to_lowercase(), &*listing(&model, field, 2)),
                ("wärme", "1: 2, 2: 5"),
                "{variant}"
            );
        }
        fixture.write(name, text);
    }
}

#[test]
fn a_decimal_comma_is_named() {
    let fixture = fixture();
    for (name, text, cause) in [
        ("run.case", CASE, "line 12: \"0,5\" is not a number"),
        ("old.res", RESULTS, "2 times"),
    ] {
        fixture.write(name, text.replace("0.5", "0,5"));
        let message = fixture.try_open(&[name]).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn files_of_numbers_may_have_the_ends_of_an_old_mac_or_of_dos() {
    let gold = "title\n\nnode id off\nelement id off\npart\n1\nrod\ncoordinates\n3\n\
        0 1 2.5\n0 0 1\n0 0 0\ntria3\n1\n1 2 3\n";
    let plot3d = "1\n3 1 1\n0 1 2.5\n0 0 1\n0 0 0\n";
    // The corners of the last polygon fill their columns, so the line ends must be known.
    let byu = "    1    3    1    3\n    1    1\n0 0 0 1 0 0 2.5 1 0\n0000100002-0003\n";
    let fixture = Fixture::new(Encoding::Ascii, "");
    for (name, text) in [("a.geo", gold), ("b.xyz", plot3d), ("c.g", byu)] {
        for saved in [text.into(), text.replace('\n', "\r"), format!("{text}\x1a")] {
            fixture.write(name, &saved);
            let mesh = fixture.try_open(&[name]).unwrap().mesh(0).unwrap();
            assert_eq!(mesh.nodes[2], [2.5, 1.0, 0.0], "{saved:?}");
        }
    }
}
