//! Sends the log to standard error. `FRINGEVIEW_LOG` says how much of it, as in `debug`.

use std::io::Write;

use log::Level;

use crate::terminal::printable;

/// A program that embeds ours keeps a logger that it has set up itself.
pub(crate) fn start_log() {
    let filter = env_logger::Env::new().filter_or("FRINGEVIEW_LOG", "fringeview=warn");
    let mut builder = env_logger::Builder::from_env(filter);
    builder.format(|out, record| {
        let label = match record.level() {
            Level::Error => "error",
            Level::Warn => "warning",
            _ => record.target(),
        };
        writeln!(out, "{label}: {}", printable(&record.args().to_string()))
    });
    let _ = builder.try_init();
}
