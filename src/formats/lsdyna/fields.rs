//! Gathers the arrays of a state into fields: one name for a quantity, whichever elements have it.

use super::control::{Class, Control};
use super::layout::{LAYERED_TEMPERATURES, Layout, Table};
use super::records::{self, HISTORY, Quantity};
use crate::model::{Field, Location, Surface, ValueType};

/// From here on, a history variable is the solver's mark for "not set".
const UNUSED_HISTORY: f64 = 1e20;

/// Where a state has a field's values for some of its entities.
pub(super) struct Piece {
    pub table: Table,
    /// The first word of each layer within a row.
    pub layers: Vec<usize>,
    pub surfaces: &'static [Surface],
    pub width: usize,
}

impl Piece {
    pub fn whole_rows(table: &Table) -> Self {
        Self { table: table.clone(), layers: vec![0], surfaces: &[], width: table.row_words }
    }
}

pub(super) enum Origin {
    Stored(Vec<Piece>),
    Displacement,
}

pub(super) fn catalogue(control: &Control, layout: &Layout, warnings: &mut Vec<String>) -> Vec<(Field, Origin)> {
    let nodal = |name, width| {
        let value_type = if width == 1 { ValueType::Scalar } else { ValueType::Vector };
        Field::new(name, Location::Node, value_type, control.format.precision)
    };
    let mut fields = Vec::new();
    if layout.motion.is_some() {
        fields.push((nodal("displacement", 3), Origin::Displacement));
    }
    for (name, table) in &layout.nodal {
        if *name == LAYERED_TEMPERATURES {
            warnings.push(format!("{name} are not read"));
        } else {
            fields.push((nodal(name, table.row_words), Origin::Stored(vec![Piece::whole_rows(table)])));
        }
    }
    let mut elemental = Vec::new();
    for class in Class::ALL {
        for (_, table) in layout.elements.iter().filter(|(other, _)| *other == class) {
            for quantity in records::quantities(control, class, warnings) {
                merge(&mut elemental, control, class, table, quantity);
            }
        }
    }
    elemental.sort_by_key(|(field, _)| field.name.starts_with(HISTORY));
    fields.extend(elemental.into_iter().map(|(field, pieces)| (field, Origin::Stored(pieces))));
    fields
}

fn merge(fields: &mut Vec<(Field, Vec<Piece>)>, control: &Control, class: Class, table: &Table, quantity: Quantity) {
    let Quantity { mut name, value_type, layers, surfaces } = quantity;
    let piece = Piece { table: table.clone(), layers, surfaces, width: records::width(&value_type) };
    let index = match fields.iter().position(|(field, _)| field.name == name) {
        Some(index) if fields[index].0.value_type == value_type => index,
        namesake => {
            // A beam's resultants have other components and units than a shell's.
            if namesake.is_some() {
                name = format!("{name} ({})", class.name());
            }
            let placeholder = name.starts_with(HISTORY).then_some(UNUSED_HISTORY);
            let field = Field::new(name, Location::Element, value_type, control.format.precision);
            fields.push((Field { placeholder, ..field }, Vec::new()));
            fields.len() - 1
        }
    };
    let (field, pieces) = &mut fields[index];
    field.layers = field.layers.max(piece.layers.len());
    if field.surfaces.is_empty() {
        field.surfaces = surfaces;
    }
    pieces.push(piece);
}
