//! The render pipelines. There are too many variants to compile ahead, and a picture uses only a
//! few, so each is compiled when it is first needed.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::gathering::Gathered;
use super::phases::DrawPhase;
use super::shaders::{Drawable, ShaderVariant};
use super::ui_pool::on_ui_pool;

/// A face is pushed back by as much as its depth changes over so many pixels.
pub(super) const SLOPE_BIAS: f32 = 1.5;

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

    /// Compiles those that are missing side by side, which is quicker than one by one as they are used.
    pub fn prepare(&mut self, keys: impl Iterator<Item = PipelineKey>) {
        let missing: HashSet<PipelineKey> = keys
            .filter(|key| !self.compiled.contains_key(key))
            .collect();
        if missing.len() > 1 {
            let compile_one = |key| (key, compile(&self.device, &self.layout, key));
            let compiled: Vec<_> =
                on_ui_pool(|| missing.into_par_iter().map(compile_one).collect());
            self.compiled.extend(compiled);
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
        output.depth.bias.slope_scale = -SLOPE_BIAS;
    }
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("vertex"),
            compilation_options: options.clone(),
            buffers: if key.shader.gathered {
                Gathered::layouts(key.shader.colouring)
            } else {
                &[]
            },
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
