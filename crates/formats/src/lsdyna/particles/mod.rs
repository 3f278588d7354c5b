//! Reads SPH particles, discrete element spheres and airbag particles.
//!
//! Each kind has a section in the root file and a table in each state. All become point elements
//! with a radius, and a particle that does not exist yet, or no longer, counts as deleted.

mod airbag;
mod des;
mod sph;

use std::ops::Range;

pub(crate) use airbag::Airbags;
pub(crate) use des::Spheres;
use fringeview_model::Result;
pub(crate) use sph::Sph;

use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::state::fields::FieldSource;
use crate::words::padded_text;

pub(crate) const RADIUS: &str = "radius";

/// Says how a state tells which particles exist.
pub(crate) enum ParticlePresence {
    /// A particle exists if its flag is positive.
    Flags {
        flags: FieldSource,
        elements: Range<usize>,
    },
    /// The first so many particles of each group exist.
    Counts {
        counts: FieldSource,
        groups: Vec<Range<usize>>,
    },
}

impl ParticlePresence {
    /// Clears the flags of the elements that are absent.
    pub fn apply(&self, state: Cursor, alive: &mut [bool]) -> Result<()> {
        match self {
            Self::Flags { flags, elements } => {
                for (alive, flag) in alive[elements.clone()]
                    .iter_mut()
                    .zip(flags.read(state, 0)?)
                {
                    *alive = flag > 0.0;
                }
            }
            Self::Counts { counts, groups } => {
                for (group, count) in groups.iter().zip(counts.read(state, 0)?) {
                    for alive in alive[group.clone()].iter_mut().skip(count as usize) {
                        *alive = false;
                    }
                }
            }
        }
        Ok(())
    }
}

/// A variable that the file itself names.
struct Variable {
    code: i64,
    name: String,
}

impl Variable {
    /// All the type codes come first, then the names, of eight words with a character each.
    fn read_all(cursor: &mut Cursor, count: usize, what: &str) -> Result<Vec<Self>> {
        let codes = cursor.integers(count, what)?;
        let letters: Vec<u8> = cursor
            .integers(8 * count, what)?
            .into_iter()
            .map(|letter| letter as u8)
            .collect();
        let variable = |((code, letters), number): ((i64, &[u8]), usize)| {
            let name = Some(padded_text(letters)).filter(|name| !name.is_empty());
            Self {
                code,
                name: name.unwrap_or_else(|| format!("variable_{number}")),
            }
        };
        Ok(codes
            .into_iter()
            .zip(letters.chunks(8))
            .zip(1..)
            .map(variable)
            .collect())
    }

    fn is_integer(&self) -> bool {
        matches!(self.code % 10, 1 | 5)
    }
}

/// Returns the name that the other elements have for a quantity, or else the file's.
fn common_name<'a>(name: &'a str, known: &[(&str, &'a str)]) -> &'a str {
    known
        .iter()
        .find(|pair| pair.0.eq_ignore_ascii_case(name))
        .map_or(name, |pair| pair.1)
}
