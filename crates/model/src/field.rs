//! What a field is, apart from its values.

/// The entities that a field has values for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Location {
    Node,
    Element,
    /// There is a value at each node of each element, element by element.
    ElementNode,
    Part,
}

impl Location {
    /// Returns the name that the command line prints.
    pub fn name(self) -> &'static str {
        match self {
            Self::Node => "node",
            Self::Element => "element",
            Self::ElementNode => "element_node",
            Self::Part => "part",
        }
    }

    /// Returns the name as it is written in a sentence.
    pub fn label(self) -> String {
        self.name().replace('_', " ")
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ValueType {
    Scalar,
    /// x y z, also in two dimensions.
    Vector,
    /// xx yy zz xy yz zx; shear strains are tensor components, not engineering strains.
    SymmetricTensor,
    /// The nine components are stored row by row.
    Tensor,
    /// Named numbers from which nothing is derived.
    Tuple(Vec<String>),
}

/// A layer's place through the thickness, where that is known.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Surface {
    Mid,
    Inner,
    Outer,
}

impl Surface {
    pub fn name(self) -> &'static str {
        match self {
            Self::Mid => "mid",
            Self::Inner => "inner",
            Self::Outer => "outer",
        }
    }
}

/// Says whether numbers were stored in 32 bits or 64; it decides how many digits they print with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Single,
    Double,
}

/// A result variable.
#[derive(Debug, Clone, PartialEq)]
pub struct Field {
    pub name: String,
    pub location: Location,
    pub value_type: ValueType,
    pub precision: Precision,
    /// The most that any element has.
    pub layers: usize,
    /// The place of each layer, for the elements whose layers have names.
    pub surfaces: &'static [Surface],
    pub complex: bool,
    pub unit: Option<String>,
    /// From this magnitude on a number is the solver's mark for "unused", and is not fringed.
    pub placeholder: Option<f64>,
    /// Whether it tells of deleted elements too, as `alive` does, so that they count for it.
    pub covers_deleted: bool,
    /// Names the region, such as `surface`, whose total stands on each of its elements. Such values
    /// must never be summed, integrated or averaged over the mesh.
    pub total_of: Option<&'static str>,
    /// Names the values 0, 1, 2 and so on, where they are no amounts.
    pub categories: &'static [&'static str],
    /// Whether its components are the widths of an element's crack planes.
    pub holds_widths: bool,
    /// Whether fringeview works it out from the states, so that a copy of the file can do without
    /// it.
    pub is_derived: bool,
    /// Says how a formula averaged or differentiated its fields.
    pub methods: Vec<&'static str>,
}

impl Field {
    pub fn new(
        name: impl Into<String>,
        location: Location,
        value_type: ValueType,
        precision: Precision,
    ) -> Self {
        Self {
            name: name.into(),
            location,
            value_type,
            precision,
            layers: 1,
            surfaces: &[],
            complex: false,
            unit: None,
            placeholder: None,
            covers_deleted: false,
            total_of: None,
            categories: &[],
            holds_widths: false,
            is_derived: false,
            methods: Vec::new(),
        }
    }

    /// Returns the name, which is unique within its model.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether a value belongs to a whole part or region, and to no place in it.
    pub fn is_of_parts(&self) -> bool {
        self.location == Location::Part || self.total_of.is_some()
    }

    /// Returns the names of the stored components, in order; a scalar's is `value`.
    pub fn components(&self) -> Vec<&str> {
        match &self.value_type {
            ValueType::Scalar => vec!["value"],
            ValueType::Vector => vec!["x", "y", "z"],
            ValueType::SymmetricTensor => vec!["xx", "yy", "zz", "xy", "yz", "zx"],
            ValueType::Tensor => vec!["xx", "xy", "xz", "yx", "yy", "yz", "zx", "zy", "zz"],
            ValueType::Tuple(names) => names.iter().map(String::as_str).collect(),
        }
    }

    /// Returns the most layers or integration points that any element has; 1 where there are none.
    pub fn layers(&self) -> usize {
        self.layers
    }
}

/// Tells fields of one name apart by a suffix: the location where that is enough, else a number.
/// The first `reserved` fields keep their names.
pub(super) fn make_names_unique(fields: &mut [Field], reserved: usize) {
    let given: Vec<(String, Location)> = fields
        .iter()
        .map(|field| (field.name.clone(), field.location))
        .collect();
    let mut taken: std::collections::HashSet<String> =
        given.iter().map(|(name, _)| name.clone()).collect();
    for (field, (name, location)) in fields.iter_mut().zip(&given).skip(reserved) {
        let namesakes = || given.iter().filter(|other| other.0 == *name);
        if namesakes().count() == 1 {
            continue;
        }
        let is_alone_there = namesakes().filter(|other| other.1 == *location).count() == 1;
        let by_location = is_alone_there.then(|| format!("{name} ({})", location.name()));
        let mut candidates = by_location
            .into_iter()
            .chain((1..).map(|number| format!("{name} ({number})")));
        field.name = candidates
            .find(|candidate| taken.insert(candidate.clone()))
            .unwrap_or_default();
    }
}

/// Returns a name in small letters and words, without what tells namesakes apart.
pub fn plain_name(name: &str) -> String {
    let name = name.split(" (").next().unwrap_or_default();
    name.to_lowercase().replace('_', " ").trim().into()
}
