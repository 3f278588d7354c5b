//! Gathers results into fields.

use std::collections::HashMap;

use fringeview_model::{Axis, Field, Location, Precision, Surface, ValueType};

use super::header::{Definition, Header};
use super::titles::{self, DISPLACEMENT, Title, field_name, quantity_name};
use super::units::Units;

/// A field, and where its values are.
#[derive(Clone)]
pub(super) struct Series {
    pub field: Field,
    pub definition: Definition,
    /// The place of each component among the stored ones.
    pub columns: Vec<usize>,
    /// The result of each state that has one.
    pub results: HashMap<usize, usize>,
    /// Whether its vectors are turned from their nodes' own axes to the global ones.
    pub is_turned: bool,
}

/// Positions through the thickness run along the element's normal.
pub(super) fn surfaces(layers: usize) -> &'static [Surface] {
    match layers {
        2 => &[Surface::Inner, Surface::Outer],
        3 => &[Surface::Inner, Surface::Mid, Surface::Outer],
        _ => &[],
    }
}

/// `layers` and `state_of` have an entry for each result.
pub(super) fn gather(
    results: &[Header],
    layers: &[usize],
    state_of: &[usize],
    units: Option<Units>,
) -> Vec<Series> {
    let titles = titles::of(results, state_of);

    // A result that repeats within a state starts another field, so that none is lost.
    let (mut repeats, mut positions, mut members) =
        (HashMap::new(), HashMap::new(), Vec::<Vec<usize>>::new());
    for (index, (result, title)) in results.iter().zip(&titles).enumerate() {
        let repeat = *repeats
            .entry((result.definition, title, state_of[index]))
            .and_modify(|n| *n += 1)
            .or_insert(0);
        let position = *positions
            .entry((result.definition, title, repeat))
            .or_insert(members.len());
        members.resize(members.len().max(position + 1), Vec::new());
        members[position].push(index);
    }

    let mut namesakes = HashMap::new();
    for first in members.iter().map(|members| results[members[0]].definition) {
        *namesakes
            .entry((first.quantity, first.location))
            .or_insert(0) += 1;
    }
    let mut series = Vec::new();
    for members in &members {
        let (first, title) = (&results[members[0]], &titles[members[0]]);
        let definition = first.definition;
        let mut name = field_name(
            definition,
            title,
            namesakes[&(definition.quantity, definition.location)] == 1,
        );
        name.extend(
            title
                .remark
                .iter()
                .filter(|remark| !remark.is_empty())
                .map(|remark| format!(" ({remark})")),
        );
        let layers = members
            .iter()
            .map(|&index| layers[index])
            .max()
            .unwrap_or(1);
        // A mode shape's size is arbitrary.
        let has_unit = members
            .iter()
            .any(|&index| results[index].step.axis() != Axis::Mode);
        for (suffix, value_type, columns) in views(definition, title) {
            let units = units.filter(|_| has_unit && !matches!(value_type, ValueType::Tuple(_)));
            let field = Field {
                layers,
                surfaces: surfaces(layers),
                complex: definition.complex,
                unit: units.and_then(|units| units.of(definition.quantity)),
                // Text is decimal, and its exponents can exceed single precision whatever the
                // declared type.
                ..Field::new(
                    format!("{name}{suffix}"),
                    definition.location,
                    value_type,
                    Precision::Double,
                )
            };
            let results = members
                .iter()
                .map(|&index| (state_of[index], index))
                .collect();
            series.push(Series {
                field,
                definition,
                columns,
                results,
                is_turned: false,
            });
        }
    }
    series
}

/// The fields that one series gives: a suffix to the name, the type and the columns.
fn views(definition: Definition, title: &Title) -> Vec<(&'static str, ValueType, Vec<usize>)> {
    let all: Vec<usize> = (0..definition.components).collect();
    let tuple = |names: &str| ValueType::Tuple(names.split(' ').map(String::from).collect());
    // Code_Aster passes unrelated scalars off as vectors.
    let is_packed = title.components.is_some() && quantity_name(definition).is_none();
    match (definition.characteristic, definition.components) {
        (_, 1) => vec![("", ValueType::Scalar, all)],
        (2 | 3, 3) if !is_packed => vec![("", ValueType::Vector, all)],
        (2 | 3, 6) if !is_packed => {
            vec![
                ("", ValueType::Vector, vec![0, 1, 2]),
                (" (6 DOF)", tuple("x y z rx ry rz"), all),
            ]
        }
        (4, 6) => vec![("", ValueType::SymmetricTensor, vec![0, 2, 5, 1, 4, 3])],
        (5, 9) => vec![("", ValueType::Tensor, vec![0, 3, 6, 1, 4, 7, 2, 5, 8])],
        (6, 8) => vec![("", tuple("fx fy fxy mx my mxy vx vy"), all)],
        _ => {
            let listed = title.components.as_deref().unwrap_or_default();
            let listed = |at: usize| {
                listed
                    .get(at)
                    .filter(|name| !listed[..at].contains(name))
                    .cloned()
            };
            let names = all
                .iter()
                .map(|&at| listed(at).unwrap_or_else(|| format!("value_{}", at + 1)));
            vec![("", ValueType::Tuple(names.collect()), all)]
        }
    }
}

/// For each state, the series that moves its nodes. Measured modes may be velocities, accelerations
/// or untyped.
pub(super) fn motions(
    series: &[Series],
    results: &[Header],
    state_count: usize,
) -> Vec<Option<usize>> {
    let is_vector = |one: &Series| {
        one.field.location == Location::Node && one.field.value_type == ValueType::Vector
    };
    let of_state = |state: usize| {
        let rank = |one: &Series| {
            let is_mode = results[*one.results.get(&state)?].step.axis() == Axis::Mode;
            match one.definition.quantity {
                DISPLACEMENT => Some(0),
                0 | 1 | 11 | 12 | 93 | 95 | 96 if is_mode => Some(1),
                _ => None,
            }
        };
        let vectors = series.iter().enumerate().filter(|(_, one)| is_vector(one));
        vectors
            .filter_map(|(index, one)| Some((rank(one)?, index)))
            .min()
            .map(|(_, index)| index)
    };
    (0..state_count).map(of_state).collect()
}
