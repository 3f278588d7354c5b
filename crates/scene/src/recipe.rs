//! The part of the settings that a frame's buffers depend on, resolved against a run.
//!
//! Whatever is not here is an input of the shaders, and changes without reading a file.

use fringeview_analysis::{
    Averaging, ComplexPart, Component, Edges, Entity, Envelope, Layer, Pick, Sampler,
};
use fringeview_model::{Choice, Error, Field, Location, Model, Result, ValueType};

use super::motion::Motion;
use super::run::Run;
use super::settings::{Fringe, Settings, Style};
use super::tools::{Cracks, Glyphs, Sections};

#[derive(Clone, PartialEq)]
pub struct Recipe {
    pub run: Run,
    pub quantity: Option<Quantity>,
    /// Whether each part is shown.
    pub parts: Vec<bool>,
    pub group: Option<String>,
    pub motion: Motion,
    pub follow: Vec<Entity>,
    pub edges: Option<Edges>,
    /// Whether faces between parts can be seen.
    pub split_parts: bool,
    pub exploded: bool,
    pub outline: bool,
    pub cracks: Option<Cracks>,
    /// With how far the model is displaced, since the planes cut it as it is drawn.
    pub sections: Option<(Sections, Stretch)>,
    pub iso_levels: Vec<f64>,
    pub threshold: Option<[f64; 2]>,
    pub arrows: Option<GlyphField>,
    pub directions: Option<GlyphField>,
    /// Those that are pinned or measured.
    pub marked: Vec<Entity>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stretch {
    scale: f64,
    phase: f64,
}

/// The number that is fringed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Quantity {
    pub field: usize,
    pub pick: Pick,
    pub averaging: Averaging,
    pub envelope: Option<Envelope>,
    pub difference: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GlyphField {
    pub field: usize,
    pub layer: Layer,
    pub phase: f64,
    pub size: f64,
}

impl Recipe {
    pub fn new(run: &Run, settings: &Settings) -> Result<Self> {
        let model = &*run.model;
        let quantity = Quantity::new(run, &settings.fringe, settings.phase)?;
        let motion = Motion::new(model, &settings.deformation.by, settings.phase)?;
        if settings.sections.planes.len() > Sections::MOST_PLANES {
            return Err(Error::request(format!(
                "there can be at most {} section planes",
                Sections::MOST_PLANES
            )));
        }
        if !matches!(settings.deformation.follow.len(), 0 | 1 | 3)
            || !settings
                .deformation
                .follow
                .iter()
                .all(|entity| entity.is_node())
        {
            return Err(Error::request("follow one node, or three"));
        }
        let exploded = settings.parts.explode != 0.0;
        Ok(Self {
            run: run.clone(),
            quantity,
            parts: model
                .parts()
                .iter()
                .map(|part| !settings.parts.hidden.contains(&part.id))
                .collect(),
            group: settings.parts.group.clone(),
            motion,
            follow: settings.deformation.follow.clone(),
            edges: match settings.style {
                Style::Shaded | Style::Mesh => None,
                Style::Edges => Some(Edges::Feature),
                Style::Wireframe => Some(Edges::All),
            },
            split_parts: exploded || !settings.parts.see_through.is_empty(),
            exploded,
            outline: settings.deformation.outline,
            // The width of the lines is the shaders' business.
            cracks: (settings.cracks.shown && model.summary.cracks.is_some()).then(|| Cracks {
                line_width: 0.0,
                ..settings.cracks.clone()
            }),
            sections: (!settings.sections.planes.is_empty()).then(|| {
                (
                    settings.sections.clone(),
                    Stretch {
                        scale: settings.deformation.scale,
                        phase: settings.phase,
                    },
                )
            }),
            iso_levels: quantity.map_or(Vec::new(), |_| settings.iso_levels.clone()),
            threshold: quantity.and(settings.threshold),
            arrows: GlyphField::new(model, &settings.arrows, &ValueType::Vector, settings)?,
            directions: GlyphField::new(
                model,
                &settings.directions,
                &ValueType::SymmetricTensor,
                settings,
            )?,
            marked: settings
                .pins
                .iter()
                .chain(settings.measures.iter().flatten())
                .copied()
                .collect(),
        })
    }

    /// Only the shape, which is all that fitting needs.
    pub fn bare(&self) -> Self {
        Self {
            quantity: self.threshold.and(self.quantity),
            edges: None,
            cracks: None,
            iso_levels: Vec::new(),
            ..self.clone()
        }
    }

    /// The user's factor on the displacements of the shape that is cut; `None` where nothing is.
    pub fn cutting_scale(&self, state: usize) -> Option<f64> {
        let (_, Stretch { scale, phase }) = self.sections.as_ref()?;
        Some(scale * self.motion.swing(&self.run.model, state, *phase))
    }

    pub fn deforms(&self) -> bool {
        self.motion != Motion::Still
    }

    /// Whether the picture changes as the phase goes round.
    pub fn cycles(&self, state: usize) -> bool {
        self.motion.cycles(&self.run.model, state)
            || self
                .quantity
                .is_some_and(|quantity| quantity.cycles(&self.run.model))
    }

