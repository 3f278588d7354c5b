//! Pure functions of a model.
//!
//! Every reported number comes from two values: a [`FieldQuery`] says which number, and a
//! [`Selection`] says which entities count. An [`Evaluator`] applies both to a state. The rest is
//! geometry (skin, edges, contours, crack lines) and arithmetic on curves.

mod absence;
mod averaging;
mod axes;
mod blanking;
mod by_part;
mod channels;
mod comparison;
mod component;
mod derived_fields;
mod directions;
mod distance;
mod envelope;
mod erosion;
mod evaluate;
mod expression;
mod extent;
mod extremes;
mod few_entries;
pub mod forces;
pub mod health;
mod history;
mod hot_spots;
mod layer;
mod matching;
pub mod modes;
mod placeholders;
mod places;
mod principal;
mod query;
mod scalar;
mod selection;
mod series;
pub mod signal;
mod sparse_flags;
pub mod spatial;
mod stored_vectors;
mod surface;
mod tensor;
#[cfg(test)]
mod tests;
mod triad;
mod unit_check;
mod von_mises;
mod worst;

pub use absence::{parts_with_values, why_no_values, why_no_values_in};
pub use averaging::{Averaging, ElementValues, average};
pub use axes::Axes;
pub use blanking::Blanking;
pub use by_part::{PartTotals, PartsTotals, part_totals};
pub use channels::{FilteredHistories, filtered_histories};
pub use comparison::{Comparison, SAME_TIME, nearest_state};
pub use component::{Component, Derived};
pub use derived_fields::{DELETION_TIME, thickness_field, with_derived_fields};
pub use directions::principal_directions;
pub use distance::{DistanceComponent, Separation, separations};
pub use envelope::Envelope;
pub use evaluate::{Evaluator, StateValues, Statistic};
pub use expression::{CurveFormula, Expression};
pub use extent::{Extent, FARTHEST_PLACE, ROUNDING, is_valid_place};
pub use extremes::{Extreme, Extremes, extremes};
pub use history::{Owner, histories};
pub use hot_spots::{HotSpot, hot_spots, hot_spots_by_part};
pub use layer::Layer;
pub use places::{Places, displacement_field};
pub use query::{FieldQuery, FieldRequest, Gap, swings_in_modes};
pub use scalar::{ComplexPart, ScalarChoice, scalar, scalar_at};
pub use selection::{Selected, Selection, attached_nodes, nodes_of};
pub use series::{Series, curve_table};
pub use sparse_flags::SparseFlags;
pub use stored_vectors::vectors;
pub use surface::{
    Adjacency, CLUSTER_SIZE, Clusters, Crossing, Edge, Edges, Extents, GROUP_SIZE, KnownEdges,
    MOST_PRIMITIVES, Patch, Piece, Primitive, SIDE_CORNERS, Tag, contour, corner_normals,
    crack_lines, edges, face_normal, fan, pack_flags, solid_patches, thin_patches,
    uncovered_patches,
};
pub use triad::node_triad;
pub use unit_check::check_unit_systems;
pub use worst::Worst;
