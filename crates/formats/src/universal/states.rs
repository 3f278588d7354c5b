//! Which state a result belongs to, and what that state is called.

use std::collections::HashMap;
use std::f64::consts::TAU;

use fringeview_model::{Axis, State};

use super::header::Header;

const NORMAL_MODE: i64 = 2;
const TRANSIENT: i64 = 4;
const FREQUENCY_RESPONSE: i64 = 5;
const BUCKLING: i64 = 6;
const NON_LINEAR_STATIC: i64 = 9;
const ITERATION: &str = "iteration";

/// A result's place in its analysis.
pub(super) struct Step {
    analysis: i64,
    /// The load case, and whatever else sets one series of steps apart from another.
    series: Vec<(&'static str, i64)>,
    /// This is the number of the mode, the time step or the frequency step.
    number: Option<i64>,
    /// Time, frequency or buckling eigenvalue.
    value: f64,
    details: Details,
}

/// What else is known of a mode.
#[derive(Default)]
struct Details {
    words: Vec<String>,
    damping: Option<f64>,
}

impl Step {
    /// Reads records 7 and 8 of datasets 55 to 57.
    pub fn of_parameters(analysis: i64, integers: &[i64], reals: &[f64]) -> Self {
        let first = reals.first().copied().unwrap_or(0.0);
        let (value, details) = match analysis {
            NORMAL_MODE => (first, modal_details(reals.get(1..).unwrap_or_default())),
            3 | 7 => complex_mode(analysis, reals),
            _ => (first, Details::default()),
        };
        let series = integers
            .first()
            .map(|&case| (if analysis == 0 { "id" } else { "load case" }, case));
        Self {
            analysis,
            series: series.into_iter().collect(),
            number: integers.get(1).copied(),
            value,
            details,
        }
    }

    /// Reads records 10 to 13 of dataset 2414. `reals` has at least 6 numbers.
    pub fn of_analysis_data(analysis: i64, integers: &[i64], reals: &[f64]) -> Self {
        let given = |at: usize| integers.get(at).copied().filter(|&number| number != 0);
        let (number, (value, details)) = match analysis {
            NORMAL_MODE => (given(5), (reals[1], modal_details(&reals[3..6]))),
            3 | 7 => {
                let (frequency, details) = complex_mode(analysis, &reals[6..]);
                (
                    given(5),
                    (
                        if frequency == 0.0 {
                            reals[1]
                        } else {
                            frequency
                        },
                        details,
                    ),
                )
            }
            FREQUENCY_RESPONSE => (given(7), (reals[1], Details::default())),
            BUCKLING => (given(5), (reals[2], Details::default())),
            _ => (given(6), (reals[0], Details::default())),
        };
        let names = [
            "design set",
            ITERATION,
            "solution set",
            "boundary condition",
            "load set",
        ];
        let series = names
            .into_iter()
            .enumerate()
            .filter_map(|(at, name)| Some((name, given(at)?)))
            .collect();
        Self {
            analysis,
            series,
            number,
            value,
            details,
        }
    }

    pub fn axis(&self) -> Axis {
        match self.analysis {
            NORMAL_MODE | 3 | BUCKLING | 7 => Axis::Mode,
            FREQUENCY_RESPONSE => Axis::Frequency,
            _ => Axis::Time,
        }
    }

