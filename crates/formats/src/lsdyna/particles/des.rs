//! Discrete element spheres, each on a node of the structure. The file names their variables.

use fringeview_model::{
    Column, Entities, ErrorKind, Location, Membership, Result, Slab, ValueType,
};

use super::{ParticlePresence, RADIUS, Variable, common_name};
use crate::lsdyna::files::cursor::{Cursor, MOST_ENTITIES};
use crate::lsdyna::mesh::assembly::Assembly;
use crate::lsdyna::mesh::lookup::Lookup;
use crate::lsdyna::state::fields::{FieldCatalogue, FieldSource, Origin, Table};

const WHAT: &str = "the discrete element spheres";
/// The words of a sphere's geometry after its node and part.
const GEOMETRY: [&str; 3] = [RADIUS, "mass", "inertia"];
const NAMES: [(&str, &str); 6] = [
    ("CurrentR", RADIUS),
    ("Cur_mas", "mass"),
    ("Cur_ine", "inertia"),
    ("Stress", "stress"),
    ("Density", "density"),
    ("Pressure", "pressure"),
];
/// Says where a general tensor's components xx yy zz xy yz zx zy xz yx go, row by row.
const ROW_BY_ROW: [usize; 9] = [0, 4, 8, 1, 5, 6, 7, 2, 3];

/// One control block and its geometry.
pub(crate) struct Spheres {
    /// Counts the parts and the spheres.
    geometry_counts: [usize; 2],
    geometry_variables: [usize; 2],
    part_state_words: usize,
    state_count: usize,
    variables: Vec<Variable>,
    nodes: Vec<i64>,
    parts: Vec<i64>,
    geometry: Vec<[f64; 3]>,
}

impl Spheres {
    pub fn read_controls(cursor: &mut Cursor, version: usize) -> Result<Vec<Self>> {
        let spare_words = match version {
            0 => return Ok(Vec::new()),
            1 => 0,
            2 => 8,
            _ => {
                return Err(cursor
                    .error(format!(
                        "version {version} of discrete element output is not in the manual"
                    ))
                    .with_kind(ErrorKind::Unsupported));
            }
        };
        let block = |cursor: &mut Cursor| {
            let [parts, spheres, state_parts, state_count] = cursor.counts(WHAT)?;
            let mut sizes = [0; 4];
            for size in &mut sizes {
                *size = cursor.count(9999, WHAT)?;
            }
            cursor.skip(spare_words, WHAT)?;
            let mut variables = Variable::read_all(cursor, sizes.iter().sum(), WHAT)?;
            Ok(Self {
                geometry_counts: [parts, spheres],
                geometry_variables: [sizes[0], sizes[1]],
                part_state_words: state_parts * sizes[2],
                state_count,
                variables: variables.split_off(variables.len() - sizes[3]),
                nodes: Vec::new(),
                parts: Vec::new(),
                geometry: Vec::new(),
            })
        };
        (0..cursor.count(64, WHAT)?)
            .map(|_| block(cursor))
            .collect()
    }

    pub fn read_geometry(&mut self, cursor: &mut Cursor) -> Result<()> {
        read_records(
            cursor,
            self.geometry_counts[0],
            self.geometry_variables[0],
            1,
        )?;
        let bytes = read_records(
            cursor,
            self.geometry_counts[1],
            self.geometry_variables[1],
            5,
        )?;
        let format = cursor.format;
        for record in bytes.chunks(self.geometry_variables[1].clamp(1, 5) * format.size()) {
            self.nodes.extend(format.integer(record, 0));
            self.parts
                .push(format.integer(record, 1).unwrap_or_default());
            self.geometry
                .push([2, 3, 4].map(|word| format.real(record, word).unwrap_or(f64::NAN)));
        }
        Ok(())
    }

