//! What the window shows before there is a model.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use egui::{Button, Context, RichText, Ui, vec2};
use fringeview_scene::short_name;
use fringeview_view::ColourScale;

use crate::desktop;
use crate::render::strong_font;
use crate::ui::action::{Action, Purpose};
use crate::ui::documents::Task;
use crate::ui::job::{Done, Job};
use crate::ui::preferences::Preferences;
use crate::ui::style;
use crate::ui::thumbnails::Thumbnails;
use crate::ui::widgets::primary;

/// The size of a recent run's picture with its name.
const CARD: egui::Vec2 = vec2(184.0, 140.0);
/// All that stands over the recent runs is about this high.
const HEAD_HEIGHT: f32 = 330.0;
/// In less room than this, even one row of recent runs would be cut off.
const LEAST_HEIGHT_WITH_RECENT: f32 = 440.0;

/// Whether the start screen offers `install-desktop`.
pub(in crate::ui) struct DesktopOffer(Arc<AtomicBool>);

impl DesktopOffer {
    pub fn new() -> Self {
        Self(Arc::new(desktop::is_worth_installing().into()))
    }

    /// The offer returns if the job fails.
    pub fn accept(&self, context: &Context) -> Job {
        let stands = self.0.clone();
        stands.store(false, Ordering::Relaxed);
        Task::spawn(context, "Adding fringeview to the desktop", move |_| {
            desktop::install().inspect_err(|_| stands.store(true, Ordering::Relaxed))?;
            Ok(Done::new(
                "Result files now open by double-click. To take that back: fringeview \
                    install-desktop --undo",
            ))
        })
    }

    fn show(&self, ui: &mut Ui, actions: &mut Vec<Action>) {
        if self.0.load(Ordering::Relaxed) {
            ui.add_space(14.0);
            let hint =
                "Adds fringeview to your applications, and registers its file types for you alone";
            if ui
                .link("Open result files by double-click from now on")
                .on_hover_text(hint)
                .clicked()
            {
                actions.push(Action::InstallDesktop);
            }
        }
    }
}

pub(in crate::ui) fn show(
    ui: &mut Ui,
    preferences: &Preferences,
    offer: &DesktopOffer,
    thumbnails: &mut Thumbnails,
    actions: &mut Vec<Action>,
) {
    let step = CARD + vec2(1.0, 1.0) * 3.0 * style::GAP;
    let per_row = ((ui.available_width() / step.x) as usize).clamp(1, 5);
    let most_rows = match ui.available_height() {
        ..LEAST_HEIGHT_WITH_RECENT => 0,
        height => ((height - HEAD_HEIGHT) / step.y).max(1.0) as usize,
    };
    let recent = &preferences.recent[..preferences.recent.len().min(per_row * most_rows)];
    ui.vertical_centered(|ui| {
        ui.add_space(
            ((ui.available_height()
                - HEAD_HEIGHT
                - step.y * recent.len().div_ceil(per_row) as f32)
                * 0.42)
                .max(0.0),
        );
        ui.label(RichText::new("fringeview").font(strong_font(44.0)).strong());
        stripe(ui);
        ui.add_space(6.0);
        ui.weak("Crash, structural and flow results");
        ui.add_space(22.0);
        let size = vec2(240.0, 34.0);
        if ui.add_sized(size, primary("Open a result file…")).clicked() {
            actions.push(Action::Choose(Purpose::Run));
        }
        if ui.add_sized(size, Button::new("Open the demo")).clicked() {
            actions.push(Action::OpenDemo);
        }
        ui.add_space(4.0);
        ui.weak("or drop a file or a folder here");
        offer.show(ui, actions);
        if !recent.is_empty() {
            ui.add_space(22.0);
            ui.label(RichText::new("RECENT").small().weak());
        }
        for paths in recent.chunks(per_row) {
            let (row, _) = ui.allocate_exact_size(
                vec2(paths.len() as f32 * step.x, step.y),
                egui::Sense::hover(),
            );
            for (column, path) in paths.iter().enumerate() {
                let centre = row.left_center() + vec2((column as f32 + 0.5) * step.x, 0.0);
                if card(
                    ui,
                    egui::Rect::from_center_size(centre, CARD),
                    path,
                    thumbnails,
                )
                .clicked()
                {
                    actions.push(Action::Chosen(Purpose::Run, vec![path.clone()]));
                }
            }
        }
    });
}

fn card(
    ui: &mut Ui,
    place: egui::Rect,
    path: &Path,
    thumbnails: &mut Thumbnails,
) -> egui::Response {
    let name = short_name(path);
    let response = ui
        .interact(place, ui.scope_id().with(path), egui::Sense::click())
        .accessible_name(&name);
    let edge = if response.hovered() {
        egui::Stroke::new(1.5, style::ACCENT)
    } else {
        ui.visuals().window_stroke
    };
    ui.painter().rect(
        place,
        6.0,
        ui.visuals().extreme_bg_color,
        edge,
        egui::StrokeKind::Outside,
    );
    let (picture, caption) = place
        .shrink(style::GAP)
        .split_top_bottom_at_y(place.bottom() - style::ROW - style::GAP);
    match thumbnails.of(ui.ctx(), path) {
        Some(texture) => egui::Image::new(texture)
            .corner_radius(3)
            .paint_at(ui, picture),
        None => {
            _ = ui.place(
                picture,
                egui::Label::new(style::icon(lucide_icons::Icon::Box, 32.0).weak()),
            )
        }
    }
    ui.place(
        caption,
        egui::Label::new(RichText::new(name).small())
            .truncate()
            .show_tooltip_when_elided(false),
    );
    response.on_hover_text(path.display().to_string())
}

fn stripe(ui: &mut Ui) {
    let (place, _) = ui.allocate_exact_size(vec2(240.0, 5.0), egui::Sense::hover());
    let steps = ColourScale::default().spread(10);
    let size = vec2(place.width() / steps.len() as f32, place.height());
    for (band, [red, green, blue]) in steps.into_iter().enumerate() {
        let band = egui::Rect::from_min_size(place.min + vec2(band as f32 * size.x, 0.0), size);
        ui.painter()
            .rect_filled(band, 0.0, egui::Color32::from_rgb(red, green, blue));
    }
}
