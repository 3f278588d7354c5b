//! Smoothed particles, each on a node of the structure.

use fringeview_model::{Entities, Membership, Result};

use super::ParticlePresence;
use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::header::control::Control;
use crate::lsdyna::mesh::assembly::Assembly;
use crate::lsdyna::mesh::lookup::Lookup;
use crate::lsdyna::state::fields::FieldCatalogue;
use crate::lsdyna::state::records::{RecordEntry, sph_quantities};

/// The stored radius is that of influence, about 1.2 spacings. At this share of it, neighbours
/// nearly touch.
const DRAWN_SHARE: f32 = 0.4;

pub(crate) struct Sph {
    /// The words of each quantity.
    widths: Vec<usize>,
    pub nodes: Vec<u32>,
    parts: Vec<u32>,
}

impl Sph {
    pub fn read_flags(cursor: &mut Cursor) -> Result<Self> {
        let what = "the SPH flags";
        let length = cursor.count(64, what)?;
        let flags = cursor.integers(length.saturating_sub(1), what)?;
        let widths = flags
            .iter()
            .map(|flag| flag.unsigned_abs().min(9999) as usize)
            .collect();
        Ok(Self {
            widths,
            nodes: Vec::new(),
            parts: Vec::new(),
        })
    }

    /// Moves on only if the list is sound.
    pub fn read_list(&mut self, cursor: &mut Cursor, control: &Control) -> Result<()> {
        let mut after = *cursor;
        let pairs = after.integers(2 * control.sph_particles, "the list of SPH particles")?;
        let (nodes, parts) = (
            Lookup::internal(control.nodes),
            Lookup::internal(control.parts),
        );
        let place = |(index, &[node, part]): (usize, &[i64; 2])| {
            let cause = || {
                format!(
                    "SPH particle {} refers to node {node} and part {part}, and one is missing",
                    index + 1
                )
            };
            nodes
                .find(node)
                .zip(parts.find(part))
                .ok_or_else(|| cursor.ahead(2 * index).error(cause()))
        };
        (self.nodes, self.parts) = pairs
            .as_chunks()
            .0
            .iter()
            .enumerate()
            .map(place)
            .collect::<Result<_>>()?;
        *cursor = after;
        Ok(())
    }

    pub fn record_words(&self) -> usize {
        1 + self.widths.iter().sum::<usize>()
    }

    pub fn quantities(&self) -> Vec<RecordEntry> {
        sph_quantities(&self.widths)
    }

    pub fn add_to(
        &self,
        assembly: &mut Assembly,
        catalogue: &mut FieldCatalogue,
    ) -> ParticlePresence {
        let elements =
            assembly.add_particles(self.nodes.clone(), Membership::Each(self.parts.clone()));
        if let Some(block) = assembly.blocks.last_mut() {
            block.radius_share = DRAWN_SHARE;
        }
        let table = catalogue.table(Entities::Run(elements.clone()), self.record_words());
        catalogue.add_record(&table, "particle", self.quantities());
        ParticlePresence::Flags {
            flags: table.columns(0, 1),
            elements,
        }
    }
}
