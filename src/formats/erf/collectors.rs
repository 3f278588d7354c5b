//! Collectors, which may hold parts and one another, as flat groups.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::block::{Block, Kind};
use super::catalog::Catalog;
use super::geometry::Places;
use super::lookup::Lookup;
use super::names::{Names, Parts};
use crate::error::{Error, Result};
use crate::model::{Group, Members, Mesh};

/// Nesting lets a small file stand for vast groups.
const MOST_MEMBERS: usize = 1 << 28;

/// By type and id, each with the ids that it lists of each type.
type Collectors = BTreeMap<(String, i64), Vec<(String, Vec<i64>)>>;

pub(super) fn groups(
    catalog: &Catalog,
    state: Option<usize>,
    places: &Places,
    parts: &Parts,
    mesh: &Mesh,
) -> Result<Vec<Group>> {
    let (mut collectors, mut names) = (Collectors::new(), BTreeMap::new());
    for track in catalog.tracks(Kind::Collector) {
        let entity = &track.first().entity;
        names.insert(entity, Names::in_any_state(catalog, entity)?);
        track.in_force(state).try_for_each(|block| read(block, &mut collectors))?;
    }
    let mut of_part = vec![Vec::new(); parts.list.len()];
    for (block, elements) in mesh.blocks().filter(|_| !collectors.is_empty()) {
        elements.enumerate().for_each(|(index, element)| of_part[block.parts.get(index)].push(element as u32));
    }

    let (mut groups, mut taken, mut work) = (Vec::new(), HashSet::new(), 0);
    for key @ (entity, id) in collectors.keys() {
        let (mut members, mut seen, mut open) = (Members::default(), BTreeSet::from([key]), vec![key]);
        let mut own_parts = BTreeSet::new();
        while let Some(next) = open.pop() {
            for (entity, ids) in &collectors[next] {
                work += 1 + ids.len();
                let found = |lookup| Lookup::rows(lookup, ids).map(|(_, place)| place as u32);
                members.nodes.extend(places.nodes.get(entity).into_iter().flat_map(found));
                members.elements.extend(places.elements.get(entity).into_iter().flat_map(found));
                own_parts.extend(parts.lookups.get(entity).into_iter().flat_map(found));
                if names.contains_key(entity) {
                    let inner = ids.iter().filter_map(|&id| collectors.get_key_value(&(entity.clone(), id)));
                    open.extend(inner.map(|(key, _)| key).filter(|&key| seen.insert(key)));
                }
            }
        }
        members.elements.extend(own_parts.into_iter().flat_map(|part| &of_part[part as usize]));
        work += members.elements.len();
        if work > MOST_MEMBERS {
            return Err(Error::in_file(&catalog.file, format!("collectors have over {MOST_MEMBERS} members")));
        }
        for list in [&mut members.nodes, &mut members.elements] {
            list.sort_unstable();
            list.dedup();
        }
        let numbered = format!("{entity} {}", names[entity].id(*id));
        let mut name = names[entity].title(*id).unwrap_or(&numbered).to_owned();
        while !taken.insert(name.clone()) {
            name = format!("{name} ({entity} {id})");
        }
        groups.push(Group { name, members });
    }
    Ok(groups)
}

fn read(block: &Block, collectors: &mut Collectors) -> Result<()> {
    let node = block.open()?;
    let (ids, type_count) = (node.ids("idcoll", "ncoll")?, node.required_count("ntyp")?);
    let types = node.texts(if node.has("etypl") { "etypl" } else { "etyp" }, type_count)?;
    let counts: Vec<u32> = node.exactly("nent", ids.len().saturating_mul(type_count))?;
    let mut members = node.exactly::<i64>("entid", counts.iter().map(|&count| count as usize).sum())?.into_iter();
    for (&id, counts) in ids.iter().zip(counts.chunks(type_count.max(1))) {
        let lists = types.iter().zip(counts).filter(|(_, count)| **count > 0);
        let lists = lists.map(|(entity, &count)| (entity.clone(), members.by_ref().take(count as usize).collect()));
        collectors.entry((block.entity.clone(), id)).or_default().extend(lists);
    }
    Ok(())
}
