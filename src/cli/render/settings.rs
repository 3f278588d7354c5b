//! What `render` draws: a saved layout or the model's first look, as the flags change it.

use fringeview_analysis::{Axes, displacement_field};
use fringeview_model::{Error, Progress, Result};
use fringeview_scene::{
    Dimension, Liberties, Recipe, Run, Runs, enclosed_clouds, first_look, from_outside,
    show_the_fringe,
};
use fringeview_view::{DeformBy, Layout, RangeMode, Settings};

use super::Render;
use crate::cli::flags::without_effect;
use crate::cli::outcome::tell;

impl Render {
    /// The flags change the active view, and the others as far as they are linked to it.
    pub(super) fn layout_of(
        &self,
        runs: &Runs,
        saved: Option<Layout>,
        states: &[usize],
        progress: &Progress,
    ) -> Result<Layout> {
        let run = runs.get(saved.as_ref().map_or(0, |saved| saved.settings().run))?;
        let mesh = run.model.mesh(states[0])?;
        if !mesh.can_be_drawn() && states.len() == 1 {
            return Err(Error::request_of(
                run.model.path(),
                "there is no mesh to draw; if another file has it, name that with --with",
            ));
        }
        let first = saved.is_none().then(|| {
            let mut settings = first_look(&run.model, &mesh);
            if states.len() > 1 {
                settings.fringe.range = RangeMode::AllStates;
            }
            settings
        });
        let mut layout = saved.unwrap_or_else(|| first.clone().unwrap_or_default().into());
        let settings = layout.settings_mut();
        settings.ghost = self
            .layout
            .ghost
            .as_ref()
            .map(|_| runs.all().len() - 1)
            .or(settings.ghost);
        self.apply_flags(run, states, settings)?;
        if let Some(first) = &first {
            let looks_inside = self.looks_inside(first, settings);
            let outside = from_outside(&run.model, first);
            if looks_inside && outside != *first {
                *settings = Settings {
                    ghost: settings.ghost,
                    ..outside
                };
                self.apply_flags(run, states, settings)?;
            } else if settings.copies != first.copies {
                settings.camera.request_fit();
            }
            let clouds = enclosed_clouds(&run.model, &mesh);
            if !looks_inside
                && self.field.is_none()
                && !clouds.is_empty()
                && settings.parts.hidden == first.parts.hidden
            {
                settings.parts.reveal(&run.model, &clouds);
            }
            let liberties = Liberties {
                may_reveal: !self.declared.is_given("hide-part"),
                may_cut: !looks_inside,
            };
            let last = states[states.len() - 1];
            if self.field.is_some() && show_the_fringe(run, last, liberties, settings, progress)? {
                tell(
                    "note",
                    "the skin shows next to none of the values, so the model is cut open; \
                     --part keeps it whole",
                );
            }
        }
        let recipe = Recipe::new(run, settings)?;
        if let Some(query) = &recipe.query {
            self.field
                .as_ref()
                .map_or(Ok(()), |field| field.check_phase(query, states))?;
            self.convert(
                &Dimension::of_query(query, states[0]).conversion(&recipe.units),
                settings,
            );
        }
        self.check_axes(&recipe, settings)?;
        self.view.check(&recipe, states, settings)?;
        self.declared.check(&recipe, settings, &mesh)?;

        self.layout.add_runs(&mut layout, runs.all().len());
        if layout.runs_needed() > runs.all().len() {
            let count = layout.runs_needed();
            return Err(Error::request(format!(
                "the view file shows {count} runs; name the others with --beside"
            )));
        }
        for view in &mut layout.views {
            if let Some(warning) = view
                .find_state_in(&runs.get(view.run)?.model)
                .filter(|_| !layout.links.time)
            {
                tell("warning", warning);
            }
        }
        Ok(layout)
    }

    fn check_axes(&self, recipe: &Recipe, settings: &Settings) -> Result<()> {
        let Some(query) = &recipe.query else {
            return self.axes.chosen.map_or(Ok(()), |_| {
                Err(without_effect("axes", "there is no --field"))
            });
        };
        let is_displacement = displacement_field(query.model()) == Some(query.field_index());
        if is_displacement
            && !settings.deformation.follow.is_empty()
            && settings.fringe.axes == Axes::Global
        {
            tell(
                "note",
                "following moves only the picture; --axes nodes:... measures from those nodes",
            );
        }
        self.axes.check(query, Some(query.choice().component))
    }

    fn apply_flags(&self, run: &Run, states: &[usize], settings: &mut Settings) -> Result<()> {
        let model = &run.model;
        (settings.state, settings.saved_time) = (states[0], None);
        settings.fringe.axes = self.axes.chosen.unwrap_or(settings.fringe.axes);
        if let Some(field) = &self.field {
            field.apply(run, settings)?;
        }
        settings.fringe.difference = self.minus.minus.is_some()
            || settings.fringe.difference && self.layout.beside.is_empty();
        if settings.fringe.difference && settings.fringe.field.is_none() {
            return Err(Error::request("--minus needs a --field"));
        }

        self.units.apply(model, &mut settings.units)?;
        self.set.apply(settings)?;
        self.blanking.apply(model, &mut settings.blanking)?;
        self.view.apply(model, states, settings)?;
        self.declared.apply(model, settings)?;
        let fields = [
            &settings.fringe.field,
            &settings.iso_field,
            &settings.streams.field,
            &settings.arrows.field,
            &settings.directions.field,
        ];
        let deforms_by_field = matches!(settings.deformation.by, DeformBy::Field(_));
        if !self.input.define.is_empty()
            && fields.iter().all(|field| field.is_none())
            && !deforms_by_field
        {
            return Err(without_effect("define", "there is no --field"));
        }
        if let Some(flags) = self.field.as_ref().filter(|flags| flags.layer.is_none()) {
            settings
                .fringe
                .start_on_worst_layer(&model.fields()[model.find_field(&flags.field)?]);
        }
        Ok(())
    }

    /// Whoever looks inside with a tool has no need of the first look's own way in.
    fn looks_inside(&self, first: &Settings, settings: &Settings) -> bool {
        let spoils_the_cut = self.declared.is_given("hide-part")
            || settings.camera.orientation != first.camera.orientation;
        settings.parts.only.is_some()
            || settings.parts.group.is_some()
            || self.declared.is_given("see-through")
            || settings.sections.planes != first.sections.planes
            || spoils_the_cut && !first.sections.planes.is_empty()
            || settings.shows_the_inside()
            || !settings.blanking.is_none()
            || settings.threshold.is_some()
    }

    /// Values of the fringe are typed in the legend's unit, and kept in the file's.
    fn convert(&self, unit: &fringeview_view::Conversion, settings: &mut Settings) {
        self.view.convert(unit, settings);
        let levels = settings
            .iso_levels
            .iter_mut()
            .filter(|_| self.declared.is_given("iso") && settings.iso_field.is_none());
        let limits = settings
            .threshold
            .iter_mut()
            .flatten()
            .filter(|_| self.declared.is_given("threshold"));
        for value in levels.chain(limits) {
            *value /= unit.factor;
        }
    }
}
