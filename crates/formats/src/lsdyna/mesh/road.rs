//! Rigid road surfaces: segments with nodes of their own, which move as whole surfaces.

use std::ops::Range;

use fringeview_model::{ElementKind, Location, Membership, Result, Shape, ValueType};

use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::header::control::Control;
use crate::lsdyna::mesh::assembly::{Assembly, CellList};
use crate::lsdyna::mesh::lookup::Lookup;
use crate::lsdyna::mesh::shapes::reduce_shell;
use crate::lsdyna::state::fields::{FieldCatalogue, Origin};
use crate::lsdyna::state::rigid::Rate;

const WHAT: &str = "the rigid road surfaces";

pub(crate) struct Road {
    ids: Vec<i64>,
    positions: Vec<[f64; 3]>,
    /// Each surface has its id, and four nodes for each segment.
    surfaces: Vec<(i64, Vec<u32>)>,
    moves: bool,
}

pub(crate) struct RoadMotion {
    pub nodes: Range<usize>,
    /// The surface that each node moves with.
    surfaces: Vec<usize>,
    /// The words of a state that hold the surfaces' displacements and velocities.
    words: Range<usize>,
}

impl Road {
    /// Moves on only if the surfaces are sound.
    pub fn read(start: &mut Cursor, control: &Control) -> Result<Self> {
        let mut cursor = *start;
        let [nodes, segments, count, motion] = cursor.counts(WHAT)?;
        let ids = if control.wide_ids {
            cursor.wide_integers(nodes, WHAT)?
        } else {
            cursor.integers(nodes, WHAT)?
        };
        let positions = cursor.points(nodes, WHAT)?;
        let mut lists = Vec::new();
        for _ in 0..count {
            let (id, [segments]) = (cursor.integer(WHAT)?, cursor.counts(WHAT)?);
            lists.push((id, cursor.integers(4 * segments, WHAT)?));
        }
        let under = |lookup: Lookup| {
            lists
                .iter()
                .map(|(id, nodes)| Some((*id, lookup.find_all(nodes)?)))
                .collect()
        };
        let surfaces: Option<Vec<_>> = under(Lookup::of(&ids));
        let adds_up =
            count > 0 && lists.iter().map(|list| list.1.len()).sum::<usize>() == 4 * segments;
        let Some(surfaces) = surfaces
            .or_else(|| under(Lookup::internal(nodes)))
            .filter(|_| adds_up)
        else {
            return Err(start.error(format!(
                "the segments of {WHAT} do not fit their counts or their nodes"
            )));
        };
        *start = cursor;
        Ok(Self {
            ids,
            positions,
            surfaces,
            moves: motion != 0,
        })
    }

    pub fn add_to(&self, assembly: &mut Assembly, catalogue: &mut FieldCatalogue) -> RoadMotion {
        let nodes = assembly.add_nodes(&self.positions, Some(&self.ids));
        let (mut cells, mut parts, mut surfaces) =
            (CellList::new(), Vec::new(), vec![0; nodes.len()]);
        for (surface, (id, segments)) in self.surfaces.iter().enumerate() {
            let part = assembly.add_part(None, format!("Rigid road {id}"));
            for &node in segments.iter() {
                surfaces[node as usize] = surface;
            }
            for segment in segments.as_chunks::<4>().0 {
                let mut corners = segment.map(|node| node + nodes.start as u32);
                cells.push(Shape::linear(reduce_shell(&mut corners)), &corners);
                parts.push(part);
            }
        }
        assembly.add_block(
            ElementKind::Shell,
            cells.finish(),
            None,
            Membership::Each(parts),
        );
        let first_word = catalogue.end;
        if self.moves {
            catalogue.end += 6 * self.surfaces.len();
        }
        let words = first_word..catalogue.end;
        catalogue.add(
            "displacement",
            Location::Node,
            ValueType::Vector,
            Origin::Road(Rate::Displacement),
        );
        if self.moves {
            catalogue.add(
                "velocity",
                Location::Node,
                ValueType::Vector,
                Origin::Road(Rate::Velocity),
            );
        }
        RoadMotion {
            nodes,
            surfaces,
            words,
        }
    }
}

impl RoadMotion {
    /// Returns the displacement or the velocity of each node.
    pub fn vectors(&self, state: Cursor, rate: Rate) -> Result<Vec<[f64; 3]>> {
        let stored = state
            .ahead(self.words.start)
            .points(self.words.len() / 3, WHAT)?;
        let column = match rate {
            Rate::Displacement => 0,
            Rate::Velocity => 1,
            Rate::Acceleration => unreachable!("a road has no acceleration field"),
        };
        let of = |surface: &usize| {
            stored
                .get(2 * surface + column)
                .copied()
                .unwrap_or_default()
        };
        Ok(self.surfaces.iter().map(of).collect())
    }
}
