//! Carries out the steps of a deck's sets on a mesh. A set becomes a group whole, or not at all.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use fringeview_model::{Group, Members, Mesh, Part, Progress, Result, short_list};

use super::card::Id;
use super::contents::Contents;
use super::fit::Fit;
use super::sets::{SetKey, SetKind, Source, Step};
use super::tally::Tally;

const DEEPEST_SET: usize = 64;
/// A short card can stand for the whole mesh, so all sets together may take only this many steps
/// for each of its nodes and elements.
const STEPS_PER_ENTITY: usize = 32;
const SPARE_STEPS: usize = 1 << 22;

/// The indices of parts, nodes or elements, or the cause of their not being known.
type Outcome<T = Vec<u32>> = Result<T, String>;

pub(super) struct Grouper {
    contents: Contents,
    fit: Fit,
    part_ids: Vec<i64>,
}

impl Grouper {
    pub fn new(contents: Contents, fit: Fit, parts: &[Part]) -> Self {
        Self {
            contents,
            fit,
            part_ids: parts.iter().map(Part::id).collect(),
        }
    }

    /// Returns the groups of a mesh, and a note on the sets that are left out.
    pub fn groups(&self, mesh: &Mesh, progress: &Progress) -> Result<(Vec<Group>, Option<String>)> {
        let mut resolver = Resolver::new(self, mesh);
        let mut groups = Vec::new();
        let mut left_out: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for (key, set) in &self.contents.sets {
            progress.step()?;
            match resolver.members(key) {
                Ok(members) if members == Members::default() => {}
                Ok(members) => {
                    let name = match set.title.as_str() {
                        "" => key.to_string(),
                        title => format!("{key}: {title}"),
                    };
                    groups.push(Group { name, members });
                }
                Err(cause) => left_out.entry(cause).or_default().push(key.to_string()),
            }
        }
        let mut notes = Vec::new();
        for (cause, sets) in left_out {
            notes.push(format!("{} ({cause})", short_list(&sets)));
        }
        let note = format!("these sets are left out: {}", short_list(&notes));
        Ok((groups, (!notes.is_empty()).then_some(note)))
    }
}

struct Resolver<'a> {
    contents: &'a Contents,
    fit: &'a Fit,
    part_ids: &'a [i64],
    mesh: &'a Mesh,
    /// An adaptive step gives the ids of nodes and elements other meanings.
    is_remeshed: bool,
    elements_of_parts: Vec<Vec<u32>>,
    /// For each kind of member, the ids in order, each with its index.
    indices: HashMap<SetKind, Rc<Vec<(i64, u32)>>>,
    resolved: HashMap<SetKey, Outcome<Rc<Vec<u32>>>>,
    depth: usize,
    steps_left: usize,
}

impl<'a> Resolver<'a> {
    fn new(grouper: &'a Grouper, mesh: &'a Mesh) -> Self {
        let Grouper {
            contents,
            fit,
            part_ids,
        } = grouper;
        let mut elements_of_parts = vec![Vec::new(); part_ids.len()];
        for (block, elements) in mesh.blocks().filter(|(block, _)| !block.auxiliary) {
            for (index, element) in elements.enumerate() {
                elements_of_parts[block.parts.get(index)].push(element as u32);
            }
        }
        let tallies = Tally::of_parts(mesh, part_ids.len());
        let entities = mesh.nodes.len() + mesh.element_count();
        Self {
            contents,
            fit,
            part_ids,
            mesh,
            is_remeshed: fit
                .parts
                .values()
                .any(|part| tallies[part.index] != part.tally),
            elements_of_parts,
            indices: HashMap::new(),
            resolved: HashMap::new(),
            depth: 0,
            steps_left: STEPS_PER_ENTITY
                .saturating_mul(entities)
                .saturating_add(SPARE_STEPS),
        }
    }

    fn members(&mut self, key: &SetKey) -> Outcome<Members> {
        let indices = self.resolve(key)?;
        let mut members = Members::default();
        match key.kind {
            SetKind::Part => {
                members.elements = self.elements_of(&indices)?;
                members.elements.sort_unstable();
            }
            SetKind::Node | SetKind::Segment => members.nodes = indices.to_vec(),
            SetKind::Element(_) | SetKind::Discrete => members.elements = indices.to_vec(),
        }
        Ok(members)
    }

