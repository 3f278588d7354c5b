//! Defines the one error type.
//!
//! Its text is written for the analyst, and gives the file, the place and the cause. Its kind is
//! for code that treats some failures differently.

use std::fmt::{self, Display};
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use crate::lists::list_around;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Says what sort of failure an [`Error`] is, for callers that treat some differently.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ErrorKind {
    /// The system could not read or write a file.
    Io,
    /// The file is in none of the formats that fringeview reads.
    UnknownFormat,
    /// The file may be sound, but uses something that fringeview does not read, or passes a limit.
    Unsupported,
    /// The file breaks the rules of its format.
    Damaged,
    /// The file was removed, replaced or cut while it was open.
    FileChanged,
    /// The request names something that the model lacks, or makes no sense for it.
    Request,
    /// The graphics driver or the display failed.
    Graphics,
    /// The user stopped the job.
    Cancelled,
    /// A fault in fringeview itself.
    Internal,
}

/// Says why a file could not be read or written, or a request not met.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
        }
    }

    /// Reports a failure that concerns a file as a whole.
    pub fn in_file(kind: ErrorKind, path: &Path, cause: impl Display) -> Self {
        Self::new(kind, format!("{}: {cause}", path.display()))
    }

    pub fn io(path: &Path, cause: impl Display) -> Self {
        Self::in_file(ErrorKind::Io, path, cause)
    }

    pub fn unknown_format(path: &Path, cause: impl Display) -> Self {
        Self::in_file(ErrorKind::UnknownFormat, path, cause)
    }

    pub fn unsupported(path: &Path, cause: impl Display) -> Self {
        Self::in_file(ErrorKind::Unsupported, path, cause)
    }

    pub fn damaged(path: &Path, cause: impl Display) -> Self {
        Self::in_file(ErrorKind::Damaged, path, cause)
    }

    /// Reports damage at a known place in a binary file.
    pub fn at_byte(path: &Path, offset: u64, cause: impl Display) -> Self {
        Self::new(
            ErrorKind::Damaged,
            format!("{}, byte {offset}: {cause}", path.display()),
        )
    }

    /// Reports damage at a known place in a text file. `line` counts from 1.
    pub fn at_line(path: &Path, line: usize, cause: impl Display) -> Self {
        Self::new(
            ErrorKind::Damaged,
            format!("{}, line {line}: {cause}", path.display()),
        )
    }

    pub fn request(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Request, message)
    }

    /// Reports a request that this file cannot meet.
    pub fn request_of(path: &Path, cause: impl Display) -> Self {
        Self::in_file(ErrorKind::Request, path, cause)
    }

    pub fn graphics(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Graphics, message)
    }

    /// Reports a name that the user gave and the model lacks, with the names that it has. Of
    /// many, it gives the nearest.
    pub fn unknown<T: Display>(
        what: &str,
        name: impl Display,
        valid: impl IntoIterator<Item = T>,
    ) -> Self {
        let valid: Vec<String> = valid.into_iter().map(|name| name.to_string()).collect();
        if valid.is_empty() {
            return Self::request(format!("no {what} \"{name}\"; there are none"));
        }
        // Some editors split a letter from its accent, and the name then looks like one on the
        // list.
        let name = name.to_string();
        let looks_alike = |known: &String| *known != name && known.nfc().eq(name.nfc());
        let cause = if valid.iter().any(looks_alike) {
            " with its accents encoded in this way"
        } else {
            ""
        };
        Self::request(format!(
            "no {what} \"{name}\"{cause}; choose from: {}",
            list_around(&name, valid)
        ))
    }

    pub fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "cancelled")
    }

    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Keeps the text, for a failure whose place is known but which is not damage.
    pub fn with_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub fn is_cancelled(&self) -> bool {
        self.kind == ErrorKind::Cancelled
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_only_looks_like_a_known_one_is_told_apart() {
        let said = |name| Error::unknown("field", name, ["béton"]).to_string();
        assert_eq!(said("beton"), "no field \"beton\"; choose from: béton");
        assert!(
            said("be\u{301}ton")
                .ends_with("with its accents encoded in this way; choose from: béton")
        );
    }
}
