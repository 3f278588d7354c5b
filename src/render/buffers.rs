//! A frame's arrays on the GPU.
//!
//! Frames share an unchanged array as the same `Arc`, so its address tells whether a buffer holds
//! it already. Topology is therefore uploaded once, and a new state sends only what moved.
//!
//! Nothing here returns an error: a failed call is recorded by [`Gpu`], and reported after drawing.

use std::any::Any;
use std::sync::{Arc, Weak};

use fringeview_view::{Bits, Item, Values};
use rayon::prelude::*;
use wgpu::{BufferUsages, WriteOnly};

use super::gpu::Gpu;
use super::software;
use super::ui_pool::on_ui_pool;

/// The storage buffers of one item.
#[derive(Default)]
pub(super) struct ItemBuffers {
    pub positions: ArrayBuffer,
    pub displacements: ArrayBuffer,
    pub corners: ArrayBuffer,
    pub tags: ArrayBuffer,
    pub values: ArrayBuffer,
    pub hidden: ArrayBuffer,
    /// Only faces have edges and only points and beams have radii, so the two share a binding.
    pub edges_or_radii: ArrayBuffer,
    /// Faces are drawn apart from their edges, so these take that binding too.
    pub normals: ArrayBuffer,
}

impl ItemBuffers {
    /// Sends what says where the primitives are, and returns the number of bytes sent.
    pub fn upload_places(&mut self, gpu: &Gpu, item: &Item) -> usize {
        let mut sent = self.positions.upload(gpu, &item.patch.positions)
            + self.corners.upload(gpu, &item.patch.corners);
        if let Some(displacements) = &item.displacements {
            sent += self.displacements.upload(gpu, displacements);
        }
        sent
    }

    /// Does the same for the rest. An array that the item lacks leaves its buffer as it is,
    /// and the shader variant then does not read it. `marks` replace the hidden bits.
    pub fn upload(&mut self, gpu: &Gpu, item: &Item, marks: Option<&Bits>) -> usize {
        let mut sent = self.tags.upload(gpu, &item.patch.tags);
        if let Some(numbers) = item.values.numbers() {
            sent += self.values.upload(gpu, numbers);
        } else if let Values::Colours(colours) = &item.values {
            sent += self.values.upload(gpu, colours);
        }
        if let Some(normals) = &item.normals {
            sent += self.normals.upload(gpu, normals);
        }
        if let Some(hidden) = marks.or(item.hidden.as_ref()) {
            sent += self.hidden.upload(gpu, hidden);
        }
        if let Some(radii) = &item.radii {
            sent += self.edges_or_radii.upload(gpu, radii);
        } else if let Some(edges) = &item.edges {
            sent += self.edges_or_radii.upload(gpu, edges);
        }
        sent
    }
}

/// A storage buffer that is resized to hold whichever array it is given.
#[derive(Default)]
pub(super) struct ArrayBuffer {
    buffer: Option<wgpu::Buffer>,
    /// A weak reference keeps the array's address from being reused, but not its content alive.
    source: Option<Weak<dyn Any + Send + Sync>>,
}

impl ArrayBuffer {
    pub fn buffer(&self) -> Option<&wgpu::Buffer> {
        self.buffer.as_ref()
    }

    /// Returns the number of bytes sent, which is 0 if the buffer holds this array already.
    pub fn upload<T>(&mut self, gpu: &Gpu, array: &Arc<Vec<T>>) -> usize
    where
        T: bytemuck::Pod + Send + Sync,
    {
        if array.is_empty() || self.holds(array) {
            return 0;
        }
        let bytes: &[u8] = bytemuck::cast_slice(array);
        let size = bytes.len() as u64;
        match &self.buffer {
            Some(buffer) if (size..=4 * size).contains(&buffer.size()) => write(gpu, buffer, bytes),
            Some(_) => {
                // The old buffer goes first, so that the two are never in memory together.
                self.buffer = None;
                // A skin that erodes grows with every state, so leave it an eighth to spare.
                let spare = (size / 8) & !(wgpu::COPY_BUFFER_ALIGNMENT - 1);
                self.buffer = Some(create_large(
                    gpu,
                    bytes,
                    size + spare,
                    BufferUsages::STORAGE,
                ));
            }
            None => self.buffer = Some(create_large(gpu, bytes, size, BufferUsages::STORAGE)),
        }
        self.source = Some(Arc::downgrade(array) as Weak<Vec<T>>);
        bytes.len()
    }

    fn holds<T>(&self, array: &Arc<T>) -> bool {
        let source = self.source.as_ref();
        source.is_some_and(|source| std::ptr::addr_eq(source.as_ptr(), Arc::as_ptr(array)))
    }
}

/// Creates a small buffer with these contents.
pub(super) fn create_filled(gpu: &Gpu, contents: &[u8], usage: BufferUsages) -> wgpu::Buffer {
    // It is not mapped at creation, since that panics once the device is lost.
    let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: contents.len() as u64,
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    gpu.queue.write_buffer(&buffer, 0, contents);
    buffer
}

/// Creates a buffer of `size` bytes that starts with `bytes`.
pub(super) fn create_large(
    gpu: &Gpu,
    bytes: &[u8],
    size: u64,
    usage: BufferUsages,
) -> wgpu::Buffer {
    let descriptor = wgpu::BufferDescriptor {
        label: None,
        size,
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    };
    if let Some(buffer) = software::create_without_staging(&gpu.device, &descriptor, bytes) {
        return buffer;
    }
    let buffer = gpu.device.create_buffer(&descriptor);
    write(gpu, &buffer, bytes);
    buffer
}

/// Writes to the start of a buffer, through the queue's staging memory.
fn write(gpu: &Gpu, buffer: &wgpu::Buffer, bytes: &[u8]) {
    if let Some(size) = wgpu::BufferSize::new(bytes.len() as u64)
        && let Some(mut staging) = gpu.queue.write_buffer_with(buffer, 0, size)
    {
        copy_in_parallel(bytes, staging.slice(..));
    }
}

/// Copies a large array on all cores, since one core cannot use all of the memory's bandwidth.
fn copy_in_parallel(source: &[u8], mut destination: WriteOnly<[u8]>) {
    const BLOCK: usize = 1 << 16;
    if source.len() < 32 * BLOCK {
        destination.copy_from_slice(source);
        return;
    }
    let (source_blocks, source_rest) = source.as_chunks::<BLOCK>();
    let (blocks, mut rest) = destination.into_chunks::<BLOCK>();
    rest.copy_from_slice(source_rest);
    let blocks: Vec<WriteOnly<[u8; BLOCK]>> = blocks.into_iter().collect();
    on_ui_pool(|| {
        let pairs = blocks.into_par_iter().zip(source_blocks);
        pairs.for_each(|(block, source)| WriteOnly::<[u8]>::from(block).copy_from_slice(source));
    });
}
