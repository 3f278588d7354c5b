//! Work on a thread of its own, which the window watches but never waits for.

use std::sync::Arc;
use std::thread::JoinHandle;

use fringeview_model::{Error, ErrorKind, Progress, Result};

/// Tells the window that there is something new to show.
#[derive(Clone)]
pub(in crate::ui) struct Waker(Arc<dyn Fn() + Send + Sync>);

impl Waker {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self(Arc::new(wake))
    }

    pub fn wake(&self) {
        (self.0)();
    }
}

/// Dropping it cancels the work.
pub(in crate::ui) struct Task<T> {
    /// It says what is being done, as in `Opening d3plot`.
    pub label: String,
    pub progress: Progress,
    outcome: std::sync::mpsc::Receiver<Result<T>>,
    thread: Option<JoinHandle<()>>,
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(
        waker: impl Into<Waker>,
        label: impl Into<String>,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Self {
        let (sender, outcome) = std::sync::mpsc::channel();
        let progress = Progress::default();
        let (waker, watched) = (waker.into(), progress.clone());
        let thread = std::thread::spawn(move || {
            let _ = sender.send(work(&watched));
            waker.wake();
        });
        Self {
            label: label.into(),
            progress,
            outcome,
            thread: Some(thread),
        }
    }

    /// Returns the outcome of the task in `slot` once there is one, which empties the slot.
    pub fn take_finished(slot: &mut Option<Self>) -> Option<Result<T>> {
        let task = slot.as_ref()?;
        let outcome = match task.outcome.try_recv() {
            Ok(outcome) => outcome,
            Err(std::sync::mpsc::TryRecvError::Empty) => return None,
            Err(_) => Err(Error::new(
                ErrorKind::Internal,
                format!("{} failed through a fault in fringeview", task.label),
            )),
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
