//! Lays out the panels, and takes in what background tasks have finished.

use std::time::Duration;

use crate::ui::action::{Action, Purpose};
use crate::ui::dialogs::{Answer, Dialog, PictureSource};
use crate::ui::documents::{Change, Document, Subject, Task, watch};
use crate::ui::panels::{PartsPanel, PlotPane, Status, Timeline, ToolPanel};
use crate::ui::preferences::Store;
use crate::ui::style;
use crate::ui::viewport::ViewArea;
use crate::ui::widgets::Reply;
mod commands;

use egui::{CentralPanel, Context, Panel, Ui, ViewportCommand};
use fringeview_model::{Error, Result};
use fringeview_view::Settings;

use crate::ui::panels::{menu, start};

/// What the window takes from the desktop around it.
#[derive(Clone, Copy)]
pub(in crate::ui) struct Environment {
    /// Without the system's file dialogs, paths are typed.
    pub has_system_dialogs: bool,
    /// How long to wait between looks at the files of a run.
    pub watch_interval: Duration,
}

impl Environment {
    pub const DESKTOP: Self = Self {
        has_system_dialogs: true,
        watch_interval: Duration::from_secs(1),
    };
}

pub(in crate::ui) struct App {
    pub document: Option<Document>,
    pub status: Status,
    pub timeline: Timeline,
    pub store: Store,
    pub view: ViewArea,
    pub plot: PlotPane,
    opening: Option<Task<Document>>,
    watch: Option<Task<Change>>,
    dialog: Option<Dialog>,
    /// What has happened to the files, if they no longer hold what is shown.
    outdated: Option<String>,
    environment: Environment,
    desktop_offer: start::DesktopOffer,
    parts: PartsPanel,
    tools: ToolPanel,
    title: String,
}

impl App {
    pub fn new(
        creation: &eframe::CreationContext,
        environment: Environment,
        mut store: Store,
        subject: Option<Subject>,
        view: Option<Settings>,
    ) -> Result<Self> {
        let graphics = creation
            .wgpu_render_state
            .clone()
            .ok_or_else(|| Error::graphics("the window has no graphics device"))?;
        style::install(&creation.egui_ctx);
        store.preferences.theme = view
            .as_ref()
            .map_or(store.preferences.theme, |view| view.theme);
        let mut app = Self {
            document: None,
            status: Status::default(),
            timeline: Timeline::default(),
            view: ViewArea::new(graphics)?,
            plot: PlotPane::default(),
            opening: None,
            watch: None,
            dialog: None,
            outdated: None,
            desktop_offer: start::DesktopOffer::new(),
            parts: PartsPanel::default(),
            tools: ToolPanel::default(),
            title: String::new(),
            environment,
            store,
        };
        if let Some(subject) = subject {
            app.open(&creation.egui_ctx, subject, view);
        }
        app.status.error = app.store.trouble.clone();
        Ok(app)
    }

    fn take_opened(&mut self) {
        match Task::take_finished(&mut self.opening) {
            Some(Ok(document)) => {
                let contents = &document.contents;
                if contents.subject != Subject::Demo {
                    self.status
                        .report(self.store.remember(contents.source().path()));
                }
                self.status.show_warnings(contents.source().warnings());
                self.timeline.start_over(contents);
                self.parts = PartsPanel::default();
                self.tools = ToolPanel::default();
                self.plot = PlotPane::default();
                self.watch = None;
                self.outdated = None;
                self.document = Some(document);
            }
            Some(Err(fault)) => self.status.report(Err(fault)),
            None => {}
        }
    }

    fn keep_watch(&mut self, context: &Context) {
        let Some(document) = self
            .document
            .as_mut()
            .filter(|document| document.contents.subject != Subject::Demo)
        else {
            return;
        };
        match Task::take_finished(&mut self.watch) {
            Some(Ok(Change::Grown(model))) => {
                self.status.message = format!("The run now has {} states", model.state_count());
                document.grow(*model);
            }
            Some(Ok(Change::Replaced(change))) => self.outdated = Some(change),
            Some(Err(fault)) => self.outdated = Some(fault.to_string()),
            None => {}
        }
        if !self.store.preferences.follows_solver || self.outdated.is_some() {
            self.watch = None;
        } else if self.watch.is_none() {
            let (subject, model) = (
                document.contents.subject.clone(),
                document.contents.source().clone(),
            );
            let interval = self.environment.watch_interval;
            self.watch = Some(Task::spawn(
                context,
                "Watching the files",
                move |progress| watch(&subject, &model, interval, progress),
            ));
        }
    }

    fn show_panels(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let preferences = &mut self.store.preferences;
        let open = self
            .document
            .as_mut()
            .map(|document| (&document.contents, &mut document.settings));
        Panel::top("menu")
            .frame(style::bar(ui))
            .show(ui, |ui| menu::show(ui, open, preferences, actions));
        let contents = self.document.as_ref().map(|document| &document.contents);
        Panel::bottom("status")
            .frame(style::bar(ui))
            .show(ui, |ui| self.status.show_bar(ui, contents, actions));
        let Some(mut document) = self.document.take() else {
            CentralPanel::default_margins().show(ui, |ui| {
                start::show(ui, preferences, &self.desktop_offer, actions)
            });
            return;
        };
        if let Some(change) = &self.outdated {
            Panel::top("outdated")
                .frame(style::bar(ui))
                .show(ui, |ui| start::offer_reload(ui, change, actions));
        }
        if let Some(news) = document.news.take() {
            self.status.message = format!("In this view, {news}");
        }
        document.settings.theme = preferences.theme;
        if document.contents.has_mesh {
            self.show_side_panels(ui, &mut document, actions);
            self.show_views(ui, &mut document);
        } else {
            self.show_without_mesh(ui, &mut document, actions);
        }
        self.document = Some(document);
    }

