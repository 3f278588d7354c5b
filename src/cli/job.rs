//! Long jobs on a terminal: a progress bar, and the signals that cancel them.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use fringeview_model::Progress;
use indicatif::{ProgressBar, ProgressStyle};

use crate::signals;
use crate::terminal::printable;

const QUIET_START: Duration = Duration::from_millis(300);
const REDRAW: Duration = Duration::from_millis(100);

/// Returns a job that Ctrl-C cancels. So do SIGTERM and SIGHUP if it `writes_files`; any other job
/// has nothing to clear up, and they end it at once.
pub(super) fn cancelled_by_signals(writes_files: bool) -> Progress {
    let progress = Progress::default();
    let job = progress.clone();
    if writes_files {
        signals::on_any(move || job.cancel());
    } else {
        signals::on_ctrl_c(move || job.cancel());
    }
    progress
}

/// Shows `progress` on a terminal while `work` runs, unless it is quick. `work` must not print.
pub(super) fn with_bar<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    std::thread::scope(|scope| {
        let (_running, finished) = mpsc::channel();
        scope.spawn(move || draw_until(&finished, progress));
        work()
    })
}

fn draw_until(finished: &Receiver<()>, progress: &Progress) {
    let still_running_after = |wait| finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !still_running_after(QUIET_START) {
        return;
    }
    let style = |template| {
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
    };
    let (counted, open_ended) = (
        style("{msg} {wide_bar} {pos}/{len}, {eta} left"),
        style("{spinner} {msg}"),
    );
    let bar = ProgressBar::no_length();
    loop {
        let (done, total) = progress.steps();
        bar.set_style(if total > 0 {
            counted.clone()
        } else {
            open_ended.clone()
        });
        bar.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
        bar.set_message(printable(&progress.stage()).into_owned());
        if !still_running_after(REDRAW) {
            return bar.finish_and_clear();
        }
    }
}
