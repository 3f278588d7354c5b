//! The mesh of a state, from coordinates and connectivity.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use fringeview_model as model;
use fringeview_model::{
    Cells, ElementKind, Error, ErrorKind, Ids, Location, Membership, Mesh, Result,
};

use super::block::{Block, Kind, entity_ids};
use super::catalog::Catalog;
use super::frames::Frames;
use super::hdf::Node;
use super::lookup::Lookup;
use super::names::{Names, Parts, node_type, part_type};
use super::table::{Table, TrackedVariable};
use super::{collectors, element};

/// The solver puts results, ids and flags of all its bricks, wedges and tetrahedra under this type.
const SOLID: &str = "SOLID";

/// Says where the nodes of one type are.
pub(super) struct NodeSource {
    pub coordinates: TrackedVariable,
    pub displacement: Option<TrackedVariable>,
    /// The states in which elements on these nodes are defined anew.
    remeshed: BTreeSet<usize>,
}

/// Says what all of a run's meshes are made from.
pub(super) struct MeshSources {
    pub parts: Parts,
    pub nodes: BTreeMap<String, NodeSource>,
    /// Gives each element type the entity types that it goes by, from the widest to its own.
    elements: BTreeMap<String, Vec<String>>,
    /// The states with a mesh of their own.
    changes: BTreeSet<usize>,
}

pub(super) struct Geometry {
    pub mesh: Arc<Mesh>,
    pub places: Places,
}

/// Finds nodes and elements in the mesh. The keys are entity types.
#[derive(Default)]
pub(super) struct Places {
    pub nodes: HashMap<String, Lookup>,
    pub elements: HashMap<String, Lookup>,
    /// Lists the ids that several element types have under one wider type. They find nothing there.
    pub ambiguous: BTreeMap<String, Vec<i64>>,
}

pub(super) fn is_coordinates(quantity: &TrackedVariable) -> bool {
    quantity.variable.is_named(&["COORDINATE", "COORDINATES"])
        && is_position(quantity)
        && !quantity.layout().complex
}

fn is_position(quantity: &TrackedVariable) -> bool {
    matches!(quantity.variable.count(), 2 | 3)
        && !quantity.layout().intra
        && quantity.layout().series.is_none()
}

/// The real parts of a row of two or three components.
pub(super) fn vector(table: &Table, row: usize) -> [f64; 3] {
    let row = table.row(row);
    [0, 1, 2].map(|axis| {
        if axis < table.width {
            row[axis * table.parts]
        } else {
            0.0
        }
    })
}

impl MeshSources {
    pub fn read(
        catalog: &Catalog,
        quantities: &[TrackedVariable],
        frames: &Frames,
    ) -> Result<Self> {
        let (mut elements, mut remeshed) = (
            BTreeMap::new(),
            BTreeMap::from([("NODE".to_owned(), BTreeSet::new())]),
        );
        for track in catalog.tracks(Kind::Connectivity) {
            let node = track.first().open()?;
            let own = &track.first().entity;
            let mut types = vec![node.text(&["etyp"])?];
            let is_solid = node.count("ndim") == Ok(Some(3)) && !own.contains("SHEL");
            if is_solid && catalog.track(Kind::Connectivity, SOLID).is_none() {
                types.push(SOLID.into());
            }
            types.dedup();
            types.retain(|wider| wider != own);
            types.push(own.clone());
            elements.insert(own.clone(), types);
            remeshed
                .entry(node_type(&node)?)
                .or_default()
                .extend(track.states());
        }
        let mut nodes = BTreeMap::new();
        for (entity, remeshed) in remeshed {
            let own = || {
                quantities
                    .iter()
                    .filter(|quantity| quantity.entity() == entity && is_position(quantity))
            };
            let Some(coordinates) = own().find(|quantity| is_coordinates(quantity)).cloned() else {
                continue;
            };
            let moves = |it: &&TrackedVariable| {
                it.variable
                    .is_named(&["Translational_Displacement", "Displacement"])
            };
            let displacement = own()
                .filter(moves)
                .find(|it| frames.stays_local(it) != Ok(true))
                .cloned();
            nodes.insert(
                entity,
                NodeSource {
                    coordinates,
                    displacement,
                    remeshed,
                },
            );
        }
        let shaping = [Kind::Connectivity, Kind::Collector, Kind::Identifiers]
            .map(|kind| catalog.tracks(kind));
        let changes = shaping
            .into_iter()
            .flatten()
            .flat_map(|track| track.states())
            .collect();
        Ok(Self {
            parts: Parts::read(catalog)?,
            nodes,
            elements,
            changes,
        })
    }

