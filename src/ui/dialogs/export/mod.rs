//! The one dialog for copies in every format. It shows only the choices that the format has.

mod fields;
mod states;

use std::path::PathBuf;

use egui::{Context, DragValue, Ui, vec2};
use fields::FieldList;
use fringeview_analysis::Axes;
use fringeview_export::{Encoding, Format, Geometry, Options};
use fringeview_model::{Choice, Progress, Result};
use fringeview_scene::{Run, Runs};
use fringeview_view::{RangeMode, Settings, Theme};
use states::{Extent, StateChoice};

use super::files::PathField;
use super::save_picture::PICTURES_IN_A_CYCLE;
use crate::copies::{CopyFormat, SceneCopy, save_model};
use crate::inputs::check_not_input;
use crate::pictures::Moment;
use crate::ui::documents::{Contents, Task};
use crate::ui::job::{Done, Job};
use crate::ui::widgets::{Reply, confirm_or_cancel, hanging_dialog, row, segments};

const FORMATS: [(CopyFormat, &str); 5] = [
    (CopyFormat::OfModel(Format::Gold), "EnSight Gold"),
    (CopyFormat::OfModel(Format::VtkHdf), "VTKHDF"),
    (CopyFormat::Gltf, "glTF"),
    (CopyFormat::OfModel(Format::Stl), "STL"),
    (CopyFormat::OfModel(Format::Keyword), "Keyword"),
];

fn purpose(format: CopyFormat) -> &'static str {
    match format {
        CopyFormat::OfModel(Format::Gold) => "Mesh and results, as a case with a folder of data.",
        CopyFormat::OfModel(Format::VtkHdf) => "Mesh and results in one file, for ParaView.",
        CopyFormat::Gltf => "The active view with its colours and legend, for slides and the web.",
        CopyFormat::OfModel(Format::Stl) => "The deformed surface at true scale, as triangles.",
        CopyFormat::OfModel(Format::Keyword) => {
            "The deformed nodes and elements at true scale, for LS-DYNA."
        }
    }
}

pub(in crate::ui) struct ExportDialog {
    path: PathField,
    format: CopyFormat,
    states: StateChoice,
    only_visible: bool,
    /// The fringe's axes, and those that are chosen.
    axes: [Axes; 2],
    fields: FieldList,
    geometry: Geometry,
    encoding: Encoding,
    scene: SceneChoices,
    /// The fields are indices into this run's model.
    run: Run,
    runs: Runs,
}

struct SceneChoices {
    pictures_per_second: f64,
    has_cycle: bool,
    holds_range: bool,
    theme: Theme,
}

impl ExportDialog {
    pub fn new(contents: &Contents, settings: &Settings, pictures_per_second: f64) -> Self {
        let extensions = FORMATS.map(|(format, _)| format.extensions()).concat();
        Self {
            path: PathField::for_output(contents, "copy", extensions[0]).or_any_of(&extensions),
            format: FORMATS[0].0,
            states: StateChoice::new(settings.state, contents.model().state_count()),
            only_visible: !settings.blanking.is_none(),
            axes: [settings.fringe.axes; 2],
            fields: FieldList::new(contents),
            geometry: Geometry::Moving,
            encoding: Encoding::Binary,
            scene: SceneChoices {
                pictures_per_second,
                has_cycle: (contents.recipe()).is_some_and(|recipe| recipe.cycles(settings.state)),
                holds_range: true,
                theme: Theme::Light,
            },
            run: contents.run().clone(),
            runs: contents.runs.clone(),
        }
    }

    pub fn show(&mut self, context: &Context, settings: &Settings) -> Reply<Job> {
        let reply = hanging_dialog(context, "Export", vec2(560.0, 520.0), |ui| {
            self.path.show(ui);
            // A radio button must be nearer to its own label than to the one before.
            ui.spacing_mut().item_spacing.x = 12.0;
            self.format_rows(ui);
            let offers_cycle = self.format == CopyFormat::Gltf && self.scene.has_cycle;
            self.states.show(ui, offers_cycle);
            match self.format {
                CopyFormat::OfModel(format) => self.model_rows(ui, format),
                CopyFormat::Gltf => self.scene_rows(ui, settings),
            }
            confirm_or_cancel(ui, self.path.verb("Export"), self.path.path().is_some())
        });
        reply.map(|()| self.start(context, settings))
    }

    /// The buttons change the name's extension, and a typed extension presses its button.
    fn format_rows(&mut self, ui: &mut Ui) {
        let typed = self.path.path().as_deref().and_then(CopyFormat::of);
        let mut format = typed.unwrap_or(self.format);
        if row(ui, "Format", |ui| segments(ui, &mut format, &FORMATS)) {
            self.path.set_extension(format.extensions()[0]);
        }
        row(ui, "", |ui| ui.weak(purpose(format)));
        if format != self.format {
            self.states.extent = match format {
                CopyFormat::Gltf if self.scene.has_cycle => Extent::Cycle,
                _ if format.is_shape() => Extent::Shown,
                _ if self.format.is_shape() || self.states.extent == Extent::Cycle => Extent::Span,
                _ => self.states.extent,
            };
            self.format = format;
        }
    }

