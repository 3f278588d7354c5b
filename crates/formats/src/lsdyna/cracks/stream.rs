//! The content of a Fortran unformatted file as one run of bytes, however it is cut into records.

use fringeview_model::Result;

use crate::lsdyna::files::volume::{Volume, Window};
use crate::words::WordFormat;

/// A place in the content.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Position {
    pub byte: u64,
    /// The bytes from here to the record's trailing mark; 0 where `byte` is at a leading mark.
    left: u64,
}

pub(super) struct Stream<'a> {
    window: Window<'a>,
    marks: WordFormat,
    pub position: Position,
}

impl<'a> Stream<'a> {
    pub fn new(volume: &'a Volume, marks: WordFormat, position: Position) -> Self {
        Self {
            window: Window::new(volume),
            marks,
            position,
        }
    }

    /// Returns whether only empty records, or zeros that pad the file, are left.
    pub fn is_finished(&mut self) -> Result<bool> {
        self.enter_record()?;
        Ok(self.position.byte >= self.window.volume.len())
    }

    /// Moves on by `count` bytes, adding them to `out` if there is one. False where the content
    /// ends before that.
    pub fn advance(&mut self, mut count: u64, mut out: Option<&mut Vec<u8>>) -> Result<bool> {
        while count > 0 {
            self.enter_record()?;
            let Position { byte, left } = self.position;
            let step = count.min(left);
            if step == 0 || byte + step > self.window.volume.len() {
                return Ok(false);
            }
            if let Some(out) = &mut out {
                out.extend_from_slice(self.window.get(byte, step as usize)?);
            }
            let trailing = if step == left {
                self.marks.size() as u64
            } else {
                0
            };
            self.position = Position {
                byte: byte + step + trailing,
                left: left - step,
            };
            count -= step;
        }
        Ok(true)
    }

    /// Stays where it is if the marks of the next record disagree. A record that the file's end
    /// cuts is entered.
    fn enter_record(&mut self) -> Result<()> {
        let size = self.marks.size() as u64;
        while self.position.left == 0 {
            let start = self.position.byte;
            let Some(length) = self.mark(start)? else {
                break;
            };
            if self
                .mark((start + size).saturating_add(length))?
                .is_some_and(|trailing| trailing != length)
            {
                break;
            }
            self.position = Position {
                byte: start + if length == 0 { 2 * size } else { size },
                left: length,
            };
        }
        Ok(())
    }

    /// Reads a record's length. It has a sign in the pieces of a record over 2 GB.
    fn mark(&mut self, byte: u64) -> Result<Option<u64>> {
        let size = self.marks.size();
        if byte.saturating_add(size as u64) > self.window.volume.len() {
            return Ok(None);
        }
        Ok(self
            .marks
            .integer(self.window.get(byte, size)?, 0)
            .map(i64::unsigned_abs))
    }
}
