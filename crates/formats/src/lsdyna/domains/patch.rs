//! The mesh of one domain, in the root file or in a state.

use std::collections::HashMap;

use fringeview_model::{ElementKind, Entities, Ids, Membership, Outline, Result, Shape};

use super::header::WHAT;
use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::mesh::assembly::{Assembly, CellList};
use crate::lsdyna::mesh::lookup::Lookup;
use crate::lsdyna::mesh::shapes::{reduce_shell, reduce_solid};

/// Says how a mesh is laid out. Each starts with the number of entries of a variable.
#[derive(Clone, Copy)]
pub(super) enum MeshLayout {
    /// Nodes, and a group of elements for each shape.
    Shapes {
        shapes: &'static [Outline],
        on_elements: bool,
    },
    /// Nodes, and one group of elements, which may repeat nodes.
    Whole(Outline),
    /// Elements on some nodes of the solver's volume, which go by their ids.
    OnVolume(Outline),
    /// Elements on some nodes of the structure, which go by their internal numbers.
    OnStructure(Outline),
    Particles,
}

impl MeshLayout {
    /// Reads the counts, and steps over the arrays.
    pub fn read<'a>(self, cursor: &mut Cursor<'a>) -> Result<Patch<'a>> {
        let [size] = cursor.counts(WHAT)?;
        let shapes = match &self {
            Self::Particles => {
                let coordinates = Some(cursor.skip(3 * size, WHAT)?);
                return Ok(Patch {
                    coordinates,
                    ..Patch::new(*cursor, size, size, true)
                });
            }
            Self::Shapes { shapes, .. } => shapes,
            Self::Whole(outline) | Self::OnVolume(outline) | Self::OnStructure(outline) => {
                std::slice::from_ref(outline)
            }
        };
        let [nodes] = cursor.counts(WHAT)?;
        let counts = shapes
            .iter()
            .map(|_| cursor.counts(WHAT))
            .collect::<Result<Vec<[usize; 1]>>>()?;
        let mut patch = match self {
            Self::OnVolume(_) | Self::OnStructure(_) => {
                let on_structure = matches!(self, Self::OnStructure(_));
                Patch {
                    on_structure,
                    ids: Some(cursor.skip(nodes, WHAT)?),
                    ..Patch::new(*cursor, size, nodes, false)
                }
            }
            _ => Patch::read_nodes(cursor, size, nodes, self.is_on_elements())?,
        };
        for (&outline, [count]) in shapes.iter().zip(counts) {
            patch.read_group(cursor, outline, count, true)?;
        }
        Ok(patch)
    }

    pub fn is_on_elements(self) -> bool {
        matches!(
            self,
            Self::Shapes {
                on_elements: true,
                ..
            } | Self::Particles
        )
    }
}

pub(super) struct Group<'a> {
    start: Cursor<'a>,
    outline: Outline,
    count: usize,
    /// Says whether a part follows each element's nodes.
    has_part: bool,
}

pub(super) struct Patch<'a> {
    /// The place that errors give.
    pub place: Cursor<'a>,
    /// The entries of each variable.
    pub size: usize,
    pub on_elements: bool,
    pub on_structure: bool,
    pub nodes: usize,
    /// This is `None` for particles.
    pub ids: Option<Cursor<'a>>,
    /// This is `None` where the nodes are another mesh's.
    pub coordinates: Option<Cursor<'a>>,
    pub groups: Vec<Group<'a>>,
    pub element_ids: Option<Cursor<'a>>,
}

/// Says what the entries of a domain's variables belong to.
#[derive(Clone)]
pub(super) struct Target {
    pub entities: Entities,
    /// The entries of each entity.
    pub points: usize,
}

/// A domain's parts among the model's.
#[derive(Default)]
pub(super) struct Parts {
    /// The key is the internal number, or else the user's id.
    pub listed: HashMap<i64, u32>,
    /// The one part of a domain that lists none.
    pub only: Option<u32>,
}

/// The first node and the node ids of the volume that was last added for each solver.
pub(super) type Volumes = HashMap<&'static str, (usize, Vec<i64>)>;

impl<'a> Patch<'a> {
    fn new(place: Cursor<'a>, size: usize, nodes: usize, on_elements: bool) -> Self {
        Self {
            place,
            size,
            on_elements,
            on_structure: false,
            nodes,
            ids: None,
            coordinates: None,
            groups: Vec::new(),
            element_ids: None,
        }
    }

    pub fn read_nodes(
        cursor: &mut Cursor<'a>,
        size: usize,
        nodes: usize,
        on_elements: bool,
    ) -> Result<Self> {
        let empty = Self::new(*cursor, size, nodes, on_elements);
        Ok(Self {
            ids: Some(cursor.skip(nodes, WHAT)?),
            coordinates: Some(cursor.skip(3 * nodes, WHAT)?),
            ..empty
        })
    }

