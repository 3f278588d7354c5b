//! `fringeview time-frames`: what each state costs before it is drawn, for the benchmark.

use std::io::Write;
use std::sync::Arc;
use std::time::Instant;

use clap::Args;
use fringeview_model::{Progress, Result};
use fringeview_scene::{
    Builder, BuiltFrame, FrameRequest, Recipe, Runs, Wanted, choose, first_look,
};
use fringeview_view::{Outline, Pose, Settings};
use glam::{DVec2, UVec2, Vec2};

use super::flags::{FieldFlags, Input};
use super::outcome::Outcome;
use crate::render::{Detail, Gpu, Offscreen, Picture, Renderer};

const SIZE: [u32; 2] = [1280, 720];

/// Print the milliseconds that each state takes to build, to upload and to draw, as CSV
#[derive(Args)]
#[command(mut_arg("field", |field| field.required(false).required_unless_present("view_file")))]
pub(super) struct TimeFrames {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    field: Option<FieldFlags>,
    /// A view that the window saved, with the tools to time
    #[arg(long, value_name = "FILE.toml")]
    view_file: Option<std::path::PathBuf>,
    /// Draw too. A software adapter then disturbs the other times
    #[arg(long)]
    draw: bool,
    /// Add the times of a pick, and of a box over half the view's width and height
    #[arg(long)]
    select: bool,
}

impl TimeFrames {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let mut runs = Runs::new(Arc::new(self.input.open(progress)?));
        let mut settings = match &self.view_file {
            Some(path) => crate::view_file::load(path)?.layout.settings().clone(),
            None => first_look(&runs.first().model, &*runs.first().model.mesh(0)?),
        };
        runs.define(&settings.expressions);
        let run = runs.first();
        if let Some(field) = &self.field {
            field.apply(run, &mut settings)?;
        }
        let (recipe, gpu) = (Arc::new(Recipe::new(run, &settings)?), Gpu::headless()?);
        let (mut builder, mut renderer) = (Builder::default(), Renderer::new(gpu.clone()));

        let further = if self.select {
            ",pick_ms,box_ms,box_through_ms"
        } else {
            ""
        };
        writeln!(
            out,
            "state,build_ms,upload_ms,draw_ms,uploaded_bytes{further}"
        )?;
        for state in run.model.all_states() {
            let request = FrameRequest {
                recipe: recipe.clone(),
                state,
                marked: settings.marked(),
            };
            let (frame, build) = timed(|| builder.build(&request, progress));
            let frame = &Arc::new(frame?);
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
            write!(out, "{state},{build:.2},{upload:.2},{draw:.2},{bytes}")?;
            if self.select {
                let built = BuiltFrame {
                    frame: frame.clone(),
                    recipe: recipe.clone(),
                };
                let [pick, visible, through] = time_selecting(&built, &settings, progress)?;
                write!(out, ",{pick:.2},{visible:.2},{through:.2}")?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

/// Times a pick in the middle, a box of what is visible, and one that goes right through.
fn time_selecting(
    built: &BuiltFrame,
    settings: &Settings,
    progress: &Progress,
) -> Result<[f64; 3]> {
    let (camera, half) = (&settings.camera, UVec2::from(SIZE).as_vec2() / 2.0);
    let tolerance = 0.01 * camera.half_height;
    let (_, pick) = timed(|| {
        Pose::new(&built.frame, settings).hit(camera, DVec2::ZERO, tolerance, &settings.parts)
    });
    let time_box = |goes_through| {
        let corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
        let wanted = Wanted::Inside {
            outline: Outline::new(corners.map(|corner| half * Vec2::from(corner)).into()),
            half_height: half.y,
            goes_through,
        };
        let (chosen, time) = timed(|| choose(built, settings, &wanted, false, progress));
        chosen.map(|_| time)
    };
    Ok([pick, time_box(false)?, time_box(true)?])
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    (work(), 1e3 * began.elapsed().as_secs_f64())
}
