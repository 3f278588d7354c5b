//! Collectors, which may hold parts and one another, as flat groups.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use fringeview_model::{Error, Group, Members, Mesh, Result};

use super::block::{Block, Kind};
use super::catalog::Catalog;
use super::geometry::Places;
use super::lookup::Lookup;
use super::names::{Names, Parts};

/// Nesting lets a small file stand for vast groups.
const MOST_MEMBERS: usize = 1 << 28;

/// A type of entity, and ids of that type.
type List = (String, Vec<i64>);
/// The key is a collector's type and id.
type Collectors = BTreeMap<(String, i64), Vec<List>>;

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
        for block in track.in_force(state) {
            read(block, &mut collectors)?;
        }
    }
    if collectors.is_empty() {
        return Ok(Vec::new());
    }
    let mut of_part = vec![Vec::new(); parts.list.len()];
    for (block, elements) in mesh.blocks() {
        for (index, element) in elements.enumerate() {
            of_part[block.parts.get(index)].push(element as u32);
        }
    }

    let parts_in = |lists: &[&List]| -> BTreeSet<usize> {
        let known = lists
            .iter()
            .filter_map(|(entity, ids)| Some(parts.lookups.get(entity)?.rows(ids)));
        known.flatten().map(|(_, place)| place).collect()
    };
    // Counted first, so that the refusal takes no memory.
    let mut count = 0;
    for key in collectors.keys() {
        let lists = lists_inside(key, &collectors);
        count += lists.iter().map(|(_, ids)| 1 + ids.len()).sum::<usize>();
        count += parts_in(&lists)
            .into_iter()
            .map(|part| of_part[part].len())
            .sum::<usize>();
        if count > MOST_MEMBERS {
            return Err(Error::unsupported(
                &catalog.file,
                format!("collectors have over {MOST_MEMBERS} members"),
            ));
        }
    }

    let (mut groups, mut taken) = (Vec::new(), HashSet::new());
    for key @ (entity, id) in collectors.keys() {
        let (mut members, lists) = (Members::default(), lists_inside(key, &collectors));
        for (entity, ids) in &lists {
            let found = |lookup| Lookup::rows(lookup, ids).map(|(_, place)| place as u32);
            members
                .nodes
                .extend(places.nodes.get(entity).into_iter().flat_map(found));
            members
                .elements
                .extend(places.elements.get(entity).into_iter().flat_map(found));
        }
        members
            .elements
            .extend(parts_in(&lists).into_iter().flat_map(|part| &of_part[part]));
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

/// The collector's own lists, and those of the collectors inside it, each once.
fn lists_inside<'a>(key: &'a (String, i64), collectors: &'a Collectors) -> Vec<&'a List> {
    let (mut lists, mut seen, mut open) = (Vec::new(), BTreeSet::from([key]), vec![key]);
    while let Some(next) = open.pop() {
        for list @ (entity, ids) in &collectors[next] {
            lists.push(list);
            if collectors
                .range((entity.clone(), i64::MIN)..=(entity.clone(), i64::MAX))
                .next()
                .is_some()
            {
                let inner = ids
                    .iter()
                    .filter_map(|&id| collectors.get_key_value(&(entity.clone(), id)));
                open.extend(inner.map(|(key, _)| key).filter(|&key| seen.insert(key)));
            }
        }
    }
    lists
}

fn read(block: &Block, collectors: &mut Collectors) -> Result<()> {
    let node = block.open()?;
    let (ids, type_count) = (node.ids("idcoll", "ncoll")?, node.required_count("ntyp")?);
    let types = node.texts(if node.has("etypl") { "etypl" } else { "etyp" }, type_count)?;
    let counts: Vec<u32> = node.exactly("nent", ids.len().saturating_mul(type_count))?;
    let mut members = node
        .exactly::<i64>("entid", counts.iter().map(|&count| count as usize).sum())?
        .into_iter();
    for (&id, counts) in ids.iter().zip(counts.chunks(type_count.max(1))) {
        let lists = types.iter().zip(counts).filter(|(_, count)| **count > 0);
        let lists = lists.map(|(entity, &count)| {
            (
                entity.clone(),
                members.by_ref().take(count as usize).collect(),
            )
        });
        collectors
            .entry((block.entity.clone(), id))
            .or_default()
            .extend(lists);
    }
    Ok(())
}
