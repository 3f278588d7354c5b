//! A node or an element as the user knows it, which holds from one state, mesh or run to the next.

use std::fmt;
use std::str::FromStr;

use fringeview_model::{ElementKind, Ids, Location, Mesh, Model};

/// Written `node 12` or `shell 7`; and `node 12 (2)` for the second of that id, where ids repeat.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Entity {
    /// `None` for a node.
    pub kind: Option<ElementKind>,
    pub id: i64,
    /// How many of the same kind and id come before it.
    pub repeat: usize,
}

impl Entity {
    pub fn node(mesh: &Mesh, node: usize) -> Self {
        Self::numbered(mesh, None, mesh.node_ids.get(node), node)
    }

    pub fn element(mesh: &Mesh, element: usize) -> Self {
        let found = mesh.element(element);
        Self::numbered(mesh, Some(found.block.kind), found.id(), element)
    }

    /// The owner of a value; a node of an element goes by its element. `None` for a part.
    pub fn owning(mesh: &Mesh, location: Location, index: usize) -> Option<Self> {
        match location {
            Location::Node => Some(Self::node(mesh, index)),
            Location::Element => Some(Self::element(mesh, index)),
            Location::ElementNode => Some(Self::element(mesh, mesh.element_of_element_node(index))),
            Location::Part => None,
        }
    }

    fn numbered(mesh: &Mesh, kind: Option<ElementKind>, id: i64, index: usize) -> Self {
        Self {
            kind,
            id,
            repeat: indices(mesh, kind, id)
                .iter()
                .take_while(|&&other| other < index)
                .count(),
        }
    }

    /// Every node and element with this id.
    pub fn all_with_id(mesh: &Mesh, id: i64) -> Vec<Self> {
        let of_kind =
            |kind| (0..indices(mesh, kind, id).len()).map(move |repeat| Self { kind, id, repeat });
        [None]
            .into_iter()
            .chain(ElementKind::ALL.map(Some))
            .flat_map(of_kind)
            .collect()
    }

    pub fn is_node(self) -> bool {
        self.kind.is_none()
    }

    /// Its index among the mesh's nodes or elements.
    pub fn find(self, mesh: &Mesh) -> Option<usize> {
        indices(mesh, self.kind, self.id).get(self.repeat).copied()
    }

    /// The nodes that it lies amid.
    pub fn nodes(self, mesh: &Mesh) -> Option<Vec<u32>> {
        let index = self.find(mesh)?;
        Some(if self.is_node() {
            vec![index as u32]
        } else {
            mesh.element(index).cell().corners().to_vec()
        })
    }

    /// The index of its part; for a node, that of the first element that uses it.
    pub fn part(self, mesh: &Mesh) -> Option<usize> {
        let index = self.find(mesh)?;
        if !self.is_node() {
            return Some(mesh.element(index).part());
        }
        mesh.blocks().find_map(|(block, elements)| {
            let user = (0..elements.len())
                .find(|&cell| block.cells.get(cell).nodes.contains(&(index as u32)));
            user.map(|cell| block.parts.get(cell))
        })
    }
}

/// A part as labels name it: `part 3 hood`.
pub fn part_label(model: &Model, part: usize) -> String {
    let part = &model.parts()[part];
    format!("part {} {}", part.id, part.name).trim_end().into()
}

fn indices(mesh: &Mesh, kind: Option<ElementKind>, id: i64) -> Vec<usize> {
    let within = |ids: &Ids, all: std::ops::Range<usize>| -> Vec<usize> {
        match ids {
            Ids::From(first) => {
                let offset = id
                    .checked_sub(*first)
                    .and_then(|offset| usize::try_from(offset).ok());
                Vec::from_iter(offset.and_then(|offset| all.clone().nth(offset)))
            }
            Ids::Listed(ids) => all
                .zip(ids)
                .filter(|(_, known)| **known == id)
                .map(|(index, _)| index)
                .collect(),
        }
    };
    match kind {
        None => within(&mesh.node_ids, 0..mesh.nodes.len()),
        Some(kind) => mesh
            .blocks()
            .filter(|(block, _)| block.kind == kind)
            .flat_map(|(block, all)| within(&block.ids, all))
            .collect(),
    }
}

fn kind_name(kind: Option<ElementKind>) -> String {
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
    use fringeview_testkit::sample::brick;

    use super::*;

    #[test]
    fn a_repeated_id_is_told_apart_and_read_back() {
        let mut mesh = brick([2, 0, 0], 2);
        mesh.node_ids = Ids::Listed(vec![102, 9, 102]);
        let names: Vec<String> = Entity::all_with_id(&mesh, 102)
            .into_iter()
            .map(String::from)
            .collect();
        assert_eq!(names, ["node 102", "node 102 (2)", "beam 102"]);
        let second: Entity = names[1].parse().unwrap();
        assert_eq!(
            (second, second.find(&mesh), second.part(&mesh)),
            (Entity::node(&mesh, 2), Some(2), Some(1))
        );
        assert_eq!(
            "Thick_shell:4".parse::<Entity>().unwrap().to_string(),
            "thick shell 4"
        );
        assert_eq!("beam 103".parse::<Entity>().unwrap().find(&mesh), None);
    }
}
