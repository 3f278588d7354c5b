//! Carries out what menus, buttons and keys ask for.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Context, ViewportCommand};
use fringeview_model::Choice;
use fringeview_scene::short_name;
use fringeview_view::{Settings, Style, Theme, ViewFile};

use super::{App, picture_source};
use crate::inputs::check_not_input;
use crate::pictures::save_curves;
use crate::ui::action::{Action, OpenedRun, Purpose};
use crate::ui::dialogs::{
    Dialog, ExportDialog, OpenDialog, PathField, PictureDialog, copy_picture,
};
use crate::ui::documents::{Document, Subject, Task, Waker};
use crate::ui::job::Done;
use crate::view_file;

impl App {
    pub(super) fn act(&mut self, context: &Context, action: Action) {
        match action {
            Action::Choose(purpose) => {
                let folder = self.store.last_folder();
                self.dialog = Some(Dialog::Open(if self.environment.has_system_dialogs {
                    OpenDialog::browsing(context, folder, purpose)
                } else {
                    OpenDialog::typing(folder, purpose)
                }));
            }
            Action::TypePath => {
                self.dialog = Some(Dialog::Open(OpenDialog::typing(
                    self.store.last_folder(),
                    Purpose::Run,
                )));
            }
            Action::Chosen(purpose, paths) => self.take_files(context, purpose, paths),
            Action::OpenDemo => self.open(context, Subject::Demo, None),
            Action::InstallDesktop => self.status.start(self.desktop_offer.accept(context)),
            Action::Close => {
                self.document = None;
                self.opening = None;
                self.watch = None;
            }
            Action::Quit => context.send_viewport_cmd(ViewportCommand::Close),
            Action::Help => self.dialog = Some(Dialog::Help),
            Action::ToggleTheme => {
                let theme = &mut self.store.preferences.theme;
                *theme = match theme {
                    Theme::Dark => Theme::Light,
                    Theme::Light => Theme::Dark,
                };
            }
            action => self.act_on_document(context, action),
        }
    }

    fn act_on_document(&mut self, context: &Context, action: Action) {
        let Some(document) = &mut self.document else {
            return;
        };
        let settings = &mut document.settings;
        match action {
            Action::Fit => settings.camera.request_fit(),
            Action::LookFrom(view) => settings.camera.look_from(view),
            Action::TogglePerspective => settings.camera.perspective ^= true,
            Action::TogglePlot => settings.plot.shown ^= true,
            Action::NextStyle => {
                let mut from_present = Style::all()
                    .cycle()
                    .skip_while(|&style| style != settings.style);
                settings.style = from_present.nth(1).unwrap_or_default();
            }
            Action::Undo => document.undo(),
            Action::Redo => document.redo(),
            Action::ApplyView(view) => {
                self.store.preferences.theme = view.theme;
                document.apply(*view);
            }
            Action::AddRun(OpenedRun(model)) => document.contents.runs.push(model),
            Action::CloseRun(run) => document.close_run(run),
            Action::Subtract(run) => document.contents.runs.set_baseline(run),
            Action::Reload => {
                let subject = document.contents.subject.clone();
                self.act(context, Action::Reopen(subject));
            }
            Action::Reopen(subject) => {
                let settings = settings.with_time_of(document.contents.source());
                self.open(context, subject, Some(settings));
            }
            Action::PlayOrPause
            | Action::NextState
            | Action::PreviousState
            | Action::FirstState
            | Action::LastState => self.timeline.act(&document.contents, settings, &action),
            action => self.save(context, action),
        }
    }

