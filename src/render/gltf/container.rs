//! The .glb file: a header, the JSON, and one buffer.
//!
//! The JSON comes first but is known last, so the buffer waits in a file of its own.

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use fringeview_export::{Draft, write_whole};
use fringeview_model::{Error, Result};

const VERSION: u32 = 2;
/// The file's header, and those of its two chunks.
const HEADER_BYTES: u64 = 12 + 8 + 8;

pub(super) struct Container {
    path: PathBuf,
    /// It is never committed, and so is removed.
    buffer: Draft,
    length: u64,
}

impl Container {
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self {
            path: path.to_owned(),
            buffer: Draft::of(path)?,
            length: 0,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn buffer_length(&self) -> u64 {
        self.length
    }

    /// Adds bytes to the buffer, and returns where they start. That is a multiple of 4.
    pub fn push(&mut self, bytes: &[u8]) -> Result<u64> {
        let (start, padded) = (self.length, bytes.len().next_multiple_of(4));
        self.length += padded as u64;
        self.counted(self.length)?;
        let file = self.buffer.file();
        file.write_all(bytes)
            .and_then(|()| file.write_all(&[0; 3][..padded - bytes.len()]))
            .map_err(|cause| Error::io(&self.path, cause))?;
        Ok(start)
    }

    fn counted(&self, bytes: u64) -> Result<u32> {
        u32::try_from(bytes).map_err(|_| {
            let cause = "a .glb file holds at most 4 GiB; choose fewer states or parts";
            Error::request_of(&self.path, cause)
        })
    }

    pub fn finish(mut self, json: &serde_json::Value) -> Result<()> {
        let mut text = json.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let whole = self.counted(HEADER_BYTES + text.len() as u64 + self.length)?;
        let [version, whole, text_length, buffer_length] =
            [VERSION, whole, text.len() as u32, self.length as u32].map(u32::to_le_bytes);
        let buffer = self.buffer.file();
        write_whole(&self.path, |file| {
            file.write_all([*b"glTF", version, whole, text_length, *b"JSON"].as_flattened())?;
            file.write_all(&text)?;
            file.write_all([buffer_length, *b"BIN\0"].as_flattened())?;
            buffer.rewind()?;
            io::copy(buffer, file).map(drop)
        })
    }
}
