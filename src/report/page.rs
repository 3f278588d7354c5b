//! What a report says, as data. Every string here is plain text.

use fringeview_analysis::health::Verdict;

use crate::render::ChartDrawing;

pub(super) struct Page {
    pub title: String,
    /// The names of the runs.
    pub runs: Vec<String>,
    /// What was wrong with their files.
    pub warnings: Vec<String>,
    pub sections: Vec<Section>,
}

#[derive(Default)]
pub(super) struct Section {
    pub heading: String,
    /// The words that stand under the heading.
    pub text: Option<String>,
    pub blocks: Vec<Block>,
    /// These say what the figures rest on.
    pub notes: Vec<String>,
    /// These say what the template asks for, but a run lacks.
    pub gaps: Vec<String>,
    /// What the first page repeats of it.
    pub headline: Option<Headline>,
}

impl Section {
    pub fn add_note(&mut self, note: impl Into<String>) {
        add_once(&mut self.notes, note.into());
    }

    pub fn add_gap(&mut self, gap: impl Into<String>) {
        add_once(&mut self.gaps, gap.into());
    }

    /// A table with no rows is left out.
    pub fn add_table(&mut self, table: Table) {
        if !table.rows.is_empty() {
            self.blocks.push(Block::Table(table));
        }
    }

    pub fn add_figures(&mut self, figures: Vec<Figure>, medium: Medium) {
        if !figures.is_empty() {
            self.blocks.push(Block::Figures(figures, medium));
        }
    }
}

fn add_once(list: &mut Vec<String>, line: String) {
    if !list.contains(&line) {
        list.push(line);
    }
}

pub(super) struct Headline {
    /// It says which number the cells have.
    pub subject: String,
    /// There is one for each run.
    pub cells: Vec<Option<Cell>>,
}

pub(super) enum Block {
    Table(Table),
    Figures(Vec<Figure>, Medium),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Medium {
    Any,
    Screen,
    Paper,
}

pub(super) struct Figure {
    pub art: Art,
    /// Whether it takes half the page's width, and not the whole.
    pub is_half: bool,
    /// The caption's first line, which may be empty.
    pub title: String,
    pub lines: Vec<String>,
}

pub(super) enum Art {
    Raster {
        media_type: &'static str,
        size: [u32; 2],
        bytes: Vec<u8>,
    },
    Chart(Box<ChartDrawing>),
}

pub(super) struct Table {
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Cell>>,
    /// The first so many columns name the rows.
    pub naming_columns: usize,
    /// So many of the others fit the page. The rest go on in another table.
    pub fitting_columns: usize,
    /// Further rows are folded away on screen, and are not printed.
    pub printed_rows: usize,
}

impl Table {
    /// Returns one that has only the columns that name its rows.
    pub fn named_by(headings: &[&str]) -> Self {
        Self {
            columns: headings.iter().map(|&text| Column::words(text)).collect(),
            rows: Vec::new(),
            naming_columns: headings.len(),
            fitting_columns: 8,
            printed_rows: usize::MAX,
        }
    }
}

pub(super) struct Column {
    pub heading: Cell,
    pub has_numbers: bool,
}

impl Column {
    pub fn words(heading: impl Into<Cell>) -> Self {
        Self {
            heading: heading.into(),
            has_numbers: false,
        }
    }

    pub fn numbers(heading: impl Into<Cell>) -> Self {
        Self {
            heading: heading.into(),
            has_numbers: true,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Cell {
    pub text: String,
    /// Small lines under the text.
    pub details: Vec<String>,
    pub verdict: Option<Verdict>,
    /// How strongly it is coloured, from 0 to 1.
    pub shade: Option<f64>,
    /// The index of the section that it leads to.
    pub link: Option<usize>,
}

impl Cell {
    /// It stands where there is no figure, which must not be taken for zero.
    pub fn missing() -> Self {
        "–".into()
    }

    /// Adds a line under the text, unless that is empty.
    pub fn with(mut self, detail: impl Into<String>) -> Self {
        self.details
            .extend(Some(detail.into()).filter(|detail| !detail.is_empty()));
        self
    }

    pub fn or_missing(text: Option<impl Into<Self>>) -> Self {
        text.map_or_else(Self::missing, Into::into)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self {
            text,
            ..Self::default()
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}
