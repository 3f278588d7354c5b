//! Reads the bytes of files that may change at any time. No other module maps a file.
//!
//! A solver may start again in the same folder while its results are open. So each read checks
//! that the file still has the `identity` that it had when it was opened.
//!
//! There are two ways to read. By default the bytes are copied, and a file that is cut meanwhile
//! only makes the read fail. A program that calls [`enable_memory_maps`] gets short-lived maps of
//! the larger ranges instead, which is quicker. A map is read long after it was checked, so the
//! `sigbus` handler stands in for pages that the file loses, and the model's `monitor` turns that
//! into an error. Without maps, a large table is `deferred` and watched in the same way.
//!
//! On Windows a file that is open can be in a solver's way, so there a read always copies, and
//! closes the file before it returns.

#[cfg(unix)]
mod deferred;
mod identity;
mod monitor;
mod samples;
mod scan;
mod sigbus;
#[cfg(test)]
mod tests;
mod watched;

use std::fs::{File, Metadata};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fringeview_model::{Bytes, Error, ErrorKind, Result};
use identity::{FileChange, Identity};
pub(super) use monitor::{ChangeMonitor, OpenRead};
pub(super) use scan::Scan;
pub(super) use sigbus::are_maps_enabled;
pub use sigbus::enable_memory_maps;
pub use watched::WatchedFile;

/// Below this many bytes, copying is quicker than mapping.
const SMALLEST_MAP: usize = 1 << 16;
/// A range of this size keeps its file open, so that one pass over it can copy it in pieces.
#[cfg(unix)]
const SMALLEST_IN_PIECES: usize = 4 << 20;

/// A file as it was when the model was opened. No handle is kept: a run can have thousands of
/// files.
#[derive(Clone)]
pub(crate) struct Source(Arc<Shared>);

struct Shared {
    path: PathBuf,
    len: u64,
    /// Tells this opening of the file from others.
    serial: u64,
    content: Content,
}

enum Content {
    OnDisk(Identity),
    InMemory(Bytes),
}

/// The fields drop in order, so the handler forgets the addresses while they are still the map's.
struct Mapped {
    _open_read: OpenRead,
    map: memmap2::Mmap,
}

impl AsRef<[u8]> for Mapped {
    fn as_ref(&self) -> &[u8] {
        &self.map
    }
}

