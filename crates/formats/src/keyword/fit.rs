//! Compares a deck with results, part by part, and says what may be taken from it.
//!
//! A part fits where both have elements of the same kinds and ids in it. Where the deck's elements
//! cannot all be seen, it is enough that nothing speaks against the part.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use fringeview_model::{DeckPart, DeckSection, ElementKind, Mesh, Model, Result, short_list};

use super::card::Id;
use super::contents::{Contents, SectionOfPart};
use super::tally::Tally;

/// A warning gives this many differences, and counts the rest.
const MOST_SHOWN: usize = 3;

/// What a deck is compared with.
pub(super) struct Results {
    /// This is the first mesh, from before any adaptive step.
    pub mesh: Arc<Mesh>,
    part_ids: Vec<i64>,
    tallies: Vec<Tally>,
    /// They are in order.
    node_ids: Vec<i64>,
    /// The database may hold only some of the model's parts.
    is_excerpt: bool,
}

impl Results {
    pub fn of(model: &Model) -> Result<Self> {
        let mesh = model.mesh(0)?;
        let mut node_ids = Vec::from_iter((0..mesh.nodes.len()).map(|at| mesh.node_ids.get(at)));
        node_ids.sort_unstable();
        Ok(Self {
            part_ids: model.parts().iter().map(|part| part.id).collect(),
            tallies: Tally::of_parts(&mesh, model.parts().len()),
            node_ids,
            is_excerpt: matches!(model.format(), "d3part" | "dynain"),
            mesh,
        })
    }
}

pub(super) struct Fit {
    /// Each part that fits, by its id in the deck.
    pub parts: BTreeMap<Id, FittingPart>,
    /// The parts whose elements differ, by their ids in the deck.
    pub differing: BTreeSet<Id>,
    pub are_nodes_missing: bool,
    pub is_excerpt: bool,
    /// The number of the results' parts that have elements.
    filled_parts: usize,
    /// This many of those are numbered on from the deck's, as the solver numbers what it makes.
    appended_parts: usize,
    differences: Vec<String>,
}

pub(super) struct FittingPart {
    /// Its place among the results' parts.
    pub index: usize,
    pub tally: Tally,
    id: i64,
    /// Each of its elements was found in the deck.
    is_proven: bool,
}

impl Fit {
    pub fn of(contents: &Contents, results: &Results) -> Self {
        let mut fit = Self {
            parts: BTreeMap::new(),
            differing: BTreeSet::new(),
            are_nodes_missing: false,
            is_excerpt: results.is_excerpt,
            filled_parts: results.tallies.iter().filter(|t| !t.is_empty()).count(),
            appended_parts: 0,
            differences: Vec::new(),
        };
        fit.compare_parts(contents, results);
        let is_missing = |id: &&i64| results.node_ids.binary_search(id).is_err();
        let mut missing = contents.nodes.iter().filter(is_missing);
        if let Some(first) = missing.next().filter(|_| !results.is_excerpt) {
            fit.are_nodes_missing = true;
            fit.differences.push(format!(
                "the results lack {} of the deck's {} nodes, such as {first}",
                1 + missing.count(),
                contents.nodes.len()
            ));
        }
        fit
    }

    fn compare_parts(&mut self, contents: &Contents, results: &Results) {
        // The solver numbers a part that has a label, so it is known by its elements.
        let mut labels = HashMap::new();
        for (id, tally) in &contents.elements {
            if matches!(id, Id::Label(_)) {
                labels.insert(tally, id);
            }
        }
        let mut unseen: BTreeSet<&Id> = contents.elements.keys().collect();
        let mut undefined = Vec::new();
        let mut walls_left = contents.rigid_walls;
        let numbers = contents.parts.ids().filter_map(Id::number);
        let highest_id = numbers.max().unwrap_or(i64::MAX);
        for (index, (&id, &tally)) in results.part_ids.iter().zip(&results.tallies).enumerate() {
            let key = labels.get(&tally).map_or(Id::Number(id), |&id| id.clone());
            unseen.remove(&key);
            let own = contents.elements.get(&key).copied().unwrap_or_default();
            if tally.is_empty() && results.is_excerpt {
                continue;
            } else if own.is_empty() && !contents.parts.has(&key) {
                let is_shells = tally.kinds().map(|(kind, _)| kind).eq([ElementKind::Shell]);
                if id > highest_id && is_shells && walls_left > 0 && !contents.has_gaps {
                    walls_left -= 1;
                    self.filled_parts -= 1;
                } else if !tally.is_empty() {
                    self.appended_parts += usize::from(id > highest_id);
                    undefined.push(id.to_string());
                }
            } else if let Some(difference) = difference(contents, &key, &own, &tally) {
                self.differences.push(format!("part {key} {difference}"));
                self.differing.insert(key);
            } else {
                if !contents.parts.has(&key) {
                    undefined.push(id.to_string());
                }
                let part = FittingPart {
                    index,
                    tally,
                    id,
                    is_proven: own == tally && !tally.is_empty(),
                };
                self.parts.insert(key, part);
            }
        }
        if !undefined.is_empty() {
            let parts = name_parts(&undefined);
            self.differences.push(format!("the deck lacks {parts}"));
        }
        if !unseen.is_empty() && !results.is_excerpt {
            let parts = name_parts(&Vec::from_iter(unseen.iter().map(ToString::to_string)));
            self.differences.push(format!("the results lack {parts}"));
            self.differing.extend(unseen.into_iter().cloned());
        }
    }

