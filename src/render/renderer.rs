//! Draws a picture's model into a texture.

use std::sync::Arc;

use fringeview_model::{Error, Result};
use fringeview_scene::ColourScale;

use super::buffers::{ArrayBuffer, ItemBuffers};
use super::draw_calls::{DrawCall, draw_calls};
use super::foreground::promptly_beside;
use super::gpu::Gpu;
use super::occlusion::leave_out_covered;
use super::path::RenderPath;
use super::picture::{Picture, Scale};
use super::pipelines::{Pipelines, Variant};
use super::target::{COLOUR_FORMAT, Target, texture};
use super::uniforms::PartEntry;

/// As in `common.wgsl`. One short index buffer serves every patch, an instance at a time.
const QUADS_PER_INSTANCE: u32 = 8192;
/// Multisampling nearly triples the time that a software adapter spends on each primitive.
const MOST_MULTISAMPLED_IN_SOFTWARE: usize = 30_000;
/// A software adapter sorts all of a pass into tiles before it draws any, in memory that the next pass can reuse.
const QUADS_PER_SOFTWARE_PASS: u32 = 12_000;
const DRAFT_PRIMITIVES: usize = 30_000;
const MOST_MULTISAMPLED_PIXELS: u64 = 36_000_000;

pub(crate) struct Renderer {
    gpu: Gpu,
    pipelines: Pipelines,
    quad_indices: wgpu::Buffer,
    /// Bound in place of the arrays that an item lacks.
    blank: wgpu::Buffer,
    palette: wgpu::TextureView,
    parts: (Arc<Vec<PartEntry>>, ArrayBuffer),
    items: Vec<ItemBuffers>,
    target: Option<Target>,
    /// Whether a picture that is not multisampled gets an alpha of 0, for whoever smooths it.
    pub marks_rough_pixels: bool,
    /// Whether the last picture left something out.
    pub is_draft: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Full,
    /// As much as a software adapter can draw while the camera moves; full on a real GPU.
    Draft,
}

impl Renderer {
    pub fn new(gpu: Gpu) -> Self {
        let indices: Vec<u16> = (0..QUADS_PER_INSTANCE as u16)
            .flat_map(|quad| [0, 1, 2, 0, 2, 3].map(|corner| 4 * quad + corner))
            .collect();
        let palette_usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        Self {
            pipelines: Pipelines::new(&gpu.device),
            quad_indices: filled(
                &gpu,
                bytemuck::cast_slice(&indices),
                wgpu::BufferUsages::INDEX,
            ),
            blank: filled(&gpu, &[0; 16], wgpu::BufferUsages::STORAGE),
            palette: texture(
                &gpu.device,
                [3 + ColourScale::SMOOTH_STEPS as u32, 1],
                COLOUR_FORMAT,
                1,
                palette_usage,
            ),
            parts: Default::default(),
            items: Vec::new(),
            target: None,
            marks_rough_pixels: false,
            is_draft: false,
            gpu,
        }
    }

    /// Draws at `size` pixels, with lines as wide as `pixels_per_point` asks. The texture is kept for the next call.
    pub fn draw(
        &mut self,
        picture: &Picture,
        size: [u32; 2],
        pixels_per_point: f32,
        detail: Detail,
    ) -> Result<wgpu::TextureView> {
        let largest = self.gpu.device.limits().max_texture_dimension_2d;
        if size[0].max(size[1]) > largest {
            return Err(Error::graphics(format!(
                "this graphics driver draws at most {largest} pixels a side"
            )));
        }
        let scale = picture.scale();
        self.set_palette(scale.as_ref());
        let count =
            |calls: &[DrawCall]| calls.iter().map(|call| call.quads as usize).sum::<usize>();
        let plan = |stride| {
            draw_calls(
                picture,
                scale.as_ref(),
                (size, pixels_per_point.max(1.0)),
                stride,
            )
        };
        let mut calls = plan(1);
        let affordable = match self.gpu.path {
            RenderPath::Gpu => true,
            RenderPath::Software => count(&calls) <= MOST_MULTISAMPLED_IN_SOFTWARE,
            RenderPath::SoftwareLarge | RenderPath::SoftwareLargeUnculled => false,
        };
        self.is_draft =
            detail == Detail::Draft && self.gpu.is_software && count(&calls) > 2 * DRAFT_PRIMITIVES;
        if self.is_draft {
            calls = plan((count(&calls) / DRAFT_PRIMITIVES) as u32);
        }
        if affordable || self.is_draft || self.gpu.path == RenderPath::SoftwareLargeUnculled {
            self.upload(picture);
        } else {
            promptly_beside(
                || leave_out_covered(&mut calls, &picture.frame.items, size),
                || _ = self.upload(picture),
            );
        }
        let samples =
            if affordable && u64::from(size[0]) * u64::from(size[1]) <= MOST_MULTISAMPLED_PIXELS {
                4
            } else {
                1
            };
        let fitting = self
            .target
            .take()
            .filter(|target| target.size == size && target.samples == samples);
        let target = fitting.unwrap_or_else(|| Target::new(&self.gpu.device, size, samples));

        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        self.draw_patches(&mut encoder, &target, picture, &calls);

        self.gpu.queue.submit([encoder.finish()]);
        if let Err(fault) = self.gpu.check() {
            self.items.clear();
            return Err(fault);
        }
        Ok(self.target.insert(target).finished.clone())
    }

