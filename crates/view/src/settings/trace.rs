//! One curve of a chart: what it is of, and what is done to it.

use fringeview_analysis::forces::{CuttingPlane, SectionForce};
use fringeview_analysis::signal::{Calculus, Filter, Taper, TimeUnit};
use fringeview_analysis::{Axes, Blanking, DistanceComponent, FieldRequest, Owner, Series};
use fringeview_model::{Choice, Entity, Error, Result};
use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use super::{Sampling, Scope};

/// It is filtered first, then differentiated or integrated, and last its spectrum is taken.
#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    /// Which of the open runs it is read from, counted from 0.
    pub run: usize,
    /// The channel frequency class.
    pub filter: Option<u32>,
    pub calculus: Option<Calculus>,
    pub spectrum: Option<Taper>,
    pub is_on_right: bool,
    /// Formulas can still use it.
    pub is_hidden: bool,
    /// Whether its HIC and 3 ms clip are marked.
    pub has_injury: bool,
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
    /// A curve that the files carry, or the resultant of three.
    File {
        owner: String,
        name: String,
        /// Whether the baseline run's curve of that name is subtracted.
        difference: bool,
    },
    Distance {
        ends: [Entity; 2],
        component: DistanceComponent,
        axes: Axes,
    },
    SectionForce {
        cut: ForceCut,
        component: ForceComponent,
    },
    /// A field at a point, along a course, or integrated.
    Sampled {
        request: FieldRequest,
        scope: Scope,
        at: Sampling,
    },
    /// It is worked out from the curves before it.
    Formula { name: String, formula: String },
}

/// A plane, and the elements whose forces through it count.
#[derive(Debug, Clone, PartialEq)]
pub struct ForceCut {
    pub plane: CuttingPlane,
    pub scope: Scope,
}

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    VariantArray,
    IntoStaticStr,
    EnumMessage,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum ForceComponent {
    Normal,
    Force,
    Fx,
    Fy,
    Fz,
    Moment,
    Mx,
    My,
    Mz,
    Area,
}

impl Choice for ForceComponent {
    fn label(self) -> &'static str {
        match self {
            Self::Normal => "normal force",
            Self::Force => "resultant force",
            Self::Fx => "x force",
            Self::Fy => "y force",
            Self::Fz => "z force",
            Self::Moment => "resultant moment",
            Self::Mx => "x moment",
            Self::My => "y moment",
            Self::Mz => "z moment",
            Self::Area => "area",
        }
    }
}

impl ForceComponent {
    pub fn of(self, section: &SectionForce) -> f64 {
        match self {
            Self::Normal => section.force.dot(section.normal),
            Self::Force => section.force.length(),
            Self::Fx => section.force.x,
            Self::Fy => section.force.y,
            Self::Fz => section.force.z,
            Self::Moment => section.moment.length(),
            Self::Mx => section.moment.x,
            Self::My => section.moment.y,
            Self::Mz => section.moment.z,
            Self::Area => section.area,
        }
    }

    /// Returns those that it is the resultant of.
    pub fn channels(self) -> Option<[Self; 3]> {
        match self {
            Self::Force => Some([Self::Fx, Self::Fy, Self::Fz]),
            Self::Moment => Some([Self::Mx, Self::My, Self::Mz]),
            _ => None,
        }
    }
}

/// All of a trace that takes reading the run. A filter does, since it works on the channels that a
/// history is derived from.
#[derive(Debug, Clone, PartialEq)]
pub struct CurveRequest {
    pub source: TraceSource,
    pub filter: Option<Filter>,
}

impl TraceSource {
    /// Returns the switch that has the baseline run subtracted, where there is one.
    pub fn difference_mut(&mut self) -> Option<&mut bool> {
        match self {
            Self::History { request, .. } | Self::Sampled { request, .. } => {
                Some(&mut request.difference)
            }
            Self::File { difference, .. } => Some(difference),
            Self::Distance { .. } | Self::SectionForce { .. } | Self::Formula { .. } => None,
        }
    }
}

impl Trace {
    /// Returns the state of a profile, which is empty while it follows the timeline.
    pub fn profile_state_mut(&mut self) -> Option<&mut Option<usize>> {
        match &mut self.source {
            TraceSource::Sampled {
                at: Sampling::Profile { state, .. },
                ..
            } => Some(state),
            _ => None,
        }
    }

    pub fn plain(source: TraceSource) -> Self {
        Self::of_run(0, source)
    }

    pub fn of_run(run: usize, source: TraceSource) -> Self {
        Self {
            run,
            filter: None,
            calculus: None,
            spectrum: None,
            is_on_right: false,
            is_hidden: false,
            has_injury: false,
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
        match self.spectrum {
            Some(taper) => taper.spectrum_of(series),
            None => Ok(series),
        }
    }
}