    /// A deck that fits half of the parts or fewer is taken to be another model's, in which the
    /// others fit by chance.
    pub fn is_usable(&self) -> bool {
        let fitting = self.parts.values().filter(|part| !part.tally.is_empty());
        let has_only_particles = self.filled_parts == 0 && self.differences.is_empty();
        let is_contradicted = !self.differing.is_empty() || self.are_nodes_missing;
        let excused = if is_contradicted {
            0
        } else {
            self.appended_parts
        };
        2 * fitting.count() > self.filled_parts - excused
            || (has_only_particles && !self.parts.is_empty())
    }

    /// Of several decks, the one with the greatest rank fits best.
    pub fn rank(&self) -> impl Ord + use<> {
        let proven = self.parts.values().filter(|part| part.is_proven).count();
        let differences = std::cmp::Reverse(self.differences.len());
        (self.is_usable(), proven, differences)
    }

    pub fn warning(&self) -> Option<String> {
        let mut how = self.differences[..self.differences.len().min(MOST_SHOWN)].join("; ");
        if self.differences.len() > MOST_SHOWN {
            how += &format!("; and {} more", self.differences.len() - MOST_SHOWN);
        }
        if !self.is_usable() {
            if how.is_empty() {
                how = "they have no part in common".into();
            }
            return Some(format!(
                "the deck does not fit the results, so nothing is taken from it: {how}"
            ));
        }
        (!how.is_empty()).then(|| {
            format!("the deck does not fit the results in full, and only what fits is taken: {how}")
        })
    }

    /// Returns what the deck says of each part that fits, by its id in the results.
    pub fn describe_parts(&self, contents: &Contents) -> BTreeMap<i64, DeckPart> {
        let mut described = BTreeMap::new();
        for (key, fitting) in &self.parts {
            let Some(part) = contents.parts.get(key) else {
                continue;
            };
            let mut section = contents.section_of(part).cloned();
            // Elements that were not counted may have sizes of their own, too.
            let may_be_self_sized = contents.self_sized_parts.contains(key)
                || (!fitting.is_proven && has_uncounted(contents, &fitting.tally));
            if let Some(section) = section.as_mut().filter(|_| may_be_self_sized) {
                (section.thickness, section.diameter) = (None, None);
            }
            let material = part.material.as_ref();
            let part = DeckPart {
                title: part.title.clone(),
                file: part.file,
                material: material.and_then(|id| contents.materials.get(id)).cloned(),
                section,
            };
            described.insert(fitting.id, part);
        }
        described
    }

    /// Names the materials and sections that parts refer to in vain. A deck with gaps is expected
    /// to have some.
    pub fn undefined_references(&self, contents: &Contents) -> Option<String> {
        let mut undefined = BTreeSet::new();
        for part in self.parts.keys().filter_map(|key| contents.parts.get(key)) {
            if let Some(id) = &part.material
                && !contents.materials.has(id)
            {
                undefined.insert(format!("material {id}"));
            }
            if let SectionOfPart::Named(id) = &part.section
                && !contents.sections.has(id)
            {
                undefined.insert(format!("section {id}"));
            }
        }
        let names = short_list(&Vec::from_iter(undefined));
        (!names.is_empty() && !contents.has_gaps)
            .then(|| format!("parts refer to what was not found in the deck: {names}"))
    }
}

/// Says how a part differs, where the deck has `own` elements in it and the results have `found`.
fn difference(contents: &Contents, key: &Id, own: &Tally, found: &Tally) -> Option<String> {
    if own == found || contents.spring_parts.contains(key) {
        return None;
    }
    let (in_deck, in_results) = (own.describe(), found.describe());
    if own.has_counts_of(found) {
        return Some(format!("has {in_deck} in both, but with other ids"));
    }
    if !(own.could_be_part_of(found) && (contents.has_gaps || has_uncounted(contents, found))) {
        return Some(format!(
            "has {in_deck} in the deck and {in_results} in the results"
        ));
    }
    let section = contents.section_of(contents.parts.get(key)?)?;
    let kind = kind_of(section)?;
    let keyword = &section.keyword;
    found
        .kinds()
        .all(|(found, _)| found != kind)
        .then(|| format!("has a *SECTION_{keyword} in the deck and {in_results} in the results"))
}

fn has_uncounted(contents: &Contents, tally: &Tally) -> bool {
    let mut kinds = tally.kinds();
    kinds.any(|(kind, _)| contents.uncounted.contains(&kind))
}

fn kind_of(section: &DeckSection) -> Option<ElementKind> {
    match section.keyword.split('_').next()? {
        "SOLID" => Some(ElementKind::Solid),
        "TSHELL" => Some(ElementKind::ThickShell),
        "SHELL" => Some(ElementKind::Shell),
        "BEAM" | "DISCRETE" => Some(ElementKind::Beam),
        _ => None,
    }
}

fn name_parts(ids: &[String]) -> String {
    let plural = if ids.len() == 1 { "" } else { "s" };
    let mut names = format!("part{plural} {}", ids[..ids.len().min(10)].join(", "));
    if ids.len() > 10 {
        names += &format!(" and {} more", ids.len() - 10);
    }
    names
}
