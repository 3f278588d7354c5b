//! Writing Gold's C binary: lines of 80 bytes and little-endian numbers of 4.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use crate::error::{Error, Result};

const LINE: usize = 80;

pub(super) struct BinaryFile {
    path: PathBuf,
    out: BufWriter<File>,
}

impl BinaryFile {
    pub fn create(path: PathBuf) -> Result<Self> {
        let file = File::create_new(&path).map_err(|cause| Error::in_file(&path, cause))?;
        Ok(Self { path, out: BufWriter::with_capacity(1 << 16, file) })
    }

    /// Cut to leave room for the NUL that readers in C expect.
    pub fn line(&mut self, text: &str) -> Result<()> {
        let text = text.replace(char::is_control, " ");
        let text = text[..text.floor_char_boundary(LINE - 1)].trim_end();
        let mut line = [0; LINE];
        line[..text.len()].copy_from_slice(text.as_bytes());
        self.bytes(&line)
    }

    pub fn count(&mut self, count: usize) -> Result<()> {
        let too_many = |_| Error::in_file(&self.path, format!("EnSight Gold cannot count to {count}"));
        self.words(&[i32::try_from(count).map_err(too_many)?])
    }

    pub fn part(&mut self, number: usize) -> Result<()> {
        self.line("part")?;
        self.count(number)
    }

    /// `i32`, `u32` or `f32`.
    pub fn words<T: bytemuck::Pod>(&mut self, words: &[T]) -> Result<()> {
        const { assert!(size_of::<T>() == 4) };
        if cfg!(target_endian = "little") {
            return self.bytes(bytemuck::cast_slice(words));
        }
        bytemuck::cast_slice::<T, u32>(words).iter().try_for_each(|word| self.bytes(&word.to_le_bytes()))
    }

    pub fn finish(mut self) -> Result<()> {
        self.out.flush().map_err(|cause| Error::in_file(&self.path, cause))
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.out.write_all(bytes).map_err(|cause| Error::in_file(&self.path, cause))
    }
}
