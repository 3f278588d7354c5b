//! The curves that take a field as a function of space: how they are read, and what they are called.

use fringeview_analysis::signal::Filter;
use fringeview_analysis::spatial::{
    Course, Integrals, Region, SectionPlane, integrals, point_history, profile,
};
use fringeview_analysis::{Component, FieldQuery, Series, nearest_state};
use fringeview_model::{Choice, Error, Progress, Result, short_list};
use fringeview_view::{Along, Integrated, Plot, Quantity, Sampling, Scope, Units, short};
use glam::DVec3;

use crate::clock::axis_value;
use crate::curves::{filtered, narrowing_words, over_states};
use crate::quantities::Dimension;
use crate::runs::Run;

/// Returns the plot with each profile that follows the timeline in the state of the `lead` run, or
/// in the nearest of its own.
pub fn in_state(plot: &Plot, runs: &[Run], lead: usize, state: usize) -> Plot {
    let mut plot = plot.clone();
    for trace in &mut plot.curves {
        let (number, models) = (trace.run, runs.get(lead).zip(runs.get(trace.run)));
        if let Some((own, (lead_run, run))) = trace.profile_state_mut().zip(models) {
            own.get_or_insert_with(|| {
                if number == lead {
                    state
                } else {
                    nearest_state(&lead_run.model, state, &run.model)
                }
            });
        }
    }
    plot
}

/// Whether two come of one pass over the run.
pub(crate) fn share_a_pass(one: &Sampling, other: &Sampling) -> bool {
    match (one, other) {
        (Sampling::Integral { region, .. }, Sampling::Integral { region: other, .. }) => {
            region == other
        }
        _ => one == other,
    }
}

/// The samplings all [`share_a_pass`]. The curves have no names yet.
pub(crate) fn read(
    query: &FieldQuery,
    scope: &Scope,
    samplings: &[&Sampling],
    filter: Option<Filter>,
    run: &Run,
    progress: &Progress,
) -> Result<Vec<Result<Series>>> {
    let (model, choice) = (&*run.model, query.choice());
    let is_channel = matches!(choice.component, Component::Stored(_))
        && (query.field().layers == 1 || !choice.layer.is_combined());
    let selection = scope.selection(model)?;
    let series = match samplings[0] {
        _ if filter.is_some()
            && (!is_channel || matches!(samplings[0], Sampling::Profile { .. })) =>
        {
            return Err(Error::request(
                "at a point or in an integral, only a stored component in one layer can be filtered, and over time",
            ));
        }
        &Sampling::Point(point) => {
            let values = point_history(query, &selection, point, &run.locators, progress)?;
            let is_outside = values.iter().all(|value| value.is_nan());
            let mut series = over_states(model, values.into_iter());
            series.notes.extend(is_outside.then(|| {
                format!(
                    "{} lies in no element that counts and has a value",
                    place_words(point)
                )
            }));
            series
        }
        Sampling::Profile {
            course,
            against,
            state,
        } => {
            let selected = query.selected(&selection, state.unwrap_or(model.state_count()))?;
            let found = profile(query, &selected, course, &run.locators, progress)?;
            let branches = found.branches.iter().map(|branch| {
                branch
                    .iter()
                    .map(|station| [against.of(station), station.value])
                    .collect()
            });
            // A point without a value keeps the branches apart.
            let points = branches.collect::<Vec<Vec<_>>>().join(&[f64::NAN; 2]);
            Series {
                name: String::new(),
                abscissa: against.word().into(),
                points,
                notes: found.notes,
            }
        }
        &Sampling::Integral { region, .. } => {
            let found = integrals(
                query,
                &selection,
                region,
                &Vec::from_iter(1..=model.state_count()),
                progress,
            )?;
            let curve = |sampling: &&Sampling| match **sampling {
                Sampling::Integral {
                    quantity, about, ..
                } if integrated_quantities(query, &found).contains(&quantity) => {
                    let series = over_states(
                        model,
                        found.states.iter().map(|state| quantity.of(state, about)),
                    );
                    filtered(
                        Series {
                            notes: found.notes.clone(),
                            ..series
                        },
                        filter,
                    )
                }
                _ => Err(Error::request(
                    "a flux needs a vector and a force a scalar, and both need a surface",
                )),
            };
            return Ok(samplings.iter().map(curve).collect());
        }
    };
    Ok(vec![filtered(series, filter); samplings.len()])
}

/// Returns what these integrals can tell.
pub fn integrated_quantities(query: &FieldQuery, found: &Integrals) -> Vec<Integrated> {
    let mut quantities = vec![Integrated::Measure, Integrated::Integral, Integrated::Mean];
    if found.has_flux(query.field()) {
        quantities.push(Integrated::Flux);
    } else if found.normal.is_some() && query.field().components().len() == 1 {
        quantities.extend([Integrated::FORCE, Integrated::MOMENT].concat());
    }
    quantities
}

