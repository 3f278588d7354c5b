//! What lights up in a frame.

use std::collections::BTreeSet;
use std::sync::Arc;

use fringeview_view::{Anchor, Bits, Frame, Item, Pose, Role, box_around, joined_boxes};
use glam::DVec3;
use rayon::prelude::*;

use super::Chosen;

/// More dots would cover the model, and slow the window down.
const MOST_DOTS: usize = 20_000;

#[derive(Clone, Default)]
pub struct Highlight {
    /// An item with lit primitives has its words of hidden bits, and then as many of lit bits.
    pub marks: Vec<Option<Bits>>,
    /// The selected nodes on the skin, or a sample of them.
    pub dots: Vec<Anchor>,
}

impl Highlight {
    /// `parts` are indices. A selection of another mesh is left out.
    pub fn new(frame: &Frame, chosen: Option<&Chosen>, parts: &BTreeSet<usize>) -> Self {
        let chosen = chosen.filter(|chosen| Arc::ptr_eq(&chosen.facts, &frame.mesh));
        let elements = chosen.filter(|chosen| !chosen.are_nodes);
        let is_lit_part: Vec<bool> = (0..frame.run.parts.len())
            .map(|part| parts.contains(&part))
            .collect();
        let marks_of = |item: &Item| {
            if !item.role.is_model() || elements.is_none() && parts.is_empty() {
                return None;
            }
            let patch = &item.patch;
            let is_lit = |primitive: usize| {
                is_lit_part[patch.tags[primitive].part()]
                    || elements
                        .is_some_and(|chosen| chosen.flags[patch.elements[primitive] as usize])
            };
            let word = |first: usize| {
                (first..patch.corners.len().min(first + 32))
                    .rev()
                    .fold(0, |word, primitive| {
                        word << 1 | u32::from(is_lit(primitive))
                    })
            };
            let lit: Vec<u32> = (0..patch.corners.len())
                .into_par_iter()
                .step_by(32)
                .with_min_len(512)
                .map(word)
                .collect();
            let hidden = item
                .hidden
                .as_ref()
                .map_or_else(|| vec![0; lit.len()], |bits| bits.to_vec());
            lit.iter()
                .any(|&word| word != 0)
                .then(|| Arc::new([hidden, lit].concat()))
        };
        let nodes = chosen.filter(|chosen| chosen.are_nodes);
        Self {
            marks: frame.items.iter().map(marks_of).collect(),
            dots: nodes.map_or_else(Vec::new, |nodes| dots(frame, nodes)),
        }
    }

    /// Returns a box around what is lit. `chosen` stands in where none of it is on the skin.
    pub fn extent(&self, pose: &Pose, chosen: Option<&Chosen>) -> Option<[DVec3; 2]> {
        let mut found = box_around(self.dots.iter().map(|&dot| pose.place(dot)));
        for (item, marks) in pose.frame.items.iter().zip(&self.marks) {
            let Some(marks) = marks else { continue };
            let is_lit = |&primitive: &usize| {
                marks[marks.len() / 2 + primitive / 32] >> (primitive % 32) & 1 == 1
                    && item.shows(primitive)
            };
            for primitive in (0..item.patch.corners.len()).filter(is_lit) {
                for vertex in item.patch.corners[primitive] {
                    let place = pose.vertex(item, vertex)
                        + pose.part_offset(item.patch.tags[primitive].part());
                    found = joined_boxes(found, [pose.frame.origin + place.as_dvec3(); 2]);
                }
            }
        }
        if let Some(chosen) = chosen.filter(|_| !found[0].is_finite()) {
            let flagged = chosen
                .mesh
                .nodes
                .iter()
                .zip(chosen.nodes())
                .filter(|(_, flag)| *flag);
            found = box_around(flagged.map(|(&node, _)| node.into()));
        }
        found[0].is_finite().then_some(found)
    }
}

fn dots(frame: &Frame, chosen: &Chosen) -> Vec<Anchor> {
    let (mut dots, mut is_due) = (Vec::new(), chosen.flags.clone());
    for item in frame.items.iter().filter(|item| item.role == Role::Skin) {
        let patch = &item.patch;
        for primitive in (0..patch.corners.len()).filter(|&primitive| item.shows(primitive)) {
            for vertex in patch.corners[primitive].map(|vertex| vertex as usize) {
                if std::mem::take(&mut is_due[patch.nodes[vertex] as usize]) {
                    dots.push(Anchor {
                        undeformed: frame.origin + item.displaced(vertex, 0.0).as_dvec3(),
                        displacement: item.displacement(vertex).as_dvec3(),
                        reach: 0.0,
                        part: Some(patch.tags[primitive].part()),
                    });
                }
            }
        }
    }
    let step = dots.len().div_ceil(MOST_DOTS).max(1);
    dots.into_iter().step_by(step).collect()
}
