//! Lays out the nodal and element arrays of the structure within a state.

use fringeview_model::{ElementKind, Entities, Location, ValueType};

use crate::lsdyna::header::control::{Class, Control, Deletion, Motion, word};
use crate::lsdyna::header::sections::Sections;
use crate::lsdyna::mesh::assembly::Assembly;
use crate::lsdyna::state::fields::{FieldCatalogue, FieldSource, Origin, Table};
use crate::lsdyna::state::records;

/// The old CFD solver's nodal values, from the second bit of the first flag word on.
const CFD_VALUES: [&str; 13] = [
    "pressure",
    "vorticity_x",
    "vorticity_y",
    "vorticity_z",
    "vorticity_magnitude",
    "enstrophy",
    "helicity",
    "stream_function",
    "enthalpy",
    "density",
    "turbulent_kinetic_energy",
    "turbulent_dissipation",
    "eddy_viscosity",
];

/// The arrays that are more than fields.
pub(crate) struct Layout {
    /// Holds the coordinates or the displacements.
    pub motion: Option<Table>,
    pub deletion: Option<Table>,
    /// The records of an interface file, whose names may come only with the titles.
    pub segments: Option<Table>,
    pub thick_shells: Option<Table>,
}

impl Layout {
    pub fn new(
        control: &Control,
        sections: &Sections,
        assembly: &Assembly,
        catalogue: &mut FieldCatalogue,
    ) -> Self {
        let motion = nodal_arrays(control, sections, catalogue);
        let thermal = catalogue.table(
            Entities::Run(0..control.elements(Class::Solid).count),
            control.solid_thermal_values,
        );
        let shown = if thermal.words() > 0 {
            thermal.row_words.min(1000)
        } else {
            0
        };
        for value in 0..shown {
            catalogue.add_piece(
                &format!("thermal_variable_{}", value + 1),
                Location::Element,
                thermal.columns(value, 1),
            );
        }
        for name in cfd_names(control) {
            let table = catalogue.table(Entities::Run(0..control.nodes), 1);
            catalogue.add_piece(&name, Location::Node, table.columns(0, 1));
        }
        let (mut tables, mut point_tables) = (Vec::new(), Vec::new());
        for class in Class::RECORD_ORDER {
            let rows = elements_with_records(control, assembly, class, &sections.rigid_parts);
            tables.push((
                class,
                catalogue.table(rows, control.elements(class).record_words),
            ));
            if class == Class::Solid {
                point_tables = integration_points(control, sections, assembly, catalogue);
            }
        }
        tables.retain(|(_, table)| table.words() > 0);
        tables.sort_by_key(|(class, _)| control.first_element(*class));
        let is_segments = |(class, _): &mut (Class, Table)| {
            *class == Class::Shell && control.signature.is_interface()
        };
        let segments = tables
            .extract_if(.., is_segments)
            .last()
            .map(|segments| segments.1);
        let mut thick_shells = None;
        for (class, table) in tables {
            let quantities = records::quantities(control, class, &mut catalogue.warnings);
            catalogue.add_record(&table, class.name(), quantities);
            if class == Class::ThickShell {
                thick_shells = Some(table);
            }
        }
        for (table, quantities) in point_tables {
            catalogue.add_record(&table, "solid", quantities);
        }
        let flags = match control.deletion {
            Deletion::None => 0,
            Deletion::ByNode => control.nodes,
            Deletion::ByElement => control.element_count(),
        };
        let deletion = (flags > 0).then(|| catalogue.table(Entities::Run(0..flags), 1));
        Self {
            motion,
            deletion,
            segments,
            thick_shells,
        }
    }
}

pub(crate) fn cfd_names(control: &Control) -> Vec<String> {
    let set = |flags: i64, bits: usize| (0..bits).filter(move |bit| flags >> (bit + 1) & 1 == 1);
    let name = |bit: usize| {
        CFD_VALUES
            .get(bit)
            .map_or_else(|| format!("cfd_variable_{}", bit + 2), |&name| name.into())
    };
    let species = set(control.cfd_flags[1], 10).map(|bit| format!("species_{}", bit + 1));
    set(control.cfd_flags[0], 19)
        .map(name)
        .chain(species)
        .collect()
}

