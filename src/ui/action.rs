//! What the user can ask for by a menu, a button or a key.

use std::path::PathBuf;
use std::sync::Arc;

use fringeview_model::{Entity, Model};
use fringeview_view::{EntryKind, StandardView, Template, Trace, ViewFile};

use super::commands::{COMMANDS, keys, name_of_key};
use super::documents::{Gesture, Subject, Visit};
use super::tools::Tool;

/// What a file is chosen for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Run,
    Companion,
    FurtherRun,
    View,
    Template,
    /// The first missing file of the crashed window with this index.
    MovedFile(usize),
}

#[derive(Debug, Clone)]
pub(super) struct OpenedRun(pub Subject, pub Arc<Model>);

impl PartialEq for OpenedRun {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.1, &other.1)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Action {
    Choose(Purpose),
    TypePath,
    Chosen(Purpose, Vec<PathBuf>),
    OpenDemo,
    InstallDesktop,
    /// Restores the last view of the crashed window with this index, or discards it.
    Restore(usize),
    Discard(usize),
    PostponeRestoring,
    /// Opens this in place of the first run, and keeps the settings.
    Reopen(Subject),
    AddRun(OpenedRun),
    /// Closes the run with this index.
    CloseRun(usize),
    /// Subtracts the run with this index from the others, or none.
    Subtract(Option<usize>),
    ApplyView(Box<ViewFile>),
    /// Recalls the named view with this index.
    Recall(usize),
    AddView,
    AddChart,
    /// Closes a view, or a chart, which are counted after the views.
    ClosePane(usize),
    OpenTool(Tool),
    Search,
    /// Fringes the field of this name.
    Fringe(String),
    /// Fringes the likely field, in the state that says most.
    FringeLikely,
    /// Selects the part with this index, shows it and zooms to it.
    GoToPart(usize),
    Visit(Visit),
    /// Adds curves to the chart that is being worked on.
    Plot(Vec<Trace>),
    /// Plots the functions at a node in place of the chart's curves, or with them.
    PlotFunctions {
        node: Entity,
        keeps_others: bool,
    },
    /// Goes to a mode's state, and plays its cycle.
    PlayMode(usize),
    Use(Gesture),
    /// Leaves a gesture, or else drops the selection.
    Escape,
    SelectAll,
    InvertSelection,
    Blank,
    Only,
    Unblank,
    ZoomToSelection,
    /// Starts the play range at this state, or ends it there.
    PlayFromHere,
    PlayToHere,
    AskToSaveView,
    SaveView(PathBuf),
    /// The file gets this extension.
    AskToSaveCurves(&'static str),
    SaveCurves(PathBuf),
    SaveMovie,
    /// Adds an entry that is made from what the window shows.
    AddToReport(EntryKind),
    /// Makes the entry with this index anew from what the window shows.
    RetakeEntry(usize),
    /// Sets the window up as the entry with this index has it.
    ShowEntry(usize),
    UseTemplate(Box<Template>),
    AskToSaveTemplate,
    SaveTemplate(PathBuf),
    /// The report's list, as it is here, has reached the disk.
    NoteSavedTemplate(Box<Template>),
    AskToWriteReport,
    WriteReport(PathBuf),
    Undo,
    Redo,
    TogglePlot,
    TogglePartTable,
    Reload,
    Close,
    SavePicture,
    CopyPicture,
    Export,
    Quit,
    /// Quits although the report's list is not saved.
    QuitAnyway,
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
    About,
}

impl Action {
    /// Returns what the help, the search and a tooltip call it.
    pub fn name(&self) -> &'static str {
        COMMANDS
            .iter()
            .find(|(_, action, _)| action == self)
            .map_or("", |(.., name)| name)
    }

    /// Returns an empty name where it has no key.
    pub fn key_name(&self, context: &egui::Context) -> String {
        let mut keys = keys().filter(|(_, action)| action == self);
        keys.next()
            .map_or(String::new(), |(key, _)| name_of_key(context, &key))
    }

    /// Takes this pass's keys before any widget sees them, unless text is being typed.
    pub fn from_keys(context: &egui::Context) -> Vec<Self> {
        if context.text_edit_focused() {
            return Vec::new();
        }
        // Nothing is drawn yet in this pass, so only the memory knows of a popup.
        let has_popup = egui::Popup::is_any_open(context);
        context.input_mut(|input| {
            let mut actions = Vec::new();
            // A key matches with more modifiers held too, so those that need most come first.
            let mut keys: Vec<_> = keys()
                .filter(|(_, action)| *action != Self::Escape || !has_popup)
                .collect();
            keys.sort_by_key(|(key, _)| !key.modifiers.shift);
            for (key, action) in keys {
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
