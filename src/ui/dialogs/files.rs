//! Choosing files. The system's dialog runs on a thread, and a path can always be typed instead.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Align, Context, Layout, TextEdit, Ui};
use fringeview_model::{Error, Result};

use crate::ui::action::{Action, Purpose};
use crate::ui::documents::{Contents, Subject, Task};
use crate::ui::widgets::{Reply, confirm_or_cancel, dialog};

/// Nobody cancels a dialog this quickly: it was never shown.
const TOO_QUICK_TO_BE_SEEN: Duration = Duration::from_millis(700);

/// The chosen files: none if the user cancelled, an error if no dialog can be shown.
fn ask_system(
    context: &Context,
    start: PathBuf,
    extensions: Vec<&'static str>,
) -> Task<Vec<PathBuf>> {
    Task::spawn(context, "The file dialog", move |_| {
        let (began, mut dialog) = (Instant::now(), rfd::AsyncFileDialog::new());
        let handles = if extensions.is_empty() {
            pollster::block_on(dialog.set_directory(start).pick_files()).unwrap_or_default()
        } else {
            for extension in extensions {
                dialog = dialog.add_filter(extension, &[extension]);
            }
            let dialog = dialog.set_directory(start.parent().unwrap_or(&start));
            let name = start.file_name().unwrap_or_default().to_string_lossy();
            Vec::from_iter(pollster::block_on(dialog.set_file_name(name).save_file()))
        };
        if handles.is_empty() && began.elapsed() < TOO_QUICK_TO_BE_SEEN {
            return Err(Error::request(
                "This desktop has no file dialog. Type the path.",
            ));
        }
        Ok(handles
            .iter()
            .map(|handle| handle.path().to_owned())
            .collect())
    })
}

/// A path as people paste it: perhaps in quotes, perhaps from their home folder.
fn typed_path(text: &str) -> PathBuf {
    let path = Path::new(text.trim().trim_matches(['"', '\'']));
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}

/// Whether the name ends like `a.jpg`, and not like `t0.05`.
fn names_a_file_type(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().as_encoded_bytes();
    (1..=5).contains(&extension.len())
        && extension[0].is_ascii_alphabetic()
        && extension.iter().all(u8::is_ascii_alphanumeric)
}

/// A text field with a button for the system's dialog.
pub(in crate::ui) struct PathField {
    text: String,
    /// Those that a file to write may have; none for one to read. A name with none gets the first.
    extensions: Vec<&'static str>,
    browsing: Option<Task<Vec<PathBuf>>>,
    remark: Option<Error>,
    has_had_focus: bool,
}

impl PathField {
    fn new(start: &Path, extensions: Vec<&'static str>) -> Self {
        Self {
            text: start.display().to_string(),
            extensions,
            browsing: None,
            remark: None,
            has_had_focus: false,
        }
    }

    /// Suggests a new name beside the model, or in the working folder for the demo.
    pub fn for_output(contents: &Contents, suffix: &str, extension: &'static str) -> Self {
        let path = contents.source().path();
        let (folder, stem) = match contents.subject {
            Subject::Demo => (Path::new(""), "demo".into()),
            _ => (
                path.parent().unwrap_or(path),
                path.file_stem().unwrap_or_default().to_string_lossy(),
            ),
        };
        let suggestion = folder.join(format!("{stem}-{suffix}.{extension}").replace(
            |letter: char| !letter.is_alphanumeric() && !"-.".contains(letter),
            "_",
        ));
        Self::new(
            &std::path::absolute(&suggestion).unwrap_or(suggestion),
            vec![extension],
        )
    }

    pub fn for_input(folder: &Path) -> Self {
        Self::new(&folder.join(""), Vec::new())
    }

