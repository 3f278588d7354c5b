//! Opens one root with its members: a d3plot, or any database that is laid out like one.

use std::sync::Arc;

use fringeview_model::{Axis, Entities, Location, Progress, Result, State, Summary, ValueType};

use crate::lsdyna::databases::interface;
use crate::lsdyna::domains::Domains;
use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::files::family::Family;
use crate::lsdyna::files::volume::Volume;
use crate::lsdyna::header::control::{Control, Deletion};
use crate::lsdyna::header::root;
use crate::lsdyna::header::sections::Sections;
use crate::lsdyna::mesh::assembly::Assembly;
use crate::lsdyna::mesh::geometry;
use crate::lsdyna::particles::RADIUS;
use crate::lsdyna::state::fields::{FieldCatalogue, Origin};
use crate::lsdyna::state::index::{Start, StateLength, States};
use crate::lsdyna::state::layout::Layout;
use crate::lsdyna::state::reader::{Additions, StateReader};
use crate::lsdyna::state::records::HISTORY;
use crate::lsdyna::state::rigid::{FULL_WORDS, POSE_WORDS, Rate, RigidMotion};
use crate::lsdyna::state::{globals, thick_shells};

pub(crate) fn read(family: Family, progress: &Progress) -> Result<(Summary, StateReader)> {
    read_with(family, true, progress)
}

/// Leaves out the geometry if `field` is on elements, which shows only once the states are laid
/// out.
pub(crate) fn read_for(
    field: &str,
    family: Family,
    progress: &Progress,
) -> Result<(Summary, StateReader)> {
    let (summary, reader) = read_with(family.clone(), false, progress)?;
    let named = summary.fields.iter().find(|known| known.name == field);
    let is_on_elements = named.is_some_and(|field| field.location == Location::Element);
    if is_on_elements || !reader.mesh.nodes.is_empty() {
        Ok((summary, reader))
    } else {
        read(family, progress)
    }
}

fn read_with(
    family: Family,
    needs_geometry: bool,
    progress: &Progress,
) -> Result<(Summary, StateReader)> {
    let control = Control::read(&Volume::new(&family.root, &[]), family.signature)?;
    let (mut summary, reader) = read_as(control, &family, needs_geometry, progress)?;
    if let Some(table) = &reader.layout.thick_shells
        && thick_shells::has_two_orders(&reader.control)
        && !summary.states.is_empty()
    {
        match thick_shells::are_strains_early(&reader.control, table, &reader.states)? {
            Some(true) => {
                let mut control = reader.control;
                control.has_early_strains = true;
                return read_as(control, &family, needs_geometry, progress);
            }
            Some(false) => {}
            None => summary.warnings.push(thick_shells::UNSETTLED.into()),
        }
    }
    Ok((summary, reader))
}

