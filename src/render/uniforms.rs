//! The small inputs of the shaders: the uniforms of a draw call, and the table of parts.
//!
//! All that changes with the camera, the colour range or the displacement scale is here, so such
//! a change uploads no array.
//!
//! Depth is reversed: it is 0 at the far plane and grows towards the viewer. The two planes are
//! fitted to the model for every picture, which leaves enough precision for a depth bias of less
//! than a pixel's length.

use fringeview_view::{DEPTH_LIMIT, Instance};
use glam::{DAffine3, DMat4, UVec2, Vec2, Vec4};

use super::inputs::{DrawInputs, PartInputs};
use super::tile::Tile;

/// Matches `Draw` in `common.wgsl`, which describes the fields.
#[derive(Debug, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Uniforms {
    to_view: [f32; 16],
    planes: [[f32; 4]; 3],
    pub ink: [f32; 4],
    tile_scale: Vec2,
    tile_shift: Vec2,
    half_picture: [f32; 2],
    convergence: f32,
    depth_per_unit: f32,
    far: f32,
    depth_bias: f32,
    displacement_scale: f32,
    lowest_value: f32,
    levels_per_value: f32,
    levels: f32,
    pub width: f32,
    pub roundness: f32,
    pub opacity: f32,
    pub part_filter: PartFilter,
    pub stride: u32,
    pub contrast: f32,
    pixel_depth: f32,
    pub first_lit_word: u32,
    steps_per_band: f32,
    pub model_size: f32,
    pub casing: f32,
    pub least_width: f32,
    padding: f32,
}

impl Uniforms {
    /// Fills in what all the draw calls of a tile share.
    pub fn new(inputs: &DrawInputs, tile: &Tile) -> Self {
        let [picture, origin, size] =
            [tile.picture, tile.origin, tile.size].map(|pair| UVec2::from(pair).as_vec2());
        // Rows count downwards, and clip space upwards.
        let tile_shift = (picture - size - 2.0 * origin) / size * Vec2::new(1.0, -1.0);
        let convergence = inputs.camera.convergence();
        let [near, far] = depth_range(inputs);
        let ([low, high], levels) = match &inputs.scale {
            Some(scale) => (scale.span(), scale.steps.len() as f64),
            None => ([0.0; 2], 1.0),
        };
        let levels_per_value = if high > low {
            (levels / (high - low)).min(f32::MAX.into())
        } else {
            0.0
        };
        let depth_per_unit = (1.0 - near * convergence) / (near - far);
        let pixel_depth = (depth_per_unit * (1.0 - far * convergence)) as f32 / (picture.y / 2.0);
        Self {
            to_view: [0.0; 16],
            planes: [[0.0; 4]; 3],
            ink: [0.0; 4],
            tile_scale: picture / size,
            tile_shift,
            half_picture: (picture / 2.0).into(),
            convergence: convergence as f32,
            depth_per_unit: depth_per_unit as f32,
            far: far as f32,
            depth_bias: 0.0,
            displacement_scale: inputs.pose.scale as f32,
            lowest_value: low as f32,
            levels_per_value: levels_per_value as f32,
            levels: levels as f32,
            width: 1.0,
            roundness: 0.0,
            opacity: 1.0,
            part_filter: PartFilter::ALL,
            stride: 1,
            contrast: 0.0,
            pixel_depth: pixel_depth.max(4.0 * f32::EPSILON),
            first_lit_word: 0,
            steps_per_band: inputs
                .scale
                .as_ref()
                .map_or(1.0, |scale| scale.steps_per_band as f32),
            model_size: 0.0,
            casing: 0.0,
            least_width: 0.0,
            padding: 0.0,
        }
    }

    /// Places one copy of the model. The product is taken in double precision, so that a model
    /// far from the world's origin stays steady.
    pub fn set_transform(&mut self, inputs: &DrawInputs, instance: &Instance) {
        let to_view = inputs.camera.world_to_view()
            * instance.transform
            * DAffine3::from_translation(inputs.origin);
        self.to_view = DMat4::from(to_view).as_mat4().to_cols_array();
    }

