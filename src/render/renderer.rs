//! Draws a picture's model into a texture.

use std::sync::Arc;

use super::buffers::{ArrayBuffer, ItemBuffers};
use super::gpu::Gpu;
use super::picture::{Picture, Scale};
use super::pipelines::{Colouring, Pass, Pipelines, Variant};
use super::target::{COLOUR_FORMAT, Target, flat_pass, texture};
use super::uniforms::Uniforms;
use crate::analysis::{Edges, Primitive};
use crate::error::{Error, Result};
use crate::scene::{ColourScale, Item, Style, Theme, Values};

/// As in `common.wgsl`. One short index buffer serves every patch, an instance at a time.
const QUADS_PER_INSTANCE: u32 = 8192;
/// Multisampling nearly triples the time that a software adapter spends on each primitive.
const MOST_MULTISAMPLED_IN_SOFTWARE: usize = 30_000;
const MOST_MULTISAMPLED_PIXELS: u64 = 36_000_000;

pub(crate) struct Renderer {
    gpu: Gpu,
    pipelines: Pipelines,
    quad_indices: wgpu::Buffer,
    /// Bound in place of the arrays that an item lacks.
    blank: wgpu::Buffer,
    palette: wgpu::TextureView,
    part_colours: (Arc<Vec<[u8; 4]>>, ArrayBuffer),
    items: Vec<ItemBuffers>,
    target: Option<Target>,
    /// The bytes of arrays that the last picture sent to the GPU.
    pub uploaded: usize,
}

struct DrawCall {
    item: usize,
    quads: u32,
    pass: Pass,
    colouring: Colouring,
    uniforms: Uniforms,
}

impl Renderer {
    pub fn new(gpu: Gpu) -> Self {
        let indices: Vec<u16> = (0..QUADS_PER_INSTANCE as u16)
            .flat_map(|quad| [0, 1, 2, 0, 2, 3].map(|corner| 4 * quad + corner))
            .collect();
        let palette_usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        Self {
            pipelines: Pipelines::new(&gpu.device),
            quad_indices: filled(&gpu, bytemuck::cast_slice(&indices), wgpu::BufferUsages::INDEX),
            blank: filled(&gpu, &[0; 16], wgpu::BufferUsages::STORAGE),
            palette: texture(&gpu.device, [3 + ColourScale::SMOOTH_STEPS as u32, 1], COLOUR_FORMAT, 1, palette_usage),
            part_colours: Default::default(),
            items: Vec::new(),
            target: None,
            uploaded: 0,
            gpu,
        }
    }

    /// Draws at `size` pixels, with lines as wide as `pixels_per_point` asks. The texture is kept for the next call.
    pub fn draw(&mut self, picture: &Picture, size: [u32; 2], pixels_per_point: f32) -> Result<wgpu::TextureView> {
        let largest = self.gpu.device.limits().max_texture_dimension_2d;
        if size[0].max(size[1]) > largest {
            return Err(Error::new(format!("this graphics driver draws at most {largest} pixels a side")));
        }
        let scale = picture.scale();
        self.upload(picture, scale.as_ref());
        let common = Uniforms::new(picture, scale.as_ref(), size);
        let items = picture.frame.items.iter().enumerate();
        let calls: Vec<DrawCall> =
            items.flat_map(|item| draw_calls(picture, item, common, pixels_per_point.max(1.0))).collect();

        let affordable = !self.gpu.is_software
            || calls.iter().map(|call| call.quads as usize).sum::<usize>() <= MOST_MULTISAMPLED_IN_SOFTWARE;
        let samples =
            if affordable && u64::from(size[0]) * u64::from(size[1]) <= MOST_MULTISAMPLED_PIXELS { 4 } else { 1 };
        let fitting = self.target.take().filter(|target| target.size == size && target.samples == samples);
        let target = fitting.unwrap_or_else(|| Target::new(&self.gpu.device, size, samples));

        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        self.draw_patches(&mut encoder, &target, picture, &calls);
        if samples == 1 {
            self.smooth(&mut encoder, &target);
        }
        self.gpu.queue.submit([encoder.finish()]);
        if let Err(fault) = self.gpu.check() {
            self.items.clear();
            return Err(fault);
        }
        Ok(self.target.insert(target).finished.clone())
    }

    fn upload(&mut self, picture: &Picture, scale: Option<&Scale>) {
        let palette = Scale::palette(scale);
        let extent = wgpu::Extent3d { width: palette.len() as u32, ..Default::default() };
        let destination = self.palette.texture().as_image_copy();
        self.gpu.queue.write_texture(destination, palette.as_flattened(), Default::default(), extent);

        let colour = |part| picture.settings.parts.colour(picture.model, part);
        let colours: Vec<[u8; 4]> =
            (0..picture.model.parts().len()).map(colour).map(|[r, g, b]| [r, g, b, 255]).collect();
        let (known, buffer) = &mut self.part_colours;
        if **known != colours {
            *known = Arc::new(colours);
        }
        self.uploaded = buffer.fill(&self.gpu, Some(known));

        self.items.resize_with(picture.frame.items.len(), Default::default);
        for (buffers, item) in self.items.iter_mut().zip(&picture.frame.items) {
            self.uploaded += buffers.fill(&self.gpu, item);
        }
    }

