//! From flags to the indices that files list.

/// Returns the indices of the flags that are set.
pub(crate) fn flagged(flags: &[bool]) -> impl Iterator<Item = usize> {
    (0..flags.len()).filter(|&index| flags[index])
}
