//! The textures that a picture is drawn into.

/// Colours are written as they are shown, so that a face has exactly the legend's colour.
pub(super) const COLOUR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub(super) const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

pub(super) struct Target {
    pub size: [u32; 2],
    pub samples: u32,
    /// Drawn into, then resolved into `finished`.
    pub multisampled: Option<wgpu::TextureView>,
    pub depth: wgpu::TextureView,
    pub finished: wgpu::TextureView,
}

impl Target {
    /// Without a `background`, it goes on from an earlier pass, which must have kept its depth.
    pub fn begin_pass<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        background: Option<wgpu::Color>,
        keeps_depth: bool,
    ) -> wgpu::RenderPass<'a> {
        use wgpu::{LoadOp, Operations, StoreOp};
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.multisampled.as_ref().unwrap_or(&self.finished),
                depth_slice: None,
                resolve_target: self.multisampled.as_ref().map(|_| &self.finished),
                ops: Operations {
                    load: background.map_or(LoadOp::Load, LoadOp::Clear),
                    store: StoreOp::Store,
                },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(Operations {
                    load: background.map_or(LoadOp::Load, |_| LoadOp::Clear(0.0)),
                    store: if keeps_depth {
                        StoreOp::Store
                    } else {
                        StoreOp::Discard
                    },
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    pub fn new(device: &wgpu::Device, size: [u32; 2], samples: u32) -> Self {
        use wgpu::TextureUsages as Usage;
        let attachment = |format, samples, usage| {
            texture(
                device,
                size,
                format,
                samples,
                usage | Usage::RENDER_ATTACHMENT,
            )
        };
        Self {
            size,
            samples,
            multisampled: (samples > 1).then(|| attachment(COLOUR_FORMAT, samples, Usage::empty())),
            depth: attachment(DEPTH_FORMAT, samples, Usage::empty()),
            finished: attachment(COLOUR_FORMAT, 1, Usage::TEXTURE_BINDING | Usage::COPY_SRC),
        }
    }
}

pub(super) fn texture(
    device: &wgpu::Device,
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    sample_count: u32,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width,
            height,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    };
    device
        .create_texture(&descriptor)
        .create_view(&wgpu::TextureViewDescriptor::default())
}
