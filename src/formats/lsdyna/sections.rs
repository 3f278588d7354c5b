//! Finds the sections of a root file. Those that are not decoded are measured and stepped over.

use super::control::{Class, Control};
use super::cursor::{Cursor, END_MARKER, MOST_ENTITIES, MOST_VALUES};
use crate::error::Result;
use crate::formats::source::Source;

const RIGID_MATERIAL: i64 = 20;

pub(super) struct Sections<'a> {
    /// For each part, whether states leave out its shells. Empty where none are left out.
    pub rigid_parts: Vec<bool>,
    pub coordinates: Cursor<'a>,
    connectivity: [Cursor<'a>; 4],
    pub ids: Cursor<'a>,
    /// Two words a solid.
    pub tetrahedron_nodes: Option<Cursor<'a>>,
    /// Where the mesh ends.
    pub end: Cursor<'a>,
    /// What particles and roads add to the end of each state.
    pub trailing_state_words: usize,
}

/// What a kind of particle adds after the mesh and to each state, as its control block says.
#[derive(Default)]
struct ParticleBlock {
    groups: usize,
    group_values: usize,
    particles: usize,
    particle_values: usize,
    state_words: usize,
}

impl<'a> Sections<'a> {
    pub fn find(source: &'a Source, control: &Control, warnings: &mut Vec<String>) -> Result<Self> {
        let mut cursor = Cursor::new(source, control.format, control.words);
        if control.higher_order_output > 0 {
            let what = "the list of higher-order parts";
            let parts = cursor.count(MOST_ENTITIES, what)?;
            cursor.skip(9 * parts, what)?;
        }
        let rigid_parts = if control.omits_rigid_shells { rigid_parts(&mut cursor)? } else { Vec::new() };
        cursor.skip(control.fluid_parts, "the list of fluid parts")?;
        let sph_values = if control.sph_particles > 0 { sph_values(&mut cursor)? } else { 0 };
        let spheres = des_blocks(&mut cursor, control.des_version)?;
        let airbags = if control.airbags > 0 { airbag_block(&mut cursor, control)? } else { ParticleBlock::default() };

        let coordinates = cursor.skip(3 * control.nodes, "the node coordinates")?;
        let mut connectivity = [cursor; 4];
        for class in Class::RECORD_ORDER {
            let words = control.elements(class).count * class.connectivity_words();
            connectivity[class as usize] = cursor.skip(words, &format!("the {} elements", class.name()))?;
        }
        let ids = cursor.skip(control.id_words, "the user ids")?;
        cursor.skip(2 * control.adapted_pairs, "the list of adapted elements")?;
        cursor.skip(2 * control.sph_particles, "the list of SPH particles")?;
        for block in &spheres {
            skip_des_records(&mut cursor, block.groups, block.group_values, 1)?;
            skip_des_records(&mut cursor, block.particles, block.particle_values, 5)?;
        }
        cursor.skip(airbags.groups * airbags.group_values, "the list of airbags")?;
        let road_words = if control.has_road { skip_road(&mut cursor)? } else { 0 };
        let tetrahedron_nodes = control
            .ten_node_tetrahedra
            .then(|| cursor.skip(2 * control.elements(Class::Solid).count, "the extra nodes of tetrahedra"))
            .transpose()?;
        if control.higher_order_elements || control.multi_solver {
            skip_to_marker(&mut cursor)?;
        }

        let unread = [
            (control.sph_particles > 0, "SPH particles"),
            (!spheres.is_empty(), "discrete element spheres"),
            (control.airbags > 0, "airbag particles"),
            (control.has_road, "rigid road surfaces"),
            (control.higher_order_elements || control.ten_node_tetrahedra, "the mid-side nodes of elements"),
            (control.solid_thermal_values > 0, "the thermal results of solids"),
        ];
        warnings.extend(unread.iter().filter(|(present, _)| *present).map(|(_, what)| format!("{what} are not read")));
        let particle_words = spheres.iter().chain([&airbags]).map(|block| block.state_words).sum::<usize>();
        let trailing_state_words = control.sph_particles * sph_values + particle_words + road_words;
        Ok(Self { rigid_parts, coordinates, connectivity, ids, tetrahedron_nodes, end: cursor, trailing_state_words })
    }

    pub fn connectivity(&self, class: Class) -> Cursor<'a> {
        self.connectivity[class as usize]
    }
}

