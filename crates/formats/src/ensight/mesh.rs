//! From a geometry file's parts to one mesh, with their nodes and elements one part after another.

use std::collections::HashMap;

use fringeview_model::{
    Block, Cells, ElementKind, Error, ErrorKind, Ids, Membership, Mesh, MeshSize, Outline, Result,
    Shape,
};
use rayon::prelude::*;

use super::companions::Boundaries;
use super::geometry::{Geometry, Grid, Nodes, Section};
use super::layout::Layout;

/// Our own export keeps orientation and reference nodes in a part of this name. They are not drawn
/// in the model that they came from either.
const UNATTACHED_NODES: &str = "unattached nodes";

/// Holds what the meshes of all steps share.
pub(super) struct Builder {
    /// Gives each part number's place among the model's parts.
    pub part_indices: HashMap<i64, u32>,
    pub part_count: usize,
    pub boundaries: Option<Boundaries>,
}

impl Builder {
    pub fn build(&self, geometry: &Geometry, layout: &Layout) -> Result<Mesh> {
        size_of_mesh(geometry, layout).check_reading(&geometry.path)?;
        let (nodes, blocks) = rayon::join(
            || positions(geometry, layout.node_count),
            || self.blocks(geometry, layout),
        );
        let fault = |cause: String| Error::damaged(&geometry.path, cause);
        let mut blocks = blocks?;
        if let Some(boundaries) = &self.boundaries {
            let count = blocks.iter().map(|block| block.cells.len()).sum();
            blocks.extend(boundaries.blocks(layout, &self.part_indices, count)?);
        }
        let node_ids = node_ids(geometry);
        blocks.extend(self.lone_nodes(geometry, layout, &node_ids));
        let mut mesh = Mesh::new(nodes, node_ids, blocks, self.part_count).map_err(fault)?;
        for part in geometry
            .parts
            .iter()
            .filter(|part| geometry.shared.is_none() || part.grid.is_some())
        {
            let nodes = &layout.parts[&part.part.id].nodes;
            mesh.part_nodes.push((
                self.part_indices[&part.part.id],
                nodes.first..nodes.first + nodes.count,
            ));
        }
        Ok(mesh)
    }

    /// Returns a point for each node of the parts that have no elements, such as sampled lines.
    fn lone_nodes(&self, geometry: &Geometry, layout: &Layout, node_ids: &Ids) -> Vec<Block> {
        let mut blocks = Vec::new();
        for part in &geometry.parts {
            let placed = &layout.parts[&part.part.id];
            let nodes = placed.nodes.first..placed.nodes.first + placed.nodes.count;
            let has_elements = placed.sections.iter().any(|(_, rows)| rows.count > 0);
            if nodes.is_empty() || has_elements || part.part.name == UNATTACHED_NODES {
                continue;
            }
            let ids = match node_ids {
                Ids::From(_) => Ids::From(node_ids.get(nodes.start)),
                Ids::Listed(all) => Ids::listed(all[nodes.clone()].into()),
            };
            let cells = Cells::Uniform {
                shape: Shape::linear(Outline::Point),
                nodes: nodes.map(|node| node as u32).collect(),
            };
            let parts = Membership::All(self.part_indices[&part.part.id]);
            blocks.push(Block {
                auxiliary: true,
                ..Block::new(ElementKind::Point, cells, ids, parts)
            });
        }
        blocks
    }

    fn blocks(&self, geometry: &Geometry, layout: &Layout) -> Result<Vec<Block>> {
        let mut blocks = Vec::new();
        for part in &geometry.parts {
            let (id, placed) = (part.part.id, &layout.parts[&part.part.id]);
            let Some(&index) = self.part_indices.get(&id) else {
                let cause = format!("part {id} is new; open the case again");
                return Err(Error::in_file(
                    ErrorKind::FileChanged,
                    &geometry.path,
                    cause,
                ));
            };
            let (first_node, node_count) = match geometry.shared {
                Some(_) => (0, layout.shared_nodes),
                None => (placed.nodes.first, placed.nodes.count),
            };
            for (section, (_, rows)) in part.sections.iter().zip(&placed.sections) {
                if section.element_type.ghost || section.count == 0 {
                    continue;
                }
                let nodes =
                    section
                        .nodes
                        .indices(first_node, node_count)
                        .map_err(|(position, node)| {
                            let (entry, keyword) = (position + 1, &section.keyword);
                            let cause = format!(
                                "part {id} has {node_count} nodes, but entry {entry} of its \
                         {keyword} elements is node {node}"
                            );
                            Error::damaged(&geometry.path, cause)
                        })?;
                let kind =
                    ElementKind::of_dimension(section.element_type.shape.outline.dimension());
                let ids = section
                    .ids
                    .as_ref()
                    .map_or(Ids::From(rows.first as i64 + 1), |ids| {
                        Ids::listed(ids.to_vec())
                    });
                blocks.push(Block::new(
                    kind,
                    cells(section, nodes),
                    ids,
                    Membership::All(index),
                ));
            }
            if let Some(grid) = part.grid.as_ref().filter(|grid| grid.cell_count() > 0) {
                blocks.push(grid_block(
                    grid,
                    placed.nodes.first,
                    placed.sections[0].1.first,
                    index,
                ));
            }
        }
        Ok(blocks)
    }
}

fn size_of_mesh(geometry: &Geometry, layout: &Layout) -> MeshSize {
    let mut size = MeshSize {
        nodes: layout.node_count as u64,
        ..MeshSize::default()
    };
    for part in &geometry.parts {
        size.elements += part.grid.as_ref().map_or(0, Grid::cell_count) as u64;
        for section in &part.sections {
            size.elements += section.count as u64;
            size.element_nodes += section.nodes.count() as u64;
            size.listed_ids += section.ids.as_ref().map_or(0, |_| section.count) as u64;
        }
    }
    for nodes in geometry.nodes().filter(|nodes| nodes.ids.is_some()) {
        size.listed_ids += nodes.count as u64;
    }
    size
}

