//! Says what a section's force rests on, and what it leaves out.

use std::collections::{BTreeMap, BTreeSet};

use fringeview_model::{Model, short_list};
use glam::DVec3;

use super::Piece;
use super::cutting::Cutting;

/// How one element was dealt with. A `stress` is the index of a field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Remark {
    Solids { stress: usize },
    Resultants,
    ResultantsWithoutArea,
    Layers { stress: usize },
    Membranes { stress: usize },
    Beams,
    BeamsWithoutAxes,
    Rigid,
    NoThickness,
    DeckThickness,
    NoValues,
}

impl Remark {
    fn counts_in_full(self) -> bool {
        matches!(self, Self::Solids { .. } | Self::Resultants | Self::Beams)
    }
}

/// Parts go by their indices.
#[derive(Default)]
pub(super) struct Omissions {
    remarks: BTreeMap<Remark, BTreeSet<usize>>,
    /// Says of each part that is cut whether it ever carries a load.
    is_loaded: BTreeMap<usize, bool>,
    states: usize,
    empty_states: usize,
    parts_particles: bool,
}

impl Omissions {
    pub fn add(&mut self, remark: Remark, part: usize, pieces: &[Piece]) {
        self.remarks.entry(remark).or_default().insert(part);
        for piece in pieces {
            *self.is_loaded.entry(part).or_default() |=
                piece.force != DVec3::ZERO || piece.couple != DVec3::ZERO;
        }
    }

    pub fn count_state(&mut self, cutting: &Cutting) {
        self.states += 1;
        self.empty_states += usize::from(cutting.elements.is_empty());
        self.parts_particles |= cutting.parts_particles;
    }

    fn sentences(&self, model: &Model, counts_in_full: bool) -> Vec<String> {
        self.remarks
            .iter()
            .filter(|(remark, _)| remark.counts_in_full() == counts_in_full)
            .map(|(&remark, parts)| sentence(remark, &part_words(model, parts), model))
            .collect()
    }

    pub fn basis(&self, model: &Model) -> Vec<String> {
        self.sentences(model, true)
    }

    pub fn notes(&self, model: &Model) -> Vec<String> {
        let mut notes = self.sentences(model, false);
        let idle: BTreeSet<usize> = self
            .is_loaded
            .keys()
            .copied()
            .filter(|part| !self.is_loaded[part])
            .collect();
        if !idle.is_empty() && idle.len() < self.is_loaded.len() {
            let parts = part_words(model, &idle);
            notes.push(format!("the stress in {parts} is always zero; if that is for being rigid, the force through it is missing"));
        }
        if self.parts_particles {
            notes.push("left out: particles".into());
        }
        match self.empty_states {
            0 => {}
            all if all == self.states => notes.push("the plane cuts no element that counts".into()),
            some => notes.push(format!(
                "the plane cuts nothing in {some} of {} states",
                self.states
            )),
        }
        notes
    }
}

fn part_words(model: &Model, parts: &BTreeSet<usize>) -> String {
    let ids: Vec<String> = parts
        .iter()
        .map(|&part| model.parts()[part].id.to_string())
        .collect();
    format!(
        "part{} {}",
        if ids.len() == 1 { "" } else { "s" },
        short_list(&ids)
    )
}

fn sentence(remark: Remark, parts: &str, model: &Model) -> String {
    let name = |field: usize| &model.fields()[field].name;
    match remark {
        Remark::Solids { stress } => format!("solids count by their {}", name(stress)),
        Remark::Resultants => "shells count by their force and moment resultants".into(),
        Remark::ResultantsWithoutArea => {
            format!(
                "the shells of {parts} count by their resultants, but have no thickness, and so add no area"
            )
        }
        Remark::Layers { stress } => format!(
            "the shells of {parts} count by their {} and thickness; bending takes the inner and outer layers \
             to lie on the surfaces, and is too low if they lie inside",
            name(stress)
        ),
        Remark::Membranes { stress } => format!(
            "the shells of {parts} count by their mean {} and thickness; bending through the thickness is left out",
            name(stress)
        ),
        Remark::Beams => "beams count by their forces and moments, and add no area".into(),
        Remark::BeamsWithoutAxes => {
            format!("left out: the shear and bending of beams of {parts} that have no third node")
        }
        Remark::Rigid => format!("left out as rigid: {parts}"),
        Remark::NoThickness => format!("left out: shells of {parts} whose thickness is not known"),
        Remark::DeckThickness => {
            format!("the shells of {parts} take the thickness that the deck starts with")
        }
        Remark::NoValues => {
            format!("left out: elements of {parts} that have no stress, such as rigid ones")
        }
    }
}
