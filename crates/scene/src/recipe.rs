//! The part of the settings that a frame's arrays depend on, checked against a run.
//!
//! Whatever is not here is an input of the shaders, and changes without reading a file.

use std::collections::BTreeSet;
use std::sync::Arc;

use fringeview_analysis::spatial::{Course, GridSurface, Tracing};
use fringeview_analysis::{
    Axes, Edges, FieldQuery, FieldRequest, Layer, Selection, swings_in_modes, thickness_field,
};
use fringeview_model::{Entity, Error, Field, Location, Model, Result, ValueType};
use fringeview_view::{
    Cracks, Glyphs, SectionMode, Sections, Settings, Span, StreamColour, Style, Units,
};
use glam::DVec3;

use crate::motion::Motion;
use crate::runs::{Run, Runs};

#[derive(Clone, PartialEq)]
pub struct Recipe {
    pub run: Run,
    /// The number that is fringed.
    pub query: Option<FieldQuery>,
    pub selection: Selection,
    /// They have the file's own system, unless the user has declared one.
    pub units: Units,
    /// The shape of another run, which is laid over this one.
    pub(crate) ghost: Option<Arc<Recipe>>,
    pub(crate) shaping: Option<Shaping>,
    pub(crate) motion: Motion,
    pub(crate) follow: Vec<Entity>,
    /// Those of measures. The fringe has its own in its query.
    pub(crate) axes: Axes,
    pub(crate) shows_deleted: bool,
    pub(crate) edges: Option<Edges>,
    /// Whether faces between parts can be seen.
    pub(crate) split_parts: bool,
    pub(crate) exploded: bool,
    pub(crate) outline: bool,
    pub(crate) cracks: Option<Cracks>,
    pub(crate) cutting: Option<Cutting>,
    pub(crate) iso_levels: Vec<f64>,
    /// The number that the levels are of, where that is not the fringe.
    pub(crate) iso_query: Option<FieldQuery>,
    pub(crate) grid_surfaces: Vec<GridSurface>,
    pub(crate) replaces_the_skin: bool,
    /// The ids of the parts whose skin stays, and stays opaque.
    pub(crate) walls: BTreeSet<i64>,
    pub(crate) flow: Option<Flow>,
    pub(crate) points: Vec<DVec3>,
    /// A straight line is not here, since it is drawn over the frame.
    pub(crate) course: Option<Course>,
    pub(crate) threshold: Option<Span>,
    pub(crate) arrows: Option<GlyphField>,
    pub(crate) directions: Option<GlyphField>,
}

/// The planes cut the model as it is drawn, so under a section the scale and the phase change the
/// frame.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cutting {
    pub sections: Sections,
    pub scale: f64,
    pub phase: f64,
}

/// The streamlines.
#[derive(Clone, PartialEq)]
pub(crate) struct Flow {
    pub vector: FieldQuery,
    pub tracing: Tracing,
    pub colour: StreamColour,
}

impl Flow {
    fn new(run: &Run, settings: &Settings) -> Result<Option<Self>> {
        let streams = &settings.streams;
        let Some(field) = streams.field.clone().filter(|_| streams.are_drawn()) else {
            return Ok(None);
        };
        Ok(Some(Self {
            vector: run.query(&FieldRequest {
                field,
                ..FieldRequest::default()
            })?,
            tracing: streams.tracing(&settings.sections.planes),
            colour: streams.colour,
        }))
    }
}

/// What needs the normals of the model as it is drawn, and so its scale and phase.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shaping {
    pub is_smooth: bool,
    /// The field that says how thick shells are drawn.
    pub thickness: Option<usize>,
    pub has_true_thickness: bool,
    pub scale: f64,
    pub phase: f64,
}

