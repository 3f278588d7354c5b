//! How a command ends, and what it tells the user on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use fringeview_model::Error;

use crate::signals;
use crate::terminal::printable;

/// Why a command stopped.
#[derive(Debug)]
pub(super) enum Failure {
    Error(Error),
    /// Writing to standard output failed.
    Output(io::Error),
    /// The arguments make no sense together.
    Usage(String),
    /// The run fails a check that it was asked to pass.
    Unsound(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

pub(super) type Outcome = Result<(), Failure>;

/// Says what went wrong, and returns the exit status.
pub(super) fn report(outcome: Outcome) -> u8 {
    let (message, status) = match outcome {
        Ok(()) => return 0,
        // A batch system signals ffmpeg too, whose failure may then come first.
        Err(_) if let Some(status) = signals::status() => (Error::cancelled().to_string(), status),
        // Whoever reads the output, `head` for one, has seen enough.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => return 0,
        Err(Failure::Output(error)) => (format!("standard output: {error}"), 1),
        Err(Failure::Error(error)) => {
            log::debug!("the error is of the kind {:?}", error.kind());
            (error.to_string(), 1)
        }
        Err(Failure::Usage(message)) => (message, 2),
        Err(Failure::Unsound(message)) => (message, 3),
    };
    tell("error", message);
    status
}

/// Writes one line on standard error. Unlike `eprintln!`, it survives a closed stream.
pub(super) fn tell(label: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{label}: {}", printable(&message.to_string()));
}
