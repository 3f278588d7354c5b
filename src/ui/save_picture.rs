//! Saving and copying pictures, and saving movies. All are drawn afresh off screen, so any size is sharp.

use egui::{Context, DragValue, Ui};
use fringeview_export::check_not_input;
use fringeview_model::{Progress, Result};
use fringeview_scene::{RangeMode, Settings, Theme};

use super::document::Document;
use super::files::PathField;
use super::status::{Done, Job};
use super::task::Task;
use super::viewport::View;
use super::widgets::{Reply, confirm_or_cancel, dialog, row};
use crate::render::{
    Film, Image, LARGEST_SIDE, Movie, MovieFormat, Offscreen, SMALLEST_SIDE, Shot,
};

const SHOTS_IN_A_CYCLE: usize = 24;

pub(super) struct PictureDialog {
    path: PathField,
    size: [u32; 2],
    on_white: bool,
    movie: Option<MovieChoices>,
}

struct MovieChoices {
    format: MovieFormat,
    frames_per_second: f64,
    /// Round the cycle of this state, and not through the states.
    cycles: bool,
    holds_range: bool,
}

impl PictureDialog {
    pub fn still(document: &Document, view: &View) -> Self {
        let suffix = format!("{}-{}", subject_of(document), document.settings.state);
        Self {
            path: PathField::for_output(document, &suffix, "png"),
            size: view.size.map(|side| 2 * side),
            on_white: true,
            movie: None,
        }
    }

    pub fn movie(document: &Document, view: &View, frames_per_second: f64, cycles: bool) -> Self {
        let choices = MovieChoices {
            format: MovieFormat::Gif,
            frames_per_second,
            cycles,
            holds_range: true,
        };
        Self {
            path: PathField::for_output(document, subject_of(document), "gif"),
            size: view.size,
            on_white: true,
            movie: Some(choices),
        }
    }

    pub fn show(&mut self, context: &Context, document: &Document, view: &View) -> Reply<Job> {
        let reply = dialog(
            context,
            if self.movie.is_some() {
                "Save movie"
            } else {
                "Save picture"
            },
            560.0,
            |ui| {
                self.path.show(ui);
                self.movie_rows(ui, &document.settings);
                row(ui, "Size", |ui| {
                    for (side, name) in self.size.iter_mut().zip(["Width", "Height"]) {
                        ui.add(
                            DragValue::new(side)
                                .range(SMALLEST_SIDE..=LARGEST_SIDE)
                                .suffix(" px"),
                        )
                        .accessible_name(name);
                    }
                    let twice = view.size.map(|side| 2 * side);
                    for (name, size) in [
                        ("As shown", view.size),
                        ("Twice", twice),
                        ("Full HD", [1920, 1080]),
                        ("4K", [3840, 2160]),
                    ] {
                        ui.selectable_value(&mut self.size, size, name);
                    }
                });
                row(ui, "", |ui| {
                    ui.checkbox(&mut self.on_white, "White background")
                });
                confirm_or_cancel(ui, self.path.verb("Save"), self.path.path().is_some())
            },
        );
        reply.map(|()| self.start(context, document, view))
    }

    fn movie_rows(&mut self, ui: &mut Ui, settings: &Settings) {
        let Some(movie) = &mut self.movie else { return };
        row(ui, "Format", |ui| {
            for (format, name) in MovieFormat::ALL
                .into_iter()
                .zip(["GIF", "MP4", "PNG files"])
            {
                if ui
                    .selectable_value(&mut movie.format, format, name)
                    .changed()
                {
                    self.path.set_extension(format.extension());
                }
            }
            let rate = DragValue::new(&mut movie.frames_per_second)
                .range(0.5..=120.0)
                .max_decimals(1)
                .suffix(" /s");
            ui.add_enabled(movie.format != MovieFormat::Png, rate)
                .on_hover_text("Pictures a second");
        });
        if settings.fringe.field.is_some()
            && settings.fringe.range == RangeMode::ThisState
            && !movie.cycles
        {
            row(ui, "", |ui| {
                ui.checkbox(&mut movie.holds_range, "One range for all states")
            });
        }
    }

    fn start(&self, context: &Context, document: &Document, view: &View) -> Job {
        let mut settings = settings_for(
            document,
            view,
            self.size,
            if self.on_white {
                Theme::Light
            } else {
                document.settings.theme
            },
        );
        let (path, model) = (
            self.path.path().unwrap_or_default(),
            document.source.clone(),
        );
        let saved = Done::saved(&path);
        let Some(movie) = &self.movie else {
            let draw = drawing(document, view, settings, self.size);
            return Task::spawn(context, "Saving the picture", move |progress| {
                check_not_input(&path, &model)?;
                draw(progress, &mut |image| image.save_png(&path)).map(|()| saved)
            });
        };
        if movie.holds_range && !movie.cycles && settings.fringe.range == RangeMode::ThisState {
            settings.fringe.range = RangeMode::AllStates;
        }
        let shots = if movie.cycles {
            Shot::of_cycle(settings.state, SHOTS_IN_A_CYCLE)
        } else {
            Shot::of_states(&model.all_states(), settings.phase)
        };
        let (run, gpu, size, rate) = (
            document.run.clone(),
            view.gpu.clone(),
            self.size,
            movie.frames_per_second,
        );
        Task::spawn(context, "Saving the movie", move |progress| {
            let film = Film::new(run, settings, &shots, size, progress)?;
            let mut movie = Movie::create(&path, &model, film.size(), rate)?;
            film.shoot(
                &mut Offscreen::new(gpu),
                &shots,
                progress,
                |number, image| movie.add(number, &image),
            )?;
            movie.finish().map(|()| saved)
        })
    }
}

fn subject_of(document: &Document) -> &str {
    document.settings.fringe.field.as_deref().unwrap_or("parts")
}

pub(super) fn copy(context: &Context, document: &Document, view: &View) -> Job {
    let (draw, clipboard) = (
        drawing(document, view, document.settings.clone(), view.size),
        context.clone(),
    );
    Task::spawn(context, "Copying the picture", move |progress| {
        let mut offer = |image: Image| {
            clipboard.copy_image(egui::ColorImage::from_rgb(
                image.size.map(|side| side as usize),
                image.pixels.as_flattened(),
            ));
            Ok(())
        };
        draw(progress, &mut offer).map(|()| Done::new("Copied the picture"))
    })
}

/// The document's settings, with a camera that keeps all of the view in a picture of another shape.
fn settings_for(document: &Document, view: &View, size: [u32; 2], theme: Theme) -> Settings {
    let aspect = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
    let mut settings = Settings {
        theme,
        ..document.settings.clone()
    };
    settings.camera.half_height *= (aspect(view.size) / aspect(size)).max(1.0);
    settings
}

type Taker<'a> = &'a mut dyn FnMut(Image) -> Result<()>;

/// What is on screen now, to be drawn on another thread.
fn drawing(
    document: &Document,
    view: &View,
    settings: Settings,
    size: [u32; 2],
) -> impl FnOnce(&Progress, Taker) -> Result<()> + use<> {
    let (run, gpu) = (document.run.clone(), view.gpu.clone());
    move |progress, take| {
        let shots = Shot::of_states(&[settings.state], settings.phase);
        Film::new(run, settings, &shots, size, progress)?.shoot(
            &mut Offscreen::new(gpu),
            &shots,
            progress,
            |_, image| take(image),
        )
    }
}
