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

pub use builder::Builder;
pub use camera::{Camera, StandardView, Window};
pub use colours::{ColourMap, ColourScale, Rgb};
pub use cracks::{status_colour, width_colour};
pub use divergence::LAST_STATES;
pub use frame::{Frame, Item, Marker, Role, Values};
pub use fringe::{Span, span_over_states, widen};
pub use loader::Loader;
pub use motion::displacement_fields;
pub use plot::{Plot, Reading, Series, Trace, TraceSource, curve_table};
pub use pose::{Instance, Pose};
pub use ray::Hit;
pub use recipe::{Quantity, Recipe, glyph_fields};
pub use run::Run;
pub use settings::{DeformBy, RangeMode, Settings, Style, Theme};
pub use tools::{CrackColour, Glyphs, Plane, SectionMode, Sections};
pub use view_file::ViewFile;
