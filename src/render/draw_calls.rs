//! Turns a frame's items into draw calls.
//!
//! An item gives one call for each copy of the model (mirrored or periodic), each of its materials
//! (its faces, and the feature edges on them) and each phase that it appears in. Parts never get
//! calls of their own: the shaders look up each primitive's part, so a thousand parts cost no more
//! than one.

use std::ops::Range;

use fringeview_view::{Instance, Item, Projection, Role};

use super::gathering::Gathered;
use super::inputs::DrawInputs;
use super::materials::materials;
use super::phases::DrawPhase;
use super::shaders::{Drawable, ShaderVariant};
use super::tile::Tile;
use super::uniforms::{PartFilter, Uniforms};

/// A draft keeps at least this many primitives of an item. A smaller item costs little, and would
/// lose its shape if it were thinned.
const FEWEST_IN_DRAFT: usize = 1000;

pub(super) struct DrawCall {
    /// The item's index in the frame.
    pub item: usize,
    pub phase: DrawPhase,
    pub shader: ShaderVariant,
    pub uniforms: Uniforms,
    /// It gives the tile's pixels, from its bottom left corner.
    pub projection: Projection,
    /// The quads to draw; every face, line or point is one. Culling splits and narrows the ranges.
    pub quads: Vec<Range<u32>>,
    /// The triangles that are drawn besides, where culling has picked them one by one.
    pub listed: ListedTriangles,
}

impl DrawCall {
    /// Lines, points and the grown faces of a draft reach beyond their vertices.
    pub fn draws_whole_faces(&self) -> bool {
        matches!(self.shader.drawable, Drawable::Faces { .. }) && !self.shader.draft
    }
}

#[derive(Default)]
pub(super) struct ListedTriangles {
    /// Each index is a quad's number times 4, plus its corner.
    pub indices: Vec<[u32; 3]>,
    pub quad_count: usize,
    /// Faces are numbered in this list of their corners. Lines keep their own numbers.
    pub gathered: Gathered,
}

pub(super) fn quad_count(calls: &[DrawCall]) -> usize {
    let ranges = calls.iter().flat_map(|call| &call.quads);
    let listed: usize = calls.iter().map(|call| call.listed.quad_count).sum();
    listed + ranges.map(|range| range.len()).sum::<usize>()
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
        let is_ghost = item.role == Role::Ghost;
        // The table of parts is not a ghost's, so nothing says which of them repeat.
        if is_ghost && instance.periodic.is_some() {
            return;
        }
        let planes = inputs.pose.clip_planes(item);
        let mut uniforms = self.shared_uniforms;
        uniforms.set_transform(inputs, instance);
        uniforms.set_clip_planes(&planes);
        let half_height = self.resolution.tile.picture[1] as f32 / 2.0;
        let projection = Projection::new(&inputs.pose, instance, inputs.camera, half_height)
            .from_corner(self.resolution.tile.bottom_left());
        uniforms.first_lit_word = item.patch.corners.len().div_ceil(32) as u32;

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
                    DrawPhase::Transparent if is_ghost && material.drawable == Drawable::Edges => {
                        inputs.opacity.sqrt()
                    }
                    DrawPhase::Transparent => inputs.opacity,
                };
                let shader = ShaderVariant {
                    drawable: material.drawable,
                    colouring: material.colouring(item),
                    some_hidden: item.hidden.is_some(),
                    displaced: item.displacements.is_some(),
                    by_parts: uniforms.part_filter != PartFilter::ALL
                        || inputs.pose.explode != 0.0 && !is_ghost,
                    uneven: inputs.scale.as_ref().is_some_and(|scale| !scale.is_even),
                    some_lit: inputs.marks_of(index).is_some(),
                    clipped: !planes.is_empty(),
                    draft: uniforms.stride > 1,
                    gathered: false,
                };
                let all_quads = 0..count as u32 / uniforms.stride;
                self.calls.push(DrawCall {
                    item: index,
                    phase,
                    shader,
                    uniforms,
                    projection,
                    quads: vec![all_quads],
                    listed: ListedTriangles::default(),
                });
            }
        }
    }
}

/// Returns the phases that an item appears in, each with the parts that it draws.
fn phases(inputs: &DrawInputs, item: &Item) -> &'static [(DrawPhase, PartFilter)] {
    match item.role {
        Role::Ghost => &[(DrawPhase::Transparent, PartFilter::ALL)],
        _ if item.is_clear => &[(DrawPhase::Transparent, PartFilter::ALL)],
        role if role.is_model() && inputs.has_transparent_parts => &[
            (DrawPhase::Opaque, PartFilter::OPAQUE),
            (DrawPhase::Transparent, PartFilter::TRANSPARENT),
        ],
        _ => &[(DrawPhase::Opaque, PartFilter::ALL)],
    }
}

pub(super) fn primitive_count(item: &Item, drawable: Drawable) -> usize {
    match drawable {
        Drawable::Edges => item.edges.as_ref().map_or(0, |edges| edges.len()),
        Drawable::Faces { .. }
        | Drawable::Lines
        | Drawable::SizedLines
        | Drawable::Points { .. } => item.patch.corners.len(),
    }
}
