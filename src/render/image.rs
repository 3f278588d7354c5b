//! A finished picture, and its PNG file.

use std::io::Write;
use std::path::Path;

use fringeview_model::{Error, Result};

pub(crate) const SMALLEST_SIDE: u32 = 16;
pub(crate) const LARGEST_SIDE: u32 = 16384;

#[derive(Clone, PartialEq)]
pub(crate) struct Image {
    pub size: [u32; 2],
    /// Row by row from the top.
    pub pixels: Vec<[u8; 3]>,
}

impl Image {
    /// Both have one height.
    pub fn beside(self, right: Self) -> Self {
        let rows = self
            .pixels
            .chunks(self.size[0] as usize)
            .zip(right.pixels.chunks(right.size[0] as usize));
        let pixels = rows
            .flat_map(|(left, right)| left.iter().chain(right))
            .copied()
            .collect();
        Self {
            size: [self.size[0] + right.size[0], self.size[1]],
            pixels,
        }
    }

    /// The file appears under its name only once it is whole.
    pub fn save_png(&self, path: &Path) -> Result<()> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0], self.size[1]);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Up);
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(self.pixels.as_flattened())?;
            writer.finish()
        });
        written.map_err(|cause| Error::io(path, cause))?;
        fringeview_export::write_whole(path, |file| file.write_all(&bytes))
    }
}
