//! Draws a picture's items into a texture.
//!
//! The steps are: list the draw calls, cull them while the arrays that the GPU lacks are uploaded,
//! and record a render pass for each phase. A software adapter takes [`Shortcuts`] along the way.

use fringeview_model::{Error, Result};
use fringeview_view::Rgb;

use super::batches::{Batch, Indices, batches, create_index_buffer, deal_into_passes};
use super::bindings::Bindings;
use super::draw_calls::{DrawCall, Resolution, draw_calls, quad_count};
use super::gpu::Gpu;
use super::inputs::DrawInputs;
use super::phases::{DrawPhase, EffectUniforms, PassSetup, ScreenPasses};
use super::picture::Picture;
use super::pipelines::{PipelineKey, Pipelines};
use super::software::{Shortcuts, Workload};
use super::target::Target;
use super::tile::Tile;

const MULTISAMPLES: u32 = 4;
/// Work is submitted in pieces of about this many quads. Windows resets a card that spends two
/// seconds on one piece.
const QUADS_PER_SUBMISSION: usize = 1_000_000;

pub(crate) struct Renderer {
    gpu: Gpu,
    bindings: Bindings,
    pipelines: Pipelines,
    screen: ScreenPasses,
    index_buffer: wgpu::Buffer,
    /// The last picture's textures, which are used again while the size stays the same.
    target: Option<Target>,
    /// Whether a picture that is not multisampled gets an alpha of 0, which asks for it to be
    /// smoothed when it is read back.
    pub(super) marks_aliased_pixels: bool,
    pub(super) quads_per_submission: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Full,
    /// As much as a software adapter can draw while the camera moves. A GPU draws it all.
    Draft,
}

/// A picture that has been submitted to the GPU.
#[derive(Clone)]
pub(crate) struct Rendered {
    /// The renderer's next picture may overwrite this.
    pub texture: wgpu::TextureView,
    pub stats: DrawStats,
}

/// How a picture was drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct DrawStats {
    /// Whether primitives or effects were left out that should be seen.
    pub is_draft: bool,
    pub is_multisampled: bool,
    /// The number of faces, lines and points that were sent to be drawn.
    pub primitives: usize,
    pub passes: usize,
    pub submissions: usize,
}

/// The draws of one render pass.
struct Pass {
    phase: DrawPhase,
    is_first_of_phase: bool,
    is_last_of_phase: bool,
    batches: Vec<Batch>,
}

impl Renderer {
    pub fn new(gpu: Gpu) -> Self {
        let bindings = Bindings::new(gpu.clone());
        Self {
            pipelines: Pipelines::new(&gpu.device, &bindings.layout),
            bindings,
            screen: ScreenPasses::new(gpu.clone()),
            index_buffer: create_index_buffer(&gpu),
            target: None,
            marks_aliased_pixels: false,
            quads_per_submission: QUADS_PER_SUBMISSION,
            gpu,
        }
    }

    /// Sends the arrays that the GPU lacks, and returns the number of bytes sent. Drawing does
    /// this too, so it is needed only to time the two apart.
    pub fn upload(&mut self, picture: &Picture) -> usize {
        self.bindings.upload_arrays(&DrawInputs::new(picture), &[])
    }

    /// Draws at `size` pixels, with lines as wide as `pixels_per_point` asks.
    pub fn draw(
        &mut self,
        picture: &Picture,
        size: [u32; 2],
        pixels_per_point: f32,
        detail: Detail,
    ) -> Result<Rendered> {
        let (rendered, encoder) =
            self.record_tile(picture, &Tile::whole(size), pixels_per_point, detail)?;
        self.gpu.queue.submit([encoder.finish()]);
        self.check()?;
        Ok(rendered)
    }

    fn check(&mut self) -> Result<()> {
        // An upload may be what failed, and a smaller picture may need the memory.
        self.gpu
            .check()
            .inspect_err(|_| self.bindings.forget_items())
    }

    /// The caller submits the last of the commands.
    pub(super) fn record_tile(
        &mut self,
        picture: &Picture,
        tile: &Tile,
        pixels_per_point: f32,
        detail: Detail,
    ) -> Result<(Rendered, wgpu::CommandEncoder)> {
        let size = tile.size;
        self.check_size(size)?;
        let inputs = DrawInputs::new(picture);
        let mut resolution = Resolution {
            tile,
            pixels_per_point: pixels_per_point.max(1.0),
            stride: 1,
        };
        let mut calls = draw_calls(&inputs, resolution);
        let workload = Workload {
            primitives: quad_count(&calls),
            detail,
        };
        let shortcuts = Shortcuts::choose(self.gpu.path, workload);
        if let Some(stride) = shortcuts.draft_stride {
            resolution.stride = stride;
            calls = draw_calls(&inputs, resolution);
        }

        self.bindings.upload_palette(inputs.scale.as_ref());
        let gathered = shortcuts.gathered_items(&calls, inputs.items.len());
        shortcuts.cull_during(&mut calls, &inputs, size, self.gpu.snapping, || {
            self.bindings.upload_arrays(&inputs, &gathered);
        });

        let mut effects = EffectUniforms::new(&inputs, tile, resolution.pixels_per_point);
        let is_multisampled =
            !shortcuts.skips_multisampling && (effects.is_none() || self.gpu.reads_samples);
        let lacks_effects = effects.take_if(|_| shortcuts.skips_effects).is_some();
        let target = self.take_target(size, if is_multisampled { MULTISAMPLES } else { 1 });
        let quads_per_pass = shortcuts
            .quads_per_pass
            .unwrap_or(self.quads_per_submission);
        let passes = plan_passes(&calls, quads_per_pass);
        let (encoder, submissions) =
            self.record(&target, inputs.background, effects, &calls, &passes);
        self.check()?;

        let stats = DrawStats {
            is_draft: shortcuts.draft_stride.is_some() || lacks_effects,
            is_multisampled,
            primitives: quad_count(&calls),
            passes: passes.len(),
            submissions,
        };
        log::debug!(
            "drew {} of {} primitives in {} passes and {} submissions, with {} samples a pixel",
            stats.primitives,
            workload.primitives,
            stats.passes,
            stats.submissions,
            target.samples
        );
        let texture = target.colour.resolved.clone();
        self.target = Some(target);
        Ok((Rendered { texture, stats }, encoder))
    }

