//! The one value that says what is shown. Panels edit it, flags fill it and tests build it.
//!
//! It names parts by id and fields by name, never by index, so that it applies to another run.

use std::collections::{BTreeMap, BTreeSet};

use fringeview_analysis::{Averaging, ComplexPart, Entity, Envelope, Expression, Layer};
use fringeview_model::{Choice, Model};
use serde::{Deserialize, Serialize};

use super::camera::Camera;
use super::colours::{ColourScale, Rgb, part_colour};
use super::plot::Plot;
use super::tools::{Copies, Cracks, Glyphs, Sections};

/// Above this many elements, mesh lines would be finer than pixels.
const MOST_ELEMENTS_WITH_MESH_LINES: usize = 200_000;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    /// From 1; 0 is the undeformed mesh.
    pub state: usize,
    /// In degrees, through the cycle of a mode or a complex field.
    pub phase: f64,
    pub style: Style,
    pub theme: Theme,
    /// Values of the fringe at which surfaces are drawn, inside a see-through model.
    pub iso_levels: Vec<f64>,
    /// Elements with no fringed value between these are hidden.
    pub threshold: Option<[f64; 2]>,
    /// Labels that follow their entities.
    pub pins: Vec<Entity>,
    /// Two entities for a distance, or three for the angle at the second.
    pub measures: Vec<Vec<Entity>>,
    pub fringe: Fringe,
    pub colours: ColourScale,
    pub parts: Parts,
    pub deformation: Deformation,
    pub labels: Labels,
    pub camera: Camera,
    pub cracks: Cracks,
    pub sections: Sections,
    pub arrows: Glyphs,
    pub directions: Glyphs,
    pub copies: Copies,
    pub expressions: Vec<Expression>,
    pub plot: Plot,
}

impl Settings {
    /// How a model looks when it is opened: its first state, coloured by part.
    pub fn first_look(model: &Model, element_count: usize) -> Self {
        let style = if element_count <= MOST_ELEMENTS_WITH_MESH_LINES {
            Style::Mesh
        } else {
            Style::Shaded
        };
        let hidden = model
            .summary
            .hidden_parts
            .iter()
            .map(|&part| model.parts()[part as usize].id)
            .collect();
        Self {
            state: model.state_count().min(1),
            style,
            parts: Parts {
                hidden,
                ..Parts::default()
            },
            ..Self::default()
        }
    }
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Fringe {
    /// Without one the model is coloured by part.
    pub field: Option<String>,
    /// Without one the field's default is shown.
    pub component: Option<String>,
    pub layer: Layer,
    pub complex: ComplexPart,
    pub averaging: Averaging,
    pub envelope: Option<Envelope>,
    /// Whether the other run's values are subtracted.
    pub difference: bool,
    pub range: RangeMode,
}

/// What the ends of the colour scale stand for. Hidden parts never count.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RangeMode {
    #[default]
    ThisState,
    AllStates,
    Fixed([f64; 2]),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Parts {
    pub hidden: BTreeSet<i64>,
    pub see_through: BTreeSet<i64>,
    /// Of what is see-through.
    pub opacity: f32,
    /// Each part moves out by this share of its distance from the middle.
    pub explode: f64,
    /// One of the mesh's groups: only its elements are shown, and its nodes are marked.
    pub group: Option<String>,
    /// Those that the user chose.
    pub colours: BTreeMap<i64, Rgb>,
}

impl Default for Parts {
    fn default() -> Self {
        Self {
            hidden: BTreeSet::new(),
            see_through: BTreeSet::new(),
            opacity: 0.25,
            explode: 0.0,
            group: None,
            colours: BTreeMap::new(),
        }
    }
}

impl Parts {
    pub fn colour(&self, model: &Model, part: usize) -> Rgb {
        self.colours
            .get(&model.parts()[part].id)
            .copied()
            .unwrap_or_else(|| part_colour(part))
    }

    pub fn set_shown(&mut self, id: i64, shown: bool) {
        if shown {
            self.hidden.remove(&id);
        } else {
            self.hidden.insert(id);
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Deformation {
    pub by: DeformBy,
    /// Changes the picture, never a value.
    pub scale: f64,
    /// One node that stands still, or three that also keep their plane.
    pub follow: Vec<Entity>,
    /// Whether the undeformed shape is outlined.
    pub outline: bool,
}

impl Default for Deformation {
    fn default() -> Self {
        Self {
            by: DeformBy::Auto,
            scale: 1.0,
            follow: Vec::new(),
            outline: false,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DeformBy {
    /// The file's own motion or, where its geometry stands still, a field named like displacement.
    Auto,
    None,
    Field(String),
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
pub enum Style {
    Shaded,
    /// Shaded, with mesh lines
    #[default]
    Mesh,
    /// Shaded, with feature edges
    Edges,
    Wireframe,
}

impl Choice for Style {
    fn label(self) -> &'static str {
        match self {
            Self::Shaded => "Shaded",
            Self::Mesh => "Mesh lines",
            Self::Edges => "Feature edges",
            Self::Wireframe => "Wireframe",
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
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Theme {
    #[default]
    Light,
    Dark,
}

impl Choice for Theme {
    fn label(self) -> &'static str {
        match self {
            Self::Light => "Light",
            Self::Dark => "Dark",
        }
    }
}

impl Theme {
    pub fn background(self) -> Rgb {
        [[255, 255, 255], [27, 30, 36]][self as usize]
    }

    pub fn ink(self) -> Rgb {
        [[20, 24, 30], [236, 239, 244]][self as usize]
    }
}

/// What is written into the picture.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Labels {
    pub title: bool,
    pub legend: bool,
    pub extremes: bool,
    pub triad: bool,
}

impl Default for Labels {
    fn default() -> Self {
        Self {
            title: true,
            legend: true,
            extremes: true,
            triad: true,
        }
    }
}
