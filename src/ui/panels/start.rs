//! What the window shows before there is a model, and what it asks for when one is incomplete.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use egui::{Align2, Button, Context, RichText, Ui, vec2};
use fringeview_scene::short_name;
use fringeview_view::ColourScale;

use crate::desktop;
use crate::ui::action::{Action, Purpose};
use crate::ui::documents::{Contents, Task};
use crate::ui::job::{Done, Job};
use crate::ui::preferences::Preferences;
use crate::ui::widgets::{Reply, close_button, primary, progress_bar};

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
    actions: &mut Vec<Action>,
) {
    let recent = &preferences.recent[..preferences.recent.len().min(6)];
    ui.vertical_centered(|ui| {
        ui.add_space(
            ((ui.available_height() - 330.0 - 28.0 * recent.len() as f32) * 0.42).max(0.0),
        );
        ui.label(RichText::new("fringeview").size(44.0).strong());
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
            ui.label(RichText::new("RECENT").size(10.5).weak());
        }
        for path in recent {
            if ui
                .link(short_name(path))
                .on_hover_text(path.display().to_string())
                .clicked()
            {
                actions.push(Action::Chosen(Purpose::Run, vec![path.clone()]));
            }
        }
    });
}

fn stripe(ui: &mut Ui) {
    let (place, _) = ui.allocate_exact_size(vec2(240.0, 5.0), egui::Sense::hover());
    let steps = ColourScale::default().steps();
    let size = vec2(place.width() / steps.len() as f32, place.height());
    for (band, [red, green, blue]) in steps.into_iter().enumerate() {
        let band = egui::Rect::from_min_size(place.min + vec2(band as f32 * size.x, 0.0), size);
        ui.painter()
            .rect_filled(band, 0.0, egui::Color32::from_rgb(red, green, blue));
    }
}

pub(in crate::ui) fn show_opening<T>(context: &Context, opening: &Task<T>) -> Reply {
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(18);
    let area = egui::Area::new(egui::Id::unique("opening"))
        .order(egui::Order::Foreground)
        .anchor(Align2::CENTER_CENTER, [0.0; 2]);
    let content = |ui: &mut Ui| {
        ui.set_width(380.0);
        ui.add(egui::Label::new(RichText::new(&opening.label).heading()).truncate());
        ui.weak(opening.progress.stage());
        progress_bar(ui, &opening.progress, 380.0);
        close_button(ui, "Cancel")
    };
    area.show(context, |ui| frame.show(ui, content).inner).inner
}

pub(in crate::ui) fn show_drop_hint(context: &Context) {
    if context.input(|input| !input.raw.hovered_files.is_empty()) {
        let painter = context.layer_painter(egui::LayerId::new(
            egui::Order::Foreground,
            egui::Id::unique("drop"),
        ));
        let window = context.content_rect();
        painter.rect_filled(window, 0.0, egui::Color32::from_black_alpha(170));
        painter.text(
            window.center(),
            Align2::CENTER_CENTER,
            "Drop to open",
            egui::FontId::proportional(28.0),
            egui::Color32::WHITE,
        );
    }
}

pub(in crate::ui) fn ask_for_mesh(ui: &mut Ui, contents: &Contents, actions: &mut Vec<Action>) {
    let has_results = contents.source().fields().len() > contents.source().built_in_fields();
    ui.horizontal(|ui| {
        ui.label(if has_results {
            "This file has results, but not the mesh that they belong to."
        } else {
            "This file has no mesh."
        });
        if ui.add(primary("Add the mesh…")).clicked() {
            actions.push(Action::Choose(Purpose::Companion));
        }
    });
}

pub(in crate::ui) fn offer_reload(ui: &mut Ui, change: &str, actions: &mut Vec<Action>) {
    ui.horizontal(|ui| {
        if ui.add(primary("Reload")).clicked() {
            actions.push(Action::Reload);
        }
        let text = RichText::new(format!(
            "The files have changed since they were opened: {change}."
        ));
        ui.add(egui::Label::new(text.color(ui.visuals().warn_fg_color)).truncate());
    });
}
