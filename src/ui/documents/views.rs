//! What each view has on screen: its frame, and the scan for its range over all states.

use std::sync::Arc;

use fringeview_model::{Error, Progress, Result};
use fringeview_scene::{
    BuiltFrame, FrameCache, FrameRequest, Recipe, RunSpans, Runs, spans_of_states,
};
use fringeview_view::{Frame, Layout, RangeMode, Settings};

use super::task::{Task, Waker};
use crate::render::Picture;

/// A run with fewer values than this is scanned unasked, for the curve on its timeline.
const MOST_VALUES_SCANNED_UNASKED: usize = 100_000_000;

pub(in crate::ui) struct Views {
    views: Vec<ViewState>,
    cache: FrameCache,
    waker: Waker,
}

#[derive(Default)]
pub(in crate::ui) struct ViewState {
    built: Option<BuiltFrame>,
    /// Whether the frame or the fault answers the settings.
    is_current: bool,
    /// Why the settings cannot be shown.
    pub fault: Option<Error>,
    scan: Option<Scan>,
}

/// The search for a recipe's range over all states.
struct Scan {
    recipe: Arc<Recipe>,
    /// It is gone once it has finished.
    task: Option<Task<RunSpans>>,
    found: Option<RunSpans>,
    /// Whether the legend waits for it. Otherwise it shows no progress, and may fail in silence.
    is_needed: bool,
}

impl Views {
    pub(super) fn new(waker: Waker) -> Self {
        let of_cache = waker.clone();
        Self {
            views: vec![ViewState::default()],
            cache: FrameCache::new(move || of_cache.wake()),
            waker,
        }
    }

    pub fn all(&self) -> &[ViewState] {
        &self.views
    }

    pub fn are_current(&self) -> bool {
        self.views.iter().all(|view| view.is_current)
    }

    pub fn scans(&self) -> impl Iterator<Item = &Task<RunSpans>> {
        let scans = self.views.iter().filter_map(|view| view.scan.as_ref());
        scans
            .filter(|scan| scan.is_needed)
            .filter_map(|scan| scan.task.as_ref())
    }

    /// Says how far the frame that is being built has come.
    pub fn progress(&self) -> Option<Progress> {
        self.cache.progress()
    }

    /// Returns a picture for each view that has a frame.
    pub fn pictures<'a>(&'a self, layout: &'a Layout) -> Vec<Picture<'a>> {
        let pictures = self
            .views
            .iter()
            .zip(&layout.views)
            .filter_map(|(view, settings)| view.picture(settings));
        Picture::together(&pictures.collect::<Vec<_>>(), layout.links.legend)
    }

    /// Fails where a scan of all states does.
    pub(super) fn refresh(&mut self, runs: &Runs, layout: &Layout) -> Result<()> {
        self.views
            .resize_with(layout.views.len(), ViewState::default);
        self.cache.keep_views(layout.views.len());
        for (index, (own, settings)) in self.views.iter_mut().zip(&layout.views).enumerate() {
            let request = FrameRequest::of_view(runs, settings);
            let answer = match &request {
                Ok(request) => self.cache.request(index, request.clone()),
                Err(fault) => Some(Err(fault.clone())),
            };
            own.is_current = answer.is_some();
            if let Some(answer) = answer.or_else(|| self.cache.take_overtaken(index).map(Ok)) {
                // After a fault, the frame before must not pass for this one.
                own.built = answer.clone().ok();
                own.fault = answer.err();
            }
            // The panels would take another run's parts for this one's.
            own.built.take_if(|built| {
                runs.get(settings.run)
                    .is_ok_and(|run| run.model.path() != built.recipe.run.model.path())
            });
            let is_needed = settings.fringe.range == RangeMode::AllStates;
            match request {
                Ok(FrameRequest { recipe, .. })
                    if recipe.query.is_some()
                        && (is_needed
                            || index == layout.active && own.is_quick_to_scan(&recipe)) =>
                {
                    own.start_scan(recipe, is_needed, &self.waker)
                }
                // A finished scan is kept, in case the range of all states is chosen again.
                _ => drop(own.scan.take_if(|scan| scan.task.is_some())),
            }
            own.take_scanned()?;
        }
        Ok(())
    }
}

impl ViewState {
    pub fn frame(&self) -> Option<&Arc<Frame>> {
        self.built.as_ref().map(|built| &built.frame)
    }

    pub fn recipe(&self) -> Option<&Arc<Recipe>> {
        self.built.as_ref().map(|built| &built.recipe)
    }

    pub fn built(&self) -> Option<&BuiltFrame> {
        self.built.as_ref()
    }

    pub fn is_current(&self) -> bool {
        self.is_current
    }

    /// Returns the spans of the frame's values in all states, once they are known.
    pub fn run_spans(&self) -> Option<&RunSpans> {
        let (scan, recipe) = (self.scan.as_ref()?, self.recipe()?);
        scan.found
            .as_ref()
            .filter(|_| scan.recipe.has_values_of(recipe))
    }

    pub(super) fn picture<'a>(&'a self, settings: &'a Settings) -> Option<Picture<'a>> {
        Some(Picture {
            run_span: self.run_spans().and_then(|spans| spans.whole),
            ..Picture::alone(self.frame()?, settings)
        })
    }

    /// The frame comes first, so that the scan does not hold it up.
    fn is_quick_to_scan(&self, recipe: &Recipe) -> bool {
        let states = recipe.run.model.state_count();
        self.built.as_ref().is_some_and(|built| {
            built.recipe.has_values_of(recipe)
                && !built.frame.motion.cycles
                && built.frame.mesh.element_count * states < MOST_VALUES_SCANNED_UNASKED
        })
    }

    fn start_scan(&mut self, recipe: Arc<Recipe>, is_needed: bool, waker: &Waker) {
        if let Some(scan) = self
            .scan
            .as_mut()
            .filter(|scan| scan.recipe.has_values_of(&recipe))
        {
            let has_failed = scan.task.is_none() && scan.found.is_none();
            scan.is_needed = is_needed;
            if !(has_failed && is_needed) {
                return;
            }
        }
        let scanned = recipe.clone();
        let task = Task::spawn(
            waker.clone(),
            "Finding the range of all states",
            move |progress| spans_of_states(&scanned, progress),
        );
        self.scan = Some(Scan {
            recipe,
            task: Some(task),
            found: None,
            is_needed,
        });
    }

    fn take_scanned(&mut self) -> Result<()> {
        let Some(scan) = &mut self.scan else {
            return Ok(());
        };
        match Task::take_finished(&mut scan.task) {
            Some(Ok(found)) => scan.found = Some(found),
            Some(Err(fault)) if scan.is_needed => return Err(fault),
            Some(Err(_)) | None => {}
        }
        Ok(())
    }
}
