//! What is shown, as plain data: the options, the view file, the camera, and the frame.
//!
//! Nothing here reads a result file or touches a GPU. The scene turns [`Settings`] into a
//! [`Frame`], and the renderer turns that into pixels.

mod bounds;
mod camera;
mod frame;
mod layout;
mod numbers;
pub mod options;
mod scale;
mod schema;
mod settings;
mod template;
mod units;

pub use bounds::{FARTHEST_PLACE, NO_BOX, Span, box_around, diagonal, joined_boxes, widen};
pub use camera::{Camera, StandardView, ViewRect};
pub use frame::{
    Anchor, Bits, CLIP_SLACK, Cluster, CrackKey, CrackTally, Cut, DEPTH_LIMIT, FourPoints,
    FourTriangles, Frame, FringeFacts, Grid, Hit, Instance, Item, Marker, MeshFacts, MotionFacts,
    Outline, PartFacts, Pose, Projection, Reach, Role, RunFacts, SeenCluster, Sight, Values,
    front_to_back,
};
pub use layout::{Arrangement, Layout, Links, NamedView};
pub use numbers::{NumberFormat, Ticks, counted, grouped, short, with_minus_sign};
pub use scale::{Scale, round_step, ticks_within};
pub use schema::ViewFile;
pub use settings::{
    Along, COURSE_COLOUR, ChartForm, ColourMap, ColourScale, Column, CrackColour, Cracks,
    CurveRequest, DeformBy, Drawing, Effects, ForceComponent, ForceCut, Fringe, Glyphs, Integrated,
    Labels, Look, Note, Over, PartTable, Parts, Plane, Plot, Probes, RangeMode, Rgb, Sampling,
    Scope, SectionMode, Sections, Settings, Shading, StreamColour, Streams, Style, Theme, Trace,
    TraceSource, status_colour, time_warning, width_colour,
};
pub use template::{At, Entry, EntryKind, Template};
pub use units::{Conversion, Quantity, Unit, Units};
