//! `fringeview time-frames`: what each state costs before it is drawn, for the benchmark.

use std::io::Write;
use std::sync::Arc;
use std::time::Instant;

use clap::Args;
use fringeview_model::Progress;
use fringeview_scene::{Builder, FrameRequest, Recipe, Run};
use fringeview_view::{Pose, Settings};

use super::flags::{FieldFlags, Input};
use super::outcome::Outcome;
use crate::render::{Detail, Gpu, Offscreen, Picture, Renderer};

const SIZE: [u32; 2] = [1280, 720];

/// Print the milliseconds that each state takes to build, to upload and to draw, as CSV
#[derive(Args)]
pub(super) struct TimeFrames {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    field: FieldFlags,
    /// Draw too. A software adapter then disturbs the other times
    #[arg(long)]
    draw: bool,
}

impl TimeFrames {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let run = Run::new(Arc::new(self.input.open(progress)?), None);
        let mut settings = Settings::first_look(&run.model, run.model.mesh(0)?.element_count());
        self.field.apply(&run, &mut settings)?;
        let (recipe, gpu) = (Arc::new(Recipe::new(&run, &settings)?), Gpu::headless()?);
        let (mut builder, mut renderer) = (Builder::default(), Renderer::new(gpu.clone()));

        writeln!(out, "state,build_ms,upload_ms,draw_ms,uploaded_bytes")?;
        for state in run.model.all_states() {
            let request = FrameRequest {
                recipe: recipe.clone(),
                state,
                marked: Vec::new(),
            };
            let (frame, build) = timed(|| builder.build(&request, progress));
            let frame = &frame?;
            if settings.camera.wants_fit() {
                let pose = Pose::new(frame, &settings);
                settings
                    .camera
                    .fit(Offscreen::viewport(SIZE).model_window(), |map| {
                        pose.enclose(map)
                    });
            }
            let picture = Picture::alone(frame, &settings);
            let (bytes, upload) = timed(|| renderer.upload(&picture));
            let (drawn, draw) = timed(|| {
                if self.draw {
                    renderer.draw(&picture, SIZE, 1.0, Detail::Full)?;
                }
                gpu.wait(gpu.queue.submit([]))
            });
            drawn.and(progress.check())?;
            writeln!(out, "{state},{build:.2},{upload:.2},{draw:.2},{bytes}")?;
        }
        Ok(())
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    (work(), 1e3 * began.elapsed().as_secs_f64())
}
