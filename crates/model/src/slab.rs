//! A field's values in one state, left where the file has them.
//!
//! A slab describes a table inside some bytes, usually a memory map, so that decoding and deriving
//! happen in one pass with no copy. An entity that no slab covers has no value, and NaN stands for
//! "no value" from here on.

use std::ops::Range;
use std::sync::Arc;

use super::field::Surface;
use super::transpose::{ROWS_AHEAD, prefetch, transpose};
use super::{Bytes, Real};

/// This many bytes stay in the second-level cache.
const COPIED_AT_ONCE: usize = 192 << 10;
const LONGEST_COPIED_ROW: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    pub const NATIVE: Self = if cfg!(target_endian = "big") {
        Self::Big
    } else {
        Self::Little
    };
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Number {
    F32,
    F64,
}

impl Number {
    pub fn size(self) -> usize {
        match self {
            Self::F32 => 4,
            Self::F64 => 8,
        }
    }
}

/// The entity that each row of a slab belongs to.
#[derive(Debug, Clone)]
pub enum Entities {
    Run(Range<usize>),
    Listed(Arc<[u32]>),
}

impl Entities {
    /// Gives a run where the entities follow one another, which is quicker to read.
    pub fn of_list(entities: Vec<u32>) -> Self {
        match entities.first() {
            Some(&first) if entities.windows(2).all(|pair| pair[0] + 1 == pair[1]) => {
                Self::Run(first as usize..first as usize + entities.len())
            }
            _ => Self::Listed(entities.into()),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Run(range) => range.len(),
            Self::Listed(entities) => entities.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns the entity that a row belongs to.
    #[inline]
    pub fn at(&self, row: usize) -> usize {
        match self {
            Self::Run(range) => range.start + row,
            Self::Listed(entities) => entities[row] as usize,
        }
    }
}

/// Says where a component is found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Column {
    /// It lies this many numbers after the start of the row's layer.
    At(usize),
    /// The component is zero by definition, as z is in a plane model.
    Zero,
}

/// The number for a row, layer and column is number `row * row_stride + layer + column` of `bytes`.
#[derive(Clone)]
pub struct Slab {
    pub entities: Entities,
    pub bytes: Bytes,
    pub number: Number,
    pub order: ByteOrder,
    pub row_stride: usize,
    /// Says where each layer starts; `[0]` without layers.
    pub layers: Vec<usize>,
    /// The place of each layer; empty where layers are only numbered.
    pub surfaces: &'static [Surface],
    /// There is a column for each of the field's components.
    pub columns: Vec<Column>,
    /// The stored number that means "no value".
    pub undefined: Option<f64>,
    /// A complex field has its imaginary parts here, in the same rows, layers and columns.
    pub imaginary: Option<Box<Slab>>,
}

impl Slab {
    /// Describes rows of `width` adjacent components. Other layouts override fields of this one.
    pub fn packed(
        entities: Entities,
        bytes: Bytes,
        number: Number,
        order: ByteOrder,
        width: usize,
    ) -> Self {
        Self {
            entities,
            bytes,
            number,
            order,
            row_stride: width,
            layers: vec![0],
            surfaces: &[],
            columns: (0..width).map(Column::At).collect(),
            undefined: None,
            imaginary: None,
        }
    }

    /// Works like [`Self::packed`], for numbers that a reader parsed or computed.
    pub fn owned<T: Real>(entities: Entities, values: Vec<T>, width: usize) -> Self {
        Self::packed(
            entities,
            Bytes::of_numbers(values),
            T::NUMBER,
            ByteOrder::NATIVE,
            width,
        )
    }

    /// Returns how many entities, from the first on, the slabs cover without a gap. A buffer need
    /// not be cleared that far.
    pub fn leading_rows<'a>(slabs: impl Iterator<Item = &'a Self>) -> usize {
        slabs.fold(0, |end, slab| match &slab.entities {
            Entities::Run(range) if range.start == end => range.end,
            _ => end,
        })
    }

    /// Returns whether one pass is quicker through [`Self::copy_runs`].
    pub fn is_cheaper_copied(&self) -> bool {
        let is_dense = self.row_stride.saturating_mul(self.number.size()) <= LONGEST_COPIED_ROW;
        self.can_be_copied() && self.bytes.is_cheaper_copied(is_dense)
    }

    /// Returns whether each row holds all of its numbers, as [`Self::copy_runs`] needs.
    pub fn can_be_copied(&self) -> bool {
        let is_in_row = |offset| offset < self.row_stride as u128;
        self.furthest_offset().is_some_and(is_in_row) && self.imaginary.is_none()
    }

    /// Visits `rows` a run at a time, each with a slab that holds it and its first row there.
    /// `buffer` is for reuse.
    pub fn copy_runs(
        &self,
        rows: Range<usize>,
        buffer: &mut Arc<Vec<u8>>,
        mut visit: impl FnMut(&Self, usize, Range<usize>),
    ) {
        let row_bytes = self.row_stride * self.number.size();
        let step = (COPIED_AT_ONCE / row_bytes).max(1).next_multiple_of(128);
        for run in rows
            .clone()
            .step_by(step)
            .map(|first| first..rows.end.min(first + step))
        {
            let (start, copy) = (run.start * row_bytes, Arc::make_mut(buffer));
            let count = self.bytes.len().min(run.end * row_bytes) - start;
            copy.resize(count.max(copy.len()), 0);
            if self.bytes.copy(start, &mut copy[..count]) {
                let copied = Self {
                    bytes: Bytes::shared(buffer.clone()),
                    ..self.clone()
                };
                visit(&copied, 0, run);
            } else {
                visit(self, run.start, run);
            }
        }
    }

