//! Sets of nodes or elements. They go by id, so they hold from one state, mesh or run to the next.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::sync::Arc;

use crate::entity::kind_name;
use crate::{ElementKind, Entity, EntityIndex, IdRanges};

/// It is stored as lines such as `shell 100..200,305`. `element` stands for any kind, and
/// `shell (2) 7` for the second shell with that id.
#[derive(Debug, Clone, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(into = "Vec<String>", try_from = "Vec<String>")]
pub struct EntitySet(Arc<BTreeMap<Family, IdRanges>>);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Family {
    AnyElement,
    /// The members are those of [`Entity`].
    Exact {
        kind: Option<ElementKind>,
        repeat: usize,
    },
}

impl EntitySet {
    /// Returns the set of every element of any mesh.
    pub fn all_elements() -> Self {
        Self::of_family(
            Family::AnyElement,
            IdRanges::new(vec![[i64::MIN, i64::MAX]]),
        )
    }

    /// Returns the set of the flagged nodes.
    pub fn of_nodes(ids: &EntityIndex, flags: &[bool]) -> Self {
        Self::of_flagged(ids.nodes(), flags)
    }

    /// Returns the set of the flagged elements.
    pub fn of_elements(ids: &EntityIndex, flags: &[bool]) -> Self {
        Self::of_flagged(ids.elements(), flags)
    }

    fn of_flagged(entities: impl Iterator<Item = Entity>, flags: &[bool]) -> Self {
        let mut families: BTreeMap<Family, Vec<[i64; 2]>> = BTreeMap::new();
        for (Entity { kind, id, repeat }, _) in entities.zip(flags).filter(|(_, flag)| **flag) {
            let ranges = families.entry(Family::Exact { kind, repeat }).or_default();
            match ranges.last_mut() {
                Some([_, last]) if last.checked_add(1) == Some(id) => *last = id,
                _ => ranges.push([id, id]),
            }
        }
        let families = families
            .into_iter()
            .map(|(family, ids)| (family, IdRanges::new(ids)));
        Self(Arc::new(families.collect()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_nodes(&self) -> bool {
        self.0
            .keys()
            .any(|family| matches!(family, Family::Exact { kind: None, .. }))
    }

    pub fn contains(&self, entity: Entity) -> bool {
        let Entity { kind, id, repeat } = entity;
        let has = |family| self.0.get(&family).is_some_and(|ids| ids.contains(id));
        has(Family::Exact { kind, repeat }) || kind.is_some() && has(Family::AnyElement)
    }

    /// Returns a flag for each node.
    pub fn node_flags(&self, ids: &EntityIndex) -> Vec<bool> {
        ids.nodes().map(|node| self.contains(node)).collect()
    }

    /// Returns a flag for each element.
    pub fn element_flags(&self, ids: &EntityIndex) -> Vec<bool> {
        let ranges_of = |kind| {
            let families = [Family::AnyElement, Family::Exact { kind, repeat: 0 }];
            families
                .iter()
                .filter_map(|family| self.0.get(family))
                .collect()
        };
        ids.elements_in(ranges_of).unwrap_or_else(|| {
            ids.elements()
                .map(|element| self.contains(element))
                .collect()
        })
    }

    pub fn union(&self, other: &Self) -> Self {
        let mut families = (*self.0).clone();
        for (&family, ids) in other.0.iter() {
            let known = families.entry(family).or_default();
            *known = known.union(ids);
        }
        Self(Arc::new(families))
    }

    fn of_family(family: Family, ids: IdRanges) -> Self {
        Self(Arc::new([(family, ids)].into()))
    }
}

/// Bare ids are those of elements of any kind.
impl FromStr for EntitySet {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let plain = text.trim().to_lowercase().replace(['_', ':'], " ");
        for kind in [None].into_iter().chain(ElementKind::ALL.map(Some)) {
            let Some(rest) = plain.strip_prefix(&kind_name(kind)) else {
                continue;
            };
            let numbered = rest
                .trim()
                .strip_prefix('(')
                .and_then(|rest| rest.split_once(')'));
            let (number, ids) = numbered.unwrap_or(("1", rest));
            let repeat = number
                .parse::<usize>()
                .ok()
                .and_then(|number| number.checked_sub(1));
            let repeat = repeat.ok_or(format!("\"({number})\" is no number from 1"))?;
            return Ok(Self::of_family(
                Family::Exact { kind, repeat },
                ids.parse()?,
            ));
        }
        let ids = plain.strip_prefix("element").unwrap_or(&plain);
        Ok(Self::of_family(Family::AnyElement, ids.parse()?))
    }
}

impl From<EntitySet> for Vec<String> {
    fn from(set: EntitySet) -> Self {
        let line = |(family, ids): (&Family, &IdRanges)| match *family {
            Family::AnyElement => format!("element {ids}"),
            Family::Exact { kind, repeat: 0 } => format!("{} {ids}", kind_name(kind)),
            Family::Exact { kind, repeat } => format!("{} ({}) {ids}", kind_name(kind), repeat + 1),
        };
        set.0.iter().map(line).collect()
    }
}

impl TryFrom<Vec<String>> for EntitySet {
    type Error = String;

    fn try_from(lines: Vec<String>) -> Result<Self, String> {
        lines
            .iter()
            .try_fold(Self::default(), |set, line| Ok(set.union(&line.parse()?)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Block, Cells, Ids, Membership, Mesh, Outline, Shape};

    /// Beams 1 to 3, more beams 2 to 4, and points 1 to 3.
    fn ids() -> EntityIndex {
        let block = |kind, outline: Outline, first| {
            let cells = Cells::Uniform {
                shape: Shape::linear(outline),
                nodes: vec![0; 3 * outline.corner_count()],
            };
            Block::new(kind, cells, Ids::From(first), Membership::All(0))
        };
        let blocks = vec![
            block(ElementKind::Beam, Outline::Line, 1),
            block(ElementKind::Beam, Outline::Line, 2),
            block(ElementKind::Point, Outline::Point, 1),
        ];
        EntityIndex::of(&Mesh::new(vec![[0.0; 3]], Ids::From(2), blocks, 1).unwrap())
    }

    #[test]
    fn elements_that_share_an_id_stay_apart_when_stored() {
        let flags = [0, 0, 1, 1, 0, 1, 0, 1, 0].map(|flag| flag == 1);
        let lines = Vec::from(EntitySet::of_elements(&ids(), &flags));
        assert_eq!(lines, ["beam 3..4", "beam (2) 2", "point 2"]);
        assert_eq!(
            EntitySet::try_from(lines).unwrap().element_flags(&ids()),
            flags
        );
    }

    #[test]
    fn a_bare_id_means_every_element_that_has_it_and_no_node() {
        let set: EntitySet = "2".parse().unwrap();
        assert_eq!(
            set.element_flags(&ids()),
            [0, 1, 0, 1, 0, 0, 0, 1, 0].map(|flag| flag == 1)
        );
        assert_eq!(set.node_flags(&ids()), [false]);
        assert_eq!(
            "node:2".parse::<EntitySet>().unwrap().node_flags(&ids()),
            [true]
        );
    }
}
