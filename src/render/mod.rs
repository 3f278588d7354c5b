//! From frames to pixels. The window and the command line draw through the same code.
//!
//! [`Renderer`] draws a frame into a texture, phase by phase. [`Offscreen`] adds the overlay and
//! reads the result back as an [`Image`]. `docs/rendering.md` is the guide to both.

mod adapters;
mod batches;
mod bindings;
mod buffers;
mod canvas;
mod chart;
mod culling;
mod draw_calls;
mod flat;
mod fonts;
mod gathering;
mod gltf;
mod gpu;
mod image;
mod inputs;
mod materials;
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
mod tile;
mod ui_pool;
mod uniforms;
mod viewport;

pub(crate) use adapters::AdapterSearch;
pub(crate) use canvas::Canvas;
pub(crate) use chart::{ChartDrawing, ChartStyle, ChartWindow, curve_colour};
pub(crate) use fonts::{add_system_fonts, icon_font, install_fonts, strong_font};
pub(crate) use gltf::GltfScene;
pub(crate) use gpu::{Gpu, device_descriptor};
pub(crate) use image::{Image, LARGEST_SIDE, SMALLEST_SIDE};
pub(crate) use offscreen::Offscreen;
pub(crate) use overlay::{AXIS_COLOURS, Regions, Sightings, colour, paint_overlay};
pub(crate) use picture::Picture;
pub(crate) use readback::Readback;
pub(crate) use renderer::{Detail, Renderer};
pub(crate) use ui_pool::on_ui_pool;
pub(crate) use viewport::Viewport;
