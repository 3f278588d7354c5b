//! From an error's kind to an exception of `fringeview._errors`.

use fringeview_model::{Error, ErrorKind};
use pyo3::prelude::*;

pub fn exception(py: Python, error: &Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Io => "FileError",
        ErrorKind::FileChanged => "FileChangedError",
        ErrorKind::UnknownFormat | ErrorKind::Unsupported | ErrorKind::Damaged => "FormatError",
        ErrorKind::Request => "RequestError",
        ErrorKind::Graphics | ErrorKind::Cancelled | ErrorKind::Internal => "Error",
    };
    let made = py
        .import("fringeview._errors")
        .and_then(|module| module.call_method1(class, (error.to_string(),)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}
