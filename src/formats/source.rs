//! The only place that maps files. Maps are short-lived and cover only the bytes asked for.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::model::Bytes;

/// Below this many bytes, copying is quicker than mapping.
const SMALLEST_MAP: usize = 1 << 16;

/// A file as it was when the model was opened. No handle is kept: a run can have thousands of files.
#[derive(Clone)]
pub(crate) struct Source {
    path: PathBuf,
    len: u64,
    /// The content of a file that exists only in memory.
    memory: Option<Bytes>,
}

impl std::fmt::Debug for Source {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.path.fmt(formatter)
    }
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let metadata = path.metadata().map_err(|cause| Error::in_file(path, cause))?;
        if !metadata.is_file() {
            return Err(Error::in_file(path, "not a regular file"));
        }
        Ok(Self { path: path.to_owned(), len: metadata.len(), memory: None })
    }

    /// `path` only names it.
    pub fn in_memory(path: PathBuf, content: Vec<u8>) -> Self {
        Self { path, len: content.len() as u64, memory: Some(Bytes::new(content)) }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn all(&self) -> Result<Bytes> {
        self.bytes(0, self.len)
    }

    /// At most the first `count` bytes.
    pub fn head(&self, count: u64) -> Result<Bytes> {
        self.bytes(0, count.min(self.len))
    }

    pub fn bytes(&self, offset: u64, count: u64) -> Result<Bytes> {
        let end = offset.saturating_add(count);
        if let Some(content) = &self.memory {
            return content.slice(offset as usize..end as usize).ok_or_else(|| self.too_short(offset, count, self.len));
        }
        let failed = |cause| Error::in_file(&self.path, cause);
        let mut file = File::open(&self.path).map_err(failed)?;
        let len = file.metadata().map_err(failed)?.len();
        let count =
            usize::try_from(count).ok().filter(|_| end <= len).ok_or_else(|| self.too_short(offset, count, len))?;
        if count < SMALLEST_MAP {
            let mut copy = vec![0; count];
            file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut copy)).map_err(failed)?;
            return Ok(Bytes::new(copy));
        }
        // SAFETY: the map is read-only, its range was just checked against the file, and its bytes are
        // only ever decoded as numbers, for which any content is valid.
        #[allow(unsafe_code)]
        let map = unsafe { memmap2::MmapOptions::new().offset(offset).len(count).map(&file) };
        Ok(Bytes::new(map.map_err(failed)?))
    }

    fn too_short(&self, offset: u64, count: u64, len: u64) -> Error {
        let cause = if len < self.len {
            "the file has become shorter since it was opened; open it again".into()
        } else {
            format!("{count} bytes are needed here, but the file ends at byte {len}")
        };
        Error::at_byte(&self.path, offset, cause)
    }
}
