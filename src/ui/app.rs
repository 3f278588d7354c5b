//! Lays out the panels, and carries out what they ask for.

use egui::{CentralPanel, Context, Panel, ScrollArea, Ui, ViewportCommand};

use super::action::Action;
use super::document::Document;
use super::export::ExportDialog;
use super::files::{OpenDialog, short_name};
use super::parts::PartsPanel;
use super::preferences::Store;
use super::save_picture::{self, PictureDialog};
use super::status::Status;
use super::task::Task;
use super::timeline::Timeline;
use super::viewport::View;
use super::widgets::{Reply, section};
use super::{Subject, colours, fringe, help, menu, start, style};
use crate::error::{Error, Result};
use crate::scene::{Style, Theme};

pub(super) struct App {
    pub document: Option<Document>,
    pub status: Status,
    pub timeline: Timeline,
    pub store: Store,
    pub view: View,
    opening: Option<Task<Document>>,
    parts: PartsPanel,
    dialog: Option<Dialog>,
    title: String,
}

enum Dialog {
    Open(OpenDialog),
    Picture(PictureDialog),
    Export(ExportDialog),
    Help,
}

impl App {
    pub fn new(creation: &eframe::CreationContext, store: Store, subject: Option<Subject>) -> Result<Self> {
        let graphics =
            creation.wgpu_render_state.clone().ok_or_else(|| Error::new("the window has no graphics device"))?;
        style::install(&creation.egui_ctx);
        let mut app = Self {
            document: None,
            status: Status::default(),
            timeline: Timeline::default(),
            view: View::new(graphics),
            opening: None,
            parts: PartsPanel::default(),
            dialog: None,
            title: String::new(),
            store,
        };
        app.status.report(app.store.trouble.clone().map_or(Ok(()), Err));
        if let Some(subject) = subject {
            app.act(&creation.egui_ctx, Action::Open(subject));
        }
        Ok(app)
    }

    pub fn act(&mut self, context: &Context, action: Action) {
        match action {
            Action::ChooseFile => {
                self.dialog = Some(Dialog::Open(OpenDialog::browsing(context, self.store.last_folder())))
            }
            Action::TypePath => self.dialog = Some(Dialog::Open(OpenDialog::typing(self.store.last_folder()))),
            Action::Open(subject) => self.open(context, subject, None),
            Action::Close => (self.document, self.opening) = (None, None),
            Action::Quit => context.send_viewport_cmd(ViewportCommand::Close),
            Action::Help => self.dialog = Some(Dialog::Help),
            Action::ToggleTheme => {
                let theme = &mut self.store.preferences.theme;
                *theme = if *theme == Theme::Dark { Theme::Light } else { Theme::Dark };
                self.status.report(self.store.save());
            }
            action => self.act_on_document(context, action),
        }
    }

    fn act_on_document(&mut self, context: &Context, action: Action) {
        let Some(document) = &mut self.document else { return };
        let camera = &mut document.settings.camera;
        match action {
            Action::Fit => camera.request_fit(),
            Action::LookFrom(view) => camera.look_from(view),
            Action::TogglePerspective => camera.perspective ^= true,
            Action::NextStyle => {
                document.settings.style = Style::ALL[(document.settings.style as usize + 1) % Style::ALL.len()]
            }
            Action::SavePicture => self.dialog = Some(Dialog::Picture(PictureDialog::new(document, self.view.size))),
            Action::CopyPicture => self.status.start(save_picture::copy(context, document, &self.view)),
            Action::Export => self.dialog = Some(Dialog::Export(ExportDialog::new(document))),
            Action::Reload => {
                let (subject, settings) = (document.subject.clone(), document.settings.clone());
                self.open(context, subject, Some(settings));
            }
            action => self.timeline.act(document, &action),
        }
    }

