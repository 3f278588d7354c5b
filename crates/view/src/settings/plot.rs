//! Which curves a chart shows, and on what axes.

use fringeview_analysis::CurveFormula;
use fringeview_analysis::signal::TimeUnit;
use fringeview_model::Choice;
use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use super::trace::{Trace, TraceSource};

#[derive(Debug, Clone, PartialEq)]
pub struct Plot {
    /// Whether the strip under the views is open. A chart of the layout always is.
    pub shown: bool,
    pub title: Option<String>,
    /// The curve, counted from 0, whose values are the others' abscissa.
    pub against: Option<usize>,
    pub time_unit: Option<TimeUnit>,
    /// Whether the abscissa and the ordinates are.
    pub logarithmic: [bool; 2],
    pub form: ChartForm,
    /// Whether the left axis has 20 log₁₀ of each magnitude.
    pub decibels: bool,
    pub marks_peaks: bool,
    /// Whether each curve is drawn from every open run.
    pub has_all_runs: bool,
    pub curves: Vec<Trace>,
}

/// How complex functions are drawn.
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Default,
    VariantArray,
    IntoStaticStr,
    EnumMessage,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum ChartForm {
    /// Each curve as it is
    #[default]
    Curves,
    /// Magnitude over phase
    Bode,
    /// The imaginary part against the real part
    Nyquist,
}

impl Choice for ChartForm {
    fn label(self) -> &'static str {
        match self {
            Self::Curves => "Curves",
            Self::Bode => "Bode",
            Self::Nyquist => "Nyquist",
        }
    }
}

impl Default for Plot {
    fn default() -> Self {
        Self {
            shown: false,
            title: None,
            against: None,
            time_unit: None,
            logarithmic: [false; 2],
            form: ChartForm::default(),
            decibels: false,
            marks_peaks: true,
            has_all_runs: false,
            curves: Vec::new(),
        }
    }
}

impl Plot {
    /// The formulas go on meaning the same curves.
    pub fn remove(&mut self, curve: usize) {
        self.curves.remove(curve);
        let new_place = |other: usize| (other != curve).then(|| other - usize::from(other > curve));
        self.against = self.against.and_then(new_place);
        for trace in &mut self.curves {
            if let TraceSource::Formula { formula, .. } = &mut trace.source {
                *formula = CurveFormula::renumbered(formula, new_place);
            }
        }
    }

    /// Returns the curve that one is plotted against. Where its own run has that too, it is that.
    pub fn abscissa_of(&self, curve: usize) -> Option<usize> {
        let against = self.against?;
        let chosen = self.curves.get(against)?;
        let run = self.curves[curve].run;
        let is_twin = |other: &Trace| {
            let is_same = match (&other.source, &chosen.source) {
                (TraceSource::Formula { name, .. }, TraceSource::Formula { name: wanted, .. }) => {
                    name == wanted
                }
                (source, wanted) => source == wanted,
            };
            is_same
                && (other.run, other.filter, other.calculus)
                    == (run, chosen.filter, chosen.calculus)
        };
        let twin = self
            .curves
            .iter()
            .position(is_twin)
            .filter(|_| run != chosen.run);
        Some(twin.unwrap_or(against))
    }
}
