//! The readers in a host that has not called `enable_memory_maps`. No test here may call it, since
//! the handler belongs to the whole process.
#![cfg(unix)]
#![allow(clippy::unwrap_used)]

use std::fs::File;
use std::path::Path;

use fringeview_formats::{open_path, write_demo};
use fringeview_model::{ErrorKind, FieldData, Model, Result};
use fringeview_testkit::ensight::{ENCODINGS, Encoding, Fixture};

/// Returns the address and the flags of the action for SIGBUS.
#[allow(unsafe_code)]
fn sigbus_action() -> (usize, libc::c_int) {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        assert_eq!(
            libc::sigaction(libc::SIGBUS, std::ptr::null(), &mut action),
            0
        );
        (action.sa_sigaction, action.sa_flags)
    }
}

fn read(model: &Model, field: &str, state: usize) -> Result<FieldData> {
    model.data(model.find_field(field)?, state, &*model.mesh(state)?)
}

/// Decodes the first component of the first slab.
fn decode(data: &FieldData) -> Vec<f64> {
    let mut values = vec![0.0; data.slabs[0].entities.len()];
    data.slabs[0].read(0, 0, 0, &mut values);
    values
}

fn cut(path: &Path, length: u64) {
    File::options()
        .write(true)
        .open(path)
        .unwrap()
        .set_len(length)
        .unwrap();
}

/// This is one test, so that nothing is read before the first look at the action.
#[test]
fn the_readers_leave_sigbus_alone_and_need_no_handler() {
    let before = sigbus_action();
    a_cut_file_is_an_error();
    each_step_of_a_long_file_is_read_by_itself();
    a_fault_in_a_later_step_has_its_line();
    #[cfg(feature = "erf")]
    a_cut_erf_file_is_an_error();
    assert_eq!(sigbus_action(), before);
}

fn a_cut_file_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let model = open_path(write_demo(folder.path()).unwrap()).unwrap();
    let held = read(&model, "stress", 12).unwrap();
    // The stresses of 15,400 solids are far more than the smallest range that would be mapped.
    assert_eq!(held.slabs[0].bytes.len(), 15_400 * 7 * 4);
    let values = decode(&held);

    cut(&folder.path().join("d3plot12"), 0);
    assert_eq!(decode(&held), values);
    let error = read(&model, "stress", 12).err().unwrap();
    assert!(error.to_string().contains("has become shorter"), "{error}");
    assert_eq!(error.kind(), ErrorKind::FileChanged);

    // Whenever the cut comes, a read gives the true values or an error.
    let values = decode(&read(&model, "stress", 13).unwrap());
    std::thread::scope(|scope| {
        scope.spawn(|| cut(&folder.path().join("d3plot13"), 5000));
        let error = loop {
            match read(&model, "stress", 13) {
                Ok(data) => assert_eq!(decode(&data), values),
                Err(error) => break error,
            }
        };
        assert_eq!(error.kind(), ErrorKind::FileChanged, "{error}");
    });
}

const NODES: usize = 100_000;

/// Writes a case whose one variable file holds three steps. Each step has one value throughout.
fn single_file_case(encoding: Encoding, values: [&str; 3]) -> Fixture {
    let case = "GEOMETRY\nmodel: mesh\nVARIABLE\nscalar per node: 1 1 heat heat\n\
        TIME\ntime set: 1\nnumber of steps: 3\ntime values: 1 2 3\n\
        FILE\nfile set: 1\nnumber of steps: 3\n";
    let fixture = Fixture::new(encoding, case);
    let block = format!("part|i 1|rod|block uniform|i {NODES} 1 1|r 0 0 0 1 1 1");
    fixture.geometry("mesh", "off", &block);
    let steps = values.map(|value| {
        let values = format!("{value} ").repeat(NODES);
        format!("BEGIN TIME STEP|values|part|i 1|block|r {values}|END TIME STEP")
    });
    fixture.script("heat", &steps.join("|"));
    fixture
}

fn each_step_of_a_long_file_is_read_by_itself() {
    for encoding in ENCODINGS {
        let fixture = single_file_case(encoding, ["1", "2", "3"]);
        let model = open_path(fixture.path("run.case")).unwrap();
        assert_eq!(model.warnings(), [""; 0], "{encoding:?}");
        for state in 1..=3 {
            let values = decode(&read(&model, "heat", state).unwrap());
            assert!(
                values == vec![state as f64; NODES],
                "{encoding:?}, state {state}"
            );
        }
    }
}

fn a_fault_in_a_later_step_has_its_line() {
    let fixture = single_file_case(Encoding::Ascii, ["1", "2", "3"]);
    let text = std::fs::read_to_string(fixture.path("heat")).unwrap();
    fixture.write("heat", text.replacen("2.00000e0", "2.0.0.0e0", 1));
    let model = open_path(fixture.path("run.case")).unwrap();
    let error = read(&model, "heat", 2).err().unwrap();
    // Five lines come before the values of a step, and one after them.
    let line = (5 + NODES + 1) + 5 + 1;
    assert!(
        error.to_string().contains(&format!("line {line}:")),
        "{error}"
    );
}

#[cfg(feature = "erf")]
fn a_cut_erf_file_is_an_error() {
    use fringeview_testkit::erf::{Style, Writer};

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.erfh5");
    let writer = Writer::new(&path, Style::default());
    writer.plate();
    writer.results(&[(1, 0.5)], "SHELL", "heat", &[1, 2], &[3.25, 4.75]);
    drop(writer);
    let model = open_path(&path).unwrap();
    assert_eq!(decode(&read(&model, "heat", 1).unwrap()), [3.25, 4.75]);
    cut(&path, 2000);
    let error = read(&model, "heat", 1).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::FileChanged, "{error}");
}
