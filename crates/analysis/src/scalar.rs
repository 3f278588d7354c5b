//! From stored words to one number an entity, in one pass on all cores.
//!
//! Rows are decoded a few at a time into columns that stay in the first-level cache, and derived
//! there in double precision, so that squares of large stresses cannot overflow.

use fringeview_model::{Choice, Entities, Field, FieldData, Real, Slab, ValueType};
use rayon::prelude::*;

use super::component::Derived;
use super::{Component, Layer, von_mises};

pub(super) const ROWS_AT_ONCE: usize = 128;
pub(super) const ROWS_PER_TASK: usize = 128 * ROWS_AT_ONCE;
/// So few rows are copied one by one. A fault in a map would fetch much around each from the disk.
const MOST_COPIED_ROWS: usize = 256;

/// Which real number stands for a complex one.
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Default,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    serde::Serialize,
    serde::Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum ComplexPart {
    /// At the chosen phase
    #[default]
    Real,
    Imaginary,
    Magnitude,
    /// In degrees, from -180 to 180
    Phase,
}

impl Choice for ComplexPart {
    fn label(self) -> &'static str {
        match self {
            Self::Real => "real part",
            Self::Imaginary => "imaginary part",
            Self::Magnitude => "complex magnitude",
            Self::Phase => "phase angle",
        }
    }
}

impl ComplexPart {
    /// Magnitudes exist for linear components and for norms; angles for linear components alone.
    pub fn all_of(component: Component) -> &'static [Self] {
        let count = match component {
            Component::Stored(_) | Component::Derived(Derived::Pressure) => 4,
            Component::Derived(
                Derived::Magnitude | Derived::VonMises | Derived::EffectiveStrain,
            ) => 3,
            Component::Derived(_) => 2,
        };
        &[Self::Real, Self::Imaginary, Self::Magnitude, Self::Phase][..count]
    }
}

/// Which number to take from each entity's values.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ScalarChoice {
    pub component: Component,
    pub layer: Layer,
    /// Complex values are turned by this many degrees before their real part is taken.
    pub phase: f64,
    pub complex: ComplexPart,
    /// Whether the solver's placeholders count as missing.
    pub drop_placeholders: bool,
}

impl ScalarChoice {
    /// The numbers as they are stored, for listing and exporting.
    pub fn as_stored(component: Component, layer: Layer) -> Self {
        Self {
            component,
            layer,
            phase: 0.0,
            complex: ComplexPart::Real,
            drop_placeholders: false,
        }
    }

    /// The numbers that mean something, for fringes and ranges.
    pub fn meaningful(component: Component, layer: Layer) -> Self {
        Self {
            drop_placeholders: true,
            ..Self::as_stored(component, layer)
        }
    }
}

/// One number for each entity; NaN where it has none.
pub fn scalar<T: Real>(field: &Field, data: &FieldData, choice: ScalarChoice) -> Vec<T> {
    let mut values = Vec::new();
    scalar_into(field, data, choice, &mut values);
    values
}

/// Like [`scalar`], reusing a buffer: fresh memory costs as much as the decoding.
pub(crate) fn scalar_into<T: Real>(
    field: &Field,
    data: &FieldData,
    choice: ScalarChoice,
    values: &mut Vec<T>,
) {
    fill_table(data, choice.layer, 1, values, |slab, first_row, out| {
        Rows::new(field, slab, choice).fill(first_row, out);
    });
}

/// As [`scalar`] for each stored component in place of the chosen one, row after row. A few rows
/// give all of theirs before the next, so the bytes are passed once.
pub(crate) fn stored_components<T: Real>(
    field: &Field,
    data: &FieldData,
    choice: ScalarChoice,
) -> Vec<T> {
    let (width, mut values) = (field.components().len(), Vec::new());
    fill_table(
        data,
        choice.layer,
        width,
        &mut values,
        |slab, first_row, out| {
            let (mut rows, mut column) =
                (Rows::new(field, slab, choice), [T::MISSING; ROWS_AT_ONCE]);
            let runs = out.chunks_mut(ROWS_AT_ONCE * width);
            for (first, out) in (first_row..).step_by(ROWS_AT_ONCE).zip(runs) {
                for component in 0..width {
                    rows.choice.component = Component::Stored(component);
                    rows.fill(first, &mut column[..out.len() / width]);
                    for (row, &value) in out.chunks_exact_mut(width).zip(&column) {
                        row[component] = value;
                    }
                }
            }
        },
    );
    values
}

