//! The types that a dataset's numbers are read as. All travel as words of 64 bits.

use super::message::Reading;

pub(in super::super) trait Number: Sized {
    const READING: Reading = Reading::Integers;

    fn from_words(words: Vec<u64>) -> Vec<Self>;
}

impl Number for f64 {
    const READING: Reading = Reading::Reals;

    fn from_words(words: Vec<u64>) -> Vec<Self> {
        bytemuck::cast_vec(words)
    }
}

impl Number for i64 {
    fn from_words(words: Vec<u64>) -> Vec<Self> {
        bytemuck::cast_vec(words)
    }
}

/// What does not fit becomes the nearest number that does, as in HDF5's own conversions.
macro_rules! narrow {
    ($($integer:ty),*) => {$(
        impl Number for $integer {
            fn from_words(words: Vec<u64>) -> Vec<Self> {
                let (low, high) = (Self::MIN.into(), Self::MAX.into());
                words.into_iter().map(|word| (word as i64).clamp(low, high) as Self).collect()
            }
        }
    )*};
}

narrow!(u16, i32, u32);
