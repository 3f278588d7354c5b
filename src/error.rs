//! The one error type. Its text is written for the analyst: the file, the place and the cause.

use std::fmt::{self, Display};
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file could not be read or written, or a request not met.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    message: String,
    cancelled: bool,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), cancelled: false }
    }

    /// Something about a file as a whole, an I/O failure included.
    pub(crate) fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::new(format!("{}: {cause}", path.display()))
    }

    pub(crate) fn at_byte(path: &Path, offset: u64, cause: impl Display) -> Self {
        Self::new(format!("{}, byte {offset}: {cause}", path.display()))
    }

    /// `line` counts from 1.
    pub(crate) fn at_line(path: &Path, line: usize, cause: impl Display) -> Self {
        Self::new(format!("{}, line {line}: {cause}", path.display()))
    }

    /// A name that the user gave and the model lacks, with the names that it has.
    pub(crate) fn unknown<T: Display>(what: &str, name: impl Display, valid: impl IntoIterator<Item = T>) -> Self {
        let valid: Vec<String> = valid.into_iter().map(|name| name.to_string()).collect();
        if valid.is_empty() {
            return Self::new(format!("no {what} \"{name}\"; there are none"));
        }
        // Some editors split a letter from its accent, and the name then looks like one on the list.
        let name = name.to_string();
        let looks_alike = |known: &String| *known != name && known.nfc().eq(name.nfc());
        let cause = if valid.iter().any(looks_alike) { " with its accents encoded in this way" } else { "" };
        Self::new(format!("no {what} \"{name}\"{cause}; choose from: {}", valid.join(", ")))
    }

    pub(crate) fn cancelled() -> Self {
        Self { message: "cancelled".into(), cancelled: true }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancelled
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
        assert!(said("be\u{301}ton").ends_with("with its accents encoded in this way; choose from: béton"));
    }
}
