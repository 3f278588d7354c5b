//! Carries a state from one run to another by its time, since runs differ in how often they write.

use fringeview_analysis::SAME_TIME;
use fringeview_model::{Axis, Model};

use super::Settings;
use crate::numbers::short;

impl Settings {
    /// Returns them with the time of their state in `model`. A mode goes by its number instead: in
    /// another design it has another frequency.
    pub fn with_time_of(&self, model: &Model) -> Self {
        let state = model
            .state(self.state)
            .filter(|_| model.axis_at(self.state) != Axis::Mode);
        Self {
            saved_time: state.map(|state| state.time),
            ..self.clone()
        }
    }

    /// Returns the states that playing and movies go through.
    pub fn played_states(&self, model: &Model) -> std::ops::RangeInclusive<usize> {
        let last = model.state_count();
        let [first, end] = self
            .play_range
            .unwrap_or([1, last])
            .map(|state| state.max(1).min(last));
        first.min(end)..=end
    }

    /// Finds their state in `model`. Returns a warning where it has none that fits.
    pub fn find_state_in(&mut self, model: &Model) -> Option<String> {
        let wanted = self.state;
        let Some(time) = self.saved_time.take() else {
            self.state = wanted.min(model.state_count());
            return (self.state != wanted).then(|| {
                format!(
                    "there is no state {wanted}, so state {} is taken",
                    self.state
                )
            });
        };
        self.state = model.state_near(time, wanted);
        time_warning(model, time, self.state)
    }
}

/// Says that `state` stands in for a time that lies outside the run, if it does.
pub fn time_warning(model: &Model, time: f64, state: usize) -> Option<String> {
    let (times, slack) = (model.times(), SAME_TIME * time.abs());
    if times.iter().any(|&own| own <= time + slack) && times.iter().any(|&own| own >= time - slack)
    {
        return None;
    }
    let asked = format!("{} {}", model.measure_at(state), short(time, 6));
    Some(match model.state(state) {
        Some(found) => format!(
            "{asked} lies outside the run, so state {state} is taken, at {}",
            short(found.time, 6)
        ),
        None => format!("the file has no states, so none at {asked}"),
    })
}

#[cfg(test)]
mod tests {
    use fringeview_model::State;
    use fringeview_testkit::sample::{brick, model};

    use super::*;
    use crate::ViewFile;

    fn run(axis: Axis, times: &[f64]) -> Model {
        let mut run = model(brick([1, 0, 0], 1), 1, vec![], vec![]);
        run.summary.states = times.iter().copied().map(State::at).collect();
        run.summary.axis = axis;
        run
    }

    /// Saves a view of `state` in one run, and loads it in the other.
    fn carried(state: usize, from: &Model, to: &Model) -> (usize, Option<String>) {
        let settings = Settings {
            state,
            ..Settings::default()
        }
        .with_time_of(from);
        let text = ViewFile::from(settings).to_text().unwrap();
        let mut loaded = ViewFile::parse(&text).unwrap().layout.views.remove(0);
        let warning = loaded.find_state_in(to);
        assert_eq!(loaded.saved_time, None);
        (loaded.state, warning)
    }

    #[test]
    fn a_view_goes_by_its_time_in_a_run_with_half_the_states() {
        let fine = run(Axis::Time, &[0.0, 0.025, 0.05, 0.075, 0.1, 0.125]);
        let coarse = run(Axis::Time, &[0.0, 0.05, 0.1]);
        assert_eq!(carried(3, &fine, &coarse), (2, None));
        assert_eq!(carried(0, &fine, &coarse), (0, None));
        let (state, warning) = carried(6, &fine, &coarse);
        assert_eq!(state, 3);
        assert_eq!(
            warning.unwrap(),
            "time 0.125 lies outside the run, so state 3 is taken, at 0.1"
        );
    }

    #[test]
    fn modes_and_states_of_one_time_go_by_their_number() {
        let (soft, stiff) = (
            run(Axis::Mode, &[10.0, 20.0, 30.0]),
            run(Axis::Mode, &[20.0, 40.0]),
        );
        assert_eq!(carried(2, &soft, &stiff), (2, None));
        assert!(carried(3, &soft, &stiff).1.is_some());
        let load_cases = run(Axis::Time, &[0.0; 4]);
        assert_eq!(carried(3, &load_cases, &load_cases), (3, None));
    }
}