    /// Whether the last picture has stair-steps.
    pub fn is_rough(&self) -> bool {
        self.target
            .as_ref()
            .is_some_and(|target| target.samples == 1)
    }

    fn set_palette(&self, scale: Option<&Scale>) {
        let palette = Scale::palette(scale);
        let extent = wgpu::Extent3d {
            width: palette.len() as u32,
            ..Default::default()
        };
        let destination = self.palette.texture().as_image_copy();
        self.gpu.queue.write_texture(
            destination,
            palette.as_flattened(),
            Default::default(),
            extent,
        );
    }

    /// Sends the arrays that the GPU lacks, and returns their bytes. Drawing does this too.
    pub fn upload(&mut self, picture: &Picture) -> usize {
        let table = PartEntry::table(picture);
        let (known, buffer) = &mut self.parts;
        if **known != table {
            *known = Arc::new(table);
        }

        self.items
            .resize_with(picture.frame.items.len(), Default::default);
        let items = self.items.iter_mut().zip(&picture.frame.items);
        buffer.fill(&self.gpu, Some(known))
            + items
                .map(|(buffers, item)| buffers.fill(&self.gpu, item))
                .sum::<usize>()
    }

    fn draw_patches(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &Target,
        picture: &Picture,
        calls: &[DrawCall],
    ) {
        let [r, g, b] = picture
            .settings
            .theme
            .background()
            .map(|channel| f64::from(channel) / 255.0);
        let a = if self.marks_rough_pixels && target.samples == 1 {
            0.0
        } else {
            1.0
        };
        let is_split = self.gpu.is_software && target.samples == 1;
        let mut pass = target.begin_pass(encoder, Some(wgpu::Color { r, g, b, a }), is_split);
        let mut drawn: u32 = 0;
        for call in calls {
            let (arrays, mut is_bound) = (self.bind(call), false);
            let pipeline = self.pipelines.patch(Variant {
                samples: target.samples,
                ..call.variant
            });
            for run in &call.runs {
                for instance in run.start / QUADS_PER_INSTANCE..run.end.div_ceil(QUADS_PER_INSTANCE)
                {
                    if is_split && drawn > QUADS_PER_SOFTWARE_PASS {
                        drop(pass);
                        (pass, drawn, is_bound) =
                            (target.begin_pass(encoder, None, true), 0, false);
                    }
                    if !std::mem::replace(&mut is_bound, true) {
                        pass.set_index_buffer(
                            self.quad_indices.slice(..),
                            wgpu::IndexFormat::Uint16,
                        );
                        pass.set_bind_group(0, &arrays, &[]);
                        pass.set_pipeline(pipeline);
                    }
                    let own = |quad: u32| {
                        quad.saturating_sub(instance * QUADS_PER_INSTANCE)
                            .min(QUADS_PER_INSTANCE)
                    };
                    pass.draw_indexed(
                        6 * own(run.start)..6 * own(run.end),
                        0,
                        instance..instance + 1,
                    );
                    drawn = drawn.saturating_add(own(run.end) - own(run.start));
                }
            }
        }
    }

    fn bind(&self, call: &DrawCall) -> wgpu::BindGroup {
        let uniforms = filled(
            &self.gpu,
            bytemuck::bytes_of(&call.uniforms),
            wgpu::BufferUsages::UNIFORM,
        );
        let arrays = [&self.parts.1].into_iter().chain(&self.items[call.item].0);
        let resources = [
            uniforms.as_entire_binding(),
            wgpu::BindingResource::TextureView(&self.palette),
        ]
        .into_iter()
        .chain(arrays.map(|array| {
            array
                .buffer
                .as_ref()
                .unwrap_or(&self.blank)
                .as_entire_binding()
        }));
        bind_group(&self.gpu, &self.pipelines.bindings, resources)
    }
}

fn filled(gpu: &Gpu, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
    // Not mapped at creation, which panics once the device is lost.
    let usage = usage | wgpu::BufferUsages::COPY_DST;
    let size = contents.len() as u64;
    let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage,
        mapped_at_creation: false,
    });
    gpu.queue.write_buffer(&buffer, 0, contents);
    buffer
}

fn bind_group<'a>(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entries: Vec<_> = (0..)
        .zip(resources)
        .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
        .collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout,
        entries: &entries,
    })
}
