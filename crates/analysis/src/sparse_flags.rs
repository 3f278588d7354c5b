//! Says at once whether any flag in a range may be set.
//!
//! Erosion, a hidden part or a section touches few nodes and elements, and files mostly number
//! those of one region close together. Whatever lies in an untouched range is then passed over.

use rayon::prelude::*;

const BLOCK: usize = 64;
const BLOCKS_PER_TASK: usize = 1 << 10;

pub struct SparseFlags {
    /// For each block, and then for the end: how many blocks before it have a flag set.
    before: Vec<u32>,
}

impl SparseFlags {
    pub fn new<T: Copy + Sync>(values: &[T], is_set: impl Fn(T) -> bool + Sync) -> Self {
        // It has no early exit, so that it is vectorised.
        let any = |block: &[T]| {
            block
                .iter()
                .fold(0, |any, &value| any | u8::from(is_set(value)))
        };
        let blocks: Vec<u8> = values
            .par_chunks(BLOCK)
            .with_min_len(BLOCKS_PER_TASK)
            .map(any)
            .collect();
        let mut before = vec![0; blocks.len() + 1];
        for (block, any) in blocks.into_iter().enumerate() {
            before[block + 1] = before[block] + u32::from(any);
        }
        Self { before }
    }

    /// Both ends are included. A flag close beside the range may count too.
    #[inline]
    pub fn may_have(&self, [first, last]: [u32; 2]) -> bool {
        self.before[last as usize / BLOCK + 1] > self.before[first as usize / BLOCK]
    }
}

/// Returns the lowest and the highest of some indices.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(crate) fn span_of(indices: &[u32]) -> [u32; 2] {
    let (mut lowest, mut highest) = (u32::MAX, 0);
    for &index in indices {
        (lowest, highest) = (lowest.min(index), highest.max(index));
    }
    [lowest.min(highest), highest]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_is_found_in_every_range_that_has_it() {
        let flags = SparseFlags::new(&Vec::from_iter(0..300), |index| index == 128);
        let spans = [[0, 127], [0, 128], [128, 128], [128, 299], [192, 299]];
        assert_eq!(
            spans.map(|span| flags.may_have(span)),
            [false, true, true, true, false]
        );
    }
}
