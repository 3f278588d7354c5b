//! One run's share of the view: the frame on screen, and the scan for its range.

use std::sync::Arc;

use fringeview_model::{Error, Progress, Result};
use fringeview_scene::{Frame, Loader, RangeMode, Recipe, Run, Settings, Span, span_over_states};

use super::task::Task;

pub(super) struct Pane {
    /// It lags behind the settings while the next one is built.
    pub frame: Option<Arc<Frame>>,
    /// Whether `frame` or `fault` answers the settings.
    pub is_current: bool,
    /// Why the settings cannot be shown.
    pub fault: Option<Error>,
    pub scan: Option<Task<Option<Span>>>,
    pub loader: Loader,
    /// What the last scan looked for, and what it found.
    scanned: Option<(Recipe, Option<Span>)>,
}

impl Pane {
    pub fn new(context: &egui::Context) -> Self {
        let context = context.clone();
        Self {
            frame: None,
            is_current: false,
            fault: None,
            scan: None,
            loader: Loader::new(move || context.request_repaint()),
            scanned: None,
        }
    }

    /// Asks for what the settings show, and takes whatever has arrived. Fails where the scan of all states does.
    pub fn refresh(
        &mut self,
        context: &egui::Context,
        run: &Run,
        settings: &Settings,
        state: usize,
    ) -> Result<()> {
        let recipe = Recipe::new(run, settings);
        let answer = match &recipe {
            Ok(recipe) => self.loader.request(recipe, state),
            Err(fault) => Some(Err(fault.clone())),
        };
        self.is_current = answer.is_some();
        match answer.or_else(|| self.loader.take_overtaken().map(Ok)) {
            Some(Ok(frame)) => (self.frame, self.fault) = (Some(frame), None),
            // The frame before must not pass for this one.
            Some(Err(fault)) => (self.frame, self.fault) = (None, Some(fault)),
            None => {}
        }
        self.refresh_scan(
            context,
            recipe.ok().filter(|recipe| {
                settings.fringe.range == RangeMode::AllStates && recipe.quantity.is_some()
            }),
        )
    }

    fn refresh_scan(&mut self, context: &egui::Context, wanted: Option<Recipe>) -> Result<()> {
        match wanted {
            None if self.scan.take().is_some() => self.scanned = None,
            Some(recipe)
                if !self
                    .scanned
                    .as_ref()
                    .is_some_and(|(scanned, _)| scanned.has_values_of(&recipe)) =>
            {
                self.scanned = Some((recipe.clone(), None));
                let scan = move |progress: &Progress| span_over_states(&recipe, progress);
                self.scan = Some(Task::spawn(
                    context,
                    "Finding the range of all states",
                    scan,
                ));
            }
            _ => {}
        }
        match (Task::take_finished(&mut self.scan), &mut self.scanned) {
            (Some(Ok(found)), Some((_, span))) => *span = found,
            (Some(Err(fault)), _) => {
                self.scanned = None;
                return Err(fault);
            }
            _ => {}
        }
        Ok(())
    }

    /// The frame with the span of its values over all states, where that is known.
    pub fn shown(&self) -> Option<(&Arc<Frame>, Option<Span>)> {
        let frame = self.frame.as_ref()?;
        let scanned = self
            .scanned
            .as_ref()
            .filter(|(scanned, _)| scanned.has_values_of(&frame.recipe));
        Some((frame, scanned.and_then(|(_, span)| *span)))
    }
}
