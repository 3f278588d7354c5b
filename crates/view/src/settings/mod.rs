//! The one value that says what is shown. Panels edit it, flags fill it and tests build it.
//!
//! It names parts by id and fields by name, never by index, so that it applies to another run.
//! [`crate::options`] explains the declarations.

mod colours;
mod drawing;
mod flow;
mod labels;
mod looks;
mod parts;
mod plot;
mod sampling;
mod table;
mod time;
mod tools;
mod trace;

use std::collections::{BTreeMap, BTreeSet};

pub use colours::{ColourMap, ColourScale, Rgb, category_colour, status_colour, width_colour};
pub use drawing::{Drawing, Effects, Shading, Style, Theme};
pub use flow::{COURSE_COLOUR, Integration, ModeComparison, Over, Probes, StreamColour, Streams};
use fringeview_analysis::forces::PlaneMotion;
use fringeview_analysis::health::Limits;
use fringeview_analysis::spatial::GridSurface;
use fringeview_analysis::{
    Averaging, Axes, Blanking, ComplexPart, Component, Envelope, Expression, FieldRequest, Layer,
    Owner, Selection,
};
use fringeview_model::{Entity, EntitySet, Field, Model};
pub use labels::{Labels, Note};
pub use looks::Look;
pub use parts::Parts;
pub use plot::{ChartForm, Plot};
pub use sampling::{Along, Integrated, Sampling, Scope};
pub use table::{Column, PartTable};
pub use time::time_warning;
pub use tools::{Copies, CrackColour, Cracks, Glyphs, Plane, SectionMode, Sections};
pub use trace::{CurveRequest, ForceComponent, ForceCut, Trace, TraceSource};

use crate::bounds::Span;
use crate::camera::Camera;
use crate::options::{Heading, Need, Nested, Place, option, options};
use crate::units::Units;

const A_FIELD: Need = Need {
    is_met: |settings, _| settings.fringe.field.is_some(),
    refusal: "there is no --field",
};

const AN_ISO_FIELD: Need = Need {
    is_met: |settings, _| settings.fringe.field.is_some() || settings.iso_field.is_some(),
    refusal: "there is no --field or --iso-field",
};

options! {
    pub struct Settings {
        /// Which of the open runs is shown, counted from 0.
        run: usize = 0,
        /// Another run, which is laid over it see-through.
        ghost: Option<usize> = None,
        /// States count from 1, and 0 is the undeformed mesh.
        state: usize = 0,
        /// The state's time, in settings that are on their way to or from another run.
        saved_time: Option<f64> = None,
        /// The angle in the cycle of a mode or a complex field, in degrees. At any but 0 the legend
        /// spans the whole cycle, so a cycle that is played passes through 360 instead.
        phase: f64 = 0.0,
        /// The first and the last state that playing and movies go through.
        play_range: Option<[usize; 2]> = None,
        /// How faces are drawn.
        style: Style = Style::Mesh => option("Style")
            .place(Place::Display)
            .flag(Heading::Look, "style", "STYLE")
            .flag_help("How faces are drawn [default: mesh up to 200,000 elements, else shaded]"),
        /// The colours of the background and the labels.
        theme: Theme = Theme::Light => option("Theme").flag(Heading::Look, "theme", "THEME"),
        /// Draw surfaces at these values of the field, or in a flat model lines.
        iso_levels: Vec<f64> = Vec::new() => option("Iso-surface")
            .needs(AN_ISO_FIELD)
            .flag(Heading::Tools, "iso", "VALUES"),
        /// The field that the levels are of, where that is not the fringe's.
        iso_field: Option<String> = None,
        iso_component: Option<String> = None,
        /// They take the place of the skin, as slices do.
        grid_surfaces: Vec<GridSurface> = Vec::new(),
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
        /// The range and the colours that other numbers had when they were last fringed.
        looks: BTreeMap<String, Look> = BTreeMap::new(),
        units: Units = Units::default(),
        drawing: Drawing = Drawing::default() => Nested,
        parts: Parts = Parts::default() => Nested,
        blanking: Blanking = Blanking::default(),
        /// The nodes and elements that the user has given a name.
        sets: BTreeMap<String, EntitySet> = BTreeMap::new(),
        deformation: Deformation = Deformation::default() => Nested,
        labels: Labels = Labels::default() => Nested,
        camera: Camera = Camera::default() => Nested,
        cracks: Cracks = Cracks::default() => Nested,
        sections: Sections = Sections::default() => Nested,
        arrows: Glyphs = Glyphs::default() => Nested,
        directions: Glyphs = Glyphs::default() => Nested,
        streams: Streams = Streams::default() => Nested,
        probes: Probes = Probes::default(),
        integration: Integration = Integration::default(),
        mode_comparison: ModeComparison = ModeComparison::default(),
        copies: Copies = Copies::default() => Nested,
        expressions: Vec<Expression> = Vec::new(),
        plot: Plot = Plot::default(),
        /// Those of the checks of run health.
        limits: Limits = Limits::new(),
        table: PartTable = PartTable::default(),
    }
}

