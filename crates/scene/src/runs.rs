//! The open runs, and the views that show them.

use std::sync::Arc;

use fringeview_analysis::{Comparison, Expression, FieldQuery, FieldRequest, nearest_state};
use fringeview_model::{Model, Result};
use fringeview_view::{RunFacts, Settings};

use crate::captions::run_facts;

/// A model as the tools see it. It is equal only to its own clones.
#[derive(Clone)]
pub struct Run {
    /// It has the user's own fields too.
    pub model: Arc<Model>,
    /// A difference subtracts this.
    pub baseline: Option<Arc<Comparison>>,
    pub facts: Arc<RunFacts>,
}

impl Run {
    pub fn new(model: Arc<Model>, baseline: Option<Arc<Model>>) -> Self {
        Self {
            facts: Arc::new(run_facts(&model)),
            baseline: baseline.map(Comparison::new).map(Arc::new),
            model,
        }
    }

    pub fn query(&self, request: &FieldRequest) -> Result<FieldQuery> {
        FieldQuery::new(&self.model, request, self.baseline.as_ref())
    }
}

impl PartialEq for Run {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.facts, &other.facts)
    }
}

/// One run in one state, in its own share of the picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct View {
    /// An index into [`Runs`].
    pub run: usize,
    pub state: usize,
}

/// Any number of runs, but at least one. The first leads: the settings name its states and parts.
#[derive(Clone)]
pub struct Runs {
    /// The models as their files have them.
    sources: Vec<Arc<Model>>,
    /// The index of the run that differences subtract. It is never the first, and may be none of
    /// them.
    baseline: usize,
    expressions: Vec<Expression>,
    runs: Vec<Run>,
}

impl Runs {
    pub fn new(first: Arc<Model>) -> Self {
        Self {
            runs: vec![Run::new(first.clone(), None)],
            sources: vec![first],
            baseline: 1,
            expressions: Vec::new(),
        }
    }

    pub fn first(&self) -> &Run {
        &self.runs[0]
    }

    pub fn all(&self) -> &[Run] {
        &self.runs
    }

    pub fn sources(&self) -> &[Arc<Model>] {
        &self.sources
    }

    /// Returns the index of the run that differences subtract. It is the second, unless another was
    /// chosen.
    pub fn baseline(&self) -> Option<usize> {
        (self.baseline < self.runs.len()).then_some(self.baseline)
    }

    pub fn set_baseline(&mut self, run: usize) {
        self.baseline = run.max(1);
        self.rebuild();
    }

    pub fn push(&mut self, model: Arc<Model>) {
        self.sources.push(model);
        self.rebuild();
    }

    /// The first run cannot be removed.
    pub fn remove(&mut self, run: usize) {
        if !(1..self.sources.len()).contains(&run) {
            return;
        }
        self.sources.remove(run);
        if run == self.baseline {
            self.baseline = 1;
        } else if run < self.baseline {
            self.baseline -= 1;
        }
        self.rebuild();
    }

    pub fn replace_first(&mut self, model: Arc<Model>) {
        self.sources[0] = model;
        self.rebuild();
    }

    /// Gives each run those of the user's fields that it can compute.
    pub fn define(&mut self, expressions: &[Expression]) {
        if self.expressions != expressions {
            self.expressions = expressions.to_vec();
            self.rebuild();
        }
    }

    /// Returns a view for each run, at the state nearest in time to the first run's. A run that is
    /// subtracted has no view of its own.
    pub fn views(&self, settings: &Settings) -> Vec<View> {
        let mut views = vec![View {
            run: 0,
            state: settings.state,
        }];
        for (run, source) in self.sources.iter().enumerate().skip(1) {
            if !settings.fringe.difference || run != self.baseline {
                views.push(View {
                    run,
                    state: nearest_state(&self.sources[0], settings.state, source),
                });
            }
        }
        views
    }

    fn rebuild(&mut self) {
        let models: Vec<_> = self
            .sources
            .iter()
            .map(|source| with_formulas(source, &self.expressions))
            .collect();
        let baseline = models.get(self.baseline);
        self.runs = models
            .iter()
            .map(|model| Run::new(model.clone(), baseline.cloned()))
            .collect();
    }
}

/// Adds the fields that the model can compute, and leaves out the others.
pub fn with_formulas(model: &Arc<Model>, expressions: &[Expression]) -> Arc<Model> {
    let mut model = model.clone();
    for expression in expressions {
        if let Ok(extended) = expression.added_to(&model) {
            model = Arc::new(extended);
        }
    }
    model
}

#[cfg(test)]
mod tests {
    use fringeview_testkit::sample::{SampleState, brick, model};

    use super::*;

    #[test]
    fn every_run_but_the_subtracted_one_has_a_view() {
        let with_states = |count| {
            Arc::new(model(
                brick([1, 1, 0], 1),
                1,
                vec![],
                vec![SampleState::default(); count],
            ))
        };
        let mut runs = Runs::new(with_states(5));
        for count in [2, 9, 3] {
            runs.push(with_states(count));
        }
        let views = |runs: &Runs, difference| -> Vec<[usize; 2]> {
            let mut settings = Settings {
                state: 4,
                ..Settings::default()
            };
            settings.fringe.difference = difference;
            runs.views(&settings)
                .iter()
                .map(|view| [view.run, view.state])
                .collect()
        };
        assert_eq!(views(&runs, false), [[0, 4], [1, 2], [2, 4], [3, 3]]);
        runs.set_baseline(2);
        assert_eq!(views(&runs, true), [[0, 4], [1, 2], [3, 3]]);
        runs.remove(1);
        assert_eq!(views(&runs, true), [[0, 4], [2, 3]]);
        let subtracted = runs.all()[2].baseline.as_ref().unwrap().baseline();
        assert_eq!(subtracted.state_count(), 9);
    }
}
