//! From frames to pixels. The window and the command line draw through the same code.

mod buffers;
mod film;
mod gpu;
mod image;
mod legend;
mod numbers;
mod offscreen;
mod overlay;
mod picture;
mod pipelines;
mod renderer;
mod target;
#[cfg(test)]
mod tests;
mod uniforms;

pub(crate) use film::Film;
pub(crate) use gpu::{Gpu, device_descriptor};
pub(crate) use image::{Image, LARGEST_SIDE, SMALLEST_SIDE};
pub(crate) use numbers::short;
pub(crate) use offscreen::Offscreen;
pub(crate) use overlay::{Viewport, axis_value, paint_overlay};
pub(crate) use picture::Picture;
pub(crate) use renderer::Renderer;
