//! The bottom row, with running jobs; and the boxes that show errors and warnings.

use egui::{Align, Context, Label, Layout, RichText, ScrollArea, Ui};
use fringeview_model::{Error, Result};

use crate::ui::action::Action;
use crate::ui::documents::{Contents, Document, Task};
use crate::ui::job::Job;
use crate::ui::widgets::{Reply, close_button, counted, dialog, progress_bar};

#[derive(Default)]
pub(in crate::ui) struct Status {
    pub error: Option<Error>,
    pub message: String,
    jobs: Vec<Option<Job>>,
    /// A heading, and the lines under it.
    notes: Option<(String, Vec<String>)>,
}

const FILE_WARNINGS: &str = "The file opened with warnings";
const NEW_DEVICE: &str = "The graphics device was lost, and the window has been opened again";

impl Status {
    pub fn start(&mut self, job: Job) {
        self.jobs.push(Some(job));
    }

    pub fn report(&mut self, outcome: Result<()>) {
        match outcome {
            Err(fault) if fault.is_cancelled() => self.message = "Cancelled".into(),
            Err(fault) => {
                log::info!("told the user: {fault}");
                self.error = Some(fault);
            }
            Ok(()) => {}
        }
    }

    pub fn show_warnings(&mut self, warnings: &[String]) {
        self.message.clear();
        self.notes = (!warnings.is_empty()).then(|| (FILE_WARNINGS.into(), warnings.to_vec()));
    }

    /// Shows them over the notes that are there.
    pub fn add_notes(&mut self, heading: &str, mut lines: Vec<String>) {
        if !lines.is_empty() {
            lines.extend(self.notes.take().into_iter().flat_map(|(_, known)| known));
            self.notes = Some((heading.into(), lines));
        }
    }

    pub fn tell_of_new_device(&mut self, adapter: &str) {
        let lines = vec![
            "The runs and the view are as they were.".into(),
            format!("They are now drawn by {adapter}."),
        ];
        self.notes = Some((NEW_DEVICE.into(), lines));
    }

    pub fn has_messages(&self) -> bool {
        self.notes.is_some() || self.error.is_some()
    }

    pub fn stop_jobs(&mut self) {
        for job in self.jobs.drain(..).flatten() {
            job.stop();
        }
    }

