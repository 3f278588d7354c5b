//! Which elements count, by the names and ids that the user knows them by.

use std::collections::BTreeSet;
use std::sync::Arc;

use fringeview_analysis::Selection;
use fringeview_model::{EntityIndex, EntitySet, Error, Model, Progress, Result};
use fringeview_scene::Run;
use fringeview_view::{Scope, Settings};
use glam::DVec3;

use crate::OpenRun;
use crate::words::{parsed, without_effect};

/// An element counts if it passes every test. The default is the whole model.
#[derive(Debug, Clone, Default)]
pub struct Choosing {
    /// An empty list chooses nothing, and is refused.
    pub parts: Option<Vec<i64>>,
    /// One of the view's named sets, or else one of the file's groups.
    pub set: Option<String>,
    /// These two are lists such as `100..200,305` or `shell 7`.
    pub elements: Option<String>,
    pub blank: Option<String>,
    /// Any two opposite corners.
    pub within: Option<[[f64; 3]; 2]>,
    pub keeps_deleted: bool,
    /// A saved view. What is given above takes the place of its choice of the same.
    pub view: Option<Settings>,
}

impl Choosing {
    /// Returns the run to read from as well, since the groups of LS-DYNA are in its deck.
    pub fn select(&self, open: &OpenRun, progress: &Progress) -> Result<(Run, Selection)> {
        let settings = self.settings(open.model())?;
        let run = match settings.parts.group {
            Some(_) => open.with_deck(progress)?,
            None => open.run.clone(),
        };
        if self.parts.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::request("the list of parts is empty"));
        }
        let part_ids = self.parts.as_deref().unwrap_or_default();
        let mut selection = selection_of(settings, &run.model, part_ids)?;
        if self.keeps_deleted {
            selection = selection.with_deleted();
        }
        Ok((run, selection))
    }

    /// As [`Self::select`], for curves.
    pub fn scope(&self, open: &OpenRun, progress: &Progress) -> Result<(Run, Scope)> {
        self.refuse_deleted("a curve has no value while its element is deleted")?;
        let (run, selection) = self.select(open, progress)?;
        let scope = scope_of(&selection, &run.model);
        Ok((run, scope))
    }

    pub fn refuse_deleted(&self, cause: &str) -> Result<()> {
        match self.keeps_deleted {
            true => Err(without_effect("deleted", cause)),
            false => Ok(()),
        }
    }

    fn settings(&self, model: &Model) -> Result<Settings> {
        let mut settings = self.view.clone().unwrap_or_default();
        if let Some(name) = &self.set {
            match settings.sets.get(name) {
                Some(_) if self.elements.is_some() => {
                    return Err(Error::request("give a view's set or elements, not both"));
                }
                Some(set) => settings.blanking.only = Some(of_elements(set.clone(), name)?),
                None => settings.parts.group = Some(name.clone()),
            }
        }
        let blanking = &mut settings.blanking;
        if let Some(set) = listed(model, "elements", &self.elements)? {
            blanking.only = Some(set);
        }
        if let Some(set) = listed(model, "blank", &self.blank)? {
            blanking.blanked = blanking.blanked.union(&set);
        }
        if let Some([one, other]) = self.within.map(|corners| corners.map(DVec3::from)) {
            if one.is_nan() || other.is_nan() {
                return Err(Error::request("a corner of the box is not a number"));
            }
            blanking.within = Some([one.min(other), one.max(other)]);
        }
        Ok(settings)
    }
}

/// Returns what counts for a table. Any `part_ids` take the place of the settings' parts.
pub fn selection_of(settings: Settings, model: &Model, part_ids: &[i64]) -> Result<Selection> {
    let parts = match part_ids {
        [] => settings.parts.selection(model),
        ids => Selection::of_parts(model, ids)?,
    };
    let selection = parts
        .in_group(settings.parts.group)
        .under(settings.blanking);
    if selection.group().is_some() {
        selection.check_narrows(&*model.mesh(0)?)?;
    }
    Ok(selection)
}

/// Returns a selection by its parts' ids, as curves keep it.
pub fn scope_of(selection: &Selection, model: &Model) -> Scope {
    let parts = model.parts().iter().enumerate();
    let chosen = parts.filter(|(index, _)| selection.has_part(*index));
    let ids: BTreeSet<i64> = chosen.map(|(_, part)| part.id).collect();
    Scope {
        parts: (ids.len() < model.parts().len()).then_some(ids),
        group: selection.group().map(Into::into),
        blanking: selection.blanking().clone(),
    }
}

fn listed(model: &Model, option: &str, text: &Option<String>) -> Result<Option<EntitySet>> {
    let Some(set) = parsed(option, text)? else {
        return Ok(None);
    };
    let set = of_elements(set, option)?;
    check_names_some(model, &set, option)?;
    Ok(Some(set))
}

fn of_elements(set: EntitySet, name: &str) -> Result<EntitySet> {
    if set.has_nodes() {
        let cause = format!("\"{name}\" lists nodes, and a selection keeps elements");
        return Err(Error::request(cause));
    }
    Ok(set)
}

/// A particle or a refined element may live in few states, so all are searched if need be.
pub fn check_names_some(model: &Model, set: &EntitySet, option: &str) -> Result<()> {
    let mut searched = None;
    for state in model.all_states() {
        let mesh = model.mesh(state)?;
        let is_new = searched
            .replace(mesh.clone())
            .is_none_or(|before| !Arc::ptr_eq(&before, &mesh));
        if is_new
            && EntityIndex::of(&mesh)
                .elements()
                .any(|element| set.contains(element))
        {
            return Ok(());
        }
    }
    let listed = Vec::from(set.clone()).join(", ");
    Err(Error::request_of(
        model.path(),
        format!("{option}: there is no {listed}"),
    ))
}
