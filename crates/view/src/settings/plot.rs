//! Which curves the chart shows.

use fringeview_analysis::signal::{self, Calculus, TimeUnit};
use fringeview_analysis::{FieldRequest, Owner, Series};
use fringeview_model::{Error, Result};

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Plot {
    pub shown: bool,
    /// The curve, counted from 0, whose values are the others' abscissa.
    pub against: Option<usize>,
    pub time_unit: Option<TimeUnit>,
    pub curves: Vec<Trace>,
}

/// One curve. It is filtered first, then differentiated or integrated.
#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    /// The channel frequency class.
    pub filter: Option<u32>,
    pub calculus: Option<Calculus>,
    pub source: TraceSource,
}

#[derive(Debug, Clone, PartialEq)]
pub enum TraceSource {
    History {
        of: Owner,
        request: FieldRequest,
        /// Only what is in this group counts.
        group: Option<String>,
    },
    /// A curve that the file carries.
    File { owner: String, name: String },
}

impl Trace {
    pub fn plain(source: TraceSource) -> Self {
        Self {
            filter: None,
            calculus: None,
            source,
        }
    }

    pub fn process(&self, mut series: Series, time_unit: Option<TimeUnit>) -> Result<Series> {
        if let Some(class) = self.filter {
            let unit = time_unit
                .ok_or_else(|| Error::request("a filter needs to be told the unit of time"))?;
            series.points = signal::filter(&series.points, class, unit)?;
            series.name += &format!(", CFC {class}");
        }
        if let Some(calculus) = self.calculus {
            series.points = calculus.apply(&series.points)?;
            series.name += &format!(", {}", calculus.name());
        }
        Ok(series)
    }
}
