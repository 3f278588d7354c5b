//! A frame's arrays on the GPU. An array that is already there is not sent again.

use std::any::Any;
use std::sync::{Arc, Weak};

use super::gpu::Gpu;
use crate::scene::{Item, Values};

/// A buffer that grows to hold whichever array it is given.
#[derive(Default)]
pub(super) struct ArrayBuffer {
    pub buffer: Option<wgpu::Buffer>,
    /// Keeps the array's address from being reused, without keeping its content.
    holds: Option<Weak<dyn Any + Send + Sync>>,
}

impl ArrayBuffer {
    /// Returns the number of bytes sent.
    pub fn fill<T: bytemuck::Pod + Send + Sync>(&mut self, gpu: &Gpu, array: Option<&Arc<Vec<T>>>) -> usize {
        let is_held =
            |array| self.holds.as_ref().is_some_and(|held| std::ptr::addr_eq(held.as_ptr(), Arc::as_ptr(array)));
        let Some(array) = array.filter(|&array| !array.is_empty() && !is_held(array)) else { return 0 };
        let bytes: &[u8] = bytemuck::cast_slice(array);
        let size = bytes.len() as u64;
        // A skin that erodes grows a little with every state.
        let roomy = if self.buffer.is_some() { size + size / 32 * 4 } else { size };
        let buffer =
            self.buffer.take().filter(|buffer| (size..=4 * size).contains(&buffer.size())).unwrap_or_else(|| {
                let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST;
                gpu.device.create_buffer(&wgpu::BufferDescriptor {
                    label: None,
                    size: roomy,
                    usage,
                    mapped_at_creation: false,
                })
            });
        gpu.queue.write_buffer(&buffer, 0, bytes);
        self.buffer = Some(buffer);
        self.holds = Some(Arc::downgrade(array) as Weak<Vec<T>>);
        bytes.len()
    }
}

/// In the order of their bindings.
#[derive(Default)]
pub(super) struct ItemBuffers(pub [ArrayBuffer; 7]);

impl ItemBuffers {
    /// Returns the number of bytes sent.
    pub fn fill(&mut self, gpu: &Gpu, item: &Item) -> usize {
        let [positions, displacements, corners, tags, values, hidden, extra] = &mut self.0;
        positions.fill(gpu, Some(&item.patch.positions))
            + displacements.fill(gpu, item.displacements.as_ref())
            + corners.fill(gpu, Some(&item.patch.corners))
            + tags.fill(gpu, Some(&item.patch.tags))
            + values.fill(gpu, item.values.numbers())
            + hidden.fill(gpu, item.hidden.as_ref())
            + extra.fill(gpu, item.edges.as_ref().filter(|_| item.radii.is_none()))
            + extra.fill(gpu, item.radii.as_ref())
            + if let Values::Colours(colours) = &item.values { values.fill(gpu, Some(colours)) } else { 0 }
    }
}
