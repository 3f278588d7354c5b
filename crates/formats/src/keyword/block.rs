//! Splits a deck into blocks: a line that starts with `*`, and the cards up to the next.

use memchr::{memchr, memchr_iter, memmem};

use super::card::{Fault, Format, Line};

const ENCRYPTION_MARK: &[u8] = b"-----BEGIN PGP";

pub(super) struct Block<'a> {
    /// It is in capitals, without the star and without `_TITLE`.
    pub keyword: String,
    /// The rest of the keyword's line, in capitals.
    pub arguments: String,
    pub has_titles: bool,
    /// This overrides the deck's format.
    pub format: Option<Format>,
    /// The cards stop where the encrypted text starts.
    pub is_encrypted: bool,
    offset: usize,
    lines: Lines<'a>,
}

impl<'a> Block<'a> {
    fn new(text: &'a [u8], offset: usize) -> Self {
        let head_end = memchr(b'\n', text).map_or(text.len(), |at| at + 1);
        let head = String::from_utf8_lossy(&text[1..head_end.min(256)]).to_ascii_uppercase();
        let head = head.split('$').next().unwrap_or_default().trim_end();
        let (name, arguments) = head.split_once([' ', '\t', ',']).unwrap_or((head, ""));
        let format = match (name.chars().last(), arguments.trim()) {
            (Some('+'), _) | (_, "+") => Some(Format::Long),
            (Some('%'), _) | (_, "%") => Some(Format::WideIds),
            (Some('-'), _) | (_, "-") => Some(Format::Standard),
            _ => None,
        };
        let name = name.trim_end_matches(['+', '%', '-']);
        let body = &text[head_end..];
        let encrypted = memmem::find(body, ENCRYPTION_MARK);
        Self {
            keyword: name.replace("_TITLE", ""),
            arguments: arguments.into(),
            has_titles: name.contains("_TITLE"),
            format,
            is_encrypted: encrypted.is_some(),
            offset,
            lines: Lines {
                rest: &body[..encrypted.unwrap_or(body.len())],
                offset: offset + head_end,
            },
        }
    }

    pub fn lines(&self) -> Lines<'a> {
        self.lines.clone()
    }

    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault {
            offset: self.offset,
            cause: cause.into(),
        }
    }
}

/// Returns the blocks of a text. Only stars are looked at, so a mesh is passed quickly.
pub(super) fn blocks(text: &[u8]) -> impl Iterator<Item = Block<'_>> {
    let mut starts = memchr_iter(b'*', text)
        .filter(|&at| at == 0 || text[at - 1] == b'\n')
        .peekable();
    std::iter::from_fn(move || {
        let start = starts.next()?;
        let end = starts.peek().copied().unwrap_or(text.len());
        Some(Block::new(&text[start..end], start))
    })
}

/// Says whether a file has encrypted text before its first keyword, or in place of any.
pub(super) fn starts_encrypted(text: &[u8]) -> bool {
    let first_star = memchr(b'*', text).unwrap_or(text.len());
    memmem::find(&text[..first_star], ENCRYPTION_MARK).is_some()
}

/// The lines of a block without its comments. A blank line is a card of defaults.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    rest: &'a [u8],
    offset: usize,
}

impl Lines<'_> {
    /// Says whether only blank lines are left.
    pub fn are_spent(&self) -> bool {
        self.clone().all(|line| line.text.is_empty())
    }

    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        while !self.rest.is_empty() {
            let length = memchr(b'\n', self.rest).map_or(self.rest.len(), |at| at + 1);
            let (text, rest) = self.rest.split_at(length);
            let offset = self.offset;
            self.rest = rest;
            self.offset += length;
            // DOS ends a text with Ctrl-Z.
            if !matches!(text[0], b'$' | 0x1a) {
                let text = text.trim_ascii_end();
                return Some(Line { text, offset });
            }
        }
        None
    }
}
