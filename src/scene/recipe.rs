//! The part of the settings that a frame's buffers depend on, resolved against a model.
//!
//! Whatever is not here is an input of the shaders, and changes without reading a file.

use super::motion::Motion;
use super::settings::{Settings, Style};
use crate::analysis::{Averaging, Component, Edges, Pick};
use crate::error::Result;
use crate::model::Model;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Recipe {
    pub quantity: Option<Quantity>,
    /// Whether each part is shown.
    pub parts: Vec<bool>,
    pub motion: Motion,
    pub edges: Option<Edges>,
}

/// The number that is fringed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Quantity {
    pub field: usize,
    pub pick: Pick,
    pub averaging: Averaging,
}

impl Recipe {
    pub fn new(model: &Model, settings: &Settings) -> Result<Self> {
        Ok(Self {
            quantity: settings.fringe.field.as_deref().map(|name| Quantity::new(model, name, settings)).transpose()?,
            parts: model.parts().iter().map(|part| !settings.parts.hidden.contains(&part.id)).collect(),
            motion: Motion::new(model, &settings.deformation.by)?,
            edges: match settings.style {
                Style::Shaded | Style::Mesh => None,
                Style::Edges => Some(Edges::Feature),
                Style::Wireframe => Some(Edges::All),
            },
        })
    }

    pub fn deforms(&self) -> bool {
        self.motion != Motion::Still
    }

    /// Whether the two fringe the same values, however they draw them.
    pub fn has_values_of(&self, other: &Self) -> bool {
        self.quantity == other.quantity && self.parts == other.parts
    }
}

impl Quantity {
    fn new(model: &Model, name: &str, settings: &Settings) -> Result<Self> {
        let (index, fringe) = (model.find_field(name)?, &settings.fringe);
        let field = &model.fields()[index];
        fringe.layer.check(field)?;
        Ok(Self {
            field: index,
            pick: Pick {
                phase: if field.complex { fringe.phase } else { 0.0 },
                ..Pick::meaningful(Component::find(field, fringe.component.as_deref())?, fringe.layer)
            },
            averaging: if Averaging::applies_to(field.location) { fringe.averaging } else { Averaging::None },
        })
    }
}
