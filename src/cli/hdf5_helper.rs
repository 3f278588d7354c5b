//! The program starts a second copy of itself as the helper process for HDF5.
//!
//! The helper maps no file, so it skips `process::prepare` and its SIGBUS handler.

use std::process::Command;
use std::{env, io};

use fringeview_formats::{SERVE_HDF5, isolate_hdf5, serve_hdf5};

/// Serves to the end if this process was started as the helper. Otherwise it says how to start one,
/// and gives `None`.
pub(super) fn serve_or_appoint() -> Option<io::Result<()>> {
    if env::args_os().skip(1).eq([SERVE_HDF5]) {
        return Some(serve_hdf5());
    }
    // Linux keeps this name for the running program when an upgrade replaces its file.
    let program = if cfg!(target_os = "linux") {
        "/proc/self/exe".into()
    } else {
        env::current_exe().ok()?
    };
    isolate_hdf5(move || {
        let mut command = Command::new(&program);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::arg0(&mut command, "fringeview");
        command.arg(SERVE_HDF5);
        command
    });
    None
}
