//! Vector arrows and principal directions, on the skin, on section faces and on iso-surfaces.

use std::collections::{BTreeMap, BTreeSet};

use fringeview_analysis::{
    Component, Primitive, ScalarChoice, Tag, principal_directions, scalar_at,
};
use fringeview_model::{Axis, ElementKind, Location, Result};
use fringeview_view::{Item, Rgb, Role, SectionMode};
use glam::{DVec3, Vec3};

use super::primitives::{Colouring, ItemStyle, LoosePrimitive};
use crate::context::{MovingPoint, StateContext};
use crate::quantities::Dimension;
use crate::recipe::GlyphField;

/// More would hide the model and each other.
const MOST_GLYPHS: usize = 1000;
const PRIMITIVES_TRIED: usize = 3 * MOST_GLYPHS;
/// The longest glyph is this share of the model's size.
const LENGTH: f64 = 0.05;
/// A principal value below this share of the greatest is not drawn.
const LEAST_DIRECTION: f64 = 0.02;
/// A cycle is sampled at steps of this many degrees.
const PHASE_STEP: usize = 15;
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
const TENSION: Rgb = [225, 30, 40];
const COMPRESSION: Rgb = [20, 40, 200];
const GROUP_NODE: Rgb = [255, 64, 220];

pub(super) struct Glyphs {
    pub items: Vec<Item>,
    /// It says what they show, and the value of the longest.
    pub caption: String,
}

/// Where a glyph stands: on a node, or else on a face of the element.
struct Place {
    point: MovingPoint,
    element: usize,
    node: Option<usize>,
}

struct Sample<const COMPONENTS: usize> {
    place: Place,
    /// The value at phase 0.
    real: [f64; COMPONENTS],
    imaginary: [f64; COMPONENTS],
}

impl<const COMPONENTS: usize> Sample<COMPONENTS> {
    fn at(&self, phase: f64) -> [f64; COMPONENTS] {
        let (sin, cos) = phase.to_radians().sin_cos();
        std::array::from_fn(|component| {
            self.real[component] * cos - self.imaginary[component] * sin
        })
    }
}

/// Returns the phase at which the glyphs are drawn. A real field has one only in a mode.
fn phase_of(context: &StateContext, glyphs: GlyphField) -> f64 {
    let model = &context.recipe.run.model;
    if model.fields()[glyphs.field].complex || model.axis_at(context.state) == Axis::Mode {
        glyphs.phase
    } else {
        0.0
    }
}

/// Returns the greatest size of any sample. At a phase other than 0 it is that of the whole cycle,
/// so that the glyphs swell and shrink. Without a sample it is NaN.
fn greatest<const COMPONENTS: usize>(
    samples: &[Sample<COMPONENTS>],
    phase: f64,
    size: impl Fn([f64; COMPONENTS]) -> f64,
) -> f64 {
    let half_turn = if phase == 0.0 { 0..1 } else { 0..180 };
    let phases = half_turn.step_by(PHASE_STEP).map(f64::from);
    let values = phases.flat_map(|phase| samples.iter().map(move |sample| sample.at(phase)));
    values.map(size).fold(f64::NAN, f64::max)
}

pub(super) fn arrows(context: &StateContext, glyphs: GlyphField, items: &[Item]) -> Result<Glyphs> {
    let samples = samples::<3>(context, glyphs, items)?;
    let phase = phase_of(context, glyphs);
    let longest = greatest(&samples, phase, |value| DVec3::from(value).length());
    let mut lines = Vec::new();
    for sample in &samples {
        let scaled = DVec3::from(sample.at(phase)) / longest * LENGTH * glyphs.size * context.size;
        let shaft = context.turn * scaled.as_vec3();
        let Some(along) = shaft.try_normalize() else {
            continue;
        };
        let (side, up) = along.any_orthonormal_pair();
        let barbs =
            [side, -side, up, -up].map(|outward| 0.74 * shaft + 0.1 * shaft.length() * outward);
        for from in barbs.into_iter().chain([Vec3::ZERO]) {
            lines.push(line(context, &sample.place, [from, shaft], [0; 3]));
        }
    }
    Ok(Glyphs {
        items: ItemStyle::lines(Role::Glyph, Colouring::Ink).items(&lines),
        caption: caption(context, glyphs, "arrows", longest),
    })
}

