//! The faces and lines that stand for a mesh: its skin, its edges, contours and crack lines.

mod adjacency;
mod contour;
mod cracks;
mod edges;
mod facets;
mod normals;
mod skin;

pub use adjacency::Adjacency;
pub use contour::{Crossing, contour};
pub use cracks::crack_lines;
pub use edges::{Edge, Edges, edges};
pub use facets::{SIDE_CORNERS, fan};
pub use normals::{corner_normals, face_normal};
pub use skin::{MOST_PRIMITIVES, Patch, Primitive, Tag, pack_flags, solid_patches, thin_patches};
