//! Colour maps for fringes, and the colours of parts and cracks.

use fringeview_analysis::Averaging;
use fringeview_model::{Choice, CrackStatus, Location, Model};
use glam::Vec3;
use serde::{Deserialize, Serialize};

use super::{A_FIELD, RangeMode, Settings};
use crate::numbers::NumberFormat;
use crate::options::{Heading, Need, Place, Spec, option, options};

pub type Rgb = [u8; 3];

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
pub enum ColourMap {
    #[default]
    Rainbow,
    Turbo,
    Viridis,
    /// Blue through white to red
    Diverging,
}

impl Choice for ColourMap {
    fn label(self) -> &'static str {
        match self {
            Self::Rainbow => "Rainbow",
            Self::Turbo => "Turbo",
            Self::Viridis => "Viridis",
            Self::Diverging => "Diverging",
        }
    }
}

impl ColourMap {
    /// `place` runs from 0 to 1.
    pub fn at(self, place: f64) -> Rgb {
        match self {
            Self::Rainbow => {
                // The stops are closer around green, where equal steps of hue look alike.
                const STOPS: [Rgb; 9] = [
                    [30, 72, 240],
                    [0, 152, 255],
                    [0, 220, 250],
                    [0, 226, 160],
                    [30, 210, 30],
                    [170, 236, 0],
                    [255, 232, 0],
                    [255, 140, 0],
                    [240, 16, 16],
                ];
                let scaled = place.clamp(0.0, 1.0) * 8.0;
                let stop = (scaled as usize).min(7);
                let mix = |from: u8, to: u8| {
                    f64::from(from) + (f64::from(to) - f64::from(from)) * (scaled - stop as f64)
                };
                std::array::from_fn(|channel| {
                    mix(STOPS[stop][channel], STOPS[stop + 1][channel]).round() as u8
                })
            }
            // Its darkest ends would hide mesh lines.
            Self::Turbo => colorous::TURBO
                .eval_continuous(0.04 + 0.92 * place)
                .as_array(),
            Self::Viridis => colorous::VIRIDIS.eval_continuous(place).as_array(),
            Self::Diverging => colorous::RED_BLUE
                .eval_continuous(0.94 - 0.88 * place)
                .as_array(),
        }
    }
}

options! {
    pub struct ColourScale {
        /// Give values outside a fixed range colours of their own.
        mark_outside: bool = true => option("Mark")
            .switch(Heading::Look, "clamp")
            .flag_help("Give values outside the range the colours of its ends, instead of \
                marking them")
            .place(Place::Colours)
            .caption("Outside")
            .needs(A_FIXED_RANGE),
        /// The colour of values below the range.
        below: Rgb = [58, 28, 112] => outside_colour("Below the range"),
        /// The colour of values above the range.
        above: Rgb = [255, 64, 220] => outside_colour("Above the range"),
        /// The colours of the fringe.
        map: ColourMap = ColourMap::Rainbow => option("Colour map")
            .needs(A_FIELD)
            .flag(Heading::Look, "colour-map", "NAME")
            .place(Place::Colours),
        /// The number of colour bands.
        bands: usize = 10 => option("Bands")
            .limits(2.0..=ColourScale::MOST_BANDS as f64)
            .place(Place::Colours)
            .enabled_if(has_no_typed_limits),
        /// Blend the colours, without bands.
        smooth: bool = false => option("Smooth").place(Place::Colours).same_row(),
        /// Swap the ends of the colour map.
        reversed: bool = false => option("Flip").place(Place::Colours).same_row(),
        /// Widen the range to round steps. The number of bands then varies a little.
        round_steps: bool = true => option("Round steps")
            .place(Place::Colours)
            .caption("")
            .enabled_if(|settings, model| !has_fixed_range(settings, model)),
        /// Use a logarithmic scale.
        logarithmic: bool = false => option("Logarithmic")
            .needs(NO_TYPED_LIMITS)
            .switch(Heading::Legend, "log")
            .place(Place::Colours)
            .caption(""),
        /// Give each whole number a colour of its own.
        categories: bool = false => option("Categories")
            .needs(AN_AUTOMATIC_RANGE)
            .switch(Heading::Legend, "categories")
            .place(Place::Colours)
            .caption(""),
        /// Draw a line where two bands meet.
        contours: bool = false => option("Contour lines")
            .needs(VALUES_AT_NODES)
            .switch(Heading::Legend, "contours")
            .place(Place::Colours)
            .caption(""),
        /// How the legend writes its numbers.
        format: NumberFormat = NumberFormat::Auto => option("Numbers")
            .needs(A_FIELD)
            .flag(Heading::Legend, "number-format", "FORMAT")
            .place(Place::Colours),
        /// The digits after the point, in the fixed and the scientific format.
        decimals: usize = 2 => option("Decimals")
            .limits(0.0..=9.0)
            .needs(A_NUMBER_FORMAT)
            .flag(Heading::Legend, "decimals", "N")
            .place(Place::Colours),
        /// The ends of the bands, rising and in the file's unit. They replace the range.
        limits: Vec<f64> = Vec::new(),
    }
}

