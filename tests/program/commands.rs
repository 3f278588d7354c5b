//! The commands, on the demo's files.

use std::io::BufReader;
use std::path::Path;

use crate::desk::Desk;

fn png_size(path: &Path) -> (u32, u32) {
    let file = BufReader::new(std::fs::File::open(path).expect("a picture"));
    png::Decoder::new(file)
        .read_info()
        .expect("a PNG")
        .info()
        .size()
}

/// What `command` prints for the demo's files; it must succeed.
fn output(desk: &Desk, command: &str, flags: &str) -> String {
    let output =
        desk.fringeview(&[vec![command, "béton armé"], flags.split(' ').collect()].concat());
    assert!(
        output.status.success(),
        "{command} {flags}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn column(table: &str, index: usize) -> Vec<f64> {
    table
        .lines()
        .skip(1)
        .filter_map(|row| row.split(',').nth(index)?.parse().ok())
        .collect()
}

fn bytes(desk: &Desk, name: &str) -> Vec<u8> {
    std::fs::read(desk.path(name)).expect("a file that was written")
}

#[test]
fn pictures_are_drawn_with_no_display() {
    let desk = Desk::headless();
    let render = |flags: &str| {
        desk.fringeview(&[vec!["render", "béton armé"], flags.split(' ').collect()].concat())
    };
    assert!(
        render("-o f.png --states 2..9:7 --field stress --size 320x200")
            .status
            .success()
    );
    assert_eq!(
        [
            png_size(&desk.path("f0002.png")),
            png_size(&desk.path("f0009.png"))
        ],
        [(320, 200); 2]
    );

    let unknown = render("-o g.png --field strength");
    assert_eq!(unknown.status.code(), Some(1));
    assert!(
        String::from_utf8_lossy(&unknown.stderr).contains("plastic_strain")
            && !desk.path("g.png").exists()
    );
    assert_eq!(render("-o g.png --range 5:1").status.code(), Some(2));

    assert!(
        String::from_utf8_lossy(&desk.fringeview(&["demo"]).stdout).contains("fringeview-demo.png")
    );
    assert_eq!(png_size(&desk.path("fringeview-demo.png")), (1600, 900));
}

#[test]
fn the_hot_spot_is_the_peak_of_the_ranges_and_of_its_own_history() {
    let desk = Desk::headless();
    let peak = |values: Vec<f64>| values.into_iter().fold(f64::NAN, f64::max) as f32;
    let spots = output(&desk, "hot-spots", "--field stress --count 3");
    let (values, element) = (column(&spots, 0), column(&spots, 2)[0]);
    assert!(
        values.len() == 3 && values.is_sorted_by(|one, next| one >= next),
        "{spots}"
    );
    assert_eq!(
        values[0] as f32,
        peak(column(&output(&desk, "range", "--field stress"), 4))
    );

    let history = output(
        &desk,
        "history",
        &format!("--field stress --element {element}"),
    );
    assert_eq!(values[0] as f32, peak(column(&history, 1)));
    assert!(output(&desk, "history", "--list").contains("global kinetic_energy"));
}

#[test]
fn shards_together_give_what_one_process_gives() {
    let desk = Desk::headless();
    for (command, flags) in [
        ("range", "--field stress"),
        (
            "forces",
            "--section x=810 --states 4..9 --moves-with material",
        ),
        ("integrate", "--field velocity --section x=810 --states 4,9"),
    ] {
        let shares = ["1/3", "2/3", "3/3"]
            .map(|shard| output(&desk, command, &format!("{flags} --shard {shard}")));
        assert_eq!(shares.concat(), output(&desk, command, flags));
    }

    let flags = "--states 1,9,20 --field stress --size 320x200";
    output(&desk, "render", &format!("-o whole.png {flags}"));
    output(
        &desk,
        "render",
        &format!("-o share.png {flags} --shard 2/3"),
    );
    assert!(
        bytes(&desk, "share0009.png") == bytes(&desk, "whole0009.png")
            && !desk.path("share0001.png").exists()
    );
}

#[test]
fn a_view_file_draws_what_its_flags_draw() {
    let desk = Desk::headless();
    let view = "version = 1\nsize = [320, 200]\nstate = 9\n[fringe]\nfield = \
        'stress'\n[parts]\nexplode = 0.5";
    std::fs::write(desk.path("view.toml"), view).unwrap();
    output(&desk, "render", "-o view.png --view-file view.toml");
    output(
        &desk,
        "render",
        "-o flags.png --size 320x200 --state 9 --field stress --explode 0.5 --shading flat",
    );
    output(
        &desk,
        "render",
        "-o changed.png --view-file view.toml --explode 0",
    );
    assert!(bytes(&desk, "view.png") == bytes(&desk, "flags.png"));
    assert!(bytes(&desk, "view.png") != bytes(&desk, "changed.png"));
}

#[test]
fn a_movie_has_a_frame_for_each_state_and_mp4_says_what_it_needs() {
    let desk = Desk::headless();
    output(
        &desk,
        "render",
        "--output=-y.mp4 --states 1..5 --size 161x99",
    );
    let probe = "-v error -show_entries stream=nb_frames,width,height -of csv=p=0 ./-y.mp4";
    let probed = desk
        .command("ffprobe", &probe.split(' ').collect::<Vec<_>>())
        .output();
    assert_eq!(
        String::from_utf8_lossy(&probed.expect("ffprobe; scripts/test installs it").stdout).trim(),
        "162,100,5"
    );

    let mut bare = desk.command(
        env!("CARGO_BIN_EXE_fringeview"),
        &["render", "béton armé", "-o", "m.mp4"],
    );
    let refusal = bare.env("PATH", "").output().unwrap();
    assert!(
        String::from_utf8_lossy(&refusal.stderr).contains("needs ffmpeg")
            && !desk.path("m.mp4").exists()
    );
}

#[test]
fn naming_the_members_of_a_family_too_changes_nothing() {
    let desk = Desk::headless();
    let members = [
        "info",
        "béton armé/d3plot",
        "--with",
        "./béton armé/d3plot01",
        "--with",
        "béton armé/d3crck",
    ];
    assert_eq!(
        String::from_utf8_lossy(&desk.fringeview(&members).stdout),
        String::from_utf8_lossy(&desk.fringeview(&members[..2]).stdout)
    );
}
