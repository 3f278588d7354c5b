//! A few kilobytes that stand for a file's content.
//!
//! A solver that appends leaves them as they were, and one that starts again does not.

use std::fs::File;
use std::io;

use super::copy;

const PIECES: u64 = 8;
const PIECE_BYTES: u64 = 512;
/// LS-DYNA pads a file with zeros to a block of at most 4 KiB.
const LONGEST_PADDING: u64 = 4096 + 8;
/// One read of a file of this length costs no more than a read for each piece.
const LONGEST_WHOLE: u64 = 1 << 16;

#[derive(PartialEq, Eq)]
pub(super) struct Samples {
    /// Pieces from all over the file, each with its offset.
    pieces: Vec<(u64, Vec<u8>)>,
    /// Says where the file's padding starts.
    end: u64,
    /// The checksum of a short file, or of a long one's tail.
    checksum: u32,
}

impl Samples {
    /// Whether the samples of a file of this length depend on all its bytes.
    pub fn are_whole(len: u64) -> bool {
        len <= LONGEST_WHOLE
    }

    pub fn of(file: &File, len: u64) -> io::Result<Self> {
        let start = if Self::are_whole(len) {
            0
        } else {
            len - LONGEST_PADDING
        };
        let tail = copy(file, start, (len - start) as usize)?;
        let end = end_of_content(&tail, len);
        // Writers go on over their end marker or their index.
        let share = end.saturating_sub((end / 16).max(8)) / PIECES;
        let count = share.min(PIECE_BYTES);
        let mut pieces = Vec::new();
        for offset in (1..=PIECES).map(|number| number * share - count) {
            let piece = match offset.checked_sub(start) {
                Some(at) => tail[at as usize..][..count as usize].to_vec(),
                None => copy(file, offset, count as usize)?,
            };
            pieces.push((offset, piece));
        }
        let mut checksum = flate2::Crc::new();
        checksum.update(&tail);
        Ok(Self {
            pieces,
            end,
            checksum: checksum.sum(),
        })
    }

    pub fn have_grown(&self, file: &File, old_len: u64, len: u64) -> io::Result<bool> {
        for (offset, then) in &self.pieces {
            // Zeros may be room that was set aside.
            if copy(file, *offset, then.len())?
                .iter()
                .zip(then)
                .any(|(now, then)| *then != 0 && now != then)
            {
                return Ok(false);
            }
        }
        if len > old_len {
            return Ok(true);
        }
        let count = len.min(LONGEST_PADDING);
        Ok(end_of_content(&copy(file, len - count, count as usize)?, len) > self.end)
    }
}

/// `tail` ends a file of `len` bytes, and holds at least as much as its padding could.
fn end_of_content(tail: &[u8], len: u64) -> u64 {
    let backwards = tail.iter().rev().take(LONGEST_PADDING as usize);
    len - backwards.take_while(|&&byte| byte == 0).count() as u64
}
