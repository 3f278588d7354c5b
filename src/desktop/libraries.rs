//! The system's libraries that the window loads as it starts. Its toolkit panics where one is
//! missing.

use std::ffi::CStr;

use fringeview_model::{Error, Result};

/// Each comes with its Debian package, which `scripts/package-deb` depends on.
const X11: &[(&CStr, &str)] = &[
    (c"libX11.so.6", "libx11-6"),
    (c"libX11-xcb.so.1", "libx11-xcb1"),
    (c"libxcb.so.1", "libxcb1"),
    (c"libXcursor.so.1", "libxcursor1"),
    (c"libXi.so.6", "libxi6"),
    (c"libxkbcommon.so.0", "libxkbcommon0"),
    (c"libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
];
const WAYLAND: &[(&CStr, &str)] = &[
    (c"libwayland-client.so.0", "libwayland-client0"),
    (c"libxkbcommon.so.0", "libxkbcommon0"),
];

pub(crate) fn check_window_libraries() -> Result<()> {
    let is_wayland = std::env::var_os("WAYLAND_DISPLAY").is_some_and(|name| !name.is_empty());
    let needed = if is_wayland { WAYLAND } else { X11 };
    let missing = needed
        .iter()
        .filter(|(library, _)| super::IS_FREEDESKTOP && !load(library));
    let (libraries, packages): (Vec<_>, Vec<_>) = missing
        .map(|(library, package)| (library.to_string_lossy(), *package))
        .unzip();
    if libraries.is_empty() {
        return Ok(());
    }
    Err(Error::graphics(format!(
        "the window needs {}, which cannot be loaded. On Debian and Ubuntu, run `sudo apt \
            install {}`",
        libraries.join(", "),
        packages.join(" ")
    )))
}

/// It stays loaded, for the toolkit.
#[cfg(unix)]
#[allow(unsafe_code)]
fn load(library: &CStr) -> bool {
    // SAFETY: the name ends in NUL, and the toolkit is about to load the same library.
    !unsafe { libc::dlopen(library.as_ptr(), libc::RTLD_LAZY) }.is_null()
}

#[cfg(not(unix))]
fn load(_: &CStr) -> bool {
    false
}