fn read_as(
    control: Control,
    family: &Family,
    needs_geometry: bool,
    progress: &Progress,
) -> Result<(Summary, StateReader)> {
    let signature = family.signature;
    let volume = root::volume(family, &control)?;
    let sections = Sections::find(
        Cursor::new(&volume, control.format, control.words.len()),
        &control,
    )?;
    let mut summary = summary_of(family);
    let warnings = &mut summary.warnings;
    warnings.extend_from_slice(&sections.warnings);
    let mut elements = None;
    if !needs_geometry {
        elements = geometry::read_elements_alone(&control, &sections)?;
    }
    let mut assembly = match elements {
        Some(elements) => elements,
        None => geometry::read_structure(&control, &sections, progress, warnings)?,
    };

    let family_words = family.len() as usize / control.format.size();
    let mut catalogue = FieldCatalogue::new(control.format.precision);
    globals::lay_out(&control, &assembly.parts, family_words, &mut catalogue);
    let layout = Layout::new(&control, &sections, &assembly, &mut catalogue);
    let mut additions = add_particles_and_roads(
        &sections,
        family_words,
        &mut assembly,
        &mut catalogue,
        warnings,
    );
    let mut domains = sections
        .domains
        .as_deref()
        .map(Domains::new)
        .unwrap_or_default();

    // Where the manual allows a state several lengths, the end markers choose.
    let measure = |start: Cursor| domains.measure(start);
    let recognise = |state: Cursor| is_recognisable(state, &control, &layout, &assembly);
    let bodies = sections
        .rigid_bodies
        .as_ref()
        .map_or(0, |rigid| rigid.bodies.len());
    let lengths = match control.node_output.velocity {
        _ if bodies == 0 => &[POSE_WORDS][..],
        true => &[FULL_WORDS, POSE_WORDS],
        false => &[POSE_WORDS, FULL_WORDS],
    };
    let words = |body_words: usize| catalogue.end + bodies * body_words;
    let mut candidates = Vec::new();
    if sections.domains.is_ok() {
        for &body_words in lengths {
            candidates.push(Candidate {
                body_words,
                state_length: StateLength::Extended(words(body_words), &measure),
            });
        }
    }
    if control.domains > 0 {
        candidates.push(Candidate {
            body_words: lengths[0],
            state_length: StateLength::Unknown(words(lengths[0]), &recognise),
        });
    }
    let (titles, starts) = root::read_tail(
        family,
        &control,
        sections.end,
        candidates[0].state_length,
        warnings,
    )?;
    let (
        states,
        Candidate {
            body_words,
            state_length,
        },
    ) = locate(&starts, &control, &candidates, progress, warnings)?;
    let has_states = !states.places.is_empty();
    let domains_fit = !matches!(state_length, StateLength::Unknown(..));
    let domain_start = state_length.least_words();
    log::debug!(
        "{}: release {:?}, {:?}, states of {domain_start} words, end marker found: {}",
        signature.database(),
        control.release,
        control.format,
        states.confirmed
    );

    titles.name(&mut assembly.parts[..control.parts]);
    if signature.is_interface() {
        interface::name_surfaces(&titles, &mut assembly.parts[..control.parts]);
        if let Some(table) = &layout.segments {
            interface::add_fields(&control, table, &titles.labels, &mut catalogue);
        }
    }
    match &sections.domains {
        Ok(headers) if domains_fit => {
            domains.add_to(
                headers,
                &control,
                &titles,
                family_words,
                &mut assembly,
                &mut catalogue,
                warnings,
            );
        }
        undecoded => {
            let cause = undecoded.as_ref().err().map_or(
                "they do not fit the end markers".into(),
                ToString::to_string,
            );
            warnings.push(format!(
                "the multi-solver domains are left out ({cause}); where a file holds \
                 several states of differing length, only its first is shown"
            ));
            domains = Domains::default();
        }
    }
    if has_states {
        if let Some(rigid) = &sections.rigid_bodies {
            additions.rigid = Some(RigidMotion::new(
                rigid,
                catalogue.end,
                body_words,
                &states,
                warnings,
            )?);
            let output = &control.node_output;
            let rates = [
                ("displacement", Rate::Displacement, true),
                (
                    "velocity",
                    Rate::Velocity,
                    output.velocity && body_words == FULL_WORDS,
                ),
                (
                    "acceleration",
                    Rate::Acceleration,
                    output.acceleration && body_words == FULL_WORDS,
                ),
            ];
            for (name, rate, is_written) in rates {
                if is_written {
                    catalogue.add(name, Location::Node, ValueType::Vector, Origin::Rigid(rate));
                }
            }
        }
        if let Some(positions) = &additions.gas_positions
            && let Entities::Run(nodes) = &positions.table.entities
        {
            for axis in 0..3 {
                let first = positions.read(states.cursor(0), axis)?;
                for (node, value) in assembly.nodes[nodes.clone()].iter_mut().zip(first) {
                    node[axis] = value;
                }
            }
        }
        globals::name_wall_normals(&states, &mut catalogue)?;
        warnings.append(&mut catalogue.warnings);
        warnings.extend(signature.caution());
    } else {
        catalogue = FieldCatalogue::new(control.format.precision);
    }

    summary.parts = std::mem::take(&mut assembly.parts);
    let mesh = Arc::new(assembly.finish(summary.parts.len(), volume.path())?);
    domains.validate(
        domain_start,
        summary.parts.len(),
        &mesh,
        &states,
        &mut summary.warnings,
    );
    catalogue
        .fields
        .sort_by_key(|(field, _)| field.name.starts_with(HISTORY));
    let (origins, curves);
    (summary.fields, origins) = catalogue.fields.into_iter().unzip();
    (summary.curves, curves) = catalogue.curves.into_iter().unzip();
    summary.title = if titles.model.is_empty() {
        &control.title
    } else {
        &titles.model
    }
    .clone();
    let label = |number| {
        if summary.axis == Axis::Mode {
            format!("mode {number}")
        } else {
            String::new()
        }
    };
    summary.states = states
        .places
        .iter()
        .zip(1..)
        .map(|(place, n)| State {
            label: label(n),
            ..State::at(place.time)
        })
        .collect();
    summary.geometry_moves = has_states && (layout.motion.is_some() || additions.move_nodes());
    summary.elements_can_be_deleted =
        has_states && (layout.deletion.is_some() || !additions.presences.is_empty());
    if summary.fields.iter().any(|field| field.name == RADIUS) {
        summary.radius_field = Some(RADIUS.into());
    }
    Ok((
        summary,
        StateReader {
            control,
            layout,
            additions,
            domains,
            mesh,
            states: Arc::new(states),
            origins,
            curves,
        },
    ))
}

