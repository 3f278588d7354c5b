//! `fringeview render`: what the window shows, as pictures or a movie.

mod scene;
mod settings;

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use fringeview_export::Shard;
use fringeview_model::{Error, Model, Progress, Result};
use fringeview_scene::{Recipe, Run, Runs, telling_state};
use fringeview_view::{Layout, Settings};

use super::flags::{
    AxesFlag, BlankingFlags, DeclaredFlags, FieldFlags, Input, LayoutFlags, Minus, SHARD_HELP,
    STATE_HELP, STATES_HELP, SetFlag, ShownUnitsFlags, StateChoice, StatesChoice, TimeFlag,
    ViewFlags, finite, positive,
};
use super::job;
use super::outcome::{Failure, Outcome, tell};
use super::starting_gpu::StartingGpu;
use crate::inputs::check_not_input;
use crate::pictures::{Moment, Movie, MovieFormat, Sequence};
use crate::render::{LARGEST_SIDE, SMALLEST_SIDE};

const MOVIE_RATE: f64 = 15.0;

const EXAMPLES: &str = "\
Examples:
  fringeview render d3plot -o stress.png --field stress --component von-mises --range 0:400 \
      --size 1920x1080
  fringeview render d3plot -o cut.png --field plastic_strain --section y=13
  fringeview render flow.case -o frames/p.png --states all --field p --view top --average mean
  fringeview render next/d3plot -o crash.mp4 --view-file front.toml
  fringeview render d3eigv -o mode3.gif --state 3 --cycle 24 --field displacement";

/// Draw pictures or a movie, legend included; needs no display
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("field", |field| field.required(false)))]
#[command(mut_arg("time", |time| time.conflicts_with("states")))]
pub(super) struct Render {
    #[command(flatten)]
    input: Input,

    /// A .png, .gif or .mp4. With --states or --cycle, f.png gives f0001.png, f0002.png and so on
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    #[arg(long, conflicts_with = "states", help = format!("{STATE_HELP} [default: last, or the first mode]"))]
    state: Option<StateChoice>,

    #[command(flatten)]
    time: TimeFlag,

    #[arg(long, help = format!("{STATES_HELP} [default for a movie: the view file's play range, or all]"))]
    states: Option<StatesChoice>,

    /// Draw this many pictures round the cycle of a mode or a complex field
    #[arg(long, value_name = "N", conflicts_with_all = ["states", "phase"])]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=3600))]
    cycle: Option<u16>,

    /// In pixels [default: 1280x720]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size)]
    size: Option<[u32; 2]>,

    /// A movie's pictures a second [default: 15]
    #[arg(long, value_parser = frame_rate)]
    fps: Option<f64>,

    /// A view that the window saved. Other flags change it
    #[arg(long, value_name = "FILE.toml")]
    view_file: Option<PathBuf>,

    #[arg(long, value_name = "K/N", requires = "states", help = SHARD_HELP)]
    shard: Option<Shard>,

    #[command(flatten)]
    field: Option<FieldFlags>,

    #[command(flatten)]
    axes: AxesFlag,
    #[command(flatten)]
    minus: Minus,

    #[command(flatten)]
    layout: LayoutFlags,
    #[command(flatten)]
    blanking: BlankingFlags,
    #[command(flatten)]
    set: SetFlag,
    #[command(flatten)]
    units: ShownUnitsFlags,
    /// Magnify the picture, once the camera is placed
    #[arg(long, value_name = "FACTOR", value_parser = positive)]
    zoom: Option<f64>,
    #[command(flatten)]
    view: ViewFlags,

