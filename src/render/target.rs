//! The colour and depth textures that the phases of a picture share.

use wgpu::{LoadOp, Operations, StoreOp, TextureUsages};

/// The format is not sRGB: colours are written as they are shown, so that a face can have exactly
/// the legend's colour.
pub(super) const COLOUR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
/// Depth is reversed, and grows towards the viewer.
pub(super) const FAR_DEPTH: f32 = 0.0;

pub(super) struct Target {
    pub size: [u32; 2],
    pub samples: u32,
    /// The finished picture.
    pub colour: wgpu::TextureView,
    /// With multisampling, passes draw into this, and the last one resolves it into `colour`.
    multisampled: Option<wgpu::TextureView>,
    depth: wgpu::TextureView,
}

impl Target {
    pub fn new(device: &wgpu::Device, size: [u32; 2], samples: u32) -> Self {
        let usage = TextureUsages::RENDER_ATTACHMENT;
        let readable = usage | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC;
        let mut multisampled = None;
        if samples > 1 {
            multisampled = Some(create_texture(device, size, COLOUR_FORMAT, samples, usage));
        }
        Self {
            size,
            samples,
            multisampled,
            depth: create_texture(device, size, DEPTH_FORMAT, samples, usage),
            colour: create_texture(device, size, COLOUR_FORMAT, 1, readable),
        }
    }

    pub fn colour_attachment(
        &self,
        load: LoadOp<wgpu::Color>,
        is_last_pass: bool,
    ) -> wgpu::RenderPassColorAttachment<'_> {
        let (view, resolve_target) = match &self.multisampled {
            Some(multisampled) if is_last_pass => (multisampled, Some(&self.colour)),
            Some(multisampled) => (multisampled, None),
            None => (&self.colour, None),
        };
        let store = StoreOp::Store;
        wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target,
            ops: Operations { load, store },
        }
    }

    pub fn depth_attachment(
        &self,
        load: LoadOp<f32>,
        is_last_pass: bool,
    ) -> wgpu::RenderPassDepthStencilAttachment<'_> {
        let store = if is_last_pass {
            StoreOp::Discard
        } else {
            StoreOp::Store
        };
        wgpu::RenderPassDepthStencilAttachment {
            view: &self.depth,
            depth_ops: Some(Operations { load, store }),
            stencil_ops: None,
        }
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
