//! From frames to pixels. The window and the command line draw through the same code.

mod buffers;
mod chart;
mod depths;
mod draw_calls;
mod film;
mod fonts;
mod foreground;
mod gpu;
mod image;
mod labels;
mod legend;
mod movie;
mod numbers;
mod occlusion;
mod offscreen;
mod overlay;
mod path;
mod picture;
mod pipelines;
mod renderer;
mod smoothing;
mod target;
#[cfg(test)]
mod tests;
mod uniforms;

pub(crate) use chart::{Cursor, chart, curve_colour, save_curves};
pub(crate) use film::{Film, Shot};
pub(crate) use fonts::add_system_fonts;
pub(crate) use foreground::promptly;
pub(crate) use gpu::{Gpu, backends_to_try, device_descriptor, usable_adapters};
pub(crate) use image::{Image, LARGEST_SIDE, SMALLEST_SIDE};
pub(crate) use movie::{Movie, MovieFormat};
pub(crate) use numbers::short;
pub(crate) use offscreen::Offscreen;
pub(crate) use overlay::{Viewport, axis_value, paint_overlay, short_name};
pub(crate) use picture::Picture;
pub(crate) use renderer::{Detail, Renderer};
