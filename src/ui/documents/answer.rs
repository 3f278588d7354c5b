//! What a panel shows of work in the background, which is done again when its question changes.

use fringeview_model::{Progress, Result};

use super::task::{Task, Waker};

pub(in crate::ui) struct Answer<Question, T> {
    question: Option<Question>,
    task: Option<Task<T>>,
    /// While the task runs, this answers an earlier question.
    found: Option<Result<T>>,
}

impl<Question, T> Default for Answer<Question, T> {
    fn default() -> Self {
        Self {
            question: None,
            task: None,
            found: None,
        }
    }
}

impl<Question: PartialEq + Clone + Send + 'static, T: Send + 'static> Answer<Question, T> {
    /// Starts the work unless it is the question that was asked last, and takes what has arrived.
    pub fn ask(
        &mut self,
        waker: impl Into<Waker>,
        question: Question,
        work: impl FnOnce(Question, &Progress) -> Result<T> + Send + 'static,
    ) {
        if self.question.as_ref() != Some(&question) {
            self.question = Some(question.clone());
            self.task = Some(Task::spawn(waker, "Reading", move |progress| {
                work(question, progress)
            }));
        }
        if let Some(found) = Task::take_finished(&mut self.task) {
            self.found = Some(found);
        }
    }

    pub fn progress(&self) -> Option<&Progress> {
        self.task.as_ref().map(|task| &task.progress)
    }

    /// Returns the answer to the last question, once there is one.
    pub fn current(&self) -> Option<&Result<T>> {
        self.found.as_ref().filter(|_| self.task.is_none())
    }

    pub fn current_mut(&mut self) -> Option<&mut Result<T>> {
        self.found.as_mut().filter(|_| self.task.is_none())
    }

    /// Returns the last answer, whichever question it was for.
    pub fn latest(&self) -> Option<&Result<T>> {
        self.found.as_ref()
    }
}
