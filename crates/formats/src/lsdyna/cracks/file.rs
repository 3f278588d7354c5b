//! Works out how a crack file is laid out, by trying each layout that the manual allows.

use fringeview_model::{ByteOrder, CrackStatus, ErrorKind, Precision, Progress, Result};
use glam::DVec3;
use rayon::prelude::*;

use super::stream::{Position, Stream};
use crate::lsdyna::files::cursor::END_MARKER;
use crate::lsdyna::files::volume::Volume;
use crate::words::WordFormat;

const SET_WORDS: usize = 16;
const SETS_PER_TASK: usize = 1 << 12;
/// This many sets at the start of each state must make sense for a layout to be considered.
const PROBED_SETS: usize = 4;

#[derive(Debug, Clone, Copy)]
pub(super) struct Layout {
    pub marks: WordFormat,
    pub words: WordFormat,
    /// Flag, normal and width of each plane in turn, in place of all flags, all normals, all
    /// widths.
    pub by_plane: bool,
}

/// The planes of one element.
#[derive(Clone, Default)]
pub(super) struct Set {
    pub id: i64,
    pub planes: [Plane; 3],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Plane {
    /// This is `None` where it has not cracked.
    pub status: Option<CrackStatus>,
    pub normal: DVec3,
    pub width: f64,
}

pub(super) struct Entry {
    pub time: f64,
    pub sets: usize,
    start: Position,
}

pub(super) struct CrackData {
    pub volume: Volume,
    pub layout: Layout,
    pub states: Vec<Entry>,
    /// The byte from which the file makes no whole state.
    pub broken_at: Option<u64>,
}

impl Layout {
    /// Lists the layouts. Those of the given precision come first, and so win where a file has too
    /// little in it to tell.
    fn all(precision: Precision) -> impl Iterator<Item = Self> {
        let mut formats = WordFormat::ALL;
        formats.sort_by_key(|words| words.precision != precision);
        formats.into_iter().flat_map(|words| {
            let marks = WordFormat::ALL
                .into_iter()
                .filter(move |marks| marks.order == words.order);
            marks.flat_map(move |marks| {
                [false, true].map(|by_plane| Self {
                    marks,
                    words,
                    by_plane,
                })
            })
        })
    }

    /// Reads an integer, or a real with no fraction. The bits of such a real, 0 apart, make a huge
    /// integer.
    fn whole(self, bytes: &[u8], word: usize) -> Option<i64> {
        let real = self.words.real(bytes, word)?;
        if (1.0..1e15).contains(&real) && real.fract() == 0.0 {
            return Some(real as i64);
        }
        self.words
            .integer(bytes, word)
            .filter(|&integer| integer >= 0)
    }

    fn set(self, bytes: &[u8]) -> Option<Set> {
        let real = |word| self.words.real(bytes, word).unwrap_or(f64::NAN);
        let mut planes = [Plane::default(); 3];
        for (n, plane) in planes.iter_mut().enumerate() {
            let [flag, normal, width] = if self.by_plane {
                [1 + 5 * n, 2 + 5 * n, 5 + 5 * n]
            } else {
                [1 + n, 4 + 3 * n, 13 + n]
            };
            let flag = self.whole(bytes, flag)?;
            if flag != 0 {
                let normal = DVec3::from([0, 1, 2].map(|axis| real(normal + axis)));
                let is_sound = (normal.length() - 1.0).abs() < 0.05 && real(width).is_finite();
                if !is_sound {
                    return None;
                }
                let status = CrackStatus::from_number(flag)?;
                *plane = Plane {
                    status: Some(status),
                    normal: normal.normalize(),
                    width: real(width),
                };
            }
        }
        Some(Set {
            id: self.whole(bytes, 0).filter(|&id| id > 0)?,
            planes,
        })
    }

    fn set_bytes(self) -> usize {
        SET_WORDS * self.words.size()
    }

    /// Returns the next state, and whether it shows a cracked plane; `None` where what follows is
    /// not a whole state.
    fn next_state(self, stream: &mut Stream) -> Result<Option<(Entry, bool)>> {
        let mut bytes = Vec::new();
        stream.advance(2 * self.words.size() as u64, Some(&mut bytes))?;
        let time = self
            .words
            .real(&bytes, 0)
            .filter(|&time| time == 0.0 || (1e-30..1e30).contains(&time.abs()));
        let sets = self
            .whole(&bytes, 1)
            .and_then(|sets| u32::try_from(sets).ok());
        let (Some(time), Some(sets)) = (time, sets) else {
            return Ok(None);
        };
        let entry = Entry {
            time,
            sets: sets as usize,
            start: stream.position,
        };
        let [all, probed] =
            [entry.sets, entry.sets.min(PROBED_SETS)].map(|sets| (sets * self.set_bytes()) as u64);
        bytes.clear();
        if !stream.advance(probed, Some(&mut bytes))? {
            return Ok(None);
        }
        let sets: Option<Vec<Set>> = bytes
            .chunks(self.set_bytes())
            .map(|bytes| self.set(bytes))
            .collect();
        let Some(sets) = sets else { return Ok(None) };
        let is_cracked = sets
            .iter()
            .flat_map(|set| &set.planes)
            .any(|plane| plane.status.is_some());
        Ok(stream
            .advance(all - probed, None)?
            .then_some((entry, is_cracked)))
    }

