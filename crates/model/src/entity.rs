//! Nodes and elements as the user knows them, and the index that finds them in a mesh.

use std::collections::HashMap;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;
use std::sync::OnceLock;

use crate::{Cloud, ElementKind, IdRanges, Ids, Location, Mesh};

/// A node or an element by its kind and id, which hold from one state, mesh or run to the next.
///
/// It is written `node 12` or `shell 7`. Where ids repeat, `node 12 (2)` is the second of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Entity {
    /// A node has no kind.
    pub kind: Option<ElementKind>,
    pub id: i64,
    /// How many of the same kind and id come before it. Each earlier cloud counts as having one, so
    /// that a particle keeps its name while others come and go.
    pub repeat: usize,
}

/// Turns indices into a mesh into entities, and back. It holds the ids alone, so it can travel
/// without the mesh.
#[derive(Debug, Clone)]
pub struct EntityIndex {
    nodes: IdRun,
    blocks: Vec<IdRun>,
    clouds: Vec<Cloud>,
    /// The `repeat` of each node, and of each element. A list is empty where all are 0.
    node_repeats: OnceLock<Vec<u32>>,
    element_repeats: OnceLock<Vec<u32>>,
}

/// The ids of the nodes, or of one block of elements.
#[derive(Debug, Clone)]
struct IdRun {
    kind: Option<ElementKind>,
    ids: Ids,
    indices: Range<usize>,
    /// Whether listed ids rise, as nearly all do. They can then be bisected.
    is_rising: OnceLock<bool>,
}

impl IdRun {
    /// Returns the first entity with the id that this index has.
    fn first_named_like(&self, index: usize) -> Entity {
        Entity {
            kind: self.kind,
            id: self.ids.get(index - self.indices.start),
            repeat: 0,
        }
    }

    fn is_rising(&self) -> bool {
        *self.is_rising.get_or_init(|| match &self.ids {
            Ids::From(first) => first.checked_add(self.indices.len() as i64).is_some(),
            Ids::Listed(ids) => ids.is_sorted_by(|one, next| one < next),
        })
    }

    /// Returns the indices of the ids from `first` to `last`. The ids must rise.
    fn between(&self, [first, last]: [i64; 2]) -> Range<usize> {
        let count_below = |limit: i128| match &self.ids {
            Ids::From(lowest) => {
                (limit - i128::from(*lowest)).clamp(0, self.indices.len() as i128) as usize
            }
            Ids::Listed(ids) => ids.partition_point(|&id| i128::from(id) < limit),
        };
        self.indices.start + count_below(first.into())
            ..self.indices.start + count_below(i128::from(last) + 1)
    }

    fn indices_of(&self, id: i64) -> Vec<usize> {
        match &self.ids {
            Ids::From(first) => {
                let offset = id
                    .checked_sub(*first)
                    .and_then(|offset| usize::try_from(offset).ok());
                Vec::from_iter(offset.and_then(|offset| self.indices.clone().nth(offset)))
            }
            Ids::Listed(ids) if self.is_rising() => Vec::from_iter(
                ids.binary_search(&id)
                    .map(|place| self.indices.start + place),
            ),
            Ids::Listed(ids) => {
                let listed = self.indices.clone().zip(ids.iter());
                listed
                    .filter(|(_, known)| **known == id)
                    .map(|(index, _)| index)
                    .collect()
            }
        }
    }
}

impl EntityIndex {
    pub fn of(mesh: &Mesh) -> Self {
        let blocks = mesh.blocks().map(|(block, indices)| IdRun {
            kind: Some(block.kind),
            ids: block.ids.clone(),
            indices,
            is_rising: OnceLock::new(),
        });
        Self {
            nodes: IdRun {
                kind: None,
                ids: mesh.node_ids.clone(),
                indices: 0..mesh.nodes.len(),
                is_rising: OnceLock::new(),
            },
            blocks: blocks.collect(),
            clouds: mesh.clouds.clone(),
            node_repeats: OnceLock::new(),
            element_repeats: OnceLock::new(),
        }
    }