    pub fn show_bar(
        &mut self,
        ui: &mut Ui,
        document: Option<&Document>,
        actions: &mut Vec<Action>,
    ) {
        self.collect_jobs(actions);
        let contents = document.map(|document| &document.contents);
        self.drop_past_warnings(contents);
        ui.spacing_mut().interact_size.y = 16.0;
        ui.style_mut().override_text_style = Some(egui::TextStyle::Small);
        ui.horizontal(|ui| {
            if let Some(contents) = contents {
                self.model_facts(ui, contents);
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let scans = contents
                    .iter()
                    .flat_map(|contents| contents.views.scans())
                    .map(|scan| (&scan.label, &scan.progress));
                for (label, progress) in self
                    .jobs
                    .iter()
                    .flatten()
                    .map(|job| (&job.label, &job.progress))
                    .chain(scans)
                {
                    if ui.small_button("Cancel").clicked() {
                        progress.cancel();
                    }
                    progress_bar(ui, progress, 130.0);
                    ui.label(label);
                }
                if let Some(contents) = contents
                    && !contents.views.are_current()
                {
                    ui.ctx().request_repaint_after_secs(0.25);
                    // Only an envelope takes long enough to count its steps.
                    if let Some(progress) = contents.views.progress()
                        && progress.fraction().is_some()
                    {
                        progress_bar(ui, &progress, 130.0);
                        ui.label(progress.stage());
                    }
                }
                if let Some((news, _)) = document.and_then(|document| document.news.as_ref()) {
                    ui.add(
                        Label::new(
                            RichText::new(format!("In this view, {news}"))
                                .color(ui.visuals().warn_fg_color),
                        )
                        .truncate(),
                    );
                } else if self.jobs.is_empty()
                    && document.is_none_or(|document| leaves_room(ui, document, &self.message))
                {
                    ui.add(Label::new(&self.message).truncate());
                }
                if let Some(document) = document.filter(|document| document.contents.has_mesh) {
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ui.separator();
                        ui.add(Label::new(pointer_words(document)).truncate())
                    });
                }
            });
        });
    }

    /// A state that was half written, for one, is whole once the run has grown.
    fn drop_past_warnings(&mut self, contents: Option<&Contents>) {
        let warnings = contents.map(Contents::warnings).unwrap_or_default();
        if let Some((_, lines)) = self
            .notes
            .as_mut()
            .filter(|(heading, _)| heading == FILE_WARNINGS)
        {
            lines.retain(|line| warnings.contains(line));
        }
        self.notes.take_if(|(_, lines)| lines.is_empty());
    }

    fn collect_jobs(&mut self, actions: &mut Vec<Action>) {
        let finished: Vec<_> = self
            .jobs
            .iter_mut()
            .filter_map(Task::take_finished)
            .collect();
        self.jobs.retain(Option::is_some);
        for outcome in finished {
            let noted = outcome.map(|done| {
                // A job may have ended while there was no window, and must not hide why.
                self.notes.take_if(|(heading, _)| heading != NEW_DEVICE);
                self.add_notes(&done.message, done.notes);
                self.message = done.message;
                actions.extend(done.then);
            });
            self.report(noted);
        }
    }

    fn model_facts(&mut self, ui: &mut Ui, contents: &Contents) {
        let model = contents.source();
        let mut facts = model.format().to_owned();
        if let Some(frame) = contents.frame().filter(|_| contents.has_mesh) {
            facts += &format!(
                "  ·  {}  ·  {}",
                counted(frame.mesh.node_count, "node"),
                counted(frame.mesh.element_count, "element")
            );
        }
        ui.weak(facts)
            .on_hover_text(model.path().display().to_string());
        let warnings = contents.warnings();
        let count = warnings.len();
        let text = RichText::new(counted(count, "warning"));
        if count > 0
            && ui
                .small_button(text.color(ui.visuals().warn_fg_color))
                .clicked()
        {
            self.show_warnings(&warnings);
        }
    }

    pub fn show_messages(&mut self, context: &Context) {
        if let Some((heading, lines)) = &self.notes {
            let mut open = true;
            let window = egui::Window::new("notes")
                .title_bar(false)
                .resizable(false)
                .default_width(480.0);
            window
                .anchor(egui::Align2::CENTER_BOTTOM, [0.0, -120.0])
                .show(context, |ui| {
                    ui.label(RichText::new(heading).strong());
                    ScrollArea::vertical().max_height(120.0).show(ui, |ui| {
                        for line in lines {
                            readable(ui, line);
                        }
                    });
                    open = close_button(ui, "Dismiss") == Reply::Pending;
                });
            self.notes.take_if(|_| !open);
        }
        if let Some(error) = &self.error {
            let reply = dialog(context, "That did not work", 520.0, |ui| {
                ScrollArea::vertical()
                    .max_height(300.0)
                    .show(ui, |ui| readable(ui, &error.to_string()));
                close_button(ui, "Close")
            });
            self.error.take_if(|_| reply != Reply::Pending);
        }
    }
}

/// What is under the pointer comes first, but a key that is pressed there must still be answered.
fn leaves_room(ui: &Ui, document: &Document, message: &str) -> bool {
    let width = |text: egui::WidgetText| {
        let on_one_line = Some(egui::TextWrapMode::Extend);
        let galley = text.into_galley(ui, on_one_line, f32::INFINITY, egui::TextStyle::Body);
        galley.size().x + 2.0 * ui.spacing().item_spacing.x
    };
    document.focus.pointed.is_none()
        || width(pointer_words(document).into()) + width(message.into()) < ui.available_width()
}

/// Says what is under the pointer, or else what the mouse would do.
fn pointer_words(document: &Document) -> String {
    let Some((hit, frame)) = &document.focus.pointed else {
        return document.focus.gesture.advice().into();
    };
    format!(
        "{}  ·  {}  ·  {}",
        hit.element,
        hit.node,
        frame.run.part_label(hit.part)
    )
}

fn readable(ui: &mut Ui, text: &str) {
    ui.add(Label::new(text).wrap().selectable(true));
}
