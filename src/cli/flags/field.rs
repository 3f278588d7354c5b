//! The flags that say which number is wanted: field, component and layer.

use clap::Args;
use fringeview_analysis::{ComplexPart, FieldQuery, FieldRequest, Layer};
use fringeview_model::{Error, Result};
use fringeview_scene::Run;
use fringeview_view::Settings;

use super::choice::one_of;
use super::numbers::finite;

/// A command that can do without a field flattens an `Option<FieldFlags>` and lifts the
/// requirement: `#[command(mut_arg("field", |field| field.required(false)))]`.
#[derive(Args)]
pub(in crate::cli) struct FieldFlags {
    /// The field, as `fringeview info` names it
    #[arg(long, value_name = "NAME")]
    pub field: String,

    /// A stored component (x, xy, ...) or a derived one (magnitude, von-mises, pressure,
    /// principal-1, ...)
    #[arg(long, value_name = "NAME", requires = "field")]
    pub component: Option<String>,

    /// A number from 1, or mid, inner, outer, max, min or mean [default: 1 for `values`, else max]
    #[arg(long, requires = "field")]
    pub layer: Option<Layer>,

    /// Turn a complex field by this angle before its real part is taken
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
        if (self.phase.is_some() || self.complex.is_some()) && !query.field().complex {
            let name = &self.field;
            return Err(Error::request(format!(
                "--phase and --complex are for complex fields, and \"{name}\" is real"
            )));
        }
        Ok(query)
    }

    /// Makes it the fringe. Whether that is a difference stays as it is.
    pub fn apply(&self, run: &Run, settings: &mut Settings) -> Result<()> {
        let choice = self
            .query(&Run {
                baseline: None,
                ..run.clone()
            })?
            .choice();
        settings.fringe.field = Some(self.field.clone());
        settings.fringe.component = self.component.clone();
        settings.fringe.layer = choice.layer;
        settings.fringe.complex = choice.complex;
        settings.phase = choice.phase;
        Ok(())
    }
}