    /// Returns every node in order, far quicker than [`Self::node`] would one by one.
    pub fn nodes(&self) -> impl Iterator<Item = Entity> {
        let runs = std::slice::from_ref(&self.nodes);
        entities_of(runs, self.node_repeats.get_or_init(|| self.repeats(runs)))
    }

    /// Returns every element in order.
    pub fn elements(&self) -> impl Iterator<Item = Entity> {
        let runs = &self.blocks[..];
        entities_of(
            runs,
            self.element_repeats.get_or_init(|| self.repeats(runs)),
        )
    }

    /// Whether the ids of each kind rise throughout, so that none repeats.
    fn are_in_order(&self, runs: &[IdRun]) -> bool {
        let mut highest = HashMap::new();
        let mut filled = runs.iter().filter(|run| !run.indices.is_empty());
        self.clouds.is_empty()
            && filled.all(|run| {
                let before = highest.insert(run.kind, run.ids.get(run.indices.len() - 1));
                run.is_rising() && before < Some(run.ids.get(0))
            })
    }

    /// Flags the elements whose ids lie in the ranges for their kind, unless each must be looked
    /// at.
    pub(crate) fn elements_in<'a>(
        &self,
        ranges_of: impl Fn(Option<ElementKind>) -> Vec<&'a IdRanges>,
    ) -> Option<Vec<bool>> {
        if !self.are_in_order(&self.blocks) {
            return None;
        }
        let mut flags = vec![false; self.blocks.last().map_or(0, |last| last.indices.end)];
        for run in self.blocks.iter().filter(|run| !run.indices.is_empty()) {
            let own = [0, run.indices.len() - 1].map(|place| run.ids.get(place));
            for &range in ranges_of(run.kind)
                .into_iter()
                .flat_map(|ranges| ranges.meeting(own))
            {
                flags[run.between(range)].fill(true);
            }
        }
        Some(flags)
    }

    /// Counts as [`Self::indices`] does: first the mesh's own, then one for each cloud, then the
    /// repeats within clouds.
    fn repeats(&self, runs: &[IdRun]) -> Vec<u32> {
        let name = |entity: Entity| (entity.kind, entity.id);
        if self.are_in_order(runs) {
            return Vec::new();
        }
        let mut names: Vec<_> = entities_of(runs, &[]).map(name).collect();
        names.sort_unstable();
        if self.clouds.is_empty() && names.is_sorted_by(|one, next| one < next) {
            return Vec::new();
        }
        let mut repeats = vec![0; names.len()];
        let mut counts: HashMap<_, u32> = HashMap::new();
        let mut particles = Vec::new();
        for (index, entity) in entities_of(runs, &[]).enumerate() {
            if let Some(cloud) = self.cloud_of(entity.kind, index) {
                particles.push((index, name(entity), cloud as u32));
            } else {
                let count = counts.entry(name(entity)).or_default();
                repeats[index] = *count;
                *count += 1;
            }
        }
        let (mut seen, mut extras) = (std::collections::HashSet::new(), HashMap::new());
        for (index, name, cloud) in particles {
            let place = if seen.insert((name, cloud)) {
                cloud
            } else {
                let next = extras.entry(name).or_insert(self.clouds.len() as u32);
                *next += 1;
                *next - 1
            };
            repeats[index] = counts.get(&name).unwrap_or(&0) + place;
        }
        repeats
    }

    fn cloud_of(&self, kind: Option<ElementKind>, index: usize) -> Option<usize> {
        self.clouds.iter().position(|cloud| match kind {
            None => cloud.nodes.contains(&index),
            Some(_) => cloud.elements.contains(&index),
        })
    }

    pub fn node(&self, node: usize) -> Entity {
        self.with_repeat(self.nodes.first_named_like(node), node)
    }

    pub fn element(&self, element: usize) -> Entity {
        let block = self
            .blocks
            .partition_point(|block| block.indices.end <= element);
        self.with_repeat(self.blocks[block].first_named_like(element), element)
    }

    /// Returns the entity's index among the mesh's nodes or elements.
    pub fn find(&self, entity: Entity) -> Option<usize> {
        self.indices(entity.kind, entity.id)
            .get(entity.repeat)
            .copied()
            .flatten()
    }

    /// Returns every node and element with this id.
    pub fn all_with_id(&self, id: i64) -> Vec<Entity> {
        let mut found = Vec::new();
        for kind in [None].into_iter().chain(ElementKind::ALL.map(Some)) {
            let namesakes = self.indices(kind, id);
            let present = (0..namesakes.len()).filter(|&repeat| namesakes[repeat].is_some());
            found.extend(present.map(|repeat| Entity { kind, id, repeat }));
        }
        found
    }

    fn with_repeat(&self, entity: Entity, index: usize) -> Entity {
        let namesakes = self.indices(entity.kind, entity.id);
        Entity {
            repeat: namesakes
                .iter()
                .position(|&other| other == Some(index))
                .unwrap_or(0),
            ..entity
        }
    }

    /// Returns the index for each `repeat`. A cloud that lacks the id leaves a gap.
    fn indices(&self, kind: Option<ElementKind>, id: i64) -> Vec<Option<usize>> {
        let runs = [&self.nodes].into_iter().chain(&self.blocks);
        let (mut indices, mut of_clouds) = (Vec::new(), vec![None; self.clouds.len()]);
        let mut repeated_in_clouds = Vec::new();
        for index in runs
            .filter(|run| run.kind == kind)
            .flat_map(|run| run.indices_of(id))
        {
            match self.cloud_of(kind, index) {
                None => indices.push(Some(index)),
                Some(cloud) if of_clouds[cloud].is_none() => of_clouds[cloud] = Some(index),
                Some(_) => repeated_in_clouds.push(Some(index)),
            }
        }
        [indices, of_clouds, repeated_in_clouds].concat()
    }
}

