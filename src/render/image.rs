//! A finished picture, and its PNG file.

use std::io::Write;
use std::path::Path;

use fringeview_model::{Error, Result};

pub(crate) const SMALLEST_SIDE: u32 = 16;
pub(crate) const LARGEST_SIDE: u32 = 16384;

#[derive(Clone, PartialEq)]
pub(crate) struct Image {
    pub size: [u32; 2],
    /// Red, green and blue, row by row from the top.
    pub pixels: Vec<[u8; 3]>,
}

impl Image {
    /// Joins two images of the same height.
    pub fn beside(self, right: Self) -> Self {
        let mut pixels = Vec::with_capacity(self.pixels.len() + right.pixels.len());
        for (left_row, right_row) in self.rows().zip(right.rows()) {
            pixels.extend_from_slice(left_row);
            pixels.extend_from_slice(right_row);
        }
        Self {
            size: [self.size[0] + right.size[0], self.size[1]],
            pixels,
        }
    }

    fn rows(&self) -> impl Iterator<Item = &[[u8; 3]]> {
        self.pixels.chunks(self.size[0] as usize)
    }

    /// Saves the image. The file appears under its name only once it is whole.
    pub fn save_png(&self, path: &Path) -> Result<()> {
        let bytes = self.encode_png().map_err(|cause| Error::io(path, cause))?;
        fringeview_export::write_whole(path, |file| file.write_all(&bytes))
    }

    fn encode_png(&self) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0], self.size[1]);
        encoder.set_color(png::ColorType::Rgb);
        // A run may have thousands of pictures, so speed counts for more than size.
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Up);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}
