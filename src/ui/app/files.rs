//! Opens and saves files.

use std::path::PathBuf;
use std::sync::Arc;

use egui::Context;
use fringeview_scene::short_name;
use fringeview_view::{Layout, ViewFile};

use super::{App, Opened, picture_source};
use crate::inputs::check_not_input;
use crate::pictures::save_curves;
use crate::ui::action::{Action, OpenedRun, Purpose};
use crate::ui::dialogs::{Dialog, ExportDialog, PathField, PictureDialog, copy_picture};
use crate::ui::documents::{Document, Subject, Task, Waker};
use crate::ui::job::Done;
use crate::view_file;

impl App {
    pub(super) fn act_on_output(&mut self, context: &Context, action: Action) {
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
                    self.playback.states_per_second,
                    self.playback.cycles(contents),
                );
                self.dialog = Some(Dialog::Picture(PictureDialog::movie(source, rate, cycles)));
            }
            Action::Export => {
                let rate = self.playback.states_per_second;
                let dialog = ExportDialog::new(contents, document.settings(), rate);
                self.dialog = Some(Dialog::Export(Box::new(dialog)))
            }
            Action::AskToSaveView => {
                let field = PathField::for_output(contents, "view", view_file::EXTENSION);
                self.dialog = Some(Dialog::Save {
                    title: "Save view",
                    field,
                    then: Action::SaveView,
                });
            }
            Action::AskToSaveCurves(extension) => {
                let field = PathField::for_output(contents, "curves", extension)
                    .or_any_of(&["csv", "png", "svg"]);
                self.dialog = Some(Dialog::Save {
                    title: "Save curves",
                    field,
                    then: Action::SaveCurves,
                });
            }
            Action::CopyPicture => self.status.start(copy_picture(context, source)),
            Action::SaveView(path) => {
                let view = ViewFile {
                    layout: document.timed_layout(),
                    theme: None,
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
                let chart = contents.charts.get(document.focus.chart).chart.clone();
                self.status
                    .start(Task::spawn(context, "Saving the curves", move |_| {
                        check_not_input(&path, &inputs)?;
                        save_curves(&chart, &path, false)?;
                        Ok(Done::saved(&path))
                    }));
            }
            action => self.act_on_report(context, action),
        }
    }

    pub(super) fn take_files(&mut self, context: &Context, purpose: Purpose, paths: Vec<PathBuf>) {
        let (Some(first), Some(subject)) =
            (paths.first().cloned(), Subject::of_files(paths.clone()))
        else {
            return;
        };
        match (purpose, &self.document) {
            (Purpose::Run, _) => self.open(context, subject, None),
            (Purpose::MovedFile(index), _) => self.relocate(context, index, first),
            (_, None) => self.status.message = "Open a run first".into(),
            (Purpose::Companion, Some(document)) => match document.contents.subject.clone() {
                Subject::Demo => self.status.message = "No file can be added to the demo".into(),
                run => self.act(context, Action::Reopen(run.with_companions(paths))),
            },
            (Purpose::View | Purpose::Template, _) => {
                self.status.start(Task::spawn(context, "Loading", move |_| {
                    let then = if purpose == Purpose::Template || view_file::is_template(&first) {
                        Action::UseTemplate(Box::new(view_file::load_template(&first)?))
                    } else {
                        Action::ApplyView(Box::new(view_file::load(&first)?))
                    };
                    Ok(Done {
                        then: Some(then),
                        ..Done::new(format!("Loaded {}", first.display()))
                    })
                }));
            }
            (Purpose::FurtherRun, _) => {
                log::info!("opening {subject:?} to compare with");
                self.status
                    .start(Task::spawn(context, opening(&subject), move |progress| {
                        let model = subject.read(progress)?;
                        Ok(Done {
                            message: format!("Opened {}", first.display()),
                            notes: model.warnings().to_vec(),
                            then: Some(Action::AddRun(OpenedRun(subject, Arc::new(model)))),
                        })
                    }));
            }
        }
    }

    /// With a `layout`, it is the same work going on, so the further runs stay open. A run that
    /// only now has a mesh starts on its first look all the same.
    pub(super) fn open(&mut self, context: &Context, subject: Subject, layout: Option<Layout>) {
        let kept_runs = match (&self.document, &layout) {
            (Some(document), Some(_)) => Some(document.contents.further_runs()),
            _ => None,
        };
        let lacked_mesh = matches!(&self.document, Some(open) if !open.contents.has_mesh);
        log::info!("opening {subject:?}");
        let waker = Waker::from(context);
        self.status.error = None;
        self.opening = Some(Task::spawn(context, opening(&subject), move |progress| {
            let mut document = Document::open(subject, waker, progress)?;
            if let Some(runs) = kept_runs {
                document.contents.take_further_runs(runs);
            }
            let gains_mesh = lacked_mesh && document.contents.has_mesh;
            if let Some(layout) = layout.filter(|_| !gains_mesh) {
                document.apply(layout);
            }
            Ok(Opened {
                document,
                restored: None,
            })
        }));
    }
}

fn opening(subject: &Subject) -> String {
    match subject {
        Subject::Demo => "Opening the demo".into(),
        Subject::File { path, .. } => format!("Opening {}", short_name(path)),
    }
}
