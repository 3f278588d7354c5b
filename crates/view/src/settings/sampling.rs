//! Curves that take a field as a function of space.

use std::collections::BTreeSet;

use fringeview_analysis::spatial::{Course, Integral, Region, Station};
use fringeview_analysis::{Blanking, Selection};
use fringeview_model::{Choice, Model, Result};
use glam::DVec3;
use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

/// The elements that count for a curve. It keeps them, whatever is shown later.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Scope {
    /// Without a list of ids, all parts count.
    pub parts: Option<BTreeSet<i64>>,
    pub group: Option<String>,
    pub blanking: Blanking,
}

impl Scope {
    /// Another run may lack some of the parts, but not the group.
    pub fn selection(&self, model: &Model) -> Result<Selection> {
        let counts = |id: i64| self.parts.as_ref().is_none_or(|parts| parts.contains(&id));
        let selection =
            Selection::of_flagged_parts(model.parts().iter().map(|part| counts(part.id)).collect())
                .in_group(self.group.clone())
                .under(self.blanking.clone());
        selection.check(&*model.mesh(0)?)?;
        Ok(selection)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Sampling {
    /// The history at a point that stands still.
    Point(DVec3),
    Profile {
        course: Course,
        against: Along,
        /// Without one, it follows the timeline.
        state: Option<usize>,
    },
    Integral {
        region: Region,
        quantity: Integrated,
        /// Moments are taken about it.
        about: DVec3,
    },
}

/// What a profile is plotted against.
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
pub enum Along {
    #[default]
    Distance,
    X,
    Y,
    Z,
}

impl Choice for Along {
    fn label(self) -> &'static str {
        self.word()
    }
}

impl Along {
    pub fn of(self, station: &Station) -> f64 {
        match self {
            Self::Distance => station.distance,
            Self::X => station.place.x,
            Self::Y => station.place.y,
            Self::Z => station.place.z,
        }
    }
}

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
pub enum Integrated {
    Measure,
    #[default]
    Integral,
    Mean,
    Flux,
    Fx,
    Fy,
    Fz,
    Mx,
    My,
    Mz,
}

impl Choice for Integrated {
    fn label(self) -> &'static str {
        match self {
            Self::Measure => "measure",
            Self::Integral => "integral",
            Self::Mean => "weighted mean",
            Self::Flux => "flux",
            Self::Fx => "x force",
            Self::Fy => "y force",
            Self::Fz => "z force",
            Self::Mx => "x moment",
            Self::My => "y moment",
            Self::Mz => "z moment",
        }
    }
}

impl Integrated {
    pub const FORCE: [Self; 3] = [Self::Fx, Self::Fy, Self::Fz];
    pub const MOMENT: [Self; 3] = [Self::Mx, Self::My, Self::Mz];

    pub fn of(self, integral: &Integral, about: DVec3) -> f64 {
        let moment = integral.moment_about(about);
        match self {
            Self::Measure => integral.measure,
            Self::Integral => integral.total,
            Self::Mean => integral.mean(),
            Self::Flux => integral.flux,
            Self::Fx => integral.force.x,
            Self::Fy => integral.force.y,
            Self::Fz => integral.force.z,
            Self::Mx => moment.x,
            Self::My => moment.y,
            Self::Mz => moment.z,
        }
    }
}
