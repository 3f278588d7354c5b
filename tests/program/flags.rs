//! Every flag of every command takes effect, or is refused.

use std::collections::BTreeSet;

use crate::desk::Desk;

/// A command, and flags that each change what it prints or writes.
const EFFECTS: &[(&str, &[&str])] = &[
    ("info RUN", &["--json", "--define a=alive"]),
    (
        "values RUN --field stress",
        &[
            "--component xx",
            "--layer 2",
            "--state 5",
            "--time 4",
            "--part 21",
            "--elements 1..9",
            "--blank 5",
            "--box -99,-999,-999:99,999,999",
            "--view-file sets.toml --set few",
            "--axes cylinder:0,0,0,0,0,1",
        ],
    ),
    (
        "range RUN --field stress --states 5..8",
        &["--component xx", "--part 21", "--minus RUN", "--shard 1/2"],
    ),
    (
        "range RUN --field stress --part 21",
        &["--layer min", "--states 5"],
    ),
    (
        "hot-spots RUN --field stress --part 21",
        &[
            "--component xx",
            "--layer min",
            "--minus RUN",
            "--lowest",
            "--count 2",
            "--component xx --axes element",
            "--part 1",
        ],
    ),
    (
        "history RUN --curve 1 --curve 2",
        &[
            "--curve 3",
            "--minus RUN",
            "--filter 60 --time-unit ms",
            "--derivative",
            "--integral",
            "--against 1",
            "--output out.csv",
            "--field velocity --node 9",
            "--field stress --element 9",
            "--distance 9,900",
            "--math sum=c1+c2",
            "--run RUN",
        ],
    ),
    ("hot-spots RUN --field stress", &["--per-part"]),
    (
        "history RUN --curve 1 --curve 2 --output out.svg",
        &["--right 2", "--log-x", "--log-y", "--no-peaks"],
    ),
    (
        "history RUN --field velocity --derivative --node 900 --units mm-ms-g",
        &[
            "--injury",
            "--field displacement:z",
            "--axes cylinder:0,0,0,1,1,0 --component x",
        ],
    ),
    (
        "check RUN",
        &[
            "--json",
            "--limit energy_change=77%",
            "--view-file limits.toml",
        ],
    ),
    (
        "forces RUN --section x=810",
        &[
            "--states 5",
            "--part 1",
            "--moves-with material",
            "--shard 1/2",
            "--box 0,-999,0:9999,999,60",
            "--axes nodes:9,900,1500",
        ],
    ),
    (
        "parts RUN --field stress",
        &[
            "--component xx",
            "--lowest",
            "--run RUN",
            "--part 1",
            "--elements 1..9",
        ],
    ),
    (
        "history RUN --field stress --part 21",
        &["--component xx", "--layer min", "--part 1"],
    ),
    (
        "export RUN --output out.case --states 5 --part 2 --field velocity",
        &[
            "--part 21",
            "--field stress",
            "--minus RUN",
            "--geometry constant",
            "--ascii",
            "--shard 1/2",
        ],
    ),
    #[cfg(feature = "erf")]
    (
        "export RUN --output out.vtkhdf --state 5 --part 2 --field velocity",
        &[
            "--part 21",
            "--field stress",
            "--minus RUN",
            "--geometry constant",
        ],
    ),
    (
        "export RUN --output out.stl",
        &[
            "--state 5",
            "--time 4",
            "--states 4,5",
            "--part 1",
            "--blank 5",
            "--ascii",
        ],
    ),
    (
        "export RUN --output out.k",
        &["--state 5", "--part 1", "--view-file sets.toml --set few"],
    ),
    (
        "export RUN --output out.glb --states 4,5 --part 21 --field stress",
        &[
            "--part 1",
            "--component xx",
            "--minus RUN",
            "--fps 5",
            "--range 0:1",
            "--scale 3",
            "--view top",
            "--section x=810",
            "--mirror y=0",
            "--see-through 21",
            "--units mm-ms-g",
            "--title other",
            "--without legend",
            "--view-file dark.toml",
        ],
    ),
    (
        "export modes.unv --output out.glb --state 1",
        &["--cycle 4"],
    ),
    (
        "render RUN --output out.png --size 400x300 --field stress --part 1,21",
        &[
            "--state 5",
            "--time 4",
            "--states 5..6",
            "--component xx",
            "--layer min",
            "--minus RUN",
            "--beside RUN",
            "--range 0:1",
            "--bands 3",
            "--view top",
            "--shading flat",
            "--deform-by none",
            "--part 2",
            "--without title",
            "--section y=13",
            "--arrows velocity",
            "--directions stress",
            "--mirror y=900",
            "--follow 9",
            "--pin node:9",
            "--measure 9,900",
            "--crack-status closed",
            "--style edges",
            "--theme dark",
            "--iso 5",
            "--threshold 1:9",
            "--envelope max",
            "--average mean",
            "--colour-map turbo",
            "--hide-part 1",
            "--see-through 1",
            "--explode 1",
            "--scale 9",
            "--outline",
            "--perspective",
            "--no-cracks",
            "--crack-line-width 9",
            "--crack-min-width 99",
            "--crack-colour status",
            "--view-file dark.toml",
            "--elements 1..900",
            "--blank 1..900",
            "--box 0,-999,-999:9999,999,999",
            "--view-file sets.toml --named-view top",
            "--ghost RUN",
            "--log",
            "--limits 0,1,9",
            "--categories",
            "--number-format fixed",
            "--title A",
            "--legend-title A",
            "--note A",
            "--zoom 2",
            "--transparent",
            "--effects none",
            "--units mm-ms-g",
            "--show-units % --units mm-ms-g",
            "--crack-widths",
        ],
    ),
    (
        "render RUN --output out.png --size 400x300 --field displacement --number-format fixed",
        &[
            "--axes nodes:900",
            "--show-deleted",
            "--contours",
            "--decimals 0",
            "--beam-diameter 600",
        ],
    ),
    (
        "render RUN --output out.png --size 400x300 --view-file sets.toml",
        &["--only-view 2", "--set few"],
    ),
    (
        "history RUN --curve 1 --output out.svg",
        &[
            "--title A",
            "--transparent",
            "--units mm-ms-g",
            "--units mm-ms-g --show-units J",
        ],
    ),
    (
        "render RUN --output out.png --size 400x300 --field stress --range 0:1 --see-through 1 \
            --section y=13 --arrows velocity",
        &[
            "--clamp",
            "--opacity 0.9",
            "--section-mode slice",
            "--glyph-size 5",
        ],
    ),
    (
        "line RUN --field stress --from 0,0,50 --to 900,0,50",
        &[
            "--points 7",
            "--average mean",
            "--state 5",
            "--time 4",
            "--part 2",
            "--minus RUN",
            "--output out.csv",
        ],
    ),
    (
        "line flow/run.case --field p --nodes 1,5",
        &["--nodes 25", "--output out.svg --against y"],
    ),
    ("line flow/run.case --field p --edge 2", &["--state 1"]),
    ("line flow/run.case --field p --section x=1", &["--part 1"]),
    (
        "integrate flow/run.case --field p",
        &[
            "--section x=1",
            "--boundary",
            "--grid-surface j=last",
            "--part 2",
            "--states 1",
            "--shard 2/2",
        ],
    ),
    (
        "integrate flow/run.case --field p --boundary --force",
        &["--about 1,0,0"],
    ),
    (
        "streamlines flow/run.case --field U --seed-line 2,3,1:2,3.5,1",
        &[
            "--seed 1,1,1",
            "--seed-plane x=1",
            "--seed-part 2",
            "--seed-count 2",
            "--direction backward",
            "--length 1",
            "--section z=2",
            "--blank 1..64",
        ],
    ),
    ("modes modes.unv", &["--mac"]),
    (
        "history flow/run.case --field p --part 1",
        &["--weighted", "--point 1,1,1", "--spectrum"],
    ),
    (
        "history RUN --field stress --point 700,10,50",
        &["--average mean"],
    ),
    (
        "history modes.unv --functions-at 2 --output out.svg",
        &["--bode", "--nyquist", "--db"],
    ),
    (
        "render flow/run.case --output out.png --size 400x300 --field p --streamlines U --seed-line 2,3,1:2,3.5,1",
        &[
            "--seed 2,2.5,2",
            "--seed-count 2",
            "--stream-length 1",
            "--stream-length 1 --stream-direction both",
            "--stream-colour plain",
            "--wall 2",
            "--iso 0.5 --iso-field U:x",
            "--grid-surface k=1",
            "--probe 1,1,1",
            "--node-numbers",
        ],
    ),
    (
        "render flow/run.case --output out.png --size 400x300 --field p --streamlines U --seed 2,3,1 \
            --section z=2 --section-mode slice --slices 2",
        &["--slice-spacing 1", "--stream-on-slice"],
    ),
    (
        "render RUN --output out.gif --size 64x64 --states 1..2 --part 2",
        &["--fps 2"],
    ),
    (
        "report RUN --output out.html --template tables.toml",
        &[
            "--title Beam",
            "--units mm-ms-g",
            "--limit added_mass=1%",
            "RUN",
        ],
    ),
    (
        "report RUN --output out.html --template tables.toml --units mm-ms-g",
        &["--show-units s"],
    ),
];