const NO_TYPED_LIMITS: Need = Need {
    is_met: |settings, model| {
        (A_FIELD.is_met)(settings, model) && has_no_typed_limits(settings, model)
    },
    refusal: "there is no --field, or --limits sets the bands",
};

const AN_AUTOMATIC_RANGE: Need = Need {
    is_met: |settings, model| {
        (A_FIELD.is_met)(settings, model) && !has_fixed_range(settings, model)
    },
    refusal: "there is no --field, or its range is typed",
};

const A_NUMBER_FORMAT: Need = Need {
    is_met: |settings, _| settings.colours.format != NumberFormat::Auto,
    refusal: "there is no --number-format fixed or scientific",
};

const VALUES_AT_NODES: Need = Need {
    is_met: |settings, model| {
        settings.fringe.field_in(model).is_some_and(|field| {
            matches!(field.location, Location::Node | Location::ElementNode)
                || Averaging::applies_to(field) && settings.fringe.averaging != Averaging::None
        })
    },
    refusal: "there is no --field with values at nodes; --average brings them there",
};

fn has_no_typed_limits(settings: &Settings, _: &Model) -> bool {
    settings.colours.typed_limits().is_none()
}

const A_FIXED_RANGE: Need = Need {
    is_met: has_fixed_range,
    refusal: "there is no --range MIN:MAX",
};

fn has_fixed_range(settings: &Settings, _: &Model) -> bool {
    matches!(settings.fringe.range, RangeMode::Fixed(_))
        || settings.colours.typed_limits().is_some()
}

fn outside_colour(label: &'static str) -> Spec {
    option(label)
        .place(Place::Colours)
        .same_row()
        .shown_if(has_fixed_range)
        .enabled_if(|settings, _| settings.colours.mark_outside)
}

impl ColourScale {
    pub const MISSING: Rgb = [168, 168, 168];
    pub const MOST_BANDS: usize = 64;
    pub(crate) const MOST_CATEGORIES: usize = 24;
    /// A GIF has room for this many beside the rest of its picture.
    pub const SMOOTH_STEPS: usize = 192;

    /// `place` runs from 0 to 1.
    pub fn at(&self, place: f64) -> Rgb {
        self.map.at(if self.reversed { 1.0 - place } else { place })
    }

    /// Returns so many colours, from one end of the map to the other.
    pub fn spread(&self, count: usize) -> Vec<Rgb> {
        (0..count)
            .map(|step| self.at(step as f64 / (count - 1).max(1) as f64))
            .collect()
    }

    /// Returns the limits, if there are some and they can be drawn.
    pub(crate) fn typed_limits(&self) -> Option<&[f64]> {
        Self::check_limits(&self.limits)
            .ok()
            .map(|()| &self.limits[..])
    }

    pub fn check_limits(limits: &[f64]) -> Result<(), String> {
        let rise = limits.is_sorted_by(|one, next| one < next);
        if rise && (2..=Self::MOST_BANDS + 1).contains(&limits.len()) {
            Ok(())
        } else {
            Err(format!(
                "expected 2 to {} rising numbers",
                Self::MOST_BANDS + 1
            ))
        }
    }
}

/// The first is quiet, since it is usually the state of most elements.
pub fn category_colour(category: usize) -> Rgb {
    const FIRST: [Rgb; 4] = [
        [178, 208, 236],
        [250, 204, 62],
        [62, 168, 112],
        [226, 62, 52],
    ];
    FIRST
        .get(category)
        .copied()
        .unwrap_or_else(|| part_colour(category))
}

/// Muted colours that differ between neighbours in the list, and are never the grey of a missing
/// value.
pub(super) fn part_colour(part: usize) -> Rgb {
    const FIRST: [Rgb; 10] = [
        [122, 168, 222],
        [240, 162, 84],
        [124, 194, 120],
        [226, 110, 108],
        [172, 142, 212],
        [236, 208, 98],
        [98, 200, 196],
        [232, 150, 192],
        [186, 146, 112],
        [176, 200, 92],
    ];
    FIRST.get(part).copied().unwrap_or_else(|| {
        // The golden ratio never returns to a hue. Those past blue are left to the selection.
        let hue = (part as f64 * 0.618_034).fract() * 255_f64.to_radians();
        let lightness = [168.0, 146.0, 186.0][part % 3];
        [0.0, 1.0, 2.0].map(|third| {
            (lightness + 62.0 * (hue - third * std::f64::consts::TAU / 3.0).cos()) as u8
        })
    })
}

pub fn status_colour(status: CrackStatus) -> Rgb {
    match status {
        CrackStatus::Softening => [255, 255, 255],
        CrackStatus::Closed => [150, 40, 190],
        CrackStatus::Open => [10, 10, 12],
    }
}

/// It runs from white through magenta to black, hues that the fringe's maps leave free. `share` is
/// of the widest.
pub fn width_colour(share: f32) -> Rgb {
    let (white, magenta) = (Vec3::splat(255.0), Vec3::new(220.0, 30.0, 170.0));
    let colour = if share < 0.5 {
        white.lerp(magenta, 2.0 * share)
    } else {
        magenta * (2.0 - 2.0 * share)
    };
    colour.to_array().map(|channel| channel as u8)
}
