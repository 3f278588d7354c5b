//! What is shown, and the threads that turn a model, settings and a state into a frame to upload.

mod builder;
mod camera;
mod colours;
mod frame;
mod fringe;
mod loader;
mod motion;
mod pose;
mod ray;
mod recipe;
mod settings;

pub(crate) use builder::Builder;
pub(crate) use camera::{Camera, StandardView, Window};
pub(crate) use colours::{ColourMap, ColourScale, Rgb};
pub(crate) use frame::{Frame, Item, Marker, Values};
pub(crate) use fringe::{Span, span_over_states};
pub(crate) use loader::Loader;
pub(crate) use motion::displacement_fields;
pub(crate) use pose::Pose;
pub(crate) use recipe::{Quantity, Recipe};
pub(crate) use settings::{DeformBy, RangeMode, Settings, Style, Theme};
