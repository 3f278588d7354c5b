//! What a solver's input deck says of a run's parts, beyond what the result files have.

use std::collections::BTreeMap;
use std::path::PathBuf;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Deck {
    /// The main deck comes first, and each include after the file that includes it.
    pub files: Vec<DeckFile>,
    /// They go by their ids.
    pub parts: BTreeMap<i64, DeckPart>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DeckFile {
    pub path: PathBuf,
    /// The index of the file that includes it.
    pub parent: Option<usize>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct DeckPart {
    pub title: String,
    /// The index of the file that defines it.
    pub file: usize,
    pub material: Option<DeckMaterial>,
    pub section: Option<DeckSection>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct DeckMaterial {
    /// It is the id or the label, as the deck has it.
    pub id: String,
    /// It is what follows `*MAT_`, such as `PIECEWISE_LINEAR_PLASTICITY`.
    pub keyword: String,
    pub title: String,
    pub is_rigid: bool,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct DeckSection {
    pub id: String,
    /// It is what follows `*SECTION_`, such as `SHELL`.
    pub keyword: String,
    pub title: String,
    /// A shell's thickness at the start.
    pub thickness: Option<f64>,
    /// A beam is drawn this thick: its outer diameter, or that of a circle of its area.
    pub diameter: Option<f64>,
}