    fn spend(&mut self, steps: usize) -> Outcome<()> {
        let left = self.steps_left.checked_sub(steps);
        self.steps_left = left.ok_or("the sets are too large in all")?;
        Ok(())
    }

    fn resolve(&mut self, key: &SetKey) -> Outcome<Rc<Vec<u32>>> {
        if let Some(known) = self.resolved.get(key) {
            return known.clone();
        }
        if self.depth >= DEEPEST_SET {
            return Err(format!("sets are nested over {DEEPEST_SET} deep"));
        }
        // A set that is reached again while it is worked out finds this.
        let circular = Err("sets contain each other".into());
        self.resolved.insert(key.clone(), circular);
        self.depth += 1;
        let outcome = self.carry_out(key).map(Rc::new);
        self.depth -= 1;
        self.resolved.insert(key.clone(), outcome.clone());
        outcome
    }

    fn carry_out(&mut self, key: &SetKey) -> Outcome {
        let set = self.contents.sets.get(key);
        let set = set.ok_or_else(|| format!("{key} is not defined"))?;
        let steps = set.steps.as_ref().map_err(String::clone)?;
        if set.is_collected && self.contents.has_gaps {
            return Err("what was not read of the deck may add to it".into());
        }
        let is_other_mesh = self.is_remeshed || !self.fit.differing.is_empty();
        let has_nodes = matches!(key.kind, SetKind::Node | SetKind::Segment);
        if (is_other_mesh && key.kind != SetKind::Part) || (has_nodes && self.fit.are_nodes_missing)
        {
            return Err("the deck's mesh is not the results'".into());
        }
        let mut members = Vec::new();
        for step in steps {
            match step {
                Step::Add(source) => members.append(&mut self.find(source, key.kind)?),
                Step::Remove(source) | Step::Intersect(source) => {
                    let mut others = self.find(source, key.kind)?;
                    others.sort_unstable();
                    self.spend(members.len())?;
                    let keeps_common = matches!(step, Step::Intersect(_));
                    members.retain(|member| others.binary_search(member).is_ok() == keeps_common);
                }
            }
        }
        members.sort_unstable();
        members.dedup();
        Ok(members)
    }

    fn find(&mut self, source: &Source, kind: SetKind) -> Outcome {
        match *source {
            Source::Listed(ref ids) => self.listed(ids, kind),
            Source::Range { first, last, step } => self.in_range(first, last, step, kind),
            Source::Parts(ref ids) => self.of_parts(ids, kind),
            Source::Sets(ref ids) => self.of_sets(ids.iter(), kind),
            Source::SetRange { .. } if self.contents.has_gaps => {
                Err("what was not read of the deck may add to it".into())
            }
            Source::SetRange { first, last } => {
                let [first, last] = [first, last].map(|id| SetKey {
                    kind,
                    id: Id::Number(id),
                });
                let sets = self.contents.sets.range(first..=last);
                self.of_sets(sets.map(|(key, _)| &key.id), kind)
            }
        }
    }

    fn listed(&mut self, ids: &[i64], kind: SetKind) -> Outcome {
        let index = self.index(kind);
        let mut members = Vec::new();
        for id in ids {
            match index.binary_search_by_key(id, |entry| entry.0) {
                Ok(place) => members.push(index[place].1),
                Err(_) if self.fit.is_excerpt => {}
                Err(_) if kind == SetKind::Segment => {
                    return Err(format!("the results have no node {id}"));
                }
                Err(_) => return Err(format!("the results have no {} {id}", kind.name())),
            }
        }
        Ok(members)
    }

    fn in_range(&mut self, first: i64, last: i64, step: i64, kind: SetKind) -> Outcome {
        let is_member = |id: i64| {
            (first..=last).contains(&id) && id.abs_diff(first).is_multiple_of(step.unsigned_abs())
        };
        if kind == SetKind::Part {
            self.spend(self.fit.differing.len())?;
            for part in &self.fit.differing {
                if matches!(*part, Id::Number(id) if is_member(id)) {
                    return Err(format!("part {part} does not fit"));
                }
            }
        }
        let index = self.index(kind);
        let start = index.partition_point(|entry| entry.0 < first);
        let end = index.partition_point(|entry| entry.0 <= last);
        self.spend(end - start)?;
        let members = index[start..end].iter().filter(|entry| is_member(entry.0));
        Ok(members.map(|entry| entry.1).collect())
    }

