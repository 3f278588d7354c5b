//! Finds the states in a family's files, and checks their computed length against the end markers.
//!
//! States carry no length, so each file is stepped through by the length that the control words
//! imply. The solver ends a file with a marker. If the steps land on it, the length is confirmed;
//! if they miss it, the values would be misread, and none are shown. A file without a marker is
//! still being written or was cut, and its whole states are kept.

use fringeview_model::{Progress, Result};

use crate::lsdyna::files::cursor::{BLOCK_WORDS, Cursor, END_MARKER};
use crate::lsdyna::files::volume::{Volume, Window};
use crate::lsdyna::header::signature::Signature;
use crate::source::Source;
use crate::words::WordFormat;

/// Says where a state lies.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StatePosition {
    volume: usize,
    word: usize,
    pub time: f64,
}

/// A word of each state, which makes a curve.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CurveWord {
    pub word: usize,
    pub integer: bool,
    /// This is added to what is stored.
    pub offset: f64,
}

impl CurveWord {
    pub fn real(word: usize) -> Self {
        Self {
            word,
            integer: false,
            offset: 0.0,
        }
    }
}

/// Says how long a state is.
#[derive(Clone, Copy)]
pub(crate) enum StateLength<'a> {
    Fixed(usize),
    /// A state has so many words, then a part that is measured from its start.
    Extended(usize, &'a dyn Fn(Cursor) -> Result<usize>),
    /// A state has at least so many words. A file is cut into as many equal states as can be
    /// recognised.
    Unknown(usize, &'a dyn Fn(Cursor) -> bool),
}

/// Says how the states of one file end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Ending {
    /// A marker follows a whole number of states.
    Marker,
    /// A marker follows this many words, which are no whole number of states.
    MisplacedMarker(usize),
    /// The file ends without a marker, after a whole state or none.
    Unmarked,
    /// The file ends within a state.
    Cut,
}

pub(crate) struct Scan {
    /// Holds the first word and the time of each state.
    states: Vec<(usize, f64)>,
    ending: Ending,
    /// Counts the words, the marker included.
    pub length: usize,
}

impl Scan {
    /// Returns whether there is nothing but a marker or padding.
    pub fn is_blank(&self) -> bool {
        self.states.is_empty() && matches!(self.ending, Ending::Marker | Ending::Unmarked)
    }
}

impl StateLength<'_> {
    pub fn least_words(self) -> usize {
        match self {
            Self::Fixed(words) | Self::Extended(words, _) | Self::Unknown(words, _) => words,
        }
    }

    /// `needs_marker` is false for the databases whose whole files may lack one.
    pub fn scan(self, start: Cursor, needs_marker: bool) -> Result<Scan> {
        let (words, written) = (start.remaining(), start.written()?);
        let marker = start.ends_with_marker()?.then(|| written - 1);
        let stride = match self {
            Self::Unknown(least, is_state) => {
                divide(start, marker.unwrap_or(words), least, is_state)?
            }
            _ => self.least_words(),
        };
        let (mut window, mut states, mut end) = (Window::new(start.source), Vec::new(), 0);
        while end < written {
            let time = start
                .format
                .real(window.get(start.ahead(end).byte(), start.format.size())?, 0)
                .unwrap_or_default();
            if time == END_MARKER {
                return Ok(Scan {
                    states,
                    ending: Ending::Marker,
                    length: end + 1,
                });
            }
            let rest = if let Self::Extended(_, measure) = self {
                measure(start.ahead(end + stride)).ok()
            } else {
                Some(0)
            };
            let Some(next) = rest
                .map(|rest| end + stride + rest)
                .filter(|&next| next <= words)
            else {
                break;
            };
            // Zeros that could be padding, or space that was never filled, must not pass for
            // results.
            let ends_file = next == words && words % BLOCK_WORDS != 0
                || !needs_marker && words - next < BLOCK_WORDS;
            if next > written && !ends_file {
                break;
            }
            states.push((end, time));
            end = next;
        }
        Ok(match marker {
            Some(marker) => Scan {
                states: Vec::new(),
                ending: Ending::MisplacedMarker(marker),
                length: written,
            },
            None => Scan {
                states,
                ending: if written > end {
                    Ending::Cut
                } else {
                    Ending::Unmarked
                },
                length: words,
            },
        })
    }
}

/// Returns the shortest length that cuts `words` into recognisable states with rising times; one
/// that is too long if none does.
fn divide(
    start: Cursor,
    words: usize,
    least: usize,
    is_state: &dyn Fn(Cursor) -> bool,
) -> Result<usize> {
    for count in (1..=words / least)
        .rev()
        .filter(|&count| words.is_multiple_of(count))
    {
        let mut before = f64::NEG_INFINITY;
        let mut follows = |state: Cursor| {
            let time = state
                .clone()
                .reals(1, "a state")
                .map_or(f64::NAN, |time| time[0]);
            time > std::mem::replace(&mut before, time) && is_state(state)
        };
        if (0..count).all(|state| follows(start.ahead(state * (words / count)))) {
            return Ok(words / count);
        }
    }
    Ok(start.remaining() + 1)
}

/// A file, or the root with the members that its mesh runs on into, and the word at which its
/// states begin.
pub(crate) struct Start {
    /// This is the number in the family of its last file.
    pub number: u32,
    pub volume: Volume,
    pub word: usize,
}

pub(crate) struct States {
    format: WordFormat,
    volumes: Vec<Volume>,
    pub places: Vec<StatePosition>,
    /// Says whether an end marker bears out the length of a state.
    pub confirmed: bool,
}

