//! An open model with its settings, and the frame that is on screen.

use std::sync::Arc;

use super::task::Task;
use super::{Subject, demo_settings};
use crate::error::{Error, Result};
use crate::formats::{self, Request};
use crate::model::Model;
use crate::progress::Progress;
use crate::render::Picture;
use crate::scene::{Frame, Loader, RangeMode, Recipe, Settings, Span, span_over_states};

pub(super) struct Document {
    pub subject: Subject,
    pub model: Arc<Model>,
    pub settings: Settings,
    /// The elements of each part in the first state.
    pub part_sizes: Vec<usize>,
    /// It lags behind the settings while the next one is built.
    pub frame: Option<Arc<Frame>>,
    /// Whether `frame` or `fault` answers the settings.
    pub is_current: bool,
    /// Why the settings cannot be shown.
    pub fault: Option<Error>,
    pub scan: Option<Task<Option<Span>>>,
    /// What the last scan looked for, and what it found.
    scanned: Option<(Recipe, Option<Span>)>,
    loader: Loader,
}

impl Document {
    /// Reads files, so it is for a task.
    pub fn open(subject: Subject, context: egui::Context, progress: &Progress) -> Result<Self> {
        let model = Arc::new(match &subject {
            Subject::Demo => formats::demo()?,
            Subject::File { path, companions, crack_ids } => formats::open(&Request {
                path: path.clone(),
                companions: companions.clone(),
                crack_ids: *crack_ids,
                progress: progress.clone(),
            })?,
        });
        let mesh = model.mesh(0)?;
        Ok(Self {
            settings: if subject == Subject::Demo {
                demo_settings(&model)
            } else {
                Settings::first_look(&model, mesh.element_count())
            },
            part_sizes: mesh.part_sizes(model.parts().len()),
            loader: Loader::new(model.clone(), move || context.request_repaint()),
            subject,
            model,
            frame: None,
            is_current: false,
            fault: None,
            scan: None,
            scanned: None,
        })
    }

    /// The file's name with its folder's, since so many are called d3plot.
    pub fn name(&self) -> String {
        match self.subject {
            Subject::Demo => "Demo".into(),
            Subject::File { .. } => super::files::short_name(self.model.path()),
        }
    }

    /// Asks for what the settings show, and takes whatever has arrived. An error is news for the user.
    pub fn refresh(&mut self, context: &egui::Context) -> Result<()> {
        let recipe = Recipe::new(&self.model, &self.settings);
        let answer = match &recipe {
            Ok(recipe) => self.loader.request(recipe, self.settings.state),
            Err(fault) => Some(Err(fault.clone())),
        };
        self.is_current = answer.is_some();
        match answer.or_else(|| self.loader.take_overtaken().map(Ok)) {
            Some(Ok(frame)) => (self.frame, self.fault) = (Some(frame), None),
            // The frame before must not pass for this one.
            Some(Err(fault)) => (self.frame, self.fault) = (None, Some(fault)),
            None => {}
        }
        recipe.map_or(Ok(()), |recipe| self.refresh_scan(context, recipe))
    }

    fn refresh_scan(&mut self, context: &egui::Context, recipe: Recipe) -> Result<()> {
        if self.settings.fringe.range != RangeMode::AllStates || recipe.quantity.is_none() {
            if self.scan.take().is_some() {
                self.scanned = None;
            }
        } else if !self.scanned.as_ref().is_some_and(|(scanned, _)| scanned.has_values_of(&recipe)) {
            self.scanned = Some((recipe.clone(), None));
            let model = self.model.clone();
            let scan = move |progress: &Progress| span_over_states(&model, &recipe, progress);
            self.scan = Some(Task::spawn(context, "Finding the range of all states", scan));
        }
        match (Task::take_finished(&mut self.scan), &mut self.scanned) {
            (Some(Ok(found)), Some((_, span))) => *span = found,
            (Some(Err(fault)), _) => {
                (self.settings.fringe.range, self.scanned) = (RangeMode::ThisState, None);
                return Err(fault);
            }
            _ => {}
        }
        Ok(())
    }

    pub fn picture(&self) -> Option<Picture<'_>> {
        let frame = self.frame.as_deref()?;
        let scanned = self.scanned.as_ref().filter(|(scanned, _)| scanned.has_values_of(&frame.recipe));
        Some(Picture {
            model: &self.model,
            frame,
            settings: &self.settings,
            run_span: scanned.and_then(|(_, span)| *span),
        })
    }
}
