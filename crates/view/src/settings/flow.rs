//! The settings of streamlines, profiles, integrals and the comparison of modes.

use fringeview_analysis::modes::Pairing;
use fringeview_analysis::spatial::{Course, Direction, Region, SectionPlane, Seeds, Tracing};
use fringeview_model::Choice;
use glam::DVec3;
use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use super::{Along, Plane, Rgb, Settings};
use crate::options::{Heading, Need, Place, option, options};

options! {
    pub struct Streams {
        /// The vector that the lines follow.
        field: Option<String> = None,
        seeds: Vec<Seeds> = Vec::new(),
        /// How many seeds each line, plane or part gives.
        count: usize = 20 => option("Seeds")
            .limits(1.0..=Streams::MOST_SEEDS as f64)
            .needs(SPREAD_SEEDS)
            .flag(Heading::Streamlines, "seed-count", "N")
            .place(Place::Streamlines),
        /// Which way the lines run from their seeds.
        direction: Direction = Direction::Forward => option("Direction")
            .needs(STREAMLINES)
            .flag(Heading::Streamlines, "stream-direction", "WAY")
            .place(Place::Streamlines),
        /// How far the lines run, in the file's unit of length. At 0 they run until they end.
        length: f64 = 0.0 => option("Length")
            .limits(0.0..=f64::INFINITY)
            .needs(STREAMLINES)
            .flag(Heading::Streamlines, "stream-length", "LENGTH")
            .place(Place::Streamlines),
        /// What colours the lines.
        colour: StreamColour = StreamColour::Auto => option("Line colour")
            .needs(STREAMLINES)
            .flag(Heading::Streamlines, "stream-colour", "RULE")
            .place(Place::Streamlines),
        /// Keep the lines in the first section plane.
        on_slice: bool = false => option("On the first section plane")
            .needs(A_SLICE)
            .switch(Heading::Streamlines, "stream-on-slice")
            .place(Place::Streamlines),
    }
}

const STREAMLINES: Need = Need {
    is_met: |settings, _| settings.streams.field.is_some(),
    refusal: "there is no --streamlines",
};

const SPREAD_SEEDS: Need = Need {
    is_met: |settings, _| {
        settings
            .streams
            .seeds
            .iter()
            .any(|seeds| !matches!(seeds, Seeds::Point(_)))
    },
    refusal: "there is no --seed-line, --seed-plane or --seed-part",
};

const A_SLICE: Need = Need {
    is_met: |settings, _| settings.streams.field.is_some() && !settings.sections.planes.is_empty(),
    refusal: "there is no --streamlines, or no --section",
};

impl Streams {
    pub const MOST_SEEDS: usize = 5000;

    pub fn are_drawn(&self) -> bool {
        self.field.is_some() && !self.seeds.is_empty()
    }

    pub fn tracing(&self, planes: &[Plane]) -> Tracing {
        Tracing {
            seeds: self.seeds.clone(),
            count: self.count,
            direction: self.direction,
            length: (self.length > 0.0).then_some(self.length),
            slice: planes
                .first()
                .filter(|_| self.on_slice)
                .map(SectionPlane::from),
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
pub enum StreamColour {
    /// The fringe, but plain on a fringed surface
    #[default]
    Auto,
    Fringe,
    Plain,
}

impl Choice for StreamColour {
    fn label(self) -> &'static str {
        match self {
            Self::Auto => "Automatic",
            Self::Fringe => "By the fringe",
            Self::Plain => "Plain",
        }
    }
}

impl From<&Plane> for SectionPlane {
    fn from(plane: &Plane) -> Self {
        Self {
            normal: plane.unit_normal(),
            offset: plane.offset,
        }
    }
}

pub const COURSE_COLOUR: Rgb = [235, 30, 190];

/// The places that a view marks. The curves that were taken there move with them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Probes {
    /// Each is labelled with the fringe's value.
    pub points: Vec<DVec3>,
    pub course: Option<Course>,
    pub against: Along,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Integration {
    pub over: Over,
    /// Moments are taken about it.
    pub about: DVec3,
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
pub enum Over {
    #[default]
    Cells,
    Boundary,
    /// The first section plane
    Section,
    /// The first grid surface
    Grid,
}

impl Choice for Over {
    fn label(self) -> &'static str {
        match self {
            Self::Cells => "The elements",
            Self::Boundary => "Their boundary",
            Self::Section => "The first section plane",
            Self::Grid => "The first i, j, k surface",
        }
    }
}

impl Settings {
    /// Returns `None` where the view lacks the plane or the surface.
    pub fn region(&self, over: Over) -> Option<Region> {
        Some(match over {
            Over::Cells => Region::Cells,
            Over::Boundary => Region::Boundary,
            Over::Section => Region::Section(self.sections.planes.first()?.into()),
            Over::Grid => Region::Grid(*self.grid_surfaces.first()?),
        })
    }
}

/// The table of the modal assurance criterion.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct ModeComparison {
    pub shown: bool,
    /// Otherwise the run's modes are compared with each other.
    pub with_other_run: bool,
    pub pairing: Pairing,
}