impl Settings {
    /// Returns what counts in this view of the model.
    pub fn selection(&self, model: &Model) -> Selection {
        self.parts.selection(model).under(self.blanking.clone())
    }

    /// Returns it for a curve. Where some parts are `selected`, by their indices, only they count.
    pub fn scope(&self, model: &Model, selected: &BTreeSet<usize>) -> Scope {
        let mut parts = BTreeSet::new();
        for (index, part) in model.parts().iter().enumerate() {
            if self.parts.is_shown(part.id) && (selected.is_empty() || selected.contains(&index)) {
                parts.insert(part.id);
            }
        }
        Scope {
            parts: (parts.len() < model.parts().len()).then_some(parts),
            group: self.parts.group.clone(),
            blanking: self.blanking.clone(),
        }
    }

    /// Returns a curve of the fringe as it is averaged, if there is a fringe.
    pub fn sampled(&self, scope: Scope, at: Sampling) -> Option<Trace> {
        let request = FieldRequest {
            envelope: None,
            ..self.fringe.request(0.0)?
        };
        Some(Trace::of_run(
            self.run,
            TraceSource::Sampled { request, scope, at },
        ))
    }

    /// Returns the number that the iso-levels are of, where that is not the fringe.
    pub fn iso_request(&self) -> Option<FieldRequest> {
        Some(FieldRequest {
            field: self.iso_field.clone()?,
            component: self.iso_component.clone(),
            phase: self.phase,
            ..FieldRequest::default()
        })
    }

    /// Returns the entities whose place and value a frame must carry: those pinned or measured.
    pub fn marked(&self) -> Vec<Entity> {
        self.pins
            .iter()
            .chain(self.measures.iter().flatten())
            .copied()
            .collect()
    }

    pub fn pinned_nodes(&self) -> Vec<Entity> {
        self.pins
            .iter()
            .copied()
            .filter(|pin| pin.is_node())
            .collect()
    }

    /// Holds nodes still in the picture, and gives values in the axes that ride on them. With no
    /// nodes, it ends both.
    pub fn follow(&mut self, nodes: Vec<Entity>) {
        let were_riding = self.fringe.axes.nodes() == self.deformation.follow;
        match Axes::riding_on(&nodes) {
            Some(axes) => self.fringe.axes = axes,
            None if were_riding && !self.deformation.follow.is_empty() => {
                self.fringe.axes = Axes::Global
            }
            None => {}
        }
        // A section plane stands still in the picture, so it rides with three nodes too.
        let carrier = |nodes: &[Entity]| {
            nodes
                .try_into()
                .map_or(PlaneMotion::Fixed, PlaneMotion::Nodes)
        };
        if self.sections.motion == carrier(&self.deformation.follow) {
            self.sections.motion = carrier(&nodes);
        }
        self.deformation.follow = nodes;
    }

    /// Returns a curve of the fringe's history for each owner. That of a part keeps to the group
    /// and the elements that are shown.
    pub fn histories(&self, owners: impl IntoIterator<Item = Owner>) -> Vec<Trace> {
        let Some(fringed) = self.fringe.request(0.0) else {
            return Vec::new();
        };
        let request = FieldRequest {
            averaging: Averaging::None,
            envelope: None,
            ..fringed
        };
        let trace = |of| {
            let (group, blanking) = match of {
                Owner::Entity(_) | Owner::ElementNode { .. } => Default::default(),
                Owner::Part { .. } => (self.parts.group.clone(), self.blanking.clone()),
            };
            let request = request.clone();
            Trace {
                run: self.run,
                ..Trace::plain(TraceSource::History {
                    of,
                    request,
                    group,
                    blanking,
                })
            }
        };
        owners.into_iter().map(trace).collect()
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
        axes: Axes = Axes::Global,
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
    settings
        .fringe
        .field_in(model)
        .is_some_and(Averaging::applies_to)
}

impl Fringe {
    pub fn field_in<'a>(&self, model: &'a Model) -> Option<&'a Field> {
        let name = self.field.as_ref()?;
        model.fields().iter().find(|field| field.name == *name)
    }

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
            axes: self.axes,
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
    pub struct Deformation {
        by: DeformBy = DeformBy::Auto,
        /// Magnify displacements in the picture. It never changes a value.
        scale: f64 = 1.0 => option("Displacement scale").flag(Heading::Look, "scale", "FACTOR"),
        /// One node stands still, or three that also keep their plane.
        follow: Vec<Entity> = Vec::new(),
        /// Outline the undeformed shape.
        outline: bool = false => option("Undeformed outline")
            .switch(Heading::Tools, "outline")
            .place(Place::Deformation),
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum DeformBy {
    /// The file's own motion or, where its geometry stands still, a field named like displacement.
    Auto,
    None,
    Field(String),
}
