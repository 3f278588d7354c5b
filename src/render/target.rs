//! The colour and depth textures that the phases of a picture share.

use std::sync::OnceLock;

use wgpu::{LoadOp, Operations, StoreOp, TextureUsages};

use super::gpu::Gpu;

/// The format is not sRGB: colours are written as they are shown, so that a face can have exactly
/// the legend's colour.
pub(super) const COLOUR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub(super) const LAYER_FORMATS: [wgpu::TextureFormat; 2] = [
    wgpu::TextureFormat::Rgba16Float,
    wgpu::TextureFormat::R16Float,
];
pub(super) const OCCLUSION_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R8Unorm;
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
/// Depth is reversed, and grows towards the viewer.
pub(super) const FAR_DEPTH: f32 = 0.0;

/// A texture that render passes draw into, and later passes read.
pub(super) struct Attachment {
    pub resolved: wgpu::TextureView,
    /// With multisampling, passes draw into this, and the last of a phase resolves it.
    multisampled: Option<wgpu::TextureView>,
}

impl Attachment {
    pub fn new(
        device: &wgpu::Device,
        size: [u32; 2],
        format: wgpu::TextureFormat,
        samples: u32,
    ) -> Self {
        let usage = TextureUsages::RENDER_ATTACHMENT;
        let readable = usage | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC;
        Self {
            resolved: create_texture(device, size, format, 1, readable),
            multisampled: (samples > 1)
                .then(|| create_texture(device, size, format, samples, usage)),
        }
    }

    pub fn for_pass(
        &self,
        load: LoadOp<wgpu::Color>,
        resolves: bool,
    ) -> Option<wgpu::RenderPassColorAttachment<'_>> {
        let (view, resolve_target) = match &self.multisampled {
            Some(multisampled) => (multisampled, resolves.then_some(&self.resolved)),
            None => (&self.resolved, None),
        };
        let ops = Operations {
            load,
            store: StoreOp::Store,
        };
        Some(wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target,
            ops,
        })
    }
}

pub(super) struct Target {
    pub size: [u32; 2],
    pub samples: u32,
    pub colour: Attachment,
    pub depth: wgpu::TextureView,
    device: wgpu::Device,
    layers: OnceLock<[Attachment; 2]>,
    occlusion: OnceLock<wgpu::TextureView>,
}

impl Target {
    pub fn new(gpu: &Gpu, size: [u32; 2], samples: u32) -> Self {
        let (device, mut usage) = (&gpu.device, TextureUsages::RENDER_ATTACHMENT);
        if samples == 1 || gpu.reads_samples {
            usage |= TextureUsages::TEXTURE_BINDING;
        }
        Self {
            size,
            samples,
            colour: Attachment::new(device, size, COLOUR_FORMAT, samples),
            depth: create_texture(device, size, DEPTH_FORMAT, samples, usage),
            device: device.clone(),
            layers: OnceLock::new(),
            occlusion: OnceLock::new(),
        }
    }

    /// Returns the sums of what is see-through, as `Layer` in `common.wgsl` has them.
    pub fn layers(&self) -> &[Attachment; 2] {
        self.layers.get_or_init(|| {
            LAYER_FORMATS
                .map(|format| Attachment::new(&self.device, self.size, format, self.samples))
        })
    }

    /// Returns the ambient occlusion, at half the size.
    pub fn occlusion(&self) -> &wgpu::TextureView {
        let size = self.size.map(|side| side.div_ceil(2));
        self.occlusion
            .get_or_init(|| Attachment::new(&self.device, size, OCCLUSION_FORMAT, 1).resolved)
    }

    pub fn depth_attachment(
        &self,
        load: LoadOp<f32>,
    ) -> Option<wgpu::RenderPassDepthStencilAttachment<'_>> {
        Some(wgpu::RenderPassDepthStencilAttachment {
            view: &self.depth,
            depth_ops: Some(Operations {
                load,
                store: StoreOp::Store,
            }),
            stencil_ops: None,
        })
    }
}

/// Returns the state of a pipeline that writes the target's colour. Alpha keeps the value that it
/// was cleared to, which tells `software::smooth_row` whether to smooth the pixel.
pub(super) fn colour_state() -> wgpu::ColorTargetState {
    wgpu::ColorTargetState {
        format: COLOUR_FORMAT,
        blend: None,
        write_mask: wgpu::ColorWrites::COLOR,
    }
}

/// Returns the state of a pipeline that tests and writes the target's depth.
pub(super) fn depth_state() -> wgpu::DepthStencilState {
    wgpu::DepthStencilState {
        format: DEPTH_FORMAT,
        depth_write_enabled: Some(true),
        depth_compare: Some(wgpu::CompareFunction::Greater),
        stencil: wgpu::StencilState::default(),
        bias: wgpu::DepthBiasState::default(),
    }
}

pub(super) fn create_texture(
    device: &wgpu::Device,
    size: [u32; 2],
    format: wgpu::TextureFormat,
    sample_count: u32,
    usage: TextureUsages,
) -> wgpu::TextureView {
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width: size[0],
            height: size[1],
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    });
    texture.create_view(&wgpu::TextureViewDescriptor::default())
}
