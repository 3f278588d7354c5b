//! What the user calls entities and parts, as against the solver's own numbers.

use std::collections::{HashMap, HashSet};

use fringeview_model::{Part, Result};

use super::block::{Block, Kind, entity_ids};
use super::catalog::Catalog;
use super::hdf::Node;
use super::lookup::Lookup;

/// The ids and titles of one type of entity.
#[derive(Default)]
pub(super) struct Names {
    /// Gives each of the solver's ids its place in `ids`.
    places: Lookup,
    ids: Vec<i64>,
    titles: HashMap<i64, String>,
}

impl Names {
    /// `types` are the names that the type goes by; later ones have the last word.
    pub fn in_state(catalog: &Catalog, types: &[&str], state: Option<usize>) -> Result<Self> {
        let tracks = [Kind::Attributes, Kind::Identifiers]
            .map(|kind| types.iter().map(move |name| (kind, name)));
        let tracks = tracks
            .into_iter()
            .flatten()
            .filter_map(|(kind, name)| catalog.track(kind, name));
        Self::of_blocks(tracks.flat_map(|track| track.in_force(state)))
    }

    /// Reads the names of entities that are not tied to one state's mesh.
    pub fn in_any_state(catalog: &Catalog, entity: &str) -> Result<Self> {
        let tracks = [Kind::Attributes, Kind::Identifiers]
            .into_iter()
            .filter_map(|kind| catalog.track(kind, entity));
        Self::of_blocks(tracks.flat_map(|track| track.blocks()))
    }

    fn of_blocks<'a>(blocks: impl Iterator<Item = &'a Block>) -> Result<Self> {
        let mut names = Self::default();
        for block in blocks {
            let node = block.open()?;
            let ids = entity_ids(&node)?;
            let columns = node.count("nuid")?.unwrap_or(node.has("uid").into());
            if columns > 0 && !ids.is_empty() {
                let users: Vec<i64> = node.exactly("uid", ids.len().saturating_mul(columns))?;
                names.places.expect(ids.len());
                for (&id, user) in ids.iter().zip(users.into_iter().step_by(columns)) {
                    names.set_id(id, user);
                }
            }
            let titles = ids.iter().copied().zip(titles(&node, ids.len())?);
            names
                .titles
                .extend(titles.filter(|(_, title)| !title.is_empty()));
        }
        Ok(names)
    }

    fn set_id(&mut self, id: i64, user: i64) {
        match self.places.get(id) {
            Some(place) => self.ids[place as usize] = user,
            None => {
                self.places.insert(id, self.ids.len() as u32);
                self.ids.push(user);
            }
        }
    }

    pub fn id(&self, id: i64) -> i64 {
        self.places
            .get(id)
            .map_or(id, |place| self.ids[place as usize])
    }

    pub fn title(&self, id: i64) -> Option<&str> {
        self.titles.get(&id).map(String::as_str)
    }
}

/// None where the block has none.
fn titles(node: &Node, count: usize) -> Result<Vec<String>> {
    if node.has("title") && node.count("length")? != Some(0) {
        node.texts("title", count)
    } else {
        Ok(Vec::new())
    }
}

/// The parts of all states.
#[derive(Default)]
pub(super) struct Parts {
    pub list: Vec<Part>,
    /// The key is the type of part.
    pub lookups: HashMap<String, Lookup>,
}

impl Parts {
    pub fn read(catalog: &Catalog) -> Result<Self> {
        let mut parts = Self::default();
        let mut types = Vec::new();
        for block in catalog
            .blocks(Kind::Parts)
            .chain(catalog.blocks(Kind::Connectivity))
        {
            let node = block.open()?;
            let (entity, ids, titles) = if block.kind == Kind::Parts {
                let ids = node.ids("pid", "npart")?;
                (block.entity.clone(), ids.clone(), titles(&node, ids.len())?)
            } else {
                let mut ids = node.ids("pid", "nele")?;
                ids.dedup();
                (part_type(&node)?, ids, Vec::new())
            };
            let lookup = parts.lookups.entry(entity.clone()).or_default();
            lookup.expect(ids.len().min(256));
            for (row, id) in ids.into_iter().enumerate() {
                if lookup.insert(id, parts.list.len() as u32) {
                    parts.list.push(Part {
                        id,
                        name: titles.get(row).cloned().unwrap_or_default(),
                    });
                    types.push(entity.clone());
                }
            }
        }
        for entity in parts.lookups.keys() {
            let names = Names::in_any_state(catalog, entity)?;
            for (part, _) in parts
                .list
                .iter_mut()
                .zip(&types)
                .filter(|(_, own)| *own == entity)
            {
                *part = Part {
                    id: names.id(part.id),
                    name: names.title(part.id).unwrap_or(&part.name).into(),
                };
            }
        }
        parts.make_ids_unique();
        Ok(parts)
    }

    /// The modules of a model may use the same ids, but parts are chosen by id.
    fn make_ids_unique(&mut self) {
        let (mut highest, mut taken) = (
            self.list.iter().map(Part::id).max().unwrap_or(0),
            HashSet::new(),
        );
        for part in self.list.iter_mut().filter(|part| !taken.insert(part.id)) {
            highest = highest.wrapping_add(1);
            *part = Part {
                id: highest,
                name: format!("{} (id {})", part.name, part.id).trim().into(),
            };
        }
    }
}

fn text_or(node: &Node, attribute: &str, usual: &str) -> Result<String> {
    Ok(Some(node.text(&[attribute])?)
        .filter(|text| !text.is_empty())
        .unwrap_or_else(|| usual.into()))
}

pub(super) fn part_type(connectivity: &Node) -> Result<String> {
    text_or(connectivity, "etyppart", "PART")
}

pub(super) fn node_type(connectivity: &Node) -> Result<String> {
    text_or(connectivity, "etypnode", "NODE")
}
