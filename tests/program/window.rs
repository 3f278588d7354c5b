//! The real window.

use crate::desk::{Desk, PROGRAM, Running, eventually};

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

/// Returns the program, its window's id and the view, once that shows the model.
fn showing_the_demo(desk: &Desk) -> (Running, String, Vec<u8>) {
    let program = desk.command(PROGRAM, &["béton armé/d3plot"]).spawn();
    let program = Running(program.expect("the program"));
    let window = eventually("the window", || {
        Some(desk.xdotool(&["search", "--onlyvisible", "--name", "d3plot - fringeview"]))
            .filter(|id| !id.is_empty())
    });
    desk.xdotool(&["windowfocus", &window]);
    let model = eventually("the model", || {
        Some(desk.view()).filter(|view| colourful(view) > 20_000)
    });
    (program, window, model)
}

#[test]
fn the_window_shows_a_file_answers_keys_and_the_mouse_and_quits() {
    let desk = Desk::with_screen();
    let (mut program, _, first) = showing_the_demo(&desk);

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

#[test]
fn a_search_that_is_typed_within_one_frame_runs_its_command() {
    let desk = Desk::with_screen();
    let (mut program, ..) = showing_the_demo(&desk);

    let id = program.0.id().to_string();
    let signal = |name: &str| {
        let line = format!("kill -{name} {id}");
        assert!(
            desk.command("sh", &["-c", &line])
                .status()
                .unwrap()
                .success()
        );
    };
    signal("STOP");
    desk.xdotool(&["key", "ctrl+k", "q", "u", "i", "t", "Return"]);
    signal("CONT");
    assert!(eventually("the end", || program.0.try_wait().unwrap()).success());
}

/// Whether a file is being written beside the demo.
fn has_draft(desk: &Desk) -> bool {
    let mut entries = desk
        .path("béton armé")
        .read_dir()
        .expect("a folder")
        .flatten();
    entries.any(|entry| {
        entry
            .file_name()
            .as_encoded_bytes()
            .starts_with(b".fringeview-")
    })
}

/// Returns the program and its window's id, once that has begun to save a movie.
fn saving_a_movie(desk: &Desk) -> (Running, String) {
    let (program, window, model) = showing_the_demo(desk);
    desk.xdotool(&["key", "ctrl+m"]);
    eventually("the dialog", || {
        (differing(&desk.view(), &model) > 20_000).then_some(())
    });
    desk.xdotool(&["key", "Return"]);
    eventually("the movie to start", || has_draft(desk).then_some(()));
    (program, window)
}

#[test]
fn a_movie_is_saved_while_the_window_is_resized() {
    let desk = Desk::with_screen();
    let (mut program, window) = saving_a_movie(&desk);
    let mut widths = ["1000", "1100", "1200"].into_iter().cycle();
    eventually("the movie to end", || {
        desk.xdotool(&["windowsize", &window, widths.next()?, "700"]);
        assert_eq!(program.0.try_wait().unwrap(), None);
        (!has_draft(&desk)).then_some(())
    });
    assert!(desk.path("béton armé/d3plot-parts.gif").exists());
}

#[test]
fn a_window_that_is_told_to_end_leaves_no_unfinished_movie() {
    let desk = Desk::with_screen();
    let (mut program, _) = saving_a_movie(&desk);
    let kill = format!("kill -TERM {}", program.0.id());
    assert!(
        desk.command("sh", &["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    let status = eventually("the end", || program.0.try_wait().unwrap());
    assert_eq!((status.code(), has_draft(&desk)), (Some(143), false));
}
