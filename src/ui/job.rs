//! Tasks that the user started, and that end with a message in the status bar.

use std::path::Path;

use super::action::Action;
use super::documents::Task;

pub(super) type Job = Task<Done>;

/// What a job leaves for the user to read.
pub(super) struct Done {
    pub message: String,
    pub notes: Vec<String>,
    pub then: Option<Action>,
}

impl Done {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            notes: Vec::new(),
            then: None,
        }
    }

    pub fn saved(path: &Path) -> Self {
        Self::new(format!("Saved {}", path.display()))
    }
}
