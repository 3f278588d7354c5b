//! Turns a frame's items into draw calls.
//!
//! An item gives one call for each copy of the model (mirrored or periodic), each of its materials
//! (its faces, and the feature edges on them) and each phase that it appears in. Parts never get
//! calls of their own: the shaders look up each primitive's part, so a thousand parts cost no more
//! than one.

use std::ops::Range;

use fringeview_analysis::Primitive;
use fringeview_view::{Instance, Item, Role, Values};

use super::inputs::DrawInputs;
use super::phases::DrawPhase;
use super::shaders::{Colouring, Drawable, ShaderVariant};
use super::tile::Tile;
use super::uniforms::{PartFilter, Uniforms};

/// A draft keeps at least this many primitives of an item. A smaller item costs little, and would
/// lose its shape if it were thinned.
const FEWEST_IN_DRAFT: usize = 1000;
const FEATURE_EDGE_COLOUR: [f32; 3] = [0.06; 3];

pub(super) struct DrawCall {
    /// The item's index in the frame.
    pub item: usize,
    pub phase: DrawPhase,
    pub shader: ShaderVariant,
    pub uniforms: Uniforms,
    /// The quads to draw; every face, line or point is one. Culling splits and narrows the ranges.
    pub quads: Vec<Range<u32>>,
}

pub(super) fn quad_count(calls: &[DrawCall]) -> usize {
    let ranges = calls.iter().flat_map(|call| &call.quads);
    ranges.map(|range| range.len()).sum()
}

/// How finely a picture is drawn.
#[derive(Clone, Copy)]
pub(super) struct Resolution<'a> {
    pub tile: &'a Tile,
    pub pixels_per_point: f32,
    /// A draft draws one primitive in this many. A full picture has a stride of 1.
    pub stride: u32,
}

/// Lists a picture's draw calls. Within a phase they are drawn in this order.
pub(super) fn draw_calls(inputs: &DrawInputs, resolution: Resolution) -> Vec<DrawCall> {
    let mut list = DrawList {
        inputs,
        resolution,
        shared_uniforms: Uniforms::new(inputs, resolution.tile),
        calls: Vec::new(),
    };
    for instance in &inputs.pose.instances {
        for item in 0..inputs.items.len() {
            list.add_item(item, instance);
        }
    }
    list.calls
}

struct DrawList<'a> {
    inputs: &'a DrawInputs<'a>,
    resolution: Resolution<'a>,
    shared_uniforms: Uniforms,
    calls: Vec<DrawCall>,
}

impl DrawList<'_> {
    fn add_item(&mut self, index: usize, instance: &Instance) {
        let inputs = self.inputs;
        let item = &inputs.items[index];
        let planes = inputs.pose.clip_planes(item);
        let mut uniforms = self.shared_uniforms;
        uniforms.set_transform(inputs, instance);
        uniforms.set_clip_planes(&planes);

        for material in materials(inputs, item) {
            let count = primitive_count(item, material.drawable);
            if count == 0 {
                continue;
            }
            material.apply(&mut uniforms, self.resolution.pixels_per_point);
            uniforms.stride = self.resolution.stride;
            if count < FEWEST_IN_DRAFT * uniforms.stride as usize {
                uniforms.stride = 1;
            }
            for &(phase, parts) in phases(inputs, item) {
                uniforms.part_filter = parts.within(instance);
                uniforms.opacity = match phase {
                    DrawPhase::Opaque => 1.0,
                    DrawPhase::Transparent => inputs.opacity,
                };
                let shader = ShaderVariant {
                    drawable: material.drawable,
                    colouring: material.colouring(item),
                    some_hidden: item.hidden.is_some(),
                    displaced: item.displacements.is_some(),
                    by_parts: uniforms.part_filter != PartFilter::ALL || inputs.pose.explode != 0.0,
                    clipped: !planes.is_empty(),
                    draft: uniforms.stride > 1,
                };
                let all_quads = 0..count as u32 / uniforms.stride;
                self.calls.push(DrawCall {
                    item: index,
                    phase,
                    shader,
                    uniforms,
                    quads: vec![all_quads],
                });
            }
        }
    }
}

