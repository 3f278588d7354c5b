//! Saving and copying the picture. It is drawn afresh off screen, so any size is sharp.

use egui::{Context, DragValue};

use super::document::Document;
use super::files::PathField;
use super::status::{Done, Job};
use super::task::Task;
use super::viewport::View;
use super::widgets::{Reply, confirm_or_cancel, dialog, row};
use crate::error::{Error, Result};
use crate::export::check_not_input;
use crate::render::{Image, LARGEST_SIDE, Offscreen, Picture, SMALLEST_SIDE};
use crate::scene::{Settings, Theme};

pub(super) struct PictureDialog {
    path: PathField,
    size: [u32; 2],
    on_white: bool,
}

impl PictureDialog {
    pub fn new(document: &Document, view_size: [u32; 2]) -> Self {
        let settings = &document.settings;
        let suffix = format!("{}-{}", settings.fringe.field.as_deref().unwrap_or("parts"), settings.state);
        Self {
            path: PathField::for_output(document, &suffix, "png"),
            size: view_size.map(|side| 2 * side),
            on_white: true,
        }
    }

    pub fn show(&mut self, context: &Context, document: &Document, view: &View) -> Reply<Job> {
        let reply = dialog(context, "Save picture", 560.0, |ui| {
            self.path.show(ui);
            row(ui, "Size", |ui| {
                for (side, name) in self.size.iter_mut().zip(["Width", "Height"]) {
                    ui.add(DragValue::new(side).range(SMALLEST_SIDE..=LARGEST_SIDE).suffix(" px"))
                        .accessible_name(name);
                }
                let twice = view.size.map(|side| 2 * side);
                for (name, size) in
                    [("As shown", view.size), ("Twice", twice), ("Full HD", [1920, 1080]), ("4K", [3840, 2160])]
                {
                    ui.selectable_value(&mut self.size, size, name);
                }
            });
            row(ui, "", |ui| ui.checkbox(&mut self.on_white, "White background"));
            confirm_or_cancel(ui, self.path.verb("Save"), self.path.path().is_some())
        });
        reply.map(|()| {
            let theme = if self.on_white { Theme::Light } else { document.settings.theme };
            let (path, model) = (self.path.path().unwrap_or_default(), document.model.clone());
            let draw = drawing(document, view, self.size, theme);
            Task::spawn(context, "Saving the picture", move |progress| {
                check_not_input(&path, &model)?;
                let image = draw()?;
                progress.check()?;
                image.save_png(&path).map(|()| Done::new(format!("Saved {}", path.display())))
            })
        })
    }
}

pub(super) fn copy(context: &Context, document: &Document, view: &View) -> Job {
    let (draw, clipboard) = (drawing(document, view, view.size, document.settings.theme), context.clone());
    Task::spawn(context, "Copying the picture", move |_| {
        let image = draw()?;
        clipboard
            .copy_image(egui::ColorImage::from_rgb(image.size.map(|side| side as usize), image.pixels.as_flattened()));
        Ok(Done::new("Copied the picture"))
    })
}

/// The document's settings, with a camera that keeps all of the view in a picture of another shape.
pub(super) fn settings_for(document: &Document, view: &View, size: [u32; 2], theme: Theme) -> Settings {
    let aspect = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
    let mut settings = Settings { theme, ..document.settings.clone() };
    settings.camera.half_height *= (aspect(view.size) / aspect(size)).max(1.0);
    settings
}

/// Takes what is on screen now, to be drawn on another thread.
fn drawing(document: &Document, view: &View, size: [u32; 2], theme: Theme) -> impl FnOnce() -> Result<Image> + use<> {
    let (model, frame, gpu) = (document.model.clone(), document.frame.clone(), view.gpu.clone());
    let (settings, run_span) =
        (settings_for(document, view, size, theme), document.picture().and_then(|picture| picture.run_span));
    move || {
        let frame = frame.ok_or_else(|| Error::new("there is no picture yet"))?;
        Offscreen::new(gpu)
            .expose(&Picture { model: &model, frame: &frame, settings: &settings, run_span }, size)?
            .develop()
    }
}
