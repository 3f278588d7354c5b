//! The time history database d3thdt: the whole mesh, and curves for some of its nodes and elements.
//!
//! The manual gives two orders for a state. Each of its sections starts with the time again, which
//! tells them apart.

use std::ops::Range;
use std::sync::Arc;

use fringeview_model::{Field, Location, Mesh, Model, Progress, Reader, Result, Slab};

use crate::lsdyna::databases::d3plot;
use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::files::family::Family;
use crate::lsdyna::files::volume::Volume;
use crate::lsdyna::header::control::{Class, Control, Motion, PerClass};
use crate::lsdyna::header::root;
use crate::lsdyna::header::sections::Sections;
use crate::lsdyna::mesh::assembly::Assembly;
use crate::lsdyna::mesh::geometry;
use crate::lsdyna::state::fields::FieldCatalogue;
use crate::lsdyna::state::index::{CurveWord, StateLength, States};
use crate::lsdyna::state::records::{self, RecordEntry};
use crate::lsdyna::state::{globals, layout};

/// Addresses of the control words that count blocks of nodes, solids, beams, shells, thick shells
/// and particles.
pub(crate) const BLOCK_COUNTS: [usize; 6] = [25, 60, 61, 62, 63, 58];
const AXES: [&str; 3] = ["x", "y", "z"];

/// The blocks of entities that have histories.
#[derive(Default)]
struct HistoryBlocks {
    nodes: Vec<Range<usize>>,
    elements: PerClass<Vec<Range<usize>>>,
    particles: Vec<Range<usize>>,
}

impl HistoryBlocks {
    fn read(cursor: &mut Cursor, control: &Control) -> Result<Self> {
        let what = "the blocks of nodes and elements with histories";
        let mut read_blocks = |address: usize, limit: usize| {
            let mut blocks = Vec::new();
            for _ in 0..control.word(address) {
                let start = *cursor;
                let [first, last] = cursor.counts(what)?;
                if first == 0 || last < first || last > limit {
                    return Err(start.error(format!(
                        "a history block runs from {first} to {last} of {limit}"
                    )));
                }
                blocks.push(first - 1..last);
            }
            Ok(blocks)
        };
        let [nodes, elements @ .., particles] = BLOCK_COUNTS;
        let mut chosen = Self {
            nodes: read_blocks(nodes, control.nodes)?,
            ..Self::default()
        };
        for (class, address) in Class::ID_ORDER.into_iter().zip(elements) {
            chosen.elements[class] = read_blocks(address, control.elements(class).count)?;
        }
        chosen.particles = read_blocks(particles, control.sph_particles)?;
        Ok(chosen)
    }

    fn of(&self, class: Class) -> &[Range<usize>] {
        &self.elements[class]
    }
}

fn count(blocks: &[Range<usize>]) -> usize {
    blocks.iter().map(Range::len).sum()
}

/// The first word of each section of a state.
#[derive(Default)]
struct StateLayout {
    times: Vec<usize>,
    nodes: usize,
    records: PerClass<usize>,
    particles: usize,
    words: usize,
}

fn node_words(control: &Control) -> usize {
    let output = &control.node_output;
    let vectors = [
        output.motion != Motion::None,
        output.velocity,
        output.acceleration,
    ];
    output.temperatures.min(1)
        + control.dimensions * vectors.into_iter().filter(|&written| written).count()
}

impl StateLayout {
    /// `solids_first` puts the solids' values straight after their nodal data.
    fn new(
        control: &Control,
        chosen: &HistoryBlocks,
        particle_words: usize,
        solids_first: bool,
    ) -> Self {
        let mut plan = Self {
            words: 1 + control.globals,
            ..Self::default()
        };
        let mut section = |has_time: bool, blocks: &[Range<usize>], row_words: usize| {
            if has_time && !blocks.is_empty() {
                plan.times.push(plan.words);
                plan.words += 1;
            }
            plan.words += count(blocks) * row_words;
            plan.words - count(blocks) * row_words
        };
        let nodes = section(true, &chosen.nodes, node_words(control));
        section(false, &chosen.nodes, layout::cfd_names(control).len());
        let mut records = PerClass::default();
        // Each corner of an element has its number, its position and its velocity.
        for (class, corners) in [(Class::Solid, 8), (Class::ThickShell, 8), (Class::Shell, 4)] {
            section(true, chosen.of(class), 7 * corners);
            if class == Class::Solid && solids_first {
                records[class] = section(
                    false,
                    chosen.of(class),
                    control.elements(class).record_words,
                );
            }
        }
        for class in Class::RECORD_ORDER
            .into_iter()
            .skip(usize::from(solids_first))
        {
            records[class] = section(
                class == Class::Beam,
                chosen.of(class),
                control.elements(class).record_words,
            );
        }
        let particles = section(true, &chosen.particles, particle_words);
        Self {
            nodes,
            records,
            particles,
            ..plan
        }
    }