impl std::fmt::Debug for Source {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.path().fmt(formatter)
    }
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let metadata = path.metadata().map_err(|cause| Error::io(path, cause))?;
        if !metadata.is_file() {
            return Err(Error::io(path, "not a regular file"));
        }
        Ok(Self::new(
            path.to_owned(),
            metadata.len(),
            Content::OnDisk(Identity::of(path, &metadata)),
        ))
    }

    /// Serves bytes that are already at hand. `path` only names them in messages.
    pub fn in_memory(path: PathBuf, content: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        let content = Bytes::new(content);
        Self::new(path, content.len() as u64, Content::InMemory(content))
    }

    fn new(path: PathBuf, len: u64, content: Content) -> Self {
        Self(Arc::new(Shared {
            path,
            len,
            serial: monitor::next_serial(),
            content,
        }))
    }

    pub fn path(&self) -> &Path {
        &self.0.path
    }

    pub fn len(&self) -> u64 {
        self.0.len
    }

    pub fn all(&self) -> Result<Bytes> {
        self.bytes(0, self.len())
    }

    /// Reads at most the first `count` bytes.
    pub fn head(&self, count: u64) -> Result<Bytes> {
        self.bytes(0, count.min(self.len()))
    }

    pub fn bytes(&self, offset: u64, count: u64) -> Result<Bytes> {
        let (end, len) = (offset.saturating_add(count), self.len());
        let too_short = || {
            let cause = format!("{count} bytes are needed here, but the file ends at byte {len}");
            Error::at_byte(self.path(), offset, cause)
        };
        if end > len {
            return Err(too_short());
        }
        let count = usize::try_from(count).map_err(|_| too_short())?;
        let identity = match &self.0.content {
            Content::InMemory(content) => {
                return content
                    .slice(offset as usize..end as usize)
                    .ok_or_else(too_short);
            }
            Content::OnDisk(identity) => identity,
        };
        self.read_checked(identity, |file| {
            if count >= SMALLEST_MAP
                && are_maps_enabled()
                && let Some(mapped) = self.map(file, offset, count)?
            {
                return Ok(mapped);
            }
            copy(file, offset, count).map(Bytes::new)
        })
    }

    /// As [`Self::bytes`], for numbers that go into a slab. Like a map, they may be read only when
    /// they are decoded.
    pub fn table(&self, offset: u64, count: u64) -> Result<Bytes> {
        #[cfg(unix)]
        if let Content::OnDisk(identity) = &self.0.content
            && let Some(end) = offset.checked_add(count).filter(|&end| end <= self.len())
            && count >= SMALLEST_IN_PIECES as u64
            && !are_maps_enabled()
        {
            return self.read_checked(identity, |file| deferred::bytes(self, file, offset..end));
        }
        self.bytes(offset, count)
    }

    /// Returns bytes of the whole file's length, of which only `ranges` need be the file's.
    ///
    /// A parser can then use the file's own offsets. Where the file is not mapped, the rest are
    /// zeros that take neither time nor memory.
    pub fn sparse(&self, ranges: &[Range<usize>]) -> Result<Bytes> {
        let Content::OnDisk(identity) = &self.0.content else {
            return self.all();
        };
        let Ok(len) = usize::try_from(self.len()) else {
            return self.all();
        };
        if len < SMALLEST_MAP || are_maps_enabled() {
            return self.all();
        }
        self.read_checked(identity, |file| {
            let mut zeros = memmap2::MmapOptions::new()
                .len(len)
                .no_reserve_swap()
                .map_anon()?;
            for range in ranges {
                let (start, end) = (range.start.min(len), range.end.min(len));
                read_at(file, start as u64, &mut zeros[start..end])?;
            }
            Ok(Bytes::new(zeros))
        })
    }

    /// Checks the file after the read, since a change explains a failure better than its own cause.
    fn read_checked(
        &self,
        identity: &Identity,
        read: impl FnOnce(&File) -> io::Result<Bytes>,
    ) -> Result<Bytes> {
        let file = File::open(self.path()).map_err(|cause| self.failed(cause))?;
        // The read changes the time of access, which tells a touch from a write.
        self.check_against(file.metadata())?;
        identity.remember(&file);
        let bytes = read(&file);
        self.check_against(file.metadata())?;
        bytes.map_err(|cause| self.failed(cause))
    }

    /// Returns `None` where the handler has no room for another map.
    fn map(&self, file: &File, offset: u64, count: usize) -> io::Result<Option<Bytes>> {
        // SAFETY: the map is read-only, the handler stands in for pages that the file loses, and
        // its bytes are only ever decoded as numbers, for which any content is valid.
        #[allow(unsafe_code)]
        let map = unsafe {
            memmap2::MmapOptions::new()
                .offset(offset)
                .len(count)
                .map(file)
        }?;
        let Some(_open_read) = OpenRead::of_map(self, &map) else {
            return Ok(None);
        };
        let bytes = Bytes::mapped(Mapped { _open_read, map });
        #[cfg(unix)]
        if count >= SMALLEST_IN_PIECES
            && let Ok(file) = file.try_clone()
        {
            let copier =
                move |at: usize, out: &mut [u8]| read_at(&file, offset + at as u64, out).is_ok();
            return Ok(Some(bytes.with_copier(copier)));
        }
        Ok(Some(bytes))
    }

    /// Fails where the file no longer starts with what it held when it was opened.
    fn check(&self) -> Result<()> {
        self.check_against(self.path().metadata())
    }

    fn check_against(&self, metadata: io::Result<Metadata>) -> Result<()> {
        let Content::OnDisk(identity) = &self.0.content else {
            return Ok(());
        };
        let metadata = metadata.map_err(|cause| self.failed(cause))?;
        match identity.change(self.path(), &metadata) {
            Some(change) => Err(self.changed(change)),
            None => Ok(()),
        }
    }

    fn failed(&self, cause: io::Error) -> Error {
        match cause.kind() {
            io::ErrorKind::NotFound => self.changed(FileChange::Removed),
            _ => Error::io(self.path(), cause),
        }
    }

    fn changed(&self, change: FileChange) -> Error {
        Error::in_file(
            ErrorKind::FileChanged,
            self.path(),
            format!(
                "the file {} since it was opened; open it again",
                change.describe()
            ),
        )
    }
}

fn copy(file: &File, offset: u64, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = bytemuck::try_zeroed_vec(count).map_err(|()| io::ErrorKind::OutOfMemory)?;
    read_at(file, offset, &mut bytes)?;
    Ok(bytes)
}

#[cfg(unix)]
fn read_at(file: &File, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

#[cfg(not(unix))]
fn read_at(mut file: &File, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    io::Read::read_exact(&mut file, bytes)
}
