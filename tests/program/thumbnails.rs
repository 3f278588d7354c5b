//! What a file manager and a software centre get from the program.

use std::fs;
use std::io::Read;
use std::process::Output;

use crate::desk::{Desk, PROGRAM};
use crate::window::colourful;

const RUN: &str = "béton armé/d3plot";
const ENTRY: &str = "thumbnailers/fringeview.thumbnailer";
/// A busy machine must not fail a test.
const NO_HURRY: [&str; 2] = ["--seconds", "600"];

fn thumbnail(desk: &Desk, input: &str, output: &str, limits: &[&str]) -> Output {
    let arguments = [&["--thumbnail", "128", input, output], limits].concat();
    let mut command = desk.command(PROGRAM, &arguments);
    let output = command.env_remove("FRINGEVIEW_LOG").output();
    output.expect("the program")
}

fn pixels(desk: &Desk, name: &str) -> Vec<u8> {
    let mut convert = desk.command("convert", &[name, "-depth", "8", "rgb:-"]);
    convert.output().expect("ImageMagick").stdout
}

#[track_caller]
fn assert_fails_quietly(desk: &Desk, input: &str, limits: &[&str]) {
    let output = thumbnail(desk, input, "none.png", limits);
    assert_eq!(output.status.code(), Some(1), "{input}");
    assert!(
        output.stdout.is_empty() && output.stderr.is_empty(),
        "{output:?}"
    );
    assert!(!desk.path("none.png").exists());
}

#[test]
fn the_installed_entry_draws_a_renamed_file_with_no_siblings_home_or_driver() {
    let desk = Desk::headless();
    assert!(desk.fringeview(&["install-desktop"]).status.success());
    let entry = fs::read_to_string(desk.path(ENTRY)).unwrap();
    assert!(entry.contains("MimeType=application/x-ls-dyna-database;"));
    assert!(
        entry.contains("fringeview --thumbnail %s %i %o\n") || entry.contains("\" --thumbnail")
    );
    assert!(entry.lines().last().unwrap().starts_with("# "));

    fs::copy(desk.path(RUN), desk.path("file-to-thumbnail")).unwrap();
    let arguments = ["--thumbnail", "128", "file-to-thumbnail", "alone.png"];
    let mut alone = desk.command(PROGRAM, &arguments);
    alone
        .args(NO_HURRY)
        .env_clear()
        .env("VK_DRIVER_FILES", "/none");
    assert!(alone.status().unwrap().success());
    let picture = pixels(&desk, "alone.png");
    assert!(picture.len() == 128 * 128 * 3 && colourful(&picture) > 1000);

    assert!(
        desk.fringeview(&["install-desktop", "--undo"])
            .status
            .success()
    );
    assert!(!desk.path(ENTRY).exists());
}

#[test]
fn a_flow_and_a_modal_test_are_drawn() {
    let desk = Desk::headless().with_flow_and_modes();
    for input in ["flow/run.case", "modes.unv"] {
        assert!(thumbnail(&desk, input, "a.png", &NO_HURRY).status.success());
        assert!(colourful(&pixels(&desk, "a.png")) > 100, "{input}");
    }
}

#[test]
fn a_file_manager_that_has_the_output_open_gets_the_picture() {
    let desk = Desk::headless();
    let mut held = fs::File::create_new(desk.path("a.png")).unwrap();
    assert!(thumbnail(&desk, RUN, "a.png", &NO_HURRY).status.success());
    let mut bytes = Vec::new();
    held.read_to_end(&mut bytes).unwrap();
    assert!(bytes.starts_with(b"\x89PNG"));
}

#[test]
fn what_has_no_picture_fails_quietly() {
    let desk = Desk::headless().with_flow_and_modes();
    let root = fs::read(desk.path(RUN)).unwrap();
    fs::write(desk.path("cut.d3plot"), &root[..1000]).unwrap();
    fs::write(desk.path("empty.xplt"), "").unwrap();
    fs::copy(desk.path("flow/run.case"), desk.path("alone.case")).unwrap();
    assert!(
        desk.command("mkfifo", &["pipe.unv"])
            .status()
            .unwrap()
            .success()
    );
    assert!(desk.path("béton armé/d3plot01").exists());
    for input in [
        "cut.d3plot",
        "empty.xplt",
        "alone.case",
        "pipe.unv",
        "béton armé/d3plot01",
        "béton armé",
        "missing",
    ] {
        assert_fails_quietly(&desk, input, &NO_HURRY);
    }
}

#[test]
fn past_either_limit_it_fails_quietly() {
    let desk = Desk::headless();
    assert_fails_quietly(&desk, RUN, &["--seconds", "0"]);
    assert_fails_quietly(&desk, RUN, &["--seconds", "600", "--mebibytes", "4"]);
}

#[test]
fn it_never_writes_over_the_run() {
    let desk = Desk::headless();
    let before = fs::read(desk.path(RUN)).unwrap();
    assert!(!thumbnail(&desk, RUN, RUN, &NO_HURRY).status.success());
    assert!(fs::read(desk.path(RUN)).unwrap() == before);
}

#[test]
fn the_package_has_a_thumbnailer_and_appstream_data_that_validates() {
    let desk = Desk::headless();
    assert!(
        desk.fringeview(&["package-files", "root/usr/share"])
            .status
            .success()
    );
    let share = desk.path("root/usr/share");
    let entry = fs::read_to_string(share.join(ENTRY)).unwrap();
    assert!(entry.contains("\nExec=fringeview --thumbnail %s %i %o\n"));
    let data = share.join("metainfo/local.fringeview.fringeview.metainfo.xml");
    assert!(
        fs::read_to_string(data)
            .unwrap()
            .contains("<mediatype>application/x-febio-plot<")
    );
    // Given the tree, it also checks that the launcher is there.
    let output = desk
        .command("appstreamcli", &["validate-tree", "--no-net", "root"])
        .output()
        .expect("appstreamcli; scripts/test installs it");
    assert!(output.status.success(), "{output:?}");
}
