//! The interface databases intfor, fsifor, blstfor and d3cpm, whose shells are the segments of
//! surfaces.

use fringeview_model::{Entities, Location, Part};

use crate::lsdyna::header::control::Control;
use crate::lsdyna::header::titles::{CONTACT_TITLES, Titles};
use crate::lsdyna::state::fields::{FieldCatalogue, FieldSource, Table};
use crate::lsdyna::state::records::tuple;

/// Addresses of the control words that count a segment's values, in the order of those values.
pub(crate) const COUNTS: [usize; 11] = [60, 61, 62, 63, 59, 58, 52, 56, 55, 54, 53];
/// A gap from here on means that the surfaces are far apart.
const NO_CONTACT: f64 = 999.0;

/// One of the values in a segment's record.
#[derive(Clone, Copy)]
struct Value {
    name: &'static str,
    components: usize,
    at_corners: bool,
}

const fn per_segment(name: &'static str, components: usize) -> Value {
    Value {
        name,
        components,
        at_corners: false,
    }
}

/// Describes a value that each of the segment's four corners has.
const fn per_corner(name: &'static str, components: usize) -> Value {
    Value {
        name,
        components,
        at_corners: true,
    }
}

const PRESSURES: [Value; 3] = [
    per_segment("pressure", 1),
    per_segment("peak_pressure", 1),
    per_segment("time_to_peak_pressure", 1),
];
const SHEARS: [Value; 2] = [
    per_segment("maximum_shear_stress", 1),
    per_segment("shear_stress", 2),
];
const FORCES: [Value; 1] = [per_corner("contact_force", 3)];
const GAPS: [Value; 2] = [
    per_corner("contact_gap", 1),
    per_segment("surface_energy_density", 1),
];
const WEAR: [Value; 2] = [
    per_corner("wear_depth", 1),
    per_corner("sliding_distance", 1),
];
const COUPLING: [Value; 4] = [
    per_segment("pressure", 1),
    per_segment("force", 3),
    per_segment("relative_velocity", 1),
    per_segment("interface_velocity", 3),
];
const BLAST: [Value; 5] = [
    per_segment("pressure", 1),
    per_segment("wave_index", 1),
    per_segment("incident_pressure", 1),
    per_segment("air_density", 1),
    per_segment("wind_velocity", 3),
];

/// Contact `n` has surfaces `2n - 1` and `2n`.
pub(crate) fn name_surfaces(titles: &Titles, parts: &mut [Part]) {
    let contacts = titles.list(CONTACT_TITLES);
    let sides = if contacts.len() == parts.len() { 1 } else { 2 };
    for (index, part) in parts.iter_mut().enumerate() {
        let Some((id, title)) = contacts.get(index / sides) else {
            continue;
        };
        let side = if sides == 1 {
            ""
        } else {
            [", slave", ", master"][index % 2]
        };
        part.name = if title.is_empty() {
            format!("Contact {id}{side}")
        } else {
            format!("{title} (contact {id}{side})")
        };
    }
}

/// `labels` are the file's own names for the values, if it has any.
pub(crate) fn add_fields(
    control: &Control,
    table: &Table,
    labels: &[String],
    catalogue: &mut FieldCatalogue,
) {
    let mut record = Record {
        table,
        catalogue,
        next: 0,
    };
    let (database, words) = (control.signature.database(), table.row_words);
    let counts = COUNTS.map(|address| control.word(address).clamp(0, 9999) as usize);
    if labels.len() == words {
        for label in labels.iter() {
            record.push(label, 1, false);
        }
    } else if database == "intfor" && counts.iter().sum::<usize>() == words {
        record.push_counted(counts);
    } else {
        let values = match database {
            "intfor" => [
                &PRESSURES[..1],
                &SHEARS,
                &FORCES,
                &GAPS,
                &PRESSURES[1..],
                &WEAR,
            ]
            .concat(),
            "fsifor" => COUPLING.to_vec(),
            "blstfor" => BLAST.to_vec(),
            _ => Vec::new(),
        };
        let is_described = database != "intfor" || [16, 21, 23, 27, 31].contains(&words);
        record.push_group(
            if is_described { &values } else { &[] },
            "segment_value",
            words,
        );
        if !is_described {
            catalogue.warnings.push(format!(
                "the control words do not say what the {words} values of a segment are, so \
                 they are only numbered"
            ));
        }
    }
}

struct Record<'a> {
    table: &'a Table,
    catalogue: &'a mut FieldCatalogue,
    next: usize,
}

impl Record<'_> {
    fn push_counted(&mut self, counts: [usize; 11]) {
        let groups: [(&[Value], &str); 11] = [
            (&PRESSURES, "pressure_value"),
            (&SHEARS, "shear_value"),
            (&FORCES, "force_value"),
            (&GAPS, "gap_value"),
            (&WEAR, "wear_value"),
            (&[], "wear_history"),
            (&[], "friction_history"),
            (
                &[per_segment("tied_top", 1), per_segment("tied_bottom", 1)],
                "tied_value",
            ),
            (&[per_corner("contact_energy_density", 1)], "energy_value"),
            (
                &[
                    per_corner("contact_penetration", 3),
                    per_corner("relative_contact_penetration", 3),
                ],
                "penetration_value",
            ),
            (&[], "weld_history"),
        ];
        for ((values, other), words) in groups.into_iter().zip(counts) {
            if values.is_empty() && words % 4 == 0 {
                for number in 1..=words / 4 {
                    self.push(&format!("{other}_{number}"), 1, true);
                }
            } else {
                self.push_group(values, other, words);
            }
        }
        if counts[0] > 1 && counts[1..4].iter().any(|&count| count > 0) {
            self.catalogue.warnings.push(
                "the manual puts the peak pressure both after the pressure and after the \
                 gaps; the first is assumed, so check that peak_pressure is never below \
                 pressure"
                    .into(),
            );
        }
    }

    /// Adds as many of `values` as fit into `words`. The words that are left over are numbered.
    fn push_group(&mut self, values: &[Value], other: &str, words: usize) {
        let (start, end) = (self.next, self.next + words);
        for &Value {
            name,
            components: width,
            at_corners,
        } in values
        {
            if self.next + width * if at_corners { 4 } else { 1 } > end {
                break;
            }
            self.push(name, width, at_corners);
        }
        for word in self.next..end.min(start + 1000) {
            self.push(&format!("{other}_{}", word - start + 1), 1, false);
        }
        self.next = end;
    }

    fn push(&mut self, name: &str, width: usize, at_corners: bool) {
        let undefined = GAPS.iter().any(|gap| gap.name == name).then_some(-1.0);
        let (location, corners) = if at_corners {
            (Location::ElementNode, 4)
        } else {
            (Location::Element, 1)
        };
        for corner in 0..corners {
            let mut piece = FieldSource {
                undefined,
                ..self.table.columns(self.next, width)
            };
            if at_corners {
                let segments = self.table.entities.len() as u32;
                piece.table.entities =
                    Entities::Listed((0..segments).map(|segment| 4 * segment + corner).collect());
            }
            let field = self.catalogue.add_piece(name, location, piece);
            if width == 2 {
                field.value_type = tuple(&["r", "s"]);
            }
            field.placeholder = (name == GAPS[0].name).then_some(NO_CONTACT);
            self.next += width;
        }
    }
}
