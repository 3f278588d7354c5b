//! Recognises HDF5 without its library.

use super::source::Source;

const SIGNATURE: &[u8; 8] = b"\x89HDF\r\n\x1a\n";

/// The signature starts the file, or follows a block of the user's whose size is a power of two.
pub(super) fn is_hdf5(source: &Source) -> bool {
    let offsets = [0].into_iter().chain((9..63).map(|power| 1 << power));
    offsets
        .map_while(|offset| source.bytes(offset, 8).ok())
        .any(|bytes| *bytes == *SIGNATURE)
}
