//! Which entities count. This is the only definition, for legends, probes, tables and exports.
//!
//! - An element counts if it is in a chosen part and in the chosen group, is alive, and is not
//!   blanked, by the file or by the user.
//! - For an envelope, and for a field such as `alive`, deleted elements count too.
//! - A node or a part counts if one of its elements does.
//! - A node that no element uses is *unattached*, and no deletion touches it. It goes with the
//!   part that the file lists it under. With no such part, it counts only in the whole model.
//!   Under a group of elements, it must be one of the group's nodes too. It does not count where
//!   the user keeps only some elements.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use fringeview_model::{Error, Location, Members, Membership, Mesh, Model, Result};
use rayon::prelude::*;

use crate::Blanking;

const ELEMENTS_PER_TASK: usize = 1 << 16;

/// The default is the whole model, without what is deleted.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Selection {
    /// A flag for each of the model's parts. `None` is the whole model, with what is in no part.
    parts: Option<Arc<[bool]>>,
    group: Option<String>,
    blanking: Blanking,
    keeps_deleted: bool,
    keeps_blanked: bool,
}

impl Selection {
    pub fn all() -> Self {
        Self::default()
    }

    /// Chooses the parts whose flag is set, or the whole model if all are.
    pub fn of_flagged_parts(flags: Vec<bool>) -> Self {
        Self {
            parts: flags.contains(&false).then(|| flags.into()),
            ..Self::default()
        }
    }

    /// Chooses the parts with these ids, and so no node that is in none. With no id, it chooses the
    /// whole model. Fails on an unknown id.
    pub fn of_parts(model: &Model, ids: &[i64]) -> Result<Self> {
        let mut flags = vec![false; model.parts().len()];
        for &id in ids {
            flags[model.find_part(id)?] = true;
        }
        Ok(Self {
            parts: (!ids.is_empty()).then(|| flags.into()),
            ..Self::default()
        })
    }

    /// Narrows it to one of the mesh's groups. A group of nodes alone narrows nothing, and nor does
    /// one that a state's mesh lacks.
    pub fn in_group(self, group: Option<String>) -> Self {
        Self { group, ..self }
    }

    /// Narrows it to what the user has not blanked.
    pub fn under(self, blanking: Blanking) -> Self {
        Self { blanking, ..self }
    }

    pub fn blanking(&self) -> &Blanking {
        &self.blanking
    }

    /// Widens it to the deleted elements.
    pub fn with_deleted(self) -> Self {
        Self {
            keeps_deleted: true,
            ..self
        }
    }

    /// Widens it to the elements that the file deletes or blanks, for listing all that it stores.
    pub fn with_all_stored(self) -> Self {
        Self {
            keeps_blanked: true,
            ..self.with_deleted()
        }
    }

    /// Parts that were added to the model afterwards are chosen.
    pub fn has_part(&self, part: usize) -> bool {
        self.parts
            .as_ref()
            .is_none_or(|parts| parts.get(part) != Some(&false))
    }

    pub(crate) fn has_all_parts(&self) -> bool {
        self.parts.is_none()
    }

    pub fn group(&self) -> Option<&str> {
        self.group.as_deref()
    }