    /// Returns `None` for entities that are not in the mesh, such as sections.
    pub fn location(&self, entity: &str) -> Option<Location> {
        if self.nodes.contains_key(entity) {
            Some(Location::Node)
        } else if self.is_element(entity) {
            Some(Location::Element)
        } else {
            self.parts
                .lookups
                .contains_key(entity)
                .then_some(Location::Part)
        }
    }

    pub fn is_element(&self, entity: &str) -> bool {
        self.elements.values().flatten().any(|name| name == entity)
    }

    pub fn is_constant(&self) -> bool {
        self.changes.is_empty()
    }

    /// The state whose mesh this one has; `None` for the constant mesh.
    pub fn origin(&self, state: usize) -> Option<usize> {
        self.changes.range(..=state).next_back().copied()
    }

    pub fn build(
        &self,
        catalog: &Catalog,
        frames: &Frames,
        origin: Option<usize>,
        warnings: &mut Vec<String>,
    ) -> Result<Geometry> {
        let (mut places, mut positions, mut ids) = (Places::default(), Vec::new(), Vec::new());
        for (entity, source) in &self.nodes {
            let names = Names::in_state(catalog, &[entity], origin)?;
            let (own, lookup) = source.undeformed(frames, origin, &mut positions)?;
            ids.extend(own.into_iter().map(|id| names.id(id)));
            places.nodes.insert(entity.clone(), lookup);
        }
        let mut builder = Builder {
            parts: &self.parts,
            places,
            blocks: Vec::new(),
            count: 0,
        };
        for track in catalog.tracks(Kind::Connectivity) {
            let types = &self.elements[&track.first().entity];
            let types: Vec<&str> = types.iter().map(String::as_str).collect();
            let names = Names::in_state(catalog, &types, origin)?;
            for block in track.in_force(origin) {
                builder.add(block, &types, &names, warnings)?;
            }
        }
        let Builder {
            mut places, blocks, ..
        } = builder;
        for (entity, lookup) in &mut places.elements {
            for &id in places.ambiguous.get(entity).into_iter().flatten() {
                lookup.remove(id);
            }
        }
        let mesh = Mesh::new(positions, Ids::listed(ids), blocks, self.parts.list.len());
        let mut mesh = mesh.map_err(|cause| Error::damaged(&catalog.file, cause))?;
        match collectors::groups(catalog, origin, &places, &self.parts, &mesh) {
            Ok(groups) => mesh.groups = groups,
            Err(error) => warnings.push(format!("{error}; the collectors are left out")),
        }
        Ok(Geometry {
            mesh: Arc::new(mesh),
            places,
        })
    }
}

impl NodeSource {
    pub fn moves(&self) -> bool {
        self.displacement.is_some() || self.coordinates.track.states().next().is_some()
    }

    /// Adds the nodes to `positions`, and gives their ids.
    fn undeformed(
        &self,
        frames: &Frames,
        origin: Option<usize>,
        positions: &mut Vec<[f64; 3]>,
    ) -> Result<(Vec<i64>, Lookup)> {
        let track = &self.coordinates.track;
        let remeshed =
            origin.and_then(|origin| self.remeshed.range(..=origin).next_back().copied());
        let (mut ids, mut lookup) = (Vec::new(), Lookup::default());
        let state = match track.latest(remeshed) {
            None if !track.at(None, false).is_empty() => None,
            // These nodes come into being later.
            None if remeshed.is_none() && !self.remeshed.is_empty() => return Ok((ids, lookup)),
            latest => latest.or(track.states().min()),
        };
        // A state may list only the nodes that it adds, or moves, beside the constant ones.
        for source in [state, None]
            .into_iter()
            .take(1 + usize::from(state.is_some()))
        {
            let (table, first) = (
                frames.global(&self.coordinates, source, false)?,
                positions.len(),
            );
            lookup.expect(table.ids.len());
            for (row, &id) in table.ids.iter().enumerate() {
                if lookup.insert(id, positions.len() as u32) {
                    positions.push(vector(&table, row));
                    ids.push(id);
                }
            }
            // A state's coordinates include its displacement.
            if let Some(displacement) = &self.displacement
                && source.is_some()
            {
                let moved = frames.global(displacement, source, false)?;
                for (row, node) in lookup.rows(&moved.ids).filter(|&(_, node)| node >= first) {
                    for (place, offset) in positions[node].iter_mut().zip(vector(&moved, row)) {
                        *place -= offset;
                    }
                }
            }
        }
        Ok((ids, lookup))
    }
}

