//! Sums up the elements of a part, so that a deck and a mesh can be compared without a list of
//! either's elements.

use fringeview_model::{ElementKind, Mesh};

/// The kinds whose elements are compared. The solver makes particles of its own.
const KINDS: [ElementKind; 4] = [
    ElementKind::Solid,
    ElementKind::ThickShell,
    ElementKind::Shell,
    ElementKind::Beam,
];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Tally {
    /// They are in the order of `KINDS`.
    counts: [usize; 4],
    /// This sum of scrambled ids does not depend on their order.
    checksum: u64,
}

impl Tally {
    /// Returns the tally of each part of a mesh.
    pub fn of_parts(mesh: &Mesh, part_count: usize) -> Vec<Self> {
        let mut tallies = vec![Self::default(); part_count];
        for (block, elements) in mesh.blocks().filter(|(block, _)| !block.auxiliary) {
            for index in 0..elements.len() {
                tallies[block.parts.get(index)].add(block.kind, block.ids.get(index));
            }
        }
        tallies
    }

    pub fn add(&mut self, kind: ElementKind, id: i64) {
        if let Some(place) = KINDS.iter().position(|&known| known == kind) {
            self.counts[place] += 1;
            self.checksum = self.checksum.wrapping_add(scramble(id));
        }
    }

    pub fn merge(&mut self, other: Self) {
        for (count, more) in self.counts.iter_mut().zip(other.counts) {
            *count += more;
        }
        self.checksum = self.checksum.wrapping_add(other.checksum);
    }

    pub fn is_empty(&self) -> bool {
        self.counts == [0; 4]
    }

    pub fn has_counts_of(&self, other: &Self) -> bool {
        self.counts == other.counts
    }

    /// Says whether `whole` has more elements, and no fewer of any kind.
    pub fn could_be_part_of(&self, whole: &Self) -> bool {
        let mut pairs = self.counts.iter().zip(&whole.counts);
        self.counts != whole.counts && pairs.all(|(own, whole)| own <= whole)
    }

    /// Returns the kinds that it has, with their counts.
    pub fn kinds(&self) -> impl Iterator<Item = (ElementKind, usize)> {
        let counts = KINDS.into_iter().zip(self.counts);
        counts.filter(|&(_, count)| count > 0)
    }

    /// Returns words such as `12 shells and 1 beam`.
    pub fn describe(&self) -> String {
        let mut words = Vec::new();
        for (kind, count) in self.kinds() {
            let plural = if count == 1 { "" } else { "s" };
            words.push(format!("{count} {}{plural}", kind.name().replace('_', " ")));
        }
        if words.is_empty() {
            return "no elements".into();
        }
        words.join(" and ")
    }
}

/// This is the last step of SplitMix64. Without it, ids 1 and 4 would pass for 2 and 3.
fn scramble(id: i64) -> u64 {
    let mut bits = id as u64;
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
