//! From frames to pixels. The window and the command line draw through the same code.

mod buffers;
mod chart;
mod depths;
mod draw_calls;

mod fonts;
mod foreground;
mod gpu;
mod image;
mod labels;
mod legend;
mod occlusion;
mod offscreen;
mod overlay;
mod picture;
mod pipelines;
mod renderer;
mod smoothing;
mod target;
#[cfg(test)]
mod tests;
mod uniforms;

pub(crate) use chart::{Cursor, chart, curve_colour};
pub(crate) use fonts::add_system_fonts;
pub(crate) use foreground::promptly;
pub(crate) use gpu::{Gpu, backends_to_try, device_descriptor, usable_adapters};
pub(crate) use image::{Image, LARGEST_SIDE, SMALLEST_SIDE};
pub(crate) use offscreen::{Offscreen, Readback};
pub(crate) use overlay::{Viewport, paint_overlay};
pub(crate) use picture::Picture;
pub(crate) use renderer::{Detail, Renderer};