/// A command, and flags that could change nothing in it. The first word of each must be named.
const REFUSALS: &[(&str, &[&str])] = &[
    (
        "",
        &["--with RUN", "--crack-ids user", "--view-file dark.toml"],
    ),
    (
        "report RUN --output out.html",
        &["--define a=alive", "--show-units MPa"],
    ),
    ("info RUN --print deck", &["--json", "--define a=alive"]),
    (
        "values RUN --field stress",
        &["--phase 90", "--complex phase", "--time 1 --state 2"],
    ),
    (
        "history RUN --list",
        &[
            "--minus RUN",
            "--filter 60 --time-unit ms",
            "--derivative",
            "--integral",
            "--against 1",
            "--define a=alive",
            "--group a",
            "--node 9",
            "--output out.csv",
        ],
    ),
    (
        "history RUN --curve 1",
        &[
            "--time-unit ms",
            "--right 1",
            "--log-x",
            "--log-y",
            "--no-peaks",
            "--axes element",
            "--title A",
            "--transparent",
            "--show-units J",
            "--blank 5",
            "--define a=alive",
            "--layer 1",
            "--group a",
        ],
    ),
    (
        "check RUN",
        &["--define a=alive", "--limit eroded_elements=5%"],
    ),
    (
        "forces RUN --section x=900",
        &["--define a=alive", "--axes element"],
    ),
    (
        "line flow/run.case --field p --edge 2",
        &[
            "--points 5",
            "--to 1,1,1",
            "--against x",
            "--average mean",
            "--grid-line j=1",
        ],
    ),
    (
        "integrate flow/run.case --field p",
        &["--force", "--about 0,0,0", "--boundary --section x=1"],
    ),
    (
        "streamlines flow/run.case --field U --seed 1,1,1",
        &["--seed-count 3", "--length 0"],
    ),
    (
        "modes modes.unv",
        &["--run modes.unv", "--pair place", "--define a=coordinates"],
    ),
    (
        "history RUN --curve 1 --output out.svg",
        &["--bode", "--nyquist", "--weighted", "--average mean"],
    ),
    ("history modes.unv --functions-at 2", &["--bode", "--db"]),
    ("parts RUN", &["--lowest", "--axes element"]),
    ("range RUN --field stress", &["--axes element"]),
    (
        "export RUN --output out.vtkhdf --field stress",
        &[
            "--ascii",
            "--shard 1/2",
            "--component xx",
            "--scale 2",
            "--size 99x99",
        ],
    ),
    (
        "export RUN --output out.k",
        &[
            "--ascii",
            "--field stress",
            "--geometry constant",
            "--axes element",
            "--mirror y=0",
        ],
    ),
    (
        "export RUN --output out.glb --state 5",
        &[
            "--fps 5",
            "--zoom 2",
            "--ascii",
            "--range 0:1",
            "--field stress --field alive",
        ],
    ),
    (
        "export RUN --output out.case --states 0",
        &["--field stress", "--minus RUN"],
    ),
    (
        "render RUN --output out.png",
        &[
            "--fps 5",
            "--streamlines velocity",
            "--seed 0,0,0",
            "--seed-count 3",
            "--stream-length 1",
            "--stream-on-slice",
            "--wall 1",
            "--slices 3",
            "--slice-spacing 1",
            "--iso-field stress",
            "--log",
            "--limits 0,1",
            "--contours",
            "--legend-title A",
            "--show-units MPa",
            "--elements 99999999",
            "--blank node:1",
            "--point-size 2",
            "--least-point-size 9",
            "--zoom 0",
            "--true-thickness",
            "--range 0:1",
            "--bands 3",
            "--colour-map turbo",
            "--average mean",
            "--iso 1",
            "--threshold 0:1",
            "--envelope max",
            "--minus RUN",
            "--define a=alive",
            "--opacity 0.5",
            "--glyph-size 2",
            "--section-mode slice",
            "--periodic",
            "--cycle 4",
            "--shard 1/2",
            "--mirror y=0 --mirror y=1",
            "--scale 2 --deform-by none",
            "--follow 9 --deform-by none",
            "--crack-colour width --no-cracks",
            "--crack-status open --no-cracks",
            "--crack-line-width 50",
            "--opacity 7 --see-through 1",
            "--time 1 --states 1..2",
        ],
    ),
    (
        "render RUN --output out.png --field velocity",
        &["--average mean", "--clamp", "--cycle 4 --phase 9"],
    ),
];

