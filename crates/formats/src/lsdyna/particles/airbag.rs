//! The gas particles of airbags. They have no nodes of their own, so each is given one.

use std::ops::Range;

use fringeview_model::{Entities, Location, Membership, Result};

use super::{ParticlePresence, RADIUS, Variable, common_name};
use crate::lsdyna::files::cursor::{Cursor, MOST_ENTITIES};
use crate::lsdyna::header::control::Control;
use crate::lsdyna::mesh::assembly::Assembly;
use crate::lsdyna::state::fields::{FieldCatalogue, FieldSource, Table};
use crate::lsdyna::state::index::CurveWord;

const WHAT: &str = "the airbag particles";
/// Pairs the solver's name of each variable with ours, in the manual's order.
const NAMES: [(&str, &str); 14] = [
    ("GasC ID", "gas_id"),
    ("Cham ID", "chamber_id"),
    ("Leakage", "leakage"),
    ("Mass", "mass"),
    ("Radius", RADIUS),
    ("Spin En", "spin_energy"),
    ("Tran En", "translational_energy"),
    ("NS dist", "segment_distance"),
    ("Pos x", "position_x"),
    ("Pos y", "position_y"),
    ("Pos z", "position_z"),
    ("Vel x", "velocity_x"),
    ("Vel y", "velocity_y"),
    ("Vel z", "velocity_z"),
];

pub(crate) struct Airbags {
    particles: usize,
    geometry_words: usize,
    particle_variables: Vec<Variable>,
    bag_variables: Vec<Variable>,
    /// Holds the id and the particles of each bag.
    bags: Vec<(i64, Range<usize>)>,
}

impl Airbags {
    pub fn read_control(cursor: &mut Cursor, control: &Control) -> Result<Self> {
        let (geometry_words, per_particle) = (cursor.count(9999, WHAT)?, cursor.count(9999, WHAT)?);
        let (particles, per_bag) = (
            cursor.count(MOST_ENTITIES, WHAT)?,
            cursor.count(9999, WHAT)?,
        );
        cursor.skip(usize::from(control.airbag_version == 4), WHAT)?;
        let mut variables =
            Variable::read_all(cursor, geometry_words + per_particle + per_bag, WHAT)?;
        let bag_variables = variables.split_off(geometry_words + per_particle);
        let particle_variables = variables.split_off(geometry_words);
        Ok(Self {
            particles,
            geometry_words,
            particle_variables,
            bag_variables,
            bags: Vec::new(),
        })
    }

    pub fn read_bags(&mut self, cursor: &mut Cursor, count: usize) -> Result<()> {
        for number in 1..=count {
            let start = *cursor;
            let bag = match cursor.integers(self.geometry_words, WHAT)?[..] {
                [first @ 1..=0x7fff_ffff, count @ 0..=0x7fff_ffff, id, ..] => {
                    Some((id, first as usize - 1..(first + count - 1) as usize))
                }
                _ => None,
            };
            let bag = bag.filter(|bag| bag.1.end <= self.particles);
            self.bags.push(bag.ok_or_else(|| {
                start.error(format!("airbag {number} has particles that do not exist"))
            })?);
        }
        Ok(())
    }

    /// Gives which particles exist and where they are; `None` where no state within `family_words`
    /// words can say.
    pub fn add_to(
        &self,
        assembly: &mut Assembly,
        catalogue: &mut FieldCatalogue,
        family_words: usize,
    ) -> Option<(Option<ParticlePresence>, FieldSource)> {
        let bags = catalogue.table(Entities::Run(0..self.bags.len()), self.bag_variables.len());
        let table = catalogue.table(
            Entities::Run(0..self.particles),
            self.particle_variables.len(),
        );
        for (row, (id, _)) in self.bags.iter().enumerate() {
            for (column, variable) in self.bag_variables.iter().enumerate() {
                let name = ["active_particles", "volume"]
                    .get(column)
                    .copied()
                    .unwrap_or(&variable.name);
                let word = CurveWord::real(bags.start + row * bags.row_words + column);
                catalogue.add_curve(
                    &format!("airbag {id}"),
                    name,
                    CurveWord {
                        integer: variable.is_integer(),
                        ..word
                    },
                );
            }
        }
        let mut names: Vec<&str> = self
            .particle_variables
            .iter()
            .map(|one| common_name(&one.name, &NAMES))
            .collect();
        if names.len() == NAMES.len() && !names.contains(&"position_x") {
            names = NAMES.map(|name| name.1).to_vec();
        }
        let vector = |first: usize| {
            names
                .windows(3)
                .position(|three| (0..3).all(|n| three[n] == NAMES[first + n].1))
        };
        let (position, velocity) = (vector(8), vector(11));
        let Some(position) = position.filter(|_| table.words() <= family_words) else {
            catalogue
                .warnings
                .push(format!("{WHAT} have no positions, and are left out"));
            return None;
        };

        let mut parts = vec![assembly.parts.len() as u32; self.particles];
        for (id, particles) in &self.bags {
            parts[particles.clone()]
                .fill(assembly.add_part(None, format!("Airbag {id} particles")));
        }
        let nodes = assembly.add_nodes(&vec![[0.0; 3]; self.particles], None);
        let elements = assembly.add_particles(
            nodes.clone().map(|node| node as u32).collect(),
            Membership::Each(parts),
        );
        let on_nodes = Table {
            entities: Entities::Run(nodes),
            ..table
        };
        let on_elements = Table {
            entities: Entities::Run(elements.clone()),
            ..table
        };
        if let Some(velocity) = velocity {
            catalogue.add_piece("velocity", Location::Node, on_nodes.columns(velocity, 3));
        }
        for (column, (name, variable)) in names.iter().zip(&self.particle_variables).enumerate() {
            if !velocity
                .into_iter()
                .chain([position])
                .any(|first| (first..first + 3).contains(&column))
            {
                let piece = FieldSource {
                    integers: variable.is_integer(),
                    ..on_elements.columns(column, 1)
                };
                catalogue.add_piece(name, Location::Element, piece);
            }
        }
        let groups = self
            .bags
            .iter()
            .map(|(_, bag)| elements.start + bag.start..elements.start + bag.end)
            .collect();
        let counts = self.bag_variables.first().map(|first| FieldSource {
            integers: first.is_integer(),
            ..bags.columns(0, 1)
        });
        Some((
            counts.map(|counts| ParticlePresence::Counts { counts, groups }),
            on_nodes.columns(position, 3),
        ))
    }
}