/// Gives each entity a row of `width` numbers. `fill_rows` decodes those of a slab from a row on.
/// It is inlined, so that a width of 1 costs nothing.
#[inline(always)]
fn fill_table<T: Real>(
    data: &FieldData,
    layer: Layer,
    width: usize,
    values: &mut Vec<T>,
    fill_rows: impl Fn(&Slab, usize, &mut [T]) + Sync,
) {
    let slabs = || {
        data.slabs
            .iter()
            .filter(|slab| !layer.within(slab).is_empty())
    };
    values.truncate(width * Slab::leading_rows(slabs()));
    values.par_extend(
        rayon::iter::repeat_n(T::MISSING, width * data.entity_count - values.len())
            .with_min_len(8 * ROWS_PER_TASK),
    );
    for slab in slabs() {
        slab.bytes.fetch();
        let is_copied = data.is_read_once && slab.is_cheaper_copied();
        let fill = |out: &mut [T]| {
            let tasks = out.par_chunks_mut(width * ROWS_PER_TASK).enumerate();
            tasks.for_each_init(Default::default, |buffer, (task, out)| {
                let first = task * ROWS_PER_TASK;
                if !is_copied {
                    return fill_rows(slab, first, out);
                }
                slab.copy_runs(
                    first..first + out.len() / width,
                    buffer,
                    |piece, row, run| {
                        let out = &mut out[width * (run.start - first)..width * (run.end - first)];
                        fill_rows(piece, row, out);
                    },
                );
            });
        };
        match &slab.entities {
            Entities::Run(range) => fill(&mut values[width * range.start..width * range.end]),
            Entities::Listed(entities) => {
                let mut rows = vec![T::MISSING; width * entities.len()];
                fill(&mut rows);
                for (&entity, row) in entities.iter().zip(rows.chunks_exact(width)) {
                    values[width * entity as usize..][..width].copy_from_slice(row);
                }
            }
        }
    }
}

/// As [`scalar`], for some entities alone, which must rise. Only their rows are read.
pub fn scalar_at(
    field: &Field,
    data: &FieldData,
    choice: ScalarChoice,
    entities: &[usize],
) -> Vec<f64> {
    let (mut values, mut buffer) = (vec![f64::NAN; entities.len()], Default::default());
    for slab in data
        .slabs
        .iter()
        .filter(|slab| !choice.layer.within(slab).is_empty())
    {
        let is_copied = entities.len() <= MOST_COPIED_ROWS && slab.can_be_copied();
        let mut rows = Rows::new(field, slab, choice);
        for (place, row) in rows_of(entities, &slab.entities) {
            let out = &mut values[place..=place];
            if is_copied {
                slab.copy_runs(row..row + 1, &mut buffer, |piece, row, _| {
                    Rows::new(field, piece, choice).fill(row, out)
                });
            } else {
                rows.fill(row, out);
            }
        }
    }
    values
}

/// Pairs the place of each wanted entity with its row, if it has one.
fn rows_of(wanted: &[usize], stored: &Entities) -> Vec<(usize, usize)> {
    match stored {
        Entities::Run(range) => {
            let [first, end] = [range.start, range.end]
                .map(|limit| wanted.partition_point(|&entity| entity < limit));
            (first..end)
                .map(|place| (place, wanted[place] - range.start))
                .collect()
        }
        Entities::Listed(listed) => {
            let pair = |(row, &entity): (usize, &u32)| {
                Some((wanted.binary_search(&(entity as usize)).ok()?, row))
            };
            listed.iter().enumerate().filter_map(pair).collect()
        }
    }
}

