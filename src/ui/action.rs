//! What the user can ask for by a menu, a button or a key. The help lists the keys from here.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Key, KeyboardShortcut, Modifiers};
use fringeview_model::Model;
use fringeview_view::{Settings, StandardView};

use super::documents::Subject;

/// What a file is chosen for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Run,
    Companion,
    FurtherRun,
    View,
}

#[derive(Debug, Clone)]
pub(super) struct OpenedRun(pub Arc<Model>);

impl PartialEq for OpenedRun {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Action {
    Choose(Purpose),
    TypePath,
    Chosen(Purpose, Vec<PathBuf>),
    OpenDemo,
    InstallDesktop,
    /// Opens this in place of the first run, and keeps the settings.
    Reopen(Subject),
    AddRun(OpenedRun),
    /// Closes the run with this index.
    CloseRun(usize),
    /// Makes the run with this index the baseline of differences.
    Subtract(usize),
    ApplyView(Box<Settings>),
    AskToSaveView,
    SaveView(PathBuf),
    /// The file gets this extension.
    AskToSaveCurves(&'static str),
    SaveCurves(PathBuf),
    SaveMovie,
    Undo,
    Redo,
    TogglePlot,
    Reload,
    Close,
    SavePicture,
    CopyPicture,
    Export,
    Quit,
    PlayOrPause,
    NextState,
    PreviousState,
    FirstState,
    LastState,
    Fit,
    LookFrom(StandardView),
    TogglePerspective,
    NextStyle,
    ToggleTheme,
    Help,
}

const fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

const fn command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

pub(super) const KEYS: &[(KeyboardShortcut, Action, &str)] = &[
    (plain(Key::Space), Action::PlayOrPause, "Play or pause"),
    (plain(Key::ArrowRight), Action::NextState, "Next state"),
    (
        plain(Key::ArrowLeft),
        Action::PreviousState,
        "Previous state",
    ),
    (plain(Key::Home), Action::FirstState, "First state"),
    (plain(Key::End), Action::LastState, "Last state"),
    (plain(Key::F), Action::Fit, "Fit the model"),
    (
        plain(Key::Num0),
        Action::LookFrom(StandardView::Iso),
        "Isometric view",
    ),
    (
        plain(Key::Num1),
        Action::LookFrom(StandardView::Front),
        "Front view",
    ),
    (
        plain(Key::Num2),
        Action::LookFrom(StandardView::Back),
        "Back view",
    ),
    (
        plain(Key::Num3),
        Action::LookFrom(StandardView::Left),
        "Left view",
    ),
    (
        plain(Key::Num4),
        Action::LookFrom(StandardView::Right),
        "Right view",
    ),
    (
        plain(Key::Num5),
        Action::LookFrom(StandardView::Top),
        "Top view",
    ),
    (
        plain(Key::Num6),
        Action::LookFrom(StandardView::Bottom),
        "Bottom view",
    ),
    (
        plain(Key::P),
        Action::TogglePerspective,
        "Perspective or orthographic",
    ),
    (plain(Key::M), Action::NextStyle, "Next drawing style"),
    (plain(Key::C), Action::TogglePlot, "Curves"),
    (command(Key::Y), Action::Redo, "Redo"),
    (
        KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::Z),
        Action::Redo,
        "Redo",
    ),
    (command(Key::Z), Action::Undo, "Undo a change of the view"),
    (plain(Key::T), Action::ToggleTheme, "Dark or light"),
    (command(Key::O), Action::Choose(Purpose::Run), "Open"),
    (command(Key::L), Action::TypePath, "Open by path"),
    (plain(Key::F5), Action::Reload, "Reload"),
    (command(Key::S), Action::SavePicture, "Save the picture"),
    (command(Key::C), Action::CopyPicture, "Copy the picture"),
    (command(Key::M), Action::SaveMovie, "Save a movie"),
    (command(Key::E), Action::Export, "Export EnSight Gold"),
    (command(Key::W), Action::Close, "Close the model"),
    (command(Key::Q), Action::Quit, "Quit"),
    (plain(Key::F1), Action::Help, "This help"),
];

impl Action {
    /// Returns an empty name where it has no key.
    pub fn key_name(&self, context: &egui::Context) -> String {
        KEYS.iter()
            .find(|(_, action, _)| action == self)
            .map_or(String::new(), |(key, ..)| context.format_shortcut(key))
    }

    /// Takes this pass's keys before any widget sees them, unless text is being typed.
    pub fn from_keys(context: &egui::Context) -> Vec<Self> {
        if context.text_edit_focused() {
            return Vec::new();
        }
        context.input_mut(|input| {
            let mut actions = Vec::new();
            for (key, action, _) in KEYS {
                actions.extend(std::iter::repeat_n(
                    action.clone(),
                    input.count_and_consume_key(key.modifiers, key.logical_key),
                ));
            }
            // The system turns this shortcut into an event of its own.
            if input.events.contains(&egui::Event::Copy) && !actions.contains(&Self::CopyPicture) {
                actions.push(Self::CopyPicture);
            }
            actions
        })
    }
}
