//! The program's place on a desktop: its launcher, icon and file types, and the libraries that its
//! window loads.

mod alert;
mod file_types;
#[cfg(not(windows))]
mod freedesktop;
mod libraries;
#[cfg(windows)]
mod windows;

use std::path::PathBuf;

pub(crate) use alert::alert;
#[cfg(not(windows))]
pub(crate) use freedesktop::{install, is_worth_installing, package_files, uninstall};
use fringeview_model::{Error, Result};
pub(crate) use libraries::check_window_libraries;
#[cfg(windows)]
pub(crate) use windows::{console, install, is_worth_installing, uninstall};

pub(crate) const WINDOW_ICON: &[u8] = include_bytes!("../../assets/fringeview.png");

/// Whether this system's desktops follow freedesktop.org.
const IS_FREEDESKTOP: bool = cfg!(all(unix, not(target_os = "macos")));

fn running_program() -> Result<PathBuf> {
    std::env::current_exe()
        .map_err(|cause| Error::request(format!("the program is not found: {cause}")))
}
