//! The settings of the analyst's tools. Each starts switched off, apart from cracks.

use std::collections::BTreeSet;

use fringeview_analysis::forces::PlaneMotion;
use fringeview_model::{Choice, CrackStatus, Model};
use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

use super::Settings;
use crate::options::{Heading, Need, Place, option, options};

options! {
    pub struct Cracks {
        shown: bool = true => option("Draw cracks")
            .switch(Heading::Cracks, "no-cracks")
            .flag_help("Leave out the crack lines")
            .place(Place::Cracks),
        /// The width of crack lines, in pixels.
        line_width: f64 = 2.0 => option("Crack line width")
            .limits(0.5..=12.0)
            .needs(Cracks::A_CRACK_FILE)
            .flag(Heading::Cracks, "crack-line-width", "PIXELS")
            .place(Place::Cracks)
            .same_row()
            .unit(" px")
            .enabled_if(draws_cracks),
        /// Draw only cracks this wide or wider, in the file's unit of length.
        min_width: f64 = 0.0 => option("Minimum crack width")
            .limits(0.0..=f64::INFINITY)
            .needs(Cracks::A_CRACK_FILE)
            .flag(Heading::Cracks, "crack-min-width", "WIDTH")
            .place(Place::Cracks)
            .caption("Width from")
            .shown_if(draws_cracks),
        /// What the colour of a crack line stands for.
        colour: CrackColour = CrackColour::Plain => option("Colour")
            .needs(Cracks::A_CRACK_FILE)
            .flag(Heading::Cracks, "crack-colour", "RULE")
            .place(Place::Cracks)
            .shown_if(draws_cracks),
        /// Draw wider cracks with wider lines.
        widths: bool = false => option("Line width by crack width")
            .needs(Cracks::A_CRACK_FILE)
            .switch(Heading::Cracks, "crack-widths")
            .place(Place::Cracks)
            .shown_if(draws_cracks),
        statuses: BTreeSet<CrackStatus> = CrackStatus::all().collect(),
    }
}

impl Cracks {
    pub const A_CRACK_FILE: Need = Need {
        is_met: |_, model| model.summary.cracks.is_some(),
        refusal: "no crack file was found; name it with --with",
    };
}

fn draws_cracks(settings: &Settings, _: &Model) -> bool {
    settings.cracks.shown
}

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum CrackColour {
    Plain,
    Width,
    Status,
}

impl Choice for CrackColour {
    fn label(self) -> &'static str {
        match self {
            Self::Plain => "Plain",
            Self::Width => "By width",
            Self::Status => "By status",
        }
    }
}

options! {
    pub struct Sections {
        /// What the section planes do.
        mode: SectionMode = SectionMode::Cut => option("Effect")
            .flag(Heading::Tools, "section-mode", "MODE")
            .place(Place::Sections)
            .needs(A_SECTION),
        /// Make each slice a stack of so many, with its plane in the middle.
        slices: usize = 1 => option("Slices")
            .limits(1.0..=64.0)
            .flag(Heading::Tools, "slices", "N")
            .place(Place::Sections)
            .needs(A_SLICE),
        /// How far apart they are, in the file's unit of length. At 0 they span the model.
        spacing: f64 = 0.0 => option("Spacing")
            .limits(0.0..=f64::INFINITY)
            .flag(Heading::Tools, "slice-spacing", "LENGTH")
            .place(Place::Sections)
            .needs(A_STACK),
        planes: Vec<Plane> = Vec::new(),
        /// What the planes move with, where forces are taken through them.
        motion: PlaneMotion = PlaneMotion::Fixed,
    }
}

const A_SECTION: Need = Need {
    is_met: |settings, _| !settings.sections.planes.is_empty(),
    refusal: "there is no --section",
};

const A_SLICE: Need = Need {
    is_met: |settings, model| {
        (A_SECTION.is_met)(settings, model) && settings.sections.mode == SectionMode::Slice
    },
    refusal: "there is no --section with --section-mode slice",
};

const A_STACK: Need = Need {
    is_met: |settings, model| (A_SLICE.is_met)(settings, model) && settings.sections.slices > 1,
    refusal: "there is no --slices",
};

