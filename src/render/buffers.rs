//! A frame's arrays on the GPU. An array that is already there is not sent again.

use std::any::Any;
use std::sync::{Arc, Weak};

use fringeview_view::{Item, Values};
use rayon::prelude::*;

use super::foreground::promptly;
use super::gpu::Gpu;
use crate::panics::catch_panic;

/// A buffer that grows to hold whichever array it is given.
#[derive(Default)]
pub(super) struct ArrayBuffer {
    pub buffer: Option<wgpu::Buffer>,
    /// Keeps the array's address from being reused, without keeping its content.
    holds: Option<Weak<dyn Any + Send + Sync>>,
}

impl ArrayBuffer {
    /// Returns the number of bytes sent.
    pub fn fill<T: bytemuck::Pod + Send + Sync>(
        &mut self,
        gpu: &Gpu,
        array: Option<&Arc<Vec<T>>>,
    ) -> usize {
        let is_held = |array| {
            self.holds
                .as_ref()
                .is_some_and(|held| std::ptr::addr_eq(held.as_ptr(), Arc::as_ptr(array)))
        };
        let Some(array) = array.filter(|&array| !array.is_empty() && !is_held(array)) else {
            return 0;
        };
        let bytes: &[u8] = bytemuck::cast_slice(array);
        let size = bytes.len() as u64;
        // A skin that erodes grows a little with every state.
        let roomy = if self.buffer.is_some() {
            size + size / 32 * 4
        } else {
            size
        };
        let fitting = self
            .buffer
            .take()
            .filter(|buffer| (size..=4 * size).contains(&buffer.size()));
        if let Some(buffer) = &fitting {
            write(gpu, buffer, bytes);
        }
        self.buffer = Some(fitting.unwrap_or_else(|| holding(gpu, bytes, roomy)));
        self.holds = Some(Arc::downgrade(array) as Weak<Vec<T>>);
        bytes.len()
    }
}

/// A failure is left with the device's faults.
fn write(gpu: &Gpu, buffer: &wgpu::Buffer, bytes: &[u8]) {
    let size = wgpu::BufferSize::new(bytes.len() as u64);
    if let Some(mut staged) = size.and_then(|size| gpu.queue.write_buffer_with(buffer, 0, size)) {
        copy(bytes, staged.slice(..));
    }
}

/// One core cannot fill the memory's bandwidth.
fn copy(bytes: &[u8], mut out: wgpu::WriteOnly<[u8]>) {
    const BLOCK: usize = 1 << 16;
    if bytes.len() < 32 * BLOCK {
        return out.copy_from_slice(bytes);
    }
    let ((blocks, rest), (places, mut last)) =
        (bytes.as_chunks::<BLOCK>(), out.into_chunks::<BLOCK>());
    last.copy_from_slice(rest);
    let places: Vec<wgpu::WriteOnly<[u8; BLOCK]>> = places.into_iter().collect();
    let fill = |(place, block): (wgpu::WriteOnly<[u8; BLOCK]>, &[u8; BLOCK])| {
        wgpu::WriteOnly::<[u8]>::from(place).copy_from_slice(block)
    };
    promptly(|| places.into_par_iter().zip(blocks).for_each(fill));
}

/// A new buffer that starts with `bytes`.
fn holding(gpu: &Gpu, bytes: &[u8], size: u64) -> wgpu::Buffer {
    let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST;
    let create = |usage, mapped_at_creation| {
        gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation,
        })
    };
    // A software adapter's memory is the CPU's, so a staging copy would only double it.
    let in_place = || {
        let buffer = create(usage | wgpu::BufferUsages::MAP_WRITE, true);
        buffer
            .get_mapped_range_mut(..)
            .ok()?
            .slice(..bytes.len())
            .copy_from_slice(bytes);
        buffer.unmap();
        Some(buffer)
    };
    let is_mappable = gpu
        .device
        .features()
        .contains(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS);
    // Mapping panics on a lost device, whose fault the staged way leaves to be reported.
    is_mappable
        .then(|| catch_panic(in_place).ok()?)
        .flatten()
        .unwrap_or_else(|| {
            let buffer = create(usage, false);
            write(gpu, &buffer, bytes);
            buffer
        })
}

/// In the order of their bindings.
#[derive(Default)]
pub(super) struct ItemBuffers(pub [ArrayBuffer; 7]);

impl ItemBuffers {
    /// Returns the number of bytes sent.
    pub fn fill(&mut self, gpu: &Gpu, item: &Item) -> usize {
        let [
            positions,
            displacements,
            corners,
            tags,
            values,
            hidden,
            extra,
        ] = &mut self.0;
        positions.fill(gpu, Some(&item.patch.positions))
            + displacements.fill(gpu, item.displacements.as_ref())
            + corners.fill(gpu, Some(&item.patch.corners))
            + tags.fill(gpu, Some(&item.patch.tags))
            + values.fill(gpu, item.values.numbers())
            + hidden.fill(gpu, item.hidden.as_ref())
            + extra.fill(gpu, item.edges.as_ref().filter(|_| item.radii.is_none()))
            + extra.fill(gpu, item.radii.as_ref())
            + if let Values::Colours(colours) = &item.values {
                values.fill(gpu, Some(colours))
            } else {
                0
            }
    }
}
