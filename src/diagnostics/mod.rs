//! Sends the log to standard error, and a window's log to a file as well.
//!
//! `FRINGEVIEW_LOG` says how much goes to standard error, as in `debug`. The file gets that too,
//! and always enough for a bug report.

mod log_file;

use std::backtrace::Backtrace;
use std::io::Write;
use std::panic::PanicHookInfo;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use log::{Level, LevelFilter, Log, Metadata, Record};
use log_file::LogFile;

use crate::terminal::printable;

static FILE: OnceLock<LogFile> = OnceLock::new();

struct Logger {
    standard_error: env_logger::Logger,
}

/// A program that embeds ours keeps a logger that it has set up itself.
pub(crate) fn start_log() {
    let filter = env_logger::Env::new().filter_or("FRINGEVIEW_LOG", "fringeview=warn");
    let mut builder = env_logger::Builder::from_env(filter);
    builder.format(|out, record| writeln!(out, "{}", line_of(record)));
    let standard_error = builder.build();
    let level = standard_error.filter();
    if log::set_boxed_logger(Box::new(Logger { standard_error })).is_ok() {
        log::set_max_level(level);
    }
}

/// From now on the log also goes to the user's log file, if that can be written.
pub(crate) fn start_log_file() {
    let Some(folder) = log_folder() else {
        return;
    };
    match LogFile::open(&folder) {
        Ok(file) => {
            FILE.get_or_init(|| file);
            log::set_max_level(log::max_level().max(LevelFilter::Info));
        }
        Err(cause) => log::info!("no log is kept in {}: {cause}", folder.display()),
    }
}

/// Returns the version and the machine, as a bug report names them.
pub(crate) fn program_and_system() -> [String; 2] {
    let system = sysinfo::System::long_os_version().unwrap_or_else(|_| std::env::consts::OS.into());
    [
        concat!("fringeview ", env!("CARGO_PKG_VERSION")).into(),
        format!("{system}, {}", std::env::consts::ARCH),
    ]
}

pub(crate) fn log_path() -> Option<&'static Path> {
    FILE.get().map(LogFile::path)
}

/// It goes to the file alone, since the usual hook prints it on standard error.
pub(crate) fn log_panic(panic: &PanicHookInfo) {
    if let Some(file) = FILE.get() {
        let thread = std::thread::current();
        let name = thread.name().unwrap_or("unnamed");
        let text = format!("thread {name} {panic}\n{}", Backtrace::force_capture());
        file.append(&printable(&text));
    }
}

/// Returns the folder for what the program keeps for itself, and no other machine needs.
pub(crate) fn state_folder() -> Option<PathBuf> {
    let folders = directories::ProjectDirs::from("", "", "fringeview")?;
    let folder = folders.state_dir().unwrap_or(folders.data_local_dir());
    Some(folder.to_owned())
}

fn log_folder() -> Option<PathBuf> {
    if cfg!(target_os = "macos") {
        let user = directories::BaseDirs::new()?;
        return Some(user.home_dir().join("Library/Logs/fringeview"));
    }
    state_folder()
}

fn line_of(record: &Record) -> String {
    let label = match record.level() {
        Level::Error => "error",
        Level::Warn => "warning",
        _ => record.target(),
    };
    format!("{label}: {}", printable(&record.args().to_string()))
}

/// The libraries' own news would bury ours, so only their warnings count.
fn belongs_in_a_bug_report(metadata: &Metadata) -> bool {
    let is_ours = metadata.target().starts_with("fringeview");
    metadata.level() <= if is_ours { Level::Info } else { Level::Warn }
}

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        self.standard_error.enabled(metadata)
            || FILE.get().is_some() && belongs_in_a_bug_report(metadata)
    }

    fn log(&self, record: &Record) {
        self.standard_error.log(record);
        if let Some(file) = FILE.get()
            && self.enabled(record.metadata())
        {
            file.append(&line_of(record));
        }
    }

    fn flush(&self) {
        self.standard_error.flush();
    }
}
