//! Which curves a chart shows, and on what axes.

use fringeview_analysis::CurveFormula;
use fringeview_analysis::signal::TimeUnit;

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
    pub marks_peaks: bool,
    /// Whether each curve is drawn from every open run.
    pub has_all_runs: bool,
    pub curves: Vec<Trace>,
}

impl Default for Plot {
    fn default() -> Self {
        Self {
            shown: false,
            title: None,
            against: None,
            time_unit: None,
            logarithmic: [false; 2],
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
