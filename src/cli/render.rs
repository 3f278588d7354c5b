//! `fringeview render`: what the window shows, as pictures or a movie.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread::JoinHandle;

use clap::Args;
use fringeview_export::{Shard, check_not_input};
use fringeview_model::{Error, Model, Progress, Result};
use fringeview_scene::{RangeMode, Recipe, Run, Settings};

use super::input::{Input, Minus};
use super::look::Look;
use super::quantity::{Quantity, finite};
use super::states::{SHARD_HELP, STATE_HELP, STATES_HELP, StateChoice, StatesChoice};
use super::tools::Tools;
use super::{Failure, Outcome, job};
use crate::render::{Film, Gpu, LARGEST_SIDE, Movie, MovieFormat, Offscreen, SMALLEST_SIDE, Shot};

const EXAMPLES: &str = "\
Examples:
  fringeview render d3plot -o stress.png --field stress --component von-mises --range 0:400 --size 1920x1080
  fringeview render d3plot -o cut.png --field plastic_strain --section y=13
  fringeview render flow.case -o frames/p.png --states all --field p --view top --average mean
  fringeview render next/d3plot -o crash.mp4 --view-file front.toml
  fringeview render d3eigv -o mode3.gif --state 3 --cycle 24 --field displacement";

/// Draw pictures or a movie, legend included; needs no display
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("field", |field| field.required(false)))]
pub(super) struct Render {
    #[command(flatten)]
    input: Input,

    /// A .png, .gif or .mp4. With --states or --cycle, f.png gives f0001.png, f0002.png and so on
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    #[arg(long, conflicts_with = "states", help = format!("{STATE_HELP} [default: last]"))]
    state: Option<StateChoice>,

    #[arg(long, help = format!("{STATES_HELP} [default for a movie: all]"))]
    states: Option<StatesChoice>,

    /// Draw this many pictures round the cycle of a mode or a complex field
    #[arg(long, value_name = "N", conflicts_with = "states", value_parser = clap::value_parser!(u16).range(1..=3600))]
    cycle: Option<u16>,

    /// In pixels [default: 1280x720]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size)]
    size: Option<[u32; 2]>,

    /// A movie's pictures a second
    #[arg(long, default_value = "15", value_parser = frame_rate)]
    fps: f64,

    /// A view that the window saved. Other flags change it
    #[arg(long, value_name = "FILE.toml")]
    view_file: Option<PathBuf>,

    #[arg(long, value_name = "K/N", requires = "states", help = SHARD_HELP)]
    shard: Option<Shard>,

    #[command(flatten)]
    quantity: Option<Quantity>,

    #[command(flatten)]
    minus: Minus,

    /// Draw another run at the side, with the same camera, time and legend
    #[arg(long, value_name = "FILE", conflicts_with = "minus")]
    beside: Option<PathBuf>,

    #[command(flatten)]
    look: Look,

    #[command(flatten)]
    tools: Tools,
}

impl Render {
    pub fn run(&self, progress: &Progress) -> Outcome {
        let format = match MovieFormat::of(&self.output) {
            None => {
                return Err(Failure::Usage(format!(
                    "{}: the name must end in .png, .gif or .mp4",
                    self.output.display()
                )));
            }
            Some(format) if format != MovieFormat::Png && self.shard.is_some() => {
                return Err(Failure::Usage(
                    "shards write PNG files, not one movie".into(),
                ));
            }
            Some(format) => format,
        };
        let mut gpu = StartingGpu::new();
        let view = self
            .view_file
            .as_deref()
            .map(crate::view_file::load)
            .transpose()?;
        let size = self
            .size
            .or(view.as_ref().and_then(|view| view.size))
            .unwrap_or([1280, 720])
            .map(|side| side.clamp(SMALLEST_SIDE, LARGEST_SIDE));
        let saved = view.map(|view| view.settings);
        let other = self
            .minus
            .minus
            .as_ref()
            .or(self.beside.as_ref())
            .map(|path| self.input.open_other(path, progress))
            .transpose()?;
        other
            .iter()
            .try_for_each(|other| check_not_input(&self.output, other))?;
        let model = Arc::new(self.input.open(progress)?);
        let run = Run::new(
            &model,
            other.as_ref(),
            saved.as_ref().map_or(&[], |saved| &saved.expressions),
        )?;

        let states = self.states(&model, format, saved.as_ref())?;
        let settings = self.settings(&run.model, saved, &states)?;
        let shots = match self.cycle {
            Some(_) if !Recipe::new(&run, &settings)?.cycles(states[0]) => {
                return Err(Error::request("--cycle is for modes and complex fields").into());
            }
            Some(count) => Shot::of_cycle(states[0], count.into()),
            None => Shot::of_states(&states, settings.phase),
        };
        let own_shots = self
            .shard
            .map_or(&shots[..], |shard| &shots[shard.range(shots.len())]);
        Ok(job::with_bar(progress, || {
            let film = Film::new(run, settings, &shots, size, progress)?;
            if format == MovieFormat::Png && self.states.is_none() && self.cycle.is_none() {
                check_not_input(&self.output, &model)?;
                return film.shoot(&mut gpu.finish()?, own_shots, progress, |_, image| {
                    image.save_png(&self.output)
                });
            }
            let mut movie = Movie::create(&self.output, &model, film.size(), self.fps)?;
            film.shoot(&mut gpu.finish()?, own_shots, progress, |number, image| {
                movie.add(number, &image)
            })?;
            movie.finish()
        })?)
    }

