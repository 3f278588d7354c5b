use fringeview_model::ErrorKind;

use super::*;

fn refusal(fill: impl FnOnce(&Writer)) -> String {
    attempt(Style::default(), fill).unwrap_err().to_string()
}

#[test]
fn a_new_version_is_unsupported_and_a_lost_dataset_is_damage() {
    let error = attempt(Style::default(), |w| w.header("3 0 0")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    let (model, _folder) = open(|w| {
        w.plate();
        w.results(FIRST, "SHELL", "short", &[1, 2], &[1., 2.])
            .table("res", &[1, 1], &[1.]);
    });
    let data = model.data(
        model.find_field("short").unwrap(),
        1,
        &model.mesh(1).unwrap(),
    );
    assert_eq!(data.err().unwrap().kind(), ErrorKind::Damaged);
}

#[test]
fn the_header_and_the_mesh_are_checked() {
    assert!(
        refusal(|w| w.header("3 0 0"))
            .contains("/CSMEXPL/erfheader: ERF version \"3 0 0\" is not known")
    );
    assert!(
        refusal(|w| w.file.unlink("CSMEXPL/erfheader").unwrap())
            .contains("an HDF5 file, but not ERF")
    );
    assert!(refusal(|_| {}).contains("no mesh and no results"));
    let stray = refusal(|w| {
        w.plate();
        w.elements(&[], "BAR", "NODE", 1, &[&[4, 1, 1, 9]]);
    });
    assert!(
        stray.contains("connectivities/BAR/erfblock: element 4 uses node 9"),
        "{stray}"
    );
    let (old, _folder) = open(|w| {
        w.header("1 2 0");
        w.plate();
    });
    assert_eq!(old.mesh(0).unwrap().element_count(), 2);
}

#[test]
fn nothing_outside_the_file_is_read() {
    let (other, folder) = open(|w| {
        w.plate();
        w.results(&[], "SHELL", "secret", &[1], &[1.]);
    });
    let (outside, raw) = (other.path().to_str().unwrap(), folder.path().join("raw"));
    std::fs::write(&raw, 1_f64.to_le_bytes()).unwrap();
    let (model, _folder) = attempt(Style::default(), |w| {
        w.plate();
        w.file
            .link_external(outside, "/CSMEXPL/constant/entityresults", "CSMEXPL/out")
            .unwrap();
        w.file.link_soft("out/SHELL", "CSMEXPL/through").unwrap();
        let emptied = |name| {
            let group = w.results(FIRST, "SHELL", name, &[1], &[2.]).group;
            group.unlink("res").unwrap();
            group
        };
        let theirs = "/CSMEXPL/constant/entityresults/SHELL/secret/ZONE1_set1/erfblock/res";
        emptied("linked")
            .link_external(outside, theirs, "res")
            .unwrap();
        emptied("raw")
            .new_dataset::<f64>()
            .external(raw.to_str().unwrap(), 0, 8)
            .shape([1, 1])
            .create("res")
            .unwrap();
        let mapped = emptied("virtual").new_dataset::<f64>().virtual_map(
            outside,
            theirs,
            [1, 1],
            ..,
            [1, 1],
            ..,
        );
        mapped.shape([1, 1]).create("res").unwrap();
        let inside = w
            .results(FIRST, "SHELL", "source", &[1], &[3.])
            .group
            .name();
        emptied("inside")
            .link_soft(&format!("{inside}/res"), "res")
            .unwrap();
    })
    .unwrap();
    assert!(model.find_field("secret").is_err());
    assert_eq!(
        model
            .warnings()
            .iter()
            .filter(|warning| warning.contains("leads out of the file"))
            .count(),
        2
    );
    assert!(failure(&model, "linked", 1).contains("leads out of the file"));
    assert!(
        ["raw", "virtual"]
            .iter()
            .all(|name| failure(&model, name, 1).contains("kept in another file"))
    );
    assert_eq!(values(&model, "inside", 1), "1: 3");
}

#[test]
fn circles_and_deep_nests_end() {
    let (model, _folder) = attempt(Style::default(), |w| {
        w.plate();
        w.file
            .link_hard("CSMEXPL", "CSMEXPL/constant/again")
            .unwrap();
        w.file.link_soft("itself", "CSMEXPL/itself").unwrap();
        w.file
            .create_group(&format!("CSMEXPL{}", "/x".repeat(100)))
            .unwrap();
        w.bare("later", 777);
        w.file.create_group("OTHER/erfheader").unwrap();
    })
    .unwrap();
    let causes = [
        "but not /OTHER",
        "round in a circle",
        "more than 32 deep",
        "unknown type 777",
    ];
    assert!(
        model
            .warnings()
            .iter()
            .zip(causes)
            .all(|(warning, cause)| warning.contains(cause))
    );
    assert_eq!(
        (
            model.warnings().len(),
            model.mesh(0).unwrap().element_count()
        ),
        (4, 2)
    );
}

#[test]
fn values_that_the_file_does_not_hold_are_refused() {
    let (model, _folder) = open(|w| {
        w.plate();
        w.results(FIRST, "SHELL", "short", &[1, 2], &[1., 2.])
            .table("res", &[1, 1], &[1.]);
        w.results(FIRST, "SHELL", "stray", &[8], &[1.]);
        let vast = w.results(FIRST, "SHELL", "vast", &[1], &[1.]).group;
        vast.unlink("entid").unwrap();
        vast.new_dataset::<i64>()
            .chunk(16)
            .shape(1 << 40)
            .create("entid")
            .unwrap();
        let half = w.results(FIRST, "SHELL", "half", &[1, 2], &[1., 2.]).group;
        half.unlink("res").unwrap();
        half.new_dataset::<f64>()
            .chunk(1)
            .shape(2)
            .create("res")
            .unwrap()
            .write_slice(&[1.], 0..1)
            .unwrap();
    });
    assert!(
        failure(&model, "short", 1).contains("short/ZONE1_set1/erfblock/res: the shape is [1, 1]")
    );
    assert!(failure(&model, "stray", 1).contains("none of its entities is in the mesh"));
    assert!(
        ["vast", "half"]
            .iter()
            .all(|name| failure(&model, name, 1).contains("does not hold that many values"))
    );
}

#[test]
fn a_damaged_state_goes_with_those_that_build_on_it() {
    for (incremental, times) in [(0, &[0.5, 1.5][..]), (1, &[0.5])] {
        let (model, _folder) = attempt(Style::default(), |w| {
            w.plate();
            for at in [FIRST, SECOND, THIRD] {
                w.results(at, "SHELL", "t", &[1], &[1.])
                    .counts(&[("indexic", incremental)]);
            }
            w.results(SECOND, "SHELL", "u", &[1], &[1.])
                .group
                .unlink("indexval")
                .unwrap();
        })
        .unwrap();
        assert!(
            model.times() == times
                && model.warnings()[0].contains("erfblock/indexval: it is missing")
        );
    }
}

#[test]
fn a_cut_file_gives_whole_states_or_an_error() {
    for deflated in [false, true] {
        let (whole, folder) = attempt(
            Style {
                deflated,
                ..Style::default()
            },
            |w| {
                w.plate();
                for state in 1..=6 {
                    w.results(
                        &[(state, state as f64)],
                        "NODE",
                        "Translational_Displacement",
                        &[1],
                        &[state as f64; 3],
                    );
                    w.results(
                        &[(state, state as f64)],
                        "SHELL",
                        "t",
                        &[1, 2],
                        &[state as f64; 2],
                    );
                }
            },
        )
        .unwrap();
        let (content, path) = (
            std::fs::read(whole.path()).unwrap(),
            folder.path().join("cut.erfh5"),
        );
        let mut counts = std::collections::BTreeSet::new();
        for length in (100..content.len()).step_by(content.len() / 61) {
            std::fs::write(&path, &content[..length]).unwrap();
            match crate::open_path(&path) {
                Err(error) => assert!(error.to_string().contains("cut.erfh5"), "{error}"),
                Ok(model) => {
                    assert!(
                        model.warnings()[0]
                            .contains(&format!("byte {length}: the file is cut off"))
                    );
                    for (state, name) in
                        (1..=model.state_count()).flat_map(|it| [(it, "t"), (it, "coordinates")])
                    {
                        assert_eq!(
                            values(&model, name, state),
                            values(&whole, name, state),
                            "at {length}"
                        );
                    }
                    counts.insert(model.state_count());
                }
            }
        }
        // Which counts occur depends on where this version of HDF5 puts each object.
        assert!(counts.len() > 3, "{counts:?}");
    }
}

#[test]
fn a_damaged_attribute_is_reported_with_its_path() {
    let (whole, _folder) = open(|w| {
        w.plate();
        w.bare("note", 40)
            .names(&[("broken", ""), ("etyptext", "INPUT")]);
    });
    let mut content = std::fs::read(whole.path()).unwrap();
    // After the name and its NUL comes the version of its type.
    let name = memchr::memmem::find(&content, b"broken").unwrap();
    content[name + 7] = 0xFF;
    std::fs::write(whole.path(), content).unwrap();
    let model = crate::open_path(whole.path()).unwrap();
    assert!(
        model.warnings()[0].contains("/CSMEXPL/note/erfblock: the attribute"),
        "{:?}",
        model.warnings()
    );
}

#[test]
fn damaged_files_open_or_are_refused() {
    for (fill, deflated) in [
        (samples::strip as fn(&Writer), false),
        (samples::particles, true),
    ] {
        let (_, folder) = attempt(
            Style {
                deflated,
                ..Style::default()
            },
            fill,
        )
        .unwrap();
        crate::tests::survives_damage("erf", folder.path(), &["run.erfh5"], &["run.erfh5"], 100);
    }
}

#[test]
fn a_file_may_grow_while_it_is_open_but_not_hold_another_run() {
    let folder = tempfile::tempdir().unwrap();
    let (path, ids) = (folder.path().join("run.erfh5"), Vec::from_iter(1..=20_000));
    let start = |name: &str| {
        let w = Writer::new(&folder.path().join(name), Style::default());
        w.results(&[], "NODE", "COORDINATE", &ids, &counting(3 * ids.len()));
        w.elements(&[], "BAR", "NODE", 1, &[&[1, 1, 1, 2]]);
        w
    };
    let add_state = |w: &Writer, at: At, value: f64| {
        w.results(at, "NODE", "t", &ids, &vec![value; ids.len()]);
        w.file.flush().unwrap();
        std::fs::write(&path, std::fs::read(w.file.filename()).unwrap()).unwrap();
    };
    let (first, second) = (start("first"), start("second"));
    add_state(&first, FIRST, 0.1);
    let model = crate::open_path(&path).unwrap();
    add_state(&first, SECOND, 0.2);
    assert!(values(&model, "t", 1).starts_with("1: 0.1, "));
    for at in [FIRST, SECOND, THIRD] {
        add_state(&second, at, 0.7);
    }
    assert!(
        model
            .mesh(1)
            .err()
            .unwrap()
            .to_string()
            .contains("written again")
    );
}

#[test]
fn chunks_of_another_rank_than_their_dataset_are_refused() {
    let (model, _folder) = open(|w| {
        w.plate();
        let group = w.results(FIRST, "SHELL", "odd", &[1], &[2.]).group;
        group.unlink("res").unwrap();
        let dataset = group
            .new_dataset::<f64>()
            .chunk([3, 5])
            .shape([37, 41])
            .create("res")
            .unwrap();
        dataset.write_raw(&[1.; 37 * 41]).unwrap();
    });
    let mut bytes = std::fs::read(model.path()).unwrap();
    let shape =
        memchr::memmem::find(&bytes, &[37_u64, 41, 37, 41].map(u64::to_le_bytes).concat()).unwrap();
    let rank = &mut bytes[shape - 7];
    assert_eq!(std::mem::replace(rank, 1), 2);
    std::fs::write(model.path(), bytes).unwrap();
    let message = failure(&crate::open_path(model.path()).unwrap(), "odd", 1);
    // Later releases of HDF5 refuse to open such a dataset themselves.
    assert!(
        message.contains("that of its chunks is [3, 5]") || message.contains("H5Dopen"),
        "{message}"
    );
}

#[test]
fn chunks_that_inflate_to_another_size_than_stated_are_refused() {
    let (model, _folder) = open(|w| {
        w.plate();
        let group = w.results(FIRST, "SHELL", "odd", &[1, 2], &[1., 2.]).group;
        group.unlink("res").unwrap();
        let dataset = group
            .new_dataset::<f64>()
            .chunk([77, 1])
            .deflate(6)
            .shape((2.., 1))
            .create("res")
            .unwrap();
        dataset.write_raw(&[1., 2.]).unwrap();
    });
    assert_eq!(values(&model, "odd", 1), "1: 1, 2: 2");
    let mut bytes = std::fs::read(model.path()).unwrap();
    let lengths =
        memchr::memmem::find(&bytes, &[77_u32, 1, 8].map(u32::to_le_bytes).concat()).unwrap();
    bytes[lengths + 4] = 9;
    std::fs::write(model.path(), bytes).unwrap();
    let message = failure(&crate::open_path(model.path()).unwrap(), "odd", 1);
    // HDF5 2 does not list such a chunk at all.
    assert!(
        message.contains("should have 5544 bytes, but the first has 616")
            || hdf5::library_version().0 >= 2 && message.contains("does not hold that many values"),
        "{message}"
    );
}

#[test]
fn an_unknown_filter_is_named_as_compression() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.erfh5");
    let writer = Writer::new(&path, Style::default());
    writer.plate();
    let group = writer
        .results(FIRST, "SHELL", "t", &[1, 2], &[1., 2.])
        .group;
    group.unlink("res").unwrap();
    let builder = group.new_dataset::<f64>().chunk([2, 1]).deflate(6);
    builder
        .shape([2, 1])
        .create("res")
        .unwrap()
        .write_raw(&[1., 2.])
        .unwrap();
    drop((group, writer));
    // A filter's number stands eight bytes before its name.
    let mut bytes = std::fs::read(&path).unwrap();
    let number = memchr::memmem::find(&bytes, b"deflate").unwrap() - 8;
    bytes[number..number + 2].copy_from_slice(&40_000_u16.to_le_bytes());
    std::fs::write(&path, bytes).unwrap();
    let error = failure(&crate::open_path(&path).unwrap(), "t", 1);
    assert!(
        error.contains("its compression, HDF5 filter 40000, is not available"),
        "{error}"
    );
}
