//! The one value that says what is shown. Panels edit it, flags fill it and tests build it.
//!
//! It names parts by id and fields by name, never by index, so that it applies to another run.
//! [`crate::options`] explains the declarations.

mod colours;
mod plot;
mod time;
mod tools;

use std::collections::{BTreeMap, BTreeSet};

pub use colours::{ColourMap, ColourScale, Rgb, status_colour, width_colour};
use fringeview_analysis::{
    Averaging, ComplexPart, Component, Envelope, Expression, FieldRequest, Layer, Owner, Selection,
};
use fringeview_model::{Choice, Entity, Field, Model};
pub use plot::{CurveRequest, Plot, Trace, TraceSource};
use serde::{Deserialize, Serialize};
pub use time::time_warning;
pub use tools::{Copies, CrackColour, Cracks, Glyphs, Plane, SectionMode, Sections};

use crate::bounds::Span;
use crate::camera::Camera;
use crate::options::{Heading, Need, Nested, Place, option, options};

/// Above this many elements, mesh lines would be finer than pixels.
const MOST_ELEMENTS_WITH_MESH_LINES: usize = 200_000;

const A_FIELD: Need = Need {
    is_met: |settings, _| settings.fringe.field.is_some(),
    refusal: "there is no --field",
};

options! {
    pub struct Settings {
        /// States count from 1, and 0 is the undeformed mesh.
        state: usize = 0,
        /// The state's time, in settings that are on their way to or from another run.
        saved_time: Option<f64> = None,
        /// The angle in the cycle of a mode or a complex field, in degrees. At any but 0 the legend
        /// spans the whole cycle, so a cycle that is played passes through 360 instead.
        phase: f64 = 0.0,
        /// How faces are drawn.
        style: Style = Style::Mesh => option("Style")
            .flag(Heading::Look, "style", "STYLE")
            .flag_help("How faces are drawn [default: mesh up to 200,000 elements, else shaded]"),
        /// The colours of the background and the labels.
        theme: Theme = Theme::Light => option("Theme").flag(Heading::Look, "theme", "THEME"),
        /// Draw surfaces at these values of the field, inside a see-through model.
        iso_levels: Vec<f64> = Vec::new() => option("Iso-surface")
            .needs(A_FIELD)
            .flag(Heading::Tools, "iso", "VALUES"),
        /// Hide the elements that have no value in this span.
        threshold: Option<Span> = None => option("Threshold")
            .needs(A_FIELD)
            .flag(Heading::Tools, "threshold", "MIN:MAX"),
        /// Labels that follow their entities.
        pins: Vec<Entity> = Vec::new(),
        /// Each has two entities for a distance, or three for the angle at the second.
        measures: Vec<Vec<Entity>> = Vec::new(),
        fringe: Fringe = Fringe::default() => Nested,
        colours: ColourScale = ColourScale::default() => Nested,
        parts: Parts = Parts::default() => Nested,
        deformation: Deformation = Deformation::default() => Nested,
        labels: Labels = Labels::default() => Nested,
        camera: Camera = Camera::default() => Nested,
        cracks: Cracks = Cracks::default() => Nested,
        sections: Sections = Sections::default() => Nested,
        arrows: Glyphs = Glyphs::default() => Nested,
        directions: Glyphs = Glyphs::default() => Nested,
        copies: Copies = Copies::default() => Nested,
        expressions: Vec<Expression> = Vec::new(),
        plot: Plot = Plot::default(),
    }
}

impl Settings {
    /// Returns how a model looks when it is opened: its first state, coloured by part.
    pub fn first_look(model: &Model, element_count: usize) -> Self {
        let style = if element_count <= MOST_ELEMENTS_WITH_MESH_LINES {
            Style::Mesh
        } else {
            Style::Shaded
        };
        let hidden = model
            .summary
            .hidden_parts
            .iter()
            .map(|&part| model.parts()[part as usize].id);
        Self {
            state: model.state_count().min(1),
            style,
            parts: Parts {
                hidden: hidden.collect(),
                ..Parts::default()
            },
            ..Self::default()
        }
    }

