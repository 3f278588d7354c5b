//! Normals that make a curved surface look smooth, and leave its creases sharp.

use glam::Vec3;
use rayon::prelude::*;

use super::edges::FEATURE_COSINE;
use super::patch::Patch;

const FACES_PER_TASK: usize = 1 << 12;

/// It is zero for a face with no area.
#[inline]
pub fn face_normal([a, b, c, d]: [Vec3; 4]) -> Vec3 {
    // Unit diagonals keep the product from overflowing, or vanishing, at any size.
    let diagonals = [(c - a).normalize_or_zero(), (d - b).normalize_or_zero()];
    diagonals[0].cross(diagonals[1]).normalize_or_zero()
}

/// Returns a normal for each corner of each face: the mean over the shown faces at that vertex
/// that make no feature edge with it. `place` says where a vertex is.
pub fn corner_normals(
    patch: &Patch,
    place: impl Fn(usize) -> Vec3 + Sync,
    is_shown: impl Fn(usize) -> bool,
) -> Vec<[Vec3; 4]> {
    let faces = || patch.corners.par_iter().with_min_len(FACES_PER_TASK);
    let normal_of = |corners: &[u32; 4]| face_normal(corners.map(|vertex| place(vertex as usize)));
    let flat: Vec<Vec3> = faces().map(normal_of).collect();

    // The corners at each vertex form a chain, in which each names the next.
    const END: u32 = u32::MAX;
    let mut first = vec![END; patch.positions.len()];
    let mut next = vec![END; 4 * patch.corners.len()];
    for (face, corners) in patch.corners.iter().enumerate() {
        for (corner, &vertex) in corners.iter().enumerate() {
            if is_shown(face) && !corners[..corner].contains(&vertex) {
                let link = 4 * face + corner;
                next[link] = std::mem::replace(&mut first[vertex as usize], link as u32);
            }
        }
    }
    let mean_at = |vertex: u32, own: Vec3| {
        let (mut sum, mut link) = (Vec3::ZERO, first[vertex as usize]);
        while link != END {
            let other = flat[link as usize / 4];
            // Neighbouring shells may face opposite ways.
            let cosine = own.dot(other);
            if cosine.abs() >= FEATURE_COSINE {
                sum += cosine.signum() * other;
            }
            link = next[link as usize];
        }
        sum.normalize_or(own)
    };
    faces()
        .zip(&flat)
        .map(|(corners, &own)| corners.map(|vertex| mean_at(vertex, own)))
        .collect()
}

#[cfg(test)]
mod tests {
    use fringeview_testkit::sample::brick;
    use glam::DVec3;

    use super::*;
    use crate::thin_patches;

    #[test]
    fn a_gentle_ridge_is_rounded_and_a_sharp_one_is_not() {
        let patch = &thin_patches(&brick([2, 1, 0], 1), DVec3::ZERO)[0];
        let lean_at_ridge = |height: f32| {
            let place = |vertex: usize| {
                let [x, y, _] = patch.positions[vertex];
                Vec3::new(x, y, if x == 1.0 { height } else { 0.0 })
            };
            let corner = patch.corners[0]
                .iter()
                .position(|&at| place(at as usize).x == 1.0);
            let normal = corner_normals(patch, place, |_| true)[0][corner.unwrap()];
            (normal.x / normal.z).abs()
        };
        assert!(lean_at_ridge(0.1) < 1e-6);
        assert!((lean_at_ridge(1.0) - 1.0).abs() < 1e-6);
    }
}
