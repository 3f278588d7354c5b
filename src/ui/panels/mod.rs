//! The panels around the 3D view. Each reads the document's contents and edits its settings.

mod add_curve;
mod arrange;
mod colours;
mod compare;
mod cracks;
mod expressions;
mod field_groups;
mod fringe;
mod hot_spots;
mod inside;
pub(super) mod menu;
mod parts;
mod plot;
mod probe;
mod sections;
pub(super) mod start;
mod status;
mod timeline;
mod tools;

pub(super) use parts::PartsPanel;
pub(super) use plot::PlotPane;
pub(super) use status::Status;
pub(super) use timeline::Timeline;
pub(super) use tools::ToolPanel;
