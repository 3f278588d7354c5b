//! How the window and its graphics device are asked for.

use std::sync::Arc;

use eframe::egui_wgpu;
use parking_lot::Mutex;

use crate::desktop;
use crate::render::{AdapterSearch, device_descriptor};

/// Where a window is on the desktop.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    /// It is in points, like the position.
    pub size: [f32; 2],
    /// Wayland does not tell it.
    pub position: Option<egui::Pos2>,
    pub is_maximized: bool,
    pub is_fullscreen: bool,
}

impl Placement {
    pub fn anywhere(size: [f32; 2]) -> Self {
        Self {
            size,
            position: None,
            is_maximized: false,
            is_fullscreen: false,
        }
    }

    pub fn of(context: &egui::Context) -> Self {
        let (zoom, size) = (context.zoom_factor(), context.content_rect().size());
        context.input(|input| {
            let window = input.viewport();
            Self {
                size: (size * zoom).into(),
                position: window.outer_rect.map(|rect| rect.min * zoom),
                is_maximized: window.maximized == Some(true),
                is_fullscreen: window.fullscreen == Some(true),
            }
        })
    }
}

/// The search for an adapter, which eframe takes part in through a callback.
pub(super) struct Adapters {
    search: AdapterSearch,
    /// The name of the last adapter that was chosen, or why there was none. eframe tells only the
    /// log why a window did not open, so the user's message is made from this.
    chosen: Option<Result<String, String>>,
}

impl Adapters {
    pub fn new() -> Self {
        Self {
            search: AdapterSearch::for_window(),
            chosen: None,
        }
    }

    pub fn next_backends(&mut self) -> Option<wgpu::Backends> {
        self.chosen = None;
        self.search.next_backends()
    }

    pub fn why_no_window(&self) -> String {
        match &self.chosen {
            None => "no graphics driver was found for this display".into(),
            Some(Err(cause)) => cause.clone(),
            Some(Ok(name)) => format!("{name} cannot be used"),
        }
    }

    fn choose(
        &mut self,
        adapters: &[wgpu::Adapter],
        surface: Option<&wgpu::Surface>,
    ) -> Result<wgpu::Adapter, String> {
        let can_show = |adapter: &&wgpu::Adapter| {
            surface.is_none_or(|surface| adapter.is_surface_supported(surface))
        };
        let best = self
            .search
            .choose(adapters.iter().filter(can_show).cloned().collect());
        self.chosen = Some(best.clone().map(|adapter| adapter.get_info().name));
        best
    }
}

pub(super) fn options(
    placement: Placement,
    backends: wgpu::Backends,
    adapters: Arc<Mutex<Adapters>>,
) -> eframe::NativeOptions {
    let mut viewport = egui::ViewportBuilder::default()
        .with_app_id("fringeview")
        .with_icon(eframe::icon_data::from_png_bytes(desktop::WINDOW_ICON).unwrap_or_default())
        .with_inner_size(placement.size.map(|side| side.clamp(500.0, 8000.0)))
        .with_min_inner_size([900.0, 520.0])
        .with_drag_and_drop(true);
    viewport.position = placement.position;
    viewport.maximized = placement.is_maximized.then_some(true);
    viewport.fullscreen = placement.is_fullscreen.then_some(true);
    let mut options = eframe::NativeOptions {
        viewport,
        // Dithering would shift the fringe's colours away from the legend's.
        dithering: false,
        system_font_fallback: false,
        ..Default::default()
    };
    if let egui_wgpu::WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        setup.instance_descriptor.backends = backends;
        setup.device_descriptor = Arc::new(device_descriptor);
        setup.native_adapter_selector = Some(Arc::new(move |found, surface| {
            adapters.lock().choose(found, surface)
        }));
    }
    options
}
