//! The window. Each panel has a file, and edits the document's one settings value.

mod action;
mod add_curve;
mod app;
mod arrange;
mod canvas;
mod colours;
mod commands;
mod compare;
mod cracks;
mod dialogs;
mod document;
mod export;
mod expressions;
mod field_groups;
mod files;
mod fringe;
mod help;
mod hot_spots;
mod inside;
mod launch;
mod menu;
mod pane;
mod parts;
mod plot;
mod preferences;
mod probe;
mod save_picture;
mod sections;
mod start;
mod status;
mod style;
mod task;
#[cfg(test)]
mod tests;
mod timeline;
mod tool_panel;
mod viewport;
mod watch;
mod widgets;

use std::path::PathBuf;

use fringeview_analysis::Averaging;
use fringeview_formats as formats;
use fringeview_formats::Request;
use fringeview_model::{CrackIds, Model, Progress, Result};
use fringeview_scene::{Settings, Style};
use glam::DQuat;
pub(crate) use launch::run;

/// What to open.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Subject {
    Demo,
    File {
        path: PathBuf,
        companions: Vec<PathBuf>,
        crack_ids: Option<CrackIds>,
    },
}

impl Subject {
    /// The first file, with the others as its companions.
    pub fn of_files(mut paths: Vec<PathBuf>) -> Option<Self> {
        (!paths.is_empty()).then(|| Self::File {
            path: paths.remove(0),
            companions: paths,
            crack_ids: None,
        })
    }

    fn read(&self, progress: &Progress) -> Result<Model> {
        let Self::File {
            path,
            companions,
            crack_ids,
        } = self.clone()
        else {
            return formats::demo();
        };
        formats::open(&Request {
            path,
            companions,
            crack_ids,
            only_field: None,
            progress: progress.clone(),
        })
    }

    pub fn with_companions(mut self, more: Vec<PathBuf>) -> Self {
        if let Self::File { companions, .. } = &mut self {
            companions.extend(more);
        }
        self
    }

    pub fn with_crack_ids(mut self, ids: Option<CrackIds>) -> Self {
        if let Self::File { crack_ids, .. } = &mut self {
            *crack_ids = ids;
        }
        self
    }
}

pub(crate) fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

/// The demo opens at its most telling moment, unlike a file.
pub(crate) fn demo_settings(model: &Model) -> Settings {
    let mut settings = Settings {
        state: model.state_count() * 2 / 3,
        ..Settings::default()
    };
    settings.fringe.field = Some("stress".into());
    settings.fringe.averaging = Averaging::Mean;
    settings.style = Style::Edges;
    settings.camera.orientation = DQuat::from_rotation_z(0.42) * DQuat::from_rotation_x(1.25);
    settings
}
