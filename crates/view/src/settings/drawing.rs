//! How the model is drawn, apart from its colours.

use fringeview_analysis::thickness_field;
use fringeview_model::Choice;
use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use super::Rgb;
use crate::options::{Heading, Need, Place, option, options};

options! {
    pub struct Drawing {
        /// What brings out the shape, besides the light.
        effects: Effects = Effects::All => option("Effects")
            .flag(Heading::Look, "effects", "WHICH")
            .place(Place::Display),
        /// How curved surfaces are lit.
        shading: Shading = Shading::Flat => option("Shading")
            .flag(Heading::Look, "shading", "KIND")
            .flag_help("How curved surfaces are lit [default: smooth up to 50,000 elements]")
            .place(Place::Display),
        /// Draw shells as thick as they are, and beams as thick as the keyword deck has them.
        true_thickness: bool = false => option("True thickness")
            .needs(A_THICKNESS)
            .switch(Heading::Look, "true-thickness")
            .place(Place::Display),
        /// Draw beams this thick, in the file's unit of length. At 0 they are thin lines.
        beam_diameter: f64 = 0.0 => option("Beam diameter")
            .limits(0.0..=f64::INFINITY)
            .flag(Heading::Look, "beam-diameter", "LENGTH")
            .place(Place::Beams)
            .caption("Beams"),
        /// Magnify points and particles.
        point_size: f64 = 1.0 => option("Point size")
            .limits(0.01..=1000.0)
            .flag(Heading::Look, "point-size", "FACTOR")
            .place(Place::Points)
            .logarithmic_slider(0.1..=100.0)
            .unit(" ×"),
        /// No point or particle is drawn narrower than this many pixels.
        least_point_size: f64 = 5.0 => option("Least point size")
            .limits(1.0..=64.0)
            .flag(Heading::Look, "least-point-size", "PIXELS")
            .place(Place::Points)
            .caption("At least")
            .unit(" px"),
        /// Leave the background of a PNG file transparent.
        transparent: bool = false => option("Transparent background")
            .switch(Heading::Look, "transparent"),
    }
}

const A_THICKNESS: Need = Need {
    is_met: |_, model| thickness_field(model).is_some() || model.summary.deck.is_some(),
    refusal: "there is no field of shell thickness, and no keyword deck",
};

impl Drawing {
    pub fn is_smooth(&self) -> bool {
        self.shading == Shading::Smooth
    }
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
pub enum Effects {
    None,
    /// A line where one surface passes before another
    Silhouettes,
    /// Silhouettes and ambient occlusion
    All,
}

impl Choice for Effects {
    fn label(self) -> &'static str {
        match self {
            Self::None => "None",
            Self::Silhouettes => "Silhouettes",
            Self::All => "Silhouettes, occlusion",
        }
    }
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
pub enum Shading {
    /// Face by face
    Flat,
    /// Smoothly, up to feature edges
    Smooth,
}

impl Choice for Shading {
    fn label(self) -> &'static str {
        match self {
            Self::Flat => "Flat",
            Self::Smooth => "Smooth",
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
        match self {
            Self::Light => [255, 255, 255],
            Self::Dark => [27, 30, 36],
        }
    }

    pub fn ink(self) -> Rgb {
        match self {
            Self::Light => [20, 24, 30],
            Self::Dark => [236, 239, 244],
        }
    }
}
