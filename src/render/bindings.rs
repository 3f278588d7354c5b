//! The resources that the shaders read, and the one bind group that presents them.
//!
//! The binding numbers match `common.wgsl`: the draw call's uniforms, the palette, the table of
//! parts, and then the arrays of the call's item.

use std::sync::Arc;

use fringeview_view::{ColourScale, Scale};

use super::buffers::{ArrayBuffer, ItemBuffers, create_filled};
use super::draw_calls::DrawCall;
use super::gpu::Gpu;
use super::inputs::DrawInputs;
use super::shaders::Drawable;
use super::target::{COLOUR_FORMAT, create_texture};
use super::uniforms::PartEntry;

const UNIFORMS_BINDING: u32 = 0;
const PALETTE_BINDING: u32 = 1;
const FIRST_ARRAY_BINDING: u32 = 2;
/// The number of storage buffers that a vertex shader binds, which an adapter must allow.
pub(super) const STORAGE_ARRAYS: usize = 8;
/// The palette has colours for missing values, for those below and above the range, and for each
/// step of the finest scale.
const PALETTE_WIDTH: u32 = 3 + ColourScale::SMOOTH_STEPS as u32;

pub(super) struct Bindings {
    gpu: Gpu,
    pub layout: wgpu::BindGroupLayout,
    palette: wgpu::TextureView,
    part_table: Arc<Vec<PartEntry>>,
    parts: ArrayBuffer,
    items: Vec<ItemBuffers>,
    /// This is bound in place of the arrays that an item lacks.
    placeholder: wgpu::Buffer,
}

impl Bindings {
    pub fn new(gpu: Gpu) -> Self {
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        Self {
            layout: create_layout(&gpu.device),
            palette: create_texture(&gpu.device, [PALETTE_WIDTH, 2], COLOUR_FORMAT, 1, usage),
            part_table: Arc::default(),
            parts: ArrayBuffer::default(),
            items: Vec::new(),
            placeholder: create_filled(&gpu, &[0; 16], wgpu::BufferUsages::STORAGE),
            gpu,
        }
    }

    pub fn upload_palette(&self, scale: Option<&Scale>) {
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(4 * PALETTE_WIDTH),
            ..Default::default()
        };
        let texture = self.palette.texture();
        self.gpu.queue.write_texture(
            texture.as_image_copy(),
            palette(scale).as_flattened(),
            layout,
            texture.size(),
        );
    }

    /// Sends the arrays that the GPU lacks, and returns the number of bytes sent. `gathered` flags
    /// the items whose positions are not needed.
    pub fn upload_arrays(&mut self, inputs: &DrawInputs, gathered: &[bool]) -> usize {
        // An unchanged table keeps its `Arc`, and so is not sent again.
        let part_table: Vec<PartEntry> = inputs.parts.iter().map(PartEntry::new).collect();
        if *self.part_table != part_table {
            self.part_table = Arc::new(part_table);
        }
        let mut sent = self.parts.upload(&self.gpu, &self.part_table);
        self.items.resize_with(inputs.items.len(), Default::default);
        for (index, (buffers, item)) in self.items.iter_mut().zip(inputs.items).enumerate() {
            sent += buffers.upload(&self.gpu, item, inputs.marks_of(index));
            if gathered.get(index) != Some(&true) {
                sent += buffers.upload_places(&self.gpu, item);
            }
        }
        sent
    }

    /// Frees the items' buffers, so that the next picture uploads its arrays afresh.
    pub fn forget_items(&mut self) {
        self.items.clear();
    }

    pub fn bind_group(&self, call: &DrawCall) -> wgpu::BindGroup {
        let uniforms = bytemuck::bytes_of(&call.uniforms);
        let uniforms = create_filled(&self.gpu, uniforms, wgpu::BufferUsages::UNIFORM);
        let mut entries = vec![
            wgpu::BindGroupEntry {
                binding: UNIFORMS_BINDING,
                resource: uniforms.as_entire_binding(),
            },
            wgpu::BindGroupEntry {
                binding: PALETTE_BINDING,
                resource: wgpu::BindingResource::TextureView(&self.palette),
            },
        ];
        let item = &self.items[call.item];
        let arrays: [&ArrayBuffer; STORAGE_ARRAYS] = [
            &self.parts,
            &item.positions,
            &item.displacements,
            &item.corners,
            &item.tags,
            &item.values,
            &item.hidden,
            match call.shader.drawable {
                Drawable::Faces { .. } => &item.normals,
                _ => &item.edges_or_radii,
            },
        ];
        for (binding, array) in (FIRST_ARRAY_BINDING..).zip(arrays) {
            let buffer = array.buffer().unwrap_or(&self.placeholder);
            let resource = buffer.as_entire_binding();
            entries.push(wgpu::BindGroupEntry { binding, resource });
        }
        let descriptor = wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.layout,
            entries: &entries,
        };
        self.gpu.device.create_bind_group(&descriptor)
    }
}

/// Returns the two rows that `common.wgsl` describes. The colours are that of a missing value, and
/// then all others from the lowest.
fn palette(scale: Option<&Scale>) -> Vec<[u8; 4]> {
    let (mut colours, mut levels) = (vec![ColourScale::MISSING], Vec::new());
    if let Some(scale @ Scale { steps, outside, .. }) = scale {
        let [below, above] = outside.unwrap_or([steps[0], steps[steps.len() - 1]]);
        colours.extend([&[below], &steps[..], &[above]].concat());
        let [low, high] = scale.span();
        let level = |limit: &f64| ((limit - low) / (high - low) * steps.len() as f64) as f32;
        levels.extend(scale.limits.iter().map(|limit| level(limit).to_le_bytes()));
    }
    colours.resize(PALETTE_WIDTH as usize, ColourScale::MISSING);
    levels.resize(PALETTE_WIDTH as usize, [0; 4]);
    colours
        .into_iter()
        .map(|[red, green, blue]| [red, green, blue, 255])
        .chain(levels)
        .collect()
}

fn create_layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
    use wgpu::{BufferBindingType, ShaderStages};
    let entry = |binding, visibility, ty| wgpu::BindGroupLayoutEntry {
        binding,
        visibility,
        ty,
        count: None,
    };
    let buffer = |ty| wgpu::BindingType::Buffer {
        ty,
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    let uniforms = buffer(BufferBindingType::Uniform);
    let array = buffer(BufferBindingType::Storage { read_only: true });
    let palette = wgpu::BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable: false },
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    };
    let mut entries = vec![
        entry(UNIFORMS_BINDING, ShaderStages::VERTEX_FRAGMENT, uniforms),
        entry(PALETTE_BINDING, ShaderStages::VERTEX_FRAGMENT, palette),
    ];
    for binding in (FIRST_ARRAY_BINDING..).take(STORAGE_ARRAYS) {
        entries.push(entry(binding, ShaderStages::VERTEX, array));
    }
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &entries,
    })
}