    pub fn set_clip_planes(&mut self, planes: &[Vec4]) {
        const REMOVES_NOTHING: Vec4 = Vec4::NEG_W;
        for (number, plane) in self.planes.iter_mut().enumerate() {
            *plane = (*planes.get(number).unwrap_or(&REMOVES_NOTHING)).into();
        }
    }

    /// Brings what is drawn towards the viewer by the length of so many pixels.
    pub fn set_depth_bias(&mut self, pixels: f32) {
        self.depth_bias = pixels * self.pixel_depth;
    }

    /// Returns the depth of a pixel's length at the focus.
    pub fn pixel_depth(&self) -> f32 {
        self.pixel_depth
    }

    /// Returns how far the shaders may move a face or a line in depth, in pixels at the focus. That
    /// is by its bias, by half a pixel for a missing value, and by rounding.
    pub fn depth_doubt(&self) -> f32 {
        let per_pixel =
            self.depth_per_unit * (1.0 - self.far * self.convergence) / self.half_picture[1];
        (self.depth_bias.abs() + 0.5 * self.pixel_depth + 8.0 * f32::EPSILON) / per_pixel
    }
}

/// Returns the z of the near plane and of the far plane, in view space.
fn depth_range(inputs: &DrawInputs) -> [f64; 2] {
    let world_to_view = inputs.camera.world_to_view();
    let (mut lowest, mut highest) = (0f64, 0f64);
    for corner in inputs.pose.hull() {
        let z = world_to_view.transform_point3(corner).z;
        lowest = lowest.min(z);
        highest = highest.max(z);
    }
    let margin = 0.1 + 0.02 * (highest - lowest).min(DEPTH_LIMIT);
    let just_before_eye = 0.99 / inputs.camera.convergence();
    let near = (highest + margin).min(DEPTH_LIMIT).min(just_before_eye);
    let far = (lowest - margin).max(-DEPTH_LIMIT);
    [near, far]
}

/// The bit of a part's flags that is set if it is transparent.
const TRANSPARENT_BIT: u8 = 1;
/// The bits of a part's flags that number its set of periodic copies, from 1.
const PERIODIC_BITS: u8 = !TRANSPARENT_BIT;

fn periodic_flags(set: usize) -> u8 {
    ((set % 127) as u8 + 1) << 1
}

/// Matches `Part` in `common.wgsl`.
#[derive(Debug, Clone, Copy, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct PartEntry {
    offset: [f32; 3],
    colour: [u8; 3],
    flags: u8,
}

impl PartEntry {
    pub fn new(part: &PartInputs) -> Self {
        let mut flags = part.periodic_set.map_or(0, periodic_flags);
        if part.is_transparent {
            flags |= TRANSPARENT_BIT;
        }
        Self {
            offset: part.offset.into(),
            colour: part.colour,
            flags,
        }
    }
}

/// Picks the parts that a draw call covers: those whose flags, under the mask, are the wanted ones.
#[derive(Debug, Clone, Copy, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct PartFilter {
    mask: u32,
    wanted: u32,
}

impl PartFilter {
    pub const ALL: Self = Self { mask: 0, wanted: 0 };
    pub const OPAQUE: Self = Self {
        mask: TRANSPARENT_BIT as u32,
        wanted: 0,
    };
    pub const TRANSPARENT: Self = Self {
        mask: TRANSPARENT_BIT as u32,
        wanted: TRANSPARENT_BIT as u32,
    };

    pub fn takes(self, part: &PartInputs) -> bool {
        u32::from(PartEntry::new(part).flags) & self.mask == self.wanted
    }

    /// Narrows the filter to the parts that this copy of the model repeats.
    pub fn within(self, instance: &Instance) -> Self {
        match instance.periodic {
            Some(set) => Self {
                mask: self.mask | u32::from(PERIODIC_BITS),
                wanted: self.wanted | u32::from(periodic_flags(set)),
            },
            None => self,
        }
    }
}
