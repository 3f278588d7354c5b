//! `fringeview export`: a model as an EnSight Gold case.

use std::path::PathBuf;

use clap::Args;

use super::input::Input;
use super::states::{STATES_HELP, StatesChoice};
use super::{Outcome, job, tell};
use crate::export::gold;
use crate::progress::Progress;

const EXAMPLES: &str = "\
Examples:
  fringeview export run/d3plot -o crash.case
  fringeview export run/d3plot -o final.case --states last";

/// Write an EnSight Gold case, for ParaView, EnSight and others
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Export {
    #[command(flatten)]
    input: Input,

    /// The case file to write; its data goes into a folder beside it
    #[arg(short, long, value_name = "OUT.case")]
    output: PathBuf,

    #[arg(long, default_value = "all", help = STATES_HELP)]
    states: StatesChoice,
}

impl Export {
    pub fn run(&self, progress: &Progress) -> Outcome {
        let model = self.input.open(progress)?;
        let options = gold::Options { path: self.output.clone(), states: self.states.find(&model)? };
        let notes = job::with_bar(progress, || gold::export(&model, &options, progress))?;
        notes.iter().for_each(|note| tell("note", note));
        Ok(())
    }
}