/// The real part of `value * exp(i * phase)`, for at most [`ROWS_AT_ONCE`] rows.
#[inline]
pub(super) fn read_at_phase(
    slab: &Slab,
    phase: f64,
    layer: usize,
    component: usize,
    first_row: usize,
    out: &mut [f64],
) {
    slab.read(layer, component, first_row, out);
    if phase != 0.0 {
        turn(slab, phase, layer, component, first_row, out);
    }
}

/// Kept apart, so that real fields never pay for its sine.
#[inline(never)]
fn turn(
    slab: &Slab,
    phase: f64,
    layer: usize,
    component: usize,
    first_row: usize,
    out: &mut [f64],
) {
    // Exact at quarter turns, so that a purely real value has an imaginary part of 0.
    let exact = |ratio: f64| {
        if phase % 90.0 == 0.0 {
            ratio.round()
        } else {
            ratio
        }
    };
    let (sin, cos) = (
        exact(phase.to_radians().sin()),
        exact(phase.to_radians().cos()),
    );
    let other = &mut [0.0; ROWS_AT_ONCE][..out.len()];
    slab.imaginary
        .iter()
        .for_each(|imaginary| imaginary.read(layer, component, first_row, other));
    out.iter_mut()
        .zip(other)
        .for_each(|(real, imaginary)| *real = *real * cos - *imaginary * sin);
}

struct Rows<'a> {
    field: &'a Field,
    slab: &'a Slab,
    choice: ScalarChoice,
    columns: [[f64; ROWS_AT_ONCE]; 6],
}

impl<'a> Rows<'a> {
    fn new(field: &'a Field, slab: &'a Slab, choice: ScalarChoice) -> Self {
        Self {
            field,
            slab,
            choice,
            columns: [[0.0; ROWS_AT_ONCE]; 6],
        }
    }

    fn fill<T: Real>(&mut self, first_row: usize, out: &mut [T]) {
        let layers = self.choice.layer.within(self.slab);
        let is_plain = layers.len() == 1
            && self.choice.complex == ComplexPart::Real
            && self.field.placeholder.is_none();
        if is_plain && self.von_mises(self.choice.phase, layers.start, first_row, out) {
            return;
        }
        let (mut combined, mut next) = ([0.0; ROWS_AT_ONCE], [0.0; ROWS_AT_ONCE]);
        for (first, out) in (first_row..)
            .step_by(ROWS_AT_ONCE)
            .zip(out.chunks_mut(ROWS_AT_ONCE))
        {
            let (combined, next) = (&mut combined[..out.len()], &mut next[..out.len()]);
            self.one_layer(layers.start, first, combined);
            if self.choice.layer == Layer::Mean && layers.len() > 1 {
                let mut counts = [0.0; ROWS_AT_ONCE];
                next.copy_from_slice(combined);
                combined.fill(0.0);
                for layer in layers.clone() {
                    if layer != layers.start {
                        self.one_layer(layer, first, next);
                    }
                    for ((sum, count), value) in combined.iter_mut().zip(&mut counts).zip(&*next) {
                        (*sum, *count) = if value.is_nan() {
                            (*sum, *count)
                        } else {
                            (*sum + value, *count + 1.0)
                        };
                    }
                }
                combined
                    .iter_mut()
                    .zip(counts)
                    .for_each(|(sum, count)| *sum /= count);
            } else {
                for layer in layers.clone().skip(1) {
                    self.one_layer(layer, first, next);
                    let pairs = combined.iter_mut().zip(&*next);
                    match self.choice.layer {
                        Layer::Min => pairs.for_each(|(least, value)| *least = least.min(*value)),
                        Layer::AbsMax => pairs.for_each(|(largest, value)| {
                            if largest.is_nan() || value.abs() > largest.abs() {
                                *largest = *value;
                            }
                        }),
                        _ => pairs.for_each(|(most, value)| *most = most.max(*value)),
                    }
                }
            }
            out.iter_mut()
                .zip(combined)
                .for_each(|(out, value)| *out = T::narrow(*value));
        }
    }

