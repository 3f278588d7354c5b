//! PLOT3D's grid, solution and function files. Nothing in them says how they are laid out, so every
//! layout is tried, and the one that accounts for the file's length is taken.

use std::path::Path;

use fringeview_model::{Bytes, Error, Precision, Result};

use super::stream::{Binary, Integers, Reals, Stream};
use crate::last_number::{self, LastNumber};
use crate::text;
use crate::words::WordFormat;

pub(super) const MOST_BLOCKS: usize = 1 << 20;

/// Old files are padded to whole disk blocks.
const MOST_PADDING: usize = 4096;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Grid {
        iblank: bool,
    },
    /// A Q file: density, momentum and energy.
    Solution,
    /// OVERFLOW's Q file, which adds the ratio of specific heats and more.
    Overflow,
    Function,
}

pub(super) struct File {
    pub kind: Kind,
    pub dimensions: usize,
    pub precision: Precision,
    pub blocks: Vec<Block>,
    /// This is the time of a solution's first block.
    pub time: f64,
    padding: usize,
}

pub(super) struct Block {
    /// Counts the nodes along i, j and k.
    pub size: [usize; 3],
    pub array_count: usize,
    /// The arrays lie one after another.
    pub arrays: Reals,
    pub iblank: Option<Integers>,
}

/// Returns `None` unless it starts with a count and goes on with numbers.
pub(super) fn numeric_text(bytes: Bytes) -> Option<Bytes> {
    let is_numeric = |head: &[u8]| {
        let head = text::decode(&head[..head.len().min(256)]);
        let allowed = |letter: char| {
            letter.is_ascii_whitespace() || "0123456789+-.eEdD,*\x1a".contains(letter)
        };
        head.trim_start()
            .starts_with(|first: char| first.is_ascii_digit())
            && head.chars().all(allowed)
    };
    is_numeric(&bytes).then(|| text::plain(bytes))
}

/// Returns each way in which a file of bare numbers may be stored.
pub(super) fn readings(path: &Path, bytes: Bytes) -> Result<Vec<Binary<'_>>> {
    if let Some(text) = numeric_text(bytes.clone()) {
        if LastNumber::of(&text) == LastNumber::Cut {
            return Err(Error::damaged(path, last_number::CUT));
        }
        let numbers =
            text::listed_numbers(&text).map_err(|cause| Error::unsupported(path, cause))?;
        return Ok(numbers
            .map(|numbers| Binary::of_text(path, numbers))
            .into_iter()
            .collect());
    }
    let ways = [4, 8, 0]
        .into_iter()
        .flat_map(|mark| WordFormat::ALL.map(|format| (format, mark)));
    Ok(ways
        .map(|(format, mark)| Binary::new(path, bytes.clone(), format, mark))
        .collect())
}

impl File {
    /// The best of the layouts that are `wanted`. Record marks that agree say more than a length
    /// that does.
    pub fn detect(readings: &[Binary], wanted: impl Fn(&Self) -> bool) -> Option<Self> {
        let (records, bare): (Vec<Binary>, _) =
            readings.iter().cloned().partition(Binary::has_records);
        let starts_with_record = records
            .iter()
            .any(|stream| stream.clone().integer().is_ok());
        Self::least_padded(&records, &wanted).or_else(|| {
            Self::least_padded(&bare, &wanted)
                .filter(|file| file.padding == 0 || !starts_with_record)
        })
    }

    /// The commoner of equal ones.
    fn least_padded(readings: &[Binary], wanted: impl Fn(&Self) -> bool) -> Option<Self> {
        let kinds = [
            Kind::Grid { iblank: false },
            Kind::Grid { iblank: true },
            Kind::Solution,
            Kind::Overflow,
            Kind::Function,
        ];
        let mut best: Option<Self> = None;
        for dimensions in [3, 2, 1] {
            for (kind, counted) in kinds
                .into_iter()
                .flat_map(|kind| [(kind, true), (kind, false)])
            {
                let fitting = readings
                    .iter()
                    .filter_map(|stream| Self::read(stream.clone(), kind, dimensions, counted));
                best = best
                    .into_iter()
                    .chain(fitting.filter(&wanted))
                    .min_by_key(|file| file.padding);
                if best.as_ref().is_some_and(|file| file.padding == 0) {
                    return best;
                }
            }
        }
        best
    }

    /// `counted` says whether the file starts with its number of blocks.
    fn read(mut stream: Binary, kind: Kind, dimensions: usize, counted: bool) -> Option<Self> {
        let length = stream.bytes_left();
        let count = if counted {
            stream
                .count()
                .ok()
                .filter(|count| (1..=MOST_BLOCKS).contains(count))?
        } else {
            1
        };
        stream.end_record().ok()?;
        let width = dimensions + usize::from(kind == Kind::Function);
        let sizes = stream.integers(count * width).ok()?.to_vec();
        let sizes: Vec<usize> = sizes
            .into_iter()
            .map(|size| usize::try_from(size).ok().filter(|&size| size > 0))
            .collect::<Option<_>>()?;
        let mut solution_arrays = dimensions + 2;
        if kind == Kind::Overflow {
            solution_arrays = stream
                .count()
                .ok()
                .filter(|&arrays| stream.has_records() && arrays >= solution_arrays)?;
            let _species = stream.count().ok()?;
        }
        stream.end_record().ok()?;

        let mut file = Self {
            kind,
            dimensions,
            precision: stream.precision(),
            blocks: vec![],
            time: 0.0,
            padding: 0,
        };
        for given in sizes.chunks(width) {
            let size = std::array::from_fn(|axis| if axis < dimensions { given[axis] } else { 1 });
            let nodes = size
                .iter()
                .try_fold(1, |count: usize, &nodes| count.checked_mul(nodes))?;
            let array_count = match kind {
                Kind::Grid { .. } => dimensions,
                Kind::Function => given[dimensions],
                Kind::Solution | Kind::Overflow => {
                    // The Mach number, the angle of attack, the Reynolds number and the time.
                    let time = stream.reals(4).ok()?.values().last()?;
                    file.time = if file.blocks.is_empty() && time.is_finite() {
                        time
                    } else {
                        file.time
                    };
                    if kind == Kind::Overflow {
                        stream.skip_rest_of_record().ok()?;
                    }
                    solution_arrays
                }
            };
            let arrays = stream.reals(nodes.checked_mul(array_count)?).ok()?;
            let iblank = (kind == Kind::Grid { iblank: true })
                .then(|| stream.integers(nodes))
                .transpose()
                .ok()?;
            stream.end_record().ok()?;
            file.blocks.push(Block {
                size,
                array_count,
                arrays,
                iblank,
            });
        }
        file.padding = stream.bytes_left();
        let allowed = if stream.is_text() || dimensions == 1 {
            0
        } else {
            MOST_PADDING.min(length / 16)
        };
        // A real read as an integer is huge.
        let are_flags = |iblank: &Integers| {
            !iblank
                .map(|flag| flag.unsigned_abs() > MOST_BLOCKS as u64)
                .contains(&true)
        };
        (file.padding <= allowed
            && file
                .blocks
                .iter()
                .flat_map(|block| &block.iblank)
                .all(are_flags))
        .then_some(file)
    }
}