impl Sections {
    pub const MOST_PLANES: usize = 3;

    /// Returns every plane that is cut along, in a model with these corners.
    pub fn stacked(&self, [low, high]: [DVec3; 2]) -> Vec<Plane> {
        let count = if self.mode == SectionMode::Slice {
            self.slices
        } else {
            1
        };
        let mut stacked = Vec::new();
        for plane in &self.planes {
            let spread = plane.unit_normal().abs().dot(high - low) / count as f64;
            let spacing = if self.spacing > 0.0 {
                self.spacing
            } else {
                spread
            };
            let steps = (0..count).map(|slice| slice as f64 - (count - 1) as f64 / 2.0);
            stacked.extend(steps.map(|step| Plane {
                offset: plane.offset + step * spacing,
                ..*plane
            }));
        }
        stacked
    }
}

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Default,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum SectionMode {
    /// Cut the model open, and cap its solids
    #[default]
    Cut,
    /// Show only what lies in the planes
    Slice,
    /// Hide whole elements
    Elements,
}

impl Choice for SectionMode {
    fn label(self) -> &'static str {
        match self {
            Self::Cut => "Cut and cap",
            Self::Slice => "Slice only",
            Self::Elements => "Hide whole elements",
        }
    }
}

/// A section plane is fixed in space, so the deformed model moves through it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Plane {
    /// It may have any length.
    pub normal: DVec3,
    /// The distance from the origin along the normal.
    pub offset: f64,
    /// What lies on the normal's side is removed, unless this is set.
    pub flipped: bool,
}

impl Plane {
    /// Removes the side that a viewer looks from.
    pub fn facing(normal: DVec3, offset: f64, towards_viewer: DVec3) -> Self {
        Self {
            normal,
            offset,
            flipped: normal.dot(towards_viewer) < 0.0,
        }
    }

    pub fn unit_normal(&self) -> DVec3 {
        self.normal.normalize_or(DVec3::X)
    }

    /// Coefficients that give a point's depth into the removed side, for points measured from
    /// `origin`.
    pub fn equation(&self, origin: DVec3) -> glam::Vec4 {
        let normal = self.unit_normal();
        normal.extend(normal.dot(origin) - self.offset).as_vec4()
            * if self.flipped { -1.0 } else { 1.0 }
    }
}

options! {
    /// Arrows or principal directions.
    pub struct Glyphs {
        field: Option<String> = None,
        /// Magnify arrows and directions.
        size: f64 = 1.0 => option("Glyph size")
            .needs(GLYPHS)
            .flag(Heading::Tools, "glyph-size", "FACTOR")
            .caption("")
            .logarithmic_slider(0.1..=10.0)
            .unit(" ×"),
    }
}

const GLYPHS: Need = Need {
    is_met: |settings, _| settings.arrows.field.is_some() || settings.directions.field.is_some(),
    refusal: "there is no --arrows or --directions",
};

options! {
    /// Further images of the model. Values are copied as they are, not transformed.
    pub struct Copies {
        /// Each is the place of a mirror plane along x, y or z.
        mirrors: [Option<f64>; 3] = [None; 3],
        /// Draw the file's periodic copies.
        periodic: bool = false => option("Periodic copies")
            .needs(PERIODIC_COPIES)
            .switch(Heading::Tools, "periodic")
            .place(Place::Arrange),
    }
}

const PERIODIC_COPIES: Need = Need {
    is_met: |_, model| !model.summary.periodic_copies.is_empty(),
    refusal: "the file defines no periodic copies",
};

impl Copies {
    /// Returns every combination of the mirrors, starting with none.
    pub(crate) fn reflections(&self) -> Vec<DAffine3> {
        let mut all = vec![DAffine3::IDENTITY];
        for (axis, place) in DVec3::AXES.into_iter().zip(self.mirrors) {
            if let Some(place) = place {
                let mirror = DAffine3::from_translation(2.0 * place * axis)
                    * DAffine3::from_scale(1.0 - 2.0 * axis);
                all.extend(all.clone().into_iter().map(|earlier| mirror * earlier));
            }
        }
        all
    }
}
