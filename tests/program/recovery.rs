//! The real window after a lost graphics device and after a crash, and its log.

use std::fs;
use std::io::Read;
use std::process::Stdio;

use crate::desk::{Desk, PROGRAM, Running, eventually};
use crate::window::{colourful, differing};

const RUN: &str = "béton armé/d3plot";
const LOG: &str = "state/fringeview/fringeview.log";
const LOSE_THE_DEVICE: &str = "F12";
const PANIC: &str = "F11";

fn start(desk: &Desk, arguments: &[&str]) -> Running {
    let mut command = desk.command(PROGRAM, arguments);
    command
        .env("FRINGEVIEW_FAULT_KEYS", "1")
        .env_remove("FRINGEVIEW_LOG")
        .env_remove("RUST_BACKTRACE")
        .stderr(Stdio::piped());
    Running(command.spawn().expect("the program"))
}

/// Waits until the program has opened so many windows, and the last one shows the model.
fn wait_for_window(desk: &Desk, count: usize) {
    eventually("the device", || {
        (log(desk).matches("drawing on").count() == count).then_some(())
    });
    let window = eventually("the window", || {
        Some(desk.xdotool(&["search", "--onlyvisible", "--name", "d3plot - fringeview"]))
            .filter(|id| !id.is_empty())
    });
    desk.xdotool(&["windowfocus", &window]);
    eventually("the model", || {
        (colourful(&desk.view()) > 20_000).then_some(())
    });
}

fn log(desk: &Desk) -> String {
    fs::read_to_string(desk.path(LOG)).unwrap_or_default()
}

fn snapshots(desk: &Desk) -> Vec<String> {
    let slots = desk.path("state/fringeview/recovery").read_dir();
    let slots = slots.into_iter().flatten().flatten();
    slots
        .filter_map(|slot| fs::read_to_string(slot.path().join("view.toml")).ok())
        .collect()
}

fn wait_for_snapshot_with(desk: &Desk, line: &str) {
    eventually(line, || {
        snapshots(desk).into_iter().find(|text| text.contains(line))
    });
}

/// Returns the exit status, and what it has said.
fn ending(mut program: Running) -> (Option<i32>, String) {
    let status = eventually("the end", || program.0.try_wait().expect("a status"));
    let mut said = String::new();
    let mut stderr = program.0.stderr.take().expect("a pipe");
    stderr.read_to_string(&mut said).expect("text");
    (status.code(), said)
}

#[test]
fn a_lost_device_is_recovered_with_the_view_and_its_undo_history() {
    let desk = Desk::with_screen();
    let program = start(&desk, &[RUN]);
    wait_for_window(&desk, 1);
    let first = desk.view();
    desk.xdotool(&["key", "End", "p"]);
    wait_for_snapshot_with(&desk, "perspective = true");
    // The notice is shown under this.
    let upper_view = || desk.pixels("600x400+380+150");
    eventually("the changed view", || {
        (differing(&desk.view(), &first) > 5_000).then_some(())
    });
    let mut before = upper_view();
    eventually("the view to rest", || {
        std::thread::sleep(std::time::Duration::from_secs(1));
        (std::mem::replace(&mut before, upper_view()) == before).then_some(())
    });

    desk.xdotool(&["key", LOSE_THE_DEVICE]);
    wait_for_window(&desk, 2);
    eventually("the same picture", || {
        (differing(&upper_view(), &before) == 0).then_some(())
    });
    desk.xdotool(&["key", "ctrl+z"]);
    wait_for_snapshot_with(&desk, "perspective = false");

    desk.xdotool(&["key", "ctrl+q"]);
    let (status, said) = ending(program);
    assert_eq!(status, Some(0), "{said}");
    assert_eq!(said.matches("device was lost").count(), 1, "{said}");
    assert!(!said.contains("panicked") && snapshots(&desk).is_empty());
}

#[test]
fn a_device_that_keeps_being_lost_ends_the_program_and_leaves_the_view() {
    let desk = Desk::with_screen();
    let program = start(&desk, &[RUN]);
    for count in 1..=4 {
        wait_for_window(&desk, count);
        wait_for_snapshot_with(&desk, RUN);
        desk.xdotool(&["key", LOSE_THE_DEVICE]);
    }
    let (status, said) = ending(program);
    assert_eq!(status, Some(1));
    for words in ["lost 4 times", "will offer the last view", LOG] {
        assert!(said.contains(words), "{said}");
    }
    assert_eq!(snapshots(&desk).len(), 1);
}

#[test]
fn a_panic_is_in_the_log_and_leaves_the_view() {
    let desk = Desk::with_screen();
    let program = start(&desk, &[RUN]);
    wait_for_window(&desk, 1);
    desk.xdotool(&["key", PANIC]);
    let (status, said) = ending(program);
    assert!(status == Some(1) && said.contains(LOG), "{said}");
    let log = log(&desk);
    for words in [env!("CARGO_PKG_VERSION"), RUN, "thread main panicked at"] {
        assert!(log.contains(words), "{log}");
    }
    assert_eq!(snapshots(&desk).len(), 1);
}

#[test]
fn after_a_kill_the_next_start_restores_the_view() {
    let desk = Desk::with_screen();
    let killed = start(&desk, &[RUN]);
    wait_for_window(&desk, 1);
    desk.xdotool(&["key", "p"]);
    wait_for_snapshot_with(&desk, "perspective = true");
    drop(killed);

    let program = start(&desk, &[]);
    let row = eventually("the offer", || {
        let is_button = |[red, _, blue]: &[u8; 3]| *blue > 200 && *red < 120;
        let column = desk.pixels("1x150+15+0");
        column.as_chunks().0.iter().position(is_button)
    });
    let y = (row + 10).to_string();
    desk.xdotool(&["mousemove", "40", &y, "sleep", "0.3", "click", "1"]);
    wait_for_window(&desk, 2);
    desk.xdotool(&["key", "m"]);
    eventually("one snapshot, of the view as it was changed since", || {
        let is_it = |text: &str| text.contains("perspective = true") && text.contains("\"edges\"");
        matches!(&snapshots(&desk)[..], [text] if is_it(text)).then_some(())
    });
    desk.xdotool(&["key", "ctrl+q"]);
    assert_eq!((ending(program).0, snapshots(&desk).len()), (Some(0), 0));
}

#[test]
fn a_command_keeps_no_log() {
    let desk = Desk::headless();
    assert!(desk.fringeview(&["info", RUN]).status.success());
    assert!(!desk.path("state").exists());
}