    pub fn group_members<'a>(&self, mesh: &'a Mesh) -> Option<&'a Members> {
        let name = self.group.as_ref()?;
        let group = mesh.groups.iter().find(|group| group.name == *name)?;
        Some(&group.members)
    }

    /// Fails where the mesh lacks the group.
    pub fn check(&self, mesh: &Mesh) -> Result<()> {
        match &self.group {
            Some(name) if self.group_members(mesh).is_none() => Err(Error::unknown(
                "group",
                name,
                mesh.groups.iter().map(|group| &group.name),
            )),
            _ => Ok(()),
        }
    }

    /// As [`Self::check`], for a table or an export, which can mark no nodes. So it fails on a
    /// group of nodes alone, too.
    pub fn check_narrows(&self, mesh: &Mesh) -> Result<()> {
        self.check(mesh)?;
        match &self.group {
            Some(name) if self.narrowing_group(mesh).is_none() => Err(Error::request(format!(
                "the group \"{name}\" has no elements, so it would narrow nothing"
            ))),
            _ => Ok(()),
        }
    }

    /// Says what it keeps of the mesh, such as `group "web" in 2 of 5 parts`; `None` for
    /// everything.
    pub fn describe(&self, mesh: &Mesh) -> Option<String> {
        let group = self
            .narrowing_group(mesh)
            .and(self.group())
            .map(|name| format!("group \"{name}\""));
        let parts = self.parts.as_ref().map(|flags| {
            let chosen = flags.iter().filter(|&&chosen| chosen).count();
            format!("{chosen} of {} parts", flags.len())
        });
        let unblanked = (!self.blanking.is_none()).then(|| "the unblanked elements".to_owned());
        let narrowings: Vec<String> = [unblanked, group, parts].into_iter().flatten().collect();
        (!narrowings.is_empty()).then(|| narrowings.join(" in "))
    }

    /// Reads the state's mesh and deletion table, and finds the elements that count.
    pub fn in_state(&self, model: &Model, state: usize) -> Result<Selected> {
        self.in_state_of_mesh(model, state, model.mesh(state)?)
    }

    /// As [`Self::in_state`], for a caller that has the mesh. In state 0 nothing is deleted.
    pub fn in_state_of_mesh(
        &self,
        model: &Model,
        state: usize,
        mesh: Arc<Mesh>,
    ) -> Result<Selected> {
        let alive = if self.keeps_deleted {
            None
        } else {
            model.alive(state, &mesh)?
        };
        Ok(self.among(alive, model, state, mesh))
    }

    /// As [`Self::in_state_of_mesh`], for a caller that has the deletion table too.
    pub fn among(
        &self,
        alive: Option<Vec<bool>>,
        model: &Model,
        state: usize,
        mesh: Arc<Mesh>,
    ) -> Selected {
        Selected {
            elements: self.narrow(&mesh, alive.filter(|_| !self.keeps_deleted)),
            selection: self.clone(),
            part_count: model.parts().len(),
            state,
            mesh,
        }
    }

    pub fn keeps_deleted(&self) -> bool {
        self.keeps_deleted
    }

    fn keeps_only_some(&self) -> bool {
        self.blanking.only.is_some() || self.blanking.within.is_some()
    }

    fn narrowing_group<'a>(&self, mesh: &'a Mesh) -> Option<&'a Members> {
        self.group_members(mesh)
            .filter(|members| !members.elements.is_empty())
    }

    /// Clears the flags of the elements that do not count. `None` stands for flags that are all
    /// set.
    fn narrow(&self, mesh: &Arc<Mesh>, mut flags: Option<Vec<bool>>) -> Option<Vec<bool>> {
        let all = || vec![true; mesh.element_count()];
        for (block, elements) in mesh.blocks() {
            if self.parts.is_some() {
                self.clear_other_parts(
                    &block.parts,
                    &mut flags.get_or_insert_with(all)[elements.clone()],
                );
            }
            if let Some(blanked) = block.blanked.as_ref().filter(|_| !self.keeps_blanked) {
                for (flag, blanked) in flags.get_or_insert_with(all)[elements]
                    .iter_mut()
                    .zip(blanked)
                {
                    *flag &= !blanked;
                }
            }
        }
        if !self.blanking.is_none() {
            let kept = self.blanking.kept(mesh);
            for (flag, kept) in flags.get_or_insert_with(all).iter_mut().zip(&*kept) {
                *flag &= kept;
            }
        }
        let Some(members) = self.narrowing_group(mesh) else {
            return flags;
        };
        Some(only_listed(&flags.unwrap_or_else(all), &members.elements))
    }

    fn clear_other_parts(&self, membership: &Membership, flags: &mut [bool]) {
        match membership {
            Membership::All(part) if self.has_part(*part as usize) => {}
            Membership::All(_) => flags.fill(false),
            Membership::Each(parts) => {
                let Some(chosen) = &self.parts else { return };
                let tasks = flags
                    .par_chunks_mut(ELEMENTS_PER_TASK)
                    .zip(parts.par_chunks(ELEMENTS_PER_TASK));
                tasks.for_each(|(flags, parts)| {
                    for (flag, &part) in flags.iter_mut().zip(parts) {
                        *flag &= chosen.get(part as usize) != Some(&false);
                    }
                });
            }
        }
    }
}

