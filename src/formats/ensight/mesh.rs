//! From a geometry file's parts to one mesh, with their nodes and elements one part after another.

use std::collections::HashMap;
use std::ops::Range;

use super::element::ElementType;
use super::geometry::{Geometry, PartGeometry, Section};
use super::stream::Encoding;
use crate::error::{Error, Result};
use crate::model::{Block, Cells, ElementKind, Entities, Ids, Membership, Mesh, Outline, Shape, Slab};

/// What a variable file leaves unsaid: how long its arrays are, and whose values they hold.
#[derive(PartialEq)]
pub(super) struct Layout {
    pub encoding: Encoding,
    /// By the part's number.
    pub parts: HashMap<i64, PartLayout>,
}

#[derive(Default, PartialEq)]
pub(super) struct PartLayout {
    pub nodes: Range<usize>,
    /// The range of a ghost section has the right length, but no place in the mesh.
    pub sections: Vec<(ElementType, Range<usize>)>,
}

impl Layout {
    pub fn of(geometry: &Geometry) -> Self {
        let (mut nodes, mut elements) = (0, 0);
        let mut parts = HashMap::new();
        for part in &geometry.parts {
            let mut layout = PartLayout { nodes: nodes..nodes + part.node_count, sections: Vec::new() };
            for section in &part.sections {
                layout.sections.push((section.element_type, elements..elements + section.count));
                elements += if section.element_type.ghost { 0 } else { section.count };
            }
            nodes = layout.nodes.end;
            parts.insert(part.part.id, layout);
        }
        Self { encoding: geometry.encoding, parts }
    }

    /// The positions in `geometry`, which must have this layout's nodes.
    pub fn coordinates(&self, geometry: &Geometry) -> Result<Vec<Slab>> {
        let mut slabs = Vec::new();
        for part in &geometry.parts {
            let nodes = self.parts.get(&part.part.id).map_or(0..0, |layout| layout.nodes.clone());
            if nodes.len() != part.node_count {
                let cause = format!("part {} has {} nodes, not {}", part.part.id, part.node_count, nodes.len());
                return Err(Error::in_file(&geometry.path, cause));
            }
            slabs.extend(part.coordinates.clone().map(|reals| reals.into_slab(Entities::Run(nodes), &[0, 1, 2])));
        }
        if slabs.iter().map(|slab| slab.entities.len()).sum::<usize>() != self.node_count() {
            return Err(Error::in_file(&geometry.path, "the coordinates of a part are missing"));
        }
        Ok(slabs)
    }

    fn node_count(&self) -> usize {
        self.parts.values().map(|part| part.nodes.len()).sum()
    }
}

/// `part_indices` gives each part number's place among the model's parts.
pub(super) fn build(geometry: &Geometry, part_indices: &HashMap<i64, u32>) -> Result<Mesh> {
    let fault = |cause: String| Error::in_file(&geometry.path, cause);
    let mut nodes = vec![[0.0; 3]; geometry.parts.iter().map(|part| part.node_count).sum()];
    let (mut blocks, mut part_nodes, mut node_ids) = (Vec::new(), Vec::new(), Vec::new());
    let (mut first_node, mut first_element) = (0, 0);
    let has_node_ids = geometry.parts.iter().any(|part| part.node_ids.is_some());
    for part in &geometry.parts {
        let id = part.part.id;
        let index = *part_indices.get(&id).ok_or_else(|| fault(format!("part {id} is new; open the case again")))?;
        let own = first_node..first_node + part.node_count;
        if let Some(coordinates) = &part.coordinates {
            let mut values = coordinates.values();
            for axis in 0..3 {
                nodes[own.clone()].iter_mut().zip(&mut values).for_each(|(node, value)| node[axis] = value);
            }
        }
        match &part.node_ids {
            Some(ids) => node_ids.extend(ids.map(|id| id)),
            None if has_node_ids => node_ids.extend(own.clone().map(|node| node as i64 + 1)),
            None => {}
        }
        for section in part.sections.iter().filter(|section| !section.element_type.ghost && section.count > 0) {
            let kind = ElementKind::of_dimension(section.element_type.shape.outline.dimension());
            let ids = section.ids.as_ref().map_or(Ids::From(first_element + 1), |ids| Ids::Listed(ids.map(|id| id)));
            let cells = cells(part, section, first_node).map_err(fault)?;
            blocks.push(Block::new(kind, cells, ids, Membership::All(index)));
            first_element += section.count as i64;
        }
        first_node = own.end;
        part_nodes.push((index, own));
    }
    let node_ids = if has_node_ids { Ids::Listed(node_ids) } else { Ids::From(1) };
    let mut mesh = Mesh::new(nodes, node_ids, blocks, part_indices.len()).map_err(fault)?;
    mesh.part_nodes = part_nodes;
    Ok(mesh)
}

fn cells(part: &PartGeometry, section: &Section, first_node: usize) -> Result<Cells, String> {
    let mut nodes = section.nodes.indices(first_node, part.node_count).map_err(|(position, node)| {
        let (id, keyword, count) = (part.part.id, &section.keyword, part.node_count);
        format!("part {id} has {count} nodes, but entry {} of its {keyword} elements is node {node}", position + 1)
    })?;
    section.element_type.reorder(&mut nodes);
    let (shape, face_starts): (Shape, _) = (section.element_type.shape, section.face_starts.clone());
    Ok(match shape.outline {
        Outline::Polygon => Cells::Mixed { shapes: vec![shape; section.count], starts: face_starts, nodes },
        Outline::Polyhedron => Cells::Polyhedra { cell_starts: section.cell_starts.clone(), face_starts, nodes },
        _ => Cells::Uniform { shape, nodes },
    })
}

/// Whether two meshes differ only in where their nodes are.
pub(super) fn same_topology(one: &Mesh, other: &Mesh) -> bool {
    one.part_nodes == other.part_nodes && one.node_ids == other.node_ids && one.blocks().eq(other.blocks())
}
