//! The values of `--state` and `--states`.

use std::str::FromStr;

use clap::Args;
use fringeview_model::{Model, Result};
use fringeview_view::time_warning;

use super::finite;
use crate::cli::outcome::tell;

/// The help of every `--state`.
pub(in crate::cli) const STATE_HELP: &str =
    "A state's number from 1, 0 for the undeformed mesh, or last";
/// The help of every `--states`.
pub(in crate::cli) const STATES_HELP: &str =
    "all, last, a span such as 5..20, every fifth of it as 5..20:5, or a list: 1,4,9";

/// The help of `--shard`, where each shard's output stands alone.
pub(in crate::cli) const SHARD_HELP: &str =
    "Do the Kth of N shares of the states; together they give what one process gives";

#[derive(Args)]
pub(in crate::cli) struct TimeFlag {
    /// In place of --state: the state that is nearest to this time or frequency
    #[arg(long, value_name = "T", conflicts_with = "state")]
    #[arg(allow_negative_numbers = true, value_parser = finite)]
    time: Option<f64>,
}

impl TimeFlag {
    /// Returns its state, or else the chosen one.
    pub fn or(&self, chosen: StateChoice, model: &Model) -> Result<usize> {
        self.find(model).map_or_else(|| chosen.find(model), Ok)
    }

    /// Returns `None` where the flag is not given. Of states at one time, it takes the last.
    pub fn find(&self, model: &Model) -> Option<usize> {
        let state = model.state_near(self.time?, usize::MAX);
        if let Some(warning) = time_warning(model, self.time?, state) {
            tell("warning", warning);
        }
        Some(state)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::cli) enum StateChoice {
    Number(usize),
    Last,
}

impl StateChoice {
    /// The last state of a file that holds only a mesh is 0.
    pub fn find(self, model: &Model) -> Result<usize> {
        match self {
            Self::Number(state) => model.check_state(state).map(|()| state),
            Self::Last => Ok(model.state_count()),
        }
    }
}

impl FromStr for StateChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim() {
            word if word.eq_ignore_ascii_case("last") => Ok(Self::Last),
            word => word
                .parse()
                .map(Self::Number)
                .map_err(|_| format!("\"{word}\" is not a state's number or last")),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::cli) enum StatesChoice {
    All,
    Spans(Vec<Span>),
}

/// Both ends belong to it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::cli) struct Span {
    first: StateChoice,
    last: StateChoice,
    step: usize,
}

impl StatesChoice {
    /// Returns at least one state, in the order given.
    pub fn find(&self, model: &Model) -> Result<Vec<usize>> {
        let Self::Spans(spans) = self else {
            return Ok(model.all_states());
        };
        let mut states = Vec::new();
        for span in spans {
            states.extend((span.first.find(model)?..=span.last.find(model)?).step_by(span.step));
        }
        Ok(states)
    }
}

impl FromStr for StatesChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("all") {
            return Ok(Self::All);
        }
        text.split(',')
            .map(str::parse)
            .collect::<Result<_, _>>()
            .map(Self::Spans)
    }
}

impl FromStr for Span {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Some((first, rest)) = text.split_once("..") else {
            let only = text
                .parse()
                .map_err(|_| format!("expected {STATES_HELP}"))?;
            return Ok(Self {
                first: only,
                last: only,
                step: 1,
            });
        };
        let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
        let step = step
            .trim()
            .parse()
            .ok()
            .filter(|&step| step > 0)
            .ok_or("the step must be a number from 1")?;
        match (first.parse()?, last.parse()?) {
            (StateChoice::Number(first), StateChoice::Number(last)) if first > last => {
                Err(format!("state {first} comes after state {last}"))
            }
            (StateChoice::Last, StateChoice::Number(_)) => {
                Err("a span cannot start at last".into())
            }
            (first, last) => Ok(Self { first, last, step }),
        }
    }
}
