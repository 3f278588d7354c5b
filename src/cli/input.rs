//! The file that a command works on.

use std::path::PathBuf;

use clap::Args;

use super::{job, tell};
use crate::error::Result;
use crate::formats::{self, Request};
use crate::model::{CrackIds, Model};
use crate::progress::Progress;

#[derive(Args)]
pub(super) struct Companions {
    /// A file that belongs to the run but is not found by name; may be repeated
    #[arg(long = "with", value_name = "FILE")]
    pub paths: Vec<PathBuf>,

    /// How a crack file names its elements [default: the reading that fits]
    #[arg(long, value_name = "IDS")]
    pub crack_ids: Option<CrackIds>,
}

#[derive(Args)]
pub(super) struct Input {
    /// A result file, or a folder with one run in it
    pub file: PathBuf,

    #[command(flatten)]
    pub companions: Companions,
}

impl Input {
    /// Opens the file, and prints its warnings.
    pub fn open(&self, progress: &Progress) -> Result<Model> {
        let request = Request {
            path: self.file.clone(),
            companions: self.companions.paths.clone(),
            crack_ids: self.companions.crack_ids,
            progress: progress.clone(),
        };
        let model = job::with_bar(progress, || formats::open(&request))?;
        model.warnings().iter().for_each(|warning| tell("warning", warning));
        progress.check()?;
        Ok(model)
    }
}
