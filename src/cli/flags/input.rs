//! The file that a command works on.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use fringeview_analysis::Expression;

use fringeview_formats::Request;
use fringeview_model::{CrackIds, Model, Progress, Result};
use fringeview_reading::open_run;
use fringeview_scene::{Run, with_formulas};

use crate::cli::job;
use crate::cli::outcome::tell;

#[derive(Args, Clone)]
pub(in crate::cli) struct Companions {
    /// A file that belongs to the run but is not found by name, such as a binout, a table of test
    /// data or a keyword deck; may be repeated
    #[arg(long = "with", value_name = "FILE")]
    pub paths: Vec<PathBuf>,

    /// How a crack file names its elements [default: the reading that fits]
    #[arg(long, value_name = "IDS", value_parser = super::choice::one_of::<CrackIds>())]
    pub crack_ids: Option<CrackIds>,
}

#[derive(Args, Clone)]
pub(in crate::cli) struct Input {
    /// A result file, or a folder with one run in it
    pub file: PathBuf,

    #[command(flatten)]
    pub companions: Companions,

    /// Add a field of your own, such as 'usage=stress.von_mises/355'; may be repeated
    #[arg(long, value_name = "NAME=FORMULA", value_parser = definition)]
    pub define: Vec<Expression>,
    #[arg(skip)]
    seeks_deck: bool,
}

#[derive(Args)]
pub(in crate::cli) struct Minus {
    /// Subtract another run's values, matched by id and interpolated in time
    #[arg(long, value_name = "FILE")]
    pub minus: Option<PathBuf>,
}

impl Minus {
    pub fn run(&self, input: &Input, progress: &Progress) -> Result<Run> {
        let model = Arc::new(input.open(progress)?);
        let baseline = self
            .minus
            .as_ref()
            .map(|path| input.open_other(path, progress));
        Ok(Run::new(model, baseline.transpose()?))
    }
}

impl Input {
    /// Says whether to look for a keyword deck beside the run, which can take long to read.
    pub fn seeking_deck(&self, seeks_deck: bool) -> Self {
        Self {
            seeks_deck,
            ..self.clone()
        }
    }

    /// Opens the file, and prints its warnings.
    pub fn open(&self, progress: &Progress) -> Result<Model> {
        self.open_for(None, progress)
    }

    /// Like [`Self::open`], where nothing but `only_field` will be read.
    pub fn open_for(&self, only_field: Option<&str>, progress: &Progress) -> Result<Model> {
        let request = Request {
            path: self.file.clone(),
            companions: self.companions.paths.clone(),
            crack_ids: self.companions.crack_ids,
            only_field: only_field
                .filter(|_| self.define.is_empty())
                .map(Into::into),
            progress: progress.clone(),
        };
        self.define
            .iter()
            .try_fold(self.read(&request)?, |model, expression| {
                expression.added_to(&model)
            })
    }

    /// Opens another run, with those of the user's fields that it can compute.
    pub fn open_other(&self, path: &Path, progress: &Progress) -> Result<Arc<Model>> {
        let model = Arc::new(self.read(&Request {
            progress: progress.clone(),
            ..Request::new(path)
        })?);
        Ok(with_formulas(&model, &self.define))
    }
    fn read(&self, request: &Request) -> Result<Model> {
        let model = job::with_bar(&request.progress, || open_run(request, self.seeks_deck))?;
        for warning in model.warnings() {
            tell("warning", warning);
        }
        request.progress.check()?;
        Ok(model)
    }
}

pub(in crate::cli) fn definition(text: &str) -> Result<Expression, &'static str> {
    let (name, formula) = text.split_once('=').ok_or("expected NAME=FORMULA")?;
    Ok(Expression {
        name: name.trim().into(),
        formula: formula.trim().into(),
    })
}