pub(super) fn directions(
    context: &StateContext,
    glyphs: GlyphField,
    items: &[Item],
) -> Result<Glyphs> {
    let samples = samples::<6>(context, glyphs, items)?;
    let phase = phase_of(context, glyphs);
    let longest = greatest(&samples, phase, |tensor| {
        let magnitudes = principal_directions(tensor).map(|(value, _)| value.abs());
        magnitudes.into_iter().fold(0.0, f64::max)
    });
    let mut lines = Vec::new();
    for sample in &samples {
        for (value, direction) in principal_directions(sample.at(phase)) {
            if value.abs() > LEAST_DIRECTION * longest {
                let scaled =
                    direction * value / longest * 0.4 * LENGTH * glyphs.size * context.size;
                let arm = context.turn * scaled.as_vec3();
                let colour = if value > 0.0 { TENSION } else { COMPRESSION };
                lines.push(line(context, &sample.place, [-arm, arm], colour));
            }
        }
    }
    Ok(Glyphs {
        items: ItemStyle::lines(Role::Glyph, Colouring::OwnColour).items(&lines),
        caption: caption(
            context,
            glyphs,
            "principal directions (red positive)",
            longest,
        ),
    })
}

/// Returns dots on the nodes of a group.
pub(super) fn dots(context: &StateContext, nodes: &[u32]) -> Vec<Item> {
    let dot = |&node: &u32| LoosePrimitive {
        corners: [context.node(node); 4],
        nodes: None,
        tag: Tag::new(0, 0),
        element: 0,
        colour: GROUP_NODE,
        widening: 0,
    };
    let existing = nodes
        .iter()
        .filter(|&&node| (node as usize) < context.mesh.nodes.len());
    let style = ItemStyle {
        role: Role::Glyph,
        kind: ElementKind::Point,
        primitive: Primitive::Point,
        colouring: Colouring::OwnColour,
    };
    style.items(&existing.map(dot).collect::<Vec<_>>())
}

/// `ends` are measured from the glyph's place.
fn line(context: &StateContext, place: &Place, ends: [Vec3; 2], colour: Rgb) -> LoosePrimitive {
    let [from, to] = ends.map(|end| MovingPoint {
        position: place.point.position + end,
        ..place.point
    });
    LoosePrimitive::line(from, to, context.mesh, place.element, colour)
}

fn caption(context: &StateContext, glyphs: GlyphField, noun: &str, longest: f64) -> String {
    let field = &context.recipe.run.model.fields()[glyphs.field];
    let layer = if field.layers > 1 {
        format!(", {}", glyphs.layer.label())
    } else {
        String::new()
    };
    let total = field
        .total_of
        .map_or(String::new(), |region| format!(", total of each {region}"));
    let dimension = Dimension::of_field(&context.recipe.run.model, glyphs.field, context.state);
    let length = dimension.conversion(&context.recipe.units).text(longest, 4);
    let size = if longest.is_nan() {
        "nothing that is shown has a value".into()
    } else if phase_of(context, glyphs) == 0.0 {
        format!("longest {length}")
    } else {
        format!("longest in the cycle {length}")
    };
    format!("{noun}: {}{layer}{total}; {size}", field.name)
}

fn samples<const COMPONENTS: usize>(
    context: &StateContext,
    glyphs: GlyphField,
    items: &[Item],
) -> Result<Vec<Sample<COMPONENTS>>> {
    let (model, mesh) = (&context.recipe.run.model, context.mesh);
    let field = &model.fields()[glyphs.field];
    let data = model.data(glyphs.field, context.state, mesh)?;
    let column_at = |entries: &[usize], component: usize, phase: f64| {
        let choice = ScalarChoice {
            phase,
            ..ScalarChoice::meaningful(Component::Stored(component), glyphs.layer)
        };
        scalar_at(field, &data, choice, entries)
    };
    let places = if field.total_of.is_some() {
        let totals = column_at(&Vec::from_iter(0..data.entity_count), 0, 0.0);
        let mut places = places(context, field.location, items, 1);
        places.retain(|place| !totals[place.element].is_nan());
        one_for_each_part(context, places)
    } else {
        enough_places(context, field.location, items)
    };
    let entries_of = |place: &Place| -> Vec<usize> {
        let element = mesh.element(place.element);
        match (place.node, field.location) {
            (Some(node), _) => vec![node],
            (None, Location::Node) => element
                .cell()
                .corners()
                .iter()
                .map(|&node| node as usize)
                .collect(),
            (None, Location::ElementNode) => element.element_nodes().collect(),
            (None, _) => vec![place.element],
        }
    };
    // The golden ratio thins evenly, where every nth would leave stripes on a regular mesh.
    let kept_share = MOST_GLYPHS as f64 / places.len() as f64;
    let kept = places
        .into_iter()
        .enumerate()
        .filter(|(number, _)| (*number as f64 * GOLDEN_RATIO).fract() < kept_share);
    let places: Vec<Place> = kept.map(|(_, place)| place).collect();
    let wanted = Vec::from_iter(places.iter().flat_map(entries_of).collect::<BTreeSet<_>>());
    let columns_at = |phase: f64| -> [Vec<f64>; COMPONENTS] {
        std::array::from_fn(|component| column_at(&wanted, component, phase))
    };
    let (real, imaginary) = (columns_at(0.0), field.complex.then(|| columns_at(-90.0)));
    let mut samples = Vec::new();
    for place in places {
        let entries = entries_of(&place);
        let mean = |column: &Vec<f64>| {
            let values = entries
                .iter()
                .map(|entry| column[wanted.partition_point(|known| known < entry)]);
            values.sum::<f64>() / entries.len() as f64
        };
        let sample = Sample {
            place,
            real: real.each_ref().map(mean),
            imaginary: imaginary
                .as_ref()
                .map_or([0.0; COMPONENTS], |columns| columns.each_ref().map(mean)),
        };
        if sample.at(0.0).iter().all(|number| number.is_finite()) {
            samples.push(sample);
        }
    }
    Ok(samples)
}

