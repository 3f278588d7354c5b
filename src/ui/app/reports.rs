//! Adds to the report, saves its template, and writes it.

use egui::{Context, ViewportCommand};
use fringeview_view::Template;

use super::App;
use crate::inputs::check_not_input;
use crate::ui::action::Action;
use crate::ui::dialogs::{Dialog, PathField};
use crate::ui::documents::Task;
use crate::ui::job::Done;
use crate::ui::tools::Tool;
use crate::{report, signals, view_file};

impl App {
    /// Keeps the window open and asks, if closing would lose the report's list. A signal has
    /// nobody to answer, so it is never held up.
    pub(super) fn ask_before_closing(&mut self, context: &Context) {
        if context.input(|input| input.viewport().close_requested())
            && !self.may_lose_report
            && signals::status().is_none()
            && self.tools.report.has_unsaved_work()
        {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.dialog = Some(Dialog::Quit);
            self.tools.open = Some(Tool::Report);
        }
    }

    /// Whether the window has just refused to close, or still waits for the answer.
    pub fn is_asking_before_closing(&self) -> bool {
        matches!(self.dialog, Some(Dialog::Quit)) && signals::status().is_none()
    }

    pub(super) fn act_on_report(&mut self, context: &Context, action: Action) {
        let Some(document) = &mut self.document else {
            return;
        };
        let (contents, panel) = (&document.contents, &mut self.tools.report);
        match action {
            Action::AddToReport(_) if panel.template().entries.len() >= Template::MOST_ENTRIES => {
                self.status.message = "The report has no room for more entries".into();
            }
            Action::AddToReport(kind) => {
                self.status.message = match document.report_entry(kind, self.view.size) {
                    Ok(entry) => format!("Added {} to the report", panel.add(entry)),
                    Err(fault) => fault.to_string(),
                };
                // The user is at work in any other tool, which must not be taken away.
                self.tools.open.get_or_insert(Tool::Report);
            }
            Action::RetakeEntry(index) => {
                let Some(old) = panel.template().entries.get(index) else {
                    return;
                };
                self.status.message = match document.report_entry(old.kind, self.view.size) {
                    Ok(entry) => format!("Updated {}", panel.retake(index, entry)),
                    Err(fault) => fault.to_string(),
                };
            }
            Action::ShowEntry(index) => {
                if let Some(entry) = panel.template().entries.get(index) {
                    document.show_entry(entry);
                }
            }
            Action::UseTemplate(template) => {
                panel.saved = Some(*template.clone());
                panel.replace(*template);
                self.tools.open = Some(Tool::Report);
            }
            Action::AskToSaveTemplate => {
                self.dialog = Some(Dialog::Save {
                    title: "Save report template",
                    field: PathField::for_output(contents, "template", view_file::EXTENSION),
                    then: Action::SaveTemplate,
                });
            }
            Action::AskToWriteReport => {
                let field = PathField::for_output(contents, "report", report::EXTENSIONS[0]);
                self.dialog = Some(Dialog::Save {
                    title: "Write report",
                    field: field.or_any_of(&report::EXTENSIONS),
                    then: Action::WriteReport,
                });
            }
            Action::SaveTemplate(path) => {
                let template = panel.completed(document.settings());
                let note = Action::NoteSavedTemplate(Box::new(panel.template().clone()));
                let inputs = contents.runs.sources().to_vec();
                self.status
                    .start(Task::spawn(context, "Saving the template", move |_| {
                        check_not_input(&path, &inputs)?;
                        view_file::save_template(&template, &path)?;
                        Ok(Done {
                            then: Some(note),
                            ..Done::saved(&path)
                        })
                    }));
            }
            Action::WriteReport(path) => {
                let (template, runs) =
                    (panel.completed(document.settings()), contents.runs.clone());
                self.status.start(Task::spawn(
                    context,
                    "Writing the report",
                    move |progress| {
                        Ok(Done {
                            notes: report::write(runs, &template, &path, progress)?,
                            ..Done::saved(&path)
                        })
                    },
                ));
            }
            _ => {}
        }
    }
}
