//! Right-handed axes that move with nodes.

use glam::{DAffine3, DMat3, DVec3};

/// Nodes span no plane where the sine of their angle is less than this.
const LEAST_SINE: f64 = 1e-6;

/// Returns the step from axes on three nodes to the global ones. The origin is at the first node,
/// x points to the second, and the third is on the side of +y. Nodes in a line have no axes.
pub fn node_triad([origin, on_x, in_plane]: [DVec3; 3]) -> Option<DAffine3> {
    let x = (on_x - origin).try_normalize()?;
    let normal = x.cross((in_plane - origin).try_normalize()?);
    if normal.length() < LEAST_SINE {
        return None;
    }
    let z = normal.normalize();
    Some(DAffine3::from_cols(x, z.cross(x), z, origin))
}

/// Returns a shell's own axes as columns, as LS-DYNA has them: z is normal to both diagonals, and
/// x is the edge from the first corner to the second, laid into that plane.
pub(crate) fn shell_triad(corners: &[DVec3]) -> Option<DMat3> {
    let triad = triad_across(normal_and_edge(corners)?);
    triad.is_finite().then_some(triad)
}

/// Returns a shell's normal, of any length, and its first edge.
#[inline(always)]
pub(crate) fn normal_and_edge(corners: &[DVec3]) -> Option<[DVec3; 2]> {
    match *corners {
        [a, b, c] => Some([(b - a).cross(c - a), b - a]),
        [a, b, c, d, ..] => Some([(c - a).cross(d - b), b - a]),
        _ => None,
    }
}

/// It is all NaN for a shell with no area. It has no branch, so that a loop over it is vectorised.
#[inline(always)]
pub(crate) fn triad_across([normal, edge]: [DVec3; 2]) -> DMat3 {
    let z = normal * normal.length_recip();
    let along = edge - z * edge.dot(z);
    let x = along * along.length_recip();
    DMat3::from_cols(x, z.cross(x), z + 0.0 * x)
}
