//! HDF5 runs in a second interpreter, so that a damaged file can only kill that one.

use std::ffi::OsString;
use std::process::Command;

use pyo3::prelude::*;

/// `program` and `arguments` must start a process that calls [`serve_hdf5`].
#[pyfunction]
pub fn isolate_hdf5(program: OsString, arguments: Vec<OsString>) {
    fringeview_formats::isolate_hdf5(move || {
        let mut command = Command::new(&program);
        command.args(&arguments);
        command
    });
}

#[pyfunction]
pub fn serve_hdf5() -> std::io::Result<()> {
    fringeview_formats::serve_hdf5()
}
