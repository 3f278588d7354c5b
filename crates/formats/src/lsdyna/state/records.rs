//! What each word of an element's record in a state means.

use fringeview_model::{Surface, ValueType};

use crate::lsdyna::header::control::{Class, Control, ElementOutput};
use crate::lsdyna::state::thick_shells::{FIRST_LAYERS, STRAIN_WORDS};

const MID_INNER_OUTER: &[Surface] = &[Surface::Mid, Surface::Inner, Surface::Outer];
const INNER_OUTER: &[Surface] = &[Surface::Inner, Surface::Outer];
const INNER_MID_OUTER: &[Surface] = &[Surface::Inner, Surface::Mid, Surface::Outer];
const TENSOR: ValueType = ValueType::SymmetricTensor;
const SCALAR: ValueType = ValueType::Scalar;
pub(crate) const HISTORY: &str = "history_";

/// One quantity within a record. Its components are adjacent words.
pub(crate) struct RecordEntry {
    pub name: String,
    pub value_type: ValueType,
    /// The first word of each layer or integration point.
    pub layers: Vec<usize>,
    pub surfaces: &'static [Surface],
}

/// Evenly spaced layers or integration points.
#[derive(Clone, Copy)]
struct Points {
    count: usize,
    stride: usize,
    surfaces: &'static [Surface],
}

impl Points {
    const ONE: Self = Self::numbered(1, 0);

    const fn numbered(count: usize, stride: usize) -> Self {
        Self {
            count,
            stride,
            surfaces: &[],
        }
    }

    fn tensors(surfaces: &'static [Surface]) -> Self {
        Self {
            count: surfaces.len(),
            stride: 6,
            surfaces,
        }
    }
}

/// Lays quantities out one after another.
#[derive(Default)]
struct Record {
    quantities: Vec<RecordEntry>,
    next: usize,
}

impl Record {
    /// Adds a quantity, and moves past it within the first point.
    fn push(&mut self, name: &str, value_type: ValueType, points: Points) {
        let layers = (0..points.count)
            .map(|point| self.next + point * points.stride)
            .collect();
        self.next += width(&value_type);
        if points.count > 0 {
            self.quantities.push(RecordEntry {
                name: name.into(),
                value_type,
                layers,
                surfaces: points.surfaces,
            });
        }
    }

    /// Adds a tensor whose surfaces follow one another.
    fn push_tensors(&mut self, name: &str, surfaces: &'static [Surface]) {
        self.push(name, TENSOR, Points::tensors(surfaces));
        self.next += 6 * (surfaces.len() - 1);
    }

    fn push_history(&mut self, count: usize, points: Points) {
        for number in 1..=count {
            self.push(&format!("{HISTORY}{number}"), SCALAR, points);
        }
    }

    fn push_material_point(&mut self, output: &ElementOutput, history: usize, points: Points) {
        if output.stress {
            self.push("stress", TENSOR, points);
        }
        if output.plastic_strain {
            self.push("plastic_strain", SCALAR, points);
        }
        self.push_history(history, points);
    }

    fn push_layers(&mut self, control: &Control, output: &ElementOutput) {
        // With more than three, the second and third are not the surfaces.
        let surfaces = if control.layers == 3 {
            MID_INNER_OUTER
        } else {
            &[]
        };
        let points = Points {
            count: control.layers,
            stride: output.point_words(),
            surfaces,
        };
        self.push_material_point(output, output.extra_values, points);
        self.next = points.count * points.stride;
    }

    /// The last of the `history` variables just added are an ALE run's, and get a second name.
    fn name_fluid_values(
        &mut self,
        groups: i64,
        history: usize,
        points: Points,
        warnings: &mut Vec<String>,
    ) {
        if groups == 0 {
            return;
        }
        let numbered = |name, count| (1..=count).map(move |group: i64| format!("{name}_{group}"));
        let mut names = vec!["density".to_owned()];
        names.extend(numbered("volume_fraction", groups.abs()));
        names.push("dominant_group".into());
        names.extend(numbered("species_mass", -groups));
        if names.len() > history {
            warnings.push(format!(
                "the solids have too few history variables for {} ALE groups",
                groups.abs()
            ));
            return;
        }
        self.next -= names.len();
        for name in names.iter() {
            self.push(name, SCALAR, points);
        }
    }