    fn draw_patches(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &Target,
        picture: &Picture,
        calls: &[DrawCall],
    ) {
        let [r, g, b] = picture.settings.theme.background().map(|channel| f64::from(channel) / 255.0);
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.rough,
                depth_slice: None,
                resolve_target: (target.samples > 1).then_some(&target.finished),
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a: 1.0 }),
                    store: wgpu::StoreOp::Store,
                },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &target.depth,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_index_buffer(self.quad_indices.slice(..), wgpu::IndexFormat::Uint16);
        for call in calls {
            let item = &picture.frame.items[call.item];
            pass.set_bind_group(0, &self.bind(call), &[]);
            pass.set_pipeline(self.pipelines.patch(Variant {
                pass: call.pass,
                colouring: call.colouring,
                some_hidden: item.hidden.is_some(),
                displaced: item.displacements.is_some(),
                samples: target.samples,
            }));
            let (whole, rest) = (call.quads / QUADS_PER_INSTANCE, call.quads % QUADS_PER_INSTANCE);
            pass.draw_indexed(0..6 * QUADS_PER_INSTANCE, 0, 0..whole);
            pass.draw_indexed(0..6 * rest, 0, whole..whole + 1);
        }
    }

    fn bind(&self, call: &DrawCall) -> wgpu::BindGroup {
        let uniforms = filled(&self.gpu, bytemuck::bytes_of(&call.uniforms), wgpu::BufferUsages::UNIFORM);
        let arrays = [&self.part_colours.1].into_iter().chain(&self.items[call.item].0);
        let resources = [uniforms.as_entire_binding(), wgpu::BindingResource::TextureView(&self.palette)]
            .into_iter()
            .chain(arrays.map(|array| array.buffer.as_ref().unwrap_or(&self.blank).as_entire_binding()));
        bind_group(&self.gpu, &self.pipelines.bindings, resources)
    }

    fn smooth(&mut self, encoder: &mut wgpu::CommandEncoder, target: &Target) {
        let pipeline = self.pipelines.smooth();
        let rough = [wgpu::BindingResource::TextureView(&target.rough)];
        let mut pass = flat_pass(encoder, &target.finished, wgpu::LoadOp::Clear(wgpu::Color::BLACK));
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bind_group(&self.gpu, &pipeline.get_bind_group_layout(0), rough), &[]);
        pass.draw(0..3, 0..1);
    }
}

/// The primitives of an item, and then its edges.
fn draw_calls(picture: &Picture, (number, item): (usize, &Item), common: Uniforms, point: f32) -> Vec<DrawCall> {
    let colouring = match item.values {
        Values::None => Colouring::ByPart,
        Values::PerPrimitive(_) => Colouring::PerPrimitive,
        Values::PerVertex(_) => Colouring::PerVertex,
        Values::PerCorner(_) => Colouring::PerCorner,
    };
    let call = |quads: usize, pass, colouring, [width, lift]: [f32; 2]| {
        let mut uniforms = common.lifted(lift * point);
        uniforms.width = width * point;
        DrawCall { item: number, quads: quads as u32, pass, colouring, uniforms }
    };
    let count = item.patch.corners.len();
    let edge_count = item.edges.as_ref().map_or(0, |edges| edges.len());
    let edge_pass = Pass::Lines { edges: true };
    let mut calls = match (item.patch.primitive, picture.frame.recipe.edges) {
        (Primitive::Point, _) => vec![call(count, Pass::Points, colouring, [8.0, 0.0])],
        (Primitive::Line, _) => {
            let mut beams = call(count, Pass::Lines { edges: false }, colouring, [3.5, 1.5]);
            beams.uniforms.roundness = 0.5;
            vec![beams]
        }
        (Primitive::Face, Some(Edges::All)) => vec![call(edge_count, edge_pass, colouring, [1.2, 0.0])],
        (Primitive::Face, _) => {
            let pass = Pass::Faces { mesh_lines: picture.settings.style == Style::Mesh };
            // A shell that lies on a solid covers it.
            let lift = if item.patch.kind.has_volume() { 0.0 } else { 0.25 };
            let mut outline = call(edge_count, edge_pass, Colouring::ByInk, [1.3, 0.75]);
            outline.uniforms.ink = if picture.settings.theme == Theme::Dark { [0.02; 4] } else { [0.1; 4] };
            vec![call(count, pass, colouring, [1.0, lift]), outline]
        }
    };
    calls.retain(|call| call.quads > 0);
    calls
}

fn filled(gpu: &Gpu, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
    // Not mapped at creation, which panics once the device is lost.
    let usage = usage | wgpu::BufferUsages::COPY_DST;
    let size = contents.len() as u64;
    let buffer =
        gpu.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
    gpu.queue.write_buffer(&buffer, 0, contents);
    buffer
}

fn bind_group<'a>(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entries: Vec<_> =
        (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}
