//! The window.
//!
//! `documents` holds the open runs and the settings, and knows no egui. `panels`, `tools`,
//! `viewport` and `dialogs` read a document's contents and edit its layout; whatever else they
//! want, they ask for with an `Action`. Only `app` knows all of them. `window` shows that on the
//! desktop, and `recovery` keeps its last view in case of a crash.

mod action;
mod app;
mod commands;
mod dialogs;
mod documents;
mod job;
mod launch;
mod panels;
mod preferences;
mod recovery;
mod style;
#[cfg(test)]
mod tests;
mod thumbnails;
mod tools;
mod viewport;
mod widgets;
mod window;

pub(crate) use documents::{Subject, demo_settings};
pub(crate) use launch::{has_display, run};
