//! The spans that hold a legend still: over the cycle of one state, and over all states.

use fringeview_analysis::{Evaluator, FieldQuery, Selected, Selection};
use fringeview_model::{Axis, Progress, Result};
use fringeview_view::{Span, widen};

use crate::divergence::sound_span;
use crate::fringe::Fringe;
use crate::recipe::Recipe;

/// A cycle sampled this often misses a peak by less than 1 %.
const PHASES_SCANNED: u32 = 24;

/// Remembers the span of the cycle that is being played.
#[derive(Default)]
pub(crate) struct CycleSpan {
    known_for: Option<(FieldQuery, Selection, usize)>,
    span: Option<Span>,
}

impl CycleSpan {
    /// Returns `None` at phase 0, where the values are at rest, and where they have no cycle.
    pub fn of(
        &mut self,
        query: &FieldQuery,
        selected: &Selected,
        progress: &Progress,
    ) -> Result<Option<Span>> {
        if query.choice_in(selected.state).phase == 0.0 {
            return Ok(None);
        }
        let wanted = Some((
            query.at_phase(0.0),
            selected.selection().clone(),
            selected.state,
        ));
        if self.known_for != wanted {
            self.span = span_of_state(&mut Evaluator::default(), query, selected, progress)?;
            self.known_for = wanted;
        }
        Ok(self.span)
    }
}

/// It covers the cycle, where the values have one.
fn span_of_state(
    evaluator: &mut Evaluator<f32>,
    query: &FieldQuery,
    selected: &Selected,
    progress: &Progress,
) -> Result<Option<Span>> {
    let phases = match query.cycles(selected.state) {
        false => 1,
        true if query.field().complex => PHASES_SCANNED,
        // A real mode only peaks, vanishes and peaks the other way.
        true => 4,
    };
    let mut spans = Vec::new();
    for step in 0..phases {
        let turned = query.at_phase(f64::from(360 * step / phases));
        spans.extend(Fringe::read(evaluator, &turned, selected, progress)?.span());
    }
    Ok(spans.into_iter().reduce(widen))
}

/// The spans of a recipe's values, over their cycles where they have one.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct RunSpans {
    /// There is one for each state, from the first.
    pub each: Vec<Option<Span>>,
    /// Last states that have diverged do not count for it.
    pub whole: Option<Span>,
}

pub fn spans_of_states(recipe: &Recipe, progress: &Progress) -> Result<RunSpans> {
    let Some(query) = &recipe.query else {
        return Ok(RunSpans::default());
    };
    let model = &recipe.run.model;
    let mut evaluator = Evaluator::default();
    let mut each = Vec::new();
    progress.begin("Finding the range", model.state_count());
    for state in 1..=model.state_count() {
        let selected = recipe.selection.in_state(model, state)?;
        each.push(span_of_state(&mut evaluator, query, &selected, progress)?);
        progress.step()?;
    }
    let spans: Vec<Span> = each.iter().flatten().copied().collect();
    let whole = match model.summary.axis {
        Axis::Time => sound_span(&spans),
        Axis::Frequency | Axis::Mode => spans.into_iter().reduce(widen),
    };
    Ok(RunSpans { each, whole })
}