    fn states(
        &self,
        model: &Model,
        format: MovieFormat,
        saved: Option<&Settings>,
    ) -> Result<Vec<usize>> {
        match (&self.states, self.state) {
            (Some(states), _) => states.find(model),
            (None, Some(state)) => Ok(vec![state.find(model)?]),
            (None, None) if format != MovieFormat::Png && self.cycle.is_none() => {
                Ok(model.all_states())
            }
            (None, None) => Ok(vec![
                saved
                    .map_or(usize::MAX, |saved| saved.state)
                    .min(model.state_count()),
            ]),
        }
    }

    fn settings(
        &self,
        model: &Model,
        saved: Option<Settings>,
        states: &[usize],
    ) -> Result<Settings> {
        let mesh = model.mesh(states[0])?;
        if !mesh.can_be_drawn() && states.len() == 1 {
            return Err(Error::io(
                model.path(),
                "there is no mesh to draw; if another file has it, name that with --with",
            ));
        }
        let mut settings = saved.unwrap_or_else(|| {
            let mut settings = Settings::first_look(model, mesh.element_count());
            settings.fringe.range = if states.len() > 1 {
                RangeMode::AllStates
            } else {
                RangeMode::ThisState
            };
            settings
        });
        self.quantity
            .iter()
            .try_for_each(|quantity| quantity.apply(model, &mut settings))?;
        settings.fringe.difference =
            self.minus.minus.is_some() || settings.fringe.difference && self.beside.is_none();
        if settings.fringe.difference && settings.fringe.field.is_none() {
            return Err(Error::request("--minus needs a --field"));
        }
        self.look.apply(model, &mut settings)?;
        self.tools.apply(model, &mesh, &mut settings)?;
        Ok(settings)
    }
}

/// The driver starts while the file is read.
pub(super) struct StartingGpu(Option<JoinHandle<Result<Offscreen>>>);

impl StartingGpu {
    pub fn new() -> Self {
        Self(Some(std::thread::spawn(|| {
            Gpu::headless().map(Offscreen::new)
        })))
    }

    pub fn finish(&mut self) -> Result<Offscreen> {
        let outcome = self.0.take().and_then(|thread| thread.join().ok());
        outcome.unwrap_or_else(|| {
            Err(Error::request(format!(
                "the graphics driver failed to start. {}",
                Gpu::ADVICE
            )))
        })
    }
}

/// A driver must not be starting while the process ends.
impl Drop for StartingGpu {
    fn drop(&mut self) {
        drop(self.finish());
    }
}

pub(super) fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| {
        text.parse()
            .ok()
            .filter(|side| (SMALLEST_SIDE..=LARGEST_SIDE).contains(side))
    };
    let sides = text
        .split_once(['x', 'X'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or(format!(
        "expected WIDTHxHEIGHT, each from {SMALLEST_SIDE} to {LARGEST_SIDE}"
    ))
}

fn frame_rate(text: &str) -> Result<f64, &'static str> {
    finite(text)
        .ok()
        .filter(|rate| (0.1..=240.0).contains(rate))
        .ok_or("expected 0.1 to 240")
}