    fn open(&mut self, context: &Context, subject: Subject, settings: Option<crate::scene::Settings>) {
        let label = match &subject {
            Subject::Demo => "Opening the demo".into(),
            Subject::File { path, .. } => format!("Opening {}", short_name(path)),
        };
        let waker = context.clone();
        self.status.error = None;
        self.opening = Some(Task::spawn(context, label, move |progress| {
            let mut document = Document::open(subject, waker, progress)?;
            if let Some(settings) = settings {
                document.settings = settings;
                document.settings.state = document.settings.state.min(document.model.state_count());
            }
            Ok(document)
        }));
    }

    fn take_opened(&mut self) {
        match Task::take_finished(&mut self.opening) {
            Some(Ok(document)) => {
                if document.subject != Subject::Demo {
                    self.status.report(self.store.remember(document.model.path()));
                }
                self.status.show_warnings(document.model.warnings());
                self.timeline.stop();
                self.parts = PartsPanel::default();
                self.document = Some(document);
            }
            Some(Err(fault)) => self.status.report(Err(fault)),
            None => {}
        }
    }

    fn show_dialog(&mut self, context: &Context, actions: &mut Vec<Action>) {
        let reply = match (&mut self.dialog, &self.document) {
            (Some(Dialog::Help), _) => help::show(context),
            (Some(Dialog::Open(dialog)), _) => dialog.show(context).map(|subject| actions.push(Action::Open(subject))),
            (Some(Dialog::Picture(dialog)), Some(document)) => {
                dialog.show(context, document, &self.view).map(|job| self.status.start(job))
            }
            (Some(Dialog::Export(dialog)), Some(document)) => {
                dialog.show(context, document).map(|job| self.status.start(job))
            }
            _ => Reply::Dismissed,
        };
        if reply != Reply::Pending {
            self.dialog = None;
        }
    }

    fn show_panels(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        Panel::top("menu")
            .frame(style::bar(ui))
            .show(ui, |ui| menu::show(ui, self.document.as_mut(), &self.store.preferences, actions));
        Panel::bottom("status").frame(style::bar(ui)).show(ui, |ui| self.status.show_bar(ui, self.document.as_ref()));
        let Some(document) = &mut self.document else {
            CentralPanel::default_margins().show(ui, |ui| start::show(ui, &self.store.preferences, actions));
            return;
        };
        document.settings.theme = self.store.preferences.theme;
        Panel::left("parts")
            .default_size(264.0)
            .size_range(220.0..=520.0)
            .frame(style::side(ui))
            .show(ui, |ui| self.parts.show(ui, document));
        Panel::right("tools").default_size(288.0).size_range(280.0..=480.0).frame(style::side(ui)).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                section(ui, "Fringe", true, |ui| fringe::show(ui, document));
                if document.settings.fringe.field.is_some() {
                    section(ui, "Range and colours", true, |ui| colours::show(ui, document));
                }
            });
        });
        if document.model.state_count() > 0 {
            Panel::bottom("timeline").frame(style::bar(ui)).show(ui, |ui| self.timeline.show(ui, document, actions));
        }
        self.status.report(document.refresh(ui.ctx()));
        self.timeline.advance(ui.ctx(), document);
        CentralPanel::no_frame().show(ui, |ui| self.view.show(ui, document));
    }

    fn update_title(&mut self, context: &Context) {
        let title =
            self.document.as_ref().map_or("fringeview".into(), |document| format!("{} - fringeview", document.name()));
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let context = &ui.ctx().clone();
        self.take_opened();
        let is_busy = self.dialog.is_some() || self.status.error.is_some();
        let mut actions = if is_busy { Vec::new() } else { Action::from_keys(context) };
        let dropped =
            context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        actions.extend(Subject::of_files(dropped).map(Action::Open));

        style::apply(ui, self.store.preferences.theme);
        self.show_panels(ui, &mut actions);
        self.show_dialog(context, &mut actions);
        if self.opening.as_ref().is_some_and(|opening| start::show_opening(context, opening) == Reply::Dismissed) {
            self.opening = None;
        }
        start::show_drop_hint(context);
        self.status.show_messages(context);

        for action in actions {
            self.act(context, action);
            context.request_repaint();
        }
        self.update_title(context);
    }

    fn on_exit(&mut self) {
        self.status.stop_jobs();
    }
}
