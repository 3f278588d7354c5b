//! What is shown, and the threads that turn a model, settings and a state into a frame to upload.

mod builder;
mod camera;
mod colours;
mod contours;
mod cracks;
mod divergence;
mod frame;
mod fringe;
mod gather;
mod glyphs;
mod loader;
mod motion;
mod plot;
mod pose;
mod ray;
mod recipe;
mod run;
mod settings;
mod skin;
mod stage;
#[cfg(test)]
mod tests;
mod tools;
mod view_file;

pub(crate) use builder::Builder;
pub(crate) use camera::{Camera, StandardView, Window};
pub(crate) use colours::{ColourMap, ColourScale, Rgb};
pub(crate) use cracks::{status_colour, width_colour};
pub(crate) use divergence::LAST_STATES;
pub(crate) use frame::{Frame, Item, Marker, Role, Values};
pub(crate) use fringe::{Span, span_over_states, widen};
pub(crate) use loader::Loader;
pub(crate) use motion::displacement_fields;
pub(crate) use plot::{Plot, Reading, Series, Trace, TraceSource, curve_table};
pub(crate) use pose::{Instance, Pose};
pub(crate) use ray::Hit;
pub(crate) use recipe::{Quantity, Recipe, glyph_fields};
pub(crate) use run::Run;
pub(crate) use settings::{DeformBy, RangeMode, Settings, Style, Theme};
pub(crate) use tools::{CrackColour, Glyphs, Plane, SectionMode, Sections};
pub(crate) use view_file::ViewFile;
