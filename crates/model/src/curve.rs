//! Histories that a file holds apart from its fields, such as energies and wall forces.

/// Describes a curve. Its points are read on request.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Curve {
    /// Names what it is a history of, such as `global`, `part 3` or `wall 1`. A column of
    /// a table has none.
    pub owner: String,
    /// The name is unique among its owner's curves.
    pub name: String,
    /// Names what it runs over, such as `time` or `frequency`.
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

    /// Returns its owner and its name, by which the user asks for it.
    pub fn label(&self) -> String {
        Self::label_of(&self.owner, &self.name)
    }

    pub fn label_of(owner: &str, name: &str) -> String {
        if owner.is_empty() {
            name.into()
        } else {
            format!("{owner} {name}")
        }
    }

    /// Says whether `label` is its owner and its name. A rigid wall's normal is also found as its
    /// position, which is what LS-DYNA's manual calls it.
    pub fn is_called(&self, label: &str) -> bool {
        if self.owner.is_empty() {
            return label == self.name;
        }
        let name = label
            .strip_prefix(&self.owner)
            .and_then(|rest| rest.strip_prefix(' '));
        let axis = self.name.strip_prefix("normal_");
        let is_position = self.owner.starts_with("wall ")
            && axis.is_some()
            && name.and_then(|name| name.strip_prefix("position_")) == axis;
        name == Some(&self.name) || is_position
    }
}
