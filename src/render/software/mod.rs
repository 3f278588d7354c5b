//! What only a software adapter needs.
//!
//! Cluster nodes and remote desktops have no GPU, and Mesa draws on the CPU instead. Its time goes
//! by primitives and hardly by pixels, so a large model is drawn with some [`Shortcuts`]:
//!
//! - Triangles that are covered or have no pixel are culled, which is far cheaper than drawing them.
//! - Multisampling is left out, and the finished picture is smoothed by [`smooth_row`] instead.
//! - A phase is drawn in several passes, to bound the adapter's memory.
//! - While the camera moves, a draft draws only a sample of the primitives.
//!
//! Whatever the model's size, a draft has no effects, and new buffers are filled in place by
//! [`create_without_staging`].
//! The rest of the renderer never asks which kind of adapter it has.

mod depths;
mod occlusion;
mod smoothing;

pub(super) use smoothing::smooth_row;

use super::culling;
use super::draw_calls::DrawCall;
use super::inputs::DrawInputs;
use super::path::RenderPath;
use super::renderer::Detail;
use super::ui_pool::on_ui_pool_while;
use crate::panics::catch_panic;

/// A model of more primitives is large. Multisampling nearly triples the time spent on each.
const MOST_MULTISAMPLED_PRIMITIVES: usize = 30_000;
/// A draft aims at this many primitives.
const DRAFT_PRIMITIVES: usize = 30_000;
/// The adapter sorts all of a pass into tiles before it draws any, in memory that the next pass
/// can use again. A pass ends once it has more quads than this.
const QUADS_PER_PASS: usize = 4000;
/// Where every model is treated as large, passes are short enough for a small one to need several.
const QUADS_PER_FORCED_PASS: usize = 500;

/// What a picture asks of the adapter.
#[derive(Clone, Copy)]
pub(super) struct Workload {
    pub primitives: usize,
    pub detail: Detail,
}

/// How one picture departs from the way that a GPU draws. The default is not at all.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Shortcuts {
    pub skips_multisampling: bool,
    pub skips_effects: bool,
    /// A draft draws one primitive in this many.
    pub draft_stride: Option<u32>,
    culling: Culling,
    pub quads_per_pass: Option<usize>,
}

#[derive(Debug, Default, PartialEq)]
enum Culling {
    None,
    /// Whole clusters that are hidden, cut away or outside the tile.
    #[default]
    Clusters,
    /// Every triangle that cannot be seen, too.
    Triangles,
}

impl Shortcuts {
    pub fn choose(path: RenderPath, workload: Workload) -> Self {
        let (is_large, quads_per_pass) = match path {
            RenderPath::Gpu => return Self::default(),
            RenderPath::Software => (
                workload.primitives > MOST_MULTISAMPLED_PRIMITIVES,
                QUADS_PER_PASS,
            ),
            RenderPath::SoftwareLarge | RenderPath::SoftwareLargeUnculled => {
                (true, QUADS_PER_FORCED_PASS)
            }
        };
        let of_any_size = Self {
            skips_effects: workload.detail == Detail::Draft,
            ..Self::default()
        };
        if !is_large {
            return of_any_size;
        }
        let mut shortcuts = Self {
            skips_multisampling: true,
            quads_per_pass: Some(quads_per_pass),
            ..of_any_size
        };
        if workload.detail == Detail::Draft && workload.primitives > 2 * DRAFT_PRIMITIVES {
            shortcuts.draft_stride = Some((workload.primitives / DRAFT_PRIMITIVES) as u32);
        } else if path == RenderPath::SoftwareLargeUnculled {
            shortcuts.culling = Culling::None;
        } else {
            shortcuts.culling = Culling::Triangles;
        }
        shortcuts
    }

    /// Returns a flag for each item: whether the CPU will gather the corners of all that is drawn of
    /// it, so that the adapter needs no positions.
    pub fn gathered_items(&self, calls: &[DrawCall], item_count: usize) -> Vec<bool> {
        let mut flags = vec![self.culling == Culling::Triangles; item_count];
        for call in calls {
            flags[call.item] &= call.draws_whole_faces();
        }
        flags
    }

