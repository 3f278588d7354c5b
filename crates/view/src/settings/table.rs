//! How the table by part is sorted.

use fringeview_analysis::Worst;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct PartTable {
    /// Whether it is open under the views.
    pub shown: bool,
    /// Whether a part's worst value is its lowest.
    pub seeks_lowest: bool,
    pub sorted_by: Column,
    /// The run whose column that is, counted from 0.
    pub sorted_run: usize,
    /// Otherwise the worst, the earliest or the first by name is on top.
    pub is_reversed: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Column {
    Part,
    Name,
    #[default]
    Value,
    Place,
    Time,
    Energy,
    Mass,
    Eroded,
}

impl PartTable {
    pub fn worst(self) -> Worst {
        Worst::lowest_if(self.seeks_lowest)
    }
}
