//! The real window.

use crate::desk::{Desk, Running, eventually};

pub fn colourful(pixels: &[u8]) -> usize {
    pixels
        .as_chunks()
        .0
        .iter()
        .filter(|[red, _, blue]| red.abs_diff(*blue) > 40)
        .count()
}

pub fn differing(one: &[u8], other: &[u8]) -> usize {
    one.iter()
        .zip(other)
        .filter(|(one, other)| one != other)
        .count()
        / 3
}

#[test]
fn the_window_shows_a_file_answers_keys_and_the_mouse_and_quits() {
    let desk = Desk::with_screen();
    let program = desk
        .command(env!("CARGO_BIN_EXE_fringeview"), &["béton armé/d3plot"])
        .spawn();
    let mut program = Running(program.unwrap());
    let find = || {
        Some(desk.xdotool(&["search", "--onlyvisible", "--name", "d3plot - fringeview"]))
            .filter(|id| !id.is_empty())
    };
    desk.xdotool(&["windowfocus", &eventually("the window", find)]);
    let first = eventually("the model", || {
        Some(desk.view()).filter(|view| colourful(view) > 20_000)
    });

    desk.xdotool(&["key", "End"]);
    let last = eventually("the last state", || {
        Some(desk.view()).filter(|view| differing(view, &first) > 5_000)
    });
    let drag = "mousemove 700 400 sleep 0.3 mousedown 1 sleep 0.3 mousemove 760 380 sleep 0.3 \
        mousemove 820 360 sleep 0.3 mouseup 1";
    eventually("the model to turn", || {
        desk.xdotool(&drag.split(' ').collect::<Vec<_>>());
        (differing(&desk.view(), &last) > 20_000).then_some(())
    });

    desk.xdotool(&["key", "ctrl+q"]);
    assert!(eventually("the end", || program.0.try_wait().unwrap()).success());
    assert!(
        std::fs::read_to_string(desk.path("fringeview/preferences.toml"))
            .unwrap()
            .contains("béton armé/d3plot")
    );
}
