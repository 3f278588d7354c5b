//! The curves that take a field as a function of space.

use fringeview_analysis::signal::Filter;
use fringeview_analysis::spatial::{Integrals, integrals, point_history, profile};
use fringeview_analysis::{Component, FieldQuery, Series, nearest_state};
use fringeview_model::{Choice, Error, Progress, Result};
use fringeview_view::{Integrated, Plot, Quantity, Sampling, Scope, Units};

use super::filtering::filtered;
use super::labels::place_words;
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
pub(super) fn share_a_pass(one: &Sampling, other: &Sampling) -> bool {
    match (one, other) {
        (Sampling::Integral { region, .. }, Sampling::Integral { region: other, .. }) => {
            region == other
        }
        _ => one == other,
    }
}

/// The samplings all [`share_a_pass`]. The curves have no names yet.
pub(super) fn read(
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
            let mut series = Series::over_states(model, values);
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
                    let series = Series::over_states(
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
