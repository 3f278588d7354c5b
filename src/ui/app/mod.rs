//! The application: it holds the panels, and takes in what background tasks have finished.

mod commands;
mod files;
mod panels;
mod recovery;
mod reports;
mod type_ahead;

use std::time::Duration;

use eframe::egui_wgpu::RenderState;
use egui::{Context, Ui, ViewportCommand};
use fringeview_model::{Error, Result};
use fringeview_view::ViewFile;

use self::recovery::{Recovery, Restored};
use self::type_ahead::TypeAhead;
use crate::ui::action::{Action, Purpose};
use crate::ui::dialogs::{Dialog, Outcome, PictureSource};
use crate::ui::documents::{Change, Document, Subject, Task, watch};
use crate::ui::panels::{Lists, PartTablePanel, Playback, Status, notices, start};
use crate::ui::preferences::Store;
use crate::ui::style;
use crate::ui::thumbnails::Thumbnails;
use crate::ui::tools::{Tool, ToolPanel};
use crate::ui::viewport::{ChartView, ViewArea};
use crate::ui::widgets::Reply;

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
    pub playback: Playback,
    pub store: Store,
    pub view: ViewArea,
    pub tools: ToolPanel,
    strip: ChartView,
    opening: Option<Task<Opened>>,
    watch: Option<Task<Change>>,
    dialog: Option<Dialog>,
    /// What has happened to the files, if they no longer hold what is shown.
    outdated: Option<String>,
    environment: Environment,
    desktop_offer: start::DesktopOffer,
    lists: Lists,
    part_table: PartTablePanel,
    thumbnails: Thumbnails,
    type_ahead: TypeAhead,
    title: String,
    recovery: Recovery,
    /// Whether the user has agreed to quit without saving the report's list.
    may_lose_report: bool,
}

struct Opened {
    document: Document,
    restored: Option<Restored>,
}

impl App {
    pub fn new(
        creation: &eframe::CreationContext,
        environment: Environment,
        mut store: Store,
        subject: Option<Subject>,
        view: Option<ViewFile>,
    ) -> Result<Self> {
        style::install(&creation.egui_ctx);
        store.preferences.theme = view
            .as_ref()
            .and_then(|view| view.theme)
            .unwrap_or(store.preferences.theme);
        let mut app = Self {
            document: None,
            status: Status::default(),
            playback: Playback::default(),
            view: ViewArea::new(graphics_of(creation)?)?,
            strip: ChartView::default(),
            opening: None,
            watch: None,
            dialog: None,
            outdated: None,
            desktop_offer: start::DesktopOffer::new(),
            lists: Lists::default(),
            part_table: PartTablePanel::default(),
            thumbnails: Thumbnails::new(store.pictures.clone()),
            type_ahead: TypeAhead::default(),
            tools: ToolPanel::default(),
            title: String::new(),
            recovery: match store.recovery.clone() {
                Some(folder) => Recovery::new(&creation.egui_ctx, folder),
                None => Recovery::default(),
            },
            may_lose_report: false,
            environment,
            store,
        };
        if let Some(subject) = subject {
            app.open(&creation.egui_ctx, subject, view.map(|view| view.layout));
        }
        app.status.error = app.store.trouble.clone();
        Ok(app)
    }

    /// Stops the jobs, which then remove their unfinished files, and saves the preferences.
    pub fn clear_up(&mut self) {
        self.status.stop_jobs();
        // The window is gone, and a lost layout is not worth more than this.
        if let Err(fault) = self.store.save() {
            log::warn!("{fault}");
        }
    }

    fn take_opened(&mut self) {
        match Task::take_finished(&mut self.opening) {
            Some(Ok(Opened { document, restored })) => {
                let contents = &document.contents;
                let (format, states) =
                    (contents.source().format(), contents.source().state_count());
                log::info!("opened it as {format}, with {states} states");
                if contents.subject != Subject::Demo {
                    self.status
                        .report(self.store.remember(contents.source().path()));
                }
                self.status.show_warnings(contents.source().warnings());
                self.playback.start_over(contents);
                self.lists = Lists::default();
                self.part_table = PartTablePanel::default();
                self.tools.start_over(
                    contents,
                    Tool::among(&self.store.preferences.layout.open_tools),
                );
                self.strip = ChartView::default();
                self.watch = None;
                self.outdated = None;
                self.document = Some(document);
                if let Some(restored) = restored {
                    self.finish_restoring(restored);
                }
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
            Some(Ok(Change::Grown(model, seen))) => {
                self.status.message = match model.state_count() {
                    0 => "The curves have grown".into(),
                    count => format!("The run now has {count} states"),
                };
                document.grow(*model);
                document.contents.files_seen = seen;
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
            let seen = document.contents.files_seen.clone();
            let interval = self.environment.watch_interval;
            self.watch = Some(Task::spawn(
                context,
                "Watching the files",
                move |progress| watch(&subject, &model, seen, interval, progress),
            ));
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
            Reply::Confirmed(Outcome::Act(action)) => actions.push(action),
            Reply::Confirmed(Outcome::Start(job)) => self.status.start(job),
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

fn graphics_of(creation: &eframe::CreationContext) -> Result<RenderState> {
    let graphics = creation.wgpu_render_state.clone();
    graphics.ok_or_else(|| Error::graphics("the window has no graphics device"))
}

fn picture_source<'a>(document: &'a Document, view: &ViewArea) -> PictureSource<'a> {
    PictureSource {
        contents: &document.contents,
        layout: &document.layout,
        size: view.size,
    }
}

/// A dropped view file or template applies to the open model; anything else is opened.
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
    fn raw_input_hook(&mut self, context: &Context, input: &mut egui::RawInput) {
        if self
            .type_ahead
            .pace(context.cumulative_frame_nr(), &mut input.events)
        {
            context.request_repaint();
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let context = &ui.ctx().clone();
        self.take_opened();
        self.take_abandoned();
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
            .is_some_and(|opening| notices::show_opening(context, opening) == Reply::Dismissed)
        {
            self.opening = None;
        }
        notices::show_drop_hint(context);
        self.status.show_messages(context);

        for action in actions {
            self.act(context, action);
            context.request_repaint();
        }
        self.ask_before_closing(context);
        self.update_title(context);
        self.keep_snapshot();
    }

    fn on_exit(&mut self) {
        self.clear_up();
        self.recovery.close();
    }
}
