//! Picks a patch's share out of an array. Indices mostly come in runs, which are taken as a whole.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

const LONGEST_RUN: usize = 256;
const RUNS_PER_TASK: usize = 64;

/// `None` unless each index is one more than the last.
#[inline]
fn as_run(indices: &[u32]) -> Option<Range<usize>> {
    let (first, last) = (*indices.first()?, *indices.last()?);
    let strays = || {
        indices.iter().zip(0..).fold(0, |all, (index, step)| {
            all | index.wrapping_sub(step) ^ first
        })
    };
    (last.wrapping_sub(first) as usize == indices.len() - 1 && strays() == 0)
        .then_some(first as usize..last as usize + 1)
}

pub(super) fn gather<T: bytemuck::Pod + Send + Sync>(values: &[T], indices: &[u32]) -> Arc<Vec<T>> {
    let of_run = |run: Range<usize>, out: &mut [T]| out.copy_from_slice(&values[run]);
    gather_with(indices, |index| values[index], of_run)
}

/// `of_run` fills in what `one` would give for each index of a run.
#[inline]
pub(super) fn gather_with<T: bytemuck::Pod + Send>(
    indices: &[u32],
    one: impl Fn(usize) -> T + Sync,
    of_run: impl Fn(Range<usize>, &mut [T]) + Sync,
) -> Arc<Vec<T>> {
    let mut all = Vec::with_capacity(indices.len());
    let pieces = all.spare_capacity_mut()[..indices.len()]
        .par_chunks_mut(LONGEST_RUN)
        .zip(indices.par_chunks(LONGEST_RUN));
    pieces
        .with_min_len(RUNS_PER_TASK)
        .for_each(|(places, indices)| {
            // Clearing a piece that stays in the cache costs little, unlike clearing the whole
            // beforehand.
            places.fill(std::mem::MaybeUninit::new(T::zeroed()));
            // SAFETY: each place has just been given a value.
            #[allow(unsafe_code)]
            let out = unsafe { places.assume_init_mut() };
            if let Some(run) = as_run(indices) {
                of_run(run, out);
            } else {
                out.iter_mut()
                    .zip(indices)
                    .for_each(|(value, &index)| *value = one(index as usize));
            }
        });
    // SAFETY: the pieces make up this many values.
    #[allow(unsafe_code)]
    unsafe {
        all.set_len(indices.len());
    }
    Arc::new(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_and_strays_give_the_same_as_indexing() {
        let values: Vec<u32> = (0..2000).map(|index| 7 * index).collect();
        let mut indices: Vec<u32> = (3..1500).chain([9, 9, 0]).collect();
        indices.swap(300, 301);
        assert_eq!(
            *gather(&values, &indices),
            Vec::from_iter(indices.iter().map(|index| 7 * index))
        );
        assert_eq!(
            [&[4, 5, 6][..], &[4, 4, 6], &[6, 5], &[]].map(as_run),
            [Some(4..7), None, None, None]
        );
    }
}