fn positions(geometry: &Geometry, count: usize) -> Vec<[f64; 3]> {
    const ROWS: usize = 512;
    let mut positions = vec![[0.0; 3]; count];
    let mut first = 0;
    for nodes in geometry.nodes() {
        let slab = nodes.positions();
        positions[first..][..nodes.count]
            .par_chunks_mut(ROWS)
            .with_min_len(64)
            .enumerate()
            .for_each(|(chunk, out)| {
                let values = &mut [0.0; ROWS][..out.len()];
                for axis in 0..3 {
                    slab.read(0, axis, chunk * ROWS, values);
                    for (node, value) in out.iter_mut().zip(&*values) {
                        node[axis] = *value;
                    }
                }
            });
        first += nodes.count;
    }
    positions
}

fn node_ids(geometry: &Geometry) -> Ids {
    if geometry.nodes().all(|nodes| nodes.ids.is_none()) {
        return Ids::From(1);
    }
    let mut all = Vec::new();
    for Nodes { count, ids, .. } in geometry.nodes() {
        match ids {
            Some(ids) if all.is_empty() => all = ids.to_vec(),
            Some(ids) => all.extend(ids.to_vec()),
            None => all.extend((all.len() as i64 + 1..).take(*count)),
        }
    }
    Ids::listed(all)
}

fn cells(section: &Section, mut nodes: Vec<u32>) -> Cells {
    section.element_type.reorder(&mut nodes);
    let (shape, face_starts) = (section.element_type.shape, section.face_starts.clone());
    match shape.outline {
        Outline::Polygon => Cells::Mixed {
            shapes: vec![shape; section.count],
            starts: face_starts,
            nodes,
        },
        Outline::Polyhedron => Cells::Polyhedra {
            cell_starts: section.cell_starts.clone(),
            face_starts,
            nodes,
        },
        _ => Cells::Uniform { shape, nodes },
    }
}

/// It stays implicit, unless ghost cells have to be taken out of it.
fn grid_block(grid: &Grid, first_node: usize, first_element: usize, part: u32) -> Block {
    let all = Cells::Grid {
        size: grid.size.map(|nodes| nodes as u32),
        first_node: first_node as u32,
    };
    let shape = all.get(0).shape;
    let real =
        || (0..all.len()).filter(|&cell| grid.ghosts.as_ref().is_none_or(|ghosts| !ghosts[cell]));
    let ids = grid.ids.as_ref().map(|ids| ids.to_vec());
    let ids = ids.map_or(Ids::From(first_element as i64 + 1), |ids| {
        Ids::listed(real().map(|cell| ids[cell]).collect())
    });
    let outside = grid
        .iblank
        .as_ref()
        .map(|flags| flags.map(|flag| flag == 0))
        .filter(|flags| flags.contains(&true));
    let blanked = outside.map(|outside| {
        real()
            .map(|cell| {
                all.get(cell)
                    .nodes
                    .iter()
                    .any(|&node| outside[node as usize - first_node])
            })
            .collect()
    });
    let cells = match grid.ghosts {
        Some(_) => Cells::Uniform {
            shape,
            nodes: real()
                .flat_map(|cell| all.get(cell).nodes.to_vec())
                .collect(),
        },
        None => all,
    };
    Block {
        blanked,
        ..Block::new(
            ElementKind::of_dimension(shape.outline.dimension()),
            cells,
            ids,
            Membership::All(part),
        )
    }
}

/// Returns whether two meshes differ only in where their nodes are.
pub(super) fn same_topology(one: &Mesh, other: &Mesh) -> bool {
    one.part_nodes == other.part_nodes
        && one.node_ids == other.node_ids
        && one.blocks().eq(other.blocks())
}

/// One mesh of several, in their order. Ids that were only counted go on counting.
pub(super) fn join(meshes: &[&Mesh], part_count: usize) -> Result<Mesh, String> {
    let (mut nodes, mut node_ids, mut blocks, mut part_nodes) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut first_element = 0;
    let moved = |ids: &Ids, by: usize| match ids {
        Ids::From(first) => Ids::From(first + by as i64),
        listed => listed.clone(),
    };
    for mesh in meshes {
        let first = nodes.len();
        let ids = moved(&mesh.node_ids, first);
        node_ids.extend((0..mesh.nodes.len()).map(|node| ids.get(node)));
        nodes.extend_from_slice(&mesh.nodes);
        part_nodes.extend(
            mesh.part_nodes
                .iter()
                .map(|(part, own)| (*part, first + own.start..first + own.end)),
        );
        for (block, _) in mesh.blocks() {
            let mut block = Block {
                ids: moved(&block.ids, first_element),
                ..block.clone()
            };
            let indices = match &mut block.cells {
                Cells::Uniform { nodes, .. }
                | Cells::Mixed { nodes, .. }
                | Cells::Polyhedra { nodes, .. } => &mut nodes[..],
                Cells::Grid { first_node, .. } => std::slice::from_mut(first_node),
                Cells::Unread(_) => &mut [],
            };
            for node in indices.iter_mut() {
                *node = node.wrapping_add(first as u32);
            }
            blocks.push(block);
        }
        first_element += mesh.element_count();
    }
    let mut mesh = Mesh::new(nodes, Ids::listed(node_ids), blocks, part_count)?;
    mesh.part_nodes = part_nodes;
    Ok(mesh)
}
