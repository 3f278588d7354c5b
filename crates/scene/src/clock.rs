//! Writes where a state lies in time, with digits that hold still while a run is played.

use fringeview_model::{Axis, Model};
use fringeview_view::{Conversion, Quantity, Ticks, Units, short};

use crate::quantities::{Dimension, readable};

const LEAST_DIGITS: i32 = 3;
const MOST_DIGITS: i32 = 6;
/// Rounding may move a time by this share of the step to its neighbour.
const ROUNDING_SHARE: f64 = 0.01;

/// Returns how the places on an axis are written. Unless the user has chosen a unit of time, it is
/// the largest in which `last` is at least 1.
pub fn abscissa_unit(measure: &str, last: f64, units: &Units) -> Conversion {
    let stored = units.stored(Quantity::Time).filter(|_| measure == "time");
    let fitting = stored
        .filter(|_| units.shown_for(Quantity::Time).is_none())
        .and_then(|stored| {
            let mut conversions = Quantity::Time.units().map(|unit| stored.to(unit));
            conversions.find(|conversion| last.abs() * conversion.factor > 0.999)
        });
    fitting.unwrap_or_else(|| Dimension::of_abscissa(measure).conversion(units))
}

/// As [`abscissa_unit`], for the axis that a state lies on.
pub fn axis_unit(model: &Model, state: usize, units: &Units) -> Conversion {
    let last = model
        .summary
        .states
        .iter()
        .fold(0.0, |last, state| state.time.abs().max(last));
    measure_unit(model, model.measure_at(state), last, units)
}

/// As [`abscissa_unit`], with what the model knows of its own units.
pub(crate) fn measure_unit(model: &Model, measure: &str, last: f64, units: &Units) -> Conversion {
    if measure == "frequency" && model.summary.has_hertz {
        return units.of_stated("Hz");
    }
    abscissa_unit(measure, last, &units.or_system(model.summary.units))
}

/// Says where a state lies on the model's axis, as in `Time 22.0 µs`.
pub fn axis_value(model: &Model, state: usize, units: &Units) -> String {
    match axis_figure(model, state, units) {
        Some(figure) => format!("{} {figure}", readable(model.measure_at(state))),
        None => "Undeformed".into(),
    }
}

/// The same without the name of the axis, as in `22.0 µs`.
pub fn axis_figure(model: &Model, state: usize, units: &Units) -> Option<String> {
    let found = model.state(state)?;
    let unit = axis_unit(model, state, units);
    let number = if model.axis_at(state) == Axis::Time {
        let times: Vec<f64> = model
            .times()
            .iter()
            .map(|time| time * unit.factor)
            .collect();
        steady(found.time * unit.factor, &times)
    } else {
        short(found.time * unit.factor, 5)
    };
    Some(unit.with_unit(&number))
}

/// Writes one of `times` with the decimals and the exponent that suit them all.
fn steady(time: f64, times: &[f64]) -> String {
    let last = times.iter().fold(0.0, |last, time| time.abs().max(last));
    if times.len() < 2 || !last.is_normal() {
        return short(time, 6);
    }
    let top = (last.log10() + 1e-3).floor() as i32;
    let rounded = |time: f64, place: i32| (time / 10f64.powi(place)).round() * 10f64.powi(place);
    let suffices = |&place: &i32| {
        times.windows(2).all(|pair| {
            // A solver often writes its last state a moment after the one before.
            let step = (pair[1] - pair[0])
                .abs()
                .max(last / times.len() as f64 / 4.0);
            (rounded(pair[1], place) - pair[1]).abs() <= ROUNDING_SHARE * step
        })
    };
    let finest = top + 1 - MOST_DIGITS;
    let place = (finest..=top + 1 - LEAST_DIGITS)
        .rev()
        .find(suffices)
        .unwrap_or(finest);
    if time != 0.0 && rounded(time, place) == 0.0 {
        return short(time, 3);
    }
    let exponent = if (-3..6).contains(&top) {
        0
    } else {
        3 * top.div_euclid(3)
    };
    let number = format!(
        "{:.*}",
        (exponent - place).max(0) as usize,
        time / 10f64.powi(exponent)
    );
    let common = Ticks {
        texts: Vec::new(),
        exponent: (exponent != 0).then_some(exponent),
    };
    number + &common.factor().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use fringeview_model::UnitSystem;

    use super::*;

    #[test]
    fn all_times_of_a_run_have_the_same_decimals() {
        let times = [0.0, 0.99987, 2.00011, 12.5];
        assert_eq!(
            times.map(|time| steady(time, &times)),
            ["0.0", "1.0", "2.0", "12.5"]
        );
        let times = [0.0, 1.1e-5, 2.20011e-5];
        assert_eq!(steady(times[2], &times), "22.0×10⁻⁶");
        let times = [0.0, 1e-9, 1.0];
        assert_eq!(steady(times[1], &times), "1e-9");
    }

    #[test]
    fn a_short_run_is_timed_in_a_small_unit() {
        let units = Units {
            system: Some(UnitSystem::MmST),
            shown: Vec::new(),
        };
        assert_eq!(
            abscissa_unit("time", 2.2e-5, &units).text(2.2e-5, 3),
            "22 µs"
        );
        assert_eq!(
            abscissa_unit("time", 2.2e-5, &Units::default()),
            Conversion::default()
        );
        assert_eq!(abscissa_unit("frequency", 9.0, &units).unit, "Hz");
    }
}
