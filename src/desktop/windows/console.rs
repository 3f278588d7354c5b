//! Prints in the console that the program was started from, and opens none for a double-click.
//!
//! Windows decides both by one mark in the program's file. So the package has the program twice:
//! `fringeview.exe` is marked as a window's, and `fringeview.com` as a console's. A shell prefers
//! the second, and waits for its status. Cargo builds only a console's, named `fringeview.exe`.
#![allow(unsafe_code)]

use std::path::PathBuf;

use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_DISK, FILE_TYPE_PIPE, GetFileType};
use windows_sys::Win32::System::Console::{
    ATTACH_PARENT_PROCESS, AttachConsole, FreeConsole, GetConsoleProcessList, GetStdHandle,
    STD_ERROR_HANDLE, STD_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, SetStdHandle,
};

const STREAMS: [STD_HANDLE; 3] = [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE];

/// Lets a window's program print in its parent's console. It does nothing where the program has a
/// console already, or its parent has none.
pub(crate) fn attach() {
    // SAFETY: the calls take no pointers, and the handles stay open.
    unsafe {
        // Attaching may point all streams at the console, also those that the shell redirected.
        let redirected = STREAMS.map(|stream| is_redirected(stream).then(|| GetStdHandle(stream)));
        if AttachConsole(ATTACH_PARENT_PROCESS) != 0 {
            for (stream, handle) in STREAMS.into_iter().zip(redirected) {
                if let Some(handle) = handle {
                    SetStdHandle(stream, handle);
                }
            }
        }
    }
}

/// Parts from what a double-click has tied the window to: a console of its own, and the run's
/// folder, which cannot be removed or renamed while it is a program's current one.
pub(crate) fn part_from_explorer<'a>(mut arguments: impl Iterator<Item = &'a PathBuf>) {
    let mut ids = [0; 2];
    // SAFETY: the list has the stated length, and nothing holds the console's handles.
    unsafe {
        if GetConsoleProcessList(ids.as_mut_ptr(), ids.len() as u32) == 1 {
            // The number of a closed handle goes to the next file that is opened.
            for stream in STREAMS.into_iter().filter(|&stream| !is_redirected(stream)) {
                SetStdHandle(stream, std::ptr::null_mut());
            }
            FreeConsole();
        }
    }
    if !has_error_stream()
        && arguments.all(|path| path.is_absolute())
        && let Some(home) = std::env::home_dir()
    {
        let _ = std::env::set_current_dir(home);
    }
}

/// Whether anything that is printed on standard error can be seen.
pub(crate) fn has_error_stream() -> bool {
    use std::io::IsTerminal;
    std::io::stderr().is_terminal() || is_redirected(STD_ERROR_HANDLE)
}

fn is_redirected(stream: STD_HANDLE) -> bool {
    // SAFETY: the calls only look at the handle, and accept one that is not valid.
    let kind = unsafe { GetFileType(GetStdHandle(stream)) };
    matches!(kind, FILE_TYPE_DISK | FILE_TYPE_PIPE)
}