impl Shaping {
    fn new(model: &Model, settings: &Settings) -> Option<Self> {
        let shaping = Self {
            is_smooth: settings.drawing.is_smooth(),
            thickness: thickness_field(model),
            has_true_thickness: settings.drawing.true_thickness,
            scale: settings.deformation.scale,
            phase: settings.phase,
        };
        let has_faces = settings.style != Style::Wireframe;
        (has_faces && (shaping.is_smooth || shaping.has_true_thickness)).then_some(shaping)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct GlyphField {
    pub field: usize,
    pub layer: Layer,
    pub phase: f64,
    pub size: f64,
}

impl Recipe {
    /// As [`Self::new`], for the run that the settings name, and with its ghost.
    pub fn of_view(runs: &Runs, settings: &Settings) -> Result<Self> {
        let mut recipe = Self::new(runs.get(settings.run)?, settings)?;
        if let Some(ghost) = settings.ghost {
            let shape = Settings {
                style: Style::Edges,
                phase: settings.phase,
                parts: settings.parts.clone(),
                blanking: settings.blanking.clone(),
                deformation: settings.deformation.clone(),
                sections: settings.sections.clone(),
                ..Settings::default()
            };
            let shape = Self::new(runs.get(ghost)?, &shape)?;
            recipe.ghost = Some(Arc::new(Self {
                outline: false,
                cracks: None,
                ..shape
            }));
        }
        Ok(recipe)
    }

    pub fn new(run: &Run, settings: &Settings) -> Result<Self> {
        let model = &*run.model;
        let request = settings.fringe.request(settings.phase);
        let query = request.map(|request| run.query(&request)).transpose()?;
        let motion = Motion::new(model, &settings.deformation.by, settings.phase)?;
        if settings.sections.planes.len() > Sections::MOST_PLANES {
            return Err(Error::request(format!(
                "there can be at most {} section planes",
                Sections::MOST_PLANES
            )));
        }
        let follow = &settings.deformation.follow;
        if !matches!(follow.len(), 0 | 1 | 3) || !follow.iter().all(|entity| entity.is_node()) {
            return Err(Error::request("follow one node, or three"));
        }
        let mut selection = settings.selection(model);
        if query
            .as_ref()
            .is_some_and(|query| query.field().covers_deleted)
        {
            selection = selection.with_deleted();
        }
        let exploded = settings.parts.explode != 0.0;
        let has_cracks = settings.cracks.shown && model.summary.cracks.is_some();
        let iso_request = settings
            .iso_request()
            .filter(|_| !settings.iso_levels.is_empty());
        let iso_query = iso_request.map(|request| run.query(&request)).transpose()?;
        let walls = if settings.shows_the_inside() {
            settings.parts.walls.clone()
        } else {
            BTreeSet::new()
        };
        let is_cut = !settings.sections.planes.is_empty();
        Ok(Self {
            run: run.clone(),
            selection,
            units: settings.units.or_system(model.summary.units),
            ghost: None,
            shaping: Shaping::new(model, settings),
            motion,
            follow: follow.clone(),
            axes: settings.fringe.axes,
            shows_deleted: settings.parts.deleted && model.summary.elements_can_be_deleted,
            edges: match settings.style {
                Style::Shaded | Style::Mesh => None,
                Style::Edges => Some(Edges::Feature),
                Style::Wireframe => Some(Edges::All),
            },
            split_parts: exploded || !settings.parts.see_through.is_empty() || !walls.is_empty(),
            exploded,
            outline: settings.deformation.outline,
            // The width of the lines is the shaders' business.
            cracks: has_cracks.then(|| Cracks {
                line_width: 0.0,
                ..settings.cracks.clone()
            }),
            cutting: is_cut.then(|| Cutting {
                sections: settings.sections.clone(),
                scale: settings.deformation.scale,
                phase: settings.phase,
            }),
            iso_levels: if query.is_some() || iso_query.is_some() {
                settings.iso_levels.clone()
            } else {
                Vec::new()
            },
            iso_query,
            grid_surfaces: settings.grid_surfaces.clone(),
            replaces_the_skin: settings.replaces_the_skin(),
            walls,
            flow: Flow::new(run, settings)?,
            points: settings.probes.points.clone(),
            course: settings
                .probes
                .course
                .clone()
                .filter(|course| !matches!(course, Course::Line { .. })),
            threshold: settings.threshold.filter(|_| query.is_some()),
            arrows: GlyphField::new(model, &settings.arrows, &ValueType::Vector, settings)?,
            directions: GlyphField::new(
                model,
                &settings.directions,
                &ValueType::SymmetricTensor,
                settings,
            )?,
            query,
        })
    }

    /// Returns a recipe for the shape alone, which is all that fitting the camera needs.
    pub fn shape_only(&self) -> Self {
        Self {
            query: self.query.clone().filter(|_| self.threshold.is_some()),
            edges: None,
            shaping: None,
            cracks: None,
            iso_levels: Vec::new(),
            flow: None,
            points: Vec::new(),
            course: None,
            ..self.clone()
        }
    }

    /// Whether anything moves the mesh.
    pub fn deforms(&self) -> bool {
        self.motion != Motion::Still
    }

    /// Whether the picture changes as the phase goes round.
    pub fn cycles(&self, state: usize) -> bool {
        self.motion.cycles(&self.run.model, state)
            || self.query.as_ref().is_some_and(|query| query.cycles(state))
    }

    /// Whether the two fringe the same values, however they draw them and whatever the phase.
    pub fn has_values_of(&self, other: &Self) -> bool {
        let at_rest = |recipe: &Self| recipe.query.as_ref().map(|query| query.at_phase(0.0));
        self.run == other.run
            && self.selection == other.selection
            && at_rest(self) == at_rest(other)
    }

    pub(crate) fn section_mode(&self) -> Option<SectionMode> {
        self.cutting.as_ref().map(|cutting| cutting.sections.mode)
    }
}

/// Returns the fields that can be drawn as glyphs of that type, with their indices.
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
    /// Directions cannot be combined over layers, so they show the fringe's layer or else the
    /// first.
    fn new(
        model: &Model,
        glyphs: &Glyphs,
        value_type: &ValueType,
        settings: &Settings,
    ) -> Result<Option<Self>> {
        let Some(name) = &glyphs.field else {
            return Ok(None);
        };
        let candidates = || glyph_fields(model, value_type);
        let Some((index, field)) = candidates().find(|(_, field)| field.name == *name) else {
            let what = if *value_type == ValueType::Vector {
                "vector"
            } else {
                "symmetric tensor"
            };
            return Err(Error::unknown(
                what,
                name,
                candidates().map(|(_, field)| &field.name),
            ));
        };
        let layer = match (settings.fringe.layer, field.surfaces.first()) {
            (layer @ (Layer::Number(_) | Layer::Surface(_)), _) if layer.check(field).is_ok() => {
                layer
            }
            (_, Some(&surface)) => Layer::Surface(surface),
            (_, None) => Layer::Number(1),
        };
        let takes_phase = field.complex || swings_in_modes(model, index);
        let phase = if takes_phase { settings.phase } else { 0.0 };
        Ok(Some(Self {
            field: index,
            layer,
            phase,
            size: glyphs.size,
        }))
    }
}
