//! The passes that work on the whole picture at once: the effects after the opaque phase, and the
//! blending after the transparent one.

use std::collections::HashMap;

use fringeview_view::Effects;
use wgpu::{BindingResource, BlendComponent, BlendFactor, BlendState, LoadOp};

use crate::render::buffers::create_filled;
use crate::render::gpu::Gpu;
use crate::render::inputs::DrawInputs;
use crate::render::target::{OCCLUSION_FORMAT, Target, colour_state};
use crate::render::tile::Tile;
use crate::render::uniforms::Uniforms;

const COMMON: &str = include_str!("../../../shaders/screen/common.wgsl");
const EFFECTS: &str = include_str!("../../../shaders/screen/effects.wgsl");
const LAYERS: &str = include_str!("../../../shaders/screen/layers.wgsl");

/// Returns how far ambient occlusion reaches, in pixels. Tiles overlap by more, so it has a limit.
pub(in crate::render) fn effect_reach(pixels_per_point: f32) -> f32 {
    (20.0 * pixels_per_point).min(160.0)
}

/// Matches `Effects` in `effects.wgsl`, which describes the fields.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(in crate::render) struct EffectUniforms {
    last_pixel: [u32; 2],
    pixels_per_depth: f32,
    reach: f32,
    occlusion: f32,
    silhouettes: f32,
    line_width: i32,
    padding: f32,
}

impl EffectUniforms {
    pub fn new(inputs: &DrawInputs, tile: &Tile, pixels_per_point: f32) -> Option<Self> {
        let occlusion = match inputs.effects {
            Effects::None => return None,
            Effects::Silhouettes => 0.0,
            Effects::All if inputs.scale.is_some() => 0.3,
            Effects::All => 0.5,
        };
        Some(Self {
            last_pixel: tile.size_inside().map(|side| side - 1),
            pixels_per_depth: 1.0 / Uniforms::new(inputs, tile).pixel_depth(),
            reach: effect_reach(pixels_per_point),
            occlusion,
            silhouettes: 0.62,
            line_width: (pixels_per_point.round() as i32).max(1),
            padding: 0.0,
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    Occlusion { samples: u32 },
    Darken { samples: u32 },
    BlendLayers,
}

pub(in crate::render) struct ScreenPasses {
    gpu: Gpu,
    compiled: HashMap<Step, wgpu::RenderPipeline>,
}

impl ScreenPasses {
    pub fn new(gpu: Gpu) -> Self {
        Self {
            gpu,
            compiled: HashMap::new(),
        }
    }

    pub fn add_effects(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &Target,
        effects: &EffectUniforms,
    ) {
        let uniforms = create_filled(
            &self.gpu,
            bytemuck::bytes_of(effects),
            wgpu::BufferUsages::UNIFORM,
        );
        let [depth, occlusion] =
            [&target.depth, target.occlusion()].map(BindingResource::TextureView);
        let (resources, samples) = (
            [uniforms.as_entire_binding(), depth, occlusion],
            target.samples,
        );
        if effects.occlusion > 0.0 {
            self.record(
                encoder,
                Step::Occlusion { samples },
                &resources[..2],
                target.occlusion(),
            );
        }
        self.record(
            encoder,
            Step::Darken { samples },
            &resources,
            &target.colour.resolved,
        );
    }

    pub fn blend_layers(&mut self, encoder: &mut wgpu::CommandEncoder, target: &Target) {
        let layers = target
            .layers()
            .each_ref()
            .map(|layer| BindingResource::TextureView(&layer.resolved));
        self.record(encoder, Step::BlendLayers, &layers, &target.colour.resolved);
    }

    fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        step: Step,
        resources: &[BindingResource],
        view: &wgpu::TextureView,
    ) {
        let device = &self.gpu.device;
        let pipeline = self
            .compiled
            .entry(step)
            .or_insert_with(|| step.compile(device));
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry {
                binding,
                resource: resource.clone(),
            })
            .collect();
        let bind_group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &entries,
        });
        let ops = wgpu::Operations {
            load: LoadOp::Load,
            store: wgpu::StoreOp::Store,
        };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("screen"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            ..Default::default()
        });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bind_group, &[]);
        pass.draw(0..3, 0..1);
    }
}

impl Step {
    fn bindings(self) -> Vec<wgpu::BindingType> {
        // A depth is bound as plain numbers, since OpenGL cannot load from a depth texture.
        let texture = |samples: u32| wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: samples > 1,
        };
        let uniforms = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        match self {
            Self::Occlusion { samples } => vec![uniforms, texture(samples)],
            Self::Darken { samples } => vec![uniforms, texture(samples), texture(1)],
            Self::BlendLayers => vec![texture(1), texture(1)],
        }
    }

    /// Returns the shader's entry point, and how it writes.
    fn output(self) -> (&'static str, wgpu::ColorTargetState) {
        let blended = |blend| wgpu::ColorTargetState {
            blend: Some(blend),
            ..colour_state()
        };
        let product = BlendComponent {
            src_factor: BlendFactor::Dst,
            ..BlendComponent::REPLACE
        };
        match self {
            Self::Occlusion { .. } => ("occlusion", OCCLUSION_FORMAT.into()),
            Self::Darken { .. } => (
                "darken",
                blended(BlendState {
                    color: product,
                    ..BlendState::REPLACE
                }),
            ),
            Self::BlendLayers => ("blend_layers", blended(BlendState::ALPHA_BLENDING)),
        }
    }

    fn compile(self, device: &wgpu::Device) -> wgpu::RenderPipeline {
        let (source, constants) = match self {
            Self::BlendLayers => ([COMMON, LAYERS].concat(), Vec::new()),
            Self::Occlusion { samples } | Self::Darken { samples } => {
                let kind = if samples > 1 {
                    "texture_multisampled_2d"
                } else {
                    "texture_2d"
                };
                (
                    format!("alias Depths = {kind}<f32>;\n{COMMON}{EFFECTS}"),
                    vec![("SAMPLES", samples.into())],
                )
            }
        };
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.into()),
        });
        let entry = |(binding, ty)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::FRAGMENT,
            ty,
            count: None,
        };
        let entries: Vec<_> = (0..).zip(self.bindings()).map(entry).collect();
        let bindings = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&bindings)],
            ..Default::default()
        });
        let options = wgpu::PipelineCompilationOptions {
            constants: &constants,
            ..Default::default()
        };
        let (entry_point, output) = self.output();
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some("vertex"),
                compilation_options: options.clone(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(entry_point),
                compilation_options: options,
                targets: &[Some(output)],
            }),
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: None,
            multisample: wgpu::MultisampleState::default(),
            multiview_mask: None,
            cache: None,
        })
    }
}