/// Returns the phases that an item appears in, each with the parts that it draws.
fn phases(inputs: &DrawInputs, item: &Item) -> &'static [(DrawPhase, PartFilter)] {
    match item.role {
        Role::Skin if inputs.has_transparent_skin => &[(DrawPhase::Transparent, PartFilter::ALL)],
        Role::Skin | Role::Section if inputs.has_transparent_parts => &[
            (DrawPhase::Opaque, PartFilter::OPAQUE),
            (DrawPhase::Transparent, PartFilter::TRANSPARENT),
        ],
        _ => &[(DrawPhase::Opaque, PartFilter::ALL)],
    }
}

fn primitive_count(item: &Item, drawable: Drawable) -> usize {
    match drawable {
        Drawable::Edges => item.edges.as_ref().map_or(0, |edges| edges.len()),
        Drawable::Faces { .. } | Drawable::Lines | Drawable::Points { .. } => {
            item.patch.corners.len()
        }
    }
}

/// One way of drawing an item. Lengths are in points.
struct Material {
    drawable: Drawable,
    /// The width of lines, mesh lines or points.
    width: f32,
    /// How far it is brought towards the viewer, so that it wins over the face that it lies on.
    depth_bias: f32,
    /// How much a line darkens towards its sides, which makes it look like a tube.
    roundness: f32,
    /// A colour for the whole item, in place of its own.
    ink: Option<[f32; 3]>,
}

impl Material {
    fn apply(&self, uniforms: &mut Uniforms, pixels_per_point: f32) {
        uniforms.width = self.width * pixels_per_point;
        uniforms.set_depth_bias(self.depth_bias * pixels_per_point);
        uniforms.roundness = self.roundness;
        uniforms.ink[..3].copy_from_slice(&self.ink.unwrap_or_default());
    }

    fn colouring(&self, item: &Item) -> Colouring {
        if self.ink.is_some() {
            return Colouring::ByInk;
        }
        match item.values {
            Values::None => Colouring::ByPart,
            Values::PerPrimitive(_) => Colouring::PerPrimitive,
            Values::PerVertex(_) => Colouring::PerVertex,
            Values::PerCorner(_) => Colouring::PerCorner,
            Values::Colours(_) => Colouring::OwnColours,
            Values::Ink => Colouring::ByInk,
        }
    }
}

fn materials(inputs: &DrawInputs, item: &Item) -> Vec<Material> {
    let thin_line = Material {
        drawable: Drawable::Lines,
        width: 1.0,
        depth_bias: 0.0,
        roundness: 0.0,
        ink: match item.values {
            Values::Ink => Some(inputs.ink.map(|channel| f32::from(channel) / 255.0)),
            _ => None,
        },
    };
    match (item.patch.primitive, item.role) {
        (Primitive::Point, _) => vec![Material {
            drawable: Drawable::Points {
                sized: item.radii.is_some(),
            },
            width: 8.0,
            ..thin_line
        }],
        (Primitive::Line, Role::Crack) => vec![Material {
            width: inputs.crack_width.clamp(0.5, 12.0),
            depth_bias: 1.0,
            ..thin_line
        }],
        (Primitive::Line, Role::Glyph) => vec![Material {
            width: 1.4,
            depth_bias: 3.0,
            ..thin_line
        }],
        (Primitive::Line, _) => vec![Material {
            width: 3.5,
            depth_bias: 1.5,
            roundness: 0.5,
            ..thin_line
        }],
        (Primitive::Face, Role::Outline) => vec![Material {
            drawable: Drawable::Edges,
            depth_bias: 0.75,
            ..thin_line
        }],
        (Primitive::Face, Role::Skin) if inputs.is_wireframe => vec![Material {
            drawable: Drawable::Edges,
            width: 1.2,
            ..thin_line
        }],
        (Primitive::Face, _) => {
            let is_solid = item.patch.kind.has_volume();
            let faces = Material {
                drawable: Drawable::Faces {
                    mesh_lines: inputs.has_mesh_lines,
                },
                // A shell that lies on a solid covers it.
                depth_bias: if is_solid { 0.0 } else { 0.25 },
                ..thin_line
            };
            let feature_edges = Material {
                drawable: Drawable::Edges,
                width: 1.3,
                depth_bias: 0.75,
                ink: Some(FEATURE_EDGE_COLOUR),
                ..thin_line
            };
            vec![faces, feature_edges]
        }
    }
}
