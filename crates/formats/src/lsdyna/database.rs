//! Opens one root with its members: a d3plot, or any database that is laid out like one.

use std::sync::Arc;

use fringeview_model::{Axis, Entities, Location, Progress, Result, State, Summary, ValueType};

use super::assembly::Assembly;
use super::control::{Control, Deletion};
use super::cursor::Cursor;
use super::domains::Domains;
use super::family::Family;
use super::fields::{Catalogue, Origin};
use super::layout::Layout;
use super::particles::RADIUS;
use super::reader::{Additions, StateReader};
use super::records::HISTORY;
use super::rigid::{FULL_WORDS, POSE_WORDS, Rate, RigidMotion};
use super::sections::Sections;
use super::states::{Ruler, Start, States};
use super::volume::Volume;
use super::{geometry, globals, interface, root};

pub(super) fn read(family: Family, progress: &Progress) -> Result<(Summary, StateReader)> {
    read_with(family, true, progress)
}

/// Leaves out the geometry if `field` is on elements, which shows only once the states are laid out.
pub(super) fn read_for(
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
    let signature = family.signature;
    let control = Control::read(&Volume::new(&family.root, &[]), signature)?;
    let volume = root::volume(&family, &control)?;
    let sections = Sections::find(
        Cursor::new(&volume, control.format, control.words.len()),
        &control,
    )?;
    let mut summary = summary_of(&family);
    let warnings = &mut summary.warnings;
    warnings.extend_from_slice(&sections.warnings);
    let elements = if needs_geometry {
        None
    } else {
        geometry::read_elements_alone(&control, &sections)?
    };
    let mut assembly = elements.map_or_else(
        || geometry::read_structure(&control, &sections, progress, warnings),
        Ok,
    )?;

    let family_words = family.len() as usize / control.format.size();
    let mut catalogue = Catalogue::new(control.format.precision);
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
    let known = lengths.iter().filter(|_| sections.domains.is_ok());
    let mut rulers: Vec<_> = known
        .map(|&length| (length, Ruler::Extended(words(length), &measure)))
        .collect();
    rulers.extend(
        (control.domains > 0).then(|| (lengths[0], Ruler::Unknown(words(lengths[0]), &recognise))),
    );
    let (titles, starts) = root::read_tail(&family, &control, sections.end, rulers[0].1, warnings)?;
    let (states, (body_words, ruler)) = locate(&starts, &control, &rulers, progress, warnings)?;
    let (has_states, domains_fit) = (
        !states.places.is_empty(),
        !matches!(ruler, Ruler::Unknown(..)),
    );
    let domain_start = ruler.least_words();

    titles.name(&mut assembly.parts[..control.parts]);
    if signature.is_interface() {
        interface::name_surfaces(&titles, &mut assembly.parts[..control.parts]);
        layout.segments.iter().for_each(|table| {
            interface::add_fields(&control, table, &titles.labels, &mut catalogue)
        });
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
                "the multi-solver domains are left out ({cause}); where a file holds several states of differing \
                 length, only its first is shown"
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
            for (name, rate, _) in rates.into_iter().filter(|rate| rate.2) {
                catalogue.add(name, Location::Node, ValueType::Vector, Origin::Rigid(rate));
            }
        }
        if let Some(positions) = &additions.gas_positions
            && let Entities::Run(nodes) = &positions.table.entities
        {
            for axis in 0..3 {
                let first = positions.read(states.cursor(0), axis)?;
                assembly.nodes[nodes.clone()]
                    .iter_mut()
                    .zip(first)
                    .for_each(|(node, value)| node[axis] = value);
            }
        }
        warnings.append(&mut catalogue.warnings);
        warnings.extend(signature.caution());
    } else {
        catalogue = Catalogue::new(control.format.precision);
    }

    summary.parts = std::mem::take(&mut assembly.parts);
    let mesh = Arc::new(assembly.finish(summary.parts.len(), volume.path())?);
    domains.prove(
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
    summary.radius_field = summary
        .fields
        .iter()
        .any(|field| field.name == RADIUS)
        .then(|| RADIUS.into());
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

/// What is known of a model before its root is read.
pub(super) fn summary_of(family: &Family) -> Summary {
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
            .map(|member| member.1.path().to_owned()),
    );
    Summary {
        axis: signature.axis(),
        warnings: family.warnings.clone(),
        ..summary
    }
}

/// In the order that a state has them.
fn add_particles_and_roads(
    sections: &Sections,
    family_words: usize,
    assembly: &mut Assembly,
    catalogue: &mut Catalogue,
    warnings: &mut Vec<String>,
) -> Additions {
    let mut additions = Additions::default();
    additions.presences.extend(
        sections
            .sph
            .as_ref()
            .map(|sph| sph.add_to(assembly, catalogue)),
    );
    for spheres in &sections.spheres {
        match spheres.add_to(assembly, catalogue) {
            Ok(presence) => additions.presences.extend(presence),
            Err(warning) => warnings.push(warning),
        }
    }
    if let Some((presence, positions)) = sections
        .airbags
        .as_ref()
        .and_then(|bags| bags.add_to(assembly, catalogue, family_words))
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

/// The states under the first ruler that an end marker bears out, or else under the first.
fn locate<'a, T: Copy>(
    starts: &[Start],
    control: &Control,
    rulers: &[(T, Ruler<'a>)],
    progress: &Progress,
    warnings: &mut Vec<String>,
) -> Result<(States, (T, Ruler<'a>))> {
    let attempt = |choice: (T, Ruler<'a>)| {
        let mut warnings = Vec::new();
        States::locate(starts, control.signature, choice.1, progress, &mut warnings)
            .map(|states| (states, choice, warnings))
    };
    let mut best = attempt(rulers[0])?;
    for &choice in &rulers[1..] {
        if !best.0.confirmed {
            best = Some(attempt(choice)?)
                .filter(|other| other.0.confirmed)
                .unwrap_or(best);
        }
    }
    let (mut states, choice, found) = best;
    warnings.extend(found);
    if control.signature.is_trimmed() && !states.confirmed && !states.places.is_empty() {
        warnings.push(
            "the output is trimmed, and no end marker bears out what is left of a state; no results are shown".into(),
        );
        states.places.clear();
    }
    Ok((states, choice))
}

/// Whether a state starts here, judged by its deletion table, which repeats each element's part.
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
