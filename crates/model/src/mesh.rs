//! Nodes and elements. Elements are numbered through all blocks, in order, from 0.

use std::ops::Range;
use std::sync::Arc;

use super::cells::{Cell, Cells, highest};
use super::incidence::{Incidence, Incidences};

/// What an element is to the analyst. Values of different kinds are never averaged together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ElementKind {
    Solid,
    ThickShell,
    Shell,
    Beam,
    Point,
}

impl ElementKind {
    pub const ALL: [Self; 5] = [
        Self::Solid,
        Self::ThickShell,
        Self::Shell,
        Self::Beam,
        Self::Point,
    ];

    /// Returns the name that the command line prints.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solid => "solid",
            Self::ThickShell => "thick_shell",
            Self::Shell => "shell",
            Self::Beam => "beam",
            Self::Point => "point",
        }
    }

    pub fn of_dimension(dimension: usize) -> Self {
        match dimension {
            0 => Self::Point,
            1 => Self::Beam,
            2 => Self::Shell,
            _ => Self::Solid,
        }
    }

    pub fn has_volume(self) -> bool {
        matches!(self, Self::Solid | Self::ThickShell)
    }
}

/// The user's numbers for a run of entities.
#[derive(Debug, Clone, PartialEq)]
pub enum Ids {
    /// The ids count up from this one.
    From(i64),
    /// The list is shared, so that a frame can keep the ids without the mesh.
    Listed(Arc<Vec<i64>>),
}

impl Ids {
    pub fn listed(ids: Vec<i64>) -> Self {
        Self::Listed(Arc::new(ids))
    }

    #[inline]
    pub fn get(&self, index: usize) -> i64 {
        match self {
            Self::From(first) => first.wrapping_add(index as i64),
            Self::Listed(ids) => ids[index],
        }
    }

    pub fn listed_count(&self) -> usize {
        match self {
            Self::From(_) => 0,
            Self::Listed(ids) => ids.len(),
        }
    }

    fn covers(&self, count: usize) -> bool {
        !matches!(self, Self::Listed(ids) if ids.len() != count)
    }
}

/// The part of each element of a block, as an index into the model's parts.
#[derive(Debug, Clone, PartialEq)]
pub enum Membership {
    All(u32),
    Each(Vec<u32>),
}

impl Membership {
    #[inline]
    pub fn get(&self, index: usize) -> usize {
        match self {
            Self::All(part) => *part as usize,
            Self::Each(parts) => parts[index] as usize,
        }
    }
}

/// A run of elements of one kind.
#[derive(Debug, Clone, PartialEq)]
pub struct Block {
    pub kind: ElementKind,
    pub cells: Cells,
    pub ids: Ids,
    pub parts: Membership,
    /// Elements that are counted and have values but are never drawn, such as blanked cells.
    pub blanked: Option<Vec<bool>>,
    /// Elements that are drawn and may have values, but are not counted among the model's: they
    /// repeat or mark others, as the facets of a named surface do.
    pub auxiliary: bool,
    /// The share of their radius at which points are drawn.
    pub radius_share: f32,
    /// For each beam, the node that its s axis points to. The list may be empty, and an entry that
    /// is no node of the mesh means none.
    pub orienting_nodes: Vec<u32>,
}

impl Block {
    pub fn new(kind: ElementKind, cells: Cells, ids: Ids, parts: Membership) -> Self {
        Self {
            kind,
            cells,
            ids,
            parts,
            blanked: None,
            auxiliary: false,
            radius_share: 1.0,
            orienting_nodes: Vec::new(),
        }
    }

    fn check(&self, node_count: usize, part_count: usize) -> Result<(), String> {
        self.cells.check(node_count)?;
        let count = self.cells.len();
        let (listed, highest_part) = match &self.parts {
            Membership::All(part) => (true, Some(*part)),
            Membership::Each(parts) => (
                parts.len() == count,
                (!parts.is_empty()).then(|| highest(parts)),
            ),
        };
        if !listed
            || !self.ids.covers(count)
            || self
                .blanked
                .as_ref()
                .is_some_and(|flags| flags.len() != count)
        {
            return Err(format!(
                "{count} {} elements do not each have an id and a part",
                self.kind.name()
            ));
        }
        match highest_part {
            Some(part) if part as usize >= part_count => Err(format!(
                "an element is in part {} of {part_count}",
                u64::from(part) + 1
            )),
            _ => Ok(()),
        }
    }
}

/// A named set that the file defines, across parts.
#[derive(Debug, Clone, PartialEq)]
pub struct Group {
    /// The name is unique within its mesh.
    pub name: String,
    pub members: Members,
}

/// Indices into the mesh; any that lie outside it are ignored.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Members {
    pub elements: Vec<u32>,
    pub nodes: Vec<u32>,
}

