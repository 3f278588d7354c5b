//! Saving and copying pictures, and saving movies. All are drawn afresh off screen, so any size is
//! sharp.

use egui::{Context, DragValue, Ui};
use fringeview_model::{Progress, Result};
use fringeview_scene::Runs;
use fringeview_view::{Layout, RangeMode, Settings, Theme};

use super::files::PathField;
use crate::inputs::check_not_input;
use crate::pictures::{Moment, Movie, MovieFormat, Sequence};
use crate::render::{Image, LARGEST_SIDE, Offscreen, SMALLEST_SIDE};
use crate::ui::documents::{Contents, Task};
use crate::ui::job::{Done, Job};
use crate::ui::widgets::{Reply, confirm_or_cancel, dialog, row, segments};
use crate::ui::window::CurrentWindow;

pub(super) const PICTURES_IN_A_CYCLE: usize = 24;

/// What the window shows, which a picture is made of.
#[derive(Clone, Copy)]
pub(in crate::ui) struct PictureSource<'a> {
    pub contents: &'a Contents,
    pub layout: &'a Layout,
    /// The size of all views and charts on the screen, in pixels.
    pub size: [u32; 2],
}

impl PictureSource<'_> {
    /// Returns the size on the screen of the active view, or else of all.
    fn size_of(&self, is_one_view: bool) -> [u32; 2] {
        let [min, max] =
            self.layout.arrangement.cells(self.layout.pane_count())[self.layout.active];
        let share = |axis: usize| {
            if is_one_view {
                max[axis] - min[axis]
            } else {
                1.0
            }
        };
        [0, 1].map(|axis| ((share(axis) * self.size[axis] as f32) as u32).max(SMALLEST_SIDE))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Background {
    White,
    AsShown,
    Transparent,
}

pub(in crate::ui) struct PictureDialog {
    path: PathField,
    size: [u32; 2],
    background: Background,
    is_one_view: bool,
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
        let suffix = format!(
            "{}-{}",
            subject_of(source.layout.settings()),
            source.layout.settings().state
        );
        Self {
            path: PathField::for_output(source.contents, &suffix, "png"),
            size: source.size.map(|side| 2 * side),
            background: Background::White,
            is_one_view: false,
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
            path: PathField::for_output(
                source.contents,
                subject_of(source.layout.settings()),
                "gif",
            )
            .or_any_of(&MovieFormat::ALL.map(MovieFormat::extension)),
            size: source.size,
            background: Background::White,
            is_one_view: false,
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
                self.movie_rows(ui, source.layout.settings());
                if source.layout.pane_count() > 1
                    && row(ui, "Of", |ui| {
                        segments(
                            ui,
                            &mut self.is_one_view,
                            &[(false, "All views"), (true, "The active view")],
                        )
                    })
                {
                    self.size = source
                        .size_of(self.is_one_view)
                        .map(|side| if self.movie.is_some() { side } else { 2 * side });
                }
                row(ui, "Size", |ui| {
                    for (side, name) in self.size.iter_mut().zip(["Width", "Height"]) {
                        ui.add(
                            DragValue::new(side)
                                .range(SMALLEST_SIDE..=LARGEST_SIDE)
                                .suffix(" px"),
                        )
                        .accessible_name(name);
                    }
                    let shown = source.size_of(self.is_one_view);
                    let twice = shown.map(|side| 2 * side);
                    for (name, size) in [
                        ("As shown", shown),
                        ("Twice", twice),
                        ("Full HD", [1920, 1080]),
                        ("4K", [3840, 2160]),
                    ] {
                        ui.selectable_value(&mut self.size, size, name);
                    }
                });
                let mut backgrounds = vec![
                    (Background::White, "White"),
                    (Background::AsShown, "The window's"),
                ];
                if self
                    .movie
                    .as_ref()
                    .is_none_or(|movie| movie.format == MovieFormat::Png)
                {
                    backgrounds.push((Background::Transparent, "Transparent"));
                } else if self.background == Background::Transparent {
                    self.background = Background::White;
                }
                row(ui, "Background", |ui| {
                    segments(ui, &mut self.background, &backgrounds)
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
        let mut drawing = Drawing::new(source, self.is_one_view, self.size);
        let holds_range = self
            .movie
            .as_ref()
            .is_some_and(|movie| movie.holds_range && !movie.cycles);
        for view in &mut drawing.layout.views {
            if self.background != Background::AsShown {
                view.theme = Theme::Light;
            }
            view.drawing.transparent = self.background == Background::Transparent;
            if holds_range && view.fringe.range == RangeMode::ThisState {
                view.fringe.range = RangeMode::AllStates;
            }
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
        let settings = source.layout.settings();
        let moments = if movie.cycles {
            Moment::of_cycle(settings.state, PICTURES_IN_A_CYCLE)
        } else {
            Moment::of_states(
                &settings
                    .played_states(source.contents.model())
                    .collect::<Vec<_>>(),
                settings.phase,
            )
        };
        let rate = movie.frames_per_second;
        Task::spawn(context, "Saving the movie", move |progress| {
            let Drawing { runs, layout, size } = drawing;
            let mut sequence = Sequence::new(runs, layout, &moments, size, progress)?;
            let mut movie = Movie::create(&path, &inputs, size, rate)?;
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
    let drawing = Drawing::new(source, false, source.size);
    let window = CurrentWindow::of(context);
    Task::spawn(context, "Copying the picture", move |progress| {
        drawing.still(progress, |image| {
            let size = image.size.map(|side| side as usize);
            if let Some(context) = window.context() {
                context.copy_image(egui::ColorImage::from_rgb(
                    size,
                    image.pixels.as_flattened(),
                ));
            }
            Ok(())
        })?;
        Ok(Done::new("Copied the picture"))
    })
}

/// What is on screen now, to be drawn on another thread.
struct Drawing {
    runs: Runs,
    layout: Layout,
    size: [u32; 2],
}

impl Drawing {
    /// The camera keeps all of the view in a picture of another shape.
    fn new(source: PictureSource, is_one_view: bool, size: [u32; 2]) -> Self {
        let aspect = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
        let mut layout = if is_one_view {
            source.layout.only_view(source.layout.active)
        } else {
            source.layout.clone()
        };
        for view in &mut layout.views {
            view.camera.half_height *=
                (aspect(source.size_of(is_one_view)) / aspect(size)).max(1.0);
            view.drawing.transparent = false;
        }
        Self {
            runs: source.contents.runs.clone(),
            layout,
            size,
        }
    }

    fn still(self, progress: &Progress, mut take: impl FnMut(Image) -> Result<()>) -> Result<()> {
        let moments = Moment::of_states(
            &[self.layout.settings().state],
            self.layout.settings().phase,
        );
        let mut sequence = Sequence::new(self.runs, self.layout, &moments, self.size, progress)?;
        sequence.draw(&mut Offscreen::open()?, &moments, progress, |_, image| {
            take(image)
        })
    }
}
