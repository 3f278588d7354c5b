//! A large table that is read only when it is needed, for hosts that have no maps.
//!
//! Most tables are passed over once, and can go through the processor's cache piece by piece. That
//! is several times as quick as filling fresh memory with the whole of one.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use fringeview_model::Bytes;
use memmap2::MmapMut;
use parking_lot::Mutex;

use super::{OpenRead, Source, read_at};

struct Deferred {
    file: File,
    offset: u64,
    open_read: OpenRead,
    /// It is reserved at once, so that filling it cannot fail for want of addresses.
    room: Mutex<Option<MmapMut>>,
    whole: OnceLock<Option<MmapMut>>,
}

/// A read that fails leaves zeros, as a map's does, and fails the model's check of its files.
pub(super) fn bytes(source: &Source, file: &File, range: Range<u64>) -> io::Result<Bytes> {
    let count = usize::try_from(range.end - range.start).map_err(io::Error::other)?;
    let table = Arc::new(Deferred {
        file: file.try_clone()?,
        offset: range.start,
        open_read: OpenRead::in_free_slot(source),
        room: Mutex::new(Some(MmapMut::map_anon(count)?)),
        whole: OnceLock::new(),
    });
    let copied = table.clone();
    Ok(Bytes::deferred(table, count).with_copier(move |at, out| copied.copy(at, out)))
}

impl Deferred {
    /// Once the whole is at hand, a copy would gain nothing.
    fn copy(&self, at: usize, out: &mut [u8]) -> bool {
        self.whole.get().is_none() && read_at(&self.file, self.offset + at as u64, out).is_ok()
    }

    fn read_whole(&self) -> Option<MmapMut> {
        let mut room = self.room.lock().take()?;
        if let Err(cause) = read_at(&self.file, self.offset, &mut room) {
            self.open_read.fail(cause);
        }
        Some(room)
    }
}

impl AsRef<[u8]> for Deferred {
    fn as_ref(&self) -> &[u8] {
        let whole = self.whole.get_or_init(|| self.read_whole());
        whole.as_deref().unwrap_or_default()
    }
}
