//! A mesh being put together: the structure first, then whatever particles, roads and other solvers
//! add.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use fringeview_model::{
    Block, Cells, ElementKind, Error, Ids, Membership, Mesh, Outline, Part, Result, Shape,
};

pub(crate) struct Assembly {
    pub nodes: Vec<[f64; 3]>,
    pub node_ids: Ids,
    pub blocks: Vec<Block>,
    pub parts: Vec<Part>,
    part_ids: HashSet<i64>,
    highest_part_id: i64,
}

impl Assembly {
    pub fn new(nodes: Vec<[f64; 3]>, node_ids: Ids, blocks: Vec<Block>, parts: Vec<Part>) -> Self {
        let part_ids: HashSet<i64> = parts.iter().map(Part::id).collect();
        let highest_part_id = part_ids.iter().copied().max().unwrap_or(0);
        Self {
            nodes,
            node_ids,
            blocks,
            parts,
            part_ids,
            highest_part_id,
        }
    }

    /// Returns a copy to add to, without the list of parts.
    pub fn reopen(mesh: &Mesh) -> Self {
        let blocks = mesh.blocks().map(|(block, _)| block.clone()).collect();
        Self::new(
            mesh.nodes.clone(),
            mesh.node_ids.clone(),
            blocks,
            Vec::new(),
        )
    }

    pub fn block(&self, kind: ElementKind) -> Option<&Block> {
        self.blocks.iter().find(|block| block.kind == kind)
    }

    /// Nodes without ids are numbered on from the highest.
    pub fn add_nodes(&mut self, positions: &[[f64; 3]], ids: Option<&[i64]>) -> Range<usize> {
        let first = self.nodes.len();
        let mut all: Vec<i64> = (0..first).map(|node| self.node_ids.get(node)).collect();
        let fresh = Ids::From(
            all.iter()
                .max()
                .map_or(1, |highest| highest.saturating_add(1)),
        );
        all.extend((0..positions.len()).map(|node| ids.map_or(fresh.get(node), |ids| ids[node])));
        self.node_ids = Ids::listed(all);
        self.nodes.extend(positions);
        first..self.nodes.len()
    }

    /// Roads, airbags and other solvers number their parts apart, so an id that is taken gives way
    /// to a free one.
    pub fn add_part(&mut self, wanted: Option<i64>, name: String) -> u32 {
        let id = wanted
            .filter(|id| !self.part_ids.contains(id))
            .unwrap_or(self.highest_part_id.saturating_add(1));
        self.part_ids.insert(id);
        self.highest_part_id = self.highest_part_id.max(id);
        self.parts.push(Part { id, name });
        self.parts.len() as u32 - 1
    }

    /// Elements without ids are numbered on from the highest of their kind.
    pub fn add_block(
        &mut self,
        kind: ElementKind,
        cells: Cells,
        ids: Option<Ids>,
        parts: Membership,
    ) -> Range<usize> {
        let first: usize = self.blocks.iter().map(|block| block.cells.len()).sum();
        let elements = first..first + cells.len();
        let ids = ids.unwrap_or_else(|| {
            let alike = self.blocks.iter().filter(|block| block.kind == kind);
            let taken =
                alike.flat_map(|block| (0..block.cells.len()).map(|index| block.ids.get(index)));
            Ids::From(taken.max().map_or(1, |highest| highest.saturating_add(1)))
        });
        if !elements.is_empty() {
            self.blocks.push(Block::new(kind, cells, ids, parts));
        }
        elements
    }

    /// Adds a particle on each node, under the node's id.
    pub fn add_particles(&mut self, nodes: Vec<u32>, parts: Membership) -> Range<usize> {
        let ids = Ids::listed(
            nodes
                .iter()
                .map(|&node| self.node_ids.get(node as usize))
                .collect(),
        );
        self.add_block(
            ElementKind::Point,
            Cells::Uniform {
                shape: Shape::linear(Outline::Point),
                nodes,
            },
            Some(ids),
            parts,
        )
    }

    pub fn finish(self, part_count: usize, path: &Path) -> Result<Mesh> {
        Mesh::new(self.nodes, self.node_ids, self.blocks, part_count)
            .map_err(|cause| Error::damaged(path, cause))
    }
}

/// Cells gathered one at a time.
pub(crate) struct CellList {
    shapes: Vec<Shape>,
    starts: Vec<u32>,
    nodes: Vec<u32>,
}

impl CellList {
    pub fn new() -> Self {
        Self {
            shapes: Vec::new(),
            starts: vec![0],
            nodes: Vec::new(),
        }
    }

    /// Takes as many nodes as the shape has.
    pub fn push(&mut self, shape: Shape, nodes: &[u32]) {
        self.shapes.push(shape);
        self.nodes.extend(&nodes[..shape.node_count()]);
        self.starts.push(self.nodes.len() as u32);
    }

    pub fn finish(self) -> Cells {
        Cells::of_shapes(self.shapes, self.starts, self.nodes)
    }
}
