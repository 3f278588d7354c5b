//! The axes that the components of vectors and tensors are given in.

#[cfg(test)]
mod tests;
mod turning;

use std::fmt;
use std::str::FromStr;

use fringeview_model::{
    ElementKind, Entity, Error, Field, FieldData, Location, Mesh, Model, Result, ValueType,
};
use glam::{DAffine3, DMat3, DVec3};

use crate::places::{Places, displacement_field};
use crate::{Component, node_triad};

#[derive(Debug, Clone, Copy, PartialEq, Default, serde::Serialize, serde::Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum Axes {
    #[default]
    Global,
    /// The origin rides on a node, and the directions stay global.
    Node(Entity),
    /// They ride on three nodes: the origin, one on x, and one on the side of +y.
    Nodes([Entity; 3]),
    /// x, y and z are radial, hoop and axial, at the place that an entity has in the state.
    Cylinder { origin: DVec3, direction: DVec3 },
    /// Each shell has its own. Other elements have no values in them.
    Element,
}

impl Axes {
    /// Returns those that ride on one node or on three.
    pub fn riding_on(nodes: &[Entity]) -> Option<Self> {
        match *nodes {
            [node] => Some(Self::Node(node)),
            [origin, on_x, in_plane] => Some(Self::Nodes([origin, on_x, in_plane])),
            _ => None,
        }
    }

    /// Returns the nodes that they ride on.
    pub fn nodes(&self) -> &[Entity] {
        match self {
            Self::Node(node) => std::slice::from_ref(node),
            Self::Nodes(nodes) => nodes,
            _ => &[],
        }
    }

    /// Whether a field's components depend on the axes.
    pub fn matter_to(field: &Field) -> bool {
        let has_directions = matches!(
            field.value_type,
            ValueType::Vector | ValueType::SymmetricTensor | ValueType::Tensor
        );
        has_directions && field.total_of.is_none()
    }

    /// Says why the field has the same numbers in these axes as in the global ones. Without a
    /// `component`, the stored ones are meant.
    pub fn why_unchanged(
        self,
        model: &Model,
        index: usize,
        component: Option<Component>,
    ) -> Option<String> {
        let (field, name) = (&model.fields()[index], &model.fields()[index].name);
        let is_from_origin = match self {
            Self::Node(_) | Self::Nodes(_) => is_place_or_move(model, index),
            Self::Cylinder { .. } => index == Model::COORDINATES,
            Self::Global | Self::Element => false,
        };
        let is_on_elements = matches!(field.location, Location::Element | Location::ElementNode);
        Some(match (self, component) {
            (Self::Global, _) => "they are the global ones".into(),
            _ if !Self::matter_to(field) => format!("{name} is no vector or tensor"),
            _ if is_from_origin => return None,
            (Self::Node(_), _) => format!("one node does not turn {name}"),
            (_, Some(derived @ Component::Derived(_))) => {
                format!("{} is the same in all axes", derived.label(field))
            }
            (Self::Element, _) if !is_on_elements => format!("{name} is not on elements"),
            (Self::Cylinder { .. }, _) if field.location == Location::Part => {
                format!("{name} is of whole parts, which have no place")
            }
            _ => return None,
        })
    }

    /// Fails where the model has nothing to define them by.
    pub fn check(self, model: &Model) -> Result<()> {
        if matches!(self, Self::Global | Self::Cylinder { .. }) {
            return Ok(());
        }
        let mesh = model.mesh(0)?;
        if self == Self::Element && mesh.count_of(ElementKind::Shell) == 0 {
            return Err(Error::request_of(
                model.path(),
                "element axes are for shells, and there are none",
            ));
        }
        self.carried(&mesh, |node| mesh.nodes[node].into())
            .map(drop)
            .map_err(|cause| Error::request_of(model.path(), cause))
    }

    /// Returns a field's values in these axes, which must change it.
    pub fn data(self, model: &Model, field: usize, state: usize, mesh: &Mesh) -> Result<FieldData> {
        self.data_for(None, model, field, state, mesh)
    }

    /// As [`Self::data`]. Where only one component will be read, the others may be missing.
    pub(crate) fn data_for(
        self,
        component: Option<Component>,
        model: &Model,
        field: usize,
        state: usize,
        mesh: &Mesh,
    ) -> Result<FieldData> {
        let data = model.data(field, state, mesh)?;
        if self == Self::Global {
            return Ok(data);
        }
        let only = match component {
            Some(Component::Stored(only)) => Some(only),
            _ => None,
        };
        turning::turned(self, model, field, state, mesh, &data, only)
    }

