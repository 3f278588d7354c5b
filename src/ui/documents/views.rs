//! What each view has on screen: its frame, and the scan for its range over all states.

use std::sync::Arc;

use fringeview_model::{Error, Progress, Result};
use fringeview_scene::{BuiltFrame, FrameCache, FrameRequest, Recipe, Runs, span_over_states};
use fringeview_view::{Frame, RangeMode, Settings, Span};

use super::task::{Task, Waker};
use crate::render::Picture;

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
    task: Option<Task<Option<Span>>>,
    found: Option<Span>,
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

    pub fn scans(&self) -> impl Iterator<Item = &Task<Option<Span>>> {
        self.views
            .iter()
            .filter_map(|view| view.scan.as_ref()?.task.as_ref())
    }

    /// Says how far the frame that is being built has come.
    pub fn progress(&self) -> Option<Progress> {
        self.cache.progress()
    }

    /// Returns a picture for each view that has a frame.
    pub fn pictures<'a>(&'a self, settings: &'a Settings) -> Vec<Picture<'a>> {
        let pictures = self.views.iter().filter_map(|view| view.picture(settings));
        Picture::with_one_legend(pictures.collect())
    }

    /// Fails where a scan of all states does.
    pub(super) fn refresh(&mut self, runs: &Runs, settings: &Settings) -> Result<()> {
        let wanted = runs.views(settings);
        self.views.resize_with(wanted.len(), ViewState::default);
        self.cache.keep_views(wanted.len());
        for (index, (own, view)) in self.views.iter_mut().zip(wanted).enumerate() {
            let request = FrameRequest::new(&runs.all()[view.run], settings, view.state);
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
            match request {
                Ok(FrameRequest { recipe, .. })
                    if settings.fringe.range == RangeMode::AllStates && recipe.query.is_some() =>
                {
                    own.start_scan(recipe, &self.waker)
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

    fn picture<'a>(&'a self, settings: &'a Settings) -> Option<Picture<'a>> {
        let BuiltFrame { frame, recipe } = self.built.as_ref()?;
        let scan = self
            .scan
            .as_ref()
            .filter(|scan| scan.recipe.has_values_of(recipe));
        Some(Picture {
            run_span: scan.and_then(|scan| scan.found),
            ..Picture::alone(frame, settings)
        })
    }

    fn start_scan(&mut self, recipe: Arc<Recipe>, waker: &Waker) {
        if self
            .scan
            .as_ref()
            .is_some_and(|scan| scan.recipe.has_values_of(&recipe))
        {
            return;
        }
        let scanned = recipe.clone();
        let task = Task::spawn(
            waker.clone(),
            "Finding the range of all states",
            move |progress| span_over_states(&scanned, progress),
        );
        self.scan = Some(Scan {
            recipe,
            task: Some(task),
            found: None,
        });
    }

    fn take_scanned(&mut self) -> Result<()> {
        let Some(scan) = &mut self.scan else {
            return Ok(());
        };
        match Task::take_finished(&mut scan.task) {
            Some(Ok(found)) => scan.found = found,
            Some(Err(fault)) => {
                self.scan = None;
                return Err(fault);
            }
            None => {}
        }
        Ok(())
    }
}