    fn index(self, volume: &Volume, progress: &Progress) -> Result<CrackData> {
        let mut data = CrackData {
            volume: volume.clone(),
            layout: self,
            states: Vec::new(),
            broken_at: None,
        };
        let mut stream = Stream::new(volume, self.marks, Position::default());
        while !stream.is_finished()? {
            progress.check()?;
            let start = stream.position;
            if let Some((entry, _)) = self.next_state(&mut stream)? {
                data.states.push(entry);
                continue;
            }
            let mut word = Vec::new();
            Stream::new(volume, self.marks, start)
                .advance(self.words.size() as u64, Some(&mut word))?;
            if self.words.real(&word, 0) != Some(END_MARKER) {
                data.broken_at = Some(start.byte);
            }
            break;
        }
        Ok(data)
    }
}

/// Returns whether a file of any name is a crack file: it has whole states up to a crack with a
/// unit normal.
pub(super) fn has_cracks(volume: &Volume) -> bool {
    // Every file beside a run is asked, so the first record's marks are looked at before anything
    // else.
    first_record(volume).is_some()
        && Layout::all(Precision::Single).any(|layout| {
            let mut stream = Stream::new(volume, layout.marks, Position::default());
            std::iter::from_fn(|| layout.next_state(&mut stream).ok()?).any(|state| state.1)
        })
}

impl CrackData {
    /// Returns the layout that explains the most of the file. The inner error says what was found
    /// instead.
    pub fn detect(
        volume: &Volume,
        precision: Precision,
        progress: &Progress,
    ) -> Result<Result<Self, String>> {
        let mut best: Option<Self> = None;
        for layout in Layout::all(precision) {
            let data = layout.index(volume, progress)?;
            match data.broken_at {
                _ if data.states.is_empty() => {}
                None => return Ok(Ok(data)),
                reach if best.as_ref().is_none_or(|best| reach > best.broken_at) => {
                    best = Some(data)
                }
                _ => {}
            }
        }
        Ok(best.ok_or_else(|| describe(volume)))
    }

    pub fn sets(&self, state: usize) -> Result<Vec<Set>> {
        let (entry, layout) = (&self.states[state], self.layout);
        let mut bytes = Vec::new();
        let mut stream = Stream::new(&self.volume, layout.marks, entry.start);
        if !stream.advance((entry.sets * layout.set_bytes()) as u64, Some(&mut bytes))? {
            return Err(self
                .volume
                .error(
                    entry.start.byte,
                    "the file has changed since it was opened; open it again",
                )
                .with_kind(ErrorKind::FileChanged));
        }
        let decode = |(index, bytes)| {
            layout.set(bytes).ok_or_else(|| {
                let cause = format!(
                    "crack {} of this state lacks an id, flags from 0 to 3 or unit normals",
                    index + 1
                );
                self.volume.error(entry.start.byte, cause)
            })
        };
        let mut sets = vec![Set::default(); entry.sets];
        let stored = bytes.par_chunks(layout.set_bytes()).enumerate();
        let fault = sets
            .par_iter_mut()
            .zip(stored)
            .with_min_len(SETS_PER_TASK)
            .find_map_first(|(set, stored)| decode(stored).map(|found| *set = found).err());
        fault.map_or(Ok(sets), Err)
    }
}

/// Returns the format of the first record's marks, and its length.
fn first_record(volume: &Volume) -> Option<(WordFormat, i64)> {
    let head = volume.bytes(0, 8).ok()?;
    WordFormat::ALL.into_iter().find_map(|marks| {
        let size = marks.size() as u64;
        let length = marks
            .integer(&head, 0)
            .filter(|&length| length > 0 && (length as u64) < volume.len())?;
        (marks.integer(&volume.bytes(length as u64 + size, size).ok()?, 0)? == length)
            .then_some((marks, length))
    })
}

fn describe(volume: &Volume) -> String {
    match first_record(volume) {
        _ if volume.len() == 0 => "it is empty".into(),
        None => {
            "it does not start with a Fortran record, with 4- or 8-byte marks in either byte order"
                .into()
        }
        Some((marks, length)) => format!(
            "it has {}-byte {}-endian record marks and a first record of {length} bytes, \
             but not a time, a count and {SET_WORDS} words a crack with flags from 0 to 3 \
             and unit normals",
            marks.size(),
            if marks.order == ByteOrder::Little {
                "little"
            } else {
                "big"
            },
        ),
    }
}
