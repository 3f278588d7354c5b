//! The way from one node to another, through the states.

use fringeview_model::{Choice, Entity, Error, Model, Progress, Result};
use glam::DVec3;

use crate::Axes;
use crate::places::Places;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Separation {
    pub offset: DVec3,
    /// How much longer it is than in the undeformed mesh.
    pub change: f64,
}

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    serde::Serialize,
    serde::Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum DistanceComponent {
    Length,
    X,
    Y,
    Z,
    Change,
}

impl Choice for DistanceComponent {
    fn label(self) -> &'static str {
        match self {
            Self::Length => "distance",
            Self::X => "dx",
            Self::Y => "dy",
            Self::Z => "dz",
            Self::Change => "change of distance",
        }
    }
}

impl DistanceComponent {
    pub fn depends_on_axes(self) -> bool {
        matches!(self, Self::X | Self::Y | Self::Z)
    }
}

impl Separation {
    /// `turn` takes a global direction to the axes that are wanted.
    pub fn between(now: [DVec3; 2], undeformed: [DVec3; 2], turn: glam::DMat3) -> Self {
        Self {
            offset: turn * (now[1] - now[0]),
            change: now[0].distance(now[1]) - undeformed[0].distance(undeformed[1]),
        }
    }

    pub fn get(self, component: DistanceComponent) -> f64 {
        match component {
            DistanceComponent::Length => self.offset.length(),
            DistanceComponent::X => self.offset.x,
            DistanceComponent::Y => self.offset.y,
            DistanceComponent::Z => self.offset.z,
            DistanceComponent::Change => self.change,
        }
    }
}

/// Returns one for each state. Only axes on three nodes turn it.
pub fn separations(
    model: &Model,
    ends: [Entity; 2],
    axes: Axes,
    progress: &Progress,
) -> Result<Vec<Separation>> {
    axes.check(model)?;
    let mut found = Vec::new();
    let mut unseen = ends.to_vec();
    progress.begin("Measuring", model.state_count());
    for state in 1..=model.state_count() {
        let mesh = model.mesh(state)?;
        let places = Places::of(model, state, &mesh)?;
        let nodes = ends.map(|end| end.find(&mesh));
        unseen.retain(|end| end.find(&mesh).is_none());
        found.push(Separation::between(
            nodes.map(|node| node.map_or(DVec3::NAN, |node| places.at(node))),
            nodes.map(|node| node.map_or(DVec3::NAN, |node| mesh.nodes[node].into())),
            axes.turn_in(model, state, &mesh)?,
        ));
        model.check_files()?;
        progress.step()?;
    }
    match unseen.first() {
        Some(node) => Err(Error::request_of(
            model.path(),
            format!("there is no {node} in any state"),
        )),
        None => Ok(found),
    }
}
