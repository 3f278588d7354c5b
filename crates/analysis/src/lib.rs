//! Pure functions of a model.
//!
//! Every reported number comes from two values: a [`FieldQuery`] says which number, and a
//! [`Selection`] says which entities count. An [`Evaluator`] applies both to a state. The rest is
//! geometry (skin, edges, contours, crack lines) and arithmetic on curves.

mod absence;
mod averaging;
mod blanking;
mod channels;
mod comparison;
mod component;
mod directions;
mod envelope;
mod evaluate;
mod expression;
mod extremes;
pub mod forces;
mod history;
mod hot_spots;
mod layer;
mod matching;
mod placeholders;
mod query;
mod scalar;
mod selection;
mod series;
pub mod signal;
mod surface;
mod tensor;
#[cfg(test)]
mod tests;
mod triad;
mod von_mises;

pub use absence::{parts_with_values, why_no_values, why_no_values_in};
pub use averaging::{Averaging, ElementValues, average};
pub use blanking::Blanking;
pub use channels::{FilteredHistories, filtered_histories};
pub use comparison::{Comparison, SAME_TIME, nearest_state};
pub use component::{Component, Derived};
pub use directions::principal_directions;
pub use envelope::Envelope;
pub use evaluate::{Evaluator, StateValues, Statistic};
pub use expression::Expression;
pub use extremes::{Extreme, Extremes, extremes};
pub use history::{Owner, histories};
pub use hot_spots::{HotSpot, Worst, hot_spots};
pub use layer::Layer;
pub use query::{FieldQuery, FieldRequest, Gap, swings_in_modes};
pub use scalar::{ComplexPart, ScalarChoice, scalar, scalar_into, vectors};
pub use selection::{Selected, Selection, attached_nodes, nodes_of};
pub use series::{Series, curve_table};
pub use surface::{
    Adjacency, Crossing, Edge, Edges, MOST_PRIMITIVES, Patch, Primitive, SIDE_CORNERS, Tag,
    contour, corner_normals, crack_lines, edges, face_normal, fan, pack_flags, solid_patches,
    thin_patches,
};
pub use triad::{node_triad, shell_triad};
