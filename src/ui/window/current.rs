//! A way to the window from other threads, which holds when the window is opened again.

use std::sync::Arc;

use egui::{Context, Id};
use parking_lot::Mutex;

use crate::ui::documents::Waker;

/// Each window has a context of its own, and a task may outlast the one that it began in.
#[derive(Clone, Default)]
pub(in crate::ui) struct CurrentWindow(Arc<Mutex<Option<Context>>>);

fn key() -> Id {
    Id::unique("current window")
}

impl CurrentWindow {
    /// It leads to the window of `context`, or to whichever takes its place.
    pub fn of(context: &Context) -> Self {
        let shared = context.data(|data| data.get_temp(key()));
        shared.unwrap_or_else(|| Self(Arc::new(Mutex::new(Some(context.clone())))))
    }

    /// Returns the context that it led to before.
    pub(super) fn lead_to(&self, context: &Context) -> Option<Context> {
        context.data_mut(|data| _ = data.insert_temp(key(), self.clone()));
        self.0.lock().replace(context.clone())
    }

    pub fn context(&self) -> Option<Context> {
        self.0.lock().clone()
    }
}

impl From<&Context> for Waker {
    fn from(context: &Context) -> Self {
        let window = CurrentWindow::of(context);
        Self::new(move || {
            if let Some(context) = window.context() {
                context.request_repaint();
            }
        })
    }
}