fn words(line: &str) -> Vec<&str> {
    let words = line.split_whitespace();
    words
        .map(|word| if word == "RUN" { "béton armé" } else { word })
        .collect()
}

/// Returns what the command prints, and then the files that it writes, which it removes.
fn result_of(desk: &Desk, line: &str) -> Vec<u8> {
    let output = desk.fringeview(&words(line));
    assert!(
        output.status.success(),
        "{line}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    let mut result = output.stdout;
    let is_output = |path: &std::path::PathBuf| {
        path.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"out"))
    };
    let listed = |folder: &std::path::Path| -> BTreeSet<_> {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        entries.map(|entry| entry.path()).collect()
    };
    for path in listed(&desk.path("")).into_iter().filter(is_output) {
        for file in listed(&path).iter().chain([&path]) {
            result.extend(file.as_os_str().as_encoded_bytes());
            result.extend(std::fs::read(file).unwrap_or_default());
        }
        let removed = std::fs::remove_file(&path).or_else(|_| std::fs::remove_dir_all(&path));
        removed.expect("an output that can be removed");
    }
    result
}

#[test]
fn flags_change_the_result() {
    let desk = Desk::headless().with_flow_and_modes();
    std::fs::write(desk.path("dark.toml"), "version = 1\ntheme = 'dark'").expect("a view file");
    let sets = "version = 2\nsets.few = ['solid 1..9']\n[[layout.further-views]]\n\
        [[layout.named-views]]\nname = 'top'\nview.camera.orientation = [0, 0, 0, 1]";
    std::fs::write(desk.path("sets.toml"), sets).expect("a view file");
    std::fs::write(
        desk.path("limits.toml"),
        "version = 3\nlimits.added_mass = 0.77",
    )
    .expect("a view file");
    let tables = "version = 1\nentries = [{ kind = 'summary' }, { kind = 'health' }]";
    std::fs::write(desk.path("tables.toml"), tables).expect("a template");
    for (command, flags) in EFFECTS {
        let plain = result_of(&desk, command);
        for flag in *flags {
            assert!(
                result_of(&desk, &format!("{command} {flag}")) != plain,
                "{command} {flag}"
            );
        }
    }
}