    fn one_layer(&mut self, layer: usize, first_row: usize, out: &mut [f64]) {
        let combine: fn(f64, f64) -> f64 = match self.choice.complex {
            ComplexPart::Real => return self.at_phase(self.choice.phase, layer, first_row, out),
            ComplexPart::Imaginary => return self.at_phase(-90.0, layer, first_row, out),
            ComplexPart::Magnitude => f64::hypot,
            ComplexPart::Phase => |real, imaginary| imaginary.atan2(real).to_degrees(),
        };
        let imaginary = &mut [0.0; ROWS_AT_ONCE][..out.len()];
        self.at_phase(0.0, layer, first_row, out);
        self.at_phase(-90.0, layer, first_row, imaginary);
        out.iter_mut()
            .zip(imaginary)
            .for_each(|(real, imaginary)| *real = combine(*real, *imaginary));
    }

    /// Says whether that is what is chosen, and the slab is laid out for it.
    fn von_mises<T: Real>(
        &self,
        phase: f64,
        layer: usize,
        first_row: usize,
        out: &mut [T],
    ) -> bool {
        let is_chosen =
            self.choice.component == Component::Derived(Derived::VonMises) && phase == 0.0;
        let Some(bytes) = self.slab.adjacent_singles(layer, 6).filter(|_| is_chosen) else {
            return false;
        };
        let stride = 4 * self.slab.row_stride;
        von_mises::of_rows(&bytes[first_row * stride..], stride, out);
        true
    }

