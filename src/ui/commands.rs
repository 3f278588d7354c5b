//! The commands, with their keys and names. The help, the search and the tooltips all read this.

use egui::{Key, KeyboardShortcut, Modifiers};
use fringeview_view::{EntryKind, StandardView};

use super::action::{Action, Purpose};
use super::documents::Gesture;
use super::tools::Tool;

pub(super) fn name_of_key(context: &egui::Context, key: &KeyboardShortcut) -> String {
    match key.logical_key {
        Key::OpenBracket | Key::CloseBracket => key.logical_key.symbol_or_name().into(),
        _ => context.format_shortcut(key),
    }
}

const fn key(modifiers: Modifiers, key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(modifiers, key))
}

const fn plain(letter: Key) -> Option<KeyboardShortcut> {
    key(Modifiers::NONE, letter)
}

const fn command(letter: Key) -> Option<KeyboardShortcut> {
    key(Modifiers::COMMAND, letter)
}

/// With the command key, these recall the named views in their order.
const DIGITS: [Key; 9] = [
    Key::Num1,
    Key::Num2,
    Key::Num3,
    Key::Num4,
    Key::Num5,
    Key::Num6,
    Key::Num7,
    Key::Num8,
    Key::Num9,
];

pub(super) fn keys() -> impl Iterator<Item = (KeyboardShortcut, Action)> {
    let recalls = DIGITS
        .into_iter()
        .enumerate()
        .map(|(named, digit)| (command(digit), Action::Recall(named)));
    let all = COMMANDS
        .iter()
        .map(|(key, action, _)| (*key, action.clone()))
        .chain(recalls);
    all.filter_map(|(key, action)| Some((key?, action)))
}

#[rustfmt::skip]
pub(super) const COMMANDS: &[(Option<KeyboardShortcut>, Action, &str)] = &[
    (command(Key::K), Action::Search, "Search"),
    (plain(Key::Space), Action::PlayOrPause, "Play or pause"),
    (plain(Key::ArrowRight), Action::NextState, "Next state"),
    (plain(Key::ArrowLeft), Action::PreviousState, "Previous state"),
    (plain(Key::Home), Action::FirstState, "First state"),
    (plain(Key::End), Action::LastState, "Last state"),
    (plain(Key::OpenBracket), Action::PlayFromHere, "Start the play range here"),
    (plain(Key::CloseBracket), Action::PlayToHere, "End the play range here"),
    (plain(Key::F), Action::Fit, "Fit the model"),
    (plain(Key::Num0), Action::LookFrom(StandardView::Iso), "Isometric view"),
    (plain(Key::Num1), Action::LookFrom(StandardView::Front), "Front view"),
    (plain(Key::Num2), Action::LookFrom(StandardView::Back), "Back view"),
    (plain(Key::Num3), Action::LookFrom(StandardView::Left), "Left view"),
    (plain(Key::Num4), Action::LookFrom(StandardView::Right), "Right view"),
    (plain(Key::Num5), Action::LookFrom(StandardView::Top), "Top view"),
    (plain(Key::Num6), Action::LookFrom(StandardView::Bottom), "Bottom view"),
    (plain(Key::P), Action::TogglePerspective, "Perspective or orthographic"),
    (plain(Key::M), Action::NextStyle, "Next drawing style"),
    (plain(Key::C), Action::TogglePlot, "Curves"),
    (plain(Key::D), Action::TogglePartTable, "Table by part"),
    (plain(Key::H), Action::OpenTool(Tool::Health), "Check the run's health"),
    (plain(Key::T), Action::ToggleTheme, "Dark or light"),
    (plain(Key::Q), Action::Use(Gesture::Probe), "Pin by click"),
    (plain(Key::S), Action::Use(Gesture::Click), "Select by click"),
    (plain(Key::X), Action::Use(Gesture::Box), "Select by box"),
    (plain(Key::L), Action::Use(Gesture::Lasso), "Select by lasso"),
    (plain(Key::G), Action::Use(Gesture::Polygon), "Select by polygon"),
    (plain(Key::A), Action::Use(Gesture::Surface), "Select by feature angle"),
    (command(Key::A), Action::SelectAll, "Select all"),
    (plain(Key::I), Action::InvertSelection, "Invert the selection"),
    (plain(Key::B), Action::Blank, "Blank the selection"),
    (plain(Key::O), Action::Only, "Show only the selection"),
    (plain(Key::U), Action::Unblank, "Unblank all"),
    (plain(Key::Z), Action::ZoomToSelection, "Zoom to the selection"),
    (key(Modifiers::SHIFT, Key::Z), Action::Use(Gesture::ZoomBox), "Zoom to a box"),
    (plain(Key::Escape), Action::Escape, "Drop the gesture or selection"),
    (command(Key::Z), Action::Undo, "Undo"),
    (command(Key::Y), Action::Redo, "Redo"),
    (key(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::Z), Action::Redo, "Redo"),
    (command(Key::O), Action::Choose(Purpose::Run), "Open a run"),
    (command(Key::L), Action::TypePath, "Open by path"),
    (plain(Key::F5), Action::Reload, "Reload the files"),
    (command(Key::S), Action::SavePicture, "Save the picture"),
    (command(Key::C), Action::CopyPicture, "Copy the picture"),
    (command(Key::M), Action::SaveMovie, "Save a movie"),
    (command(Key::E), Action::Export, "Export: Gold, VTK, glTF, STL, .k"),
    (plain(Key::R), Action::AddToReport(EntryKind::View), "Add to report"),
    (command(Key::R), Action::AskToWriteReport, "Write a report"),
    (command(Key::W), Action::Close, "Close the model"),
    (command(Key::Q), Action::Quit, "Quit"),
    (plain(Key::F1), Action::Help, "Keys and mouse"),
    (None, Action::Use(Gesture::Distance), "Measure a distance"),
    (None, Action::Use(Gesture::Angle), "Measure an angle"),
    (None, Action::FringeLikely, "Fringe the likely field"),
    (None, Action::AddView, "Add a view"),
    (None, Action::AddChart, "Add a chart"),
    (None, Action::Choose(Purpose::FurtherRun), "Open a run to compare with"),
    (None, Action::Choose(Purpose::Companion), "Add test data, cracks, a deck or a mesh"),
    (None, Action::Choose(Purpose::View), "Load a view file"),
    (None, Action::AskToSaveView, "Save a view file"),
    (None, Action::AskToSaveCurves("csv"), "Save the curves as CSV"),
    (None, Action::AskToSaveCurves("png"), "Save the chart as PNG"),
    (None, Action::AskToSaveCurves("svg"), "Save the chart as SVG"),
    (None, Action::AddToReport(EntryKind::Chart), "Add the chart to the report"),
    (None, Action::AddToReport(EntryKind::Parts), "Add the table by part to the report"),
    (None, Action::Choose(Purpose::Template), "Load a report template"),
    (None, Action::AskToSaveTemplate, "Save the report template"),
    (None, Action::OpenDemo, "Open the demo"),
    (None, Action::About, "About fringeview"),
];
