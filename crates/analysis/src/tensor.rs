//! Invariants of a symmetric tensor `[xx, yy, zz, xy, yz, zx]`, positive in tension.
//!
//! No branches and no library calls, so that loops over these compile to vector instructions.

type Tensor = [f64; 6];

#[inline(always)]
pub(super) fn pressure([xx, yy, zz, ..]: Tensor) -> f64 {
    // Subtracting from zero keeps an unloaded element from reading -0.
    (0.0 - (xx + yy + zz)) / 3.0
}

#[inline(always)]
pub(super) fn von_mises([xx, yy, zz, xy, yz, zx]: Tensor) -> f64 {
    let (a, b, c) = (xx - yy, yy - zz, zz - xx);
    ((a * a + b * b + c * c) / 2.0 + 3.0 * (xy * xy + yz * yz + zx * zx)).sqrt()
}

#[inline(always)]
pub(super) fn effective_strain(tensor: Tensor) -> f64 {
    von_mises(tensor) * (2.0 / 3.0)
}

#[inline(always)]
pub(super) fn triaxiality(tensor: Tensor) -> f64 {
    let equivalent = von_mises(tensor);
    if equivalent > 0.0 {
        (0.0 - pressure(tensor)) / equivalent
    } else {
        f64::NAN
    }
}

/// The deviator, scaled so that its eigenvalues solve `x³ - 3x = det`.
#[derive(Clone, Copy)]
pub(super) struct Deviator {
    pub mean: f64,
    pub size: f64,
    pub det: f64,
}

impl Deviator {
    /// Returns it with its scaled components.
    #[inline(always)]
    pub fn of(tensor: Tensor) -> (Self, Tensor) {
        let (mean, size) = (0.0 - pressure(tensor), von_mises(tensor) * (1.0 / 3.0));
        let scale = if size > 0.0 { 1.0 / size } else { 0.0 };
        let [xx, yy, zz, xy, yz, zx] = tensor;
        let (xx, yy, zz) = (
            (xx - mean) * scale,
            (yy - mean) * scale,
            (zz - mean) * scale,
        );
        let (xy, yz, zx) = (xy * scale, yz * scale, zx * scale);
        let det = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * zx) + zx * (xy * yz - yy * zx);
        (Self { mean, size, det }, [xx, yy, zz, xy, yz, zx])
    }

    /// Returns the root that lies well apart from the others, in `[√3, 2]` up to sign. A fitted
    /// polynomial has eight of its digits, and a step of Newton's method the rest.
    #[inline(always)]
    pub fn lone_root(det: f64) -> f64 {
        let (t, square) = (det.abs(), det * det);
        let low = 1.732_050_832_8
            + 0.166_665_043_06 * t
            + square * (-0.024_038_675_173 + 0.006_098_095_958 * t);
        let high = -0.001_786_195_603_3
            + 0.000_479_018_859_64 * t
            + square * (-9.133_845_315_8e-5 + 8.478_245_504_8e-6 * t);
        let x = low + square * square * high;
        (x - (x * (x * x - 3.0) - t) / (3.0 * (x * x - 1.0))).copysign(det)
    }

    /// Whether the other two roots are so close that the lone one does not give all their digits.
    #[inline(always)]
    pub fn is_nearly_uniaxial(det: f64) -> bool {
        det.abs() > 1.999
    }

    /// Returns half the distance between the other two roots, unless it is nearly uniaxial.
    #[inline(always)]
    pub fn half_gap(root: f64) -> f64 {
        (0.75 * (2.0 - root) * (2.0 + root)).sqrt()
    }

    /// Returns the principal values, with the greatest first.
    #[inline(always)]
    pub fn principal_values(self, root: f64, half_gap: f64) -> [f64; 3] {
        let (upper, lower) = (half_gap - root / 2.0, -half_gap - root / 2.0);
        let (first, second, third) = if root > 0.0 {
            (root, upper, lower)
        } else {
            (upper, lower, root)
        };
        [
            self.mean + self.size * first,
            self.mean + self.size * second,
            self.mean + self.size * third,
        ]
    }
}