    /// Adds the energy that a control word points at, where that is within `words`.
    fn place_energy(&mut self, output: &ElementOutput, words: usize, points: Points) {
        if let Some(word) = output.energy_at.filter(|&word| word < words) {
            self.next = word;
            self.push("internal_energy", SCALAR, points);
        }
    }
}

pub(crate) fn width(value_type: &ValueType) -> usize {
    match value_type {
        ValueType::Scalar => 1,
        ValueType::Vector => 3,
        ValueType::SymmetricTensor => 6,
        ValueType::Tensor => 9,
        ValueType::Tuple(names) => names.len(),
    }
}

pub(crate) fn tuple(names: &[&str]) -> ValueType {
    ValueType::Tuple(names.iter().map(|&name| name.into()).collect())
}

/// Returns the quantities of a class. Where the control words do not explain a record's length,
/// only the words whose place is certain are named, and a warning says so.
pub(crate) fn quantities(
    control: &Control,
    class: Class,
    warnings: &mut Vec<String>,
) -> Vec<RecordEntry> {
    let output = control.elements(class);
    let mut record = Record::default();
    let explained = match class {
        Class::Solid => solid(&mut record, control, output, warnings),
        Class::ThickShell => thick_shell(&mut record, control, output),
        Class::Shell => shell(&mut record, control, output),
        Class::Beam => beam(&mut record, control, output, warnings),
    };
    if !explained {
        warnings.push(format!(
            "each {} has {} values, which the control words do not account for; {} of them \
             are read",
            class.name(),
            output.record_words,
            if record.quantities.is_empty() {
                "none"
            } else {
                "only the first"
            }
        ));
    }
    record.quantities
}

/// `widths` has the words of each quantity that an SPH particle can have, as the file's flags give
/// them.
pub(crate) fn sph_quantities(widths: &[usize]) -> Vec<RecordEntry> {
    const NAMES: [&str; 9] = [
        "radius",
        "pressure",
        "stress",
        "plastic_strain",
        "density",
        "internal_energy",
        "neighbours",
        "strain",
        "mass",
    ];
    // The first word is the part.
    let mut record = Record {
        next: 1,
        ..Record::default()
    };
    for (flag, &words) in widths.iter().enumerate() {
        let end = record.next + words;
        match (NAMES.get(flag).copied(), words) {
            (Some(name @ ("stress" | "strain")), 6) => record.push(name, TENSOR, Points::ONE),
            (Some("strain"), 12) => {
                record.push("strain", TENSOR, Points::ONE);
                record.push("strain_rate", TENSOR, Points::ONE);
            }
            (Some("stress" | "strain"), _) => {}
            (Some(name), 1) => record.push(name, SCALAR, Points::ONE),
            (None, _) if flag == NAMES.len() => record.push_history(words, Points::ONE),
            _ => {}
        }
        record.next = end;
    }
    record.quantities
}

/// Lays out a higher-order solid with `count` integration points of `words` words each. The list is
/// empty where those are too few.
pub(crate) fn point_quantities(count: usize, words: usize, has_strain: bool) -> Vec<RecordEntry> {
    let Some(history) = words.checked_sub(7 + 6 * usize::from(has_strain)) else {
        return Vec::new();
    };
    let (mut record, points) = (Record::default(), Points::numbered(count, words));
    record.push_material_point(
        &ElementOutput {
            stress: true,
            plastic_strain: true,
            ..Default::default()
        },
        history,
        points,
    );
    if has_strain {
        record.push("strain", TENSOR, points);
    }
    for quantity in record.quantities.iter_mut() {
        quantity.name.push_str(" (points)");
    }
    record.quantities
}

fn solid(
    record: &mut Record,
    control: &Control,
    output: &ElementOutput,
    warnings: &mut Vec<String>,
) -> bool {
    let stride = output.point_words() + usize::from(output.energy_at == Some(output.point_words()));
    let Some(count) = [1, 8]
        .into_iter()
        .find(|points| points * stride == output.record_words)
    else {
        return false;
    };
    let points = Points::numbered(count, stride);
    let flags = [
        ("strain", control.strain),
        ("plastic_strain_tensor", control.plastic_strain_tensor),
        ("thermal_strain", control.thermal_strain),
    ];
    let tensors: Vec<&str> = flags
        .into_iter()
        .filter_map(|(name, written)| written.then_some(name))
        .collect();
    match output.extra_values.checked_sub(6 * tensors.len()) {
        Some(history) => {
            record.push_material_point(output, history, points);
            record.name_fluid_values(control.fluid_groups, history, points, warnings);
            for name in tensors.iter() {
                record.push(name, TENSOR, points);
            }
            if control.strain && tensors.len() > 1 {
                warnings.push(format!(
                    "the manual gives two orders for the tensors of solids; that of shells \
                     is assumed: {}",
                    tensors.join(", ")
                ));
            }
        }
        None => record.push_material_point(output, output.extra_values, points),
    }
    record.place_energy(output, stride, points);
    true
}

