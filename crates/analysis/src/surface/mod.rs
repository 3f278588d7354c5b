//! The faces and lines that stand for a mesh: its skin, its edges, contours and crack lines.

mod adjacency;
mod clusters;
mod contour;
mod cracks;
mod edges;
mod facets;
mod normals;
mod patch;
mod skin;

pub use adjacency::Adjacency;
pub use clusters::{CLUSTER_SIZE, Clusters, Extents, GROUP_SIZE};
pub use contour::{Crossing, Piece, contour};
pub use cracks::crack_lines;
pub use edges::{Edge, Edges, KnownEdges, edges};
pub use facets::{SIDE_CORNERS, fan};
pub use normals::{corner_normals, face_normal};
pub use patch::{MOST_PRIMITIVES, Patch, Primitive, Tag, pack_flags};
pub use skin::{solid_patches, thin_patches, uncovered_patches};
