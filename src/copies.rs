//! Copies for other programs, for the window and the command line alike.

use std::path::Path;

use fringeview_export::{Format, Options};
use fringeview_model::{Model, Progress, Result};
use fringeview_scene::{Builder, FrameRequest, Recipe, Runs};
use fringeview_view::{Quantity, Settings, Unit};

use crate::inputs::check_not_input;
use crate::pictures::{Moment, add_first_notes, run_span};
use crate::render::{GltfScene, Picture};

/// A larger scene is worth a note.
const HEAVY_MEGABYTES: u64 = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CopyFormat {
    /// It is written from the model's own numbers.
    OfModel(Format),
    /// It is written from the frames that are drawn.
    Gltf,
}

impl CopyFormat {
    pub fn of(path: &Path) -> Option<Self> {
        let is_gltf = path
            .extension()?
            .eq_ignore_ascii_case(Self::Gltf.extensions()[0]);
        let of_model = Format::of(path).map(Self::OfModel);
        of_model.or(is_gltf.then_some(Self::Gltf))
    }

    /// The usual one comes first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::OfModel(format) => format.extensions(),
            Self::Gltf => &["glb"],
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::OfModel(format) => format.noun(),
            Self::Gltf => "a glTF scene",
        }
    }

    /// Whether a file of it holds the shape of one state, and no more.
    pub fn is_shape(self) -> bool {
        matches!(self, Self::OfModel(format) if !format.has_results())
    }
}

/// Returns notes on what was converted or left out.
pub(crate) fn save_model(
    format: Format,
    model: &Model,
    options: &Options,
    progress: &Progress,
) -> Result<Vec<String>> {
    if format == Format::Keyword {
        check_not_included(model, options, progress)?;
    }
    format.export(model, options, progress)
}

/// An earlier export may be replaced, unless it has since become one of the files of the run's
/// deck.
fn check_not_included(model: &Model, options: &Options, progress: &Progress) -> Result<()> {
    let mut files = options.shape_files(model)?;
    files.retain(|(_, path)| path.exists());
    if !files.is_empty()
        && model.summary.deck.is_none()
        && let Some(with_deck) = fringeview_formats::with_deck(model, None, progress)?
    {
        for (_, path) in &files {
            fringeview_export::check_not_input(path, &with_deck)?;
        }
    }
    Ok(())
}

/// One view at some moments, as a glTF scene.
pub(crate) struct SceneCopy {
    pub runs: Runs,
    pub settings: Settings,
    pub moments: Vec<Moment>,
    pub pictures_per_second: f64,
}

impl SceneCopy {
    /// Returns notes on what the scene leaves out or cannot show.
    pub fn save(mut self, path: &Path, progress: &Progress) -> Result<Vec<String>> {
        check_not_input(path, self.runs.sources())?;
        let mut scene = GltfScene::create(path)?;
        let recipe = Recipe::of_view(&self.runs, &self.settings)?;
        let run_span = run_span(&recipe, &self.settings, progress)?;
        let (mut builder, mut notes) = (Builder::default(), left_out(&self.settings));
        progress.begin("Exporting states", self.moments.len());
        for moment in &self.moments {
            (self.settings.state, self.settings.phase) = (moment.state, moment.phase);
            let request = FrameRequest::of_view(&self.runs, &self.settings)?;
            let frame = builder.build(&request, progress)?;
            scene.add(&Picture {
                run_span,
                ..Picture::alone(&frame, &self.settings)
            })?;
            add_first_notes(&mut notes, frame.notes);
            progress.step()?;
        }
        let lengths = recipe.units.stored(Quantity::Length).zip(Unit::named("m"));
        let metres = lengths.map_or(1.0, |(stored, metre)| stored.to(metre).factor);
        scene.finish(metres, self.pictures_per_second)?;
        let megabytes = path.metadata().map_or(0, |file| file.len() / 1_000_000);
        if megabytes > HEAVY_MEGABYTES {
            notes.push(format!(
                "the file has {megabytes} MB, which is much for slides and browsers; fewer states \
                 or parts make it smaller"
            ));
        }
        Ok(notes)
    }
}

/// These are painted on the screen, and have no place in space.
fn left_out(settings: &Settings) -> Vec<String> {
    let kinds = [
        (!settings.pins.is_empty(), "pins"),
        (!settings.probes.points.is_empty(), "probes"),
        (!settings.measures.is_empty(), "measures"),
        (settings.labels.node_numbers, "node numbers"),
        (settings.colours.contours, "contour lines"),
    ];
    let shown = kinds.into_iter().filter(|(is_shown, _)| *is_shown);
    shown
        .map(|(_, name)| format!("{name} are left out"))
        .collect()
}
