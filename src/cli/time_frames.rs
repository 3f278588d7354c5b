//! `fringeview time-frames`: what each state costs before it is drawn, for the benchmark.

use std::io::Write;
use std::sync::Arc;
use std::time::Instant;

use clap::Args;
use fringeview_analysis::FieldRequest;
use fringeview_model::{EntitySet, Progress, Result, ValueType};
use fringeview_scene::{Builder, BuiltFrame, FrameRequest, Run, Runs, Wanted, choose, first_look};
use fringeview_view::{Outline, Pose, Settings};
use glam::{DVec2, UVec2, Vec2};

use super::flags::{AxesFlag, DeclaredFlags, FieldFlags, Input, Minus, ViewFlags};
use super::outcome::Outcome;
use super::range;
use crate::render::{Canvas, Detail, Gpu, Picture, Renderer};

const SIZE: [u32; 2] = [1280, 720];

/// Print the milliseconds that each state takes to build, to upload and to draw, as CSV
///
/// Beside them stand those that `range` takes for a state of the field's default component, and
/// how many such passes building and uploading are worth.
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
    /// Add the times of building and uploading again, after each of five edits of the view
    #[arg(long)]
    edit: bool,
    #[command(flatten)]
    axes: AxesFlag,
    #[command(flatten)]
    minus: Minus,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    declared: DeclaredFlags,
}

/// What the window keeps from one frame to the next.
struct Player<'a> {
    runs: &'a Runs,
    builder: Builder,
    renderer: Renderer,
    gpu: Gpu,
    progress: &'a Progress,
}

/// The times are in milliseconds.
struct Played {
    built: BuiltFrame,
    build: f64,
    upload: f64,
    draw: f64,
    bytes: usize,
}

