//! Keeps what a file says from commanding the terminal that shows it.
//!
//! A name can hold escape sequences, which could hide a warning or write over a number. They are
//! spelt out in a pipe too, since that often ends in `head` or `cat`.

use std::borrow::Cow;
use std::io::{self, Write};

/// Returns the text with control characters written as `\u001b`, which JSON reads back as they
/// were. Tabs and line ends stay.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if is_plain_ascii(text.as_bytes()) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for (at, letter) in text.char_indices() {
        let is_layout = matches!(letter, '\t' | '\n') || text[at..].starts_with("\r\n");
        // These turn the rest of the line round, numbers and all.
        let sets_direction = matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if letter.is_control() && !is_layout || sets_direction {
            shown += &format!("\\u{:04x}", u32::from(letter));
        } else {
            shown.push(letter);
        }
    }
    shown.into()
}

/// It has no early exit, so that a table of numbers is checked with vector instructions.
fn is_plain_ascii(bytes: &[u8]) -> bool {
    let is_plain = |byte: u8| (b' '..=b'~').contains(&byte) | (byte == b'\n');
    bytes
        .iter()
        .fold(true, |so_far, &byte| so_far & is_plain(byte))
}

/// Passes text on as [`printable`] gives it. No write may end inside a character.
pub(crate) struct Printable<W>(pub W);

impl<W: Write> Write for Printable<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if is_plain_ascii(bytes) {
            self.0.write_all(bytes)?;
        } else {
            self.0
                .write_all(printable(&String::from_utf8_lossy(bytes)).as_bytes())?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_are_spelt_out_and_all_else_stays() {
        let ordinary = "béton\t梁 C:\\runs\r\n";
        assert_eq!(printable(ordinary), ordinary);
        assert_eq!(
            printable("a\x1b[2J\r\x08\x7f\u{9b}\u{202e}1"),
            r"a\u001b[2J\u000d\u0008\u007f\u009b\u202e1"
        );
    }

    #[test]
    fn json_keeps_its_meaning() {
        let (name, mut out) = ("\x1b\u{9b}\\\u{202e}é", Printable(Vec::new()));
        write!(out, "{}", serde_json::json!(name)).unwrap();
        assert!(!out.0.contains(&0x9b));
        assert_eq!(serde_json::from_slice::<String>(&out.0).unwrap(), name);
    }
}