fn rigid_parts(cursor: &mut Cursor) -> Result<Vec<bool>> {
    let what = "the material types";
    // The count of rigid shells is unreliable, so they are counted from their parts.
    cursor.skip(1, what)?;
    let parts = cursor.count(MOST_ENTITIES, what)?;
    Ok(cursor.integers(parts, what)?.into_iter().map(|material| material == RIGID_MATERIAL).collect())
}

/// The words of one particle in a state: its part, then as many as each flag says.
fn sph_values(cursor: &mut Cursor) -> Result<usize> {
    let what = "the SPH flags";
    let length = cursor.count(64, what)?;
    let flags = cursor.integers(length.saturating_sub(1), what)?;
    Ok(1 + flags.iter().map(|flag| flag.unsigned_abs().min(MOST_VALUES as u64) as usize).sum::<usize>())
}

/// Each variable has a type word, and a name of eight words.
fn skip_variables(cursor: &mut Cursor, variables: usize, what: &str) -> Result<()> {
    cursor.skip(9 * variables, what).map(drop)
}

fn des_blocks(cursor: &mut Cursor, version: usize) -> Result<Vec<ParticleBlock>> {
    let what = "the control words of discrete element spheres";
    match version {
        0 => return Ok(Vec::new()),
        2 => {}
        _ => return Err(cursor.error(format!("fringeview does not read version {version} of discrete element output"))),
    }
    let block = |cursor: &mut Cursor| {
        let mut words = [0; 8];
        for (index, word) in words.iter_mut().enumerate() {
            *word = cursor.count(if index < 4 { MOST_ENTITIES } else { MOST_VALUES }, what)?;
        }
        let [groups, particles, state_groups, state_particles, group_values, particle_values, per_group, per_particle] =
            words;
        cursor.skip(8, what)?;
        skip_variables(cursor, words[4..].iter().sum(), what)?;
        let state_words = state_groups * per_group + state_particles * per_particle;
        Ok(ParticleBlock { groups, group_values, particles, particle_values, state_words })
    };
    (0..cursor.count(64, what)?).map(|_| block(cursor)).collect()
}

/// A record's first `plain` variables are one word each; the others are lists that start with their length.
fn skip_des_records(cursor: &mut Cursor, records: usize, variables: usize, plain: usize) -> Result<()> {
    let what = "the list of discrete element spheres";
    if variables <= plain {
        return cursor.skip(records * variables, what).map(drop);
    }
    for _ in 0..records {
        cursor.skip(plain, what)?;
        for _ in plain..variables {
            let length = cursor.count(MOST_ENTITIES, what)?;
            cursor.skip(length, what)?;
        }
    }
    Ok(())
}

fn airbag_block(cursor: &mut Cursor, control: &Control) -> Result<ParticleBlock> {
    let what = "the control words of airbag particles";
    let group_values = cursor.count(MOST_VALUES, what)?;
    let per_particle = cursor.count(MOST_VALUES, what)?;
    let particles = cursor.count(MOST_ENTITIES, what)?;
    let per_group = cursor.count(MOST_VALUES, what)?;
    cursor.skip(usize::from(control.airbag_version == 4), what)?;
    skip_variables(cursor, group_values + per_particle + per_group, what)?;
    let state_words = control.airbags * per_group + particles * per_particle;
    Ok(ParticleBlock { groups: control.airbags, group_values, particles, particle_values: 0, state_words })
}

/// Returns the words that the surfaces add to each state.
fn skip_road(cursor: &mut Cursor) -> Result<usize> {
    let what = "the rigid road surfaces";
    let nodes = cursor.count(MOST_ENTITIES, what)?;
    let segments = cursor.count(MOST_ENTITIES, what)?;
    let surfaces = cursor.count(MOST_ENTITIES, what)?;
    let moves = cursor.integer(what)? != 0;
    cursor.skip(4 * nodes + 2 * surfaces + 4 * segments, what)?;
    Ok(if moves { 6 * surfaces } else { 0 })
}

fn skip_to_marker(cursor: &mut Cursor) -> Result<()> {
    let rest = cursor.peek(cursor.remaining())?;
    let marker = cursor.format.reals(&rest).position(|word| word == END_MARKER);
    *cursor = cursor.ahead(marker.unwrap_or(cursor.remaining()));
    Ok(())
}
