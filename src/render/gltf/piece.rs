//! Points, segments and convex polygons, and how planes and limits of values cut them.

use glam::Vec3;
use smallvec::SmallVec;

#[derive(Debug, Clone, Copy, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Vertex {
    pub place: Vec3,
    /// It is zero where the face is flat.
    pub normal: Vec3,
    /// The fringe's value, until the palette puts a texture coordinate in its place.
    pub value: f32,
}

/// One vertex is a point, two are a segment, and more are a convex polygon.
pub(super) type Piece = SmallVec<[Vertex; 6]>;

/// Removes what has a positive `depth`, which must be linear in the place or in the value.
pub(super) fn cut(piece: &mut Piece, depth: impl Fn(&Vertex) -> f64) {
    if piece.iter().all(|vertex| depth(vertex) <= 0.0) {
        return;
    }
    let (count, mut kept) = (piece.len(), Piece::new());
    for (index, from) in piece.iter().enumerate() {
        let to = &piece[(index + 1) % count];
        if depth(from) <= 0.0 {
            kept.push(*from);
        }
        let is_side = count > 2 || index + 1 < count;
        if is_side && depth(from) * depth(to) < 0.0 {
            // Neighbours go along their common side in opposite ways, and must get the same vertex.
            let [inner, outer] = if depth(from) < 0.0 {
                [from, to]
            } else {
                [to, from]
            };
            let share = (depth(inner) / (depth(inner) - depth(outer))) as f32;
            kept.push(Vertex {
                place: inner.place.lerp(outer.place, share),
                normal: inner.normal.lerp(outer.normal, share),
                value: inner.value + (outer.value - inner.value) * share,
            });
        }
    }
    // What only touches the kept side has no length or area there.
    if kept.len() < count.min(3) {
        kept.clear();
    }
    *piece = kept;
}
