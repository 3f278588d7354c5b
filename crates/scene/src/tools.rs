//! The settings of the analyst's tools. Each starts switched off, apart from cracks.

use std::collections::BTreeSet;

use fringeview_model::{Choice, CrackStatus};
use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Cracks {
    pub shown: bool,
    pub min_width: f64,
    pub statuses: BTreeSet<CrackStatus>,
    pub colour: CrackColour,
    /// In pixels.
    pub line_width: f32,
}

impl Default for Cracks {
    fn default() -> Self {
        Self {
            shown: true,
            min_width: 0.0,
            statuses: CrackStatus::all().collect(),
            colour: CrackColour::Plain,
            line_width: 2.0,
        }
    }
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

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Sections {
    pub mode: SectionMode,
    pub planes: Vec<Plane>,
}

impl Sections {
    pub const MOST_PLANES: usize = 3;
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

/// Fixed in space, so the deformed model moves through it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plane {
    /// Of any length.
    pub normal: DVec3,
    /// The distance from the origin along the normal.
    pub offset: f64,
    /// What lies on the normal's side is removed, unless this is set.
    #[serde(default)]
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

    /// Coefficients that give a point's depth into the removed side, for points measured from `origin`.
    pub fn equation(&self, origin: DVec3) -> glam::Vec4 {
        let normal = self.unit_normal();
        normal.extend(normal.dot(origin) - self.offset).as_vec4()
            * if self.flipped { -1.0 } else { 1.0 }
    }
}

/// Arrows or principal directions.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Glyphs {
    pub field: Option<String>,
    pub size: f64,
}

impl Default for Glyphs {
    fn default() -> Self {
        Self {
            field: None,
            size: 1.0,
        }
    }
}

/// Further images of the model. Values are copied as they are, not transformed.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Copies {
    /// The places of the mirror planes.
    pub mirror_x: Option<f64>,
    pub mirror_y: Option<f64>,
    pub mirror_z: Option<f64>,
    pub periodic: bool,
}

impl Copies {
    pub fn mirror_mut(&mut self, axis: usize) -> &mut Option<f64> {
        [&mut self.mirror_x, &mut self.mirror_y, &mut self.mirror_z]
            .into_iter()
            .nth(axis)
            .expect("one of three axes")
    }

    /// Every combination of the mirrors, starting with none.
    pub(super) fn reflections(&self) -> Vec<DAffine3> {
        let mut all = vec![DAffine3::IDENTITY];
        for (axis, place) in
            DVec3::AXES
                .into_iter()
                .zip([self.mirror_x, self.mirror_y, self.mirror_z])
        {
            if let Some(place) = place {
                let mirror = DAffine3::from_translation(2.0 * place * axis)
                    * DAffine3::from_scale(1.0 - 2.0 * axis);
                all.extend(all.clone().into_iter().map(|earlier| mirror * earlier));
            }
        }
        all
    }
}
