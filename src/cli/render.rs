//! `fringeview render`: what the window shows, as PNG files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::input::Input;
use super::look::Look;
use super::quantity::Quantity;
use super::states::{STATE_HELP, STATES_HELP, StateChoice, StatesChoice};
use super::{Failure, Outcome, job};
use crate::error::{Error, Result};
use crate::export::check_not_input;
use crate::model::Model;
use crate::progress::Progress;
use crate::render::{Film, Gpu, LARGEST_SIDE, Offscreen, SMALLEST_SIDE};
use crate::scene::{RangeMode, Settings};

const EXAMPLES: &str = "\
Examples:
  fringeview render d3plot -o parts.png --state 1
  fringeview render d3plot -o stress.png --field stress --component von-mises --range 0:400 --size 1920x1080
  fringeview render flow.case -o frames/p.png --states all --field p --view top --average mean";

/// Draw states as PNG pictures, legend included; needs no display
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("field", |field| field.required(false)))]
pub(super) struct Render {
    #[command(flatten)]
    input: Input,

    /// The picture; with --states, f.png gives f0001.png, f0002.png and so on
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,

    #[arg(long, conflicts_with = "states", help = format!("{STATE_HELP} [default: last]"))]
    state: Option<StateChoice>,

    #[arg(long, help = STATES_HELP)]
    states: Option<StatesChoice>,

    /// In pixels
    #[arg(long, value_name = "WIDTHxHEIGHT", default_value = "1280x720", value_parser = size)]
    size: [u32; 2],

    #[command(flatten)]
    quantity: Option<Quantity>,

    #[command(flatten)]
    look: Look,
}

impl Render {
    pub fn run(&self, progress: &Progress) -> Outcome {
        if !self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
            return Err(Failure::Usage(format!("{}: the picture's name must end in .png", self.output.display())));
        }
        let offscreen = start_gpu();
        let model = Arc::new(self.input.open(progress)?);
        let states = match &self.states {
            Some(states) => states.find(&model)?,
            None => vec![self.state.unwrap_or(StateChoice::Last).find(&model)?],
        };
        let settings = self.settings(&model, &states)?;
        Ok(job::with_bar(progress, || {
            let film = Film::new(model.clone(), settings, &states, self.size, progress)?;
            film.shoot(&mut offscreen()?, &states, progress, |state, image| {
                let path = if self.states.is_some() { numbered(&self.output, state) } else { self.output.clone() };
                check_not_input(&path, &model)?;
                image.save_png(&path)
            })
        })?)
    }

    fn settings(&self, model: &Model, states: &[usize]) -> Result<Settings> {
        let mut settings = Settings::first_look(model, model.mesh(states[0])?.element_count());
        if let Some(quantity) = &self.quantity {
            let (_, pick) = quantity.find(model)?;
            let fringe = &mut settings.fringe;
            (fringe.field, fringe.component) = (Some(quantity.field.clone()), quantity.component.clone());
            (fringe.layer, fringe.phase) = (pick.layer, pick.phase);
        }
        if states.len() > 1 {
            settings.fringe.range = RangeMode::AllStates;
        }
        self.look.apply(model, &mut settings)?;
        Ok(settings)
    }
}

/// The driver starts while the file is read. Calling the result waits for it.
pub(super) fn start_gpu() -> impl FnOnce() -> Result<Offscreen> {
    /// Waits when dropped, too: a driver must not be starting while the process ends.
    struct Starting(Option<std::thread::JoinHandle<Result<Offscreen>>>);
    impl Starting {
        fn finish(&mut self) -> Result<Offscreen> {
            let outcome = self.0.take().and_then(|thread| thread.join().ok());
            outcome.unwrap_or_else(|| Err(Error::new(format!("the graphics driver failed to start. {}", Gpu::ADVICE))))
        }
    }
    impl Drop for Starting {
        fn drop(&mut self) {
            drop(self.finish());
        }
    }
    let mut starting = Starting(Some(std::thread::spawn(|| Gpu::headless().map(Offscreen::new))));
    move || starting.finish()
}

fn numbered(path: &Path, state: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("{state:04}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|side| (SMALLEST_SIDE..=LARGEST_SIDE).contains(side));
    let sides = text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or(format!("expected WIDTHxHEIGHT, each from {SMALLEST_SIDE} to {LARGEST_SIDE}"))
}