impl States {
    pub fn locate(
        starts: &[Start],
        signature: Signature,
        state_length: StateLength,
        progress: &Progress,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let scans = scan_all(starts, signature, state_length, progress)?;
        let confirmed = scans.iter().any(|ScannedVolume { scan, .. }| {
            scan.ending == Ending::Marker && !scan.states.is_empty()
        });
        let mut found = Self {
            format: signature.format,
            volumes: Vec::new(),
            places: Vec::new(),
            confirmed,
        };
        let (state_words, is_transient) = (state_length.least_words(), signature.is_transient());
        let (mut follows_cut, mut disordered) = (false, false);
        for ScannedVolume {
            volume,
            first_word,
            scan,
        } in scans
        {
            let name = volume.path().file_name().unwrap_or_default().display();
            let continues = std::mem::replace(&mut follows_cut, scan.ending == Ending::Cut);
            let times = || scan.states.iter().map(|state| state.1);
            let plausible =
                times().all(f64::is_finite) && (confirmed || !is_transient || times().is_sorted());
            match scan.ending {
                Ending::MisplacedMarker(_) | Ending::Cut | Ending::Unmarked if continues => {
                    warnings.push(format!(
                        "{name} may continue an unfinished state of the file before; it is left out"
                    ));
                    continue;
                }
                Ending::MisplacedMarker(words) => {
                    let outcome = if confirmed {
                        "it is left out"
                    } else {
                        "no results are shown"
                    };
                    warnings.push(format!(
                        "{name} has {words} words before its end marker, which is no whole \
                         number of states of {state_words} words; {outcome}"
                    ));
                    if confirmed {
                        continue;
                    }
                    found.places.clear();
                    break;
                }
                _ if !plausible => {
                    warnings.push(format!(
                        "{name} does not hold states of {state_words} words with valid \
                         times; it is left out"
                    ));
                    continue;
                }
                Ending::Cut => warnings.push(format!(
                    "{name} is cut off within a state, which is left out"
                )),
                Ending::Unmarked if scan.states.is_empty() => {
                    warnings.push(format!("{name} is empty"))
                }
                Ending::Unmarked if is_transient => warnings.push(format!(
                    "{name} has no end marker; the run may be unfinished"
                )),
                Ending::Unmarked | Ending::Marker => {}
            }
            for &(word, time) in &scan.states {
                let goes_back =
                    is_transient && found.places.last().is_some_and(|last| time < last.time);
                if goes_back && !std::mem::replace(&mut disordered, true) {
                    warnings.push(format!(
                        "time goes backwards in {name}, which may be left from another run \
                         or a restart"
                    ));
                }
                found.places.push(StatePosition {
                    volume: found.volumes.len(),
                    word: first_word + word,
                    time,
                });
            }
            found.volumes.push(volume.clone());
        }
        Ok(found)
    }

    /// Returns a cursor at the time word of a state.
    pub fn cursor(&self, index: usize) -> Cursor<'_> {
        let place = self.places[index];
        Cursor::new(&self.volumes[place.volume], self.format, place.word)
    }

    pub fn curve(&self, source: CurveWord, progress: &Progress) -> Result<Vec<[f64; 2]>> {
        progress.begin("Reading a curve", self.places.len());
        let (format, mut points) = (self.format, Vec::with_capacity(self.places.len()));
        for places in self.places.chunk_by(|a, b| a.volume == b.volume) {
            let mut window = Window::new(&self.volumes[places[0].volume]);
            for place in places {
                progress.step()?;
                let bytes = window.get(
                    ((place.word + source.word) * format.size()) as u64,
                    format.size(),
                )?;
                let value = if source.integer {
                    format.integer(bytes, 0).map(|value| value as f64)
                } else {
                    format.real(bytes, 0)
                };
                points.push([place.time, value.unwrap_or(f64::NAN) + source.offset]);
            }
        }
        Ok(points)
    }
}

/// The states of one file, or of several that were joined.
struct ScannedVolume {
    volume: Volume,
    first_word: usize,
    scan: Scan,
}

/// Scans each file; one that is cut within a state is joined with those after it if their end
/// marker bears that out.
fn scan_all(
    starts: &[Start],
    signature: Signature,
    state_length: StateLength,
    progress: &Progress,
) -> Result<Vec<ScannedVolume>> {
    progress.begin("Finding the states", starts.len());
    let format = signature.format;
    let scan_from = |volume: &Volume, word| {
        state_length.scan(Cursor::new(volume, format, word), signature.is_transient())
    };
    let (mut scans, mut index, mut tried) = (Vec::new(), 0, 0);
    while let Some(start) = starts.get(index) {
        progress.step()?;
        let mut found = ScannedVolume {
            volume: start.volume.clone(),
            first_word: start.word,
            scan: scan_from(&start.volume, start.word)?,
        };
        index += 1;
        if found.scan.ending == Ending::Cut && index > tried {
            let mut files: Vec<Source> = start.volume.files().to_vec();
            for (next, number) in starts[index..]
                .iter()
                .zip(start.number + 1..)
                .take_while(|(next, n)| next.number == *n)
            {
                files.extend_from_slice(next.volume.files());
                tried = index + (number - start.number) as usize;
                if Cursor::new(&next.volume, format, 0).ends_with_marker()? {
                    let joined = Volume::new(&files[0], &files[1..]);
                    let scan = scan_from(&joined, start.word)?;
                    if scan.ending == Ending::Marker {
                        found.volume = joined;
                        found.scan = scan;
                        index = tried;
                    }
                    break;
                }
            }
        }
        scans.push(found);
    }
    Ok(scans)
}
