//! What a variable file leaves unsaid: how long its arrays are, and whose values they hold.

use std::collections::HashMap;
use std::sync::Arc;

use fringeview_model::{Entities, Error, Result, Slab};

use super::element::ElementType;
use super::geometry::{Geometry, Grammar};
use super::stream::Encoding;

#[derive(PartialEq)]
pub(super) struct Layout {
    pub grammar: Grammar,
    pub encoding: Encoding,
    /// The nodes that unstructured parts share come first in the mesh.
    pub shared_nodes: usize,
    pub node_count: usize,
    /// The key is the part's number.
    pub parts: HashMap<i64, PartLayout>,
    /// Lists each structured block's size and first node, in the file's order.
    pub grids: Vec<([usize; 3], usize)>,
}

#[derive(Default, PartialEq)]
pub(super) struct PartLayout {
    pub nodes: Rows,
    /// A structured block has no element type.
    pub sections: Vec<(Option<ElementType>, Rows)>,
}

/// The entities of one array.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Rows {
    pub count: usize,
    pub first: usize,
    /// A flag for each row that has no place in the mesh.
    ghosts: Option<Arc<[bool]>>,
}

impl Rows {
    pub fn run(first: usize, count: usize) -> Self {
        Self {
            count,
            first,
            ghosts: None,
        }
    }

    /// Moves a slab whose entities count from 0 within the array to their place in the mesh.
    pub fn place(&self, slab: Slab) -> Slab {
        let Some(ghosts) = &self.ghosts else {
            return shifted(slab, self.first);
        };
        let places = ghosts.iter().scan(self.first as u32, |next, &ghost| {
            *next += u32::from(!ghost);
            Some((!ghost).then(|| *next - 1))
        });
        let places: Vec<Option<u32>> = places.collect();
        let (mut entities, mut values) = (Vec::new(), Vec::new());
        for row in 0..slab.entities.len() {
            let Some(place) = places[slab.entities.at(row)] else {
                continue;
            };
            entities.push(place);
            for column in 0..slab.columns.len() {
                let mut value = [0.0];
                slab.read(0, column, row, &mut value);
                values.extend(value);
            }
        }
        Slab::owned(
            Entities::Listed(entities.into()),
            values,
            slab.columns.len(),
        )
    }
}

/// Says whether two slabs of one width have the same entities and the same numbers.
pub(super) fn same_values(one: &Slab, other: &Slab) -> bool {
    let rows = one.entities.len();
    let column = |slab: &Slab, column: usize| {
        let mut values = vec![0_f64; rows];
        slab.read(0, column, 0, &mut values);
        values.into_iter().map(f64::to_bits)
    };
    rows == other.entities.len()
        && (0..rows).all(|row| one.entities.at(row) == other.entities.at(row))
        && (0..one.columns.len()).all(|at| rows == 0 || column(one, at).eq(column(other, at)))
}

pub(super) fn shifted(slab: Slab, by: usize) -> Slab {
    let entities = match slab.entities {
        Entities::Run(run) => Entities::Run(run.start + by..run.end + by),
        Entities::Listed(listed) if by == 0 => Entities::Listed(listed),
        Entities::Listed(listed) => {
            Entities::Listed(listed.iter().map(|entity| entity + by as u32).collect())
        }
    };
    Slab {
        entities,
        imaginary: slab.imaginary.map(|twin| Box::new(shifted(*twin, by))),
        ..slab
    }
}

impl Layout {
    pub fn of(geometry: &Geometry) -> Self {
        let shared_nodes = geometry.shared.as_ref().map_or(0, |nodes| nodes.count);
        let (mut nodes, mut elements) = (shared_nodes, 0);
        let (mut parts, mut grids) = (HashMap::new(), Vec::new());
        for part in &geometry.parts {
            let listed = part.sections.iter().map(|section| {
                let ghosts = section
                    .element_type
                    .ghost
                    .then(|| vec![true; section.count].into());
                (Some(section.element_type), section.count, ghosts)
            });
            let block = part
                .grid
                .iter()
                .map(|grid| (None, grid.cell_count(), grid.ghosts.clone()));
            let sections = listed.chain(block).map(|(element_type, count, ghosts)| {
                let rows = Rows {
                    count,
                    first: elements,
                    ghosts,
                };
                elements += rows.ghosts.as_ref().map_or(count, |ghosts| {
                    ghosts.iter().filter(|&&ghost| !ghost).count()
                });
                (element_type, rows)
            });
            parts.insert(
                part.part.id,
                PartLayout {
                    nodes: Rows::run(nodes, part.nodes.count),
                    sections: sections.collect(),
                },
            );
            grids.extend(part.grid.iter().map(|grid| (grid.size, nodes)));
            nodes += part.nodes.count;
        }
        Self {
            grammar: geometry.grammar,
            encoding: geometry.encoding,
            shared_nodes,
            node_count: nodes,
            parts,
            grids,
        }
    }

    /// The positions in `geometry`, which must have this layout's nodes.
    pub fn coordinates(&self, geometry: &Geometry) -> Result<Vec<Slab>> {
        let shared = geometry
            .shared
            .iter()
            .map(|nodes| ("the model".into(), nodes, Rows::run(0, self.shared_nodes)));
        let own = geometry.parts.iter().map(|part| {
            let rows = self
                .parts
                .get(&part.part.id)
                .map(|layout| layout.nodes.clone());
            (
                format!("part {}", part.part.id),
                &part.nodes,
                rows.unwrap_or_default(),
            )
        });
        let mut slabs = Vec::new();
        for (owner, nodes, rows) in shared.chain(own) {
            if nodes.count != rows.count {
                return Err(Error::damaged(
                    &geometry.path,
                    format!("{owner} has {} nodes, not {}", nodes.count, rows.count),
                ));
            }
            if nodes.count > 0 {
                slabs.push(rows.place(nodes.positions()));
            }
        }
        if slabs.iter().map(|slab| slab.entities.len()).sum::<usize>() != self.node_count {
            return Err(Error::damaged(
                &geometry.path,
                "the coordinates of a part are missing",
            ));
        }
        Ok(slabs)
    }
}
