//! Saving and copying pictures, and saving movies. All are drawn afresh off screen, so any size is
//! sharp.

use egui::{Context, DragValue, Ui};
use fringeview_model::{Progress, Result};
use fringeview_scene::Runs;
use fringeview_view::{RangeMode, Settings, Theme};

use super::files::PathField;
use crate::inputs::check_not_input;
use crate::pictures::{Moment, Movie, MovieFormat, Sequence};
use crate::render::{Image, LARGEST_SIDE, Offscreen, SMALLEST_SIDE};
use crate::ui::documents::{Contents, Task};
use crate::ui::job::{Done, Job};
use crate::ui::widgets::{Reply, confirm_or_cancel, dialog, row};

const PICTURES_IN_A_CYCLE: usize = 24;

/// What the window shows, which a picture is made of.
#[derive(Clone, Copy)]
pub(in crate::ui) struct PictureSource<'a> {
    pub contents: &'a Contents,
    pub settings: &'a Settings,
    /// The size of the views on the screen, in pixels.
    pub size: [u32; 2],
}

pub(in crate::ui) struct PictureDialog {
    path: PathField,
    size: [u32; 2],
    on_white: bool,
    movie: Option<MovieChoices>,
}

struct MovieChoices {
    format: MovieFormat,
    frames_per_second: f64,
    /// Whether it goes round the cycle of this state, and not through the states.
    cycles: bool,
    holds_range: bool,
}

impl PictureDialog {
    pub fn still(source: PictureSource) -> Self {
        let suffix = format!("{}-{}", subject_of(source.settings), source.settings.state);
        Self {
            path: PathField::for_output(source.contents, &suffix, "png"),
            size: source.size.map(|side| 2 * side),
            on_white: true,
            movie: None,
        }
    }

    pub fn movie(source: PictureSource, frames_per_second: f64, cycles: bool) -> Self {
        let choices = MovieChoices {
            format: MovieFormat::Gif,
            frames_per_second,
            cycles,
            holds_range: true,
        };
        Self {
            path: PathField::for_output(source.contents, subject_of(source.settings), "gif")
                .or_any_of(&MovieFormat::ALL.map(MovieFormat::extension)),
            size: source.size,
            on_white: true,
            movie: Some(choices),
        }
    }

    pub fn show(&mut self, context: &Context, source: PictureSource) -> Reply<Job> {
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
                self.movie_rows(ui, source.settings);
                row(ui, "Size", |ui| {
                    for (side, name) in self.size.iter_mut().zip(["Width", "Height"]) {
                        ui.add(
                            DragValue::new(side)
                                .range(SMALLEST_SIDE..=LARGEST_SIDE)
                                .suffix(" px"),
                        )
                        .accessible_name(name);
                    }
                    let twice = source.size.map(|side| 2 * side);
                    for (name, size) in [
                        ("As shown", source.size),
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
        reply.map(|()| self.start(context, source))
    }

    fn movie_rows(&mut self, ui: &mut Ui, settings: &Settings) {
        let Some(movie) = &mut self.movie else { return };
        if let Some(typed) = self.path.path().as_deref().and_then(MovieFormat::of) {
            movie.format = typed;
        }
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

    fn start(&self, context: &Context, source: PictureSource) -> Job {
        let mut drawing = Drawing::new(source, self.size);
        let settings = &mut drawing.settings;
        if self.on_white {
            settings.theme = Theme::Light;
        }
        let path = self.path.path().unwrap_or_default();
        let inputs = drawing.runs.sources().to_vec();
        let Some(movie) = &self.movie else {
            return Task::spawn(context, "Saving the picture", move |progress| {
                check_not_input(&path, &inputs)?;
                drawing.still(progress, |image| image.save_png(&path))?;
                Ok(Done::saved(&path))
            });
        };
        if movie.holds_range && !movie.cycles && settings.fringe.range == RangeMode::ThisState {
            settings.fringe.range = RangeMode::AllStates;
        }
        let moments = if movie.cycles {
            Moment::of_cycle(settings.state, PICTURES_IN_A_CYCLE)
        } else {
            Moment::of_states(&source.contents.source().all_states(), settings.phase)
        };
        let rate = movie.frames_per_second;
        Task::spawn(context, "Saving the movie", move |progress| {
            let Drawing {
                runs,
                settings,
                size,
            } = drawing;
            let mut sequence = Sequence::new(runs, settings, &moments, size, progress)?;
            let mut movie = Movie::create(&path, &inputs, sequence.size(), rate)?;
            sequence.draw(
                &mut Offscreen::open()?,
                &moments,
                progress,
                |number, image| movie.add(number, &image),
            )?;
            Ok(Done {
                notes: movie.finish()?,
                ..Done::saved(&path)
            })
        })
    }
}

fn subject_of(settings: &Settings) -> &str {
    settings.fringe.field.as_deref().unwrap_or("parts")
}

pub(in crate::ui) fn copy_picture(context: &Context, source: PictureSource) -> Job {
    let (drawing, clipboard) = (Drawing::new(source, source.size), context.clone());
    Task::spawn(context, "Copying the picture", move |progress| {
        drawing.still(progress, |image| {
            let size = image.size.map(|side| side as usize);
            clipboard.copy_image(egui::ColorImage::from_rgb(
                size,
                image.pixels.as_flattened(),
            ));
            Ok(())
        })?;
        Ok(Done::new("Copied the picture"))
    })
}

/// What is on screen now, to be drawn on another thread.
struct Drawing {
    runs: Runs,
    settings: Settings,
    size: [u32; 2],
}

impl Drawing {
    /// The camera keeps all of the view in a picture of another shape.
    fn new(source: PictureSource, size: [u32; 2]) -> Self {
        let aspect = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
        let mut settings = source.settings.clone();
        settings.camera.half_height *= (aspect(source.size) / aspect(size)).max(1.0);
        Self {
            runs: source.contents.runs.clone(),
            settings,
            size,
        }
    }

    fn still(self, progress: &Progress, mut take: impl FnMut(Image) -> Result<()>) -> Result<()> {
        let moments = Moment::of_states(&[self.settings.state], self.settings.phase);
        let mut sequence = Sequence::new(self.runs, self.settings, &moments, self.size, progress)?;
        sequence.draw(&mut Offscreen::open()?, &moments, progress, |_, image| {
            take(image)
        })
    }
}
