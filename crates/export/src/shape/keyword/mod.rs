//! Nodes and elements as LS-DYNA's keyword cards, for a deck to include.
//!
//! It has no `*PART`: the results do not know sections and materials, and the deck that includes
//! the mesh has its own. That also keeps a mesh beside its run from being taken for the run's deck.

mod cards;
mod elements;
mod numbering;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use cards::Cards;
use elements::Section;
use fringeview_model::{Element, ElementKind, Error, Result};
use numbering::Numbering;

use super::DeformedShape;
use crate::flags::flagged;
use crate::notes::{AddIf, Notes};

/// The second line, by which a later export knows a file that it may replace.
const SIGNATURE: &str = "$ Mesh written by fringeview";
/// Any deck has a keyword within this many bytes, after its opening comments.
const HEAD_BYTES: u64 = 1 << 20;
const COMMENT_LETTERS: usize = 78;

/// Fails where `path` has keywords that are not an earlier export's. No search finds every deck of
/// a run, so none is ever replaced.
pub(super) fn check_is_no_deck(path: &Path) -> Result<()> {
    if !path.is_file() {
        return Ok(());
    }
    let unreadable = |cause: io::Error| Error::io(path, format!("cannot be read: {cause}"));
    let head = File::open(path).map_err(unreadable)?.take(HEAD_BYTES);
    let mut has_keywords = false;
    for (index, line) in BufReader::new(head).split(b'\n').enumerate() {
        let line = line.map_err(unreadable)?;
        if index == 1 && line.starts_with(SIGNATURE.as_bytes()) {
            return Ok(());
        }
        // This passes over blanks, a byte-order mark and the zeros of UTF-16.
        has_keywords |= line.into_iter().find(u8::is_ascii_graphic) == Some(b'*');
    }
    if has_keywords {
        let cause = "is a keyword deck that fringeview did not write; choose another name";
        return Err(Error::request_of(path, cause));
    }
    Ok(())
}

pub(super) struct KeywordMesh<'a> {
    shape: &'a DeformedShape<'a>,
    /// The numbers in the mesh of each section's elements.
    sections: BTreeMap<Section, Vec<usize>>,
    nodes: Vec<usize>,
    parts: Vec<usize>,
    node_ids: Numbering,
    element_ids: Numbering,
    part_ids: Numbering,
}

impl<'a> KeywordMesh<'a> {
    pub fn new(shape: &'a DeformedShape, notes: &mut Notes) -> Result<Self> {
        let (model, mesh) = (shape.model, &shape.mesh);
        let mut sections = BTreeMap::<Section, Vec<usize>>::new();
        let mut has_node = vec![false; mesh.nodes.len()];
        let mut has_part = vec![false; model.parts().len()];
        let (mut loses_nodes, mut loses_elements, mut has_particles) = (false, false, false);
        for (number, element) in shape.elements() {
            let cell = element.cell();
            if element.block.kind == ElementKind::Point {
                has_node[cell.nodes[0] as usize] = true;
                has_particles = true;
            } else if let Some((section, corners)) = Section::of(&element) {
                sections.entry(section).or_default().push(number);
                has_part[element.part()] = true;
                for node in nodes_of(shape, &element, corners) {
                    has_node[node as usize] = true;
                }
                loses_nodes |= corners.iter().max() < Some(&(cell.nodes.len() - 1));
            } else {
                loses_elements = true;
            }
        }
        let nodes: Vec<usize> = flagged(&has_node).collect();
        let parts: Vec<usize> = flagged(&has_part).collect();
        if nodes.is_empty() {
            return Err(shape.refusal("nothing that is chosen is an element that LS-DYNA has"));
        }
        notes.add_if(
            loses_nodes,
            "higher-order elements are written by their corners, except 10-node tetrahedra and \
                8-node shells",
        );
        notes.add_if(
            loses_elements,
            "polyhedra, and polygons of over four corners, are left out",
        );
        notes.add_if(
            has_particles,
            "particles and other points are written as nodes alone",
        );
        let node_id = |node: usize| ((), mesh.node_ids.get(node));
        let element_id = |number: usize| {
            let element = mesh.element(number);
            (element.block.kind, element.id())
        };
        let part_id = |part: usize| ((), model.parts()[part].id);
        let elements: Vec<usize> = sections.values().flatten().copied().collect();
        Ok(Self {
            node_ids: Numbering::new("nodes", &nodes, node_id, notes),
            element_ids: Numbering::new("elements", &elements, element_id, notes),
            part_ids: Numbering::new("parts", &parts, part_id, notes),
            shape,
            sections,
            nodes,
            parts,
        })
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (shape, numberings) = (
            self.shape,
            [&self.node_ids, &self.element_ids, &self.part_ids],
        );
        let highest = numberings.map(Numbering::highest).into_iter().max();
        let mut cards = Cards::begin(out, highest.unwrap_or(0))?;
        cards.line(&format!("{SIGNATURE}: {}", shape.describe()))?;
        if !shape.model.title().is_empty() {
            cards.line(&comment(shape.model.title()))?;
        }
        for &index in &self.parts {
            let (part, id) = (&shape.model.parts()[index], self.part_ids.of(index));
            let former = if id == part.id {
                String::new()
            } else {
                format!(" (was {})", part.id)
            };
            cards.line(&comment(&format!("Part {id}{former} {}", part.name)))?;
        }
        cards.line("*NODE")?;
        for &node in &self.nodes {
            cards.node(
                self.node_ids.of(node),
                shape.places[node],
                shape.model.summary.precision,
            )?;
        }
        for (section, numbers) in &self.sections {
            cards.line(section.keyword())?;
            for &number in numbers {
                self.write_element(&mut cards, number)?;
            }
        }
        cards.line("*END")
    }

    fn write_element(&self, cards: &mut Cards, number: usize) -> io::Result<()> {
        let element = self.shape.mesh.element(number);
        let Some((section, corners)) = Section::of(&element) else {
            return Ok(());
        };
        let ids = [
            self.element_ids.of(number),
            self.part_ids.of(element.part()),
        ];
        let nodes = nodes_of(self.shape, &element, corners);
        let nodes = nodes.map(|node| self.node_ids.of(node as usize));
        if section == Section::TenNodeSolid {
            cards.integers(ids)?;
            cards.integers(nodes)
        } else {
            cards.integers(ids.into_iter().chain(nodes))
        }
    }
}

/// Returns the nodes of an element's card. A beam's third is the one that orients it.
fn nodes_of(
    shape: &DeformedShape,
    element: &Element,
    corners: &'static [usize],
) -> impl Iterator<Item = u32> {
    let orienting = element.block.orienting_nodes.get(element.index).copied();
    let orienting =
        orienting.filter(|&node| (node as usize) < shape.places.len() && shape.has_place(node));
    let cell = element.cell();
    let nodes = corners.iter().map(move |&corner| cell.nodes[corner]);
    nodes.chain(orienting)
}

/// A name from a file must not start a line of its own.
fn comment(text: &str) -> String {
    let plain = text.replace(char::is_control, " ");
    let kept = &plain[..plain.floor_char_boundary(COMMENT_LETTERS)];
    format!("$ {}", kept.trim_end())
}
