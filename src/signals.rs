//! Requests to stop: Ctrl-C, the SIGTERM with which a batch system ends a job, and the SIGHUP of a
//! closed terminal. Each lets the program remove its unfinished files first.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

/// Shells give a program that a signal stopped this status plus the signal's number.
const SIGNALLED: u8 = 128;
const INTERRUPTED: u8 = SIGNALLED + 2;

static STATUS: OnceLock<u8> = OnceLock::new();

/// Returns the exit status for the first request, once there has been one.
pub(crate) fn status() -> Option<u8> {
    STATUS.get().copied()
}

/// Calls `stop` at Ctrl-C. A second Ctrl-C ends the program at once.
pub(crate) fn on_ctrl_c(stop: impl Fn() + Send + 'static) {
    let was_pressed = AtomicBool::new(false);
    // Where no handler can be set, Ctrl-C still ends the program.
    let _ = ctrlc::set_handler(move || {
        if was_pressed.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED.into());
        }
        STATUS.get_or_init(|| INTERRUPTED);
        stop();
    });
}

/// Calls `stop` at any request.
pub(crate) fn on_any(stop: impl Fn() + Send + Sync + 'static) {
    let stop = Arc::new(stop);
    #[cfg(unix)]
    unix::on_termination(stop.clone());
    on_ctrl_c(move || stop());
}

#[cfg(unix)]
mod unix {
    use std::sync::Arc;
    use std::time::Duration;

    use libc::{SIGHUP, SIGTERM, c_int};
    use signal_hook::iterator::Signals;

    use super::{SIGNALLED, STATUS};

    /// Slurm waits this long too before it kills a job.
    const TIME_TO_CLEAR_UP: Duration = Duration::from_secs(30);

    /// These signals often come twice, to the process and to its group. So it is time, and not a
    /// second one, that ends a program that is stuck.
    pub fn on_termination(stop: Arc<dyn Fn() + Send + Sync>) {
        let wanted = [SIGTERM, SIGHUP]
            .into_iter()
            .filter(|&signal| !is_ignored(signal));
        let Ok(mut signals) = Signals::new(wanted) else {
            return;
        };
        std::thread::spawn(move || {
            if let Some(signal) = signals.forever().next() {
                STATUS.get_or_init(|| SIGNALLED + signal as u8);
                stop();
                std::thread::sleep(TIME_TO_CLEAR_UP);
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    }

    /// `nohup` starts a program with SIGHUP ignored, and a handler would undo that.
    #[allow(unsafe_code)]
    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            action.sa_sigaction == libc::SIG_IGN
        }
    }
}