    /// Returns what takes a global direction to the axes of a state, where they ride on nodes.
    pub fn turn_in(self, model: &Model, state: usize, mesh: &Mesh) -> Result<DMat3> {
        if !matches!(self, Self::Nodes(_)) {
            return Ok(DMat3::IDENTITY);
        }
        let places = Places::of(model, state, mesh)?;
        let carried = self.carried(mesh, |node| places.at(node));
        Ok(carried.map_or(DMat3::NAN, |axes| axes.matrix3.transpose()))
    }

    /// Returns the step from them to the global axes, where they ride on nodes at these places.
    pub(crate) fn carried(
        self,
        mesh: &Mesh,
        place: impl Fn(usize) -> DVec3,
    ) -> Result<DAffine3, String> {
        let mut places = Vec::new();
        for node in self.nodes() {
            let missing = || format!("there is no {node} for the axes to ride on");
            places.push(place(node.find(mesh).ok_or_else(missing)?));
        }
        match places[..] {
            [origin] => Ok(DAffine3::from_translation(origin)),
            [origin, on_x, in_plane] => node_triad([origin, on_x, in_plane])
                .ok_or_else(|| format!("the {} lie on one line", self.node_words())),
            _ => Ok(DAffine3::IDENTITY),
        }
    }

    /// Says what they are, for a legend or a curve's name.
    pub fn label(self) -> String {
        match self {
            Self::Global => "global axes".into(),
            Self::Node(node) => format!("relative to {node}"),
            Self::Nodes(_) => format!("in axes on {}", self.node_words()),
            Self::Cylinder { .. } => "x radial, y hoop, z axial".into(),
            Self::Element => "in each shell's axes".into(),
        }
    }

    fn node_words(self) -> String {
        format!("nodes {}", self.node_ids().join(", "))
    }

    fn node_ids(self) -> Vec<String> {
        let id = |node: &Entity| node.to_string().replace("node ", "");
        self.nodes().iter().map(id).collect()
    }
}

fn is_place_or_move(model: &Model, field: usize) -> bool {
    field == Model::COORDINATES || Some(field) == displacement_field(model)
}

impl fmt::Display for Axes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Global => formatter.write_str("global"),
            Self::Node(_) | Self::Nodes(_) => {
                write!(formatter, "nodes:{}", self.node_ids().join(","))
            }
            Self::Cylinder { origin, direction } => {
                let numbers = [origin.to_array(), direction.to_array()].concat();
                let numbers: Vec<String> = numbers.iter().map(f64::to_string).collect();
                write!(formatter, "cylinder:{}", numbers.join(","))
            }
            Self::Element => formatter.write_str("element"),
        }
    }
}

impl FromStr for Axes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (kind, list) = text.split_once(':').unwrap_or((text, ""));
        let items = list.split(',').map(str::trim);
        match kind.trim() {
            "global" if list.is_empty() => Ok(Self::Global),
            "element" if list.is_empty() => Ok(Self::Element),
            "nodes" => {
                let nodes: Result<Vec<Entity>, _> =
                    items.map(|id| format!("node {id}").parse()).collect();
                let axes = nodes.ok().and_then(|nodes| Self::riding_on(&nodes));
                axes.ok_or("expected the ids of three nodes, or of one".into())
            }
            "cylinder" => {
                let finite =
                    |item: &str| item.parse().ok().filter(|number: &f64| number.is_finite());
                match items.map(finite).collect::<Option<Vec<f64>>>().as_deref() {
                    Some(&[x, y, z, dx, dy, dz]) if DVec3::new(dx, dy, dz).length().is_normal() => {
                        Ok(Self::Cylinder {
                            origin: DVec3::new(x, y, z),
                            direction: DVec3::new(dx, dy, dz),
                        })
                    }
                    _ => Err("expected a point and a direction, as X,Y,Z,DX,DY,DZ".into()),
                }
            }
            _ => Err("expected nodes:A,B,C, cylinder:X,Y,Z,DX,DY,DZ, element or global".into()),
        }
    }
}

impl From<Axes> for String {
    fn from(axes: Axes) -> Self {
        axes.to_string()
    }
}

impl TryFrom<String> for Axes {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}
