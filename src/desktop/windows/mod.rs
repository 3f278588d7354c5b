//! The program's place on Windows: its file types and menu entries, and its console.

pub(crate) mod console;
mod registry;

use std::path::{Path, PathBuf};

use fringeview_model::{Error, Result};
use registry::Registration;
use windows_sys::Win32::UI::Shell::{SHCNE_ASSOCCHANGED, SHCNF_IDLIST, SHChangeNotify};

/// Registers the running program for this user. Gives a line for each thing that was done.
pub(crate) fn install() -> Result<Vec<String>> {
    let program = window_program()?;
    let name = program.to_str().filter(|name| !name.contains('%'));
    let name = name.ok_or_else(|| {
        Error::io(
            &program,
            "the registry cannot name this path; move the program",
        )
    })?;
    change(|registration| registration.add(name))
}

/// Takes back what [`install`] did. Gives a line for each thing that was done.
pub(crate) fn uninstall() -> Result<Vec<String>> {
    change(Registration::remove)
}

/// Whether no program that still exists is registered.
pub(crate) fn is_worth_installing() -> bool {
    Registration::of_user().is_ok_and(|registration| {
        let program = registration.program();
        program.is_none_or(|program| !Path::new(&program).exists())
    })
}

fn change(
    work: impl FnOnce(&Registration) -> windows_registry::Result<Vec<String>>,
) -> Result<Vec<String>> {
    let done = Registration::of_user().and_then(|registration| work(&registration));
    // SAFETY: this event takes no items.
    #[allow(unsafe_code)]
    unsafe {
        let none = std::ptr::null();
        SHChangeNotify(SHCNE_ASSOCCHANGED as i32, SHCNF_IDLIST, none, none);
    }
    done.map_err(|cause| Error::request(format!("the registry cannot be changed: {cause}")))
}

/// A command that is typed runs `fringeview.com`, which would open a console at a double-click.
fn window_program() -> Result<PathBuf> {
    let running = super::running_program()?;
    let twin = running.with_extension("exe");
    Ok(if twin.is_file() { twin } else { running })
}
