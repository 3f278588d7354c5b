//! The tables of `line`, `integrate`, `streamlines` and `modes`.

use crate::desk::Desk;

/// Returns the table with its numbers rounded, and the notes.
fn table(desk: &Desk, line: &str) -> (String, String) {
    let output = desk.fringeview(&Vec::from_iter(line.split(' ')));
    let notes = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{line}: {notes}");
    let rounded = |cell: &str| {
        cell.parse().map_or(cell.into(), |number: f64| {
            ((number * 1e5).round() / 1e5 + 0.0).to_string()
        })
    };
    let row = |row: &str| row.split(',').map(rounded).collect::<Vec<_>>().join(",");
    (
        String::from_utf8_lossy(&output.stdout)
            .lines()
            .map(row)
            .collect::<Vec<_>>()
            .join(" "),
        notes,
    )
}

#[test]
fn a_line_has_both_ends_and_no_value_outside() {
    let desk = Desk::headless().with_flow_and_modes();
    let (line, _) = table(
        &desk,
        "line flow --field p --from -1,0.5,1 --to 4,0.5,1 --points 3",
    );
    assert_eq!(
        line,
        "distance,x,y,z,value 0,-1,0.5,1, 2.5,1.5,0.5,1,5 5,4,0.5,1,10"
    );
    let (point, _) = table(&desk, "history flow --field p --point 1.5,0.5,1");
    assert!(point.ends_with(" 0,2.5 1,5"), "{point}");
    let (cut, _) = table(&desk, "line flow --field p --section z=1 --state 1");
    assert_eq!(cut, "distance,x,y,z,value,branch 0,0,0,1,0,1 4,4,0,1,4,1");
}

#[test]
fn integrals_say_what_counts_and_have_a_flux_for_a_vector_through_a_surface() {
    let desk = Desk::headless().with_flow_and_modes();
    let (volume, notes) = table(&desk, "integrate flow --field p");
    assert_eq!(
        volume,
        "state,time,measure,integral,mean 1,0,64,384,6 2,1,64,768,12"
    );
    assert!(notes.contains("only its volumes count"), "{notes}");
    let (section, _) = table(
        &desk,
        "integrate flow --field U --component x --section x=1 --box 0,0,0:4,2,4 --part 1 --states 1",
    );
    assert_eq!(section, "state,time,measure,integral,mean,flux 1,0,8,8,1,8");
    let (wall, _) = table(
        &desk,
        "integrate flow --field p --part 2 --force --about 2,0,2 --states 1",
    );
    assert_eq!(
        wall,
        "state,time,measure,integral,mean,fx,fy,fz,mx,my,mz 1,0,16,32,2,0,-32,0,0,0,-21.33333"
    );
    let (means, _) = table(
        &desk,
        "history flow --define q=coordinates.x^2 --field q --part 1 --weighted",
    );
    assert!(means.ends_with("1,0,16,6,5.5"), "{means}");
}

#[test]
fn a_streamline_starts_at_its_seed_and_has_its_length() {
    let desk = Desk::headless().with_flow_and_modes();
    let (line, _) = table(
        &desk,
        &format!(
            "streamlines flow --field U --seed 3,2,1 --length {}",
            std::f64::consts::PI
        ),
    );
    assert!(
        line.starts_with("line,time,x,y,z 1,0,3,2,1 ") && line.ends_with(" 1,3.14159,1,2,1"),
        "{line}"
    );
}

#[test]
fn a_derived_vector_says_how_it_was_averaged() {
    let desk = Desk::headless().with_flow_and_modes();
    let (values, notes) = table(&desk, "values flow --define w=curl(U) --field w --part 1");
    assert!(
        values.starts_with("kind,id,x,y,z node,1,0,0,2 "),
        "{values}"
    );
    assert!(notes.contains("gradients averaged at each node"), "{notes}");
}

#[test]
fn modes_are_listed_and_compared() {
    let desk = Desk::headless().with_flow_and_modes();
    assert_eq!(
        table(&desk, "modes modes.unv").0,
        "mode,state,frequency,damping 1,1,10,0.02 2,2,30,0.05"
    );
    for flags in ["", " --run modes.unv", " --run modes.unv --pair place"] {
        assert_eq!(
            table(&desk, &format!("modes modes.unv --mac{flags}")).0,
            "mode,1,2 1,1,0.25 2,0.25,1"
        );
    }
}
