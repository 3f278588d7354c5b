//! How `report` ends, and what it leaves behind.

use crate::desk::{Desk, assert_fails};

#[test]
fn what_a_run_lacks_is_said_and_the_report_is_written() {
    let desk = Desk::headless().with_flow_and_modes();
    let template = "version = 1\nentries = [{ kind = 'energies' }, { kind = 'modes' }]";
    std::fs::write(desk.path("t.toml"), template).expect("a template");
    let report = [
        "report",
        "béton armé",
        "modes.unv",
        "--template",
        "t.toml",
        "-o",
        "r.html",
    ];
    let output = desk.fringeview(&report);
    assert!(output.status.success());
    assert_eq!(
        String::from_utf8_lossy(&output.stderr),
        "note: Energies: Run 2: the files have no energies\nnote: Modes: Run 1: the file has no modes\n"
    );
    let page = std::fs::read_to_string(desk.path("r.html")).expect("a page");
    assert!(page.contains("Kinetic energy") && page.contains("30 Hz"));
    assert!(page.contains("Something is missing in 2 sections"));

    let output = desk.fringeview(&[&report[..], &["--limit", "added_mass=1%"]].concat());
    assert_fails(&output, 1, "--limit would have no effect");
}

#[test]
fn bad_input_is_named_and_leaves_the_older_report() {
    let desk = Desk::headless();
    for (name, text) in [
        ("r.html", "older"),
        ("view.toml", "version = 4"),
        ("later.toml", "version = 99\nentries = []"),
        ("typo.toml", "version = 1\n[[entries]]\nkind = 'veiw'"),
    ] {
        std::fs::write(desk.path(name), text).expect("a file");
    }
    for (flags, status, cause) in [
        ("-o r.pdf", 2, "r.pdf: the name must end in .html"),
        ("-o nowhere/r.html", 1, "nowhere"),
        ("absent -o r.html", 1, "absent"),
        (
            "-o r.html --template view.toml",
            1,
            "view.toml: it is a view file",
        ),
        (
            "-o r.html --template later.toml",
            1,
            "template of version 99",
        ),
        (
            "-o r.html --template typo.toml",
            1,
            "typo.toml: entry 1, from line 2",
        ),
    ] {
        let words = ["report", "béton armé"].into_iter().chain(flags.split(' '));
        assert_fails(&desk.fringeview(&Vec::from_iter(words)), status, cause);
    }
    assert_eq!(
        std::fs::read(desk.path("r.html")).expect("a file"),
        b"older"
    );
}