/// `size` is the dimension of what is integrated over, where that is known.
pub fn integrated_dimension(
    quantity: Integrated,
    of_field: Dimension,
    size: Option<usize>,
    units: &Units,
) -> Dimension {
    let length = |power: usize| {
        Some(format!(
            "{}{}",
            units.stored(Quantity::Length)?.symbol,
            ["", "", "²", "³", "⁴"][power]
        ))
    };
    let times_length = |power: usize| {
        Some(format!(
            "{}·{}",
            of_field.stored_unit(units)?.symbol,
            length(power)?
        ))
    };
    let is_stress = of_field == Dimension::Of(Quantity::Stress);
    let stated = match (quantity, size) {
        (Integrated::Mean, _) => return of_field,
        (_, None | Some(0)) => None,
        (Integrated::Measure, Some(size)) => length(size),
        (Integrated::Mx | Integrated::My | Integrated::Mz, Some(2)) if is_stress => {
            return Dimension::Of(Quantity::Moment);
        }
        (Integrated::Mx | Integrated::My | Integrated::Mz, Some(size)) => times_length(size + 1),
        (_, Some(2)) if is_stress => return Dimension::Of(Quantity::Force),
        (_, Some(size)) => times_length(size),
    };
    stated.map_or(Dimension::Unknown, Dimension::Stated)
}

pub(crate) fn is_profile(abscissa: &str) -> bool {
    Along::from_word(abscissa).is_some()
}

pub fn place_words(place: DVec3) -> String {
    format!(
        "({})",
        place.to_array().map(|along| short(along, 5)).join(", ")
    )
}

/// Writes a plane as `--section` takes it.
pub fn plane_words(plane: SectionPlane) -> String {
    let normal = match DVec3::AXES.iter().position(|&axis| axis == plane.normal) {
        Some(axis) => ["x", "y", "z"][axis].into(),
        None => plane
            .normal
            .to_array()
            .map(|along| short(along, 3))
            .join(","),
    };
    format!("{normal}={}", short(plane.offset, 5))
}

pub(crate) fn scope_words(scope: &Scope) -> Vec<String> {
    let ids: Vec<String> = scope.parts.iter().flatten().map(i64::to_string).collect();
    let parts = scope.parts.as_ref().map(|_| match ids.len() {
        1 => format!("part {}", ids[0]),
        2..=4 => format!("parts {}", short_list(&ids)),
        count => format!("{count} parts"),
    });
    parts
        .into_iter()
        .chain(narrowing_words(scope.group.as_deref(), &scope.blanking))
        .collect()
}

fn course_words(course: &Course) -> String {
    match course {
        Course::Line {
            ends: [from, to], ..
        } => format!("{} to {}", place_words(*from), place_words(*to)),
        Course::Nodes(nodes) if nodes.is_empty() => "an empty path".into(),
        Course::Nodes(nodes) => format!(
            "nodes {}",
            short_list(&Vec::from_iter(
                nodes.iter().map(|node| node.id.to_string())
            ))
        ),
        Course::Edge(id) => format!("edge of part {id}"),
        Course::Cut(plane) => format!("cut {}", plane_words(*plane)),
        Course::Grid(line) => format!("grid line {line}"),
    }
}

/// Says where a curve is taken, as in `section x=100, part 3`.
pub(crate) fn owner_words(at: &Sampling, scope: &Scope, run: &Run, units: &Units) -> String {
    let mut words = match at {
        Sampling::Point(point) => vec![format!("point {}", place_words(*point))],
        Sampling::Profile { course, .. } => vec![course_words(course)],
        Sampling::Integral {
            region: Region::Cells,
            ..
        } if scope.parts.is_some() => Vec::new(),
        Sampling::Integral {
            region: Region::Cells,
            ..
        } => vec!["whole model".into()],
        Sampling::Integral {
            region: Region::Boundary,
            ..
        } => vec!["boundary".into()],
        Sampling::Integral {
            region: Region::Section(plane),
            ..
        } => vec![format!("section {}", plane_words(*plane))],
        Sampling::Integral {
            region: Region::Grid(surface),
            ..
        } => vec![format!("grid surface {surface}")],
    };
    words.extend(scope_words(scope));
    if let Sampling::Profile {
        state: Some(state), ..
    } = at
    {
        words.push(axis_value(&run.model, *state, units));
    }
    words.join(", ")
}

/// Says which number it is, from the `description` of its field's.
pub(crate) fn heading(at: &Sampling, field: &str, description: String) -> String {
    match *at {
        Sampling::Point(_) | Sampling::Profile { .. } => description,
        Sampling::Integral {
            quantity: Integrated::Measure,
            ..
        } => "measure".into(),
        Sampling::Integral {
            quantity: Integrated::Flux,
            ..
        } => format!("flux of {field}"),
        Sampling::Integral {
            quantity, about, ..
        } if Integrated::MOMENT.contains(&quantity) => {
            format!(
                "{description}, {} about {}",
                quantity.label(),
                place_words(about)
            )
        }
        Sampling::Integral { quantity, .. } => format!("{description}, {}", quantity.label()),
    }
}
