//! What has been read of one state, so that another recipe for it redoes only what differs.

use std::sync::Arc;

use fringeview_analysis::{Averaging, Evaluator, Selected};
use fringeview_model::{Mesh, Progress, Result};
use fringeview_view::{Item, Role, Values};
use glam::{Mat3, Vec3};

use crate::fringe::{Averaged, Fringe};
use crate::motion::{Displacements, follow};
use crate::recipe::Recipe;

#[derive(Default)]
pub(crate) struct KeptState {
    made_for: Option<(Arc<Recipe>, usize)>,
    /// The deletion table, once it has been read.
    alive: Option<Option<Vec<bool>>>,
    pub values: KeptValues,
    pub motion: KeptMotion,
    /// The items of the last frame, without the arrays that no longer hold.
    pub items: Vec<Item>,
}

#[derive(Default)]
pub(crate) struct KeptValues {
    evaluator: Evaluator<f32>,
    averaged: Option<Arc<Averaged>>,
}

#[derive(Default)]
pub(crate) struct KeptMotion {
    /// A state that is played is read only for its skin. One that is built twice is being worked
    /// on, and all of its displacements are worth having.
    is_revisited: bool,
    listed: Option<(Arc<Vec<Vec3>>, Turn)>,
}

/// The rotation that following nodes has given the model, or why they cannot be followed.
pub(crate) type Turn = Result<Mat3, String>;

impl KeptState {
    pub fn is_of(&self, recipe: &Recipe, state: usize) -> bool {
        self.made_for
            .as_ref()
            .is_some_and(|(known, known_state)| *known_state == state && known.run == recipe.run)
    }

    /// Forgets whatever does not hold for this recipe and state.
    pub fn turn_to(&mut self, recipe: &Arc<Recipe>, state: usize) {
        let is_same_state = self.is_of(recipe, state);
        let before = self.made_for.replace((recipe.clone(), state));
        let Some((before, _)) = before.filter(|_| is_same_state) else {
            (self.alive, self.values.averaged, self.motion) = Default::default();
            self.items.clear();
            return;
        };
        self.motion.is_revisited = true;
        if (before.motion, &before.follow) != (recipe.motion, &recipe.follow) {
            self.motion.listed = None;
            for item in &mut self.items {
                (item.displacements, item.moves) = (None, None);
            }
        }
        let goes_by_selection = recipe.query.as_ref().is_some_and(|query| {
            query.averaging() != Averaging::None || query.envelope().is_some()
        });
        if before.query != recipe.query || goes_by_selection && before.selection != recipe.selection
        {
            self.values.averaged = None;
            for item in &mut self.items {
                item.values = Values::None;
            }
        }
    }

    pub fn selected(&mut self, recipe: &Recipe, state: usize) -> Result<Selected> {
        let model = &*recipe.run.model;
        let mesh = model.mesh(state)?;
        if self.alive.is_none() && !recipe.selection.keeps_deleted() {
            self.alive = Some(model.alive(state, &mesh)?);
        }
        Ok(recipe
            .selection
            .among(self.alive.clone().flatten(), model, state, mesh))
    }
}

/// Returns the last frame's item that has the same patch of the skin.
pub(crate) fn counterpart<'a>(kept: &'a [Item], item: &Item) -> Option<&'a Item> {
    kept.iter()
        .find(|known| known.role == Role::Skin && Arc::ptr_eq(&known.patch, &item.patch))
}

impl KeptValues {
    pub fn fringe<'a>(
        &'a mut self,
        recipe: &Recipe,
        selected: &'a Selected,
        progress: &Progress,
    ) -> Result<Option<Fringe<'a>>> {
        let Some(query) = &recipe.query else {
            return Ok(None);
        };
        let mut fringe = Fringe::unaveraged(self.evaluator.evaluate(query, selected, progress)?);
        let averaged = self
            .averaged
            .get_or_insert_with(|| fringe.average_all(query.averaging()));
        fringe.averaged = averaged.clone();
        Ok(Some(fringe))
    }
}

impl KeptMotion {
    pub fn displacements<'a>(
        &mut self,
        recipe: &Recipe,
        state: usize,
        mesh: &'a Mesh,
    ) -> Result<(Option<Displacements<'a>>, Turn)> {
        let (all, turn) = match self.listed.take() {
            Some(known) => known,
            None => match recipe
                .motion
                .displacements(&recipe.run.model, state, mesh)?
            {
                Some(moved) if self.is_revisited || !recipe.follow.is_empty() => {
                    let mut all = moved.into_list();
                    let turn = follow(&recipe.follow, mesh, &mut all);
                    recipe.run.model.check_files()?;
                    (Arc::new(all), turn)
                }
                Some(Displacements::Listed(all)) => (all, Ok(Mat3::IDENTITY)),
                in_file => return Ok((in_file, Ok(Mat3::IDENTITY))),
            },
        };
        self.listed = Some((all.clone(), turn.clone()));
        Ok((Some(Displacements::Listed(all)), turn))
    }
}
