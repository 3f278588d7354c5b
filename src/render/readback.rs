//! Reads a picture back from the GPU, tile by tile.
//!
//! Starting and waiting are separate steps, so that the CPU can build the next frame of a movie
//! while the GPU draws this one.

use std::fmt::Display;
use std::sync::mpsc::{self, Receiver};

use fringeview_model::{Error, Result};

use super::gpu::Gpu;
use super::image::Image;
use super::software::smooth_row;
use super::tile::Tile;

/// A picture whose last tile the GPU may still be drawing.
pub(crate) struct Readback {
    gpu: Gpu,
    pub(super) image: Image,
    last: Option<TileCopy>,
}

impl Readback {
    pub(super) fn new(gpu: &Gpu, size: [u32; 2]) -> Result<Self> {
        Ok(Self {
            gpu: gpu.clone(),
            image: Image::blank(size)?,
            last: None,
        })
    }

    /// Submits the encoder's commands, followed by a copy of the tile's texture. The tile before it
    /// is taken in meanwhile, so that the GPU never holds more than two.
    pub(super) fn add(
        &mut self,
        encoder: wgpu::CommandEncoder,
        texture: &wgpu::Texture,
        tile: Tile,
    ) -> Result<()> {
        let copy = TileCopy::start(&self.gpu, encoder, texture, tile)?;
        match self.last.replace(copy) {
            Some(before) => before.finish(&self.gpu, &mut self.image),
            None => Ok(()),
        }
    }

    /// Waits for the GPU, and returns the picture.
    pub fn wait(mut self) -> Result<Image> {
        if let Some(last) = self.last {
            last.finish(&self.gpu, &mut self.image)?;
        }
        Ok(self.image)
    }
}

/// One tile on its way from the GPU.
struct TileCopy {
    tile: Tile,
    buffer: wgpu::Buffer,
    submission: wgpu::SubmissionIndex,
    mapped: Receiver<Result<(), wgpu::BufferAsyncError>>,
}

impl TileCopy {
    fn start(
        gpu: &Gpu,
        mut encoder: wgpu::CommandEncoder,
        texture: &wgpu::Texture,
        tile: Tile,
    ) -> Result<Self> {
        let bytes_per_row = padded_row_bytes(texture.width());
        let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(bytes_per_row) * u64::from(texture.height()),
            usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let destination = wgpu::TexelCopyBufferInfo {
            buffer: &buffer,
            layout: wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(bytes_per_row),
                ..Default::default()
            },
        };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        let submission = gpu.queue.submit([encoder.finish()]);
        let (sender, mapped) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| {
            // Nobody listens if the readback has been dropped.
            let _ = sender.send(outcome);
        });
        gpu.check()?;
        Ok(Self {
            tile,
            buffer,
            submission,
            mapped,
        })
    }

    /// Waits for the GPU, and puts the tile's pixels into their place.
    fn finish(self, gpu: &Gpu, image: &mut Image) -> Result<()> {
        gpu.wait(self.submission)?;
        let outcome = self.mapped.recv().map_err(unreadable)?;
        outcome.map_err(unreadable)?;
        let bytes = self.buffer.get_mapped_range(..).map_err(unreadable)?;

        let [width, height] = self.tile.size_inside().map(|side| side as usize);
        let [left, top] = self.tile.origin.map(|pixels| pixels as usize);
        let [columns, rows] = self
            .tile
            .kept
            .map(|kept| kept.start as usize..kept.end as usize);
        let bytes_per_row = padded_row_bytes(self.tile.size[0]) as usize;
        let row = |y: usize| &bytes[y * bytes_per_row..].as_chunks().0[..width];
        let mut smoothed = Vec::with_capacity(width);
        for picture_row in rows {
            let y = picture_row - top;
            let (above, below) = (y.saturating_sub(1), (y + 1).min(height - 1));
            smoothed.clear();
            smooth_row(row(above), row(y), row(below), &mut smoothed);
            let whole_row = &mut image.pixels[picture_row * image.size[0] as usize..];
            whole_row[columns.clone()]
                .copy_from_slice(&smoothed[columns.start - left..][..columns.len()]);
        }
        Ok(())
    }
}

fn padded_row_bytes(width: u32) -> u32 {
    (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

fn unreadable(cause: impl Display) -> Error {
    Error::graphics(format!(
        "the picture could not be read from the GPU: {cause}"
    ))
}