    /// Returns the entities whose place and value a frame must carry: those pinned or measured.
    pub fn marked(&self) -> Vec<Entity> {
        self.pins
            .iter()
            .chain(self.measures.iter().flatten())
            .copied()
            .collect()
    }

    /// Plots the fringe's history for each owner, and opens the chart. That of a part keeps to the
    /// group that is shown.
    pub fn plot_histories(&mut self, owners: impl IntoIterator<Item = Owner>) {
        let Some(fringed) = self.fringe.request(0.0) else {
            return;
        };
        let request = FieldRequest {
            averaging: Averaging::None,
            envelope: None,
            ..fringed
        };
        for of in owners {
            let group = match of {
                Owner::Entity(_) | Owner::ElementNode { .. } => None,
                Owner::Part { .. } => self.parts.group.clone(),
            };
            self.plot.curves.push(Trace::plain(TraceSource::History {
                of,
                request: request.clone(),
                group,
            }));
        }
        self.plot.shown = true;
    }
}

options! {
    pub struct Fringe {
        /// Without one, the model is coloured by part.
        field: Option<String> = None,
        /// Without one, the field's default is shown.
        component: Option<String> = None,
        layer: Layer = Layer::Max,
        complex: ComplexPart = ComplexPart::Real,
        /// Fringe the field's extreme over all states.
        envelope: Option<Envelope> = None => option("Over time")
            .needs(A_FIELD)
            .flag(Heading::Tools, "envelope", "KIND")
            .place(Place::Fringe)
            .unset_label("this state")
            .shown_if(|_, model| model.state_count() > 1),
        /// How values on elements are brought to nodes, over the visible elements of one kind.
        averaging: Averaging = Averaging::None => option("Averaging")
            .needs(VALUES_TO_AVERAGE)
            .flag(Heading::Look, "average", "RULE")
            .place(Place::Fringe)
            .shown_if(fringes_elements),
        /// Whether the baseline run's values are subtracted.
        difference: bool = false,
        range: RangeMode = RangeMode::ThisState,
    }
}

const VALUES_TO_AVERAGE: Need = Need {
    is_met: |settings, model| {
        settings.fringe.averaging == Averaging::None || fringes_elements(settings, model)
    },
    refusal: "there is no --field with a value for each element",
};

fn fringes_elements(settings: &Settings, model: &Model) -> bool {
    let name = settings.fringe.field.as_ref();
    let field = model
        .fields()
        .iter()
        .find(|field| Some(&field.name) == name);
    field.is_some_and(Averaging::applies_to)
}

impl Fringe {
    /// The extreme that suits one component hides the peaks of another. A single layer or the mean
    /// is the user's own choice, and stays.
    pub fn start_on_worst_layer(&mut self, field: &Field) {
        if !self.layer.is_extreme() || field.layers == 1 {
            return;
        }
        self.layer = match (
            self.envelope,
            Component::find(field, self.component.as_deref()),
        ) {
            (Some(envelope), _) => envelope.seeks().layer(),
            (None, Ok(component)) => Layer::worst_for(field, component),
            (None, Err(_)) => Layer::default(),
        };
    }

    /// Returns which number is fringed at a phase in degrees, or `None` where parts are coloured.
    pub fn request(&self, phase: f64) -> Option<FieldRequest> {
        Some(FieldRequest {
            field: self.field.clone()?,
            component: self.component.clone(),
            layer: self.layer,
            complex: self.complex,
            phase,
            averaging: self.averaging,
            envelope: self.envelope,
            difference: self.difference,
        })
    }
}

/// What the ends of the colour scale stand for. Only what is selected counts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum RangeMode {
    ThisState,
    AllStates,
    Fixed(Span),
}