    fn at_phase(&mut self, phase: f64, layer: usize, first_row: usize, out: &mut [f64]) {
        let (slab, rows) = (self.slab, out.len());
        let read = |component, out: &mut [f64]| {
            read_at_phase(slab, phase, layer, component, first_row, &mut out[..rows])
        };
        match self.choice.component {
            Component::Stored(component) => read(component, out),
            _ if self.von_mises(phase, layer, first_row, out) => {}
            Component::Derived(derived) => {
                if self.field.value_type == ValueType::Tensor {
                    // Invariants are those of the symmetric part.
                    for (column, [one, mirror]) in self.columns.iter_mut().zip([
                        [0, 0],
                        [4, 4],
                        [8, 8],
                        [1, 3],
                        [5, 7],
                        [6, 2],
                    ]) {
                        read(one, column);
                        read(mirror, out);
                        column
                            .iter_mut()
                            .zip(&*out)
                            .for_each(|(one, mirror)| *one = (*one + mirror) / 2.0);
                    }
                } else if phase == 0.0 && slab.columns.len() == 6 {
                    slab.read_columns(layer, first_row, rows, &mut self.columns);
                } else {
                    let stored = self.columns.iter_mut().take(slab.columns.len());
                    stored
                        .enumerate()
                        .for_each(|(component, column)| read(component, column));
                }
                derived.apply(self.columns.each_ref().map(|column| &column[..]), out);
            }
        }
        if let Some(limit) = self
            .field
            .placeholder
            .filter(|_| self.choice.drop_placeholders)
        {
            for value in out {
                *value = if value.abs() >= limit {
                    f64::NAN
                } else {
                    *value
                };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fringeview_model::{Column, Location, Precision, Surface};

    use super::*;
    use crate::vectors;

    fn field(value_type: ValueType) -> Field {
        Field::new("f", Location::Element, value_type, Precision::Single)
    }

    fn text(field: &Field, data: &FieldData, choice: ScalarChoice) -> String {
        format!("{:?}", scalar::<f32>(field, data, choice))
    }

    #[test]
    fn layers_are_picked_and_combined_per_element() {
        let shell = Slab {
            layers: vec![0, 1, 2],
            surfaces: &[Surface::Mid, Surface::Inner, Surface::Outer],
            columns: vec![Column::At(0)],
            ..Slab::owned(Entities::Run(1..2), vec![2f32, -11.0, 9.0], 3)
        };
        let data = FieldData {
            entity_count: 3,
            slabs: vec![Slab::owned(Entities::Run(0..1), vec![7f32], 1), shell],
            is_read_once: false,
        };
        let at = |layer: &str| {
            text(
                &field(ValueType::Scalar),
                &data,
                ScalarChoice::as_stored(Component::Stored(0), layer.parse().unwrap()),
            )
        };
        assert_eq!(at("1"), "[7.0, 2.0, NaN]");
        assert_eq!(at("2"), "[NaN, -11.0, NaN]");
        assert_eq!(at("outer"), "[7.0, 9.0, NaN]");
        assert_eq!(at("max"), "[7.0, 9.0, NaN]");
        assert_eq!(at("min"), "[7.0, -11.0, NaN]");
        assert_eq!(at("abs-max"), "[7.0, -11.0, NaN]");
        assert_eq!(at("mean"), "[7.0, 0.0, NaN]");
    }

    #[test]
    fn rows_beyond_one_task_land_on_their_listed_entities() {
        let count = ROWS_PER_TASK + 300;
        let values = (0..count)
            .flat_map(|row| [3.0 * row as f64, 0.0, 4.0 * row as f64])
            .collect();
        let slab = Slab::owned(
            Entities::Listed((0..count as u32).rev().collect()),
            values,
            3,
        );
        let data = FieldData {
            entity_count: count,
            slabs: vec![slab],
            is_read_once: false,
        };
        let choice = ScalarChoice::as_stored(Component::Derived(Derived::Magnitude), Layer::Max);
        let wanted: Vec<f64> = (0..count).rev().map(|row| 5.0 * row as f64).collect();
        assert_eq!(
            scalar::<f64>(&field(ValueType::Vector), &data, choice),
            wanted
        );
        assert_eq!(vectors(&data, 0.0, 0.0, |_, [x, _, z]| x.hypot(z)), wanted);
    }

    #[test]
    fn a_full_tensor_is_symmetrised() {
        let slab = Slab::owned(
            Entities::Run(0..1),
            vec![0f32, 6.0, 0.0, 2.0, 0.0, 0.0, 0.0, 0.0, 0.0],
            9,
        );
        let data = FieldData {
            entity_count: 1,
            slabs: vec![slab],
            is_read_once: false,
        };
        let choice = ScalarChoice::as_stored(Component::Derived(Derived::MaxShear), Layer::Max);
        assert_eq!(text(&field(ValueType::Tensor), &data, choice), "[4.0]");
    }

    #[test]
    fn placeholders_are_listed_but_not_fringed() {
        let field = Field {
            placeholder: Some(1e19),
            ..field(ValueType::Scalar)
        };
        let data = FieldData {
            entity_count: 2,
            slabs: vec![Slab::owned(Entities::Run(0..2), vec![1f32, -1e20], 1)],
            is_read_once: false,
        };
        assert_eq!(
            text(
                &field,
                &data,
                ScalarChoice::as_stored(Component::Stored(0), Layer::Max)
            ),
            "[1.0, -1e20]"
        );
        assert_eq!(
            text(
                &field,
                &data,
                ScalarChoice::meaningful(Component::Stored(0), Layer::Max)
            ),
            "[1.0, NaN]"
        );
    }

    #[test]
    fn a_quarter_turn_gives_minus_the_imaginary_part() {
        let part = |value: f32| Slab::owned(Entities::Run(0..1), vec![value], 1);
        let data = FieldData {
            entity_count: 1,
            slabs: vec![Slab {
                imaginary: Some(Box::new(part(4.0))),
                ..part(3.0)
            }],
            is_read_once: false,
        };
        let choice = ScalarChoice {
            phase: 90.0,
            ..ScalarChoice::as_stored(Component::Stored(0), Layer::Max)
        };
        assert_eq!(text(&field(ValueType::Scalar), &data, choice), "[-4.0]");
        let parts = ComplexPart::all_of(Component::Stored(0)).iter();
        let values = parts.map(|&complex| {
            text(
                &field(ValueType::Scalar),
                &data,
                ScalarChoice {
                    complex,
                    phase: 0.0,
                    ..choice
                },
            )
        });
        assert_eq!(values.collect::<String>(), "[3.0][4.0][5.0][53.130104]");
    }
}
