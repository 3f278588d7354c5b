//! The two precisions that values are held in.

use super::Number;

/// Stands for `f32` or `f64` in code that works in either precision.
pub trait Real: bytemuck::Pod + Into<f64> + PartialOrd + Send + Sync {
    const NUMBER: Number;
    const MISSING: Self;
    /// An integer in the order of the reals, with NaN beyond the infinities.
    type Rank: Copy + Ord;
    fn narrow(value: f64) -> Self;
    fn rank(self) -> Self::Rank;
    fn of_rank(rank: Self::Rank) -> Self;
}

macro_rules! real {
    ($real:ty, $rank:ty, $number:expr) => {
        impl Real for $real {
            const NUMBER: Number = $number;
            const MISSING: Self = Self::NAN;
            type Rank = $rank;

            #[inline]
            fn narrow(value: f64) -> Self {
                value as Self
            }

            #[inline]
            fn rank(self) -> $rank {
                let bits = self.to_bits().cast_signed();
                if bits < 0 { bits ^ <$rank>::MAX } else { bits }
            }

            #[inline]
            fn of_rank(rank: $rank) -> Self {
                Self::from_bits(if rank < 0 { rank ^ <$rank>::MAX } else { rank }.cast_unsigned())
            }
        }
    };
}

real!(f32, i32, Number::F32);
real!(f64, i64, Number::F64);