/// A selection in one state.
#[derive(Clone)]
pub struct Selected {
    pub state: usize,
    pub mesh: Arc<Mesh>,
    selection: Selection,
    part_count: usize,
    /// `None` where all that the mesh has counts, which spares a pass over it.
    elements: Option<Vec<bool>>,
}

impl Selected {
    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// Returns it as if nothing had been deleted.
    pub fn with_deleted(&self) -> Self {
        let selection = self.selection.clone().with_deleted();
        Self {
            elements: selection.narrow(&self.mesh, None),
            selection,
            mesh: self.mesh.clone(),
            ..*self
        }
    }

    /// Narrows it to one part of the model, given by its index. Nodes of no part never count then.
    pub(crate) fn only_part(&self, part: usize) -> Self {
        let is_chosen = self.selection.has_part(part);
        let flags = (0..self.part_count).map(|index| index == part && is_chosen);
        let selection = Selection {
            parts: Some(flags.collect()),
            ..self.selection.clone()
        };
        Self {
            elements: selection.narrow(&self.mesh, self.elements.clone()),
            selection,
            mesh: self.mesh.clone(),
            ..*self
        }
    }

    /// Returns a flag for each element.
    pub fn elements(&self) -> Cow<'_, [bool]> {
        match &self.elements {
            Some(flags) => flags.into(),
            None => vec![true; self.mesh.element_count()].into(),
        }
    }

    /// Returns a flag for each entity at `location`, or `None` where all count.
    pub fn entities(&self, location: Location) -> Option<Cow<'_, [bool]>> {
        if location == Location::Element {
            return self.elements.as_deref().map(Cow::from);
        }
        if self.is_everything() {
            return None;
        }
        Some(
            self.entities_with(location, &self.unattached(location))
                .into(),
        )
    }

    /// Returns a flag for each entity at `location`: whether it counts although no element has it.
    pub fn unattached(&self, location: Location) -> Vec<bool> {
        let (mesh, selection) = (&*self.mesh, &self.selection);
        let group = selection.narrowing_group(mesh);
        let mut chosen = match location {
            Location::Element => return vec![false; mesh.element_count()],
            Location::ElementNode => return vec![false; mesh.element_node_count()],
            _ if selection.keeps_only_some() && location == Location::Node => {
                vec![false; mesh.nodes.len()]
            }
            Location::Part => (0..self.part_count)
                .map(|part| {
                    selection.has_part(part) && group.is_none() && !selection.keeps_only_some()
                })
                .collect(),
            Location::Node => self.chosen_nodes(),
        };
        if chosen.contains(&true) {
            let attached = entities_of(
                mesh,
                &vec![true; mesh.element_count()],
                location,
                self.part_count,
            );
            for (flag, attached) in chosen.iter_mut().zip(attached) {
                *flag &= !attached;
            }
        }
        chosen
    }

    /// Flags the nodes that the parts and the group choose by listing them.
    fn chosen_nodes(&self) -> Vec<bool> {
        let (mesh, selection) = (&*self.mesh, &self.selection);
        let mut chosen = vec![selection.parts.is_none(); mesh.nodes.len()];
        for (part, nodes) in &mesh.part_nodes {
            chosen[nodes.clone()].fill(selection.has_part(*part as usize));
        }
        match selection.narrowing_group(mesh) {
            Some(members) => only_listed(&chosen, &members.nodes),
            None => chosen,
        }
    }

    fn is_everything(&self) -> bool {
        let is_narrowed = self.selection.parts.is_some()
            || self.selection.keeps_only_some()
            || self.selection.narrowing_group(&self.mesh).is_some();
        !is_narrowed
            && self
                .elements
                .as_ref()
                .is_none_or(|flags| !flags.contains(&false))
    }

    fn entities_with(&self, location: Location, unattached: &[bool]) -> Vec<bool> {
        let mut flags = entities_of(&self.mesh, &self.elements(), location, self.part_count);
        for (flag, unattached) in flags.iter_mut().zip(unattached) {
            *flag |= unattached;
        }
        flags
    }
}

