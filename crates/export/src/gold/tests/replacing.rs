//! An export meets older ones, and shards of others.

use std::fs;

use fringeview_analysis::{Comparison, Expression};

use super::*;
use crate::Shard;

fn export_heat(heat: f32, path: &Path) -> Vec<String> {
    let model = heated(&[&[heat], &[heat]]);
    export(&model, &Options::all(&model, path), &Progress::default()).unwrap()
}

fn heat_in(case: &Path) -> String {
    listing(&fringeview_formats::open_path(case).unwrap(), "heat", 1)
}

#[test]
fn data_stays_while_a_copy_of_its_case_names_it() {
    let as_it_is: fn(String) -> Vec<u8> = String::into_bytes;
    let copies = [
        ("copy.encas", as_it_is),
        ("before the change", as_it_is),
        ("windows.txt", |text| {
            let text = "\u{feff}".to_owned() + &text.replace("out_data/", "OUT_DATA\\");
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        }),
        ("out_data/inside.case", |text| {
            text.replace("out_data/", "").into()
        }),
    ];
    for (name, edit) in copies {
        let folder = tempfile::tempdir().unwrap();
        let (case, copy) = (folder.path().join("out.case"), folder.path().join(name));
        export_heat(1.0, &case);
        fs::write(&copy, edit(fs::read_to_string(&case).unwrap())).unwrap();
        export_heat(2.0, &case);
        assert_eq!(
            [heat_in(&copy), heat_in(&case)],
            ["101: 1", "101: 2"],
            "{name}"
        );

        // Nothing names the second export's data.
        export_heat(3.0, &case);
        assert!(!folder.path().join("out_data2").exists(), "{name}");
    }
}

#[test]
#[cfg(unix)]
fn a_linked_case_is_replaced_where_it_lies_and_stays_private() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::create_dir(at("archive")).unwrap();
    export_heat(1.0, &at("archive/out.case"));
    for (name, mode) in [("archive/out.case", 0o640), ("archive/out_data", 0o750)] {
        fs::set_permissions(at(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    std::os::unix::fs::symlink("archive/out.case", at("latest.case")).unwrap();
    fs::create_dir(at("out_data2")).unwrap();

    let notes = export_heat(2.0, &at("latest.case"));
    assert!(notes[0].contains("latest.case is a link"), "{notes:?}");
    assert!(at("latest.case").is_symlink() && !at("archive/out_data").exists());
    assert_eq!(heat_in(&at("archive/out.case")), "101: 2");
    let mode = |name| at(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(
        ["archive/out.case", "archive/out_data3"].map(mode),
        [0o640, 0o750]
    );
}

#[test]
fn shards_with_other_values_are_not_put_together() {
    let folder = tempfile::tempdir().unwrap();
    // Both runs have the same root file, and only their members differ.
    let run = |name: &str| {
        let files = [
            folder.path().join("root"),
            folder.path().join(name).join("member"),
        ];
        if !files[1].exists() {
            fs::create_dir(folder.path().join(name)).unwrap();
            fs::write(&files[1], name).unwrap();
        }
        let mut model = heated(&[&[1.0], &[2.0]]);
        model.summary.files = files.into();
        Arc::new(model)
    };
    let case = folder.path().join("out.case");
    let write = |number, [own, baseline, formula]: [&str; 3]| {
        let formula = Expression {
            name: "usage".into(),
            formula: formula.into(),
        };
        let model = formula.added_to(&run(own)).unwrap();
        let options = Options {
            shard: Some(Shard { number, count: 2 }),
            baseline: Some(Arc::new(Comparison::new(run(baseline)))),
            formulas: vec![formula],
            ..Options::all(&model, &case)
        };
        export(&model, &options, &Progress::default())
            .unwrap()
            .join("\n")
    };
    let first = ["one", "one", "heat / 355"];
    write(1, first);
    for other in [
        ["one", "one", "heat / 235"],
        ["other", "one", "heat / 355"],
        ["one", "other", "heat / 355"],
    ] {
        let notes = write(2, other);
        assert!(
            notes.contains("must be written again: 1"),
            "{other:?}: {notes}"
        );
        assert!(!case.exists(), "{other:?}");
    }
    write(2, first);
    assert_eq!(heat_in(&case), "101: 1");
}