/// Returns places on a sample of a large model's primitives, and on more where that gives too few.
fn enough_places(context: &StateContext, location: Location, items: &[Item]) -> Vec<Place> {
    let count: usize = items.iter().map(|item| item.patch.corners.len()).sum();
    let mut stride = (count / PRIMITIVES_TRIED).max(1);
    loop {
        let found = places(context, location, items, stride);
        if stride == 1 || found.len() >= MOST_GLYPHS {
            return found;
        }
        stride = stride.div_ceil(8);
    }
}

/// A total has one glyph, in the middle of its part. One on each face would read as many loads.
fn one_for_each_part(context: &StateContext, places: Vec<Place>) -> Vec<Place> {
    let mut of_parts = BTreeMap::<usize, Vec<Place>>::new();
    for place in places {
        let part = context.mesh.element(place.element).part();
        of_parts.entry(part).or_default().push(place);
    }
    let middle = |places: Vec<Place>| Place {
        point: MovingPoint::mean(places.iter().map(|place| place.point)),
        ..places[0]
    };
    of_parts.into_values().map(middle).collect()
}

/// A nodal field is sampled at the skin's nodes. Anything else is sampled once for each element, in
/// the middle of its face. One primitive in each `stride` is looked at.
fn places(context: &StateContext, location: Location, items: &[Item], stride: usize) -> Vec<Place> {
    let mut places = Vec::new();
    // Walls that stand among slices would take their share of the glyphs.
    let bears_glyphs = |item: &Item| match item.role {
        Role::Skin => !context.recipe.replaces_the_skin,
        role => matches!(role, Role::Section | Role::Iso | Role::Grid),
    };
    let mut seen_nodes = vec![false; context.mesh.nodes.len()];
    for item in items.iter().filter(|item| bears_glyphs(item)) {
        let (patch, is_skin) = (&item.patch, item.role == Role::Skin);
        let scattered = |step: usize| {
            step * stride + ((step as f64 * GOLDEN_RATIO).fract() * stride as f64) as usize
        };
        let sample = (0..)
            .map(scattered)
            .take_while(|&primitive| primitive < patch.corners.len());
        for primitive in sample.filter(|&primitive| item.shows(primitive)) {
            let (corners, element) = (patch.corners[primitive], patch.elements[primitive] as usize);
            let starts_element =
                primitive == 0 || patch.elements[primitive - 1] as usize != element;
            if location == Location::Node && is_skin {
                for node in corners.map(|vertex| patch.nodes[vertex as usize]) {
                    if !std::mem::replace(&mut seen_nodes[node as usize], true) {
                        places.push(Place {
                            point: context.node(node),
                            element,
                            node: Some(node as usize),
                        });
                    }
                }
            } else if starts_element || is_skin && patch.kind.has_volume() {
                let used = 1 + corners.windows(2).filter(|pair| pair[0] != pair[1]).count();
                let points = corners[..used]
                    .iter()
                    .map(|&vertex| MovingPoint::of_vertex(item, vertex));
                places.push(Place {
                    point: MovingPoint::mean(points),
                    element,
                    node: None,
                });
            }
        }
    }
    if context.recipe.section_mode() == Some(SectionMode::Cut) {
        let keeps = context.keeping();
        places.retain(|place| keeps(place.point.at_scale(context.cutting_scale)));
    }
    places
}
