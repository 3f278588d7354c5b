//! The only place that maps files. Maps are short-lived and cover only the bytes asked for.
//!
//! A solver may start again in the same folder at any time. Each read checks that the file still has its `identity`;
//! what happens to it under a map is caught by the `guard`, and turned into an error by the model's `vigil`.

mod guard;
mod identity;
#[cfg(test)]
mod tests;
mod vigil;

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fringeview_model::{Bytes, Error, Result};
use identity::{Fate, Identity};
pub(super) use vigil::{Lease, Vigil};

/// Below this many bytes, copying is quicker than mapping.
const SMALLEST_MAP: usize = 1 << 16;
/// A map of this size keeps its file open, so that one pass over it can copy instead.
#[cfg(unix)]
const SMALLEST_COPIED_MAP: usize = 4 << 20;

/// A file as it was when the model was opened. No handle is kept: a run can have thousands of files.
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

/// The lease is given up first, while its addresses are still the map's.
struct Mapped {
    _lease: Lease,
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
        let metadata = path
            .metadata()
            .map_err(|cause| Error::damaged(path, cause))?;
        if !metadata.is_file() {
            return Err(Error::damaged(path, "not a regular file"));
        }
        Ok(Self::new(
            path.to_owned(),
            metadata.len(),
            Content::OnDisk(Identity::of(path, &metadata)),
        ))
    }

    /// `path` only names it.
    pub fn in_memory(path: PathBuf, content: Vec<u8>) -> Self {
        Self::new(
            path,
            content.len() as u64,
            Content::InMemory(Bytes::new(content)),
        )
    }

    fn new(path: PathBuf, len: u64, content: Content) -> Self {
        Self(Arc::new(Shared {
            path,
            len,
            serial: vigil::next_serial(),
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

    /// At most the first `count` bytes.
    pub fn head(&self, count: u64) -> Result<Bytes> {
        self.bytes(0, count.min(self.len()))
    }

    pub fn bytes(&self, offset: u64, count: u64) -> Result<Bytes> {
        let (end, len) = (offset.saturating_add(count), self.len());
        let too_short = || {
            let cause = format!("{count} bytes are needed here, but the file ends at byte {len}");
            Error::at_byte(self.path(), offset, cause)
        };
        let count = usize::try_from(count)
            .ok()
            .filter(|_| end <= len)
            .ok_or_else(too_short)?;
        let identity = match &self.0.content {
            Content::InMemory(content) => {
                return content
                    .slice(offset as usize..end as usize)
                    .ok_or_else(too_short);
            }
            Content::OnDisk(identity) => identity,
        };
        let file = File::open(self.path()).map_err(|cause| self.failed(cause))?;
        identity.remember(&file);
        let mapped = if count < SMALLEST_MAP {
            None
        } else {
            self.map(&file, offset, count).transpose()
        };
        let bytes = mapped.unwrap_or_else(|| copy(&file, offset, count).map(Bytes::new));
        self.check_against(file.metadata())?;
        bytes.map_err(|cause| self.failed(cause))
    }

    /// `None` where the guard has no room for another map.
    fn map(&self, file: &File, offset: u64, count: usize) -> io::Result<Option<Bytes>> {
        // SAFETY: the map is read-only, the guard stands in for pages that the file loses, and its bytes are
        // only ever decoded as numbers, for which any content is valid.
        #[allow(unsafe_code)]
        let map = unsafe {
            memmap2::MmapOptions::new()
                .offset(offset)
                .len(count)
                .map(file)
        }?;
        let bytes = Lease::of_map(self, &map).map(|_lease| Bytes::new(Mapped { _lease, map }));
        #[cfg(unix)]
        if let Some(file) = (count >= SMALLEST_COPIED_MAP)
            .then(|| file.try_clone().ok())
            .flatten()
        {
            use std::os::unix::fs::FileExt;
            return Ok(bytes.map(|bytes| {
                bytes
                    .with_copier(move |at, out| file.read_exact_at(out, offset + at as u64).is_ok())
            }));
        }
        Ok(bytes)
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
        identity
            .fate(self.path(), &metadata)
            .map_or(Ok(()), |fate| Err(self.lost(fate)))
    }

    fn failed(&self, cause: io::Error) -> Error {
        match cause.kind() {
            io::ErrorKind::NotFound => self.lost(Fate::Removed),
            _ => Error::damaged(self.path(), cause),
        }
    }

    fn lost(&self, fate: Fate) -> Error {
        Error::damaged(
            self.path(),
            format!(
                "the file {} since it was opened; open it again",
                fate.describe()
            ),
        )
    }
}

fn copy(mut file: &File, offset: u64, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; count];
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}
