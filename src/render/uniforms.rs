//! The shaders' inputs for one draw: all that changes when the camera, the range or the scale does.

use fringeview_view::{Instance, Pose};
use glam::{DAffine3, DMat4, Vec4};

use super::picture::{Picture, Scale};

/// `Draw` in `common.wgsl`.
#[derive(Debug, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Uniforms {
    to_view: [f32; 16],
    planes: [[f32; 4]; 3],
    pub ink: [f32; 4],
    half_picture: [f32; 2],
    convergence: f32,
    depth_per_unit: f32,
    far: f32,
    lift: f32,
    displacement_scale: f32,
    lowest_value: f32,
    levels_per_value: f32,
    levels: f32,
    pub width: f32,
    pub roundness: f32,
    pub opacity: f32,
    pub flag_mask: u32,
    pub wanted_flags: u32,
    pub stride: u32,
}

/// `Part` in `common.wgsl`.
#[derive(Debug, Clone, Copy, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct PartEntry {
    offset: [f32; 3],
    colour: [u8; 3],
    /// Bit 0 for see-through; above it, which periodic copies the part is in, from 1.
    flags: u8,
}

impl PartEntry {
    pub fn table(picture: &Picture) -> Vec<Self> {
        let (model, parts, pose) = (&picture.frame.run, &picture.settings.parts, picture.pose());
        let entry = |(index, part): (usize, &fringeview_model::Part)| Self {
            offset: pose.part_offset(index).into(),
            colour: parts.colour(part.id, index),
            flags: parts.see_through.contains(&part.id).into(),
        };
        let mut table: Vec<Self> = model.parts.iter().enumerate().map(entry).collect();
        for (number, copies) in model.periodic_copies.iter().enumerate() {
            for entry in copies.parts.iter().map(|&part| part as usize) {
                table[entry].flags =
                    table[entry].flags & 1 | Self::filter(None, Some(number)).1 as u8;
            }
        }
        table
    }

    /// The mask and the flags that pick out such parts.
    pub fn filter(see_through: Option<bool>, periodic: Option<usize>) -> (u32, u32) {
        let mask = u32::from(see_through.is_some()) | periodic.map_or(0, |_| 0xfe);
        (
            mask,
            u32::from(see_through == Some(true))
                | periodic.map_or(0, |number| (number as u32 % 127 + 1) << 1),
        )
    }
}

impl Uniforms {
    pub fn new(picture: &Picture, pose: &Pose, scale: Option<&Scale>, size: [u32; 2]) -> Self {
        let camera = &picture.settings.camera;
        let (world_to_view, convergence) = (camera.world_to_view(), camera.convergence());
        let heights = pose
            .hull()
            .map(|corner| world_to_view.transform_point3(corner).z);
        let (lowest, highest) = heights.fold((0f64, 0f64), |(low, high), height| {
            (low.min(height), high.max(height))
        });
        // Stray nodes must not use up the precision of depth; nothing may touch the eye.
        let margin = 0.1 + 0.02 * (highest - lowest).min(1e4);
        let far = (lowest - margin).max(-1e4);
        let near = (highest + margin).min(1e4).min(0.99 / convergence);
        let ([low, high], levels) = scale.map_or(([0.0; 2], 1.0), |scale| {
            (scale.span, scale.steps.len() as f64)
        });
        Self {
            to_view: [0.0; 16],
            planes: [[0.0; 4]; 3],
            ink: [0.0; 4],
            half_picture: size.map(|side| side as f32 / 2.0),
            convergence: convergence as f32,
            depth_per_unit: ((1.0 - near * convergence) / (near - far)) as f32,
            far: far as f32,
            lift: 0.0,
            displacement_scale: pose.scale as f32,
            lowest_value: low as f32,
            levels_per_value: if high > low {
                (levels / (high - low)).min(f32::MAX.into()) as f32
            } else {
                0.0
            },
            levels: levels as f32,
            width: 1.0,
            roundness: 0.0,
            opacity: 1.0,
            flag_mask: 0,
            wanted_flags: 0,
            stride: 1,
        }
    }

    pub fn placed(self, picture: &Picture, instance: &Instance, planes: &[Vec4]) -> Self {
        let to_view = picture.settings.camera.world_to_view()
            * instance.transform
            * DAffine3::from_translation(picture.frame.origin);
        let plane = |number: usize| planes.get(number).copied().unwrap_or(Vec4::NEG_W).into();
        Self {
            to_view: DMat4::from(to_view).as_mat4().to_cols_array(),
            planes: std::array::from_fn(plane),
            ..self
        }
    }

    /// From a position and its displacement to pixels, as the shaders do it, with the depth in pixels too.
    /// NaN near the eye and beyond the range of depth.
    pub fn projection(self) -> impl Fn(glam::Vec3, glam::Vec3) -> glam::Vec3A + Sync {
        let to_view = glam::Affine3A::from_mat4(glam::Mat4::from_cols_array(&self.to_view));
        let [half_width, half_height] = self.half_picture;
        move |position, displacement| {
            let seen = to_view
                .transform_point3a((position + self.displacement_scale * displacement).into());
            let distance = 1.0 - seen.z * self.convergence;
            let pixels = if distance > 0.02 && seen.z.abs() < 1e4 {
                half_height
            } else {
                f32::NAN
            };
            seen * pixels / glam::Vec3A::new(distance, distance, 1.0)
                + glam::Vec3A::new(half_width, half_height, 0.0)
        }
    }

    /// Brings what is drawn towards the viewer by the length of so many pixels.
    pub fn lifted(self, pixels: f32) -> Self {
        let per_pixel =
            self.depth_per_unit * (1.0 - self.far * self.convergence) / self.half_picture[1];
        Self {
            lift: pixels * per_pixel.max(4.0 * f32::EPSILON),
            ..self
        }
    }
}
