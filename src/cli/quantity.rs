//! The arguments that say which number is wanted: field, component and layer.

use clap::Args;

use crate::analysis::{Component, Layer, Pick};
use crate::error::{Error, Result};
use crate::model::Model;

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
}

impl Quantity {
    /// The field's index, and what a fringe or a range takes from it.
    pub fn find(&self, model: &Model) -> Result<(usize, Pick)> {
        let index = model.find_field(&self.field)?;
        let field = &model.fields()[index];
        let component = Component::find(field, self.component.as_deref())?;
        let layer = self.layer.unwrap_or_default();
        layer.check(field)?;
        if self.phase.is_some() && !field.complex {
            return Err(Error::new(format!("--phase is for complex fields, and \"{}\" is real", field.name)));
        }
        Ok((index, Pick { phase: self.phase.unwrap_or(0.0), ..Pick::meaningful(component, layer) }))
    }
}

pub(super) fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("expected a number")
}