    /// The error says why the spheres are left out; their words are stepped over all the same.
    pub fn add_to(
        &self,
        assembly: &mut Assembly,
        catalogue: &mut FieldCatalogue,
    ) -> Result<Option<ParticlePresence>, String> {
        catalogue.end += self.part_state_words;
        let table = catalogue.table(Entities::Run(0..self.state_count), self.variables.len());
        // No file has shown whether the numbers are internal, as the parts' are, or the user's.
        let count = assembly.nodes.len();
        let nodes = Lookup::internal(count).find_all(&self.nodes);
        let nodes = nodes.or_else(|| Lookup::new(&assembly.node_ids, count).find_all(&self.nodes));
        let (Some(nodes), Some(parts)) = (
            nodes,
            Lookup::internal(assembly.parts.len()).find_all(&self.parts),
        ) else {
            return Err(format!(
                "{WHAT} refer to nodes or parts that are missing, and are left out"
            ));
        };
        let elements = assembly.add_particles(nodes, Membership::Each(parts));
        let table = Table {
            entities: Entities::Run(elements.clone()),
            ..table
        };
        let has_states = self.state_count == elements.len() && table.words() > 0;
        let pieces = if has_states {
            self.pieces(&table)
        } else {
            Vec::new()
        };
        for (column, name) in GEOMETRY.into_iter().enumerate() {
            if !pieces.iter().any(|piece| piece.0 == name) {
                let values = self.geometry.iter().map(|sphere| sphere[column]).collect();
                let origin = Origin::Fixed(Slab::owned(table.entities.clone(), values, 1));
                catalogue.add(name, Location::Element, ValueType::Scalar, origin);
            }
        }
        for (name, piece) in pieces {
            catalogue.add_piece(&name, Location::Element, piece);
        }
        if self.state_count != elements.len() {
            let (stored, all) = (self.state_count, elements.len());
            return Err(format!(
                "the states hold {stored} of {all} discrete element spheres without saying \
                 which; their values are left out"
            ));
        }
        // The manual has 0 for an active sphere; files have it for one that is not active yet.
        let flags = |first: &Variable| FieldSource {
            integers: first.is_integer(),
            ..table.columns(0, 1)
        };
        Ok(self.variables.first().map(|first| ParticlePresence::Flags {
            flags: flags(first),
            elements,
        }))
    }

    /// Returns the variables after the flag. A code's digits are: group, component, kind of group,
    /// kind of number.
    fn pieces(&self, table: &Table) -> Vec<(String, FieldSource)> {
        let component = |variable: &Variable| (variable.code.unsigned_abs() / 100 % 10) as usize;
        let together = |a: &Variable, b: &Variable| {
            a.code / 1000 == b.code / 1000
                && (1..component(b)).contains(&component(a))
                && !a.is_integer()
        };
        let (mut pieces, mut word) = (Vec::new(), 1);
        for group in self.variables[1..].chunk_by(together) {
            let (first, last) = (&group[0], &group[group.len() - 1]);
            let kind = first.code / 10 % 10;
            let mut piece = FieldSource {
                integers: first.is_integer(),
                ..table.columns(word, 1)
            };
            let mut name = first.name.as_str();
            if group.len() > 1 {
                let width = match component(last) {
                    7.. => 9,
                    0..=3 if !matches!(kind, 3 | 7) => 3,
                    _ => 6,
                };
                piece.columns = vec![Column::Zero; width];
                for (word, variable) in (word..).zip(group) {
                    let place = component(variable) - 1;
                    piece.columns[if width == 9 { ROW_BY_ROW[place] } else { place }] =
                        Column::At(word);
                }
                let stem = name
                    .trim_end_matches(['X', 'Y', 'Z'])
                    .trim_end_matches([' ', '_']);
                name = if stem.is_empty() { name } else { stem };
            }
            // Values in a sphere's own axes must not pass for global ones.
            let name = if matches!(kind, 5 | 7) {
                format!("{name} (local)")
            } else {
                common_name(name, &NAMES).into()
            };
            pieces.push((name, piece));
            word += group.len();
        }
        pieces
    }
}

/// Reads the first `plain` variables of each record, which are one word each. The others are lists
/// that start with their length.
fn read_records(
    cursor: &mut Cursor,
    records: usize,
    variables: usize,
    plain: usize,
) -> Result<Vec<u8>> {
    if variables <= plain {
        return Ok(cursor.take(records * variables, WHAT)?.to_vec());
    }
    let mut bytes = Vec::new();
    for _ in 0..records {
        bytes.extend_from_slice(&cursor.take(plain, WHAT)?);
        for _ in plain..variables {
            let length = cursor.count(MOST_ENTITIES, WHAT)?;
            cursor.skip(length, WHAT)?;
        }
    }
    Ok(bytes)
}
