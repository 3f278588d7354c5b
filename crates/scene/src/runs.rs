//! The open runs.

use std::path::Path;
use std::sync::Arc;

use fringeview_analysis::spatial::Locators;
use fringeview_analysis::{Comparison, Expression, FieldQuery, FieldRequest};
use fringeview_model::{Error, Model, Result};
use fringeview_view::RunFacts;

use crate::run_names::{distinct_name, run_facts};

/// A model as the tools see it. It is equal only to its own clones.
#[derive(Clone)]
pub struct Run {
    /// It has the user's own fields too.
    pub model: Arc<Model>,
    /// A difference subtracts this.
    pub baseline: Option<Arc<Comparison>>,
    pub facts: Arc<RunFacts>,
    pub locators: Arc<Locators>,
}

impl Run {
    pub fn new(model: Arc<Model>, baseline: Option<Arc<Model>>) -> Self {
        Self {
            facts: Arc::new(run_facts(&model)),
            locators: Arc::default(),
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

/// Any number of runs, but at least one.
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

    pub fn get(&self, run: usize) -> Result<&Run> {
        self.runs.get(run).ok_or_else(|| {
            Error::request(format!("the view needs run {}, which is not open", run + 1))
        })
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

    pub fn replace(&mut self, run: usize, model: Arc<Model>) {
        self.sources[run] = model;
        self.rebuild();
    }

    /// Gives each run those of the user's fields that it can compute.
    pub fn define(&mut self, expressions: &[Expression]) {
        if self.expressions != expressions {
            self.expressions = expressions.to_vec();
            self.rebuild();
        }
    }

    fn rebuild(&mut self) {
        let models: Vec<_> = self
            .sources
            .iter()
            .map(|source| with_formulas(source, &self.expressions))
            .collect();
        let baseline = models.get(self.baseline);
        let paths: Vec<&Path> = models.iter().map(|model| model.path()).collect();
        let run_of = |model: &Arc<Model>| {
            let mut run = Run::new(model.clone(), baseline.cloned());
            if let Some(facts) = Arc::get_mut(&mut run.facts) {
                facts.name = distinct_name(model.path(), &paths);
            }
            run
        };
        self.runs = models.iter().map(run_of).collect();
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
    fn the_subtracted_run_stays_when_another_is_closed() {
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
        runs.set_baseline(2);
        runs.remove(1);
        assert_eq!(runs.baseline(), Some(1));
        let subtracted = runs.all()[2].baseline.as_ref().unwrap().baseline();
        assert_eq!(subtracted.state_count(), 9);
    }
}
