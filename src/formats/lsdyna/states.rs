//! Finds the states in a family's files, and checks their computed length against the end markers.

use super::cursor::{BLOCK_WORDS, Cursor, END_MARKER};
use crate::error::Result;
use crate::progress::Progress;

/// Where a state lies.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    /// An index into the family's files.
    pub file: usize,
    pub word: usize,
    pub time: f64,
}

/// How the states of one file end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Ending {
    /// With a marker after a whole number of states.
    Marker,
    /// With a marker after this many words, which are no whole number of states.
    MisplacedMarker(usize),
    /// Without a marker, after a whole state or none.
    Unmarked,
    /// Within a state.
    Cut,
}

pub(super) struct Scan {
    times: Vec<f64>,
    ending: Ending,
    /// In words, the marker included.
    length: usize,
}

impl Scan {
    pub fn of(start: Cursor, state_words: usize) -> Result<Self> {
        let (format, words) = (start.format, start.remaining());
        let bytes = start.peek(words)?;
        let real = |word| format.real(&bytes, word).unwrap_or_default();
        let times = |count: usize| (0..count).map(|state| real(state * state_words)).collect();
        if let Some(count) = (0..words).step_by(state_words).position(|word| real(word) == END_MARKER) {
            return Ok(Self { times: times(count), ending: Ending::Marker, length: count * state_words + 1 });
        }
        let written = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |byte| byte / format.size() + 1);
        if written > 0 && real(written - 1) == END_MARKER {
            return Ok(Self { times: Vec::new(), ending: Ending::MisplacedMarker(written - 1), length: written });
        }
        // Zeros that could be padding, or space that was never filled, must not pass for results.
        let ends_with_state = words % BLOCK_WORDS != 0 && words == written.next_multiple_of(state_words);
        let count = if ends_with_state { words } else { written } / state_words;
        let ending = if written > count * state_words { Ending::Cut } else { Ending::Unmarked };
        Ok(Self { times: times(count), ending, length: words })
    }

    /// Whether there is nothing but a marker or padding.
    pub fn is_blank(&self) -> bool {
        self.times.is_empty() && matches!(self.ending, Ending::Marker | Ending::Unmarked)
    }

    /// The words from the start of the states to whatever follows them.
    pub fn length(&self) -> usize {
        self.length
    }
}

/// The states of every file. `starts` has a file's index and the place where its states begin.
pub(super) fn locate(
    starts: &[(usize, Cursor)],
    state_words: usize,
    progress: &Progress,
    warnings: &mut Vec<String>,
) -> Result<Vec<Place>> {
    progress.begin("Finding the states", starts.len());
    let scan = |&(_, start): &(usize, Cursor)| progress.step().and_then(|()| Scan::of(start, state_words));
    let scans = starts.iter().map(scan).collect::<Result<Vec<_>>>()?;
    let confirmed = scans.iter().any(|scan| scan.ending == Ending::Marker && !scan.times.is_empty());
    let mut places: Vec<Place> = Vec::new();
    let mut follows_cut = false;
    let mut disordered = false;
    for (&(file, start), scan) in starts.iter().zip(&scans) {
        let name = start.source.path().file_name().unwrap_or_default().display();
        let continues = std::mem::replace(&mut follows_cut, scan.ending == Ending::Cut);
        let plausible = scan.times.iter().all(|time| time.is_finite()) && (confirmed || scan.times.is_sorted());
        match scan.ending {
            Ending::MisplacedMarker(_) | Ending::Cut | Ending::Unmarked if continues => {
                warnings.push(format!("{name} may continue a state of the file before; such states are not read"));
                continue;
            }
            Ending::MisplacedMarker(words) => {
                let outcome = if confirmed { "it is left out" } else { "no results are shown" };
                warnings.push(format!(
                    "{name} has {words} words before its end marker, which is no whole number of states of \
                     {state_words} words; {outcome}"
                ));
                if confirmed {
                    continue;
                }
                return Ok(Vec::new());
            }
            _ if !plausible => {
                warnings.push(format!(
                    "{name} does not hold states of {state_words} words with valid times; it is left out"
                ));
                continue;
            }
            Ending::Cut => warnings.push(format!("{name} is cut off within a state, which is left out")),
            Ending::Unmarked if scan.times.is_empty() => warnings.push(format!("{name} is empty")),
            Ending::Unmarked => warnings.push(format!("{name} has no end marker; the run may be unfinished")),
            Ending::Marker => {}
        }
        for (state, &time) in scan.times.iter().enumerate() {
            if places.last().is_some_and(|last| time < last.time) && !std::mem::replace(&mut disordered, true) {
                warnings
                    .push(format!("time goes backwards in {name}, which may be left from another run or a restart"));
            }
            places.push(Place { file, word: start.position + state * state_words, time });
        }
    }
    Ok(places)
}
