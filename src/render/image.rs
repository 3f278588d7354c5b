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
    /// There is one for each pixel, unless all are opaque.
    pub opacities: Option<Vec<u8>>,
    /// The colours that stand for values, which a palette must keep as they are.
    pub legend_colours: Vec<[u8; 3]>,
}

impl Image {
    pub fn blank(size: [u32; 2]) -> Result<Self> {
        let [width, height] = size;
        let pixels = bytemuck::try_zeroed_vec(width as usize * height as usize).map_err(|()| {
            Error::graphics(format!(
                "the memory is full; make the picture smaller than {width}x{height}"
            ))
        })?;
        Ok(Self {
            size,
            pixels,
            opacities: None,
            legend_colours: Vec::new(),
        })
    }

    /// Puts another image into it, with its top left corner at a column and a row.
    pub fn paste(&mut self, other: &Self, [left, top]: [u32; 2]) {
        let rows = self
            .pixels
            .chunks_mut(self.size[0] as usize)
            .skip(top as usize);
        for (row, pasted) in rows.zip(other.pixels.chunks(other.size[0] as usize)) {
            row[left as usize..][..pasted.len()].copy_from_slice(pasted);
        }
        self.legend_colours.extend(&other.legend_colours);
    }

    /// Takes the same picture on black and on white. Where they differ, the background shows.
    pub fn without_background(mut on_black: Self, on_white: &Self) -> Self {
        let opacity = |(dark, light): (&mut [u8; 3], &[u8; 3])| {
            let shown = (0..3)
                .map(|channel| light[channel].saturating_sub(dark[channel]))
                .min();
            let opacity = 255 - shown.unwrap_or(0);
            *dark = match opacity {
                0 => *light,
                _ => dark
                    .map(|channel| (255 * u32::from(channel) / u32::from(opacity)).min(255) as u8),
            };
            opacity
        };
        on_black.opacities = Some(
            on_black
                .pixels
                .iter_mut()
                .zip(&on_white.pixels)
                .map(opacity)
                .collect(),
        );
        on_black
    }

    /// Returns red, green, blue and opacity for each pixel.
    pub fn with_opacities(&self) -> Vec<[u8; 4]> {
        let opacities = self
            .opacities
            .iter()
            .flatten()
            .chain(std::iter::repeat(&255));
        let pixels = self.pixels.iter().zip(opacities);
        pixels
            .map(|(&[red, green, blue], &opacity)| [red, green, blue, opacity])
            .collect()
    }

    /// Saves the image. The file appears under its name only once it is whole.
    pub fn save_png(&self, path: &Path) -> Result<()> {
        // A run may have thousands of pictures, so speed counts for more than size.
        let bytes = self
            .encode_png(png::Compression::Fast)
            .map_err(|cause| Error::io(path, cause))?;
        fringeview_export::write_whole(path, |file| file.write_all(&bytes))
    }

    pub fn encode_png(&self, compression: png::Compression) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0], self.size[1]);
        let translucent = self.opacities.as_ref().map(|_| self.with_opacities());
        encoder.set_color(if translucent.is_some() {
            png::ColorType::Rgba
        } else {
            png::ColorType::Rgb
        });
        encoder.set_compression(compression);
        encoder.set_filter(png::Filter::Up);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(
            translucent
                .as_ref()
                .map_or(self.pixels.as_flattened(), |pixels| pixels.as_flattened()),
        )?;
        writer.finish()?;
        Ok(bytes)
    }
}