    /// What orders the steps of one analysis before their values do. A load can fall, so its steps
    /// go by number.
    fn rank(&self) -> (Vec<(&'static str, i64)>, Option<i64>) {
        // How many iterations a step took says nothing of its place.
        let counts_iterations = matches!(self.analysis, TRANSIENT | NON_LINEAR_STATIC);
        let series = self
            .series
            .iter()
            .copied()
            .filter(|(name, _)| !counts_iterations || *name != ITERATION);
        (
            series.collect(),
            self.number
                .filter(|_| !matches!(self.analysis, TRANSIENT | FREQUENCY_RESPONSE)),
        )
    }

    /// `axis` is the model's, which a file of several analyses cannot suit to each.
    fn state(&self, axis: Axis) -> State {
        let (analysis, counted) = match self.analysis {
            1 => ("static", "step"),
            NORMAL_MODE => ("normal mode", "mode"),
            3 => ("complex eigenvalue, first order", "mode"),
            TRANSIENT => ("transient", "step"),
            FREQUENCY_RESPONSE => ("frequency response", "step"),
            BUCKLING => ("buckling", "mode"),
            7 => ("complex eigenvalue, second order", "mode"),
            NON_LINEAR_STATIC => ("non-linear static", "step"),
            _ => ("unknown analysis", "step"),
        };
        let numbers = self
            .series
            .iter()
            .copied()
            .chain(self.number.map(|number| (counted, number)));
        let mut words = vec![analysis.to_owned()];
        words.extend(numbers.map(|(name, number)| format!("{name} {number}")));
        let meaning = match (self.axis(), axis) {
            _ if self.analysis == BUCKLING => Some("eigenvalue"),
            (Axis::Mode | Axis::Frequency, Axis::Time) => Some("frequency"),
            (Axis::Time, Axis::Mode | Axis::Frequency) => Some("time"),
            _ => None,
        };
        words.extend(meaning.map(|meaning| format!("{meaning} {}", short(self.value))));
        words.extend(self.details.words.iter().cloned());
        let measure = (self.analysis == BUCKLING).then(|| "eigenvalue".into());
        State {
            time: self.value,
            label: words.join(", "),
            axis: Some(self.axis()),
            measure,
            damping: self.details.damping,
        }
    }
}

fn short(number: f64) -> String {
    if number == 0.0 || (1e-4..1e7).contains(&number.abs()) {
        number.to_string()
    } else {
        format!("{number:e}")
    }
}

/// Writers that know no damping leave it at zero.
fn modal_details(reals: &[f64]) -> Details {
    let named = ["modal mass", "damping", "hysteretic damping"]
        .into_iter()
        .zip(reals);
    Details {
        words: named
            .filter(|(_, value)| **value != 0.0)
            .map(|(name, &value)| format!("{name} {}", short(value)))
            .collect(),
        damping: reals.get(1).copied().filter(|&damping| damping != 0.0),
    }
}

/// The damped frequency, and the complex parameters in words.
fn complex_mode(analysis: i64, reals: &[f64]) -> (f64, Details) {
    let names = if analysis == 3 {
        ["eigenvalue", "modal A", "modal B"]
    } else {
        ["eigenvalue", "mass", "stiffness"]
    };
    let given = names
        .into_iter()
        .zip(reals.as_chunks().0)
        .filter(|(_, pair)| **pair != [0.0; 2]);
    let words = given.map(|(name, &[real, imaginary])| {
        format!(
            "{name} {} {} {}i",
            short(real),
            if imaginary < 0.0 { '-' } else { '+' },
            short(imaginary.abs())
        )
    });
    let [real, imaginary] = reals.first_chunk().copied().unwrap_or([0.0; 2]);
    let damping = (real != 0.0).then(|| -real / real.hypot(imaginary));
    (
        imaginary.abs() / TAU,
        Details {
            words: words.collect(),
            damping,
        },
    )
}

pub(super) struct Timeline {
    pub axis: Axis,
    pub states: Vec<State>,
    /// The state of each result.
    pub state_of: Vec<usize>,
}

impl Timeline {
    /// Analyses keep the file's order. Within one, states go by series, then by number or by value.
    pub fn of(results: &[Header]) -> Self {
        let key = |step: &Step| {
            (
                step.analysis,
                step.series.clone(),
                step.number,
                (step.value + 0.0).to_bits(),
            )
        };
        let (mut state_of, mut ranks, mut steps) = (HashMap::new(), HashMap::new(), Vec::new());
        for Header { step, .. } in results {
            ranks.entry(step.analysis).or_insert(steps.len());
            if state_of.insert(key(step), 0).is_none() {
                steps.push(step);
            }
        }
        steps.sort_by(|a, b| {
            let series = (ranks[&a.analysis], a.rank()).cmp(&(ranks[&b.analysis], b.rank()));
            series
                .then(a.value.total_cmp(&b.value))
                .then(a.number.cmp(&b.number))
        });
        state_of.extend(
            steps
                .iter()
                .enumerate()
                .map(|(state, step)| (key(step), state)),
        );
        let prevails = |axis: &Axis| {
            2 * steps.iter().filter(|step| step.axis() == *axis).count() > steps.len()
        };
        let axis = [Axis::Mode, Axis::Frequency]
            .into_iter()
            .find(prevails)
            .unwrap_or(Axis::Time);
        Self {
            axis,
            states: steps.iter().map(|step| step.state(axis)).collect(),
            state_of: results
                .iter()
                .map(|result| state_of[&key(&result.step)])
                .collect(),
        }
    }
}
