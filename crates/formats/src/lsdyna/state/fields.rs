//! Gathers the arrays of a state into fields: one name for a quantity, whichever entities have it.

use fringeview_model::{
    Column, Curve, Entities, Field, Location, Precision, Result, Slab, Surface, ValueType,
};

use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::state::index::CurveWord;
use crate::lsdyna::state::records::{self, HISTORY, RecordEntry};
use crate::lsdyna::state::rigid::Rate;

/// From here on, a history variable is the solver's mark for "not set".
const UNUSED_HISTORY: f64 = 1e20;

/// Rows of equal length, one for each of some nodes or elements.
#[derive(Debug, Clone)]
pub(crate) struct Table {
    /// This counts words from the state's time word.
    pub start: usize,
    pub row_words: usize,
    pub entities: Entities,
}

impl Table {
    pub fn words(&self) -> usize {
        self.entities.len() * self.row_words
    }

    /// Selects `width` adjacent words of each row, from `first` on.
    pub fn columns(&self, first: usize, width: usize) -> FieldSource {
        FieldSource {
            table: self.clone(),
            layers: vec![0],
            surfaces: &[],
            columns: (first..first + width).map(Column::At).collect(),
            integers: false,
            undefined: None,
            imaginary: None,
        }
    }

    /// Selects whole rows as vectors. Those of a plane model have no z.
    pub fn vectors(&self) -> FieldSource {
        let mut piece = self.columns(0, self.row_words);
        piece.columns.resize(3, Column::Zero);
        piece
    }
}

/// Says where a state has a field's values for some of its entities.
#[derive(Clone)]
pub(crate) struct FieldSource {
    pub table: Table,
    /// The first word of each layer.
    pub layers: Vec<usize>,
    pub surfaces: &'static [Surface],
    pub columns: Vec<Column>,
    /// Says whether the first column is the only one, and holds integers.
    pub integers: bool,
    pub undefined: Option<f64>,
    /// The column of a complex scalar's imaginary part.
    pub imaginary: Option<usize>,
}

impl FieldSource {
    pub fn slab(&self, state: Cursor) -> Result<Slab> {
        let (table, format) = (&self.table, state.format);
        // Layers that are arrays of their own reach past the first table.
        let beyond = self
            .layers
            .last()
            .filter(|&&start| start >= table.row_words)
            .copied()
            .unwrap_or(0);
        let bytes = state.ahead(table.start).table(table.words() + beyond)?;
        if let (true, [Column::At(column)]) = (self.integers, &self.columns[..]) {
            let value = |row| {
                format
                    .integer(&bytes, row * table.row_words + column)
                    .unwrap_or_default() as f64
            };
            return Ok(Slab::owned(
                table.entities.clone(),
                (0..table.entities.len()).map(value).collect(),
                1,
            ));
        }
        let mut slab = Slab::packed(
            table.entities.clone(),
            bytes,
            format.number(),
            format.order,
            table.row_words,
        );
        (slab.layers, slab.surfaces, slab.undefined) =
            (self.layers.clone(), self.surfaces, self.undefined);
        slab.columns.clone_from(&self.columns);
        slab.imaginary = self.imaginary.map(|column| {
            Box::new(Slab {
                columns: vec![Column::At(column)],
                ..slab.clone()
            })
        });
        Ok(slab)
    }

    /// Reads one component of the first layer.
    pub fn read(&self, state: Cursor, component: usize) -> Result<Vec<f64>> {
        let mut values = vec![0.0; self.table.entities.len()];
        self.slab(state)?.read(0, component, 0, &mut values);
        Ok(values)
    }
}

/// Says where some of a field's values come from.
pub(crate) enum Origin {
    Stored(FieldSource),
    /// The same in every state.
    Fixed(Slab),
    /// These are the displacements of the structure's nodes that have their motion stored.
    Displacement,
    Rigid(Rate),
    Road(Rate),
    Domain {
        domain: usize,
        variable: usize,
    },
}

/// Gathers what the states hold, while their words are laid out one array after another.
pub(crate) struct FieldCatalogue {
    precision: Precision,
    /// The words laid out so far.
    pub end: usize,
    pub fields: Vec<(Field, Vec<Origin>)>,
    pub curves: Vec<(Curve, CurveWord)>,
    /// They matter only if there are states.
    pub warnings: Vec<String>,
}

impl FieldCatalogue {
    /// The first word is the time.
    pub fn new(precision: Precision) -> Self {
        Self {
            precision,
            end: 1,
            fields: Vec::new(),
            curves: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Lays out the next array.
    pub fn table(&mut self, entities: Entities, row_words: usize) -> Table {
        let table = Table {
            start: self.end,
            row_words,
            entities,
        };
        self.end += table.words();
        table
    }

    pub fn add(
        &mut self,
        name: &str,
        location: Location,
        value_type: ValueType,
        origin: Origin,
    ) -> &mut Field {
        let is_same = |field: &Field| {
            field.name == name && field.location == location && field.value_type == value_type
        };
        let index = self
            .fields
            .iter()
            .position(|(field, _)| is_same(field))
            .unwrap_or(self.fields.len());
        if index == self.fields.len() {
            let placeholder = name.starts_with(HISTORY).then_some(UNUSED_HISTORY);
            self.fields.push((
                Field {
                    placeholder,
                    ..Field::new(name, location, value_type, self.precision)
                },
                Vec::new(),
            ));
        }
        let (field, origins) = &mut self.fields[index];
        if let Origin::Stored(piece) = &origin {
            field.layers = field.layers.max(piece.layers.len());
            field.complex |= piece.imaginary.is_some();
            if field.surfaces.is_empty() {
                field.surfaces = piece.surfaces;
            }
        }
        origins.push(origin);
        field
    }

    /// Adds a scalar, a vector or a tensor, by the number of columns.
    pub fn add_piece(&mut self, name: &str, location: Location, piece: FieldSource) -> &mut Field {
        self.add(
            name,
            location,
            type_of_width(piece.columns.len()),
            Origin::Stored(piece),
        )
    }

    /// Adds the quantities of an element's record. `owner` tells one apart from a namesake with
    /// other components.
    pub fn add_record(&mut self, table: &Table, owner: &str, quantities: Vec<RecordEntry>) {
        for RecordEntry {
            mut name,
            value_type,
            layers,
            surfaces,
        } in quantities
        {
            if self
                .fields
                .iter()
                .any(|(field, _)| field.name == name && field.value_type != value_type)
            {
                name = format!("{name} ({owner})");
            }
            let piece = FieldSource {
                layers,
                surfaces,
                ..table.columns(0, records::width(&value_type))
            };
            self.add(&name, Location::Element, value_type, Origin::Stored(piece));
        }
    }

    pub fn add_curve(&mut self, owner: &str, name: &str, word: CurveWord) {
        self.curves.push((Curve::over_time(owner, name), word));
    }
}

pub(crate) fn type_of_width(width: usize) -> ValueType {
    match width {
        3 => ValueType::Vector,
        6 => ValueType::SymmetricTensor,
        9 => ValueType::Tensor,
        _ => ValueType::Scalar,
    }
}

/// Narrows computed vectors to the file's precision.
pub(crate) fn vector_slab(
    precision: Precision,
    entities: Entities,
    vectors: Vec<[f64; 3]>,
) -> Slab {
    match precision {
        Precision::Single => Slab::owned(
            entities,
            vectors.as_flattened().iter().map(|&x| x as f32).collect(),
            3,
        ),
        Precision::Double => Slab::owned(entities, vectors.into_flattened(), 3),
    }
}
