//! The bottom row, with running jobs; and the boxes that show errors and warnings.

use egui::{Align, Context, Label, Layout, RichText, ScrollArea, Ui};
use fringeview_model::{ElementKind, Error, Progress, Result};

use super::action::Action;
use super::document::Document;
use super::task::Task;
use super::widgets::{Reply, close_button, dialog, grouped};

/// What a job leaves for the user to read.
pub(super) struct Done {
    pub message: String,
    pub notes: Vec<String>,
    pub then: Option<Action>,
}

impl Done {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            notes: Vec::new(),
            then: None,
        }
    }

    pub fn saved(path: &std::path::Path) -> Self {
        Self::new(format!("Saved {}", path.display()))
    }
}

pub(super) type Job = Task<Done>;

#[derive(Default)]
pub(super) struct Status {
    pub error: Option<Error>,
    pub message: String,
    jobs: Vec<Option<Job>>,
    /// A heading, and the lines under it.
    notes: Option<(String, Vec<String>)>,
}

impl Status {
    pub fn start(&mut self, job: Job) {
        self.jobs.push(Some(job));
    }

    pub fn report(&mut self, outcome: Result<()>) {
        match outcome {
            Err(fault) if fault.is_cancelled() => self.message = "Cancelled".into(),
            Err(fault) => self.error = Some(fault),
            Ok(()) => {}
        }
    }

    pub fn show_warnings(&mut self, warnings: &[String]) {
        self.message.clear();
        self.notes = (!warnings.is_empty())
            .then(|| ("The file opened with warnings".into(), warnings.to_vec()));
    }

    pub fn stop_jobs(&mut self) {
        self.jobs.drain(..).flatten().for_each(Task::stop);
    }

    pub fn show_bar(
        &mut self,
        ui: &mut Ui,
        document: Option<&Document>,
        actions: &mut Vec<Action>,
    ) {
        self.collect_jobs(actions);
        ui.spacing_mut().interact_size.y = 16.0;
        ui.style_mut().override_text_style = Some(egui::TextStyle::Small);
        ui.horizontal(|ui| {
            if let Some(document) = document {
                self.model_facts(ui, document);
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let scan = document
                    .and_then(|document| document.panes[0].scan.as_ref())
                    .map(|scan| (&scan.label, &scan.progress));
                for (label, progress) in self
                    .jobs
                    .iter()
                    .flatten()
                    .map(|job| (&job.label, &job.progress))
                    .chain(scan)
                {
                    if ui.small_button("Cancel").clicked() {
                        progress.cancel();
                    }
                    progress_bar(ui, progress, 130.0);
                    ui.label(label);
                }
                // Only an envelope keeps the loader long enough to have a stage.
                if let Some(progress) = document
                    .filter(|document| !document.is_current())
                    .map(|document| document.panes[0].loader.progress())
                {
                    ui.ctx().request_repaint_after_secs(0.25);
                    if progress.fraction().is_some() {
                        progress_bar(ui, &progress, 130.0);
                        ui.label(progress.stage());
                    }
                }
                if self.jobs.is_empty() {
                    ui.add(Label::new(&self.message).truncate());
                }
            });
        });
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
                self.notes = (!done.notes.is_empty()).then(|| (done.message.clone(), done.notes));
                self.message = done.message;
                actions.extend(done.then);
            });
            self.report(noted);
        }
    }

    fn model_facts(&mut self, ui: &mut Ui, document: &Document) {
        let model = &document.source;
        let mut facts = model.format().to_owned();
        if let Some(frame) = document.frame().filter(|_| document.has_mesh) {
            let elements = ElementKind::ALL
                .map(|kind| frame.mesh.count_of(kind))
                .iter()
                .sum();
            facts += &format!(
                "  ·  {}  ·  {}",
                counted(frame.mesh.nodes.len(), "node"),
                counted(elements, "element")
            );
        }
        ui.weak(facts)
            .on_hover_text(model.path().display().to_string());
        let count = model.warnings().len();
        let text = RichText::new(counted(count, "warning"));
        if count > 0
            && ui
                .small_button(text.color(ui.visuals().warn_fg_color))
                .clicked()
        {
            self.show_warnings(model.warnings());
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
                .anchor(egui::Align2::CENTER_BOTTOM, [0.0, -76.0])
                .show(context, |ui| {
                    ui.label(RichText::new(heading).strong());
                    ScrollArea::vertical()
                        .max_height(120.0)
                        .show(ui, |ui| lines.iter().for_each(|line| readable(ui, line)));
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

fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count),
        if count == 1 { "" } else { "s" }
    )
}

fn readable(ui: &mut Ui, text: &str) {
    ui.add(Label::new(text).wrap().selectable(true));
}

/// Keeps the window repainting while it is shown.
pub(super) fn progress_bar(ui: &mut Ui, progress: &Progress, width: f32) {
    let creeping = || (ui.input(|input| input.time) / 2.0).fract() as f32;
    let bar = egui::ProgressBar::new(progress.fraction().unwrap_or_else(creeping));
    ui.add(
        bar.desired_width(width)
            .desired_height(8.0)
            .fill(super::style::ACCENT),
    );
    ui.ctx().request_repaint_after_secs(0.1);
}
