//! Named columns, which are filled without the GIL and then become arrays without a copy.

use fringeview_reading::Numbers;
use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub enum Column {
    Singles(Vec<f32>),
    Doubles(Vec<f64>),
    Integers(Vec<i64>),
    Bytes(Vec<u8>),
    Flags(Vec<bool>),
    Texts(Vec<String>),
    /// Many rows with few words between them, such as the kinds of elements.
    Words {
        words: Vec<&'static str>,
        choices: Vec<u8>,
    },
}

/// In Python it is a tuple of the columns by name, the notes and the omissions.
#[derive(Default)]
pub struct Table {
    columns: Vec<(&'static str, Column)>,
    /// What the figures rest on.
    pub notes: Vec<String>,
    /// What was left out, or counts only roughly. Each becomes a warning.
    pub omissions: Vec<String>,
}

impl Table {
    pub fn add(&mut self, name: &'static str, column: Column) {
        self.columns.push((name, column));
    }

    /// Adds a column with a cell for each of `rows`.
    pub fn add_of<Row, Cell>(
        &mut self,
        name: &'static str,
        rows: &[Row],
        cell: impl Fn(&Row) -> Cell,
    ) where
        Column: FromIterator<Cell>,
    {
        self.add(name, rows.iter().map(cell).collect());
    }

    pub fn add_vectors<Row>(
        &mut self,
        names: [&'static str; 3],
        rows: &[Row],
        vector: impl Fn(&Row) -> glam::DVec3,
    ) {
        for (axis, name) in names.into_iter().enumerate() {
            self.add_of(name, rows, |row| vector(row)[axis]);
        }
    }
}

impl FromIterator<f64> for Column {
    fn from_iter<Cells: IntoIterator<Item = f64>>(cells: Cells) -> Self {
        Self::Doubles(cells.into_iter().collect())
    }
}

impl FromIterator<i64> for Column {
    fn from_iter<Cells: IntoIterator<Item = i64>>(cells: Cells) -> Self {
        Self::Integers(cells.into_iter().collect())
    }
}

impl FromIterator<usize> for Column {
    fn from_iter<Cells: IntoIterator<Item = usize>>(cells: Cells) -> Self {
        cells.into_iter().map(|cell| cell as i64).collect()
    }
}

/// Integers cannot be missing in numpy, so a column with gaps is one of reals, as in pandas.
impl FromIterator<Option<i64>> for Column {
    fn from_iter<Cells: IntoIterator<Item = Option<i64>>>(cells: Cells) -> Self {
        let cells: Vec<Option<i64>> = cells.into_iter().collect();
        let real = |cell: &Option<i64>| cell.map_or(f64::NAN, |number| number as f64);
        match cells.iter().copied().collect() {
            Some(whole) => Self::Integers(whole),
            None => cells.iter().map(real).collect(),
        }
    }
}

impl FromIterator<String> for Column {
    fn from_iter<Cells: IntoIterator<Item = String>>(cells: Cells) -> Self {
        Self::Texts(cells.into_iter().collect())
    }
}

/// The words are those of an enum, so a byte tells them apart.
impl FromIterator<&'static str> for Column {
    fn from_iter<Cells: IntoIterator<Item = &'static str>>(cells: Cells) -> Self {
        let (mut words, mut choices) = (Vec::new(), Vec::new());
        for cell in cells {
            let known = words.iter().position(|&word| word == cell);
            choices.push(known.unwrap_or(words.len()) as u8);
            words.extend(known.is_none().then_some(cell));
        }
        Self::Words { words, choices }
    }
}

impl From<Numbers> for Column {
    fn from(numbers: Numbers) -> Self {
        match numbers {
            Numbers::Single(numbers) => Self::Singles(numbers),
            Numbers::Double(numbers) => Self::Doubles(numbers),
        }
    }
}

impl<'py> IntoPyObject<'py> for Column {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Ok(match self {
            Self::Singles(cells) => cells.into_pyarray(py).into_any(),
            Self::Doubles(cells) => cells.into_pyarray(py).into_any(),
            Self::Integers(cells) => cells.into_pyarray(py).into_any(),
            Self::Bytes(cells) => cells.into_pyarray(py).into_any(),
            Self::Flags(cells) => cells.into_pyarray(py).into_any(),
            Self::Texts(cells) => py.import("numpy")?.call_method1("array", (cells, "U"))?,
            Self::Words { words, choices } => py
                .import("numpy")?
                .call_method1("array", (words, "U"))?
                .get_item(choices.into_pyarray(py))?,
        })
    }
}

impl<'py> IntoPyObject<'py> for Table {
    type Target = pyo3::types::PyTuple;
    type Output = Bound<'py, Self::Target>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let columns = PyDict::new(py);
        for (name, column) in self.columns {
            columns.set_item(name, column)?;
        }
        (columns, self.notes, self.omissions).into_pyobject(py)
    }
}