struct Builder<'a> {
    parts: &'a Parts,
    places: Places,
    blocks: Vec<model::Block>,
    count: u32,
}

impl Builder<'_> {
    /// `types` are the names that the block's elements go by, the narrowest last.
    fn add(
        &mut self,
        block: &Block,
        types: &[&str],
        names: &Names,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let node = block.open()?;
        let all_ids = entity_ids(&node)?;
        if all_ids.is_empty() {
            return Ok(());
        }
        let (dimension, columns) = (node.required_count("ndim")?, node.required_count("npele")?);
        if dimension > 3 || columns == 0 {
            return Err(node.error(format!(
                "no element has {dimension} dimensions and {columns} nodes"
            )));
        }
        let rows: Vec<i64> = node.exactly("ic", all_ids.len().saturating_mul(columns))?;
        let part_ids: Vec<i64> = node.exactly("pid", all_ids.len())?;
        let (node_type, part_places) = (
            node_type(&node)?,
            self.parts.lookups.get(&part_type(&node)?),
        );
        let missing = || {
            node.error(format!(
                "there are no coordinates for its nodes, of type {node_type}"
            ))
        };
        let node_places = self.places.nodes.get(&node_type).ok_or_else(missing)?;
        let own = self
            .places
            .elements
            .entry(block.entity.clone())
            .or_default();
        own.expect(all_ids.len());

        let (mut shapes, mut starts, mut nodes, mut cell) =
            (Vec::new(), vec![0], Vec::new(), Vec::new());
        let (mut ids, mut parts, mut shapeless) = (Vec::new(), Vec::new(), 0);
        for ((&id, row), part) in all_ids.iter().zip(rows.chunks(columns)).zip(part_ids) {
            find_nodes(
                &node,
                id,
                &row[..element::used_columns(dimension, columns)],
                node_places,
                &mut cell,
            )?;
            let Some(shape) = element::shape(dimension, &mut cell) else {
                shapeless += 1;
                continue;
            };
            // Neighbouring domains may both have it.
            if own.insert(id, self.count + ids.len() as u32) {
                let part = part_places.and_then(|places| places.get(part));
                parts.push(part.ok_or_else(|| {
                    node.error("the parts have changed; open the file again")
                        .with_kind(ErrorKind::FileChanged)
                })?);
                shapes.push(shape);
                nodes.extend(&cell);
                starts.push(nodes.len() as u32);
                ids.push(id);
            }
        }
        if shapeless > 0 {
            let cause = format!(
                "{shapeless} elements of up to {columns} nodes have no known shape, and are \
                 left out"
            );
            warnings.push(node.error(cause).to_string());
        }
        for &name in &types[..types.len() - 1] {
            let wider = self.places.elements.entry(name.into()).or_default();
            wider.expect(ids.len());
            for (&id, place) in ids.iter().zip(self.count..) {
                if !wider.insert(id, place) {
                    self.places
                        .ambiguous
                        .entry(name.into())
                        .or_default()
                        .push(id);
                }
            }
        }
        if shapes.is_empty() {
            return Ok(());
        }
        let cells = Cells::of_shapes(shapes, starts, nodes);
        self.count += ids.len() as u32;
        let ids = Ids::listed(ids.into_iter().map(|id| names.id(id)).collect());
        self.blocks.push(model::Block::new(
            ElementKind::of_dimension(dimension),
            cells,
            ids,
            Membership::Each(parts),
        ));
        Ok(())
    }
}

fn find_nodes(
    block: &Node,
    element: i64,
    ids: &[i64],
    places: &Lookup,
    nodes: &mut Vec<u32>,
) -> Result<()> {
    nodes.clear();
    for &id in ids {
        match places.get(id) {
            Some(place) => nodes.push(place),
            None if id == 0 => {}
            None => {
                return Err(block.error(format!(
                    "element {element} uses node {id}, which has no coordinates"
                )));
            }
        }
    }
    Ok(())
}
