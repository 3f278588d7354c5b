//! Output is whole or absent, and harms neither the files nor the terminal that it goes to.

use std::collections::BTreeMap;
use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use crate::desk::{Desk, PROGRAM, assert_fails};

/// Each writes into the folder `out`.
const WRITERS: &[&str] = &[
    "render RUN -o out/old.png --size 320x200",
    "render RUN -o out/f.png --states 1..3 --size 320x200",
    "render RUN -o out/old.gif --states 1..3 --size 320x200",
    "render RUN -o out/old.mp4 --states 1..3 --size 320x200",
    "export RUN -o out/old.case --states 1..3",
    #[cfg(feature = "erf")]
    "export RUN -o out/old.vtkhdf --states 1..3",
    "export RUN -o out/old.glb --states 1..3",
    "export RUN -o out/old.stl",
    "export RUN -o out/old.k",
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
    for extension in [
        "png", "gif", "mp4", "case", "vtkhdf", "glb", "stl", "k", "csv",
    ] {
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
    let run = |line: &&str| command(&desk, as_a_user, line).output().unwrap();
    let outputs: Vec<Output> = WRITERS.iter().map(run).collect();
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
        "values RUN --field displacement",
        "range RUN --field displacement",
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

/// Starts a command, and sends its group the signals once it has begun to write.
fn signalled(desk: &Desk, through: &[&str], line: &str, signals: &str) -> Output {
    let before = listing(desk);
    let mut command = command(desk, through, line);
    let running = command
        .process_group(0)
        .stderr(Stdio::piped())
        .spawn()
        .expect("the program");
    let began = Instant::now();
    while listing(desk) == before && began.elapsed() < Duration::from_secs(120) {
        std::thread::sleep(Duration::from_millis(1));
    }
    let kill = format!(
        "for name in {signals}; do kill -$name -{}; done",
        running.id()
    );
    desk.command("sh", &["-c", &kill])
        .status()
        .expect("a shell");
    running.wait_with_output().expect("its end")
}

#[test]
fn a_signal_to_stop_leaves_what_was_there() {
    let desk = desk_with_older_files();
    let before = listing(&desk);
    // `timeout` and a closing terminal send their signals twice.
    for (signals, status) in [("INT", 130), ("TERM TERM", 143), ("HUP HUP", 129)] {
        for line in [
            "render RUN -o out/old.gif",
            "render RUN -o out/old.mp4",
            "export RUN -o out/old.glb",
            "export RUN -o out/old.case --ascii",
            "export RUN -o out/old.case --ascii --shard 1/2",
        ] {
            let output = signalled(&desk, &["env", "--default-signal"], line, signals);
            let said = String::from_utf8_lossy(&output.stderr);
            assert_eq!(
                (output.status.code(), said.trim()),
                (Some(status), "error: cancelled"),
                "{signals}: {line}"
            );
            assert_eq!(listing(&desk), before, "{signals}: {line}");
        }
    }
}

#[test]
fn under_nohup_a_hangup_stops_nothing() {
    let desk = desk_with_older_files();
    let line = "export RUN -o out/new.case --ascii --states 1..8";
    let output = signalled(&desk, &["env", "--ignore-signal=HUP"], line, "HUP");
    assert!(
        output.status.success() && desk.path("out/new.case").exists(),
        "{output:?}"
    );
}

#[test]
fn a_link_stays_and_its_target_keeps_its_mode() {
    let desk = desk_with_older_files();
    for line in WRITERS.iter().filter(|line| line.contains("out/old")) {
        let name = line
            .split(' ')
            .find(|word| word.starts_with("out/"))
            .unwrap();
        let (link, target) = (desk.path(name), desk.path(&name.replace("old", "real")));
        fs::write(&target, "older work").unwrap();
        fs::set_permissions(&target, Permissions::from_mode(0o640)).unwrap();
        fs::remove_file(&link).unwrap();
        symlink(target.file_name().unwrap(), &link).unwrap();
        assert!(
            command(&desk, &[], line).output().unwrap().status.success(),
            "{line}"
        );
        let written = target.metadata().unwrap();
        assert!(link.is_symlink() && written.len() > 100, "{line}");
        assert_eq!(written.mode() & 0o777, 0o640, "{line}");
    }
}

#[test]
fn shards_with_other_formulas_are_not_put_together() {
    let desk = desk_with_older_files();
    let shard = |number: usize, limit: usize| {
        let line = format!(
            "export RUN -o out/new.case --states 1,2 --define usage=stress.von_mises/{limit} \
            --field usage --shard {number}/2"
        );
        assert!(
            command(&desk, &[], &line)
                .output()
                .unwrap()
                .status
                .success()
        );
        desk.path("out/new.case").exists()
    };
    assert_eq!(
        [shard(1, 355), shard(2, 235), shard(1, 235)],
        [false, false, true]
    );
}

#[test]
fn an_mp4_names_its_codec_and_says_when_that_is_not_h264() {
    let desk = desk_with_older_files();
    let path = std::env::var("PATH").unwrap();
    // This ffmpeg is the real one, but lists fewer encoders.
    let script = format!(
        r#"#!/bin/sh
        PATH='{path}'
        ffmpeg "$@" > "$0.out" || exit
        grep -vE "$LACKS" "$0.out"
        exit 0"#
    );
    fs::create_dir(desk.path("bin")).unwrap();
    fs::write(desk.path("script"), script).unwrap();
    // A file that this process has written could still be open in another test's child.
    let installed = desk.command("install", &["script", "bin/ffmpeg"]).status();
    assert!(installed.unwrap().success());
    let render = |lacks: &str| {
        let mut render = command(&desk, &[], WRITERS[3]);
        render
            .env("PATH", desk.path("bin"))
            .env("LACKS", lacks)
            .output()
            .unwrap()
    };
    let codec = || {
        let probe = "-v error -show_entries stream=codec_name -of csv=p=0 out/old.mp4";
        let probed = desk
            .command("ffprobe", &Vec::from_iter(probe.split(' ')))
            .output();
        String::from_utf8(probed.unwrap().stdout).unwrap()
    };
    assert_eq!(
        (render("nothing").stderr, codec()),
        (Vec::new(), "h264\n".into())
    );
    assert_fails(&render("libx264 "), 0, "note: this ffmpeg lacks libx264");
    assert_eq!(codec(), "mpeg4\n");
    assert_fails(
        &render("libx264 |mpeg4 "),
        1,
        "neither the libx264 nor the mpeg4",
    );
}

#[test]
fn escape_sequences_in_names_are_spelt_out() {
    let desk = Desk::headless();
    let name = "a\x1b[2Jb";
    let geometry = format!(
        "{name}\n\nnode id assign\nelement id assign\npart\n1\n{name}\ncoordinates\n1\n0\n0\n0\n\
        point\n1\n1\n"
    );
    let case = format!(
        "FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: geo\nVARIABLE\n\
        scalar per element: {name} values\n"
    );
    for (file, text) in [
        ("geo", &*geometry),
        ("values", "\npart\n1\npoint\n7\n"),
        ("NAME.case", &case),
    ] {
        fs::write(desk.path(&file.replace("NAME", name)), text).unwrap();
    }
    for line in [
        "info NAME.case",
        "info NAME.case --json",
        "hot-spots NAME.case --field NAME",
        "range NAME.case --field other",
        "export NAME.case -o copy.case",
        "info NAME.case NAME.case",
    ] {
        let mut command = command(&desk, &[], &line.replace("NAME", name));
        let output = command
            .env("FRINGEVIEW_LOG", "fringeview=debug")
            .output()
            .unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            !said.contains('\x1b') && said.contains(r"a\u001b[2Jb"),
            "{line}: {said:?}"
        );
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

#[test]
fn a_keyword_mesh_replaces_no_file_of_the_runs_deck() {
    let desk = Desk::headless();
    let export = |name: &str| desk.fringeview(&["export", "béton armé", "-o", name]);
    let (mesh, deck) = ("béton armé/mesh.k", "béton armé/main.k");
    for _ in 0..2 {
        assert!(export(mesh).status.success());
    }
    let text = "*KEYWORD\n*INCLUDE\nmesh.k\n*PART\nbeam\n1,1,1\n*END\n";
    fs::write(desk.path(deck), text).unwrap();
    assert_fails(&export(deck), 1, "main.k: is one of the model's own files");
    assert_fails(&export(mesh), 1, "mesh.k: is one of the model's own files");
    assert_eq!(fs::read_to_string(desk.path(deck)).unwrap(), text);
}
