//! The selected elements as the arrays of a VTK unstructured grid. It needs no HDF5.
//!
//! The model's node order is VTK's for every shape here, so a cell's points are its first nodes.
//! A wedge follows VTK's parametric coordinates: its first triangle faces the second.

use std::collections::HashMap;

use fringeview_analysis::Selected;
use fringeview_model::{Cell, Location, Outline, Shape};

use crate::flags::flagged;

/// One of VTK's cell types.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CellType {
    /// VTK's number for it, such as 12 for `VTK_HEXAHEDRON`.
    pub number: u8,
    /// The shape that VTK gets. It has fewer nodes than the element where VTK has no match.
    pub shape: Shape,
}

impl CellType {
    /// The model keeps inner nodes in no fixed order, so only a single one can be placed.
    pub fn of(shape: Shape) -> Self {
        let outline = shape.outline;
        let same = |number| Self { number, shape };
        let (linear, quadratic) = match outline {
            Outline::Point => (1, None),
            Outline::Line => (3, Some(21)),
            Outline::Triangle => (5, Some(22)),
            Outline::Polygon => (7, None),
            Outline::Quad => (9, Some(23)),
            Outline::Tetrahedron => (10, Some(24)),
            Outline::Hexahedron => (12, Some(25)),
            Outline::Wedge => (13, Some(26)),
            Outline::Pyramid => (14, Some(27)),
            Outline::Polyhedron => (42, None),
        };
        match (outline, shape.nodes_per_edge, shape.inner_nodes) {
            (Outline::Quad, 1, 1) => same(28),
            (Outline::Triangle, 1, 1) => same(34),
            (Outline::Line, 2, 0) => same(35),
            (Outline::Triangle, 2, 1) => same(69),
            (_, 1, _) if let Some(number) = quadratic => Self {
                number,
                shape: Shape::quadratic(outline),
            },
            _ => Self {
                number: linear,
                shape: Shape::linear(outline),
            },
        }
    }
}

/// Lists of indices as VTK holds them: list `i` is `items[offsets[i]..offsets[i + 1]]`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Lists {
    pub offsets: Vec<i64>,
    pub items: Vec<i64>,
}

impl Default for Lists {
    fn default() -> Self {
        Self {
            offsets: vec![0],
            items: Vec::new(),
        }
    }
}

impl Lists {
    pub fn count(&self) -> usize {
        self.offsets.len() - 1
    }

    fn push(&mut self, list: impl IntoIterator<Item = i64>) {
        self.items.extend(list);
        self.offsets.push(self.items.len() as i64);
    }
}

/// The points and cells that count, in the mesh's order.
#[derive(Debug, Clone, Default)]
pub struct Grid {
    /// The mesh's node for each point.
    pub nodes: Vec<u32>,
    /// The mesh's element for each cell.
    pub elements: Vec<u32>,
    pub types: Vec<u8>,
    /// The points of each cell. A polyhedron lists each of its points once.
    pub cells: Lists,
    /// The points of each face of a polyhedron.
    pub faces: Lists,
    /// The faces of each cell; only polyhedra have any.
    pub cell_faces: Lists,
    /// Whether some cell has fewer points than its element has nodes.
    pub drops_nodes: bool,
    /// For each node of the mesh that counts, its first point.
    first_points: Vec<u32>,
    /// The further points of nodes that parts share, by node and part.
    further_points: HashMap<(u32, usize), u32>,
}

impl Grid {
    /// Each node that counts is one point.
    pub fn new(selected: &Selected) -> Self {
        Self::of_nodes(selected).with_cells(selected)
    }

    /// A node that several parts share is a point for each, so that values can jump between parts.
    pub fn with_parts_apart(selected: &Selected) -> Self {
        let mut grid = Self::of_nodes(selected);
        let mut first_parts = vec![None; selected.mesh.nodes.len()];
        for &element in &grid.elements {
            let element = selected.mesh.element(element as usize);
            let part = element.part();
            for &node in element.cell().nodes.iter() {
                if *first_parts[node as usize].get_or_insert(part) != part {
                    grid.further_points.entry((node, part)).or_insert_with(|| {
                        grid.nodes.push(node);
                        grid.nodes.len() as u32 - 1
                    });
                }
            }
        }
        grid.with_cells(selected)
    }

    /// Returns the point at a node of one of the grid's elements, which is in `part`.
    #[inline]
    pub fn point_at(&self, node: u32, part: usize) -> usize {
        let further = self.further_points.get(&(node, part));
        *further.unwrap_or(&self.first_points[node as usize]) as usize
    }

    /// Whether some node is more than one point.
    pub fn repeats_nodes(&self) -> bool {
        !self.further_points.is_empty()
    }