fn thick_shell(record: &mut Record, control: &Control, output: &ElementOutput) -> bool {
    if control.layers * output.point_words() > output.record_words {
        return false;
    }
    record.push_layers(control, output);
    // Recent releases add one word, whether or not a control word names it as the energy.
    let spare =
        (output.record_words - record.next).checked_sub(STRAIN_WORDS * usize::from(control.strain));
    let explained = matches!(spare, Some(0 | 1));
    if explained && control.strain {
        if control.has_early_strains {
            for quantity in &mut record.quantities {
                for word in quantity.layers.iter_mut().skip(FIRST_LAYERS) {
                    *word += STRAIN_WORDS;
                }
            }
            record.next = FIRST_LAYERS * output.point_words();
        }
        record.push_tensors("strain", INNER_OUTER);
    }
    record.place_energy(output, output.record_words, Points::ONE);
    explained
}

fn shell(record: &mut Record, control: &Control, output: &ElementOutput) -> bool {
    if control.layers * output.point_words() > output.record_words {
        return false;
    }
    record.push_layers(control, output);
    let certain = record.quantities.len();
    if control.shell_resultants {
        record.push("bending_moment", tuple(&["xx", "yy", "xy"]), Points::ONE);
        record.push("shear_force", tuple(&["x", "y"]), Points::ONE);
        record.push("normal_force", tuple(&["xx", "yy", "xy"]), Points::ONE);
    }
    if control.shell_thickness_and_energy {
        record.push("thickness", SCALAR, Points::ONE);
        record.push("element_variables", tuple(&["1", "2"]), Points::ONE);
    }
    if control.strain {
        record.push_tensors("strain", INNER_OUTER);
    }
    if control.plastic_strain_tensor {
        record.push_tensors("plastic_strain_tensor", INNER_MID_OUTER);
    }
    if control.thermal_strain {
        record.push("thermal_strain", TENSOR, Points::ONE);
    }
    if control.shell_thickness_and_energy {
        record.push("internal_energy", SCALAR, Points::ONE);
    }
    let explained = record.next == output.record_words;
    if !explained {
        record.quantities.truncate(certain);
    }
    explained
}

fn beam(
    record: &mut Record,
    control: &Control,
    output: &ElementOutput,
    warnings: &mut Vec<String>,
) -> bool {
    if output.record_words < 6 {
        return false;
    }
    record.push("axial_force", SCALAR, Points::ONE);
    record.push("shear_force", tuple(&["s", "t"]), Points::ONE);
    record.push("bending_moment", tuple(&["s", "t"]), Points::ONE);
    record.push("torsional_moment", SCALAR, Points::ONE);
    let history = output.extra_values;
    // The number of points is not stored. An energy word that is not the last would shift the rest.
    let energy = usize::from(output.energy_at == Some(output.record_words - 1));
    let point_words = output.record_words.checked_sub(6 + 3 * history + energy);
    let Some(count) = point_words
        .filter(|words| words % (5 + history) == 0)
        .map(|words| words / (5 + history))
    else {
        return false;
    };
    // The manual has the axial stress third. R10 has it first, and R7 has been seen to fit neither
    // order.
    if count > 0
        && control
            .release
            .trim_start_matches('R')
            .starts_with(|digit| ('4'..='9').contains(&digit))
    {
        warnings.push(format!(
            "release {} may order the stresses and strains at beam integration points \
             otherwise than R10, whose order is assumed; check them against the resultants",
            control.release
        ));
    }
    let points = Points::numbered(count, 5);
    record.push("axial_stress", SCALAR, points);
    record.push("shear_stress", tuple(&["rs", "tr"]), points);
    record.push("plastic_strain", SCALAR, points);
    record.push("axial_strain", SCALAR, points);
    // The means, minima and maxima of the history variables come before those of each point.
    record.next = 6 + 5 * count + if count == 0 { 0 } else { 3 * history };
    record.push_history(history, Points::numbered(count.max(1), history));
    record.place_energy(output, output.record_words, Points::ONE);
    true
}
