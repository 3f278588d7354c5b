//! The view file's own types for seeds, courses and regions.

use fringeview_analysis::spatial::{Course, GridSurface, Region, SectionPlane, Seeds};
use fringeview_model::Entity;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::values::Stored;
use crate::settings::{Along, Integrated, Sampling};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredSection {
    normal: DVec3,
    offset: f64,
}

impl From<SectionPlane> for StoredSection {
    fn from(SectionPlane { normal, offset }: SectionPlane) -> Self {
        Self { normal, offset }
    }
}

impl From<StoredSection> for SectionPlane {
    fn from(StoredSection { normal, offset }: StoredSection) -> Self {
        Self {
            normal: unit_normal(normal),
            offset,
        }
    }
}

/// A normal that was typed by hand may have any length. One of length 1 keeps its last bit, so that
/// a curve still knows its course.
pub(super) fn unit_normal(stored: DVec3) -> DVec3 {
    if (stored.length() - 1.0).abs() < 1e-12 {
        stored
    } else {
        stored.normalize_or(DVec3::X)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum StoredSeeds {
    Point(DVec3),
    Line([DVec3; 2]),
    Plane(StoredSection),
    Part(i64),
}

impl Stored<Seeds> for StoredSeeds {
    fn store(seeds: &Seeds) -> Option<Self> {
        Some(match *seeds {
            Seeds::Point(point) => Self::Point(point),
            Seeds::Line(ends) => Self::Line(ends),
            Seeds::Plane(plane) => Self::Plane(plane.into()),
            Seeds::Part(id) => Self::Part(id),
        })
    }

    fn restore(self) -> Seeds {
        match self {
            Self::Point(point) => Seeds::Point(point),
            Self::Line(ends) => Seeds::Line(ends),
            Self::Plane(plane) => Seeds::Plane(plane.into()),
            Self::Part(id) => Seeds::Part(id),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) enum StoredCourse {
    Line { ends: [DVec3; 2], points: usize },
    Nodes(Vec<Entity>),
    Edge(i64),
    Cut(StoredSection),
    Grid(GridSurface),
}

impl From<Course> for StoredCourse {
    fn from(course: Course) -> Self {
        match course {
            Course::Line { ends, points } => Self::Line { ends, points },
            Course::Nodes(nodes) => Self::Nodes(nodes),
            Course::Edge(id) => Self::Edge(id),
            Course::Cut(plane) => Self::Cut(plane.into()),
            Course::Grid(line) => Self::Grid(line),
        }
    }
}

impl From<StoredCourse> for Course {
    fn from(stored: StoredCourse) -> Self {
        match stored {
            StoredCourse::Line { ends, points } => Self::Line { ends, points },
            StoredCourse::Nodes(nodes) => Self::Nodes(nodes),
            StoredCourse::Edge(id) => Self::Edge(id),
            StoredCourse::Cut(plane) => Self::Cut(plane.into()),
            StoredCourse::Grid(line) => Self::Grid(line),
        }
    }
}

impl Stored<Option<Course>> for StoredCourse {
    fn store(course: &Option<Course>) -> Option<Self> {
        course.clone().map(Self::from)
    }

    fn restore(self) -> Option<Course> {
        Some(self.into())
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum StoredRegion {
    #[default]
    Cells,
    Boundary,
    Section(StoredSection),
    Grid(GridSurface),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) enum StoredSampling {
    Point(DVec3),
    Profile {
        course: StoredCourse,
        #[serde(default)]
        against: Along,
        state: Option<usize>,
    },
    Integral {
        #[serde(default)]
        over: StoredRegion,
        #[serde(default)]
        quantity: Integrated,
        #[serde(default)]
        about: DVec3,
    },
}

impl From<Sampling> for StoredSampling {
    fn from(sampling: Sampling) -> Self {
        match sampling {
            Sampling::Point(point) => Self::Point(point),
            Sampling::Profile {
                course,
                against,
                state,
            } => Self::Profile {
                course: course.into(),
                against,
                state,
            },
            Sampling::Integral {
                region,
                quantity,
                about,
            } => {
                let over = match region {
                    Region::Cells => StoredRegion::Cells,
                    Region::Boundary => StoredRegion::Boundary,
                    Region::Section(plane) => StoredRegion::Section(plane.into()),
                    Region::Grid(surface) => StoredRegion::Grid(surface),
                };
                Self::Integral {
                    over,
                    quantity,
                    about,
                }
            }
        }
    }
}

impl From<StoredSampling> for Sampling {
    fn from(stored: StoredSampling) -> Self {
        match stored {
            StoredSampling::Point(point) => Self::Point(point),
            StoredSampling::Profile {
                course,
                against,
                state,
            } => Self::Profile {
                course: course.into(),
                against,
                state,
            },
            StoredSampling::Integral {
                over,
                quantity,
                about,
            } => {
                let region = match over {
                    StoredRegion::Cells => Region::Cells,
                    StoredRegion::Boundary => Region::Boundary,
                    StoredRegion::Section(plane) => Region::Section(plane.into()),
                    StoredRegion::Grid(surface) => Region::Grid(surface),
                };
                Self::Integral {
                    region,
                    quantity,
                    about,
                }
            }
        }
    }
}
