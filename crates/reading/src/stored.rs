//! Reads view files and report templates from disk.

use std::path::Path;

use fringeview_model::{Error, Result};
use fringeview_view::{Template, ViewFile};

/// Sets and blanking may list millions of ids.
pub const LARGEST_FILE: u64 = 64 << 20;

pub fn load_view(path: &Path) -> Result<ViewFile> {
    load_with("view file", path, |text| {
        if Template::is_meant(text) {
            return Err("it is a report template, not a view file".into());
        }
        ViewFile::parse(text)
    })
}

pub fn load_template(path: &Path) -> Result<Template> {
    load_with("report template", path, Template::parse)
}

/// Whether a file is meant as a template, sound or not.
pub fn is_template(path: &Path) -> bool {
    load_with("report template", path, |text| Ok(Template::is_meant(text))).unwrap_or(false)
}

fn load_with<T>(what: &str, path: &Path, parse: fn(&str) -> Result<T, String>) -> Result<T> {
    if path
        .metadata()
        .is_ok_and(|found| !found.is_file() || found.len() > LARGEST_FILE)
    {
        let cause = format!("not a {what}: it is no regular file, or has over 64 MiB");
        return Err(Error::unsupported(path, cause));
    }
    let bytes = std::fs::read(path).map_err(|cause| Error::io(path, cause))?;
    let text = fringeview_formats::decode_text(&bytes);
    parse(&text).map_err(|cause| Error::damaged(path, cause.trim_end()))
}
