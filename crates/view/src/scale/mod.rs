//! The colour scale of a fringe. The model and the legend both take their colours from here.
//!
//! Limits are chosen in the unit that is shown, so that they are round there, and kept in the
//! file's unit, which the values have.

mod limits;
#[cfg(test)]
mod tests;

pub use limits::{round_step, ticks_within};

use crate::bounds::Span;
use crate::frame::FringeFacts;
use crate::numbers::{Ticks, short};
use crate::settings::{ColourMap, ColourScale, Rgb, category_colour};

/// With round steps, a legend may have this many times the bands that were asked for.
const BANDS_TO_SPARE: f64 = 1.25;

#[derive(Debug, Clone, PartialEq)]
pub struct Scale {
    /// The values between the steps, with both ends, rising and in the file's unit.
    pub limits: Vec<f64>,
    /// The colour of each step, from the lowest.
    pub steps: Vec<Rgb>,
    /// A band lies between two labels. A smooth scale divides it into several steps.
    pub steps_per_band: usize,
    /// Whether all steps are equally wide.
    pub is_even: bool,
    /// The colours of values below the limits and above them, where those are marked.
    pub outside: Option<[Rgb; 2]>,
    /// The text at each end of a band or, for categories, the name of each band.
    pub labels: Ticks,
    pub has_categories: bool,
    /// It says where the scale is not what was asked for, or not what it seems.
    pub remark: Option<&'static str>,
}

/// The ends of the bands in the unit that is shown, with what they mean.
struct Bands {
    limits: Vec<f64>,
    is_even: bool,
    is_typed: bool,
    /// Whether lower values than the first limit have the first band's colour.
    is_open_below: bool,
    remark: Option<&'static str>,
}

impl Scale {
    /// `span` is in the file's unit. If it `is_typed`, the scale ends exactly there.
    pub fn new(span: Span, is_typed: bool, colours: &ColourScale, fringe: &FringeFacts) -> Self {
        let is_automatic = !is_typed && colours.typed_limits().is_none();
        if is_automatic && let Some(key) = Self::of_categories(span, colours, fringe) {
            return key;
        }
        let factor = fringe.unit.factor;
        let mut bands = Bands::new(span.map(|end| end * factor), is_typed, colours, factor);
        if colours.categories && is_automatic {
            bands.remark = Some("too many values for a key");
        }
        let mut labels = Ticks::of(&bands.limits, colours.format, colours.decimals);
        if bands.is_open_below {
            labels.texts[0].insert_str(0, "≤ ");
        }
        let count = bands.limits.len() - 1;
        let is_constant = bands.limits[0] == bands.limits[count];
        let steps_per_band = if colours.smooth && !is_constant {
            ColourScale::SMOOTH_STEPS / count
        } else {
            1
        };
        let mut limits = vec![bands.limits[0]];
        for ends in bands.limits.windows(2) {
            limits.extend(&limits::even([ends[0], ends[1]], steps_per_band)[1..]);
        }
        let is_marked = colours.mark_outside && bands.is_typed;
        Self {
            steps: colours_of(&limits, colours),
            limits: limits.iter().map(|limit| limit / factor).collect(),
            steps_per_band,
            is_even: bands.is_even,
            outside: is_marked.then_some([colours.below, colours.above]),
            labels,
            has_categories: false,
            remark: bands.remark,
        }
    }

    /// Returns a key with a colour for each whole number.
    fn of_categories(span: Span, colours: &ColourScale, fringe: &FringeFacts) -> Option<Self> {
        let names = fringe.categories;
        let [first, last] = span.map(f64::round);
        let are_named = !names.is_empty() && first >= 0.0 && last < names.len() as f64;
        let (first, texts): (f64, Vec<String>) = if are_named {
            (0.0, names.iter().map(|&name| name.into()).collect())
        } else if colours.categories && last - first < ColourScale::MOST_CATEGORIES as f64 {
            let name = |count| short((first + count as f64) * fringe.unit.factor, 9);
            (first, (0..=(last - first) as usize).map(name).collect())
        } else {
            return None;
        };
        let count = texts.len();
        Some(Self {
            limits: limits::even([first - 0.5, first + count as f64 - 0.5], count),
            steps: (0..count).map(category_colour).collect(),
            steps_per_band: 1,
            is_even: true,
            outside: None,
            labels: Ticks {
                texts,
                exponent: None,
            },
            has_categories: true,
            remark: (!are_named).then_some("to the nearest whole number"),
        })
    }

    pub fn span(&self) -> Span {
        [self.limits[0], self.limits[self.steps.len()]]
    }

    /// Returns every colour that a value can have.
    pub fn colours(&self) -> Vec<Rgb> {
        let outside = self.outside.into_iter().flatten();
        self.steps
            .iter()
            .copied()
            .chain(outside)
            .chain([ColourScale::MISSING])
            .collect()
    }
}

impl Bands {
    fn new(span: Span, is_typed: bool, colours: &ColourScale, factor: f64) -> Self {
        let plain = Self {
            limits: span.into(),
            is_even: true,
            is_typed,
            is_open_below: false,
            remark: None,
        };
        if let Some(typed) = colours.typed_limits() {
            let limits = typed.iter().map(|limit| limit * factor).collect();
            return Self {
                limits,
                is_even: false,
                is_typed: true,
                ..plain
            };
        }
        if span[0] == span[1] {
            return plain;
        }
        let count = colours.bands.clamp(2, ColourScale::MOST_BANDS);
        let most = ((count as f64 * BANDS_TO_SPARE) as usize).min(ColourScale::MOST_BANDS);
        let is_round = colours.round_steps && !is_typed;
        let can_be_logarithmic = colours.logarithmic && (!is_typed || span[0] > 0.0);
        if can_be_logarithmic && let Some(shown) = limits::positive(span) {
            // Less than a decade has too few round values.
            let limits = if is_round && shown[1] >= 10.0 * shown[0] {
                limits::round_decades(shown, most)
            } else {
                limits::geometric(shown, count)
            };
            return Self {
                limits,
                is_even: false,
                is_open_below: span[0] < shown[0],
                remark: Some("logarithmic"),
                ..plain
            };
        }
        Self {
            limits: if is_round {
                limits::round(span, most)
            } else {
                limits::even(span, count)
            },
            remark: colours
                .logarithmic
                .then_some("not logarithmic: it reaches below zero"),
            ..plain
        }
    }
}

/// A diverging map is white at zero, and equally strong at the same distance either side. Values
/// that all lie to one side of zero use the whole map instead.
fn colours_of(limits: &[f64], colours: &ColourScale) -> Vec<Rgb> {
    let count = limits.len() - 1;
    let below = limits[1..].iter().filter(|&&limit| limit <= 0.0).count();
    let above = limits[..count]
        .iter()
        .filter(|&&limit| limit >= 0.0)
        .count();
    let has_zero = limits[0] <= 0.0 && limits[count] >= 0.0;
    if colours.map != ColourMap::Diverging || !has_zero {
        return colours.spread(count);
    }
    // A step that has zero inside it is the white one.
    let zero = (below + count - above) as f64 / 2.0;
    let reach = (zero.max(count as f64 - zero) - 0.5).max(0.5);
    (0..count)
        .map(|step| colours.at(0.5 + (step as f64 + 0.5 - zero) / reach / 2.0))
        .collect()
}
