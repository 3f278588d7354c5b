//! The solver starts again in the folder that is being read.

use std::fs;
use std::io::Read;
use std::process::{Output, Stdio};

use crate::desk::{Desk, PROGRAM, Running, assert_fails, eventually};

const RANGE: [&str; 4] = ["range", "béton armé", "--field", "stress"];

/// Runs `range`, empties the first member that it is seen to map, and puts that back afterwards.
fn range_while_a_map_shrinks(desk: &Desk) -> std::io::Result<Output> {
    let mut running = desk
        .command(PROGRAM, &RANGE)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    // A warning is the sign that the run is open.
    running
        .stderr
        .as_mut()
        .map_or(Ok(()), |said| said.read_exact(&mut [0]))?;
    while running.try_wait()?.is_none() {
        let maps = fs::read_to_string(format!("/proc/{}/maps", running.id())).unwrap_or_default();
        let member = maps
            .lines()
            .filter(|line| line.contains("d3plot1"))
            .find_map(|line| line.rsplit('/').next());
        if let Some(path) = member.map(|name| desk.path("béton armé").join(name)) {
            let saved = fs::read(&path)?;
            fs::write(&path, "")?;
            let output = running.wait_with_output();
            return fs::write(path, saved).and(output);
        }
    }
    running.wait_with_output()
}

#[test]
fn a_command_whose_file_shrinks_says_so_and_prints_no_wrong_number() {
    let desk = Desk::headless();
    fs::write(desk.path("béton armé/d3plot99"), "").unwrap();
    let whole = desk.fringeview(&RANGE).stdout;
    // A member can be finished with by the time that it is emptied.
    let caught =
        || Some(range_while_a_map_shrinks(&desk).unwrap()).filter(|output| output.stdout != whole);
    for _ in 0..3 {
        let output = eventually("a map to be caught", caught);
        assert_fails(
            &output,
            1,
            "the file has become shorter since it was opened",
        );
        assert!(whole.starts_with(&output.stdout));
    }
}

#[test]
fn a_render_outlives_a_touch_of_its_files() {
    let desk = Desk::headless();
    let touch = |flags: &str| {
        let line = format!("touch {flags} 'béton armé'/*");
        assert!(
            desk.command("sh", &["-c", &line])
                .status()
                .unwrap()
                .success()
        );
    };
    // This is how old runs are kept from being purged.
    touch("-d '30 days ago'");
    let line = [
        "render",
        "béton armé",
        "-o",
        "f.png",
        "--states",
        "all",
        "--size",
        "64x48",
    ];
    let mut program = Running(desk.command(PROGRAM, &line).spawn().unwrap());
    let mut touches = 0;
    while program.0.try_wait().unwrap().is_none() {
        touch("");
        touches += usize::from(desk.path("f0001.png").exists());
    }
    assert!(program.0.wait().unwrap().success() && touches > 1);
}

#[test]
fn the_window_outlives_its_files_and_reloads_the_new_run() {
    let desk = Desk::with_screen();
    let mut program = Running(
        desk.command(PROGRAM, &["béton armé/d3plot"])
            .spawn()
            .unwrap(),
    );
    let find = || {
        Some(desk.xdotool(&["search", "--onlyvisible", "--name", "d3plot - "]))
            .filter(|id| !id.is_empty())
    };
    desk.xdotool(&["windowfocus", &eventually("the window", find)]);
    eventually("the model", || {
        (crate::window::colourful(&desk.view()) > 20_000).then_some(())
    });
    let quiet = desk.pixels(BANNER);
    desk.xdotool(&["key", "space"]);

    let files: Vec<_> = desk
        .path("béton armé")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    let saved: Vec<Vec<u8>> = files.iter().map(|path| fs::read(path).unwrap()).collect();
    for path in &files {
        fs::write(path, "").unwrap();
    }
    eventually("the offer to reload", || {
        (desk.pixels(BANNER) != quiet).then_some(())
    });

    files
        .iter()
        .zip(saved)
        .for_each(|(path, content)| fs::write(path, content).unwrap());
    eventually("the new run", || {
        desk.xdotool(&["key", "F5"]);
        (desk.pixels(BANNER) == quiet).then_some(())
    });
    desk.xdotool(&["key", "ctrl+q"]);
    assert!(eventually("the end", || program.0.try_wait().unwrap()).success());
}

/// The head of the list of parts, which the offer to reload pushes down.
const BANNER: &str = "200x24+0+34";
