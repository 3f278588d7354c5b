//! The arguments that say which number is wanted: field, component and layer.

use clap::Args;
use fringeview_analysis::{Comparison, ComplexPart, Component, Layer, Pick, Sampler};
use fringeview_model::{Choice, Error, Model, Result};
use fringeview_scene::{Reading, Settings};

/// A command that can do without a field flattens an `Option<Quantity>` and lifts the requirement:
/// `#[command(mut_arg("field", |field| field.required(false)))]`.
#[derive(Args)]
pub(super) struct Quantity {
    /// The field, as `fringeview info` names it
    #[arg(long, value_name = "NAME")]
    pub field: String,

    /// A stored component (x, xy, ...) or a derived one (magnitude, von-mises, pressure, principal-1, ...)
    #[arg(long, value_name = "NAME", requires = "field")]
    pub component: Option<String>,

    /// A number from 1, or mid, inner, outer, max, min or mean [default: 1 for `values`, else max]
    #[arg(long, requires = "field")]
    pub layer: Option<Layer>,

    /// Turn a complex field by this angle before its real part is taken
    #[arg(long, value_name = "DEGREES", requires = "field", allow_negative_numbers = true, value_parser = finite)]
    pub phase: Option<f64>,

    /// What to take of a complex field [default: real]
    #[arg(long, value_name = "PART", requires = "field", conflicts_with = "phase", value_parser = super::choice::one_of::<ComplexPart>())]
    pub complex: Option<ComplexPart>,
}

impl Quantity {
    /// The field's index, and what a fringe or a range takes from it.
    pub fn find(&self, model: &Model) -> Result<(usize, Pick)> {
        let index = model.find_field(&self.field)?;
        let field = &model.fields()[index];
        let component = Component::find(field, self.component.as_deref())?;
        let layer = self.layer.unwrap_or_default();
        layer.check(field)?;
        let complex = self.complex.unwrap_or_default();
        if !ComplexPart::all_of(component).contains(&complex) {
            return Err(Error::request(format!(
                "{} has no {}",
                component.label(field),
                complex.label()
            )));
        }
        if (self.phase.is_some() || self.complex.is_some()) && !field.complex {
            return Err(Error::request(format!(
                "--phase and --complex are for complex fields, and \"{}\" is real",
                field.name
            )));
        }
        Ok((
            index,
            Pick {
                phase: self.phase.unwrap_or(0.0),
                complex,
                ..Pick::meaningful(component, layer)
            },
        ))
    }

    /// Makes it the fringe.
    pub fn apply(&self, model: &Model, settings: &mut Settings) -> Result<()> {
        let ((_, pick), fringe) = (self.find(model)?, &mut settings.fringe);
        (fringe.field, fringe.component) = (Some(self.field.clone()), self.component.clone());
        (fringe.layer, fringe.complex, settings.phase) = (pick.layer, pick.complex, pick.phase);
        Ok(())
    }

    pub fn sampler<'a>(
        &self,
        model: &'a Model,
        minus: Option<&'a Comparison>,
    ) -> Result<Sampler<'a>> {
        let (field, pick) = self.find(model)?;
        minus
            .map(|minus| minus.counterpart(&model.fields()[field], pick))
            .transpose()?;
        Ok(Sampler {
            model,
            field,
            pick,
            minus,
        })
    }

    pub fn reading(&self, difference: bool) -> Reading {
        Reading {
            field: self.field.clone(),
            component: self.component.clone(),
            layer: self.layer.unwrap_or_default(),
            complex: self.complex.unwrap_or_default(),
            phase: self.phase.unwrap_or(0.0),
            difference,
        }
    }
}

pub(super) fn finite(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("expected a number")
}
