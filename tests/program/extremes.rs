//! Models of odd sizes and runs that blow up, as pictures.

use std::fs;

use crate::desk::Desk;

/// Writes a strip of four shells that bends over four states. In the last, the nodes at its tip
/// have `tip` for their stress and displacement, where that is given.
fn write_strip(desk: &Desk, size: f64, offset: f64, tip: Option<f64>) {
    let write = |name: &str, text: String| fs::write(desk.path(name), text).expect("a file");
    let column = |value: &dyn Fn(f64, f64) -> f64| -> String {
        (0..10)
            .map(|node| format!("{:e}\n", value(f64::from(node / 2), f64::from(node % 2))))
            .collect()
    };
    let places = column(&|x, _| offset + size * x)
        + &column(&|_, y| offset + size * y)
        + &column(&|_, _| offset);
    let shells = "quad4\n4\n1 3 4 2\n3 5 6 4\n5 7 8 6\n7 9 10 8\n";
    write(
        "g",
        format!(
            "strip\n\nnode id off\nelement id \
                off\npart\n1\nstrip\ncoordinates\n10\n{places}{shells}"
        ),
    );
    for state in 1..=4 {
        let unless_tip =
            |x: f64, sound: f64| tip.filter(|_| state == 4 && x == 4.0).unwrap_or(sound);
        let load = f64::from(state.min(3) - 1);
        let (stress, bend) = (
            column(&|x, _| unless_tip(x, load * x)),
            column(&|x, _| unless_tip(x, size * load * x * x / 32.0)),
        );
        write(
            &format!("s{state}"),
            format!("s\npart\n1\ncoordinates\n{stress}"),
        );
        write(
            &format!("u{state}"),
            format!("u\npart\n1\ncoordinates\n{}{bend}", "0\n".repeat(20)),
        );
    }
    let case = "FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: g\nVARIABLE\nscalar per node: \
        stress s*\n\
        vector per node: displacement u*\nTIME\ntime set: 1\nfilename start number: 1\ntime \
        values: 1 2 3 4\n";
    write("strip.case", case.into());
}

/// The pixels of one state, drawn as one of those that `states` names.
fn picture(desk: &Desk, states: &str, state: usize) -> Vec<u8> {
    let line =
        format!("render strip.case -o f.png --field stress --size 480x300 --states {states}");
    let output = desk.fringeview(&line.split(' ').collect::<Vec<_>>());
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let file = std::io::BufReader::new(
        fs::File::open(desk.path(&format!("f000{state}.png"))).expect("a picture"),
    );
    let mut pixels = vec![0; 480 * 300 * 3];
    png::Decoder::new(file)
        .read_info()
        .and_then(|mut reader| reader.next_frame(&mut pixels))
        .expect("a PNG");
    pixels
}

#[test]
fn size_and_distance_from_the_origin_do_not_change_the_picture() {
    let desk = Desk::headless();
    write_strip(&desk, 1.0, 0.0, None);
    let plain = picture(&desk, "3", 3);
    assert!(crate::window::colourful(&plain) > 10_000);
    for (size, offset) in [(1e-12, 0.0), (1e12, 0.0), (0.01, 1e9)] {
        write_strip(&desk, size, offset, None);
        // Far from the origin the coordinates are rounded, and the lighting with them.
        let pairs = picture(&desk, "3", 3).into_iter().zip(&plain);
        let differing = pairs.filter(|(one, other)| one.abs_diff(**other) > 2);
        assert!(differing.count() < 300, "{size} at {offset}");
    }
}

#[test]
fn a_last_state_that_blows_up_leaves_those_before_it_alone() {
    let desk = Desk::headless();
    write_strip(&desk, 1.0, 0.0, None);
    let sound = picture(&desk, "all", 3);
    for tip in [f64::NAN, f64::INFINITY, 1e20, -3e9] {
        write_strip(&desk, 1.0, 0.0, Some(tip));
        assert!(picture(&desk, "all", 3) == sound, "{tip}");
        assert!(
            crate::window::colourful(&picture(&desk, "4", 4)) > 10_000,
            "{tip}"
        );
    }
}

#[test]
fn a_placeholder_is_left_out_of_the_range_but_not_of_the_values() {
    let desk = Desk::headless();
    write_strip(&desk, 1.0, 0.0, Some(1e20));
    let range = desk.fringeview(&["range", "strip.case", "--field", "stress", "--states", "4"]);
    assert!(
        range.stdout.ends_with(b"4,4,0,1,6,7\n")
            && String::from_utf8_lossy(&range.stderr).contains("placeholders")
    );
    assert!(
        desk.fringeview(&["values", "strip.case", "--field", "stress"])
            .stdout
            .ends_with(b"node,10,1e20\n")
    );
}
