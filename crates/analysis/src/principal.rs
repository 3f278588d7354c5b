//! Principal values of many tensors.
//!
//! The steps for one tensor each wait for the last. So each step is taken for a run of tensors
//! before the next, which keeps the processor's pipelines full.

use crate::tensor::{Deviator, narrow_half_gap};

const RUN: usize = 128;

/// Gives each row of the columns what `pick` makes of its principal values, greatest first.
#[inline(always)]
pub(crate) fn of_rows(columns: [&[f64]; 6], out: &mut [f64], pick: impl Fn([f64; 3]) -> f64) {
    for (first, out) in (0..).step_by(RUN).zip(out.chunks_mut(RUN)) {
        let rows = out.len().min(RUN);
        let [a, b, c, d, e, f] = columns;
        let (a, b, c) = (
            &a[first..][..rows],
            &b[first..][..rows],
            &c[first..][..rows],
        );
        let (d, e, f) = (
            &d[first..][..rows],
            &e[first..][..rows],
            &f[first..][..rows],
        );
        let [mut means, mut sizes, mut dets, mut roots, mut gaps] = [[0.0; RUN]; 5];
        for row in 0..rows {
            let (deviator, _) = Deviator::of([a[row], b[row], c[row], d[row], e[row], f[row]]);
            (means[row], sizes[row], dets[row]) = (deviator.mean, deviator.size, deviator.det);
        }
        let mut narrow_count = 0;
        for row in 0..rows {
            roots[row] = Deviator::lone_root(dets[row]);
            narrow_count += usize::from(Deviator::is_nearly_uniaxial(dets[row]));
        }
        for row in 0..rows {
            gaps[row] = Deviator::half_gap(roots[row]);
        }
        for row in (0..rows)
            .filter(|&row| Deviator::is_nearly_uniaxial(dets[row]))
            .take(narrow_count)
        {
            let (_, scaled) = Deviator::of([a[row], b[row], c[row], d[row], e[row], f[row]]);
            gaps[row] = narrow_half_gap(scaled, roots[row]);
        }
        for row in 0..rows {
            let deviator = Deviator {
                mean: means[row],
                size: sizes[row],
                det: dets[row],
            };
            out[row] = pick(deviator.principal_values(roots[row], gaps[row]));
        }
    }
}
