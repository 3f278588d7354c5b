//! The flags that say which number is wanted: field, component and layer.

use clap::Args;
use fringeview_analysis::{ComplexPart, Component, FieldQuery, FieldRequest, Layer};
use fringeview_model::{Error, Model, Result};
use fringeview_scene::Run;
use fringeview_view::Settings;

use super::choice::one_of;
use super::finite;
use super::without_effect;
use crate::cli::outcome::tell;

/// A command that can do without a field flattens an `Option<FieldFlags>` and lifts the
/// requirement: `#[command(mut_arg("field", |field| field.required(false)))]`.
#[derive(Args, Clone)]
pub(in crate::cli) struct FieldFlags {
    /// The field, as `fringeview info` names it
    #[arg(long, value_name = "NAME")]
    pub field: String,

    /// A stored component (x, xy, ...) or a derived one (magnitude, von-mises, pressure,
    /// principal-1, ...)
    #[arg(long, value_name = "NAME", requires = "field")]
    pub component: Option<String>,

    /// A number from 1, or mid, inner, outer, max, min, abs-max or mean [default: 1 for `values`;
    /// the worst for `hot-spots` and `render`; else max]
    #[arg(long, requires = "field")]
    pub layer: Option<Layer>,

    /// The angle in the cycle of a complex field or of a mode
    #[arg(long, value_name = "DEGREES", requires = "field")]
    #[arg(allow_negative_numbers = true, value_parser = finite)]
    phase: Option<f64>,

    /// What to take of a complex field [default: real]
    #[arg(
        long,
        value_name = "PART",
        requires = "field",
        conflicts_with = "phase"
    )]
    #[arg(value_parser = one_of::<ComplexPart>())]
    complex: Option<ComplexPart>,
}

impl FieldFlags {
    /// Returns the flags for a field given as `NAME[:COMPONENT[:LAYER]]`.
    pub fn for_field(&self, model: &Model, text: &str) -> Result<Self> {
        let (name, component, layer) = split_field(model, text)?;
        Ok(Self {
            field: name.into(),
            component: component.map(String::from).or(self.component.clone()),
            layer: layer.or(self.layer),
            ..self.clone()
        })
    }

    /// It is a difference if the run has a baseline, which `--minus` gives it.
    pub fn request(&self, run: &Run) -> FieldRequest {
        FieldRequest {
            field: self.field.clone(),
            component: self.component.clone(),
            layer: self.layer.unwrap_or_default(),
            complex: self.complex.unwrap_or_default(),
            phase: self.phase.unwrap_or(0.0),
            difference: run.baseline.is_some(),
            ..FieldRequest::default()
        }
    }

    pub fn query(&self, run: &Run) -> Result<FieldQuery> {
        let query = run.query(&self.request(run))?;
        let name = &self.field;
        if self.complex.is_some() && !query.field().complex {
            return Err(without_effect("complex", &format!("\"{name}\" is real")));
        }
        if self.phase.is_some() && !query.takes_phase() {
            return Err(without_effect(
                "phase",
                &format!("\"{name}\" is real, and no part of a mode's shape"),
            ));
        }
        Ok(query)
    }

    /// In a file of several analyses, only some states are modes.
    pub fn check_phase(&self, query: &FieldQuery, states: &[usize]) -> Result<()> {
        if self.phase.is_some() && !states.iter().any(|&state| query.cycles(state)) {
            return Err(without_effect("phase", "no chosen state is a mode"));
        }
        Ok(())
    }

    /// As [`Self::query`], for a table. Its columns do not name the layer, so where that is left to
    /// `default_layer`, this says so on standard error. It also tells of totals.
    pub fn query_for_table(&self, run: &Run, default_layer: Layer) -> Result<FieldQuery> {
        let query = self
            .query(run)?
            .in_layer(self.layer.unwrap_or(default_layer));
        for note in self.table_notes(&query) {
            tell("note", note);
        }
        Ok(query)
    }

    fn table_notes(&self, query: &FieldQuery) -> Vec<String> {
        let (field, mut notes) = (query.field(), Vec::new());
        let (name, layers) = (&field.name, field.layers);
        if self.layer.is_none() && layers > 1 {
            let taken = match query.choice().layer {
                Layer::Number(number) => match field.surfaces.get(number - 1) {
                    Some(&surface) => {
                        format!("layer {number}, the {}", Layer::Surface(surface).label())
                    }
                    None => format!("layer {number}"),
                },
                combined => format!("the {}", combined.label()),
            };
            notes.push(format!(
                "{name} has {layers} layers, and this is {taken}; --layer chooses another"
            ));
        }
        if field.holds_widths && self.component.is_none() && query.choice().layer == Layer::Max {
            notes.push(format!(
                "this is plane 1 of {name}; a picture starts on --component widest"
            ));
        }
        notes.extend(
            field
                .methods
                .iter()
                .map(|method| format!("{name} has {method}")),
        );
        if let Some(total) = query.total_words() {
            notes.push(format!(
                "each value of {name} is the {total}; do not sum or integrate them"
            ));
        }
        notes
    }

    /// Makes it the fringe. Whether that is a difference stays as it is.
    pub fn apply(&self, run: &Run, settings: &mut Settings) -> Result<()> {
        let query = self.query(&Run {
            baseline: None,
            ..run.clone()
        })?;
        let (choice, before) = (query.choice(), settings.fringe.look_name(&run.model));
        settings.fringe.field = Some(self.field.clone());
        settings.fringe.component = self
            .component
            .clone()
            .or(Component::first_fringed(query.field()));
        settings.fringe.layer = choice.layer;
        settings.fringe.complex = choice.complex;
        settings.phase = choice.phase;
        if let Some(now) = settings
            .fringe
            .look_name(&run.model)
            .filter(|now| Some(now) != before.as_ref())
        {
            // A saved heading names the number before.
            settings.labels.legend_title = None;
            if let Some(look) = settings.looks.remove(&now) {
                settings.wear(look);
            }
        }
        Ok(())
    }
}

/// Splits `NAME[:COMPONENT[:LAYER]]`. A name may hold colons itself, so the longest that fits is
/// taken.
pub(in crate::cli) fn split_field<'a>(
    model: &Model,
    text: &'a str,
) -> Result<(&'a str, Option<&'a str>, Option<Layer>)> {
    let mut ends = text
        .match_indices(':')
        .map(|(at, _)| at)
        .chain([text.len()])
        .rev();
    let end = ends
        .find(|&end| model.find_field(&text[..end]).is_ok())
        .or(text.find(':'))
        .unwrap_or(text.len());
    let mut choices = text[end..]
        .splitn(3, ':')
        .skip(1)
        .map(|choice| Some(choice).filter(|choice| !choice.is_empty()));
    let component = choices.next().flatten();
    let layer = choices.next().flatten().map(str::parse).transpose();
    let layer =
        layer.map_err(|cause| Error::request(format!("the layer in \"{text}\": {cause}")))?;
    Ok((&text[..end], component, layer))
}
