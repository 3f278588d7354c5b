//! Lays out the panels, and takes in what background tasks have finished.

use egui::{CentralPanel, Context, Panel, Ui, ViewportCommand};
use fringeview_model::{Error, Result};
use fringeview_scene::Settings;

use super::action::{Action, Purpose};
use super::dialogs::Dialog;
use super::document::Document;
use super::parts::PartsPanel;
use super::plot::PlotPane;
use super::preferences::Store;
use super::status::Status;
use super::task::Task;
use super::timeline::Timeline;
use super::tool_panel::ToolPanel;
use super::viewport::View;
use super::watch::{Change, watch};
use super::widgets::Reply;
use super::{Subject, menu, start, style};

pub(super) struct App {
    pub document: Option<Document>,
    pub status: Status,
    pub timeline: Timeline,
    pub store: Store,
    pub view: View,
    pub plot: PlotPane,
    pub opening: Option<Task<Document>>,
    pub watch: Option<Task<Change>>,
    pub dialog: Option<Dialog>,
    /// What has happened to the files, if they no longer hold what is shown.
    pub outdated: Option<String>,
    pub desktop_offer: start::DesktopOffer,
    parts: PartsPanel,
    tools: ToolPanel,
    title: String,
}

impl App {
    pub fn new(
        creation: &eframe::CreationContext,
        mut store: Store,
        subject: Option<Subject>,
        view: Option<Settings>,
    ) -> Result<Self> {
        let graphics = creation
            .wgpu_render_state
            .clone()
            .ok_or_else(|| Error::request("the window has no graphics device"))?;
        style::install(&creation.egui_ctx);
        store.preferences.theme = view
            .as_ref()
            .map_or(store.preferences.theme, |view| view.theme);
        let mut app = Self {
            document: None,
            status: Status::default(),
            timeline: Timeline::default(),
            view: View::new(graphics)?,
            plot: PlotPane::default(),
            opening: None,
            watch: None,
            dialog: None,
            outdated: None,
            desktop_offer: start::DesktopOffer::new(),
            parts: PartsPanel::default(),
            tools: ToolPanel::default(),
            title: String::new(),
            store,
        };
        subject
            .into_iter()
            .for_each(|subject| app.open(&creation.egui_ctx, subject, view.clone()));
        app.status
            .report(app.store.trouble.clone().map_or(Ok(()), Err));
        Ok(app)
    }

    fn take_opened(&mut self) {
        match Task::take_finished(&mut self.opening) {
            Some(Ok(document)) => {
                if document.subject != Subject::Demo {
                    self.status
                        .report(self.store.remember(document.source.path()));
                }
                self.status.show_warnings(document.source.warnings());
                self.timeline.start_over(&document);
                (self.parts, self.tools, self.plot, self.watch, self.outdated) = Default::default();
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
            .filter(|document| document.subject != Subject::Demo)
        else {
            return;
        };
        match Task::take_finished(&mut self.watch) {
            Some(Ok(Change::Grown(model))) => {
                self.status.message = format!("The run now has {} states", model.state_count());
                document.grow(*model);
                self.parts.search_again();
            }
            Some(Ok(Change::Replaced(fate))) => self.outdated = Some(fate),
            Some(Err(fault)) => self.outdated = Some(fault.to_string()),
            None => {}
        }
        if !self.store.preferences.follows_solver || self.outdated.is_some() {
            self.watch = None;
        } else if self.watch.is_none() {
            let (subject, model) = (document.subject.clone(), document.source.clone());
            self.watch = Some(Task::spawn(
                context,
                "Watching the files",
                move |progress| watch(&subject, &model, progress),
            ));
        }
    }

    fn show_panels(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let preferences = &mut self.store.preferences;
        Panel::top("menu").frame(style::bar(ui)).show(ui, |ui| {
            menu::show(ui, self.document.as_mut(), preferences, actions)
        });
        Panel::bottom("status")
            .frame(style::bar(ui))
            .show(ui, |ui| {
                self.status.show_bar(ui, self.document.as_ref(), actions)
            });
        let Some(document) = &mut self.document else {
            CentralPanel::default_margins().show(ui, |ui| {
                start::show(ui, preferences, &self.desktop_offer, actions)
            });
            return;
        };
        if let Some(fate) = &self.outdated {
            Panel::top("outdated")
                .frame(style::bar(ui))
                .show(ui, |ui| start::offer_reload(ui, fate, actions));
        }
        document.settings.theme = preferences.theme;
        let layout = &mut preferences.layout;
        if !document.has_mesh {
            self.status.report(document.refresh(ui.ctx()));
            Panel::top("no mesh")
                .frame(style::bar(ui))
                .show(ui, |ui| start::ask_for_mesh(ui, document, actions));
            CentralPanel::default_margins().show(ui, |ui| {
                document
                    .settings
                    .plot
                    .shown
                    .then(|| self.plot.show(ui, document, actions))
            });
            return;
        }
        let parts = Panel::left("parts")
            .default_size(layout.parts_width)
            .size_range(220.0..=520.0)
            .frame(style::side(ui));
        layout.parts_width = parts
            .show(ui, |ui| self.parts.show(ui, document))
            .response
            .rect
            .width();
        let tools = Panel::right("tools")
            .default_size(layout.tools_width)
            .size_range(300.0..=520.0)
            .frame(style::side(ui));
        let tools = tools.show(ui, |ui| {
            self.tools.show(
                ui,
                document,
                &mut self.view.probe,
                &mut layout.open_tools,
                actions,
            )
        });
        layout.tools_width = tools.response.rect.width();
        if document.run.model.state_count() > 0 {
            Panel::bottom("timeline")
                .frame(style::bar(ui))
                .show(ui, |ui| self.timeline.show(ui, document, actions));
        }
        if document.settings.plot.shown {
            let heights = 140.0..=(ui.available_height() - 120.0).max(140.0);
            let pane = Panel::bottom("plot")
                .resizable(true)
                .default_size(layout.plot_height)
                .size_range(heights)
                .frame(style::side(ui));
            layout.plot_height = pane
                .show(ui, |ui| self.plot.show(ui, document, actions))
                .response
                .rect
                .height();
        }
        self.status.report(document.refresh(ui.ctx()));
        let asked_for = document.settings.clone();
        CentralPanel::no_frame().show(ui, |ui| self.view.show(ui, document));
        self.timeline.advance(ui.ctx(), document);
        document.record(ui.ctx());
        if document.settings != asked_for {
            ui.ctx().request_repaint();
        }
    }

    fn update_title(&mut self, context: &Context) {
        let title = self
            .document
            .as_ref()
            .map_or("fringeview".into(), |document| {
                format!("{} - fringeview", document.name())
            });
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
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
            eprintln!("warning: {fault}");
        }
    }
}
