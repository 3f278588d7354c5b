//! Which curves the chart shows.

use fringeview_analysis::signal::{Calculus, Filter, TimeUnit};
use fringeview_analysis::{Blanking, FieldRequest, Owner, Series};
use fringeview_model::{Curve, Error, Result};

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Plot {
    /// Whether the strip under the views is open. A chart of the layout always is.
    pub shown: bool,
    pub title: Option<String>,
    /// The curve, counted from 0, whose values are the others' abscissa.
    pub against: Option<usize>,
    pub time_unit: Option<TimeUnit>,
    pub curves: Vec<Trace>,
}

/// One curve. It is filtered first, then differentiated or integrated.
#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    /// Which of the open runs it is read from, counted from 0.
    pub run: usize,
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
        blanking: Blanking,
    },
    /// A curve that the file carries.
    File {
        owner: String,
        name: String,
        /// Whether the baseline run's curve of that name is subtracted.
        difference: bool,
    },
}

/// All of a trace that takes reading the run. A filter does, since it works on the channels that a
/// history is derived from.
#[derive(Debug, Clone, PartialEq)]
pub struct CurveRequest {
    pub source: TraceSource,
    pub filter: Option<Filter>,
}

impl Plot {
    pub fn remove(&mut self, curve: usize) {
        self.curves.remove(curve);
        self.against = self
            .against
            .filter(|&against| against != curve)
            .map(|against| against - usize::from(against > curve));
    }
}

impl TraceSource {
    pub fn of_file(curve: &Curve) -> Self {
        Self::File {
            owner: curve.owner.clone(),
            name: curve.name.clone(),
            difference: false,
        }
    }

    /// Returns the switch that has the baseline run subtracted.
    pub fn difference_mut(&mut self) -> &mut bool {
        match self {
            Self::History { request, .. } => &mut request.difference,
            Self::File { difference, .. } => difference,
        }
    }
}

impl Trace {
    pub fn plain(source: TraceSource) -> Self {
        Self {
            run: 0,
            filter: None,
            calculus: None,
            source,
        }
    }

    pub fn request(&self, time_unit: Option<TimeUnit>) -> Result<CurveRequest> {
        let filter = match (self.filter, time_unit) {
            (Some(class), Some(unit)) => Some(Filter { class, unit }),
            (Some(_), None) => {
                return Err(Error::request("a filter needs to be told the unit of time"));
            }
            (None, _) => None,
        };
        Ok(CurveRequest {
            source: self.source.clone(),
            filter,
        })
    }

    /// Finishes the curve that was read for [`Self::request`].
    pub fn finish(&self, mut series: Series) -> Result<Series> {
        if let Some(calculus) = self.calculus {
            series.points = calculus.apply(&series.points)?;
            series.name += &format!(", {}", calculus.name());
        }
        Ok(series)
    }
}