    fn model_rows(&mut self, ui: &mut Ui, format: Format) {
        let count = self.states.states().len();
        if !format.has_results() && count > 1 {
            row(ui, "", |ui| {
                ui.weak(format!(
                    "{count} files, each with its state's number after the name."
                ))
            });
        }
        row(ui, "Elements", |ui| {
            ui.radio_value(&mut self.only_visible, false, "The whole model");
            ui.radio_value(
                &mut self.only_visible,
                true,
                "Without hidden and blanked ones",
            );
        });
        if format.has_results() {
            let [fringed, chosen] = &mut self.axes;
            if *fringed != Axes::Global {
                row(ui, "Values", |ui| {
                    [Axes::Global, *fringed].map(|axes| ui.radio_value(chosen, axes, axes.label()))
                });
            }
            row(ui, "Geometry", |ui| {
                for geometry in Geometry::all() {
                    ui.radio_value(&mut self.geometry, geometry, geometry.label());
                }
            });
        }
        if matches!(format, Format::Gold | Format::Stl) {
            row(ui, "Encoding", |ui| {
                ui.radio_value(&mut self.encoding, Encoding::Binary, "Binary");
                ui.radio_value(&mut self.encoding, Encoding::Ascii, "ASCII");
            });
        }
        if format.has_results() && self.states.states() != [0] {
            self.fields.show(ui);
        }
    }

    fn scene_rows(&mut self, ui: &mut Ui, settings: &Settings) {
        if self.moments(settings).len() > 1 {
            let could_hold_range = self.could_hold_range(settings);
            row(ui, "Animation", |ui| {
                let rate = DragValue::new(&mut self.scene.pictures_per_second);
                ui.add(rate.range(0.5..=120.0).max_decimals(1).suffix(" /s"))
                    .accessible_name("Pictures a second");
                if could_hold_range {
                    ui.checkbox(&mut self.scene.holds_range, "One range for all states");
                }
            });
        }
        row(ui, "Labels", |ui| {
            ui.radio_value(&mut self.scene.theme, Theme::Light, "On white");
            ui.radio_value(&mut self.scene.theme, Theme::Dark, "On dark");
        });
    }

    fn could_hold_range(&self, settings: &Settings) -> bool {
        settings.fringe.field.is_some()
            && settings.fringe.range == RangeMode::ThisState
            && self.states.states().len() > 1
    }

    fn moments(&self, settings: &Settings) -> Vec<Moment> {
        match self.states.extent {
            Extent::Cycle => Moment::of_cycle(self.states.shown, PICTURES_IN_A_CYCLE),
            Extent::Shown | Extent::Span => {
                Moment::of_states(&self.states.states(), settings.phase)
            }
        }
    }

    fn start(&self, context: &Context, settings: &Settings) -> Job {
        let path = self.path.path().unwrap_or_default();
        let CopyFormat::OfModel(format) = self.format else {
            let copy = self.scene_copy(settings);
            return spawn(context, path.clone(), move |progress| {
                copy.save(&path, progress)
            });
        };
        let (model, inputs) = (self.run.model.clone(), self.runs.sources().to_vec());
        let mut options = Options {
            states: self.states.states(),
            fields: self.fields.chosen(),
            baseline: self.run.baseline.clone(),
            geometry: self.geometry,
            encoding: self.encoding,
            axes: self.axes[1],
            ..Options::all(&model, &path)
        };
        if self.only_visible {
            options.selection = settings.selection(&model);
        }
        spawn(context, path, move |progress| {
            check_not_input(&options.path, &inputs)?;
            save_model(format, &model, &options, progress)
        })
    }

    fn scene_copy(&self, shown: &Settings) -> SceneCopy {
        let mut settings = shown.clone();
        settings.theme = self.scene.theme;
        if self.scene.holds_range && self.could_hold_range(shown) {
            settings.fringe.range = RangeMode::AllStates;
        }
        SceneCopy {
            runs: self.runs.clone(),
            moments: self.moments(shown),
            pictures_per_second: self.scene.pictures_per_second,
            settings,
        }
    }
}

/// `save` returns its notes.
fn spawn(
    context: &Context,
    path: PathBuf,
    save: impl FnOnce(&Progress) -> Result<Vec<String>> + Send + 'static,
) -> Job {
    Task::spawn(context, "Exporting", move |progress| {
        Ok(Done {
            notes: save(progress)?,
            ..Done::new(format!("Exported {}", path.display()))
        })
    })
}
