//! The shaders' inputs for one draw: all that changes when the camera, the range or the scale does.

use glam::{DAffine3, DMat4};

use super::picture::{Picture, Scale};

/// `Draw` in `common.wgsl`.
#[derive(Debug, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Uniforms {
    to_view: [f32; 16],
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
}

impl Uniforms {
    pub fn new(picture: &Picture, scale: Option<&Scale>, size: [u32; 2]) -> Self {
        let (camera, pose) = (&picture.settings.camera, picture.pose());
        let (world_to_view, convergence) = (camera.world_to_view(), camera.convergence());
        let heights = pose.hull().map(|corner| world_to_view.transform_point3(corner).z);
        let (lowest, highest) = (heights.into_iter().fold(0.0, f64::min), heights.into_iter().fold(0.0, f64::max));
        // Stray nodes must not use up the precision of depth; nothing may touch the eye.
        let margin = 0.1 + 0.02 * (highest - lowest).min(1e4);
        let far = (lowest - margin).max(-1e4);
        let near = (highest + margin).min(1e4).min(0.99 / convergence);
        let ([low, high], levels) = scale.map_or(([0.0; 2], 1.0), |scale| (scale.span, scale.steps.len() as f64));
        Self {
            to_view: DMat4::from(world_to_view * DAffine3::from_translation(picture.frame.origin))
                .as_mat4()
                .to_cols_array(),
            ink: [0.0; 4],
            half_picture: size.map(|side| side as f32 / 2.0),
            convergence: convergence as f32,
            depth_per_unit: ((1.0 - near * convergence) / (near - far)) as f32,
            far: far as f32,
            lift: 0.0,
            displacement_scale: pose.scale as f32,
            lowest_value: low as f32,
            levels_per_value: if high > low { (levels / (high - low)).min(f32::MAX.into()) as f32 } else { 0.0 },
            levels: levels as f32,
            width: 1.0,
            roundness: 0.0,
        }
    }

    /// Brings what is drawn towards the viewer by the length of so many pixels.
    pub fn lifted(self, pixels: f32) -> Self {
        let per_pixel = self.depth_per_unit * (1.0 - self.far * self.convergence) / self.half_picture[1];
        Self { lift: pixels * per_pixel.max(4.0 * f32::EPSILON), ..self }
    }
}
