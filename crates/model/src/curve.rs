//! Histories that a file holds apart from its fields, such as energies and wall forces.

/// What a curve is; its points are read on request.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Curve {
    /// What it is a history of: `global`, `part 3`, `node 12`, `wall 1`.
    pub owner: String,
    /// Unique among its owner's curves.
    pub name: String,
    /// What it runs over: `time`, `frequency`.
    pub abscissa: String,
    pub unit: Option<String>,
}

impl Curve {
    pub fn over_time(owner: impl Into<String>, name: impl Into<String>) -> Self {
        Self {
            owner: owner.into(),
            name: name.into(),
            abscissa: "time".into(),
            unit: None,
        }
    }
}
