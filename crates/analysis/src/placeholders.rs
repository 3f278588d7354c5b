//! The 1e20 and 1e30 that solvers write for "no value", in fields that do not declare them.
//!
//! Densities of particles can truly be that large, so size alone proves nothing.

use fringeview_model::{Field, FieldData, Real};
use rayon::prelude::*;

use crate::scalar::{ScalarChoice, scalar_into};

const VALUES_PER_TASK: usize = 1 << 15;
/// Any other value above this shows that the field is simply large.
const LARGEST_ORDINARY: f64 = 1e15;

/// The magnitude of a vector with two or three placeholders is one too.
fn is_placeholder(value: f64) -> bool {
    [1e40, 1e60]
        .iter()
        .any(|square| (1..=3).any(|count| (value * value / square - f64::from(count)).abs() < 1e-5))
}

/// Whether some value is large enough to be a placeholder.
pub(crate) fn may_have_placeholders<T: Real>(values: &[T]) -> bool {
    values.par_chunks(VALUES_PER_TASK).any(any_large)
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn any_large<T: Real>(values: &[T]) -> bool {
    let (low, high, mut any) = (T::narrow(-LARGEST_ORDINARY), T::narrow(LARGEST_ORDINARY), 0);
    for &value in values {
        any |= u32::from((value < low) | (value > high));
    }
    any != 0
}

/// Decodes a scalar, without placeholders if the choice says so. Returns whether it dropped any
/// that the field does not declare.
pub(crate) fn read_meaningful<T: Real>(
    field: &Field,
    data: FieldData,
    choice: ScalarChoice,
    values: &mut Vec<T>,
) -> bool {
    scalar_into(
        field,
        &FieldData {
            is_read_once: true,
            ..data
        },
        choice,
        values,
    );
    choice.drop_placeholders && drop_placeholders(values) > 0
}

/// Makes the placeholders missing and counts them, where they stand far above all other values.
fn drop_placeholders<T: Real>(values: &mut [T]) -> usize {
    if !may_have_placeholders(values) {
        return 0;
    }
    let others = values
        .iter()
        .map(|&value| value.into())
        .filter(|&value| value.is_finite() && !is_placeholder(value));
    if others
        .map(f64::abs)
        .reduce(f64::max)
        .is_none_or(|largest| largest > LARGEST_ORDINARY)
    {
        return 0;
    }
    values
        .iter_mut()
        .filter(|value| is_placeholder((**value).into()))
        .map(|value| *value = T::MISSING)
        .count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_round_number_far_above_the_rest_is_a_placeholder() {
        let mut values = [0.0, -1e20, 3.5, 1e30, f32::INFINITY, 3_f32.sqrt() * 1e20];
        assert_eq!(drop_placeholders(&mut values), 3);
        assert_eq!(format!("{values:?}"), "[0.0, NaN, 3.5, NaN, inf, NaN]");
        for mut densities in [[0.0, 1e20, 1.1e20], [1e20; 3], [0.0, 1.0, 2.5e25]] {
            assert_eq!(drop_placeholders::<f64>(&mut densities), 0);
        }
    }
}
