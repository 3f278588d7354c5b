//! The real window around the application.
//!
//! eframe ties a window to one graphics device. The application is therefore kept outside it and
//! lent to it, so that a new window can take over from one whose device was lost.

mod current;
mod guard;
mod options;

use std::cell::OnceCell;
use std::sync::Arc;
use std::time::Instant;

pub(super) use current::CurrentWindow;
use eframe::UserEvent;
use fringeview_model::{Error, Result};
use fringeview_view::ViewFile;
use options::{Adapters, Placement, options};
use parking_lot::Mutex;
use winit::event_loop::EventLoop;

use super::app::{App, Environment};
use super::documents::Subject;
use super::preferences::Store;
use crate::panics::catch_panic;
use crate::render::{Gpu, add_system_fonts};
use crate::signals;

/// What a title bar and a task bar take of the screen's height, in points.
const DESKTOP_BARS: f32 = 80.0;
/// For tests: where this variable is set, F12 destroys the device and F11 panics.
const FAULT_KEYS: &str = "FRINGEVIEW_FAULT_KEYS";

/// How a window ended.
pub(super) enum Ending {
    Closed,
    /// It never opened, for this reason.
    Refused(String),
    DeviceLost,
}

/// All that outlasts a window.
pub(super) struct Windows {
    event_loop: EventLoop<UserEvent>,
    lent: Lent,
}

struct Lent {
    /// The first window makes it from `start`.
    app: Option<App>,
    start: Option<(Store, Option<Subject>, Option<ViewFile>)>,
    current: CurrentWindow,
    placement: Placement,
    began: Instant,
    has_been_fitted: bool,
    has_fault_keys: bool,
    /// A panic in the middle of a pass may have left the application half changed.
    is_in_pass: bool,
    is_asked_to_close: bool,
    has_closed: bool,
}

impl Windows {
    pub fn new(subject: Option<Subject>, view: Option<ViewFile>) -> Result<Self> {
        let event_loop = EventLoop::with_user_event()
            .build()
            .map_err(|cause| Error::graphics(format!("the window cannot be opened: {cause}")))?;
        let (store, current) = (Store::of_user(), CurrentWindow::default());
        // Closing the window stops its jobs, which then remove their unfinished files.
        let signalled = current.clone();
        signals::on_any(move || {
            if let Some(context) = signalled.context() {
                context.request_repaint();
            }
        });
        let lent = Lent {
            app: None,
            placement: Placement::anywhere(store.preferences.layout.window),
            start: Some((store, subject, view)),
            current,
            began: Instant::now(),
            has_been_fitted: false,
            has_fault_keys: std::env::var_os(FAULT_KEYS).is_some(),
            is_in_pass: false,
            is_asked_to_close: false,
            has_closed: false,
        };
        Ok(Self { event_loop, lent })
    }

    /// Opens a window on the best adapter that works, and returns when that has ended.
    pub fn show(&mut self) -> Result<Ending> {
        let (adapters, mut refusal) = (Arc::new(Mutex::new(Adapters::new())), None);
        for backends in std::iter::from_fn(|| adapters.lock().next_backends()) {
            match self.show_on(backends, &adapters)? {
                Ending::Refused(cause) => _ = refusal.get_or_insert(cause),
                ending => return Ok(ending),
            }
        }
        Ok(Ending::Refused(refusal.unwrap_or_default()))
    }

    fn show_on(
        &mut self,
        backends: wgpu::Backends,
        adapters: &Arc<Mutex<Adapters>>,
    ) -> Result<Ending> {
        let options = options(self.lent.placement, backends, adapters.clone());
        let opened: OnceCell<Result<Gpu>> = OnceCell::new();
        let (lent, to_open) = (&mut self.lent, &opened);
        let create: eframe::AppCreator = Box::new(move |creation| {
            to_open.get_or_init(|| lent.move_into(creation)).clone()?;
            Ok(Box::new(lent))
        });
        let window = eframe::create_native("fringeview", options, create, &self.event_loop);
        let is_lost = || matches!(opened.get(), Some(Ok(gpu)) if gpu.is_lost());
        let outcome = guard::run(&mut self.event_loop, window, &is_lost);

        let Some(gpu) = opened.into_inner().transpose()? else {
            // A driver that is being reset can make the opening panic.
            return Ok(Ending::Refused(match outcome {
                Ok(()) => adapters.lock().why_no_window(),
                Err(panic) => panic.to_string(),
            }));
        };
        let outcome = outcome.map_err(|panic| gpu.explain(panic));
        let can_go_on = gpu.is_lost() && !self.lent.is_in_pass && !self.lent.has_closed;
        // Direct3D gives no new device while anything of the old one is left.
        let _ = catch_panic(|| {
            if let Some(app) = &mut self.lent.app {
                app.leave_window();
            }
            drop(gpu);
        });
        match outcome {
            _ if can_go_on => Ok(Ending::DeviceLost),
            Ok(()) if self.lent.has_closed => Ok(Ending::Closed),
            Ok(()) => Err(Error::graphics("the display has given up the window")),
            Err(fault) => Err(fault),
        }
    }

