//! A GIF that plays for ever, written to a file or to memory.

use std::io::Write;

use gif::EncodingError;

use super::palette::gif_frame;
use crate::render::Image;

pub(crate) struct GifWriter<W: Write> {
    encoder: gif::Encoder<W>,
    /// How long each picture stands, in hundredths of a second.
    delay: u16,
}

impl<W: Write> GifWriter<W> {
    pub fn new(sink: W, size: [u32; 2], frames_per_second: f64) -> Result<Self, EncodingError> {
        let mut encoder = gif::Encoder::new(sink, size[0] as u16, size[1] as u16, &[])?;
        encoder.set_repeat(gif::Repeat::Infinite)?;
        // Viewers slow down anything quicker than two hundredths of a second.
        let delay = (100.0 / frames_per_second).round().max(2.0) as u16;
        Ok(Self { encoder, delay })
    }

    pub fn add(&mut self, image: &Image) -> Result<(), EncodingError> {
        self.encoder.write_frame(&gif::Frame {
            delay: self.delay,
            ..gif_frame(image)
        })
    }

    pub fn finish(self) -> Result<W, EncodingError> {
        self.encoder.into_inner()
    }
}
