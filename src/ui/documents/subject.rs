//! What a document is opened from.

use std::path::PathBuf;

use fringeview_analysis::{Averaging, with_derived_fields};
use fringeview_formats::{self as formats, Request};
use fringeview_model::{CrackIds, Model, Progress, Result};
use fringeview_reading::open_run;
use fringeview_view::{Settings, Shading, Style};
use glam::DQuat;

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
    /// Returns the first file, with the others as its companions.
    pub fn of_files(mut paths: Vec<PathBuf>) -> Option<Self> {
        (!paths.is_empty()).then(|| Self::File {
            path: paths.remove(0),
            companions: paths,
            crack_ids: None,
        })
    }

    pub(in crate::ui) fn read(&self, progress: &Progress) -> Result<Model> {
        let Self::File {
            path,
            companions,
            crack_ids,
        } = self.clone()
        else {
            return formats::demo().map(with_derived_fields);
        };
        let request = Request {
            path,
            companions,
            crack_ids,
            only_field: None,
            progress: progress.clone(),
        };
        open_run(&request, false)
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

/// The demo opens at its most telling moment, unlike a file.
pub(crate) fn demo_settings(model: &Model) -> Settings {
    let mut settings = Settings {
        state: model.state_count() * 2 / 3,
        ..Settings::default()
    };
    settings.fringe.field = Some("stress".into());
    settings.fringe.averaging = Averaging::Mean;
    settings.style = Style::Edges;
    settings.drawing.shading = Shading::Smooth;
    settings.camera.orientation = DQuat::from_rotation_z(0.42) * DQuat::from_rotation_x(1.25);
    settings
}