fn entities_of<'a>(runs: &'a [IdRun], repeats: &'a [u32]) -> impl Iterator<Item = Entity> + 'a {
    runs.iter().flat_map(move |run| {
        run.indices.clone().map(move |index| Entity {
            repeat: repeats.get(index).map_or(0, |&repeat| repeat as usize),
            ..run.first_named_like(index)
        })
    })
}

impl Entity {
    /// Returns the first node with this id.
    pub fn node(id: i64) -> Self {
        Self {
            kind: None,
            id,
            repeat: 0,
        }
    }

    /// Returns the owner of a value. A node of an element goes by its element, and a part is no
    /// entity.
    pub fn owning(mesh: &Mesh, location: Location, index: usize) -> Option<Self> {
        let ids = EntityIndex::of(mesh);
        match location {
            Location::Node => Some(ids.node(index)),
            Location::Element => Some(ids.element(index)),
            Location::ElementNode => Some(ids.element(mesh.element_of_element_node(index))),
            Location::Part => None,
        }
    }

    pub fn is_node(self) -> bool {
        self.kind.is_none()
    }

    /// Returns its index among the mesh's nodes or elements.
    pub fn find(self, mesh: &Mesh) -> Option<usize> {
        EntityIndex::of(mesh).find(self)
    }

    /// Returns the index of its part. A node's is that of the first element that uses it.
    pub fn part(self, mesh: &Mesh) -> Option<usize> {
        let index = self.find(mesh)?;
        if !self.is_node() {
            return Some(mesh.element(index).part());
        }
        let of_user = mesh.blocks().find_map(|(block, elements)| {
            let user = (0..elements.len())
                .find(|&cell| block.cells.get(cell).nodes.contains(&(index as u32)));
            user.map(|cell| block.parts.get(cell))
        });
        let owner = mesh
            .part_nodes
            .iter()
            .find(|(_, nodes)| nodes.contains(&index));
        of_user.or(owner.map(|(part, _)| *part as usize))
    }
}