#[test]
fn flags_that_could_change_nothing_are_refused_by_name() {
    let desk = Desk::headless().with_flow_and_modes();
    for (command, flags) in REFUSALS {
        for flag in *flags {
            let output = desk.fringeview(&words(&format!("{command} {flag}")));
            let said = String::from_utf8_lossy(&output.stderr);
            let is_refused =
                matches!(output.status.code(), Some(1 | 2)) && output.stdout.is_empty();
            assert!(
                is_refused && said.contains(words(flag)[0]),
                "{command} {flag}: {said}"
            );
        }
    }
}

#[test]
fn a_strict_check_exits_with_3_on_a_fail() {
    let desk = Desk::headless();
    let status = |flags: &str| {
        desk.fringeview(&words(&format!("check RUN {flags}")))
            .status
            .code()
    };
    let generous = "--limit eroded_elements=9999";
    assert_eq!(status("--limit eroded_elements=0"), Some(0));
    assert_eq!(status("--strict --limit eroded_elements=0"), Some(3));
    assert_eq!(status(&format!("--strict {generous}")), Some(0));
}

/// It fails for a new flag until one of the two tables has it.
#[test]
fn no_flag_is_left_untried() {
    let desk = Desk::headless();
    let mut tried = BTreeSet::from(["--help", "--strict"]);
    for (command, flags) in EFFECTS.iter().chain(REFUSALS) {
        tried.extend(flags.iter().chain([command]).flat_map(|line| words(line)));
    }
    for command in [
        "info",
        "values",
        "range",
        "history",
        "hot-spots",
        "check",
        "forces",
        "parts",
        "line",
        "integrate",
        "streamlines",
        "modes",
        "render",
        "report",
        "export",
    ] {
        let help = String::from_utf8(desk.fringeview(&[command, "-h"]).stdout).expect("text");
        let options = help
            .lines()
            .filter(|line| line.trim_start().starts_with('-'));
        let flags: Vec<&str> = options
            .filter_map(|line| line.split_whitespace().find(|word| word.starts_with("--")))
            .collect();
        assert!(flags.len() > 3, "{help}");
        for flag in flags {
            assert!(tried.contains(flag), "{command} {flag}");
        }
    }
}

#[test]
fn a_picture_starts_on_the_worst_layer() {
    let desk = Desk::headless();
    let picture = |flags: &str| {
        let render = "render RUN --output out.png --size 400x300 --part 21 --field stress";
        result_of(&desk, &format!("{render} {flags}"))
    };
    for flags in ["--component principal-3", "--envelope min"] {
        assert!(
            picture(flags) == picture(&format!("{flags} --layer min")),
            "{flags}"
        );
    }
}