    fn of_nodes(selected: &Selected) -> Self {
        let node_count = selected.mesh.nodes.len();
        let listed = |flags: &[bool]| Vec::from_iter(flagged(flags).map(|index| index as u32));
        let nodes = match selected.entities(Location::Node) {
            Some(flags) => listed(&flags),
            None => (0..node_count as u32).collect(),
        };
        let mut first_points = vec![0; node_count];
        for (point, &node) in (0..).zip(&nodes) {
            first_points[node as usize] = point;
        }
        Self {
            nodes,
            elements: listed(&selected.elements()),
            first_points,
            ..Self::default()
        }
    }

    fn with_cells(mut self, selected: &Selected) -> Self {
        let [mut cells, mut faces, mut cell_faces] = <[Lists; 3]>::default();
        for &element in &self.elements {
            let element = selected.mesh.element(element as usize);
            let (cell, part) = (element.cell(), element.part());
            let point = |&node: &u32| self.point_at(node, part) as i64;
            let cell_type = CellType::of(cell.shape);
            let first_face = faces.count();
            match cell.shape.outline {
                Outline::Polyhedron => {
                    cells.push(distinct_nodes(&cell).iter().map(point));
                    for face in 0..cell.face_count() {
                        faces.push(cell.polyhedron_face(face).iter().map(point));
                    }
                }
                Outline::Polygon => cells.push(cell.nodes.iter().map(point)),
                _ => {
                    let kept = cell.nodes.iter().take(cell_type.shape.node_count());
                    cells.push(kept.map(point));
                }
            }
            cell_faces.push(first_face as i64..faces.count() as i64);
            self.types.push(cell_type.number);
            self.drops_nodes |= cell_type.shape != cell.shape;
        }
        Self {
            cells,
            faces,
            cell_faces,
            ..self
        }
    }
}

fn distinct_nodes(cell: &Cell) -> Vec<u32> {
    let mut nodes = cell.nodes.to_vec();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

#[cfg(test)]
mod tests {
    use fringeview_analysis::Selection;
    use fringeview_model::{Block, Cells, ElementKind, Ids, Membership, Mesh};
    use fringeview_testkit::sample::{brick, model};

    use super::*;

    fn selected(mesh: Mesh, part_ids: &[i64]) -> Selected {
        let model = model(mesh, 2, Vec::new(), Vec::new());
        let selection = Selection::of_parts(&model, part_ids).unwrap();
        selection.in_state(&model, 0).unwrap()
    }

    #[test]
    fn a_shape_that_vtk_lacks_keeps_the_nodes_that_have_a_place() {
        let found = |outline, nodes_per_edge, inner_nodes| {
            let found = CellType::of(Shape {
                outline,
                nodes_per_edge,
                inner_nodes,
            });
            (found.number, found.shape.node_count())
        };
        assert_eq!(found(Outline::Wedge, 1, 0), (26, 15));
        assert_eq!(found(Outline::Quad, 1, 1), (28, 9));
        assert_eq!(found(Outline::Hexahedron, 1, 7), (25, 20));
        assert_eq!(found(Outline::Tetrahedron, 2, 4), (10, 4));
    }

    #[test]
    fn only_the_selection_has_points_and_cells() {
        let grid = Grid::new(&selected(brick([2, 1, 0], 2), &[20]));
        assert_eq!((grid.nodes, grid.elements), (vec![1, 2, 4, 5], vec![1]));
        assert_eq!((grid.types, grid.cells.items), (vec![9], vec![0, 1, 3, 2]));
    }

    #[test]
    fn parts_that_are_kept_apart_share_no_point() {
        let grid = Grid::with_parts_apart(&selected(brick([2, 1, 0], 2), &[]));
        assert_eq!(grid.nodes, [0, 1, 2, 3, 4, 5, 1, 4]);
        assert_eq!(grid.cells.items, [0, 1, 4, 3, 6, 2, 5, 7]);
    }

    #[test]
    fn a_polyhedron_has_its_points_once_and_its_faces_beside() {
        let line = Cells::Uniform {
            shape: Shape::linear(Outline::Line),
            nodes: vec![0, 1],
        };
        let faces = vec![0, 2, 1, 0, 1, 4, 1, 2, 4, 2, 0, 4];
        let tetrahedron = Cells::Polyhedra {
            cell_starts: vec![0, 4],
            face_starts: vec![0, 3, 6, 9, 12],
            nodes: faces.clone(),
        };
        let blocks = [(ElementKind::Beam, line), (ElementKind::Solid, tetrahedron)]
            .map(|(kind, cells)| Block::new(kind, cells, Ids::From(1), Membership::All(0)));
        let nodes = brick([1, 1, 1], 1).nodes;
        let mesh = Mesh::new(nodes, Ids::From(1), blocks.into(), 2).unwrap();
        let grid = Grid::new(&selected(mesh, &[]));
        assert_eq!(grid.types, [3, 42]);
        assert_eq!(grid.cells.items, [0, 1, 0, 1, 2, 4]);
        assert_eq!(grid.cell_faces.offsets, [0, 0, 4]);
        assert!(
            grid.faces
                .items
                .into_iter()
                .eq(faces.into_iter().map(i64::from))
        );
    }
}