    #[command(flatten)]
    declared: DeclaredFlags,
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
            Some(format) if format != MovieFormat::Png && self.declared.is_given("transparent") => {
                return Err(Failure::Usage(
                    "--transparent is for PNG files, not for a movie".into(),
                ));
            }
            Some(MovieFormat::Png) if self.fps.is_some() => {
                return Err(Failure::Usage(
                    "--fps is for a .gif or .mp4, not for PNG files".into(),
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
        let mut saved = view
            .map(|view| self.layout.choose(view.layout))
            .transpose()?;
        let runs = self.open_runs(saved.as_ref().map(Layout::settings), progress)?;
        let (run, inputs) = (
            runs.get(saved.as_ref().map_or(0, |saved| saved.settings().run))?,
            runs.sources().to_vec(),
        );
        let states = self.states(&run.model, format, saved.as_mut().map(Layout::settings_mut))?;
        let mut layout = self.layout_of(&runs, saved, &states, progress)?;
        layout.settings_mut().drawing.transparent &= format == MovieFormat::Png;
        let moments = self.moments(run, layout.settings(), &states)?;
        let own_moments = self
            .shard
            .map_or(&moments[..], |shard| &moments[shard.range(moments.len())]);
        let mut sequence = job::with_bar(progress, || {
            Sequence::new(runs, layout, &moments, size, progress)
        })?;
        if let Some(factor) = self.zoom {
            sequence.zoom(factor);
        }
        let movie_notes = job::with_bar(progress, || {
            if format == MovieFormat::Png && self.states.is_none() && self.cycle.is_none() {
                check_not_input(&self.output, &inputs)?;
                sequence.draw(&mut gpu.finish()?, own_moments, progress, |_, image| {
                    image.save_png(&self.output)
                })?;
                return Ok(Vec::new());
            }
            let mut movie =
                Movie::create(&self.output, &inputs, size, self.fps.unwrap_or(MOVIE_RATE))?;
            sequence.draw(
                &mut gpu.finish()?,
                own_moments,
                progress,
                |number, image| movie.add(number, &image),
            )?;
            movie.finish()
        })?;
        for note in sequence.notes().iter().chain(&movie_notes) {
            tell("note", note);
        }
        Ok(())
    }

    fn moments(&self, run: &Run, settings: &Settings, states: &[usize]) -> Result<Vec<Moment>> {
        match self.cycle {
            Some(_) if !Recipe::new(run, settings)?.cycles(states[0]) => {
                Err(Error::request("--cycle is for modes and complex fields"))
            }
            Some(count) => Ok(Moment::of_cycle(states[0], count.into())),
            None => Ok(Moment::of_states(states, settings.phase)),
        }
    }

    /// The run to subtract comes second, which makes it the baseline.
    fn open_runs(&self, saved: Option<&Settings>, progress: &Progress) -> Result<Runs> {
        let needs_deck = self.view.names_a_group()
            || self.declared.is_given("true-thickness")
            || saved
                .is_some_and(|saved| saved.parts.group.is_some() || saved.drawing.true_thickness);
        let input = self.input.seeking_deck(needs_deck);
        let model = Arc::new(input.open(progress)?);
        let expressions = saved.map_or(&[][..], |saved| &saved.expressions);
        // The first run must be able to compute all of the view's fields.
        let mut extended = model.duplicate();
        for expression in expressions {
            extended = expression.added_to(&extended)?;
        }
        let mut runs = Runs::new(model);
        for path in self
            .minus
            .minus
            .iter()
            .chain(&self.layout.beside)
            .chain(&self.layout.ghost)
        {
            runs.push(input.open_other(path, progress)?);
        }
        runs.define(expressions);
        Ok(runs)
    }

    fn states(
        &self,
        model: &Model,
        format: MovieFormat,
        saved: Option<&mut Settings>,
    ) -> Result<Vec<usize>> {
        if let Some(state) = self.time.find(model) {
            return Ok(vec![state]);
        }
        match (&self.states, self.state) {
            (Some(states), _) => states.find(model),
            (None, Some(state)) => Ok(vec![state.find(model)?]),
            (None, None) if format != MovieFormat::Png && self.cycle.is_none() => Ok(saved
                .map_or_else(
                    || model.all_states(),
                    |saved| saved.played_states(model).collect(),
                )),
            (None, None) => {
                let Some(saved) = saved else {
                    return Ok(vec![telling_state(model)]);
                };
                if let Some(warning) = saved.find_state_in(model) {
                    tell("warning", warning);
                }
                Ok(vec![saved.state])
            }
        }
    }
}

fn size(text: &str) -> Result<[u32; 2], String> {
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
