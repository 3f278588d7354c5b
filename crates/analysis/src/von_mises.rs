//! Von Mises values straight from the rows that solvers write, since it is what nearly every run is
//! opened for.
//!
//! With no columns in between, the square roots are taken while the next rows are still on their
//! way from memory.

use fringeview_model::Real;

use super::tensor;

/// Derives it from rows of six single-precision numbers that start every `stride` bytes.
pub(super) fn of_rows<T: Real>(bytes: &[u8], stride: usize, out: &mut [T]) {
    #[cfg(not(target_arch = "x86_64"))]
    let done = 0;
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code)]
    let done = if is_x86_feature_detected!("avx") {
        // SAFETY: the processor has AVX.
        unsafe { by_fours(bytes, stride, out) }
    } else {
        0
    };
    for (row, value) in out.iter_mut().enumerate().skip(done) {
        let stored: [f32; 6] = bytemuck::pod_read_unaligned(&bytes[row * stride..][..24]);
        *value = T::narrow(tensor::von_mises(stored.map(f64::from)));
    }
}

/// The steps of [`tensor::von_mises`] in their order, so that every bit agrees. Returns how many
/// rows it has done.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx")]
fn by_fours<T: Real>(bytes: &[u8], stride: usize, out: &mut [T]) -> usize {
    use std::arch::x86_64::{
        _mm256_add_pd as add, _mm256_mul_pd as mul, _mm256_set1_pd as all, _mm256_sqrt_pd as sqrt,
        _mm256_sub_pd as sub,
    };
    let squares = |a, b, c| add(add(mul(a, a), mul(b, b)), mul(c, c));
    let mut row = 0;
    for four in out.as_chunks_mut::<4>().0 {
        // SAFETY: this function has AVX.
        #[allow(unsafe_code)]
        let Some([xx, yy, zz, xy, yz, zx]) =
            (unsafe { fringeview_model::four_rows(bytes, stride, row) })
        else {
            break;
        };
        let (normal, shear) = (
            squares(sub(xx, yy), sub(yy, zz), sub(zz, xx)),
            squares(xy, yz, zx),
        );
        *four =
            bytemuck::cast::<_, [f64; 4]>(sqrt(add(mul(normal, all(0.5)), mul(all(3.0), shear))))
                .map(T::narrow);
        row += 4;
    }
    row
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_has_the_bits_of_the_plain_formula() {
        let mut random = fastrand::Rng::with_seed(3);
        for (width, count) in [6, 7, 12, 33]
            .into_iter()
            .flat_map(|width| (1..40).map(move |count| (width, count)))
        {
            let size = [1e-30, 400.0, 1e30][count % 3];
            let numbers: Vec<f32> = (0..(count - 1) * width + 6)
                .map(|_| size * (random.f32() - 0.5))
                .collect();
            let mut found = vec![0.0; count];
            of_rows::<f64>(bytemuck::cast_slice(&numbers), 4 * width, &mut found);
            let plain =
                |row: &[f32]| tensor::von_mises(std::array::from_fn(|column| row[column].into()));
            assert_eq!(found, numbers.chunks(width).map(plain).collect::<Vec<_>>());
        }
    }
}