    /// Returns whether each section of the last state starts with its time.
    fn fits(&self, states: &States) -> bool {
        let Some(last) = states.places.len().checked_sub(1) else {
            return false;
        };
        let is_time = |&word: &usize| {
            states.cursor(last).ahead(word).reals(1, "a state")
                == Ok(vec![states.places[last].time])
        };
        self.times.iter().all(is_time)
    }
}

pub(crate) fn read(family: Family, progress: &Progress) -> Result<Model> {
    let volume = Volume::new(&family.root, &[]);
    let mut control = Control::read(&volume, family.signature)?;
    control.count_solid_strains();
    let mut cursor = Cursor::new(&volume, control.format, control.words.len());
    let chosen = HistoryBlocks::read(&mut cursor, &control)?;
    let sections = Sections::find(cursor, &control)?;
    let mut summary = d3plot::summary_of(&family);
    let warnings = &mut summary.warnings;
    let mut assembly = geometry::read_structure(&control, &sections, progress, warnings)?;

    let particle_words = sections.sph.as_ref().map_or(0, |sph| sph.record_words());
    let locate = |control: &Control| {
        let plans = [true, false]
            .map(|solids_first| StateLayout::new(control, &chosen, particle_words, solids_first));
        let (state_length, mut warnings) = (StateLength::Fixed(plans[0].words), Vec::new());
        let (titles, starts) =
            root::read_tail(&family, control, sections.end, state_length, &mut warnings)?;
        let signature = family.signature;
        let states = States::locate(&starts, signature, state_length, progress, &mut warnings)?;
        let plan = plans.into_iter().find(|plan| plan.fits(&states));
        Result::<_>::Ok((titles, states, plan, warnings))
    };
    let (mut titles, mut states, mut plan, mut found) = locate(&control)?;
    // A real root counts one global value more than its run's d3plot has, which may be the time.
    if plan.is_none() && control.globals > 0 {
        let mut shorter = control.clone();
        shorter.globals -= 1;
        let other = locate(&shorter)?;
        if other.1.confirmed && other.2.is_some() {
            (control, (titles, states, plan, found)) = (shorter, other);
        }
    }
    warnings.append(&mut found);
    let mut catalogue = FieldCatalogue::new(control.format.precision);
    if !states.places.is_empty() {
        match &plan {
            Some(plan) => {
                globals::lay_out(&control, &assembly.parts, plan.words, &mut catalogue);
                globals::name_wall_normals(&states, &mut catalogue)?;
                add_node_curves(
                    &control,
                    &chosen.nodes,
                    plan.nodes,
                    &assembly,
                    &mut catalogue,
                );
                add_element_curves(
                    &control,
                    &sections,
                    &chosen,
                    plan,
                    &assembly,
                    &mut catalogue,
                );
            }
            None => warnings.push(
                "the sections of a state do not start with its time, as the manual has \
                 them; no curves are shown"
                    .into(),
            ),
        }
    }
    warnings.append(&mut catalogue.warnings);
    titles.name(&mut assembly.parts);
    summary.title = if titles.model.is_empty() {
        control.title
    } else {
        titles.model
    };
    summary.parts = std::mem::take(&mut assembly.parts);
    let mesh = Arc::new(assembly.finish(summary.parts.len(), volume.path())?);
    let curves;
    (summary.curves, curves) = catalogue.curves.into_iter().unzip();
    Ok(Model::new(
        summary,
        Histories {
            mesh,
            states,
            curves,
        },
    ))
}