    fn of_parts(&mut self, ids: &[Id], kind: SetKind) -> Outcome {
        let mut parts = Vec::new();
        for id in ids {
            let part = self.fit.parts.get(id).map(|part| part.index);
            let is_drawn = part.is_some_and(|part| !self.elements_of_parts[part].is_empty());
            // The results need not show springs, but they do have their nodes.
            let is_rightly_absent = self.contents.parts.has(id)
                && !self.fit.differing.contains(id)
                && (self.fit.is_excerpt || matches!(id, Id::Number(_)))
                && kind != SetKind::Node;
            if !is_drawn && !is_rightly_absent {
                return Err(format!("part {id} is not the same in the results"));
            }
            parts.extend(part.map(|part| part as u32));
        }
        if kind == SetKind::Part {
            return Ok(parts);
        }
        let mut elements = self.elements_of(&parts)?;
        let element = |index: &u32| self.mesh.element(*index as usize);
        if let SetKind::Element(kind) = kind {
            elements.retain(|index| element(index).block.kind == kind);
            return Ok(elements);
        }
        let mut nodes = Vec::new();
        for index in &elements {
            nodes.extend(element(index).cell().nodes.iter());
        }
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes)
    }

    fn elements_of(&mut self, parts: &[u32]) -> Outcome {
        let sizes = parts
            .iter()
            .map(|&part| self.elements_of_parts[part as usize].len());
        self.spend(sizes.sum())?;
        let mut elements = Vec::new();
        for &part in parts {
            elements.extend(&self.elements_of_parts[part as usize]);
        }
        Ok(elements)
    }

    fn of_sets<'i>(&mut self, ids: impl Iterator<Item = &'i Id>, kind: SetKind) -> Outcome {
        let mut members = Vec::new();
        for id in ids.cloned() {
            let more = self.resolve(&SetKey { kind, id })?;
            self.spend(1 + more.len())?;
            members.extend(more.iter());
        }
        Ok(members)
    }

    fn index(&mut self, kind: SetKind) -> Rc<Vec<(i64, u32)>> {
        if let Some(index) = self.indices.get(&kind) {
            return index.clone();
        }
        let mut entries = self.entries(kind);
        // Particles and roads come after the structure, and may repeat its ids.
        entries.sort_unstable();
        entries.dedup_by_key(|entry| entry.0);
        self.indices.entry(kind).or_insert(Rc::new(entries)).clone()
    }

    /// Lists what a set can hold. What the solver has added to the mesh is in no set, even where
    /// its id is in a range.
    fn entries(&self, kind: SetKind) -> Vec<(i64, u32)> {
        let (contents, mesh) = (self.contents, self.mesh);
        let mut is_of_deck = vec![contents.has_gaps; self.part_ids.len()];
        for (id, part) in &self.fit.parts {
            is_of_deck[part.index] = kind == SetKind::Part || !contents.spring_parts.contains(id);
        }
        let mut entries = Vec::new();
        match kind {
            SetKind::Part => {
                entries.extend(self.part_ids.iter().copied().zip(0..));
                entries.retain(|&(_, part)| is_of_deck[part as usize]);
            }
            SetKind::Node | SetKind::Segment => {
                let ids = (0..mesh.nodes.len()).map(|node| mesh.node_ids.get(node));
                entries.extend(ids.zip(0..));
                entries.retain(|(id, _)| {
                    contents.has_gaps || contents.nodes.binary_search(id).is_ok()
                });
            }
            SetKind::Element(kind) => {
                for (block, elements) in mesh.blocks() {
                    if block.kind != kind || block.auxiliary {
                        continue;
                    }
                    for (index, element) in elements.enumerate() {
                        if is_of_deck[block.parts.get(index)] {
                            entries.push((block.ids.get(index), element as u32));
                        }
                    }
                }
            }
            SetKind::Discrete => {}
        }
        entries
    }
}