    /// Runs `upload` on this thread. Meanwhile other threads take what cannot be seen in a tile of
    /// this size out of `calls`. The adapter moves a vertex by less than `snapping` pixels.
    pub fn cull_during(
        &self,
        calls: &mut [DrawCall],
        inputs: &DrawInputs,
        size: [u32; 2],
        snapping: f32,
        upload: impl FnOnce(),
    ) {
        let cull = || match self.culling {
            Culling::None => {}
            Culling::Clusters => culling::cull(calls, inputs, size),
            Culling::Triangles => occlusion::cull(calls, inputs, size, snapping),
        };
        on_ui_pool_while(cull, upload);
    }
}

/// Returns a bound on how many pixels an adapter moves a vertex, as it rounds it to its own grid.
/// Direct3D demands eight bits below the pixel, and Mesa has as many. Vulkan demands only four.
pub(super) fn snapping(adapter: &wgpu::AdapterInfo) -> f32 {
    let is_fine = adapter.backend == wgpu::Backend::Dx12 || adapter.name.contains("llvmpipe");
    if is_fine { 1.0 / 192.0 } else { 1.0 / 12.0 }
}

/// Returns the longest side of a tile. A software adapter has the machine's memory and no watchdog,
/// and pays for a model's primitives again in each tile.
pub(super) fn longest_tile_side(path: RenderPath) -> u32 {
    match path {
        RenderPath::Gpu => 2048,
        RenderPath::Software | RenderPath::SoftwareLarge | RenderPath::SoftwareLargeUnculled => {
            4096
        }
    }
}

/// Returns the features to ask of a device on this path, where its adapter has them.
pub(super) fn wanted_features(path: RenderPath) -> wgpu::Features {
    match path {
        RenderPath::Gpu => wgpu::Features::empty(),
        // It only saves memory, and is untried on the software adapter of Direct3D.
        _ if cfg!(windows) => wgpu::Features::empty(),
        RenderPath::Software | RenderPath::SoftwareLarge | RenderPath::SoftwareLargeUnculled => {
            wgpu::Features::MAPPABLE_PRIMARY_BUFFERS
        }
    }
}

/// Creates a buffer that starts with `bytes`, by mapping it. A software adapter's memory is the
/// CPU's, so a staging copy would only double it.
///
/// Returns `None` if the device cannot map such buffers, or has been lost. A staged upload then
/// either works or records the fault.
pub(super) fn create_without_staging(
    device: &wgpu::Device,
    descriptor: &wgpu::BufferDescriptor,
    bytes: &[u8],
) -> Option<wgpu::Buffer> {
    let features = device.features();
    if !features.contains(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS) {
        return None;
    }
    let create = || {
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            usage: descriptor.usage | wgpu::BufferUsages::MAP_WRITE,
            mapped_at_creation: true,
            ..*descriptor
        });
        let mut mapped = buffer.get_mapped_range_mut(..).ok()?;
        mapped.slice(..bytes.len()).copy_from_slice(bytes);
        drop(mapped);
        buffer.unmap();
        Some(buffer)
    };
    // Mapping panics on a lost device.
    catch_panic(create).ok()?
}

#[cfg(test)]
mod tests {
    use super::*;

    fn choose(path: RenderPath, primitives: usize, detail: Detail) -> Shortcuts {
        Shortcuts::choose(path, Workload { primitives, detail })
    }

    #[test]
    fn a_gpu_and_a_small_model_take_no_shortcuts() {
        let none = Shortcuts::default();
        assert_eq!(choose(RenderPath::Gpu, 9_000_000, Detail::Draft), none);
        assert_eq!(choose(RenderPath::Software, 30_000, Detail::Full), none);
    }

    #[test]
    fn a_large_model_is_either_culled_or_drafted() {
        let large = |culling, draft_stride, skips_effects| Shortcuts {
            skips_effects,
            skips_multisampling: true,
            draft_stride,
            culling,
            quads_per_pass: Some(QUADS_PER_PASS),
        };
        let choose = |primitives, detail| choose(RenderPath::Software, primitives, detail);
        assert_eq!(
            choose(30_001, Detail::Full),
            large(Culling::Triangles, None, false)
        );
        assert_eq!(
            choose(60_000, Detail::Draft),
            large(Culling::Triangles, None, true)
        );
        assert_eq!(
            choose(300_000, Detail::Draft),
            large(Culling::Clusters, Some(10), true)
        );
    }
}
