//! Writing one Gold file: little-endian C binary, or ASCII in the widths that EnSight insists on.

use std::borrow::Cow;
use std::fmt::Write as _;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use fringeview_model::{Error, Result};
use rayon::prelude::*;

use super::Encoding;

const LINE: usize = 80;
const NUMBERS_PER_TASK: usize = 1 << 13;

pub(super) struct GoldFile {
    path: PathBuf,
    is_text: bool,
    out: BufWriter<File>,
}

impl GoldFile {
    pub fn create(path: PathBuf, encoding: Encoding) -> Result<Self> {
        let file = File::create_new(&path).map_err(|cause| Error::io(&path, cause))?;
        Ok(Self {
            path,
            is_text: encoding == Encoding::Ascii,
            out: BufWriter::with_capacity(1 << 16, file),
        })
    }

    /// Writes what a geometry file starts with.
    pub fn encoding_line(&mut self) -> Result<()> {
        if self.is_text {
            Ok(())
        } else {
            self.line("C Binary")
        }
    }

    /// Cut to leave room for the NUL that readers in C expect.
    pub fn line(&mut self, text: &str) -> Result<()> {
        let text = match text.contains(char::is_control) {
            true => Cow::from(text.replace(char::is_control, " ")),
            false => text.into(),
        };
        let line = text[..text.floor_char_boundary(LINE - 1)].trim_end();
        self.bytes(line.as_bytes())?;
        self.bytes(if self.is_text {
            b"\n"
        } else {
            &[0; LINE][line.len()..]
        })
    }

    pub fn count(&mut self, count: usize) -> Result<()> {
        let too_many =
            |_| Error::unsupported(&self.path, format!("EnSight Gold cannot count to {count}"));
        self.integers(&[i32::try_from(count).map_err(too_many)?])
    }

    pub fn part(&mut self, number: usize) -> Result<()> {
        self.line("part")?;
        self.count(number)
    }

    pub fn integers(&mut self, numbers: &[i32]) -> Result<()> {
        self.column(numbers, |text, number| writeln!(text, "{number:10}"))
    }

    pub fn reals(&mut self, numbers: &[f32]) -> Result<()> {
        self.column(numbers, push_real)
    }

    /// Writes node numbers, which text has in lines of these lengths.
    pub fn rows(
        &mut self,
        mut numbers: &[u32],
        lengths: impl Iterator<Item = usize>,
    ) -> Result<()> {
        if !self.is_text {
            return self.words(numbers);
        }
        let rows: Vec<&[u32]> = lengths
            .filter_map(|length| numbers.split_off(..length))
            .collect();
        self.text(&rows, |text, row| {
            row.iter()
                .try_for_each(|number| write!(text, "{number:10}"))
                .and_then(|()| writeln!(text))
        })
    }

    pub fn finish(mut self) -> Result<()> {
        self.out
            .flush()
            .map_err(|cause| Error::io(&self.path, cause))
    }

    fn column<T: bytemuck::Pod + Sync>(
        &mut self,
        numbers: &[T],
        push: fn(&mut String, T) -> std::fmt::Result,
    ) -> Result<()> {
        if self.is_text {
            self.text(numbers, push)
        } else {
            self.words(numbers)
        }
    }

    fn text<T: Copy + Sync>(
        &mut self,
        items: &[T],
        push: fn(&mut String, T) -> std::fmt::Result,
    ) -> Result<()> {
        let text_of = |items: &[T]| {
            let mut text = String::new();
            // Writing to a string cannot fail.
            let _ = items.iter().try_for_each(|&item| push(&mut text, item));
            text
        };
        for batch in items.chunks(32 * NUMBERS_PER_TASK) {
            let texts: Vec<String> = batch.par_chunks(NUMBERS_PER_TASK).map(text_of).collect();
            for text in texts.iter() {
                self.bytes(text.as_bytes())?;
            }
        }
        Ok(())
    }

    fn words<T: bytemuck::Pod>(&mut self, words: &[T]) -> Result<()> {
        const { assert!(size_of::<T>() == 4) };
        if cfg!(target_endian = "little") {
            return self.bytes(bytemuck::cast_slice(words));
        }
        bytemuck::cast_slice::<T, u32>(words)
            .iter()
            .try_for_each(|word| self.bytes(&word.to_le_bytes()))
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.out
            .write_all(bytes)
            .map_err(|cause| Error::io(&self.path, cause))
    }
}

/// Prints as C's `%12.5e` does, whose exponent has a sign and two digits.
fn push_real(text: &mut String, number: f32) -> std::fmt::Result {
    if !number.is_finite() {
        return writeln!(text, "{:>12}", number.to_string().to_lowercase());
    }
    write!(
        text,
        "{}{number:.5e}",
        if number.is_sign_negative() { "" } else { " " }
    )?;
    let start = text.rfind('e').map_or(0, |letter| letter + 1);
    let exponent: i32 = text[start..].parse().unwrap_or_default();
    text.truncate(start);
    writeln!(text, "{exponent:+03}")
}
