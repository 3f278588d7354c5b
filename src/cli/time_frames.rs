//! `fringeview time-frames`: what each state costs before it is drawn, for the benchmark.

use std::io::Write;
use std::sync::Arc;
use std::time::Instant;

use clap::Args;
use fringeview_model::Progress;
use fringeview_scene::{Builder, Pose, Recipe, Run, Settings};

use super::Outcome;
use super::input::Input;
use super::quantity::Quantity;
use crate::render::{Detail, Gpu, Offscreen, Picture, Renderer};

const SIZE: [u32; 2] = [1280, 720];

/// Print the milliseconds that each state takes to build, to upload and to draw, as CSV
#[derive(Args)]
pub(super) struct TimeFrames {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    quantity: Quantity,
    /// Draw too. A software adapter then disturbs the other times
    #[arg(long)]
    draw: bool,
}

impl TimeFrames {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let run = Run::alone(Arc::new(self.input.open(progress)?));
        let mut settings = Settings::first_look(&run.model, run.model.mesh(0)?.element_count());
        self.quantity.apply(&run.model, &mut settings)?;
        let (recipe, gpu) = (Arc::new(Recipe::new(&run, &settings)?), Gpu::headless()?);
        let (mut builder, mut renderer) = (Builder::default(), Renderer::new(gpu.clone()));

        writeln!(out, "state,build_ms,upload_ms,draw_ms,uploaded_bytes")?;
        for state in run.model.all_states() {
            let (frame, build) = timed(|| builder.build(&recipe, state, progress));
            let frame = &frame?;
            if settings.camera.wants_fit() {
                let pose = Pose::new(frame, &settings);
                settings
                    .camera
                    .fit(Offscreen::viewport(SIZE).model_window(), |map| {
                        pose.enclose(map)
                    });
            }
            let picture = Picture {
                frame,
                settings: &settings,
                run_span: None,
                neighbour: None,
            };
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