fn add_node_curves(
    control: &Control,
    blocks: &[Range<usize>],
    mut word: usize,
    assembly: &Assembly,
    catalogue: &mut FieldCatalogue,
) {
    let output = &control.node_output;
    for node in blocks.iter().cloned().flatten() {
        let owner = format!("node {}", assembly.node_ids.get(node));
        if output.temperatures > 0 {
            catalogue.add_curve(&owner, "temperature", CurveWord::real(word));
            word += 1;
        }
        // Each vector's name, and how much of the undeformed position it adds to what is stored.
        let motion: &[(&str, f64)] = match output.motion {
            Motion::None => &[],
            Motion::Coordinates => &[("coordinate", 0.0), ("displacement", -1.0)],
            Motion::Displacements => &[("coordinate", 1.0), ("displacement", 0.0)],
        };
        let rates = [
            ("velocity", output.velocity),
            ("acceleration", output.acceleration),
        ];
        let rates = rates.map(|(name, written)| Vec::from_iter(written.then_some((name, 0.0))));
        for vectors in [motion, &rates[0], &rates[1]]
            .into_iter()
            .filter(|vectors| !vectors.is_empty())
        {
            for ((name, sign), axis) in vectors
                .iter()
                .flat_map(|vector| (0..control.dimensions).map(move |axis| (vector, axis)))
            {
                let source = CurveWord {
                    offset: sign * assembly.nodes[node][axis],
                    ..CurveWord::real(word + axis)
                };
                catalogue.add_curve(&owner, &format!("{name}_{}", AXES[axis]), source);
            }
            word += control.dimensions;
        }
    }
}

fn add_element_curves(
    control: &Control,
    sections: &Sections,
    chosen: &HistoryBlocks,
    plan: &StateLayout,
    assembly: &Assembly,
    catalogue: &mut FieldCatalogue,
) {
    for class in Class::ALL
        .into_iter()
        .filter(|&class| !chosen.of(class).is_empty())
    {
        let Some(block) = assembly.block(class.kind()) else {
            continue;
        };
        let words = named_words(
            control,
            records::quantities(control, class, &mut catalogue.warnings),
        );
        for (row, element) in chosen.of(class).iter().cloned().flatten().enumerate() {
            let owner = format!("{} {}", class.name(), block.ids.get(element));
            let start = plan.records[class] + row * control.elements(class).record_words;
            for (name, word) in words.iter() {
                catalogue.add_curve(&owner, name, CurveWord::real(start + word));
            }
        }
    }
    let Some(sph) = &sections.sph else { return };
    let words = named_words(control, sph.quantities());
    for (row, particle) in chosen.particles.iter().cloned().flatten().enumerate() {
        let id = sph
            .nodes
            .get(particle)
            .map_or(particle as i64 + 1, |&node| {
                assembly.node_ids.get(node as usize)
            });
        let (owner, start) = (
            format!("particle {id}"),
            plan.particles + row * sph.record_words(),
        );
        for (name, word) in words.iter() {
            catalogue.add_curve(&owner, name, CurveWord::real(start + word));
        }
    }
}

/// Returns a name such as `stress_xx (inner)` for each word of a record.
fn named_words(control: &Control, quantities: Vec<RecordEntry>) -> Vec<(String, usize)> {
    let mut words = Vec::new();
    for RecordEntry {
        name,
        value_type,
        layers,
        surfaces,
    } in quantities
    {
        let field = Field::new(
            &name,
            Location::Element,
            value_type,
            control.format.precision,
        );
        for (layer, start) in layers.iter().enumerate() {
            let place = match surfaces.get(layer) {
                Some(surface) => format!(" ({})", surface.name()),
                None if layers.len() > 1 => format!(" (point {})", layer + 1),
                None => String::new(),
            };
            words.extend(
                field.components().into_iter().zip(*start..).map(
                    |(component, word)| match component {
                        "value" => (format!("{name}{place}"), word),
                        _ => (format!("{name}_{component}{place}"), word),
                    },
                ),
            );
        }
    }
    words
}

/// A mesh without states, and curves.
struct Histories {
    mesh: Arc<Mesh>,
    states: States,
    curves: Vec<CurveWord>,
}

impl Reader for Histories {
    fn mesh(&self, _index: usize) -> Result<Arc<Mesh>> {
        Ok(self.mesh.clone())
    }

    fn coordinates(&self, _index: usize) -> Result<Option<Vec<Slab>>> {
        Ok(None)
    }

    fn values(&self, _field: usize, _index: usize) -> Result<Vec<Slab>> {
        Ok(Vec::new())
    }

    fn curve(&self, curve: usize, progress: &Progress) -> Result<Vec<[f64; 2]>> {
        self.states.curve(self.curves[curve], progress)
    }
}