impl TimeFrames {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let (runs, mut settings) = self.open(progress)?;
        let (run, gpu) = (runs.get(settings.run)?, Gpu::headless()?);
        let pass = time_range(run, &settings, progress)?;
        let mut player = Player {
            runs: &runs,
            builder: Builder::default(),
            renderer: Renderer::new(gpu.clone()),
            gpu,
            progress,
        };
        write!(
            out,
            "state,build_ms,upload_ms,draw_ms,uploaded_bytes,range_ms,passes"
        )?;
        if self.select {
            write!(out, ",pick_ms,box_ms,box_through_ms")?;
        }
        if self.edit {
            write!(out, ",scale_ms,section_ms,pin_ms,blank_ms,hide_ms")?;
        }
        writeln!(out)?;
        for state in run.model.all_states() {
            settings.state = state;
            let Played {
                built,
                build,
                upload,
                draw,
                bytes,
            } = player.play(&mut settings, self.draw)?;
            let passes = (build + upload) / pass;
            write!(
                out,
                "{state},{build:.2},{upload:.2},{draw:.2},{bytes},{pass:.2},{passes:.2}"
            )?;
            let mut further = Vec::new();
            if self.select {
                further.extend(time_selecting(&built, &settings, progress)?);
            }
            if self.edit {
                further.extend(player.time_edits(&built, settings.clone())?);
            }
            for time in further {
                write!(out, ",{time:.2}")?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn open(&self, progress: &Progress) -> Result<(Runs, Settings)> {
        let model = Arc::new(self.input.open(progress)?);
        let mut settings = match &self.view_file {
            Some(path) => crate::view_file::load(path)?.layout.settings().clone(),
            None => first_look(&model, &*model.mesh(0)?),
        };
        let mut runs = Runs::new(model);
        if let Some(path) = &self.minus.minus {
            runs.push(self.input.open_other(path, progress)?);
            settings.fringe.difference = true;
        }
        runs.define(&settings.expressions);
        let run = runs.get(settings.run)?;
        settings.fringe.axes = self.axes.chosen.unwrap_or(settings.fringe.axes);
        if let Some(field) = &self.field {
            field.apply(run, &mut settings)?;
        }
        self.view
            .apply(&run.model, &run.model.all_states(), &mut settings)?;
        self.declared.apply(&run.model, &mut settings)?;
        Ok((runs, settings))
    }
}

impl Player<'_> {
    fn play(&mut self, settings: &mut Settings, draws: bool) -> Result<Played> {
        let request = FrameRequest::of_view(self.runs, settings)?;
        let (frame, build) = timed(|| self.builder.build(&request, self.progress));
        let frame = Arc::new(frame?);
        if settings.camera.wants_fit() {
            let (pose, window) = (
                Pose::new(&frame, settings),
                Canvas::from(SIZE).viewport().model_window(),
            );
            settings.camera.fit(window, |map| pose.enclose(map));
        }
        let picture = Picture::alone(&frame, settings);
        let (bytes, upload) = timed(|| self.renderer.upload(&picture));
        let (drawn, draw) = timed(|| {
            if draws {
                self.renderer.draw(&picture, SIZE, 1.0, Detail::Full)?;
            }
            self.gpu.wait(self.gpu.queue.submit([]))
        });
        drawn.and(self.progress.check())?;
        Ok(Played {
            built: BuiltFrame {
                frame,
                recipe: request.recipe,
            },
            build,
            upload,
            draw,
            bytes,
        })
    }

    /// Each edit adds to those before. The section's is a step of a drag, where there is one.
    fn time_edits(&mut self, built: &BuiltFrame, mut settings: Settings) -> Result<Vec<f64>> {
        let frame = &built.frame;
        let ids = &frame.mesh.ids;
        let edits: [&dyn Fn(&mut Settings); 5] = [
            &|settings| settings.deformation.scale *= 1.1,
            &|settings| {
                for plane in &mut settings.sections.planes {
                    plane.offset += 0.01 * frame.size();
                }
            },
            &|settings| settings.pins.extend(ids.elements().next()),
            &|settings| settings.blanking.blanked = EntitySet::of_elements(ids, &[true]),
            &|settings| {
                settings
                    .parts
                    .hidden
                    .extend(frame.run.parts.last().map(|part| part.id))
            },
        ];
        let time = |edit: &dyn Fn(&mut Settings)| {
            edit(&mut settings);
            let played = self.play(&mut settings, false)?;
            Ok(played.build + played.upload)
        };
        edits.into_iter().map(time).collect()
    }
}

/// Returns the least of three times for a state. A formula's own would hide what the formula costs,
/// so the first stored tensor stands in for it.
fn time_range(run: &Run, settings: &Settings, progress: &Progress) -> Result<f64> {
    let stored = &run.model.fields()[run.model.own_fields()];
    let fringed = stored
        .iter()
        .find(|field| Some(&field.name) == settings.fringe.field.as_ref());
    let tensor = stored
        .iter()
        .find(|field| field.value_type == ValueType::SymmetricTensor);
    let field = fringed.or(tensor).unwrap_or(&run.model.fields()[0]);
    let layer = Some(settings.fringe.layer).filter(|layer| layer.check(field).is_ok());
    let query = run.query(&FieldRequest {
        field: field.name.clone(),
        layer: layer.unwrap_or_default(),
        ..FieldRequest::default()
    })?;
    let (states, mut least) = (run.model.all_states(), f64::INFINITY);
    for _ in 0..3 {
        let (outcome, time) = timed(|| range::pass_over(&query, &states, progress));
        least = outcome.map(|()| least.min(time))?;
    }
    Ok(least / states.len() as f64)
}

/// Times a pick in the middle, a box of what is visible, and one that goes right through.
fn time_selecting(
    built: &BuiltFrame,
    settings: &Settings,
    progress: &Progress,
) -> Result<[f64; 3]> {
    let (camera, half) = (&settings.camera, UVec2::from(SIZE).as_vec2() / 2.0);
    let tolerance = 4.0 / f64::from(half.y);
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