pub(crate) fn kind_name(kind: Option<ElementKind>) -> String {
    kind.map_or("node", ElementKind::name).replace('_', " ")
}

impl fmt::Display for Entity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", kind_name(self.kind), self.id)?;
        if self.repeat > 0 {
            write!(formatter, " ({})", self.repeat + 1)
        } else {
            Ok(())
        }
    }
}

impl FromStr for Entity {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let plain = text.trim().to_lowercase().replace(['_', ':'], " ");
        let parse = |kind| {
            let rest = plain.strip_prefix(&kind_name(kind))?;
            let (id, number) = rest
                .strip_suffix(')')
                .and_then(|rest| rest.split_once('('))
                .unwrap_or((rest, "1"));
            Some(Self {
                kind,
                id: id.trim().parse().ok()?,
                repeat: number.parse::<usize>().ok()?.checked_sub(1)?,
            })
        };
        let found = [None]
            .into_iter()
            .chain(ElementKind::ALL.map(Some))
            .find_map(parse);
        found.ok_or(format!(
            "\"{text}\" is not node, solid, thick shell, shell, beam or point, followed by an id"
        ))
    }
}

impl From<Entity> for String {
    fn from(entity: Entity) -> Self {
        entity.to_string()
    }
}

impl TryFrom<String> for Entity {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Block, Cells, Membership, Outline, Shape};

    #[test]
    fn a_particle_keeps_its_name_while_an_earlier_cloud_gains_its_id() {
        let mesh = |ids: Vec<i64>| {
            let count = ids.len();
            let mut mesh = Mesh::new(vec![[0.0; 3]; count], Ids::listed(ids), vec![], 1).unwrap();
            let cloud = |nodes| Cloud {
                nodes,
                elements: 0..0,
            };
            mesh.clouds = vec![cloud(1..count - 1), cloud(count - 1..count)];
            EntityIndex::of(&mesh)
        };
        let (early, late) = (mesh(vec![5, 5]), mesh(vec![5, 5, 5]));
        assert_eq!(early.node(1).to_string(), "node 5 (3)");
        assert_eq!(late.find(early.node(1)), Some(2));
        assert_eq!(early.find(late.node(1)), None);
        for ids in [&early, &late, &mesh(vec![5, 6, 6, 5, 6])] {
            assert!(
                ids.nodes()
                    .enumerate()
                    .all(|(index, node)| node == ids.node(index))
            );
        }
        assert_eq!(early.all_with_id(5), [early.node(0), early.node(1)]);
    }

    #[test]
    fn a_repeated_id_is_told_apart_and_read_back() {
        let cells = Cells::Uniform {
            shape: Shape::linear(Outline::Line),
            nodes: vec![0, 1, 1, 2],
        };
        let beams = Block::new(
            ElementKind::Beam,
            cells,
            Ids::From(101),
            Membership::Each(vec![0, 1]),
        );
        let mesh = Mesh::new(
            vec![[0.0; 3]; 3],
            Ids::listed(vec![102, 9, 102]),
            vec![beams],
            2,
        )
        .unwrap();
        let index = EntityIndex::of(&mesh);
        let names: Vec<String> = index
            .all_with_id(102)
            .into_iter()
            .map(String::from)
            .collect();
        assert_eq!(names, ["node 102", "node 102 (2)", "beam 102"]);
        let second: Entity = names[1].parse().unwrap();
        assert_eq!(
            (second, second.find(&mesh), second.part(&mesh)),
            (index.node(2), Some(2), Some(1))
        );
        assert_eq!(index.element(1).to_string(), "beam 102");
        assert_eq!(
            "Thick_shell:4".parse::<Entity>().unwrap().to_string(),
            "thick shell 4"
        );
        assert_eq!("beam 103".parse::<Entity>().unwrap().find(&mesh), None);
    }
}
