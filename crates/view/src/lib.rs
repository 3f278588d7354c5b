//! What is shown, as plain data: the options, the view file, the camera, and the frame.
//!
//! Nothing here reads a result file or touches a GPU. The scene turns [`Settings`] into a
//! [`Frame`], and the renderer turns that into pixels.

mod bounds;
mod camera;
mod frame;
mod numbers;
pub mod options;
mod schema;
mod settings;

pub use bounds::{FARTHEST_PLACE, Span, diagonal, widen};
pub use camera::{Camera, StandardView, ViewRect};
pub use frame::{
    Anchor, Bits, CLIP_SLACK, CrackKey, CrackTally, Cut, Frame, FringeFacts, Hit, Instance, Item,
    Marker, MeshFacts, MotionFacts, Pose, Reach, Role, RunFacts, Values,
};
pub use numbers::{short, ticks};
pub use schema::ViewFile;
pub use settings::{
    ColourMap, ColourScale, CrackColour, Cracks, CurveRequest, DeformBy, Fringe, Glyphs, Parts,
    Plane, Plot, RangeMode, Rgb, SectionMode, Sections, Settings, Style, Theme, Trace, TraceSource,
    status_colour, time_warning, width_colour,
};
