//! `fringeview modes`: the table of modes, or the modal assurance criterion, as CSV.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use fringeview_analysis::modes::{Pairing, assurance, mode_states};
use fringeview_export::csv;
use fringeview_model::{Error, Model, Precision, Progress};

use super::flags::{Input, one_of, without_effect};
use super::job;
use super::outcome::{Outcome, tell};

const EXAMPLES: &str = "\
Examples:
  fringeview modes d3eigv
  fringeview modes test.unv --mac
  fringeview modes test.unv --mac --run d3eigv --pair place";

/// Print each mode's frequency and damping, or how alike the modes are, as CSV
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("define", |define| define.hide(true)))]
pub(super) struct Modes {
    #[command(flatten)]
    input: Input,

    /// Print the modal assurance criterion instead, with a row for each mode
    #[arg(long)]
    mac: bool,

    /// Take the columns from another run [default: the same]
    #[arg(long, value_name = "FILE", requires = "mac")]
    run: Option<PathBuf>,

    /// How the nodes of the two runs are paired [default: id]
    #[arg(long, value_name = "RULE", requires = "run", value_parser = one_of::<Pairing>())]
    pair: Option<Pairing>,
}

impl Modes {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        if !self.input.define.is_empty() {
            return Err(
                without_effect("define", "modes come from the file's own displacement").into(),
            );
        }
        let model = self.input.open(progress)?;
        if !self.mac {
            return list(&model, out);
        }
        let other = self
            .run
            .as_ref()
            .map(|path| self.input.open_other(path, progress))
            .transpose()?;
        let models = [&model, other.as_deref().unwrap_or(&model)];
        let found = job::with_bar(progress, || {
            assurance(models, self.pair.unwrap_or_default(), progress)
        })?;
        tell("note", format!("it rests on {}", found.basis));
        Ok(out.write_all(csv::assurance(&found, ",").as_bytes())?)
    }
}

fn list(model: &Model, out: &mut impl Write) -> Outcome {
    let states = mode_states(model);
    if states.is_empty() {
        return Err(Error::request_of(model.path(), "it has no modes").into());
    }
    if states
        .iter()
        .any(|&state| model.measure_at(state) != "frequency")
    {
        tell(
            "note",
            "a buckling mode has its eigenvalue in place of a frequency",
        );
    }
    writeln!(out, "mode,state,frequency,damping")?;
    for (number, state) in (1..).zip(states) {
        let mode = &model.summary.states[state - 1];
        let damping = csv::number(mode.damping.unwrap_or(f64::NAN), Precision::Single);
        writeln!(
            out,
            "{number},{state},{},{damping}",
            csv::time(mode.time, model.summary.precision)
        )?;
    }
    Ok(())
}