    pub fn sampler(&self) -> Option<Sampler<'_>> {
        self.quantity.map(|quantity| quantity.sampler(&self.run))
    }

    /// Whether the two fringe the same values, however they draw them and whatever the phase.
    pub fn has_values_of(&self, other: &Self) -> bool {
        let at_rest = |recipe: &Self| {
            recipe.quantity.map(|quantity| Quantity {
                pick: Pick {
                    phase: 0.0,
                    ..quantity.pick
                },
                ..quantity
            })
        };
        self.run == other.run
            && at_rest(self) == at_rest(other)
            && self.parts == other.parts
            && self.group == other.group
    }
}

impl Quantity {
    pub fn new(run: &Run, fringe: &Fringe, phase: f64) -> Result<Option<Self>> {
        let Some(index) = fringe
            .field
            .as_deref()
            .map(|name| run.model.find_field(name))
            .transpose()?
        else {
            return Ok(None);
        };
        let field = &run.model.fields()[index];
        fringe.layer.check(field)?;
        let mut pick = Pick::meaningful(
            Component::find(field, fringe.component.as_deref())?,
            fringe.layer,
        );
        if field.complex {
            if !ComplexPart::all_of(pick.component).contains(&fringe.complex) {
                return Err(Error::request(format!(
                    "{} has no {}",
                    pick.component.label(field),
                    fringe.complex.label()
                )));
            }
            (pick.complex, pick.phase) = (
                fringe.complex,
                if fringe.complex == ComplexPart::Real {
                    phase
                } else {
                    0.0
                },
            );
        }
        match &run.other {
            _ if !fringe.difference => {}
            Some(other) => drop(other.counterpart(field, pick)?),
            None => {
                return Err(Error::request(
                    "this view shows a difference, but there is no other run to subtract",
                ));
            }
        }
        let averaging = if Averaging::applies_to(field.location) {
            fringe.averaging
        } else {
            Averaging::None
        };
        Ok(Some(Self {
            field: index,
            pick,
            averaging,
            envelope: fringe.envelope,
            difference: fringe.difference,
        }))
    }

    pub fn sampler(self, run: &Run) -> Sampler<'_> {
        Sampler {
            model: &run.model,
            field: self.field,
            pick: self.pick,
            minus: run.other.as_deref().filter(|_| self.difference),
        }
    }

    /// Whether the values change as the phase goes round.
    pub fn cycles(self, model: &Model) -> bool {
        model.fields()[self.field].complex && self.pick.complex == ComplexPart::Real
    }

    /// As legends and curves name it, with its unit.
    pub fn label(self, model: &Model) -> String {
        let field = &model.fields()[self.field];
        let component = (field.value_type != ValueType::Scalar)
            .then(|| format!(", {}", self.pick.component.label(field)));
        let unit = field
            .unit
            .as_ref()
            .filter(|_| self.keeps_unit(field))
            .map(|unit| format!(" [{unit}]"));
        format!(
            "{}{}{}",
            field.name,
            component.unwrap_or_default(),
            unit.unwrap_or_default()
        )
    }

    fn keeps_unit(self, field: &Field) -> bool {
        self.pick.complex != ComplexPart::Phase
            && self.averaging != Averaging::RelativeDifference
            && self.pick.component.name(field) != "triaxiality"
            && !self.envelope.is_some_and(Envelope::is_time)
    }
}

/// The fields that can be drawn as glyphs of that type.
pub fn glyph_fields<'a>(
    model: &'a Model,
    value_type: &'a ValueType,
) -> impl Iterator<Item = (usize, &'a Field)> {
    let own = model
        .fields()
        .iter()
        .enumerate()
        .skip(model.built_in_fields());
    own.filter(move |(_, field)| {
        field.value_type == *value_type && field.location != Location::Part
    })
}

impl GlyphField {
    /// Directions cannot be combined over layers, so they show the fringe's layer or else the first.
    fn new(
        model: &Model,
        glyphs: &Glyphs,
        value_type: &ValueType,
        settings: &Settings,
    ) -> Result<Option<Self>> {
        let Some(name) = &glyphs.field else {
            return Ok(None);
        };
        let what = if *value_type == ValueType::Vector {
            "vector"
        } else {
            "symmetric tensor"
        };
        let unknown = || {
            Error::unknown(
                what,
                name,
                glyph_fields(model, value_type).map(|(_, field)| &field.name),
            )
        };
        let (index, field) = glyph_fields(model, value_type)
            .find(|(_, field)| field.name == *name)
            .ok_or_else(unknown)?;
        let layer = Some(settings.fringe.layer).filter(|layer| {
            matches!(layer, Layer::Number(_) | Layer::Surface(_)) && layer.check(field).is_ok()
        });
        let first = field
            .surfaces
            .first()
            .map_or(Layer::Number(1), |&surface| Layer::Surface(surface));
        let phase = if field.complex { settings.phase } else { 0.0 };
        Ok(Some(Self {
            field: index,
            layer: layer.unwrap_or(first),
            phase,
            size: glyphs.size,
        }))
    }
}