    /// Returns how many numbers into a row the last stored one lies, if any is stored.
    fn furthest_offset(&self) -> Option<u128> {
        let stored = self.columns.iter().filter_map(|column| match column {
            Column::At(offset) => Some(*offset as u128),
            Column::Zero => None,
        });
        Some(*self.layers.iter().max()? as u128 + stored.max()?)
    }

    /// Decodes one component of one layer, for the rows from `first_row` on.
    #[inline]
    pub fn read<T: Real>(&self, layer: usize, component: usize, first_row: usize, out: &mut [T]) {
        let Column::At(column) = self.columns[component] else {
            return out.fill(T::zeroed());
        };
        let first = first_row * self.row_stride + self.layers[layer] + column;
        match self.undefined {
            _ if out.is_empty() => {}
            Some(undefined) => self.decode(first, out, |value| {
                if value == undefined {
                    T::MISSING
                } else {
                    T::narrow(value)
                }
            }),
            None => self.decode(first, out, T::narrow),
        }
    }

    /// Decodes number `first` of the bytes, and those in the rows below it.
    #[inline]
    fn decode<T>(&self, first: usize, out: &mut [T], convert: impl Fn(f64) -> T) {
        let (bytes, stride) = (
            &self.bytes[first * self.number.size()..],
            self.row_stride * self.number.size(),
        );
        match (self.number, self.order) {
            (Number::F32, ByteOrder::Little) => gather(bytes, stride, out, |word| {
                convert(f32::from_le_bytes(word).into())
            }),
            (Number::F32, ByteOrder::Big) => gather(bytes, stride, out, |word| {
                convert(f32::from_be_bytes(word).into())
            }),
            (Number::F64, ByteOrder::Little) => {
                gather(bytes, stride, out, |word| convert(f64::from_le_bytes(word)))
            }
            (Number::F64, ByteOrder::Big) => {
                gather(bytes, stride, out, |word| convert(f64::from_be_bytes(word)))
            }
        }
    }

    /// Decodes the first `WIDTH` components of one layer for `count` rows, one column each.
    #[inline]
    pub fn read_columns<const WIDTH: usize, const ROWS: usize>(
        &self,
        layer: usize,
        first_row: usize,
        count: usize,
        out: &mut [[f64; ROWS]; WIDTH],
    ) {
        match self.adjacent_singles(layer, WIDTH) {
            Some(bytes) => transpose(
                &bytes[4 * first_row * self.row_stride..],
                4 * self.row_stride,
                count,
                out,
            ),
            None => out.iter_mut().enumerate().for_each(|(component, column)| {
                self.read(layer, component, first_row, &mut column[..count])
            }),
        }
    }

    /// Returns the bytes from the first row's first component on, in the layout that nearly all
    /// solvers write: adjacent single-precision numbers in this machine's byte order.
    #[inline]
    pub fn adjacent_singles(&self, layer: usize, width: usize) -> Option<&[u8]> {
        let Some(&Column::At(first)) = self.columns.first() else {
            return None;
        };
        let is_plain = (self.number, self.order) == (Number::F32, ByteOrder::NATIVE)
            && self.undefined.is_none();
        let is_adjacent = self
            .columns
            .iter()
            .copied()
            .eq((first..first + width).map(Column::At));
        self.bytes
            .get(4 * (self.layers[layer] + first)..)
            .filter(|_| is_plain && is_adjacent)
    }

    /// Returns whether [`Self::read`] stays inside the bytes, and the rows inside the mesh.
    pub(super) fn fits(&self, entity_count: usize, component_count: usize) -> bool {
        let rows = self.entities.len();
        let inside_mesh = match &self.entities {
            Entities::Run(range) => range.start <= range.end && range.end <= entity_count,
            Entities::Listed(entities) => entities
                .iter()
                .all(|&entity| (entity as usize) < entity_count),
        };
        let last = rows.checked_sub(1).zip(self.furthest_offset());
        let inside_bytes = !self.layers.is_empty()
            && last.is_none_or(|(row, offset)| {
                row as u128 * self.row_stride as u128 + offset
                    < (self.bytes.len() / self.number.size()) as u128
            });
        let twin_fits = |twin: &Slab| {
            twin.entities.len() == rows
                && twin.layers.len() == self.layers.len()
                && twin.fits(entity_count, component_count)
        };
        inside_mesh
            && inside_bytes
            && self.columns.len() == component_count
            && (self.surfaces.is_empty() || self.surfaces.len() == self.layers.len())
            && self.imaginary.as_deref().is_none_or(twin_fits)
    }
}

#[inline]
fn gather<const SIZE: usize, T>(
    bytes: &[u8],
    stride: usize,
    out: &mut [T],
    decode: impl Fn([u8; SIZE]) -> T,
) {
    if stride == SIZE {
        let words = &bytes.as_chunks::<SIZE>().0[..out.len()];
        out.iter_mut()
            .zip(words)
            .for_each(|(value, word)| *value = decode(*word));
        return;
    }
    for (row, value) in out.iter_mut().enumerate() {
        prefetch(bytes, (row + ROWS_AHEAD) * stride);
        let mut word = [0; SIZE];
        word.copy_from_slice(&bytes[row * stride..row * stride + SIZE]);
        *value = decode(word);
    }
}