/// Particles whose ids are their own, and may repeat those of the mesh or of other clouds.
#[derive(Debug, Clone, PartialEq)]
pub struct Cloud {
    pub nodes: Range<usize>,
    pub elements: Range<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Mesh {
    /// The undeformed positions.
    pub nodes: Vec<[f64; 3]>,
    pub node_ids: Ids,
    /// Lists each part's index and nodes, where the format gives parts their own nodes. The nodes
    /// of a part that is not listed are those that its elements use.
    pub part_nodes: Vec<(u32, Range<usize>)>,
    pub groups: Vec<Group>,
    /// A cloud keeps its place in this list in every state, even while it is empty.
    pub clouds: Vec<Cloud>,
    blocks: Vec<Block>,
    /// The first element of each block, then the number of elements.
    element_starts: Vec<usize>,
    /// This is like `element_starts`, but counts the nodes of the elements.
    element_node_starts: Vec<usize>,
    incidences: Incidences,
}

impl Mesh {
    /// Checks every index once, so that no later step can fail on one. The error is the cause;
    /// the reader adds the file.
    pub fn new(
        nodes: Vec<[f64; 3]>,
        node_ids: Ids,
        blocks: Vec<Block>,
        part_count: usize,
    ) -> Result<Self, String> {
        if !node_ids.covers(nodes.len()) {
            return Err(format!("{} nodes do not each have an id", nodes.len()));
        }
        let (mut element_starts, mut element_node_starts) = (vec![0], vec![0]);
        let (mut elements, mut element_nodes) = (0, 0);
        for block in &blocks {
            block.check(nodes.len(), part_count)?;
            elements += block.cells.len();
            element_nodes += block.cells.nodes_before(block.cells.len());
            element_starts.push(elements);
            element_node_starts.push(element_nodes);
        }
        if nodes.len().max(element_nodes) >= u32::MAX as usize {
            return Err("the mesh has more than 4 billion nodes or element corners".into());
        }
        Ok(Self {
            nodes,
            node_ids,
            part_nodes: Vec::new(),
            groups: Vec::new(),
            clouds: Vec::new(),
            blocks,
            element_starts,
            element_node_starts,
            incidences: Incidences::default(),
        })
    }

    /// Returns the elements of a kind at each node. The first call finds them.
    pub fn incidence(&self, kind: ElementKind) -> &Incidence {
        self.incidences.of(self, kind)
    }

    /// Returns each block with the numbers of its elements.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = (&Block, Range<usize>)> + Clone {
        self.blocks
            .iter()
            .zip(self.element_starts.windows(2))
            .map(|(block, ends)| (block, ends[0]..ends[1]))
    }

    #[inline]
    pub fn element_count(&self) -> usize {
        self.element_starts[self.blocks.len()]
    }

    /// It leaves out the nodes that only stand in for a missing mesh.
    pub fn placed_node_count(&self) -> usize {
        let is_placed = |place: &&[f64; 3]| !place.iter().all(|coordinate| coordinate.is_nan());
        self.nodes.iter().filter(is_placed).count()
    }

    /// Whether some block is of this kind, auxiliary or not.
    pub fn has_kind(&self, kind: ElementKind) -> bool {
        self.blocks.iter().any(|block| block.kind == kind)
    }

    /// Counts the elements of a kind as the analyst does, without auxiliary ones.
    pub fn count_of(&self, kind: ElementKind) -> usize {
        self.blocks()
            .filter(|(block, _)| block.kind == kind && !block.auxiliary)
            .map(|(_, elements)| elements.len())
            .sum()
    }

    /// Results that come without their mesh have ids, but no places.
    pub fn can_be_drawn(&self) -> bool {
        self.element_count() > 0 && self.nodes.iter().any(|node| !node[0].is_nan())
    }

    pub fn element_node_count(&self) -> usize {
        self.element_node_starts[self.blocks.len()]
    }

    /// Searches for the element's block: loops over many elements go through [`Self::blocks`].
    #[inline]
    pub fn element(&self, element: usize) -> Element<'_> {
        let block = self
            .element_starts
            .partition_point(|&start| start <= element)
            - 1;
        Element {
            block: &self.blocks[block],
            index: element - self.element_starts[block],
            block_node_start: self.element_node_starts[block],
        }
    }

    /// Returns the element that an entry of a field at the nodes of elements belongs to.
    pub fn element_of_element_node(&self, element_node: usize) -> usize {
        let (mut low, mut high) = (0, self.element_count());
        while high - low > 1 {
            let middle = low.midpoint(high);
            if self.element(middle).element_nodes().start <= element_node {
                low = middle
            } else {
                high = middle
            }
        }
        low
    }

    /// Returns the node at which such an entry lies.
    pub fn node_of_element_node(&self, element_node: usize) -> usize {
        let element = self.element(self.element_of_element_node(element_node));
        element.node_at(element_node) as usize
    }

    /// Returns the number of elements in each part.
    pub fn part_sizes(&self, part_count: usize) -> Vec<usize> {
        let mut sizes = vec![0; part_count];
        for block in &self.blocks {
            match &block.parts {
                Membership::All(part) => sizes[*part as usize] += block.cells.len(),
                Membership::Each(parts) => {
                    for &part in parts {
                        sizes[part as usize] += 1;
                    }
                }
            }
        }
        sizes
    }
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub block: &'a Block,
    /// This is the element's index within its block.
    pub index: usize,
    block_node_start: usize,
}

impl<'a> Element<'a> {
    #[inline]
    pub fn id(&self) -> i64 {
        self.block.ids.get(self.index)
    }

    #[inline]
    pub fn part(&self) -> usize {
        self.block.parts.get(self.index)
    }

    #[inline]
    pub fn cell(&self) -> Cell<'a> {
        self.block.cells.get(self.index)
    }

    /// Returns this element's entries in a field at the nodes of elements, in the order of its
    /// nodes.
    #[inline]
    pub fn element_nodes(&self) -> Range<usize> {
        let before = |index| self.block_node_start + self.block.cells.nodes_before(index);
        before(self.index)..before(self.index + 1)
    }

    /// Returns the node at which one of those entries lies.
    pub fn node_at(&self, element_node: usize) -> u32 {
        self.cell().nodes[element_node - self.element_nodes().start]
    }
}
