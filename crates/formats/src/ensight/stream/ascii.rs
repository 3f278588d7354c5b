//! ASCII. Writers keep neither the widths nor the line breaks that the format asks for, so all the
//! numbers between two keywords are parsed as one run, on all cores, and then handed out by count.

use fringeview_model::{Bytes, Error, Result};

use super::{Integers, PARSED, Place, Reals, Stream, as_keyword};
use crate::last_number::{self, LastNumber};
use crate::source::Source;
use crate::text;
use crate::words::padded_text;

pub(super) struct Ascii<'a> {
    place: &'a Place,
    bytes: Bytes,
    last_read: usize,
    position: usize,
    /// What is left of the run that ends at `position`; `None` until it is parsed.
    run: Option<Bytes>,
}

impl<'a> Ascii<'a> {
    pub fn new(place: &'a Place, bytes: Bytes, start: usize) -> Self {
        let mut bytes = text::plain(bytes);
        if place.start.is_none() {
            bytes = without_final_zeros(bytes);
        }
        let position = start.min(bytes.len());
        Self {
            place,
            bytes,
            last_read: position,
            position,
            run: None,
        }
    }

    fn skip_blanks(&mut self) {
        self.position = self.bytes.len() - self.bytes[self.position..].trim_ascii_start().len();
    }

    fn run(&mut self) -> Result<Bytes> {
        if let Some(run) = &self.run {
            return Ok(run.clone());
        }
        self.skip_blanks();
        self.last_read = self.position;
        self.skip_numbers();
        let run = &self.bytes[self.last_read..self.position];
        if self.position == self.bytes.len() && LastNumber::of(&self.bytes) == LastNumber::Cut {
            self.last_read = self.position;
            return Err(self.fault(last_number::CUT));
        }
        match text::numbers(run) {
            Ok(numbers) => Ok(self.run.insert(Bytes::of_numbers(numbers)).clone()),
            Err(offset) => {
                self.last_read += offset;
                Err(self.unexpected(&padded_text(text::first_word(&run[offset..])), "a number"))
            }
        }
    }

    fn take(&mut self, count: usize) -> Result<Bytes> {
        let (run, length) = (self.run()?, count.saturating_mul(PARSED.size()));
        let taken = run.slice(0..length).ok_or_else(|| {
            let short = count - run.len() / PARSED.size();
            self.fault(&format!(
                "the list of numbers that starts here is at least {short} short"
            ))
        })?;
        self.run = run.slice(length..run.len());
        Ok(taken)
    }

    fn finish_run(&mut self) -> Result<()> {
        match self.run.take().map_or(0, |run| run.len() / PARSED.size()) {
            0 => Ok(()),
            surplus => Err(self.fault(&format!(
                "the list of numbers that starts here is {surplus} too long"
            ))),
        }
    }
}

impl Stream for Ascii<'_> {
    fn line(&mut self) -> Result<String> {
        self.finish_run()?;
        self.last_read = self.position;
        let Some(line) = self.bytes[self.position..]
            .split_inclusive(|&byte| byte == b'\n')
            .next()
        else {
            return Err(self.fault("the file ends too early"));
        };
        self.position += line.len();
        Ok(padded_text(line))
    }

    fn at_end(&mut self) -> Result<bool> {
        self.finish_run()?;
        self.skip_blanks();
        Ok(self.position == self.bytes.len())
    }

    fn integer(&mut self) -> Result<i64> {
        self.at_end()?;
        let line = self.line()?;
        let number = line
            .split('#')
            .next()
            .and_then(|number| number.trim().parse().ok());
        number.ok_or_else(|| self.unexpected(&line, "a whole number on a line of its own"))
    }

    fn integers(&mut self, count: usize) -> Result<Integers> {
        Integers::of_parsed(self.take(count)?).map_err(|number| {
            self.fault(&format!(
                "the list that starts here has {number} where a whole number belongs"
            ))
        })
    }

    fn accept(&mut self, keyword: &str) -> bool {
        let rest = self.bytes[self.position..].trim_ascii_start();
        let line = rest[..rest.len().min(256)]
            .split_inclusive(|&byte| byte == b'\n')
            .next()
            .unwrap_or_default();
        let found = self.run.as_ref().is_none_or(|run| run.is_empty())
            && as_keyword(&padded_text(line)) == keyword;
        if found {
            (self.position, self.run) = (self.bytes.len() - rest.len() + line.len(), None);
        }
        found
    }

    fn reals(&mut self, count: usize) -> Result<Reals> {
        Ok(Reals {
            bytes: self.take(count)?,
            format: PARSED,
        })
    }

    fn numbers_left(&mut self) -> Result<Option<usize>> {
        Ok(Some(self.run()?.len() / PARSED.size()))
    }

    fn skip_numbers(&mut self) -> bool {
        self.position += length_of_numbers(&self.bytes[self.position..]);
        true
    }

    fn fault(&self, cause: &str) -> Error {
        let mut text = self.bytes.clone();
        // The earlier steps may have been left out, but their lines count.
        if self.place.end.is_some()
            && let Ok(whole) = self.place.source().and_then(Source::all)
        {
            text = text::plain(whole);
        }
        let line = 1 + memchr::memchr_iter(b'\n', &text[..self.last_read]).count();
        Error::at_line(&self.place.path, line, cause)
    }
}

/// Drops zero bytes that pad a text after a whole line.
fn without_final_zeros(bytes: Bytes) -> Bytes {
    match bytes.iter().rposition(|&byte| byte != 0) {
        Some(last) if bytes[last] == b'\n' => bytes.slice(0..last + 1).unwrap_or(bytes),
        _ => bytes,
    }
}

/// Returns the length up to the first line that starts with a word other than `nan` or `inf`.
fn length_of_numbers(text: &[u8]) -> usize {
    const STRIDE: usize = 64;
    // Every keyword has a letter that no exponent has.
    let is_letter = |byte: u8| ((byte | 0x20).wrapping_sub(b'a') < 26) & ((byte | 0x21) != b'e');
    let mut from = 0;
    loop {
        // Whole strides are tested without a branch, so that vector instructions can do it.
        let is_plain = |stride: &&[u8; STRIDE]| {
            !stride
                .iter()
                .fold(false, |found, &byte| found | is_letter(byte))
        };
        from += STRIDE
            * text[from..]
                .as_chunks()
                .0
                .iter()
                .take_while(is_plain)
                .count();
        let Some(offset) = text[from..].iter().position(|&byte| is_letter(byte)) else {
            return text.len();
        };
        let letter = from + offset;
        let start = text[..letter]
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |end| end + 1);
        let word = text::first_word(&text[start..]);
        if word[0].is_ascii_alphabetic() && fast_float2::parse::<f64, _>(word).is_err() {
            return start;
        }
        from = letter
            + text[letter..]
                .iter()
                .take_while(|&&byte| byte != b'\n')
                .count();
    }
}
