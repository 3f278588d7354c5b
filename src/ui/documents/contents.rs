//! The runs of a document and what is on screen of them. Panels only read this.

use std::sync::Arc;

use fringeview_analysis::spatial::structured_parts;
use fringeview_model::{Entity, EntityIndex, Field, Model, Progress, Result};
use fringeview_scene::{Recipe, Run, Runs, function_nodes, likely_fringe, thin_axis};
use fringeview_view::{Conversion, Frame, Scale, Settings, Span};

use super::answer::Answer;
use super::charts::Charts;
use super::curve_tree::CurveTree;
use super::subject::Subject;
use super::task::Waker;
use super::views::{ViewState, Views};
use super::watch::Snapshot;

pub(in crate::ui) struct Contents {
    /// What the first run was opened from.
    pub subject: Subject,
    /// How its files stood when they were read, if that is known.
    pub files_seen: Option<Snapshot>,
    /// What each of the others was opened from.
    further_subjects: Vec<Subject>,
    pub runs: Runs,
    pub views: Views,
    pub charts: Charts,
    /// The active run's curves, once they have been wanted.
    pub curves: Answer<Run, Arc<CurveTree>>,
    /// The view that the panels work on, and the run that it shows.
    pub(super) active_view: usize,
    pub(super) active_run: usize,
    /// Whether the first or the last state has anything to draw.
    pub has_mesh: bool,
    /// The axis along which the first mesh is flat, or one cell thick.
    pub thin_axis: Option<usize>,
    /// The first mesh's structured blocks: each part's index, and its numbers of nodes.
    pub grids: Vec<(usize, [u32; 3])>,
    /// For each of the file's functions that lies at a node of the mesh, that node.
    pub function_nodes: Vec<Entity>,
    /// The name of the field to offer while nothing is fringed.
    likely_fringe: Option<String>,
}

/// The runs that stay open while the first is opened again.
pub(in crate::ui) struct FurtherRuns(Runs, Vec<Subject>);

impl Contents {
    pub(super) fn open(subject: Subject, waker: Waker, progress: &Progress) -> Result<Self> {
        let model = Arc::new(subject.read(progress)?);
        let files_seen = (subject != Subject::Demo).then(|| Snapshot::of(&model));
        let mesh = model.mesh(0)?;
        let has_mesh = mesh.can_be_drawn()
            || model
                .mesh(model.state_count())
                .is_ok_and(|last| last.can_be_drawn());
        let mut function_nodes: Vec<Entity> = function_nodes(&model)
            .into_iter()
            .map(Entity::node)
            .collect();
        if !function_nodes.is_empty() {
            let ids = EntityIndex::of(&mesh);
            function_nodes.retain(|&node| has_mesh && ids.find(node).is_some());
        }
        Ok(Self {
            thin_axis: thin_axis(&mesh),
            grids: structured_parts(&mesh),
            function_nodes,
            likely_fringe: likely_fringe(&model, &mesh),
            active_view: 0,
            active_run: 0,
            charts: Charts::new(waker.clone()),
            curves: Answer::default(),
            runs: Runs::new(model),
            views: Views::new(waker),
            subject,
            files_seen,
            further_subjects: Vec::new(),
            has_mesh,
        })
    }

    /// Returns what each run was opened from.
    pub fn subjects(&self) -> Vec<Subject> {
        let all = std::iter::once(&self.subject).chain(&self.further_subjects);
        all.cloned().collect()
    }

    pub(super) fn add_run(&mut self, subject: Subject, model: Arc<Model>) {
        self.further_subjects.push(subject);
        self.runs.push(model);
    }

    /// The first run cannot be removed.
    pub(super) fn remove_run(&mut self, run: usize) {
        if (1..self.runs.all().len()).contains(&run) {
            self.further_subjects.remove(run - 1);
            self.runs.remove(run);
        }
    }

    pub fn further_runs(&self) -> FurtherRuns {
        FurtherRuns(self.runs.clone(), self.further_subjects.clone())
    }

    pub fn take_further_runs(&mut self, FurtherRuns(mut runs, subjects): FurtherRuns) {
        runs.replace(0, self.source().clone());
        (self.runs, self.further_subjects) = (runs, subjects);
    }

    pub fn name(&self) -> &str {
        match self.subject {
            Subject::Demo => "Demo",
            Subject::File { .. } => &self.runs.first().facts.name,
        }
    }

    /// Returns the active view's run, whose parts, fields and states the panels show.
    pub fn run(&self) -> &Run {
        self.runs.get(self.active_run).unwrap_or(self.runs.first())
    }

    /// Returns that run's model, with the user's own fields.
    pub fn model(&self) -> &Arc<Model> {
        &self.run().model
    }

    /// Returns that run's model as its files have it.
    pub fn active_source(&self) -> &Arc<Model> {
        let sources = self.runs.sources();
        sources.get(self.active_run).unwrap_or(self.source())
    }

    /// Returns the first run's model as its files have it.
    pub fn source(&self) -> &Arc<Model> {
        &self.runs.sources()[0]
    }

    pub fn curve_tree(&self) -> Option<&Arc<CurveTree>> {
        self.curves.latest()?.as_ref().ok()
    }

    /// Returns what is wrong with the files that curves come from, as far as they have been read.
    pub fn curve_warnings(&self) -> &[String] {
        self.curve_tree().map_or(&[], |tree| &tree.warnings)
    }

    pub fn warnings(&self) -> Vec<String> {
        [self.source().warnings(), self.curve_warnings()].concat()
    }

    pub fn likely_fringe(&self) -> Option<&Field> {
        self.model()
            .fields()
            .iter()
            .find(|field| Some(&field.name) == self.likely_fringe.as_ref())
    }

    pub fn view(&self) -> Option<&ViewState> {
        self.views.all().get(self.active_view)
    }

    /// Returns the active view's frame, which lags behind the settings while the next is built. It
    /// is never that of another run.
    pub fn frame(&self) -> Option<&Arc<Frame>> {
        self.view()?.frame()
    }

    /// Returns the recipe of [`Self::frame`].
    pub fn recipe(&self) -> Option<&Arc<Recipe>> {
        self.view()?.recipe()
    }

    /// Returns the values that the legend covers.
    pub fn span(&self, settings: &Settings) -> Option<Span> {
        self.view()?.picture(settings)?.span()
    }

    pub fn scale(&self, settings: &Settings) -> Option<Scale> {
        self.view()?.picture(settings)?.scale()
    }

    /// Returns how the fringe's values are written.
    pub fn unit(&self) -> Conversion {
        let fringe = self.frame().and_then(|frame| frame.fringe.as_ref());
        fringe.map(|fringe| fringe.unit.clone()).unwrap_or_default()
    }
}