    pub fn read_group(
        &mut self,
        cursor: &mut Cursor<'a>,
        outline: Outline,
        count: usize,
        has_part: bool,
    ) -> Result<()> {
        let start = cursor.skip(
            count * (outline.corner_count() + usize::from(has_part)),
            WHAT,
        )?;
        self.groups.push(Group {
            start,
            outline,
            count,
            has_part,
        });
        Ok(())
    }

    pub fn read_element_ids(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        self.element_ids = Some(cursor.skip(self.elements(), WHAT)?);
        Ok(())
    }

    fn elements(&self) -> usize {
        self.groups.iter().map(|group| group.count).sum()
    }

    /// Adds nothing after an error.
    pub fn add_to(
        &self,
        assembly: &mut Assembly,
        label: &'static str,
        parts: &Parts,
        volumes: &mut Volumes,
    ) -> Result<Target> {
        let fault = |cause: &str| self.place.error(cause);
        let positions = self
            .coordinates
            .map(|mut start| start.points(self.nodes, WHAT))
            .transpose()?;
        let Some(ids) = self
            .ids
            .map(|mut start| start.integers(self.nodes, WHAT))
            .transpose()?
        else {
            let nodes = assembly
                .add_nodes(&positions.unwrap_or_default(), None)
                .map(|node| node as u32)
                .collect();
            let elements = assembly.add_particles(nodes, Membership::All(parts.only.unwrap_or(0)));
            return Ok(Target {
                entities: Entities::Run(elements),
                points: 1,
            });
        };
        let rows = if self.on_elements {
            self.elements()
        } else {
            self.nodes
        };
        let points = self.size.checked_div(rows).unwrap_or(1);
        if points * rows != self.size
            || !(1..=if self.on_elements { 1000 } else { 1 }).contains(&points)
        {
            return Err(fault("its variables are not as long as its mesh"));
        }
        let nodes: Vec<u32> = match volumes.get(label.trim_end_matches(" surface")) {
            _ if positions.is_some() => {
                Some((assembly.nodes.len() as u32..).take(self.nodes).collect())
            }
            _ if self.on_structure => Lookup::internal(assembly.nodes.len()).find_all(&ids),
            Some((first, volume)) => Lookup::of(volume)
                .find_all(&ids)
                .map(|nodes| nodes.iter().map(|node| node + *first as u32).collect()),
            None => None,
        }
        .ok_or_else(|| fault("its surface lies on nodes that are missing"))?;

        let records = self.groups.iter().map(|group| {
            group.start.clone().integers(
                group.count * (group.outline.corner_count() + usize::from(group.has_part)),
                WHAT,
            )
        });
        let records = records.collect::<Result<Vec<_>>>()?;
        // The manual does not say whether elements give their nodes' places in the list or their
        // ids.
        let decode = |lookup: Lookup| self.cells(&records, &lookup, &nodes, parts);
        let (cells, members) = decode(Lookup::internal(self.nodes))
            .or_else(|| decode(Lookup::of(&ids)))
            .ok_or_else(|| fault("its elements refer to nodes or parts that are missing"))?;
        let element_ids = self
            .element_ids
            .map(|mut start| start.integers(members.len(), WHAT))
            .transpose()?;

        if let Some(positions) = positions {
            volumes.insert(
                label,
                (assembly.add_nodes(&positions, Some(&ids)).start, ids),
            );
        }
        let kind = ElementKind::of_dimension(self.groups[0].outline.dimension());
        let elements = assembly.add_block(
            kind,
            cells.finish(),
            element_ids.map(Ids::listed),
            Membership::Each(members),
        );
        Ok(Target {
            entities: if self.on_elements {
                Entities::Run(elements)
            } else {
                Entities::Listed(nodes.into())
            },
            points,
        })
    }

    fn cells(
        &self,
        records: &[Vec<i64>],
        lookup: &Lookup,
        nodes: &[u32],
        parts: &Parts,
    ) -> Option<(CellList, Vec<u32>)> {
        let (mut cells, mut members) = (CellList::new(), Vec::new());
        for (group, records) in self.groups.iter().zip(records) {
            let count = group.outline.corner_count();
            for record in records.chunks(count + usize::from(group.has_part)) {
                let mut corners = [0; 8];
                for (corner, &number) in corners.iter_mut().zip(&record[..count]) {
                    *corner = nodes[lookup.find(number)? as usize];
                }
                let outline = match group.outline {
                    Outline::Hexahedron => reduce_solid(&mut corners),
                    Outline::Quad => reduce_shell(corners.first_chunk_mut()?),
                    outline => outline,
                };
                cells.push(Shape::linear(outline), &corners);
                members.push(
                    parts
                        .only
                        .or_else(|| parts.listed.get(record.get(count)?).copied())?,
                );
            }
        }
        Some((cells, members))
    }
}
