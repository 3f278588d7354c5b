//! Reads many small pieces of a file through one handle and one buffer.
//!
//! Nothing is mapped, so a pass over gigabytes takes no memory to speak of. The buffer reads
//! further ahead for as long as the pieces follow each other closely.

use std::fs::File;

use fringeview_model::{Error, Result};

use super::{Content, Source, read_at};

const LEAST_READ: usize = 256;
const MOST_AHEAD: usize = 256 << 10;
/// Copying this many bytes for nothing costs about as much as another read.
const NEAR: u64 = 4096;

/// One pass over a [`Source`]. Call [`Self::finish`] before using what came of it.
pub(crate) struct Scan<'a> {
    source: &'a Source,
    /// The file is opened at the first read.
    file: Option<File>,
    buffer: Vec<u8>,
    /// The offset in the file of the buffer's first byte, and how many of its bytes are filled.
    start: u64,
    filled: usize,
    ahead: usize,
}

impl<'a> Scan<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self {
            source,
            file: None,
            buffer: Vec::new(),
            start: 0,
            filled: 0,
            ahead: LEAST_READ,
        }
    }

    pub fn source(&self) -> &'a Source {
        self.source
    }

    pub fn bytes(&mut self, offset: u64, count: usize) -> Result<&[u8]> {
        let (source, end) = (self.source, offset.saturating_add(count as u64));
        if end > source.len() {
            let len = source.len();
            let cause = format!("{count} bytes are needed here, but the file ends at byte {len}");
            return Err(Error::at_byte(source.path(), offset, cause));
        }
        if let Content::InMemory(content) = &source.0.content {
            return Ok(&content[offset as usize..end as usize]);
        }
        if offset < self.start || end > self.start + self.filled as u64 {
            self.fill(offset, count)?;
        }
        Ok(&self.buffer[(offset - self.start) as usize..][..count])
    }

    /// Fails where the file changed during the pass.
    pub fn finish(self) -> Result<()> {
        match self.file {
            Some(_) => self.source.check(),
            None => Ok(()),
        }
    }

    fn fill(&mut self, offset: u64, count: usize) -> Result<()> {
        let source = self.source;
        let end = self.start + self.filled as u64;
        // A request that only lengthens the last one says nothing of what will follow.
        self.ahead = match offset > self.start && offset <= end + NEAR {
            true => (2 * self.ahead).min(MOST_AHEAD),
            false => LEAST_READ,
        };
        let left = usize::try_from(source.len() - offset).unwrap_or(usize::MAX);
        let count = count.max(self.ahead).min(left);
        if self.buffer.len() < count {
            self.buffer = bytemuck::try_zeroed_vec(count)
                .map_err(|()| source.failed(std::io::ErrorKind::OutOfMemory.into()))?;
        }
        let file = match &self.file {
            Some(file) => file,
            None => self.file.insert(open_checked(source)?),
        };
        self.filled = 0;
        if let Err(cause) = read_at(file, offset, &mut self.buffer[..count]) {
            source.check()?;
            return Err(source.failed(cause));
        }
        (self.start, self.filled) = (offset, count);
        Ok(())
    }
}

fn open_checked(source: &Source) -> Result<File> {
    let file = File::open(source.path()).map_err(|cause| source.failed(cause))?;
    source.check_against(file.metadata())?;
    if let Content::OnDisk(identity) = &source.0.content {
        identity.remember(&file);
    }
    Ok(file)
}
