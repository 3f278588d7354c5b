//! Work on a thread of its own, which the window watches but never waits for.

use std::thread::JoinHandle;

use fringeview_model::{Error, Progress, Result};

/// Dropping it cancels the work.
pub(super) struct Task<T> {
    /// Such as `Opening d3plot`.
    pub label: String,
    pub progress: Progress,
    outcome: std::sync::mpsc::Receiver<Result<T>>,
    thread: Option<JoinHandle<()>>,
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(
        context: &egui::Context,
        label: impl Into<String>,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Self {
        let (sender, outcome) = std::sync::mpsc::channel();
        let progress = Progress::default();
        let (context, watched) = (context.clone(), progress.clone());
        let thread = std::thread::spawn(move || {
            let _ = sender.send(work(&watched));
            context.request_repaint();
        });
        Self {
            label: label.into(),
            progress,
            outcome,
            thread: Some(thread),
        }
    }

    /// The outcome of the task in `slot` once there is one, which empties the slot.
    pub fn take_finished(slot: &mut Option<Self>) -> Option<Result<T>> {
        let task = slot.as_ref()?;
        let outcome = match task.outcome.try_recv() {
            Ok(outcome) => outcome,
            Err(std::sync::mpsc::TryRecvError::Empty) => return None,
            Err(_) => Err(Error::request(format!(
                "{} failed through a fault in fringeview",
                task.label
            ))),
        };
        *slot = None;
        Some(outcome)
    }

    /// Cancels the work, and lets it remove its unfinished files.
    pub fn stop(mut self) {
        self.progress.cancel();
        drop(self.thread.take().map(JoinHandle::join));
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