/// Returns the coordinates or displacements.
fn nodal_arrays(
    control: &Control,
    sections: &Sections,
    catalogue: &mut FieldCatalogue,
) -> Option<Table> {
    let (output, all) = (&control.node_output, || Entities::Run(0..control.nodes));
    let moving = || {
        sections
            .rigid_bodies
            .as_ref()
            .map_or_else(all, |rigid| Entities::Listed(rigid.other_nodes.clone()))
    };
    let motion =
        (output.motion != Motion::None).then(|| catalogue.table(moving(), control.dimensions));
    if motion.is_some() {
        catalogue.add(
            "displacement",
            Location::Node,
            ValueType::Vector,
            Origin::Displacement,
        );
    }
    // The manual puts temperatures first; files have them here.
    if output.temperatures > 0 {
        let arrays: Vec<Table> = (0..output.temperatures)
            .map(|_| catalogue.table(all(), 1))
            .collect();
        let layers = arrays
            .iter()
            .map(|array| array.start - arrays[0].start)
            .collect();
        catalogue.add_piece(
            "temperature",
            Location::Node,
            FieldSource {
                layers,
                ..arrays[0].columns(0, 1)
            },
        );
    }
    if output.temperatures > 1 {
        catalogue.warnings.push(
            "the three temperatures of thick thermal shells are read as three arrays, which \
             no real file has confirmed; the manual gives two orders for them, so the layers \
             are only numbered"
                .into(),
        );
    }
    let arrays = [
        ("heat_flux", output.heat_flux, 3),
        ("mass_scaling", output.mass_scaling, 1),
        ("temperature_rate", output.temperature_rate, 1),
        ("residual_force", output.residuals, 3),
        ("residual_moment", output.residuals, 3),
        ("contact_penetration", output.penetration, 3),
        (
            "relative_contact_penetration",
            output.relative_penetration,
            3,
        ),
        ("contact_energy_density", output.contact_energy, 1),
        ("kinetic_energy_density", output.kinetic_energy, 1),
    ];
    for (name, is_written, width) in arrays {
        if !is_written {
            continue;
        }
        let table = catalogue.table(all(), width);
        catalogue.add_piece(name, Location::Node, table.columns(0, width));
    }
    let velocity = output
        .velocity
        .then(|| catalogue.table(moving(), control.dimensions));
    let acceleration = output
        .acceleration
        .then(|| catalogue.table(moving(), control.dimensions));
    let mut add = |name, piece, unit: Option<&str>| {
        catalogue.add_piece(name, Location::Node, piece).unit = unit.map(String::from)
    };
    if control.signature.database() == "d3acs" && control.dimensions == 3 {
        if let Some(table) = velocity {
            add(
                "acoustic_pressure",
                FieldSource {
                    imaginary: Some(1),
                    ..table.columns(0, 1)
                },
                None,
            );
            add("acoustic_pressure_magnitude", table.columns(2, 1), None);
        }
        if let Some(table) = acceleration {
            add("sound_pressure_level", table.columns(0, 1), Some("dB"));
            add(
                "normal_velocity",
                FieldSource {
                    imaginary: Some(2),
                    ..table.columns(1, 1)
                },
                None,
            );
        }
        return motion;
    }
    let velocity_name = if control.word(word::IV) < 0 {
        "unscaled_data"
    } else {
        "velocity"
    };
    for (name, table) in [(velocity_name, velocity), ("acceleration", acceleration)] {
        if let Some(table) = table {
            add(name, table.vectors(), None);
        }
    }
    motion
}

/// Higher-order solids have their points after the records of all solids, part by part.
fn integration_points(
    control: &Control,
    sections: &Sections,
    assembly: &Assembly,
    catalogue: &mut FieldCatalogue,
) -> Vec<(Table, Vec<records::RecordEntry>)> {
    let Some(solids) = assembly.block(ElementKind::Solid) else {
        return Vec::new();
    };
    let mut tables = Vec::new();
    for part in &sections.point_parts {
        let elements: Vec<u32> = (0..solids.cells.len() as u32)
            .filter(|&solid| solids.parts.get(solid as usize) == part.part)
            .collect();
        let Some(&first) = elements.first() else {
            continue;
        };
        let flag = match solids.cells.get(first as usize).shape.nodes_per_edge {
            0 => control.word(word::QUADR).max(control.word(word::CUBIC)),
            1 => control.word(word::QUADR),
            _ => control.word(word::CUBIC),
        };
        if flag > 1 {
            let table = catalogue.table(
                Entities::Listed(elements.into()),
                part.points * part.point_words,
            );
            tables.push((
                table,
                records::point_quantities(part.points, part.point_words, part.has_strain),
            ));
        }
    }
    tables
}

fn elements_with_records(
    control: &Control,
    assembly: &Assembly,
    class: Class,
    rigid_parts: &[bool],
) -> Entities {
    let (first, count) = (control.first_element(class), control.elements(class).count);
    match assembly.block(ElementKind::Shell) {
        Some(shells) if class == Class::Shell && rigid_parts.contains(&true) => {
            let deformable =
                (0..count).filter(|&shell| rigid_parts.get(shells.parts.get(shell)) != Some(&true));
            Entities::Listed(deformable.map(|shell| (first + shell) as u32).collect())
        }
        _ => Entities::Run(first..first + count),
    }
}
