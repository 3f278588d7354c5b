//! Keeps output away from the files of every open run.

use std::path::Path;
use std::sync::Arc;

use fringeview_model::{Model, Result};
use fringeview_scene::Run;

/// Fails where `path` is a file of one of the models.
pub(crate) fn check_not_input(path: &Path, models: &[Arc<Model>]) -> Result<()> {
    for model in models {
        fringeview_export::check_not_input(path, model)?;
    }
    Ok(())
}

/// Fails where `path` is a file of the run or of its baseline.
pub(crate) fn check_run_spared(path: &Path, run: &Run) -> Result<()> {
    let mut models = vec![run.model.clone()];
    models.extend(run.baseline.as_ref().map(|minus| minus.baseline().clone()));
    check_not_input(path, &models)
}