    /// Lets the typed name choose among these formats too.
    pub fn or_any_of(mut self, extensions: &[&'static str]) -> Self {
        for extension in extensions {
            if !self.extensions.contains(extension) {
                self.extensions.push(extension);
            }
        }
        self
    }

    /// `None` while nothing is typed, or a type of file that cannot be written. A file to write
    /// gets its extension.
    pub fn path(&self) -> Option<PathBuf> {
        let path = Some(typed_path(&self.text)).filter(|path| !path.as_os_str().is_empty())?;
        let typed = path.extension().unwrap_or_default();
        let is_known = self
            .extensions
            .iter()
            .any(|known| typed.eq_ignore_ascii_case(known));
        match self.extensions.first() {
            Some(usual) if !is_known => {
                (!names_a_file_type(&path)).then(|| path.with_added_extension(usual))
            }
            _ => Some(path),
        }
    }

    pub fn set_extension(&mut self, extension: &'static str) {
        let path = self.path().unwrap_or_else(|| typed_path(&self.text));
        self.text = path.with_extension(extension).display().to_string();
        self.extensions.retain(|&known| known != extension);
        self.extensions.insert(0, extension);
    }

    /// The word for the button that writes the file.
    pub fn verb<'a>(&self, ordinary: &'a str) -> &'a str {
        if self.exists() { "Replace" } else { ordinary }
    }

    fn exists(&self) -> bool {
        self.path().is_some_and(|path| path.exists())
    }

    /// What the system's dialog gave, once it has closed.
    fn take_browsed(&mut self) -> Option<Result<Vec<PathBuf>>> {
        let outcome = Task::take_finished(&mut self.browsing)?;
        match &outcome {
            Ok(paths) => {
                if let Some(path) = paths.first() {
                    self.text = path.display().to_string();
                }
            }
            Err(fault) => self.remark = Some(fault.clone()),
        }
        Some(outcome)
    }

    pub fn show(&mut self, ui: &mut Ui) {
        self.take_browsed();
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui
                    .add_enabled(self.browsing.is_none(), egui::Button::new("Browse…"))
                    .clicked()
                {
                    self.browsing = Some(ask_system(
                        ui.ctx(),
                        typed_path(&self.text),
                        self.extensions.clone(),
                    ));
                }
                let field = ui
                    .add(TextEdit::singleline(&mut self.text).desired_width(f32::INFINITY))
                    .accessible_name("Path");
                if !ui.is_sizing_pass() && !std::mem::replace(&mut self.has_had_focus, true) {
                    field.request_focus();
                }
            })
        });
        if let Some(remark) = &self.remark {
            ui.weak(remark.to_string());
        }
        if !self.extensions.is_empty() {
            self.show_what_is_written(ui);
        }
    }

    fn show_what_is_written(&self, ui: &mut Ui) {
        let (typed, warning) = (typed_path(&self.text), ui.visuals().warn_fg_color);
        match self.path() {
            Some(path) if path != typed => {
                let name = path.file_name().unwrap_or_default();
                ui.weak(format!("The file will be named {}.", name.display()));
            }
            None if names_a_file_type(&typed) => {
                let endings = self.extensions.join(" or .");
                ui.colored_label(warning, format!("The name must end in .{endings}."));
            }
            _ => {}
        }
        if self.exists() {
            ui.colored_label(warning, "A file of this name exists.");
        }
    }
}

pub(in crate::ui) struct OpenDialog {
    field: PathField,
    purpose: Purpose,
    /// Whether only the system's dialog is on show.
    is_hidden: bool,
}

impl OpenDialog {
    pub fn typing(folder: PathBuf, purpose: Purpose) -> Self {
        Self {
            field: PathField::for_input(&folder),
            purpose,
            is_hidden: false,
        }
    }

    pub fn browsing(context: &Context, folder: PathBuf, purpose: Purpose) -> Self {
        let field = PathField {
            browsing: Some(ask_system(context, folder.clone(), Vec::new())),
            ..PathField::for_input(&folder)
        };
        Self {
            field,
            purpose,
            is_hidden: true,
        }
    }

    pub fn show(&mut self, context: &Context) -> Reply<Action> {
        match self.field.take_browsed() {
            Some(Ok(paths)) if !paths.is_empty() => {
                return Reply::Confirmed(Action::Chosen(self.purpose, paths));
            }
            Some(Ok(_)) if self.is_hidden => return Reply::Dismissed,
            Some(_) => self.is_hidden = false,
            None if self.is_hidden => return Reply::Pending,
            None => {}
        }
        let title = match self.purpose {
            Purpose::Run => "Open a result file or folder",
            Purpose::Companion => "Add a file to the run",
            Purpose::FurtherRun => "Open a run to compare with",
            Purpose::MovedFile(_) => "Locate the file that was not found",
            Purpose::View => "Load a view file",
            Purpose::Template => "Load a report template",
        };
        let reply = dialog(context, title, 560.0, |ui| {
            self.field.show(ui);
            confirm_or_cancel(ui, "Open", self.field.path().is_some())
        });
        reply.map(|()| Action::Chosen(self.purpose, Vec::from_iter(self.field.path())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tilde_is_the_home_folder_before_any_separator_of_the_system() {
        let home = std::env::home_dir().unwrap();
        let pasted = format!(" \"~{}run\" ", std::path::MAIN_SEPARATOR);
        assert_eq!(typed_path(&pasted), home.join("run"));
        assert_eq!(typed_path("~/run"), home.join("run"));
        assert_eq!(typed_path("~"), home);
        assert_eq!(typed_path("~run"), Path::new("~run"));
    }
}
