//! Turns rows of adjacent single-precision numbers into columns of double precision.
//!
//! This is the hottest loop in the program. Files store an element's components side by side, but
//! vector instructions want one component of many elements. With AVX, four rows are loaded at a
//! time, shuffled into columns and widened. The remaining rows, and other processors, take a plain
//! loop.

/// Rows that lie far apart outrun the processor's own prefetching, which also rests while they are
/// derived.
pub(super) const ROWS_AHEAD: usize = 96;

#[inline(always)]
pub(super) fn prefetch(_bytes: &[u8], _offset: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch of any address is harmless.
    #[allow(unsafe_code)]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(_bytes.as_ptr().wrapping_add(_offset).cast());
    }
}

/// Fills the first `count` rows of `out` from rows that start every `stride` bytes.
pub(super) fn transpose<const WIDTH: usize, const ROWS: usize>(
    bytes: &[u8],
    stride: usize,
    count: usize,
    out: &mut [[f64; ROWS]; WIDTH],
) {
    #[cfg(not(target_arch = "x86_64"))]
    let done = 0;
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code)]
    let done = if WIDTH <= 8 && is_x86_feature_detected!("avx") {
        // SAFETY: the processor has AVX.
        unsafe { by_fours(bytes, stride, count, out) }
    } else {
        0
    };
    for row in done..count {
        for (column, word) in out
            .iter_mut()
            .zip(bytes[row * stride..][..4 * WIDTH].as_chunks().0)
        {
            column[row] = f32::from_ne_bytes(*word).into();
        }
    }
}

/// Returns how many rows it has done.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx")]
#[allow(unsafe_code)]
fn by_fours<const WIDTH: usize, const ROWS: usize>(
    bytes: &[u8],
    stride: usize,
    count: usize,
    out: &mut [[f64; ROWS]; WIDTH],
) -> usize {
    let mut row = 0;
    loop {
        // SAFETY: this function has AVX.
        let four = unsafe { four_rows::<WIDTH>(bytes, stride, row) };
        let Some(four) = four.filter(|_| row + 4 <= count.min(ROWS)) else {
            break;
        };
        for (column, numbers) in out.iter_mut().zip(four) {
            column[row..row + 4].copy_from_slice(&bytemuck::cast::<_, [f64; 4]>(numbers));
        }
        row += 4;
    }
    row
}

/// Loads four rows, and returns a register for each column. It loads eight numbers from each row,
/// so the rows at the very end give `None`.
///
/// # Safety
/// The processor must have AVX. Saying so with `target_feature` would rule out `inline(always)`.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
#[allow(unsafe_code, unsafe_op_in_unsafe_fn)]
pub unsafe fn four_rows<const WIDTH: usize>(
    bytes: &[u8],
    stride: usize,
    first_row: usize,
) -> Option<[std::arch::x86_64::__m256d; WIDTH]> {
    use std::arch::x86_64::*;
    let four = bytes.get(first_row * stride..(first_row + 3) * stride + 32)?;
    if stride > 32 {
        (0..4).for_each(|index| prefetch(four, (index + ROWS_AHEAD) * stride));
    } else {
        (0..2).for_each(|line| prefetch(four, 64 * line + 32 * ROWS_AHEAD));
    }
    if stride > 64 {
        (0..4).for_each(|index| prefetch(four, (index + ROWS_AHEAD) * stride + 4 * WIDTH - 1));
    }
    let load =
        |index: usize| -> __m256 { bytemuck::pod_read_unaligned(&four[index * stride..][..32]) };
    let (a, b, c, d) = (load(0), load(1), load(2), load(3));
    let (ab_low, ab_high) = (_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
    let (cd_low, cd_high) = (_mm256_unpacklo_ps(c, d), _mm256_unpackhi_ps(c, d));
    // Each holds column n in its lower half, and column n + 4 in its upper.
    let pairs = [
        _mm256_shuffle_ps::<0x44>(ab_low, cd_low),
        _mm256_shuffle_ps::<0xee>(ab_low, cd_low),
        _mm256_shuffle_ps::<0x44>(ab_high, cd_high),
        _mm256_shuffle_ps::<0xee>(ab_high, cd_high),
    ];
    let mut columns = [_mm256_setzero_pd(); WIDTH];
    for (index, column) in columns.iter_mut().enumerate() {
        let pair = pairs[index % 4];
        let singles = if index < 4 {
            _mm256_castps256_ps128(pair)
        } else {
            _mm256_extractf128_ps::<1>(pair)
        };
        *column = _mm256_cvtps_pd(singles);
    }
    Some(columns)
}

#[cfg(test)]
mod tests {
    use super::transpose;

    fn check<const WIDTH: usize>(numbers_per_row: usize, count: usize) {
        let numbers: Vec<f32> = (0..(count - 1) * numbers_per_row + WIDTH)
            .map(|number| number as f32)
            .collect();
        let mut columns = [[-1.0; 16]; WIDTH];
        transpose(
            bytemuck::cast_slice(&numbers),
            4 * numbers_per_row,
            count,
            &mut columns,
        );
        let wanted = |column, row| {
            if row < count {
                (row * numbers_per_row + column) as f64
            } else {
                -1.0
            }
        };
        assert_eq!(
            columns,
            std::array::from_fn(|column| std::array::from_fn(|row| wanted(column, row)))
        );
    }

    #[test]
    fn every_row_arrives_also_where_the_bytes_end_with_it() {
        for count in 1..=16 {
            check::<3>(3, count);
            check::<6>(7, count);
            check::<6>(33, count);
        }
    }
}