options! {
    pub struct Parts {
        /// Hide these parts.
        hidden: BTreeSet<i64> = BTreeSet::new() => option("Hidden")
            .flag(Heading::Look, "hide-part", "ID"),
        /// Make these parts transparent.
        see_through: BTreeSet<i64> = BTreeSet::new() => option("See-through")
            .flag(Heading::Tools, "see-through", "ID"),
        /// The opacity of what is transparent, from 0 to 1.
        opacity: f64 = 0.25 => option("Opacity")
            .limits(0.0..=1.0)
            .flag(Heading::Tools, "opacity", "SHARE")
            .place(Place::Arrange)
            .slider(0.0..=0.9)
            .needs(TRANSPARENCY),
        /// Move each part out by this share of its distance from the middle.
        explode: f64 = 0.0 => option("Explode")
            .flag(Heading::Tools, "explode", "SHARE")
            .place(Place::Arrange)
            .slider(0.0..=3.0),
        /// Only the elements of this group of the mesh are shown, and its nodes are marked.
        group: Option<String> = None,
        /// These are the colours that the user chose, by part id.
        colours: BTreeMap<i64, Rgb> = BTreeMap::new(),
    }
}

const TRANSPARENCY: Need = Need {
    is_met: |settings, _| !settings.parts.see_through.is_empty() || !settings.iso_levels.is_empty(),
    refusal: "there is no --see-through or --iso",
};

impl Parts {
    /// Returns what counts in a view of the model.
    pub fn selection(&self, model: &Model) -> Selection {
        let shown = model
            .parts()
            .iter()
            .map(|part| !self.hidden.contains(&part.id));
        Selection::of_flagged_parts(shown.collect()).in_group(self.group.clone())
    }

    /// `index` is the part's place among the model's.
    pub fn colour(&self, id: i64, index: usize) -> Rgb {
        self.colours
            .get(&id)
            .copied()
            .unwrap_or_else(|| colours::part_colour(index))
    }

    pub fn set_shown(&mut self, id: i64, shown: bool) {
        if shown {
            self.hidden.remove(&id);
        } else {
            self.hidden.insert(id);
        }
    }
}

options! {
    pub struct Deformation {
        by: DeformBy = DeformBy::Auto,
        /// Magnify displacements in the picture. It never changes a value.
        scale: f64 = 1.0 => option("Displacement scale").flag(Heading::Look, "scale", "FACTOR"),
        /// One node stands still, or three that also keep their plane.
        follow: Vec<Entity> = Vec::new(),
        /// Outline the undeformed shape.
        outline: bool = false => option("Undeformed outline")
            .switch(Heading::Tools, "outline")
            .place(Place::Arrange),
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum DeformBy {
    /// The file's own motion or, where its geometry stands still, a field named like displacement.
    Auto,
    None,
    Field(String),
}

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Default,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Style {
    Shaded,
    /// Shaded, with mesh lines
    #[default]
    Mesh,
    /// Shaded, with feature edges
    Edges,
    Wireframe,
}

impl Choice for Style {
    fn label(self) -> &'static str {
        match self {
            Self::Shaded => "Shaded",
            Self::Mesh => "Mesh lines",
            Self::Edges => "Feature edges",
            Self::Wireframe => "Wireframe",
        }
    }
}

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Default,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Theme {
    #[default]
    Light,
    Dark,
}

impl Choice for Theme {
    fn label(self) -> &'static str {
        match self {
            Self::Light => "Light",
            Self::Dark => "Dark",
        }
    }
}

impl Theme {
    pub fn background(self) -> Rgb {
        match self {
            Self::Light => [255, 255, 255],
            Self::Dark => [27, 30, 36],
        }
    }

    pub fn ink(self) -> Rgb {
        match self {
            Self::Light => [20, 24, 30],
            Self::Dark => [236, 239, 244],
        }
    }
}

options! {
    /// What is written into the picture.
    pub struct Labels {
        title: bool = true => option("Title and time").place(Place::ViewMenu),
        legend: bool = true => option("Legend").place(Place::ViewMenu),
        extremes: bool = true => option("Minimum and maximum").place(Place::ViewMenu),
        triad: bool = true => option("Axis triad").place(Place::ViewMenu),
    }
}
