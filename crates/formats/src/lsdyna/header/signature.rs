//! Recognises a root file, and tells which database it is.

use fringeview_model::{Axis, Result};

use crate::lsdyna::header::control::{CONTROL_WORDS, word};
use crate::source::Source;
use crate::words::WordFormat;

/// FEMZIP puts this in place of the number of parts.
const FEMZIP: i64 = 76_893_465;
const TIME_HISTORY: i64 = 3;

/// Says what a root file holds, as far as its first words tell.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Signature {
    pub format: WordFormat,
    file_type: i64,
    /// An interface file of an ALE run.
    is_coupling: bool,
    pub compressed: bool,
}

impl Signature {
    /// Returns `None` where the file does not start with control words.
    pub fn of(source: &Source) -> Result<Option<Self>> {
        let head = source.head(8 * CONTROL_WORDS as u64)?;
        Ok(WordFormat::ALL.into_iter().find_map(|format| {
            let at = |address| format.integer(&head, address);
            let plausible = (2..=9).contains(&at(word::NDIM)?)
                && matches!(at(word::ICODE)?, 2 | 6)
                // A small integer here is connectivity that a member has taken over from its root.
                && !(1..900).contains(&at(word::VERSION)?)
                && at(word::NUMNP)? >= 0
                && (0..=2).contains(&at(word::IU)?);
            let compressed = at(word::NMMAT) == Some(FEMZIP);
            let is_coupling = at(word::NV2D).is_some_and(|values| values < 0);
            // Without a type, a time history database shows by its flag on the count of node
            // blocks.
            let file_type = match at(word::FILE_TYPE)? {
                0 if at(word::IFLAGD) == at(word::NDS)?.checked_add(1000) => TIME_HISTORY,
                stated => stated,
            };
            plausible.then_some(Self {
                format,
                file_type,
                is_coupling,
                compressed,
            })
        }))
    }

    /// Returns the database's usual file name. Old releases wrote no type, and their other files
    /// are taken for a d3plot.
    pub fn database(self) -> &'static str {
        let code = self.file_type.unsigned_abs();
        match if self.has_wide_ids() {
            code - 1000
        } else {
            code
        } {
            2 => "d3drlf",
            3 => "d3thdt",
            4 if self.is_coupling => "fsifor",
            4 => "intfor",
            5 => "d3part",
            6 => "blstfor",
            7 => "d3cpm",
            8 => "fsifor",
            11 => "d3eigv",
            12 => "d3mode",
            13 => "d3iter",
            21 => "d3ssd",
            22 => "d3spcm",
            23 => "d3psd",
            24 => "d3rms",
            25 => "d3ftg",
            26 => "d3acs",
            _ => "d3plot",
        }
    }

    pub fn has_wide_ids(self) -> bool {
        (1001..1100).contains(&self.file_type.unsigned_abs())
    }

    /// Returns whether *DATABASE_EXTENT_BINARY_COMP has left arrays out of the states.
    pub fn is_trimmed(self) -> bool {
        (-1100..0).contains(&self.file_type)
    }

    /// Returns whether its shells are the segments of contact, blast or coupling surfaces.
    pub fn is_interface(self) -> bool {
        matches!(self.database(), "intfor" | "blstfor" | "fsifor" | "d3cpm")
    }

    pub fn axis(self) -> Axis {
        match self.database() {
            "d3eigv" | "d3mode" => Axis::Mode,
            "d3ssd" | "d3psd" | "d3acs" => Axis::Frequency,
            _ => Axis::Time,
        }
    }

    /// Returns whether its states follow one another in time, and start with the model's energies.
    pub fn is_transient(self) -> bool {
        self.is_interface() || matches!(self.database(), "d3plot" | "d3part" | "d3drlf" | "d3thdt")
    }

    /// Returns what the analyst must know before reading a database whose content the manual leaves
    /// open.
    pub fn caution(self) -> Option<String> {
        let doubt = match self.database() {
            "d3ssd" => "no phase is read, so the values are not those of one instant",
            "d3spcm" | "d3psd" | "d3rms" => {
                "von Mises and principal values derived from its components do not hold"
            }
            "d3ftg" => "they may be damage, life or cycle counts",
            _ => return None,
        };
        let name = self.database();
        Some(format!(
            "the manual does not describe a {name}, so its fields are named as in a d3plot; {doubt}"
        ))
    }
}