    /// Whether the next start will offer the last view, if the program ends now.
    pub fn has_view_to_offer(&self) -> bool {
        self.lent.app.as_ref().is_some_and(App::has_view_to_offer)
    }
}

/// After a fault, running jobs must still remove their unfinished files.
impl Drop for Windows {
    fn drop(&mut self) {
        if let Some(app) = self.lent.app.as_mut().filter(|_| !self.lent.has_closed) {
            app.clear_up();
        }
    }
}

impl Lent {
    /// Returns the new window's device.
    fn move_into(&mut self, creation: &eframe::CreationContext) -> Result<Gpu> {
        let context = &creation.egui_ctx;
        add_system_fonts(context);
        // egui remembers the panels' sizes, what is unfolded and how far each list is scrolled.
        if let Some(before) = self.current.lead_to(context) {
            let remembered = before.data(Clone::clone);
            context.data_mut(|data| *data = remembered);
            context.set_zoom_factor(before.zoom_factor());
        }
        if let Some((store, subject, view)) = self.start.take() {
            let app = App::new(creation, Environment::DESKTOP, store, subject, view)?;
            self.app = Some(app);
        } else if let Some(app) = &mut self.app {
            app.resume_in(creation)?;
        }
        let gpu = self.app.as_ref().and_then(App::gpu).cloned();
        gpu.ok_or_else(|| Error::graphics("the window has no graphics device"))
    }

    /// A window as large as a small screen would have its timeline pushed off the bottom.
    fn fit_to_screen(&mut self, context: &egui::Context) {
        if let Some(screen) = context.input(|input| input.viewport().monitor_size)
            && !std::mem::replace(&mut self.has_been_fitted, true)
            && context.content_rect().height() > screen.y - DESKTOP_BARS
        {
            context.send_viewport_cmd(egui::ViewportCommand::Maximized(true));
        }
    }

    fn obey_fault_keys(&self, context: &egui::Context) {
        let is_pressed = |key| self.has_fault_keys && context.input(|input| input.key_pressed(key));
        assert!(!is_pressed(egui::Key::F11), "{FAULT_KEYS} asked for this");
        if is_pressed(egui::Key::F12)
            && let Some(gpu) = self.app.as_ref().and_then(App::gpu)
        {
            gpu.device.destroy();
        }
    }
}

impl eframe::App for &mut Lent {
    fn raw_input_hook(&mut self, context: &egui::Context, input: &mut egui::RawInput) {
        // The panels remember times, so the clock must not start again with each window.
        input.time = Some(self.began.elapsed().as_secs_f64());
        self.is_asked_to_close |= input.viewport().close_requested();
        if let Some(app) = &mut self.app {
            app.raw_input_hook(context, input);
        }
    }

    /// This also runs while the window is hidden.
    fn logic(&mut self, context: &egui::Context, _: &mut eframe::Frame) {
        if signals::status().is_some() {
            context.send_viewport_cmd(egui::ViewportCommand::Close);
        }
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        self.placement = Placement::of(ui.ctx());
        self.fit_to_screen(ui.ctx());
        self.is_in_pass = true;
        self.obey_fault_keys(ui.ctx());
        if let Some(app) = &mut self.app {
            app.ui(ui, frame);
            self.is_asked_to_close &= !app.is_asking_before_closing();
        }
        self.is_in_pass = false;
    }

    fn on_exit(&mut self) {
        // eframe also comes here when the display has failed. Only macOS quits without asking.
        self.has_closed = self.is_asked_to_close || cfg!(target_os = "macos");
        if let Some(app) = self.app.as_mut().filter(|_| self.has_closed) {
            app.on_exit();
        }
    }
}
