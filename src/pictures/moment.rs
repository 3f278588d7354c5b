//! The states and phases that a sequence goes through.

/// What one picture of a sequence shows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Moment {
    /// A file of it gets this number.
    pub number: usize,
    pub state: usize,
    pub phase: f64,
}

impl Moment {
    pub fn of_states(states: &[usize], phase: f64) -> Vec<Self> {
        states
            .iter()
            .map(|&state| Self {
                number: state,
                state,
                phase,
            })
            .collect()
    }

    /// Goes once round the cycle of a mode or a complex field.
    pub fn of_cycle(state: usize, count: usize) -> Vec<Self> {
        (0..count)
            .map(|step| Self {
                number: step + 1,
                state,
                // At 0 the picture would be at rest, with a legend of its own.
                phase: if step == 0 {
                    360.0
                } else {
                    360.0 * step as f64 / count as f64
                },
            })
            .collect()
    }
}
