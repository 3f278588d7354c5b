//! From frames to pixels. The window and the command line draw through the same code.
//!
//! [`Renderer`] draws a frame into a texture, phase by phase. [`Offscreen`] adds the overlay and
//! reads the result back as an [`Image`]. `docs/rendering.md` is the guide to both.

mod batches;
mod bindings;
mod buffers;
mod chart;
mod draw_calls;
mod film;
mod fonts;
mod gpu;
mod image;
mod inputs;
mod labels;
mod legend;
mod movie;
mod numbers;
mod offscreen;
mod overlay;
mod path;
mod phases;
mod picture;
mod pipelines;
mod readback;
mod renderer;
mod shaders;
mod software;
mod target;
#[cfg(test)]
mod tests;
mod ui_pool;
mod uniforms;

pub(crate) use chart::{Cursor, chart, curve_colour, save_curves};
pub(crate) use film::{Film, Shot};
pub(crate) use fonts::add_system_fonts;
pub(crate) use gpu::{Gpu, backends_to_try, device_descriptor, usable_adapters};
pub(crate) use image::{Image, LARGEST_SIDE, SMALLEST_SIDE};
pub(crate) use movie::{Movie, MovieFormat};
pub(crate) use numbers::short;
pub(crate) use offscreen::Offscreen;
pub(crate) use overlay::{Viewport, axis_value, paint_overlay, short_name};
pub(crate) use picture::Picture;
pub(crate) use renderer::{Detail, Renderer};
pub(crate) use ui_pool::on_ui_pool;
