//! The program's place on a desktop: its launcher, icon and file types, and the libraries that its
//! window loads.

mod alert;
mod file_types;
mod freedesktop;
mod libraries;

pub(crate) use alert::alert;
pub(crate) use freedesktop::{files, install, is_worth_installing, uninstall};
pub(crate) use libraries::check_window_libraries;

pub(crate) const WINDOW_ICON: &[u8] = include_bytes!("../../assets/fringeview.png");

/// Whether this system's desktops follow freedesktop.org.
const IS_FREEDESKTOP: bool = cfg!(all(unix, not(target_os = "macos")));
