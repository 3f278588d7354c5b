//! What the tests of all readers share, and the kind of error that each failure to open has.

use std::fs;
use std::path::Path;

use fringeview_model::{ErrorKind, Model, Result};
use fringeview_testkit::damage::DamageTest;
use fringeview_testkit::line_damage::{Damage, LineDamageTest};
use fringeview_testkit::{CountingAllocator, RunFiles, febio, universal};

use crate::Request;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

pub fn open_files(files: &RunFiles) -> Result<Model> {
    crate::open(&Request {
        companions: files.companions.clone(),
        ..Request::new(&files.path)
    })
}

/// Runs a [`DamageTest`] with this crate's readers.
#[track_caller]
pub fn survives_damage(
    fuzz_target: &str,
    folder: &Path,
    opened: &[&str],
    damaged: &[&str],
    rounds: usize,
) {
    let test = DamageTest {
        open: open_files,
        fuzz_target,
        folder,
        opened,
        damaged,
        rounds,
    };
    test.run();
}

/// Runs a [`LineDamageTest`] with this crate's readers.
#[track_caller]
pub fn notices_line_damage(
    folder: &Path,
    opened: &[&str],
    damaged: &[&str],
    is_valid: fn(&Damage) -> bool,
) {
    let test = LineDamageTest {
        open: open_files,
        folder,
        opened,
        damaged,
        is_valid,
    };
    test.run();
}

/// Writes the files, opens `opened`, and checks the error.
#[track_caller]
fn assert_refused(files: &[(&str, &[u8])], opened: &[&str], kind: ErrorKind, text: &str) {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let error = open_files(&RunFiles::in_folder(folder.path(), opened)).unwrap_err();
    assert!(error.to_string().contains(text), "{error}");
    assert_eq!(error.kind(), kind, "{error}");
}

#[test]
fn a_file_that_is_not_there_is_an_io_error() {
    assert_refused(&[], &["d3plot"], ErrorKind::Io, "d3plot");
    let case = b"FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: lost.geo\n";
    assert_refused(&[("a.case", case)], &["a.case"], ErrorKind::Io, "lost.geo");
}

#[test]
fn what_no_reader_takes_is_an_unknown_format() {
    let kind = ErrorKind::UnknownFormat;
    assert_refused(
        &[("a", b"Dear reader,\n")],
        &["a"],
        kind,
        "not a result file",
    );
    assert_refused(&[("a", b"")], &["a"], kind, "is empty");
    assert_refused(&[], &["."], kind, "holds no result file");
}

#[test]
fn a_sound_file_that_is_not_read_is_unsupported() {
    let kind = ErrorKind::Unsupported;
    assert_refused(&[("a", &[8, 8, 8, 1, 1, 1, 0, 0])], &["a"], kind, "binout");
    let writer = febio::Writer {
        version: 0x99,
        ..febio::Writer::NEWEST
    };
    let plot = writer.file(&[], writer.mesh(2, &[], &[]), &[]);
    assert_refused(&[("a", &plot)], &["a"], kind, "version 0x99");
    let p_elements = universal::SCALAR.analysis_data("NONE", 5, "");
    assert_refused(&[("a", p_elements.as_bytes())], &["a"], kind, "p-elements");
    let steps = b"1 0 0\n-900000000\n1 1\nq.* s 1 density\n";
    assert_refused(
        &[("a.res", steps)],
        &["a.res"],
        kind,
        "at most 1048576 steps",
    );
}

#[test]
fn a_file_that_breaks_its_format_is_damaged() {
    let kind = ErrorKind::Damaged;
    assert_refused(
        &[("a", b"BEF\0\0\0")],
        &["a"],
        kind,
        "ends inside the chunk",
    );
    assert_refused(
        &[("a", b"    -1\n  2411\nx\n    -1\n")],
        &["a"],
        kind,
        "line 3",
    );
}

#[test]
fn files_that_do_not_go_together_are_a_bad_request() {
    let mesh = universal::square();
    let files = [
        ("a", mesh.as_bytes()),
        ("b", mesh.as_bytes()),
        ("c", b"notes"),
    ];
    assert_refused(&files, &["."], ErrorKind::Request, "several runs");
    assert_refused(&files, &["a", "c"], ErrorKind::Request, "cannot be joined");
}

#[test]
fn a_keyword_deck_is_named_as_one_however_it_was_saved() {
    let deck = "$ A remark\n*KEYWORD\n*END\n";
    let wide = Vec::from_iter(deck.encode_utf16().flat_map(u16::to_le_bytes));
    for saved in [deck.as_bytes(), deck.replace('\n', "\r").as_bytes(), &wide] {
        assert_refused(
            &[("a", saved)],
            &["a"],
            ErrorKind::Unsupported,
            "keyword deck",
        );
    }
}