    fn save(&mut self, context: &Context, action: Action) {
        let Some(document) = &self.document else {
            return;
        };
        let (contents, source) = (&document.contents, picture_source(document, &self.view));
        let inputs = contents.runs.sources().to_vec();
        match action {
            Action::SavePicture => {
                self.dialog = Some(Dialog::Picture(PictureDialog::still(source)))
            }
            Action::SaveMovie => {
                let (rate, cycles) = (
                    self.timeline.states_per_second,
                    self.timeline.cycles(contents),
                );
                self.dialog = Some(Dialog::Picture(PictureDialog::movie(source, rate, cycles)));
            }
            Action::Export => self.dialog = Some(Dialog::Export(ExportDialog::new(contents))),
            Action::AskToSaveView => {
                let field = PathField::for_output(contents, "view", view_file::EXTENSION);
                self.dialog = Some(Dialog::Save {
                    title: "Save view",
                    field,
                    then: Action::SaveView,
                });
            }
            Action::AskToSaveCurves(extension) => {
                let field =
                    PathField::for_output(contents, "curves", extension).or_any_of(&["csv", "png"]);
                self.dialog = Some(Dialog::Save {
                    title: "Save curves",
                    field,
                    then: Action::SaveCurves,
                });
            }
            Action::CopyPicture => self.status.start(copy_picture(context, source)),
            Action::SaveView(path) => {
                let view = ViewFile {
                    settings: document.settings.with_time_of(contents.source()),
                    size: Some(self.view.size),
                };
                self.status
                    .start(Task::spawn(context, "Saving the view", move |_| {
                        check_not_input(&path, &inputs)?;
                        view_file::save(&view, &path)?;
                        Ok(Done::saved(&path))
                    }));
            }
            Action::SaveCurves(path) => {
                let curves = self.plot.curves();
                self.status
                    .start(Task::spawn(context, "Saving the curves", move |_| {
                        check_not_input(&path, &inputs)?;
                        save_curves(&curves, &path)?;
                        Ok(Done::saved(&path))
                    }));
            }
            _ => {}
        }
    }

    fn take_files(&mut self, context: &Context, purpose: Purpose, paths: Vec<PathBuf>) {
        let (Some(first), Some(subject)) =
            (paths.first().cloned(), Subject::of_files(paths.clone()))
        else {
            return;
        };
        match (purpose, &self.document) {
            (Purpose::Run, _) => self.open(context, subject, None),
            (_, None) => {}
            (
                Purpose::Companion,
                Some(Document {
                    contents, settings, ..
                }),
            ) => {
                let subject = contents.subject.clone().with_companions(paths);
                let settings = contents.has_mesh.then(|| settings.clone());
                self.open(context, subject, settings);
            }
            (Purpose::View, _) => {
                self.status
                    .start(Task::spawn(context, "Loading the view", move |_| {
                        let then = Action::ApplyView(Box::new(view_file::load(&first)?.settings));
                        Ok(Done {
                            then: Some(then),
                            ..Done::new(format!("Loaded {}", first.display()))
                        })
                    }));
            }
            (Purpose::FurtherRun, _) => {
                self.status
                    .start(Task::spawn(context, opening(&subject), move |progress| {
                        let model = subject.read(progress)?;
                        Ok(Done {
                            message: format!("Opened {}", first.display()),
                            notes: model.warnings().to_vec(),
                            then: Some(Action::AddRun(OpenedRun(Arc::new(model)))),
                        })
                    }));
            }
        }
    }

    /// With `settings`, it is the same work going on, so the further runs stay open.
    pub(super) fn open(&mut self, context: &Context, subject: Subject, settings: Option<Settings>) {
        let kept_runs = match (&self.document, &settings) {
            (Some(document), Some(_)) => Some(document.contents.runs.clone()),
            _ => None,
        };
        let waker = Waker::from(context);
        self.status.error = None;
        self.opening = Some(Task::spawn(context, opening(&subject), move |progress| {
            let mut document = Document::open(subject, waker, progress)?;
            if let Some(mut runs) = kept_runs {
                runs.replace_first(document.contents.source().clone());
                document.contents.runs = runs;
            }
            if let Some(settings) = settings {
                document.apply(settings);
            }
            Ok(document)
        }));
    }
}

fn opening(subject: &Subject) -> String {
    match subject {
        Subject::Demo => "Opening the demo".into(),
        Subject::File { path, .. } => format!("Opening {}", short_name(path)),
    }
}
