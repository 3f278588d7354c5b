//! The principal directions of a symmetric tensor, by Jacobi's rotations.

use glam::{DMat3, DVec3};

/// Each principal value with its unit direction, in no order.
pub fn principal_directions([xx, yy, zz, xy, yz, zx]: [f64; 6]) -> [(f64, DVec3); 3] {
    let mut tensor = DMat3::from_cols_array(&[xx, xy, zx, xy, yy, yz, zx, yz, zz]);
    let mut axes = DMat3::IDENTITY;
    for (p, q) in [(0, 1), (1, 2), (2, 0)].repeat(6) {
        let (sin, cos) = ((2.0 * tensor.col(p)[q] / (tensor.col(p)[p] - tensor.col(q)[q])).atan()
            / 2.0)
            .sin_cos();
        if sin.is_finite() {
            let mut turn = DMat3::IDENTITY;
            *turn.col_mut(p) = cos * DVec3::AXES[p] + sin * DVec3::AXES[q];
            *turn.col_mut(q) = cos * DVec3::AXES[q] - sin * DVec3::AXES[p];
            (tensor, axes) = (turn.transpose() * tensor * turn, axes * turn);
        }
    }
    [0, 1, 2].map(|axis| (tensor.col(axis)[axis], axes.col(axis)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_direction_is_only_stretched_by_the_tensor() {
        for stored @ [xx, yy, zz, xy, yz, zx] in [
            [0.0, 0.0, 0.0, 5.0, 0.0, 0.0],
            [3.0, -7.0, 2.0, 4.0, -1.0, 6.0],
            [2.0, 2.0, 2.0, 0.0, 0.0, 0.0],
        ] {
            let tensor = DMat3::from_cols_array(&[xx, xy, zx, xy, yy, yz, zx, yz, zz]);
            for (value, direction) in principal_directions(stored) {
                assert!(
                    direction.is_normalized()
                        && (tensor * direction).abs_diff_eq(value * direction, 1e-12),
                    "{stored:?}"
                );
            }
        }
    }
}
