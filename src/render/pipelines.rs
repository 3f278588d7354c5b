//! The render pipelines. There are too many variants to compile ahead, and a picture uses only a
//! few, so each is compiled when it is first needed.

use std::collections::HashMap;

use super::phases::DrawPhase;
use super::shaders::{Drawable, ShaderVariant};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct PipelineKey {
    pub shader: ShaderVariant,
    pub phase: DrawPhase,
    pub samples: u32,
}

pub(super) struct Pipelines {
    device: wgpu::Device,
    layout: wgpu::PipelineLayout,
    compiled: HashMap<PipelineKey, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device, bindings: &wgpu::BindGroupLayout) -> Self {
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(bindings)],
            ..Default::default()
        });
        Self {
            device: device.clone(),
            layout,
            compiled: HashMap::new(),
        }
    }

    pub fn get(&mut self, key: PipelineKey) -> &wgpu::RenderPipeline {
        self.compiled
            .entry(key)
            .or_insert_with(|| compile(&self.device, &self.layout, key))
    }
}

fn compile(
    device: &wgpu::Device,
    layout: &wgpu::PipelineLayout,
    key: PipelineKey,
) -> wgpu::RenderPipeline {
    log::debug!("compiling {key:?}");
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(key.shader.source().into()),
    });
    let options = wgpu::PipelineCompilationOptions {
        constants: &key.shader.constants(),
        ..Default::default()
    };
    let mut output = key.phase.output();
    if let Drawable::Faces { .. } = key.shader.drawable {
        // A slanted face would otherwise cut into the width of a line that lies on it.
        output.depth.bias.slope_scale = -1.5;
    }
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("vertex"),
            compilation_options: options.clone(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(output.fragment_entry),
            compilation_options: options,
            targets: &output.colours,
        }),
        primitive: wgpu::PrimitiveState::default(),
        depth_stencil: Some(output.depth),
        multisample: wgpu::MultisampleState {
            count: key.samples,
            ..Default::default()
        },
        multiview_mask: None,
        cache: None,
    })
}