/// Returns half the distance between the two close roots, from what remains of a scaled deviator
/// without the lone root's share. Unlike the trigonometric solution this keeps all digits when they
/// nearly coincide, as in uniaxial stress.
#[inline(always)]
pub(super) fn narrow_half_gap([xx, yy, zz, xy, yz, zx]: Tensor, root: f64) -> f64 {
    // The projector on that root's direction is (D² + root D + (root² - 3) I) / (3 (root² - 1)).
    let (shift, share) = (root * root - 3.0, root / (2.0 * (root * root - 1.0)));
    let diagonal = |d: f64, a: f64, b: f64| {
        d + root / 2.0 - share * (d * d + a * a + b * b + root * d + shift)
    };
    let across = |d: f64, square: f64| d - share * (square + root * d);
    let (a, b, c) = (
        diagonal(xx, xy, zx),
        diagonal(yy, xy, yz),
        diagonal(zz, yz, zx),
    );
    let (d, e, f) = (
        across(xy, zx * yz - xy * zz),
        across(yz, xy * zx - yz * xx),
        across(zx, xy * yz - zx * yy),
    );
    ((a * a + b * b + c * c) / 2.0 + d * d + e * e + f * f).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Derived;

    fn principal_values(tensor: Tensor) -> [f64; 3] {
        [
            Derived::Principal1,
            Derived::Principal2,
            Derived::Principal3,
        ]
        .map(|which| derive(which, tensor))
    }

    fn derive(which: Derived, tensor: Tensor) -> f64 {
        let mut out = [0.0];
        which.apply(tensor.each_ref().map(std::slice::from_ref), &mut out);
        out[0]
    }

    fn assert_close<const N: usize>(got: [f64; N], wanted: [f64; N]) {
        let slack = 1e-13
            * wanted
                .iter()
                .fold(0.0, |most: f64, value| most.max(value.abs()));
        assert!(
            got.iter()
                .zip(wanted)
                .all(|(got, wanted)| (got - wanted).abs() <= slack),
            "{got:?}, not {wanted:?}"
        );
    }

    #[test]
    fn uniaxial_tension() {
        let tensor = [300.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        assert_close(
            [
                von_mises(tensor),
                pressure(tensor),
                derive(Derived::Tresca, tensor),
            ],
            [300.0, -100.0, 300.0],
        );
        assert_close([triaxiality(tensor)], [1.0 / 3.0]);
        assert_close(principal_values(tensor), [300.0, 0.0, 0.0]);
    }

    #[test]
    fn pure_shear() {
        let tensor = [0.0, 0.0, 0.0, 0.0, 50.0, 0.0];
        assert_close(
            [von_mises(tensor), triaxiality(tensor)],
            [50.0 * 3f64.sqrt(), 0.0],
        );
        assert_close(principal_values(tensor), [50.0, 0.0, -50.0]);
    }

    #[test]
    fn mohr_circle_of_centre_20_and_radius_50() {
        assert_close(
            principal_values([50.0, -10.0, 5.0, 40.0, 0.0, 0.0]),
            [70.0, 5.0, -30.0],
        );
    }

    #[test]
    fn hydrostatic_stress_has_no_triaxiality() {
        let tensor = [-7.0, -7.0, -7.0, 0.0, 0.0, 0.0];
        assert_eq!(principal_values(tensor), [-7.0; 3]);
        assert!(triaxiality(tensor).is_nan());
    }

    #[test]
    fn effective_strain_of_incompressible_stretching_is_the_stretch() {
        assert_close([effective_strain([0.2, -0.1, -0.1, 0.0, 0.0, 0.0])], [0.2]);
    }

    #[test]
    fn a_missing_component_leaves_every_principal_value_missing() {
        assert!(
            principal_values([1.0, 2.0, 3.0, f64::NAN, 0.0, 0.0])
                .iter()
                .all(|value| value.is_nan())
        );
    }

    #[test]
    fn principal_values_survive_any_rotation() {
        let mut random = fastrand::Rng::with_seed(2);
        for case in 0..2000 {
            let mut wanted: [f64; 3] = std::array::from_fn(|_| random.f64() * 2.0 - 1.0);
            if case % 2 == 0 {
                wanted[1] = wanted[0] + 0.1_f64.powi(random.i32(1..10)) * random.f64();
            }
            let turn =
                glam::DQuat::from_array(std::array::from_fn(|_| random.f64() - 0.5)).normalize();
            let turn = glam::DMat3::from_quat(turn);
            let m = turn * glam::DMat3::from_diagonal(wanted.into()) * turn.transpose();
            wanted.sort_by(|a, b| b.total_cmp(a));
            let tensor = [
                m.x_axis.x, m.y_axis.y, m.z_axis.z, m.x_axis.y, m.y_axis.z, m.z_axis.x,
            ];
            assert_close(principal_values(tensor), wanted);
        }
    }
}