/// Returns a flag for each node: whether an element uses it.
pub fn attached_nodes(mesh: &Mesh) -> Vec<bool> {
    nodes_of(mesh, &vec![true; mesh.element_count()])
}

/// Returns a flag for each node: whether one of the flagged elements uses it.
pub fn nodes_of(mesh: &Mesh, elements: &[bool]) -> Vec<bool> {
    let flags: Vec<AtomicBool> = mesh.nodes.iter().map(|_| AtomicBool::new(false)).collect();
    for (block, range) in mesh.blocks() {
        let tasks = elements[range].par_chunks(ELEMENTS_PER_TASK).enumerate();
        tasks.for_each(|(task, flagged)| {
            let runs = (0..)
                .step_by(64)
                .zip(flagged.chunks(64))
                .filter(|(_, run)| run.iter().fold(false, |any, flag| any | flag));
            for (place, _) in runs
                .flat_map(|(first, run)| (first..).zip(run))
                .filter(|(_, flag)| **flag)
            {
                for &node in block
                    .cells
                    .get(task * ELEMENTS_PER_TASK + place)
                    .nodes
                    .iter()
                {
                    flags[node as usize].store(true, Relaxed);
                }
            }
        });
    }
    flags.into_iter().map(AtomicBool::into_inner).collect()
}

/// Flags the entities at `location` that one of the flagged elements has.
fn entities_of(mesh: &Mesh, elements: &[bool], location: Location, part_count: usize) -> Vec<bool> {
    let mut flags = match location {
        Location::Element => return elements.to_vec(),
        Location::Node => return nodes_of(mesh, elements),
        Location::ElementNode => Vec::with_capacity(mesh.element_node_count()),
        Location::Part => vec![false; part_count],
    };
    for (block, range) in mesh.blocks() {
        for (index, &flagged) in elements[range].iter().enumerate() {
            if location == Location::ElementNode {
                flags.extend(block.cells.get(index).nodes.iter().map(|_| flagged));
            } else if flagged {
                flags[block.parts.get(index)] = true;
            }
        }
    }
    flags
}

/// Keeps the flags at the listed indices. An index beyond the flags is ignored.
fn only_listed(flags: &[bool], listed: &[u32]) -> Vec<bool> {
    let mut kept = vec![false; flags.len()];
    for &index in listed {
        if let Some(&flag) = flags.get(index as usize) {
            kept[index as usize] = flag;
        }
    }
    kept
}

/// Keeps [`Selected::entities`] from one state to the next. Finding the nodes of a mesh's elements
/// is slow, and their flags change only when an element is deleted.
#[derive(Default)]
pub(crate) struct EntityFlags {
    known_for: Option<(Selected, Location)>,
    unattached: Vec<bool>,
    flags: Vec<bool>,
}

impl EntityFlags {
    pub fn of<'a>(&'a mut self, selected: &'a Selected, location: Location) -> Option<&'a [bool]> {
        if location == Location::Element {
            return selected.elements.as_deref();
        }
        if selected.is_everything() {
            return None;
        }
        let known = self.known_for.as_ref().filter(|(known, known_location)| {
            *known_location == location
                && Arc::ptr_eq(&known.mesh, &selected.mesh)
                && known.selection == selected.selection
        });
        if known.is_none() {
            self.unattached = selected.unattached(location);
        }
        if known.is_none_or(|(known, _)| known.elements != selected.elements) {
            self.flags = selected.entities_with(location, &self.unattached);
            self.known_for = Some((selected.clone(), location));
        }
        Some(&self.flags)
    }
}
