//! Opens the window on the best graphics driver, and turns what can go wrong with that into a
//! message.

use std::cell::OnceCell;
use std::sync::Arc;

use eframe::egui_wgpu;
use fringeview_model::{Error, Result};
use fringeview_view::ViewFile;
use parking_lot::Mutex;

use super::app::{App, Environment};
use super::documents::Subject;
use super::preferences::Store;
use crate::panics::catch_panic;
use crate::render::{AdapterSearch, Gpu, add_system_fonts, device_descriptor};
use crate::{desktop, signals};

/// What a title bar and a task bar take of the screen's height, in points.
const DESKTOP_BARS: f32 = 80.0;

pub(crate) fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

/// Returns when the window is closed.
pub(crate) fn run(subject: Option<Subject>, view: Option<ViewFile>) -> Result<()> {
    if !has_display() {
        return Err(Error::graphics(
            "there is no display for the window; `fringeview render` draws pictures without one",
        ));
    }
    desktop::check_window_libraries()
        .and_then(|()| run_on_any_driver(subject, view))
        .inspect_err(|fault| desktop::alert(&fault.to_string()))?;
    match signals::status() {
        Some(_) => Err(Error::cancelled()),
        None => Ok(()),
    }
}

fn run_on_any_driver(subject: Option<Subject>, view: Option<ViewFile>) -> Result<()> {
    let mut refusal = None;
    let search = Arc::new(Mutex::new(AdapterSearch::for_window()));
    for backends in std::iter::from_fn(|| search.lock().next_backends()) {
        let (store, gpu) = (Store::of_user(), OnceCell::new());
        let options = options(store.preferences.layout.window, backends, search.clone());
        let create: eframe::AppCreator = Box::new(|creation| {
            add_system_fonts(&creation.egui_ctx);
            let app = App::new(
                creation,
                Environment::DESKTOP,
                store,
                subject.clone(),
                view.clone(),
            )?;
            gpu.get_or_init(|| app.view.gpu.clone());
            // Closing the window stops its jobs, which then remove their unfinished files.
            let context = creation.egui_ctx.clone();
            signals::on_any(move || context.send_viewport_cmd(egui::ViewportCommand::Close));
            Ok(Box::new(Window {
                app,
                has_been_fitted: false,
            }))
        });
        let cause = match (
            catch_panic(|| eframe::run_native("fringeview", options, create)),
            gpu.get(),
        ) {
            (Ok(Ok(())), _) => return Ok(()),
            (Ok(Err(eframe::Error::Wgpu(cause))), _) => describe(cause),
            (Ok(Err(eframe::Error::AppCreation(cause))), _) => {
                return Err(Error::graphics(cause.to_string()));
            }
            (Ok(Err(cause)), _) => {
                return Err(Error::graphics(format!(
                    "the window cannot be opened: {cause}"
                )));
            }
            (Err(panic), Some(gpu)) => return Err(gpu.explain(panic)),
            (Err(panic), None) => return Err(panic),
        };
        refusal.get_or_insert(cause);
    }
    Err(Error::graphics(format!(
        "the window cannot be drawn: {}. {}",
        refusal.unwrap_or_default(),
        Gpu::ADVICE
    )))
}

fn describe(cause: egui_wgpu::WgpuError) -> String {
    match cause {
        egui_wgpu::WgpuError::CustomNativeAdapterSelectionError(cause) => cause,
        egui_wgpu::WgpuError::CreateSurfaceError(_) => {
            "no graphics driver was found for this display".into()
        }
        cause => cause.to_string(),
    }
}

fn options(
    size: [f32; 2],
    backends: wgpu::Backends,
    search: Arc<Mutex<AdapterSearch>>,
) -> eframe::NativeOptions {
    let mut options = eframe::NativeOptions {
        viewport: egui::ViewportBuilder::default()
            .with_app_id("fringeview")
            .with_icon(eframe::icon_data::from_png_bytes(desktop::WINDOW_ICON).unwrap_or_default())
            .with_inner_size(size.map(|side| side.clamp(500.0, 8000.0)))
            .with_min_inner_size([900.0, 520.0])
            .with_drag_and_drop(true),
        // Dithering would shift the fringe's colours away from the legend's.
        dithering: false,
        system_font_fallback: false,
        ..Default::default()
    };
    if let egui_wgpu::WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        setup.instance_descriptor.backends = backends;
        setup.device_descriptor = Arc::new(device_descriptor);
        setup.native_adapter_selector = Some(Arc::new(move |adapters, surface| {
            let can_show = |adapter: &&wgpu::Adapter| {
                surface.is_none_or(|surface| adapter.is_surface_supported(surface))
            };
            search
                .lock()
                .choose(adapters.iter().filter(can_show).cloned().collect())
        }));
    }
    options
}

/// The panels, with what only a real window needs.
struct Window {
    app: App,
    has_been_fitted: bool,
}

impl eframe::App for Window {
    fn raw_input_hook(&mut self, context: &egui::Context, input: &mut egui::RawInput) {
        self.app.raw_input_hook(context, input);
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        // A window as large as a small screen would have its timeline pushed off the bottom.
        if let Some(screen) = ui.input(|input| input.viewport().monitor_size)
            && !std::mem::replace(&mut self.has_been_fitted, true)
            && ui.ctx().content_rect().height() > screen.y - DESKTOP_BARS
        {
            ui.ctx()
                .send_viewport_cmd(egui::ViewportCommand::Maximized(true));
        }
        self.app.ui(ui, frame);
    }

    fn on_exit(&mut self) {
        self.app.on_exit();
    }
}

/// A lost device ends the window by a panic. Running jobs must still remove their unfinished files.
impl Drop for Window {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eframe::App::on_exit(self);
        }
    }
}
