//! Carries out what menus, buttons and keys ask for.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Context, ViewportCommand};
use fringeview_model::Choice;
use fringeview_scene::{Settings, Style, Theme, ViewFile};

use super::Subject;
use super::action::{Action, Purpose};
use super::app::App;
use super::dialogs::Dialog;
use super::document::Document;
use super::export::ExportDialog;
use super::files::{OpenDialog, PathField};
use super::save_picture::{self, PictureDialog};
use super::status::Done;
use super::task::Task;
use crate::render::{save_curves, short_name};

impl App {
    pub fn act(&mut self, context: &Context, action: Action) {
        match action {
            Action::Choose(purpose) => {
                self.dialog = Some(Dialog::Open(OpenDialog::browsing(
                    context,
                    self.store.last_folder(),
                    purpose,
                )))
            }
            Action::TypePath => {
                self.dialog = Some(Dialog::Open(OpenDialog::typing(
                    self.store.last_folder(),
                    Purpose::Run,
                )))
            }
            Action::Chosen(Purpose::Run, paths) => Subject::of_files(paths)
                .into_iter()
                .for_each(|subject| self.open(context, subject, None)),
            Action::OpenDemo => self.open(context, Subject::Demo, None),
            Action::InstallDesktop => self.status.start(self.desktop_offer.accept(context)),
            Action::Close => (self.document, self.opening, self.watch) = (None, None, None),
            Action::Quit => context.send_viewport_cmd(ViewportCommand::Close),
            Action::Help => self.dialog = Some(Dialog::Help),
            Action::ToggleTheme => {
                let theme = &mut self.store.preferences.theme;
                *theme = if *theme == Theme::Dark {
                    Theme::Light
                } else {
                    Theme::Dark
                };
            }
            Action::Chosen(purpose, paths) => self.take_files(context, purpose, paths),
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
                settings.style = Style::all()
                    .nth(settings.style as usize + 1)
                    .unwrap_or(Style::Shaded)
            }
            Action::Undo | Action::Redo => document.step_history(action == Action::Redo),
            Action::ApplyView(view) => {
                self.store.preferences.theme = view.theme;
                document.apply(*view);
            }
            Action::CompareWith(other) => document.compare_with(Some(other.0)),
            Action::Reload => {
                let subject = document.subject.clone();
                self.act(context, Action::Reopen(subject));
            }
            Action::Reopen(subject) => {
                let settings = settings.clone();
                self.open(context, subject, Some(settings));
            }
            Action::PlayOrPause
            | Action::NextState
            | Action::PreviousState
            | Action::FirstState
            | Action::LastState => self.timeline.act(document, &action),
            action => self.save(context, action),
        }
    }

    fn save(&mut self, context: &Context, action: Action) {
        let Some(document) = &self.document else {
            return;
        };
        let mut ask = |dialog| self.dialog = Some(dialog);
        match action {
            Action::SavePicture => ask(Dialog::Picture(PictureDialog::still(document, &self.view))),
            Action::SaveMovie => {
                ask(Dialog::Picture(PictureDialog::movie(
                    document,
                    &self.view,
                    self.timeline.states_per_second,
                    self.timeline.cycles(document),
                )));
            }
            Action::Export => ask(Dialog::Export(ExportDialog::new(document))),
            Action::AskToSaveView => ask(Dialog::Save(
                "Save view",
                PathField::for_output(document, "view", crate::view_file::EXTENSION),
                Action::SaveView,
            )),
            Action::AskToSaveCurves(extension) => ask(Dialog::Save(
                "Save curves",
                PathField::for_output(document, "curves", extension),
                Action::SaveCurves,
            )),
            Action::CopyPicture => self
                .status
                .start(save_picture::copy(context, document, &self.view)),
            Action::SaveView(path) => {
                let (view, model) = (
                    ViewFile {
                        settings: document.settings.clone(),
                        size: Some(self.view.size),
                    },
                    document.source.clone(),
                );
                self.status
                    .start(Task::spawn(context, "Saving the view", move |_| {
                        fringeview_export::check_not_input(&path, &model)?;
                        crate::view_file::save(&view, &path).map(|()| Done::saved(&path))
                    }));
            }
            Action::SaveCurves(path) => {
                let (curves, model, gpu) = (
                    self.plot.curves(),
                    document.source.clone(),
                    self.view.gpu.clone(),
                );
                let save = move |_: &_| {
                    save_curves(&curves, &path, &model, || Ok(gpu)).map(|()| Done::saved(&path))
                };
                self.status
                    .start(Task::spawn(context, "Saving the curves", save));
            }
            _ => {}
        }
    }

    fn take_files(&mut self, context: &Context, purpose: Purpose, paths: Vec<PathBuf>) {
        let (Some(document), Some(first)) = (&self.document, paths.first().cloned()) else {
            return;
        };
        match purpose {
            Purpose::Run => {}
            Purpose::Companion => {
                let (subject, settings) = (
                    document.subject.clone().with_companions(paths),
                    document.has_mesh.then(|| document.settings.clone()),
                );
                self.open(context, subject, settings);
            }
            Purpose::View => {
                self.status
                    .start(Task::spawn(context, "Loading the view", move |_| {
                        let then =
                            Action::ApplyView(Box::new(crate::view_file::load(&first)?.settings));
                        Ok(Done {
                            then: Some(then),
                            ..Done::new(format!("Loaded {}", first.display()))
                        })
                    }))
            }
            Purpose::OtherRun => self.status.start(Task::spawn(
                context,
                format!("Opening {}", short_name(&first)),
                move |progress| {
                    let other = Subject::File {
                        path: first.clone(),
                        companions: paths[1..].to_vec(),
                        crack_ids: None,
                    }
                    .read(progress)?;
                    let (notes, message) = (
                        other.warnings().to_vec(),
                        format!("Opened {}", first.display()),
                    );
                    Ok(Done {
                        message,
                        notes,
                        then: Some(Action::CompareWith(super::action::OtherRun(Arc::new(
                            other,
                        )))),
                    })
                },
            )),
        }
    }

    pub fn open(&mut self, context: &Context, subject: Subject, settings: Option<Settings>) {
        let label = match &subject {
            Subject::Demo => "Opening the demo".into(),
            Subject::File { path, .. } => format!("Opening {}", short_name(path)),
        };
        // Opening the same run again keeps its comparison.
        let other = self
            .document
            .as_ref()
            .filter(|_| settings.is_some())
            .and_then(|document| document.other().cloned());
        let waker = context.clone();
        self.status.error = None;
        self.opening = Some(Task::spawn(context, label, move |progress| {
            let mut document = Document::open(subject, &waker, progress)?;
            document.compare_with(other);
            settings
                .into_iter()
                .for_each(|settings| document.apply(settings));
            Ok(document)
        }));
    }
}