    fn show_without_mesh(
        &mut self,
        ui: &mut Ui,
        document: &mut Document,
        actions: &mut Vec<Action>,
    ) {
        self.status.report(document.refresh());
        let Document {
            contents,
            settings,
            focus,
            ..
        } = document;
        Panel::top("no mesh")
            .frame(style::bar(ui))
            .show(ui, |ui| start::ask_for_mesh(ui, contents, actions));
        CentralPanel::default_margins().show(ui, |ui| {
            if settings.plot.shown {
                self.plot.show(ui, contents, settings, focus, actions);
            }
        });
    }

    fn show_side_panels(
        &mut self,
        ui: &mut Ui,
        document: &mut Document,
        actions: &mut Vec<Action>,
    ) {
        let Document {
            contents,
            settings,
            focus,
            ..
        } = document;
        let layout = &mut self.store.preferences.layout;
        let panel = Panel::left("parts")
            .default_size(layout.parts_width)
            .size_range(220.0..=520.0)
            .frame(style::side(ui));
        let parts = panel.show(ui, |ui| self.parts.show(ui, contents, settings, focus));
        layout.parts_width = parts.response.rect.width();

        let panel = Panel::right("tools")
            .default_size(layout.tools_width)
            .size_range(300.0..=520.0)
            .frame(style::side(ui));
        let tools = panel.show(ui, |ui| {
            self.tools.show(
                ui,
                contents,
                settings,
                focus,
                &mut layout.open_tools,
                actions,
            )
        });
        layout.tools_width = tools.response.rect.width();

        if contents.model().state_count() > 0 {
            Panel::bottom("timeline")
                .frame(style::bar(ui))
                .show(ui, |ui| self.timeline.show(ui, contents, settings, actions));
        }
        if settings.plot.shown {
            let heights = 140.0..=(ui.available_height() - 120.0).max(140.0);
            let panel = Panel::bottom("plot")
                .resizable(true)
                .default_size(layout.plot_height)
                .size_range(heights)
                .frame(style::side(ui));
            let plot = panel.show(ui, |ui| {
                self.plot.show(ui, contents, settings, focus, actions)
            });
            layout.plot_height = plot.response.rect.height();
        }
    }

    fn show_views(&mut self, ui: &mut Ui, document: &mut Document) {
        self.status.report(document.refresh());
        let Document {
            contents,
            settings,
            focus,
            ..
        } = document;
        let asked_for = settings.clone();
        CentralPanel::no_frame().show(ui, |ui| self.view.show(ui, contents, settings, focus));
        self.timeline.advance(ui.ctx(), contents, settings);
        if *settings != asked_for {
            ui.ctx().request_repaint();
        }
        if !ui.input(|input| input.pointer.any_down() || input.is_scrolling()) {
            document.record();
        }
    }

    fn show_dialog(&mut self, context: &Context, actions: &mut Vec<Action>) {
        let Some(dialog) = &mut self.dialog else {
            return;
        };
        let source = self
            .document
            .as_ref()
            .map(|document| picture_source(document, &self.view));
        match dialog.show(context, source) {
            Reply::Pending => return,
            Reply::Dismissed => {}
            Reply::Confirmed(Answer::Act(action)) => actions.push(action),
            Reply::Confirmed(Answer::Start(job)) => self.status.start(job),
        }
        self.dialog = None;
    }

    fn update_title(&mut self, context: &Context) {
        let title = self
            .document
            .as_ref()
            .map_or("fringeview".into(), |document| {
                format!("{} - fringeview", document.contents.name())
            });
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

fn picture_source<'a>(document: &'a Document, view: &ViewArea) -> PictureSource<'a> {
    PictureSource {
        contents: &document.contents,
        settings: &document.settings,
        size: view.size,
    }
}

/// A dropped view file applies to the open model; anything else is opened.
fn dropped_files(context: &Context) -> Option<Action> {
    let paths: Vec<_> = context.input(|input| {
        input
            .raw
            .dropped_files
            .iter()
            .map(|file| file.path().to_owned())
            .collect()
    });
    let is_view = paths
        .first()?
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case(crate::view_file::EXTENSION));
    Some(Action::Chosen(
        if is_view { Purpose::View } else { Purpose::Run },
        paths,
    ))
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let context = &ui.ctx().clone();
        self.take_opened();
        self.keep_watch(context);
        let is_busy = self.dialog.is_some() || self.status.error.is_some();
        let mut actions = if is_busy {
            Vec::new()
        } else {
            Action::from_keys(context)
        };
        actions.extend(dropped_files(context));

        style::apply(ui, self.store.preferences.theme);
        self.store.preferences.layout.window =
            (context.content_rect().size() * context.zoom_factor()).into();
        self.show_panels(ui, &mut actions);
        self.show_dialog(context, &mut actions);
        if self
            .opening
            .as_ref()
            .is_some_and(|opening| start::show_opening(context, opening) == Reply::Dismissed)
        {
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
        // The window is gone, and a lost layout is not worth more than this.
        if let Err(fault) = self.store.save() {
            log::warn!("{fault}");
        }
    }
}
