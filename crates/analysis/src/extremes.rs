//! The least and the greatest value, and where they are.

use fringeview_model::Real;
use rayon::prelude::*;

const VALUES_PER_TASK: usize = 1 << 14;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extreme {
    pub value: f64,
    /// The first entity that has the value.
    pub entity: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extremes {
    pub min: Extreme,
    pub max: Extreme,
}

/// Over the finite values whose flag in `counted` is set; `None` where there is none.
pub fn extremes<T: Real>(values: &[T], counted: Option<&[bool]>) -> Option<Extremes> {
    let all = [true; VALUES_PER_TASK];
    let flags =
        |task: usize| counted.map_or(&all[..], |counted| &counted[task * VALUES_PER_TASK..]);
    let spans: Vec<[f64; 2]> = values
        .par_chunks(VALUES_PER_TASK)
        .enumerate()
        .map(|(task, values)| span(values, flags(task)))
        .collect();
    let locate = |end: usize, value: f64| {
        let task = spans.iter().position(|span| span[end] == value)?;
        let first = task * VALUES_PER_TASK;
        let mut candidates = values[first..].iter().zip(flags(task));
        let offset =
            candidates.position(|(&candidate, &counted)| counted && candidate.into() == value)?;
        value.is_finite().then_some(Extreme {
            value: values[first + offset].into(),
            entity: first + offset,
        })
    };
    Some(Extremes {
        min: locate(
            0,
            spans
                .iter()
                .map(|span| span[0])
                .fold(f64::INFINITY, f64::min),
        )?,
        max: locate(
            1,
            spans
                .iter()
                .map(|span| span[1])
                .fold(f64::NEG_INFINITY, f64::max),
        )?,
    })
}

/// Infinite where no value counts. It compares integers, as the compiler vectorises no minimum of
/// reals.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn span<T: Real>(values: &[T], counted: &[bool]) -> [f64; 2] {
    let (low, high) = (
        T::narrow(f64::NEG_INFINITY).rank(),
        T::narrow(f64::INFINITY).rank(),
    );
    let (mut least, mut most) = (high, low);
    for (value, &counted) in values.iter().zip(&counted[..values.len()]) {
        let rank = value.rank();
        let is_usable = counted & (rank > low) & (rank < high);
        least = least.min(if is_usable { rank } else { high });
        most = most.max(if is_usable { rank } else { low });
    }
    [least, most].map(|rank| T::of_rank(rank).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skips_what_is_missing_infinite_or_not_counted() {
        let mut values = vec![1f32; 3 * VALUES_PER_TASK + 5];
        let mut counted = vec![true; values.len()];
        let last = values.len() - 1;
        (values[0], values[1], values[2], counted[2]) = (f32::NAN, f32::INFINITY, 9.0, false);
        (
            values[VALUES_PER_TASK + 7],
            values[2 * VALUES_PER_TASK],
            values[last],
        ) = (9.0, 9.0, -2.0);
        let found = extremes(&values, Some(&counted)).unwrap();
        assert_eq!(
            found.max,
            Extreme {
                value: 9.0,
                entity: VALUES_PER_TASK + 7
            }
        );
        assert_eq!(
            found.min,
            Extreme {
                value: -2.0,
                entity: last
            }
        );
        assert_eq!(extremes(&[f64::NAN, f64::INFINITY], None), None);
        let found = extremes(&[-f64::NAN, -3.0, f64::NEG_INFINITY, -0.0, -7.5, 0.0], None).unwrap();
        assert_eq!(
            (found.min, found.max.entity),
            (
                Extreme {
                    value: -7.5,
                    entity: 4
                },
                3
            )
        );
    }
}