/// Returns what is known of a model before its root is read.
pub(crate) fn summary_of(family: &Family) -> Summary {
    let signature = family.signature;
    let mut summary = Summary::new(
        signature.database(),
        family.root.path().to_owned(),
        signature.format.precision,
    );
    summary.files.extend(
        family
            .members
            .iter()
            .map(|member| member.source.path().to_owned()),
    );
    Summary {
        axis: signature.axis(),
        warnings: family.warnings.clone(),
        ..summary
    }
}

/// Adds particles and roads in the order in which a state has them.
fn add_particles_and_roads(
    sections: &Sections,
    family_words: usize,
    assembly: &mut Assembly,
    catalogue: &mut FieldCatalogue,
    warnings: &mut Vec<String>,
) -> Additions {
    let mut additions = Additions::default();
    if let Some(sph) = &sections.sph {
        additions.presences.push(sph.add_to(assembly, catalogue));
    }
    for spheres in &sections.spheres {
        match spheres.add_to(assembly, catalogue) {
            Ok(presence) => additions.presences.extend(presence),
            Err(warning) => warnings.push(warning),
        }
    }
    if let Some(bags) = &sections.airbags
        && let Some((presence, positions)) = bags.add_to(assembly, catalogue, family_words)
    {
        additions.presences.extend(presence);
        additions.gas_positions = Some(positions);
    }
    additions.road = sections
        .road
        .as_ref()
        .map(|road| road.add_to(assembly, catalogue));
    additions
}

/// One reading of how long a state is.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    /// The number of words that each rigid body has in a state.
    body_words: usize,
    state_length: StateLength<'a>,
}

/// Finds the states by the first candidate that an end marker confirms, or else by the first.
fn locate<'a>(
    starts: &[Start],
    control: &Control,
    candidates: &[Candidate<'a>],
    progress: &Progress,
    warnings: &mut Vec<String>,
) -> Result<(States, Candidate<'a>)> {
    let attempt = |candidate: Candidate| {
        let mut warnings = Vec::new();
        let states = States::locate(
            starts,
            control.signature,
            candidate.state_length,
            progress,
            &mut warnings,
        )?;
        Result::<_>::Ok((states, warnings))
    };
    let mut choice = candidates[0];
    let (mut states, mut found) = attempt(choice)?;
    for &candidate in &candidates[1..] {
        if states.confirmed {
            break;
        }
        let (other_states, other_found) = attempt(candidate)?;
        if other_states.confirmed {
            (choice, states, found) = (candidate, other_states, other_found);
        }
    }
    warnings.extend(found);
    if control.signature.is_trimmed() && !states.confirmed && !states.places.is_empty() {
        warnings.push(
            "the output is trimmed, and no end marker bears out what is left of a state; no \
             results are shown"
                .into(),
        );
        states.places.clear();
    }
    Ok((states, choice))
}

/// Returns whether a state starts here, judged by its deletion table, which repeats each element's
/// part.
fn is_recognisable(state: Cursor, control: &Control, layout: &Layout, assembly: &Assembly) -> bool {
    let Some(table) = layout
        .deletion
        .as_ref()
        .filter(|_| control.deletion == Deletion::ByElement)
    else {
        // Only the start of a file is certain.
        return state.position == 0;
    };
    let Ok(flags) = state
        .ahead(table.start)
        .reals(table.words().min(4096), "a state")
    else {
        return false;
    };
    let parts = assembly
        .blocks
        .iter()
        .flat_map(|block| (0..block.cells.len()).map(|index| block.parts.get(index)));
    flags.iter().any(|&flag| flag != 0.0)
        && flags
            .iter()
            .zip(parts)
            .all(|(&flag, part)| flag == 0.0 || flag == (part + 1) as f64)
}
