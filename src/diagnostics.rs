//! Sends the log to standard error. `FRINGEVIEW_LOG` says how much of it, as in `debug`.

use std::io::Write;

use log::Level;

/// A program that embeds ours keeps a logger that it has set up itself.
pub(crate) fn start_log() {
    let filter = env_logger::Env::new().filter_or("FRINGEVIEW_LOG", "fringeview=warn");
    let mut builder = env_logger::Builder::from_env(filter);
    builder.format(|out, record| match record.level() {
        Level::Error => writeln!(out, "error: {}", record.args()),
        Level::Warn => writeln!(out, "warning: {}", record.args()),
        _ => writeln!(out, "{}: {}", record.target(), record.args()),
    });
    let _ = builder.try_init();
}
