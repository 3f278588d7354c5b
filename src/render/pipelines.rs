//! One pipeline for each way of drawing, compiled when first needed.
//!
//! Options are compiled in and not branched on, because a software adapter pays for every branch.

use std::collections::HashMap;

use super::target::{COLOUR_FORMAT, DEPTH_FORMAT};

macro_rules! patch_shader {
    ($file:literal) => {
        concat!(
            include_str!("../../shaders/common.wgsl"),
            include_str!(concat!("../../shaders/", $file))
        )
    };
}

/// How many storage arrays a patch's shaders can read, from binding 2 on.
pub(super) const ARRAYS: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Pass {
    Faces { mesh_lines: bool },
    Lines { edges: bool },
    Points { sized: bool },
}

/// In the order of the constants in `common.wgsl`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Colouring {
    ByPart,
    PerPrimitive,
    PerVertex,
    PerCorner,
    OwnColours,
    ByInk,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub pass: Pass,
    pub colouring: Colouring,
    pub some_hidden: bool,
    pub displaced: bool,
    pub by_parts: bool,
    pub clipped: bool,
    pub thinned: bool,
    pub blended: bool,
    pub samples: u32,
}

impl Pass {
    pub fn source(self) -> &'static str {
        match self {
            Self::Faces { .. } => patch_shader!("faces.wgsl"),
            Self::Lines { .. } => patch_shader!("lines.wgsl"),
            Self::Points { .. } => patch_shader!("points.wgsl"),
        }
    }
}

pub(super) struct Pipelines {
    device: wgpu::Device,
    pub bindings: wgpu::BindGroupLayout,
    patches: HashMap<Variant, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device) -> Self {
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
        let palette = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let both = wgpu::ShaderStages::VERTEX_FRAGMENT;
        let mut entries = vec![
            entry(0, both, buffer(wgpu::BufferBindingType::Uniform)),
            entry(1, both, palette),
        ];
        let array = buffer(wgpu::BufferBindingType::Storage { read_only: true });
        entries.extend(
            (2..)
                .take(ARRAYS)
                .map(|binding| entry(binding, wgpu::ShaderStages::VERTEX, array)),
        );
        let bindings = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        });
        Self {
            device: device.clone(),
            bindings,
            patches: HashMap::new(),
        }
    }

    pub fn patch(&mut self, variant: Variant) -> &wgpu::RenderPipeline {
        self.patches.entry(variant).or_insert_with(|| {
            let mut constants = vec![
                ("COLOURING", f64::from(variant.colouring as u8)),
                ("SOME_HIDDEN", variant.some_hidden.into()),
                ("DISPLACED", variant.displaced.into()),
                ("BY_PARTS", variant.by_parts.into()),
                ("CLIPPED", variant.clipped.into()),
                ("THINNED", variant.thinned.into()),
            ];
            let mut bias = wgpu::DepthBiasState::default();
            match variant.pass {
                Pass::Faces { mesh_lines } => {
                    constants.push(("MESH_LINES", mesh_lines.into()));
                    // A slanted face would otherwise cut into the width of a line that lies on it.
                    bias.slope_scale = -1.5;
                }
                Pass::Lines { edges } => constants.push(("EDGES", edges.into())),
                Pass::Points { sized } => constants.push(("SIZED", sized.into())),
            }
            let depth = wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(!variant.blended),
                depth_compare: Some(wgpu::CompareFunction::Greater),
                stencil: wgpu::StencilState::default(),
                bias,
            };
            let layout = self
                .device
                .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                    bind_group_layouts: &[Some(&self.bindings)],
                    ..Default::default()
                });
            let is_off = |option: &str| constants.contains(&(option, 0.0));
            let is_wanted = |line: &&str| {
                !line
                    .split_once("// Only with ")
                    .is_some_and(|(_, option)| is_off(option.trim()))
            };
            let source: String = variant
                .pass
                .source()
                .split_inclusive('\n')
                .filter(is_wanted)
                .collect();
            constants.retain(|(name, _)| *name != "MESH_LINES");
            compile(&self.device, &source, &constants, (&layout, depth), variant)
        })
    }
}

fn compile(
    device: &wgpu::Device,
    source: &str,
    constants: &[(&str, f64)],
    (layout, depth): (&wgpu::PipelineLayout, wgpu::DepthStencilState),
    variant: Variant,
) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl(source.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source,
    });
    let options = || wgpu::PipelineCompilationOptions {
        constants,
        ..Default::default()
    };
    let blend = variant.blended.then_some(wgpu::BlendState::ALPHA_BLENDING);
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("vertex"),
            compilation_options: options(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some("fragment"),
            compilation_options: options(),
            targets: &[Some(wgpu::ColorTargetState {
                blend,
                write_mask: wgpu::ColorWrites::COLOR,
                format: COLOUR_FORMAT,
            })],
        }),
        primitive: wgpu::PrimitiveState::default(),
        depth_stencil: Some(depth),
        multisample: wgpu::MultisampleState {
            count: variant.samples,
            ..Default::default()
        },
        multiview_mask: None,
        cache: None,
    })
}
