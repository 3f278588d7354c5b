//! Reads a texture back from the GPU.
//!
//! Starting and waiting are separate steps, so that the CPU can build the next frame of a movie
//! while the GPU draws this one.

use std::fmt::Display;
use std::sync::mpsc::{self, Receiver};

use fringeview_model::{Error, Result};

use super::gpu::Gpu;
use super::image::Image;
use super::software::smooth_row;

/// A picture that the GPU may still be drawing.
pub(crate) struct Readback {
    gpu: Gpu,
    size: [u32; 2],
    buffer: wgpu::Buffer,
    submission: wgpu::SubmissionIndex,
    mapped: Receiver<Result<(), wgpu::BufferAsyncError>>,
}

impl Readback {
    /// Submits the encoder's commands, followed by a copy of the texture.
    pub(super) fn start(
        gpu: &Gpu,
        mut encoder: wgpu::CommandEncoder,
        texture: &wgpu::Texture,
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
            gpu: gpu.clone(),
            size: [texture.width(), texture.height()],
            buffer,
            submission,
            mapped,
        })
    }

    /// Waits for the GPU, and returns the picture.
    pub fn wait(self) -> Result<Image> {
        self.gpu.wait(self.submission)?;
        let outcome = self.mapped.recv().map_err(unreadable)?;
        outcome.map_err(unreadable)?;
        let bytes = self.buffer.get_mapped_range(..).map_err(unreadable)?;

        let [width, height] = self.size.map(|side| side as usize);
        let bytes_per_row = padded_row_bytes(self.size[0]) as usize;
        let row = |y: usize| &bytes[y * bytes_per_row..].as_chunks().0[..width];
        let mut pixels = Vec::with_capacity(width * height);
        for y in 0..height {
            let (above, below) = (y.saturating_sub(1), (y + 1).min(height - 1));
            smooth_row(row(above), row(y), row(below), &mut pixels);
        }
        Ok(Image {
            size: self.size,
            pixels,
        })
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
