//! Colour maps for fringes, and the colours of parts and cracks.

use fringeview_model::{Choice, CrackStatus, Model};
use glam::Vec3;
use serde::{Deserialize, Serialize};

use super::{A_FIELD, RangeMode, Settings};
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
    #[derive(Copy)]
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
            .enabled_if(|settings, _| !settings.colours.smooth),
        /// Blend the colours, without bands.
        smooth: bool = false => option("Smooth").place(Place::Colours).same_row(),
        /// Swap the ends of the colour map.
        reversed: bool = false => option("Flip").place(Place::Colours).same_row(),
    }
}

const A_FIXED_RANGE: Need = Need {
    is_met: has_fixed_range,
    refusal: "there is no --range MIN:MAX",
};

fn has_fixed_range(settings: &Settings, _: &Model) -> bool {
    matches!(settings.fringe.range, RangeMode::Fixed(_))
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
    pub const SMOOTH_STEPS: usize = 256;

    /// The colour of each band, from the lowest.
    pub fn steps(&self) -> Vec<Rgb> {
        let count = if self.smooth {
            Self::SMOOTH_STEPS
        } else {
            self.bands.clamp(2, Self::MOST_BANDS)
        };
        let place = |step: usize| {
            (if self.reversed {
                count - 1 - step
            } else {
                step
            }) as f64
                / (count - 1) as f64
        };
        (0..count).map(|step| self.map.at(place(step))).collect()
    }
}

/// Muted colours that differ between neighbours in the list, and are never the grey of a missing
/// value.
pub fn part_colour(part: usize) -> Rgb {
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
        // The golden angle never returns to a hue.
        let hue = part as f64 * 2.399_963;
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
