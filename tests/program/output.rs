//! Output that cannot be written ends cleanly, and leaves nothing behind.

use std::collections::BTreeMap;
use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::desk::{Desk, PROGRAM, assert_fails};

/// Each writes into the folder `out`.
const WRITERS: [&str; 8] = [
    "render RUN -o out/old.png --size 320x200",
    "render RUN -o out/f.png --states 1..3 --size 320x200",
    "render RUN -o out/old.gif --states 1..3 --size 320x200",
    "render RUN -o out/old.mp4 --states 1..3 --size 320x200",
    "export RUN -o out/old.case --states 1..3",
    "history RUN --field displacement --node 1 -o out/old.csv",
    "history RUN --field displacement --node 1 -o out/old.png",
    "demo --write out",
];

/// `through` is a program that runs ours under some constraint, with its arguments.
fn command(desk: &Desk, through: &[&str], line: &str) -> Command {
    let own = line
        .split(' ')
        .map(|word| if word == "RUN" { "béton armé" } else { word });
    let words: Vec<&str> = through
        .iter()
        .copied()
        .chain([PROGRAM])
        .chain(own)
        .collect();
    desk.command(words[0], &words[1..])
}

fn desk_with_older_files() -> Desk {
    let desk = Desk::headless();
    fs::create_dir(desk.path("out")).expect("a folder");
    for extension in ["png", "gif", "mp4", "case", "csv"] {
        fs::write(desk.path("out/old").with_extension(extension), "older work").expect("a file");
    }
    desk
}

/// The names in `out`, hidden ones too, with their lengths.
fn listing(desk: &Desk) -> BTreeMap<String, u64> {
    let entries = desk.path("out").read_dir().expect("a folder").flatten();
    entries
        .filter_map(|entry| {
            Some((
                entry.file_name().into_string().ok()?,
                entry.metadata().ok()?.len(),
            ))
        })
        .collect()
}

#[test]
fn a_full_disk_leaves_what_was_there() {
    let desk = desk_with_older_files();
    let before = listing(&desk);
    for line in WRITERS {
        let mut limited = command(&desk, &["prlimit", "--fsize=200"], line);
        assert_fails(
            &limited
                .env("MESA_SHADER_CACHE_DISABLE", "true")
                .output()
                .unwrap(),
            1,
            "out/",
        );
        assert_eq!(listing(&desk), before, "{line}");
    }
    let full = File::options().write(true).open("/dev/full").unwrap();
    assert_fails(
        &command(&desk, &[], "info RUN")
            .stdout(full)
            .output()
            .unwrap(),
        1,
        "standard output: No space",
    );
}

#[test]
fn a_read_only_folder_is_named() {
    let desk = desk_with_older_files();
    let (before, is_root) = (
        listing(&desk),
        desk.path("out").metadata().unwrap().uid() == 0,
    );
    fs::set_permissions(desk.path("out"), Permissions::from_mode(0o555)).unwrap();
    let as_a_user: &[&str] = if is_root {
        &["setpriv", "--bounding-set=-dac_override"]
    } else {
        &[]
    };
    let outputs = WRITERS.map(|line| command(&desk, as_a_user, line).output().unwrap());
    fs::set_permissions(desk.path("out"), Permissions::from_mode(0o755)).unwrap();
    for output in &outputs {
        assert_fails(output, 1, "ermission denied");
    }
    assert_eq!(listing(&desk), before);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::headless();
    for line in [
        "info RUN",
        "values RUN --field stress",
        "range RUN --field stress",
        "history RUN --list",
    ] {
        let (_, closed) = std::io::pipe()
            .map(|(reader, writer)| (drop(reader), writer))
            .unwrap();
        let output = command(&desk, &[], line).stdout(closed).output().unwrap();
        assert_eq!(
            (
                output.status.code(),
                &*String::from_utf8_lossy(&output.stderr)
            ),
            (Some(0), ""),
            "{line}"
        );
    }
}

#[test]
fn ctrl_c_leaves_what_was_there() {
    let desk = desk_with_older_files();
    let before = listing(&desk);
    for line in [
        "render RUN -o out/old.gif",
        "render RUN -o out/old.mp4",
        "export RUN -o out/old.case --ascii",
    ] {
        let mut running = command(&desk, &[], line)
            .process_group(0)
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let began = Instant::now();
        while listing(&desk) == before && began.elapsed() < Duration::from_secs(120) {
            std::thread::sleep(Duration::from_millis(1));
        }
        // As a terminal does, to ffmpeg too.
        desk.command("sh", &["-c", &format!("kill -INT -{}", running.id())])
            .status()
            .unwrap();
        let mut said = String::new();
        running
            .stderr
            .take()
            .unwrap()
            .read_to_string(&mut said)
            .unwrap();
        assert_eq!(
            (running.wait().unwrap().code(), said.trim()),
            (Some(130), "error: cancelled"),
            "{line}"
        );
        assert_eq!(listing(&desk), before, "{line}");
    }
}

#[test]
fn nothing_is_written_over_an_input() {
    let desk = desk_with_older_files();
    assert!(
        command(&desk, &[], "export RUN -o out/run.case --states 1")
            .output()
            .unwrap()
            .status
            .success()
    );
    symlink("out", desk.path("link")).unwrap();
    for name in ["out/run.csv", "out/run.png"] {
        fs::copy(desk.path("out/run.case"), desk.path(name)).unwrap();
    }
    let before = listing(&desk);
    for line in [
        "export out/run.case -o link/run.case",
        "render out/run.png -o link/run.png",
        "render RUN --beside out/run.png -o out/run.png",
        "history out/run.csv --field coordinates --node 1 -o out/run.csv",
        "history RUN --minus out/run.csv --field coordinates --node 1 -o out/run.csv",
    ] {
        assert_fails(&command(&desk, &[], line).output().unwrap(), 1, "name");
        assert_eq!(listing(&desk), before, "{line}");
    }
}
