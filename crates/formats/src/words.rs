//! Checked access to binary words of either size and byte order.

use fringeview_model::{ByteOrder, Number, Precision};

/// Says how a binary file stores its integers and reals.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct WordFormat {
    pub precision: Precision,
    pub order: ByteOrder,
}

impl WordFormat {
    pub const ALL: [Self; 4] = [
        Self {
            precision: Precision::Single,
            order: ByteOrder::Little,
        },
        Self {
            precision: Precision::Double,
            order: ByteOrder::Little,
        },
        Self {
            precision: Precision::Single,
            order: ByteOrder::Big,
        },
        Self {
            precision: Precision::Double,
            order: ByteOrder::Big,
        },
    ];

    #[inline]
    pub fn number(self) -> Number {
        match self.precision {
            Precision::Single => Number::F32,
            Precision::Double => Number::F64,
        }
    }

    /// Returns the size of a word in bytes.
    #[inline]
    pub fn size(self) -> usize {
        self.number().size()
    }

    /// Word `index` of `bytes` as an integer; `None` past the end.
    #[inline]
    pub fn integer(self, bytes: &[u8], index: usize) -> Option<i64> {
        Some(match (self.precision, self.order) {
            (Precision::Single, ByteOrder::Little) => {
                i32::from_le_bytes(word(bytes, index)?).into()
            }
            (Precision::Single, ByteOrder::Big) => i32::from_be_bytes(word(bytes, index)?).into(),
            (Precision::Double, ByteOrder::Little) => i64::from_le_bytes(word(bytes, index)?),
            (Precision::Double, ByteOrder::Big) => i64::from_be_bytes(word(bytes, index)?),
        })
    }

    /// Word `index` of `bytes` as a real; `None` past the end.
    #[inline]
    pub fn real(self, bytes: &[u8], index: usize) -> Option<f64> {
        Some(match (self.precision, self.order) {
            (Precision::Single, ByteOrder::Little) => {
                f32::from_le_bytes(word(bytes, index)?).into()
            }
            (Precision::Single, ByteOrder::Big) => f32::from_be_bytes(word(bytes, index)?).into(),
            (Precision::Double, ByteOrder::Little) => f64::from_le_bytes(word(bytes, index)?),
            (Precision::Double, ByteOrder::Big) => f64::from_be_bytes(word(bytes, index)?),
        })
    }

    /// Every whole word of `bytes`.
    #[inline]
    pub fn integers(self, bytes: &[u8]) -> impl ExactSizeIterator<Item = i64> {
        (0..bytes.len() / self.size())
            .map(move |index| self.integer(bytes, index).unwrap_or_default())
    }

    /// Every whole word of `bytes`.
    #[inline]
    pub fn reals(self, bytes: &[u8]) -> impl ExactSizeIterator<Item = f64> {
        (0..bytes.len() / self.size()).map(move |index| self.real(bytes, index).unwrap_or_default())
    }

    /// Fills `out` from the first words of `bytes`, in a loop that the compiler can vectorise.
    #[inline]
    pub fn decode_integers<T>(self, bytes: &[u8], out: &mut [T], convert: impl Fn(i64) -> T) {
        match (self.precision, self.order) {
            (Precision::Single, ByteOrder::Little) => {
                fill(bytes, out, |word| convert(i32::from_le_bytes(word).into()))
            }
            (Precision::Single, ByteOrder::Big) => {
                fill(bytes, out, |word| convert(i32::from_be_bytes(word).into()))
            }
            (Precision::Double, ByteOrder::Little) => {
                fill(bytes, out, |word| convert(i64::from_le_bytes(word)))
            }
            (Precision::Double, ByteOrder::Big) => {
                fill(bytes, out, |word| convert(i64::from_be_bytes(word)))
            }
        }
    }

    /// Works like [`Self::decode_integers`], for reals.
    #[inline]
    pub fn decode_reals<T>(self, bytes: &[u8], out: &mut [T], convert: impl Fn(f64) -> T) {
        match (self.precision, self.order) {
            (Precision::Single, ByteOrder::Little) => {
                fill(bytes, out, |word| convert(f32::from_le_bytes(word).into()))
            }
            (Precision::Single, ByteOrder::Big) => {
                fill(bytes, out, |word| convert(f32::from_be_bytes(word).into()))
            }
            (Precision::Double, ByteOrder::Little) => {
                fill(bytes, out, |word| convert(f64::from_le_bytes(word)))
            }
            (Precision::Double, ByteOrder::Big) => {
                fill(bytes, out, |word| convert(f64::from_be_bytes(word)))
            }
        }
    }

    /// Notes whether each real differs from zero.
    pub fn decode_is_nonzero(self, bytes: &[u8], out: &mut [bool]) {
        match (self.precision, self.order) {
            (Precision::Single, ByteOrder::NATIVE) => singles_are_nonzero(bytes, out),
            _ => self.decode_reals(bytes, out, |real| real != 0.0),
        }
    }

    /// Appends one word; in single precision, the integer's low 32 bits.
    #[inline]
    pub fn push_integer(self, bytes: &mut Vec<u8>, value: i64) {
        match (self.precision, self.order) {
            (Precision::Single, ByteOrder::Little) => bytes.extend((value as i32).to_le_bytes()),
            (Precision::Single, ByteOrder::Big) => bytes.extend((value as i32).to_be_bytes()),
            (Precision::Double, ByteOrder::Little) => bytes.extend(value.to_le_bytes()),
            (Precision::Double, ByteOrder::Big) => bytes.extend(value.to_be_bytes()),
        }
    }

    /// Appends one word.
    #[inline]
    pub fn push_real(self, bytes: &mut Vec<u8>, value: f64) {
        let bits = match self.precision {
            Precision::Single => (value as f32).to_bits().into(),
            Precision::Double => value.to_bits() as i64,
        };
        self.push_integer(bytes, bits);
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn singles_are_nonzero(bytes: &[u8], out: &mut [bool]) {
    for (flag, word) in out.iter_mut().zip(bytes.as_chunks().0) {
        *flag = f32::from_ne_bytes(*word) != 0.0;
    }
}

#[inline]
fn fill<const SIZE: usize, T>(bytes: &[u8], out: &mut [T], decode: impl Fn([u8; SIZE]) -> T) {
    out.iter_mut()
        .zip(bytes.as_chunks().0)
        .for_each(|(value, word)| *value = decode(*word));
}

#[inline]
fn word<const SIZE: usize>(bytes: &[u8], index: usize) -> Option<[u8; SIZE]> {
    bytes.as_chunks().0.get(index).copied()
}

/// A fixed-length name: cut at the first NUL and trimmed; UTF-8 where it is valid, else by code
/// page.
pub(crate) fn padded_text(bytes: &[u8]) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    let text = match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        // The field's end may cut the last character of a UTF-8 name.
        Err(fault) if fault.error_len().is_none() && !bytes[..fault.valid_up_to()].is_ascii() => {
            String::from_utf8_lossy(&bytes[..fault.valid_up_to()])
        }
        Err(_) => super::code_page::decode(bytes),
    };
    text.replace(char::is_control, " ").trim().to_owned()
}