    fn check_size(&self, size: [u32; 2]) -> Result<()> {
        let largest = self.gpu.device.limits().max_texture_dimension_2d;
        if size[0].max(size[1]) > largest {
            return Err(Error::graphics(format!(
                "this graphics driver draws at most {largest} pixels a side"
            )));
        }
        Ok(())
    }

    /// Returns the last target if it fits. Otherwise that is freed before a new one is made.
    fn take_target(&mut self, size: [u32; 2], samples: u32) -> Target {
        if let Some(target) = self.target.take()
            && target.size == size
            && target.samples == samples
        {
            return target;
        }
        Target::new(&self.gpu, size, samples)
    }

    /// Records the passes, and submits all but the last piece. Returns that, and how many there are.
    fn record(
        &mut self,
        target: &Target,
        background: Rgb,
        effects: Option<EffectUniforms>,
        calls: &[DrawCall],
        passes: &[Pass],
    ) -> (wgpu::CommandEncoder, usize) {
        let [r, g, b] = background.map(|channel| f64::from(channel) / 255.0);
        let wants_smoothing = self.marks_aliased_pixels && target.samples == 1;
        let a = if wants_smoothing { 0.0 } else { 1.0 };
        let bind_groups: Vec<wgpu::BindGroup> = calls
            .iter()
            .map(|call| self.bindings.bind_group(call))
            .collect();

        let key_of = |call: &DrawCall| PipelineKey {
            shader: call.shader,
            phase: call.phase,
            samples: target.samples,
        };
        let batches = passes.iter().flat_map(|pass| &pass.batches);
        self.pipelines
            .prepare(batches.map(|batch| key_of(&calls[batch.call])));
        let indices = Indices::new(&self.gpu, &self.index_buffer, calls);
        let new_encoder = || self.gpu.device.create_command_encoder(&Default::default());
        let (mut encoder, mut recorded_quads, mut submissions) = (new_encoder(), 0, 1);
        for pass in passes {
            if recorded_quads > self.quads_per_submission {
                self.gpu.queue.submit([encoder.finish()]);
                encoder = new_encoder();
                recorded_quads = 0;
                submissions += 1;
            }
            let setup = PassSetup {
                target,
                background: wgpu::Color { r, g, b, a },
                is_first_of_phase: pass.is_first_of_phase,
                is_last_of_phase: pass.is_last_of_phase,
            };
            let mut render_pass = pass.phase.begin_pass(&mut encoder, &setup);

            for batches in pass.batches.chunk_by(|one, next| one.call == next.call) {
                let call = batches[0].call;
                indices.bind(call, &mut render_pass);
                render_pass.set_bind_group(0, &bind_groups[call], &[]);
                render_pass.set_pipeline(self.pipelines.get(key_of(&calls[call])));
                for batch in batches {
                    batch.record(&mut render_pass);
                    recorded_quads += batch.quad_count();
                }
            }
            drop(render_pass);
            match (pass.phase, &effects) {
                _ if !pass.is_last_of_phase => {}
                (DrawPhase::Opaque, None) => {}
                (DrawPhase::Opaque, Some(effects)) => {
                    self.screen.add_effects(&mut encoder, target, effects)
                }
                (DrawPhase::Transparent, _) => self.screen.blend_layers(&mut encoder, target),
            }
        }
        (encoder, submissions)
    }
}

fn plan_passes(calls: &[DrawCall], quads_per_pass: usize) -> Vec<Pass> {
    let mut passes = Vec::new();
    for phase in DrawPhase::IN_ORDER {
        let batches = batches(calls, phase);
        if batches.is_empty() && !phase.always_runs() {
            continue;
        }
        let dealt = deal_into_passes(batches, quads_per_pass);
        let count = dealt.len();
        for (number, batches) in dealt.into_iter().enumerate() {
            passes.push(Pass {
                phase,
                is_first_of_phase: number == 0,
                is_last_of_phase: number + 1 == count,
                batches,
            });
        }
    }
    passes
}
