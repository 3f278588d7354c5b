//! Damage on which HDF5 itself crashes or spins, and what is past a limit, costs only the block
//! that holds it.

use fringeview_testkit::erf::hdf5::types::VarLenAscii;
use fringeview_testkit::erf::{Style, Writer, hdf5};
use memchr::memmem::find;

use crate::desk::{Desk, assert_fails};
use crate::limits::capped;

/// A plate with the sound field `fine`, and the field `odd`, whose group `alter` gets before
/// `damage` gets the file.
fn damaged_run(alter: impl FnOnce(&hdf5::Group), damage: impl FnOnce(&mut [u8])) -> Desk {
    let desk = Desk::headless();
    let path = desk.path("run.erfh5");
    {
        let writer = Writer::new(&path, Style::default());
        writer.plate();
        writer.results(&[(1, 0.5)], "SHELL", "fine", &[1, 2], &[3.25, 4.75]);
        alter(
            &writer
                .results(&[], "SHELL", "odd", &[1, 2], &[1., 2.])
                .group,
        );
    }
    let mut bytes = std::fs::read(&path).expect("the fixture");
    damage(&mut bytes);
    std::fs::write(path, bytes).expect("the fixture");
    desk
}

/// Gives the warnings.
fn assert_the_rest_is_read(desk: &Desk) -> String {
    let output = desk.fringeview(&["values", "run.erfh5", "--field", "fine", "--state", "1"]);
    let [rows, warnings] =
        [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into_owned());
    assert!(
        output.status.success() && rows.contains(",3.25\n") && rows.contains(",4.75\n"),
        "{rows}{warnings}"
    );
    warnings
}

#[test]
fn a_crash_of_hdf5_is_an_error_with_the_path() {
    let chunked = |group: &hdf5::Group| {
        group.unlink("res").unwrap();
        let dataset = group
            .new_dataset::<f64>()
            .chunk([3, 5])
            .shape([37, 41])
            .create("res")
            .unwrap();
        dataset.write_raw(&[1.; 37 * 41]).unwrap();
    };
    // HDF5 1.10 divides by the length of the chunks along an axis that they lack.
    let desk = damaged_run(chunked, |bytes| {
        let lengths = find(bytes, &[3_u32, 5, 8].map(u32::to_le_bytes).concat()).unwrap();
        assert_eq!(std::mem::replace(&mut bytes[lengths - 9], 1), 3);
    });
    assert_fails(
        &desk.fringeview(&["values", "run.erfh5", "--field", "odd"]),
        1,
        "odd/ZONE1_set1/erfblock/res: ",
    );
    assert_the_rest_is_read(&desk);
}

#[test]
fn a_loop_in_hdf5_is_ended() {
    let with_heap = |group: &hdf5::Group| {
        group.delete_attr("etypvar").unwrap();
        let attribute = group.new_attr::<VarLenAscii>().create("etypvar").unwrap();
        attribute
            .write_scalar(&VarLenAscii::from_ascii("odd").unwrap())
            .unwrap();
    };
    // HDF5 1.10 steps through the heap of strings by each entry's size.
    let desk = damaged_run(with_heap, |bytes| {
        let heap = find(bytes, b"GCOL").unwrap();
        bytes[heap + 16..][..16].fill(0);
    });
    let warnings = assert_the_rest_is_read(&desk);
    assert!(
        warnings.contains("odd/ZONE1_set1/erfblock: the attribute etypvar"),
        "{warnings}"
    );
}

/// What `command` says about a plate to which `add` has added gigabytes in a few bytes.
fn complaint(add: impl FnOnce(&Writer), command: &[&str]) -> String {
    let desk = Desk::headless();
    {
        let writer = Writer::new(&desk.path("run.erfh5"), Style::default());
        writer.plate();
        add(&writer);
    }
    let output = capped(&desk, &[command, &["run.erfh5"]].concat());
    assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
    String::from_utf8_lossy(&output.stderr).into_owned()
}

#[test]
fn collectors_that_stand_for_vast_groups_are_refused() {
    let nested = |writer: &Writer| {
        let (count, nodes) = (3000, 100_000);
        let ids: Vec<i64> = (1..=count).collect();
        // The first lists nodes, and each other one lists the first.
        let sizes: Vec<i64> = ids
            .iter()
            .flat_map(|&id| if id == 1 { [nodes, 0] } else { [0, 1] })
            .collect();
        let block = writer.block(&[], "collector/GROUP", 400);
        block
            .names(&[("etypcoll", "GROUP")])
            .counts(&[("ncoll", ids.len()), ("ntyp", 2)])
            .ids("idcoll", &ids);
        block
            .texts("etypl", &["NODE", "GROUP"])
            .id_table("nent", &[ids.len(), 2], &sizes);
        block.ids("entid", &vec![1; (nodes + count - 1) as usize]);
    };
    let said = complaint(nested, &["info"]);
    assert!(
        said.contains("collectors have over 268435456 members"),
        "{said}"
    );
}

#[test]
fn too_many_components_or_curves_are_refused() {
    let claim = |entities: i64, width: usize| {
        move |writer: &Writer| {
            let ids: Vec<i64> = (1..=entities).collect();
            let block = writer.results(&[(1, 0.5)], "SECTION", "force", &ids, &vec![0.; ids.len()]);
            block.counts(&[("ncoo", width)]);
        }
    };
    for (entities, width, cause) in [
        (1, 65_537, "ncoo is 65537"),
        (2000, 60_000, "over 2097152 curves"),
    ] {
        let said = complaint(claim(entities, width), &["info"]);
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn a_dataset_that_inflates_past_all_measure_is_refused() {
    let swollen = |writer: &Writer| {
        let group = writer
            .results(&[(1, 0.5)], "SHELL", "odd", &[1, 2], &[1., 2.])
            .group;
        group.unlink("res").unwrap();
        let builder = group
            .new_dataset::<u8>()
            .chunk(1 << 24)
            .scale_offset(hdf5::filters::ScaleOffset::Integer(0));
        builder
            .deflate(1)
            .shape(5 << 24)
            .create("res")
            .unwrap()
            .write_raw(&vec![7_u8; 5 << 24])
            .unwrap();
    };
    let said = complaint(swollen, &["values", "--field", "odd", "--state", "1"]);
    assert!(said.contains("cannot inflate to 83886080"), "{said}");
}
