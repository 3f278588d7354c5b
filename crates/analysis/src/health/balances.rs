//! The checks that rest on curves. They prefer glstat, which alone has all the energies.

use std::collections::HashMap;

use fringeview_model::{ElementKind, Entity, Model, Progress, Result};

use super::{Check, Culprit, Finding};
use crate::by_part::{PartCurves, greatest};
use crate::signal::{Points, interpolate};

/// A part with less of the model's internal energy has a ratio of two next-to-nothings.
const LEAST_SHARE_OF_A_PART: f64 = 0.01;
/// LS-DYNA starts its energies at 1e-20, so that it can divide by them.
const LEAST_ENERGY: f64 = 1e-15;
/// A run that starts with less than this share of its greatest energy is driven by loads.
const LEAST_STARTING_SHARE: f64 = 0.01;

/// Returns `None` for a curve that is not there, or has no points.
fn read(model: &Model, label: &str, progress: &Progress) -> Result<Option<Points>> {
    let Some((index, _)) = model.find_curve(label, progress)? else {
        return Ok(None);
    };
    Ok(Some(model.curve(index, progress)?).filter(|points| !points.is_empty()))
}

/// Gives a finding those of the curves that the model has.
fn shown_by(
    mut finding: Finding,
    labels: &[&str],
    model: &Model,
    progress: &Progress,
) -> Result<Finding> {
    for &label in labels {
        if model.find_curve(label, progress)?.is_some() {
            finding.curves.push(label.into());
        }
    }
    Ok(finding)
}

pub(super) fn energy(model: &Model, progress: &Progress) -> Result<Finding> {
    let check = Check::EnergyChange;
    for owner in ["glstat", "global"] {
        let names = [
            "total_energy",
            "kinetic_energy",
            "internal_energy",
            "external_work",
        ];
        let labels = names.map(|name| format!("{owner} {name}"));
        let Some(total) = read(model, &labels[0], progress)? else {
            continue;
        };
        let finding = match read(model, &labels[3], progress)? {
            _ if total.iter().any(|point| !point[1].is_finite()) => Finding::new(
                check,
                f64::MAX,
                format!("{} stops being a number", labels[0]),
            ),
            _ if total.len() < 2 => {
                Finding::unknown(check, format!("{} has only one point", labels[0]))
            }
            _ if greatest(&total) < LEAST_ENERGY => {
                Finding::unknown(check, "the run has no energy")
            }
            Some(work) => balance_with_work(&total, &work),
            None => balance_without_work(&total, owner),
        };
        return shown_by(
            finding,
            &labels.each_ref().map(String::as_str),
            model,
            progress,
        );
    }
    Ok(Finding::unknown(
        check,
        "there is no glstat, and the file has no total energy",
    ))
}

fn balance_with_work(total: &Points, work: &Points) -> Finding {
    let start = total[0][1] - work[0][1];
    let (mut gap, mut most_put_in) = (0.0_f64, 0.0_f64);
    for &[time, energy] in total {
        let put_in = start + interpolate(work, time);
        gap = gap.max((energy - put_in).abs());
        most_put_in = most_put_in.max(put_in.abs());
    }
    let basis = "glstat: total energy against initial energy plus external work";
    Finding::new(
        Check::EnergyChange,
        gap / most_put_in.max(LEAST_ENERGY),
        basis,
    )
}

/// A rise may be the work of loads, so only a loss is a fault for certain.
fn balance_without_work(total: &Points, owner: &str) -> Finding {
    let (check, start, most) = (Check::EnergyChange, total[0][1], greatest(total));
    if start < LEAST_STARTING_SHARE * most {
        return Finding::unknown(
            check,
            "loads drive the run, and their work is known only from glstat",
        );
    }
    let least = total.iter().map(|point| point[1]).fold(start, f64::min);
    let (loss, rise) = ((start - least) / start, (most - start) / start);
    let mut basis = String::from(match owner {
        "glstat" => "glstat: total energy against its first value",
        _ => {
            "there is no glstat: kinetic plus internal energy against its first value, without \
              contact, hourglass and eroded energy"
        }
    });
    if rise > loss {
        basis += "; it rises, which the work of loads could explain";
    }
    Finding {
        may_be_explained: rise > loss,
        ..Finding::new(check, loss.max(rise), basis)
    }
}

fn share_of_internal(check: Check, energy: f64, internal: &Points, basis: String) -> Finding {
    match greatest(internal) {
        most if most >= LEAST_ENERGY => Finding::new(check, energy / most, basis),
        _ => Finding::unknown(check, "the run has no internal energy to compare with"),
    }
}

const NO_HOURGLASS: &str =
    "there is no hourglass energy; glstat and matsum have it under HGEN = 2 on *CONTROL_ENERGY";

/// Zeros alone do not say whether the solver computed it.
fn hourglass_by_part(model: &Model, progress: &Progress) -> Result<Option<[PartCurves; 2]>> {
    let found = PartCurves::read(model, ["hourglass_energy", "internal_energy"], progress)?;
    let is_computed = read(model, "glstat hourglass_energy", progress)?.is_some();
    Ok(found.filter(|[hourglass, _]| is_computed || greatest(&hourglass.total()) >= LEAST_ENERGY))
}

pub(super) fn hourglass(model: &Model, progress: &Progress) -> Result<Finding> {
    let (check, labels) = (
        Check::HourglassRatio,
        ["glstat hourglass_energy", "glstat internal_energy"],
    );
    let words = "greatest hourglass over greatest internal energy";
    if let Some(hourglass) = read(model, labels[0], progress)?
        && let Some(internal) = read(model, labels[1], progress)?
    {
        let finding = share_of_internal(
            check,
            greatest(&hourglass),
            &internal,
            format!("glstat: {words}"),
        );
        return shown_by(finding, &labels, model, progress);
    }
    let Some([hourglass, internal]) = hourglass_by_part(model, progress)? else {
        return Ok(Finding::unknown(check, NO_HOURGLASS));
    };
    let basis = format!("{}, summed: {words}", hourglass.source());
    let mut finding = share_of_internal(
        check,
        greatest(&hourglass.total()),
        &internal.total(),
        basis,
    );
    let most = hourglass
        .curves
        .iter()
        .max_by(|one, other| greatest(&one.1).total_cmp(&greatest(&other.1)));
    if let Some((part, _)) = most {
        finding.curves = energies_of(&hourglass, *part);
    }
    Ok(finding)
}

fn energies_of(curves: &PartCurves, part: i64) -> Vec<String> {
    ["hourglass_energy", "internal_energy"]
        .map(|name| curves.label(part, name))
        .into()
}

pub(super) fn hourglass_of_parts(model: &Model, progress: &Progress) -> Result<Finding> {
    let check = Check::PartHourglassRatio;
    let Some([hourglass, internal]) = hourglass_by_part(model, progress)? else {
        return Ok(Finding::unknown(
            check,
            "no hourglass energy was written for the parts",
        ));
    };
    let least = (LEAST_SHARE_OF_A_PART * greatest(&internal.total())).max(LEAST_ENERGY);
    let internal: HashMap<i64, f64> = internal
        .curves
        .iter()
        .map(|(part, points)| (*part, greatest(points)))
        .collect();
    let mut ratios = Vec::new();
    for (part, points) in &hourglass.curves {
        let (own, spurious) = (
            internal.get(part).copied().unwrap_or(f64::NAN),
            greatest(points),
        );
        if own.max(spurious) >= least && !(own + spurious).is_nan() {
            ratios.push((*part, spurious / own.max(LEAST_ENERGY)));
        }
    }
    ratios.sort_by(|one, other| other.1.total_cmp(&one.1));
    let Some(&(worst, ratio)) = ratios.first() else {
        return Ok(Finding::unknown(check, "no part has internal energy"));
    };
    let culprit = |&(part, ratio): &(i64, f64)| Culprit {
        part: Some(part),
        value: Some(ratio),
        curves: energies_of(&hourglass, part),
        ..Culprit::default()
    };
    let basis = format!(
        "{}: the parts with at least 1% of the internal energy",
        hourglass.source()
    );
    Ok(Finding {
        curves: energies_of(&hourglass, worst),
        culprits: ratios
            .iter()
            .filter(|(_, ratio)| *ratio > 0.0)
            .map(culprit)
            .collect(),
        ..Finding::new(check, ratio, basis)
    })
}

pub(super) fn added_mass(model: &Model, progress: &Progress) -> Result<Finding> {
    let (check, label) = (Check::AddedMass, "glstat percent_increase");
    let by_part = PartCurves::read(model, ["added_mass", "mass"], progress)?;
    let own_mass = by_part.as_ref().map_or(f64::NAN, |[_, mass]| {
        mass.total().first().map_or(f64::NAN, |point| point[1])
    });
    let mut finding = match (read(model, label, progress)?, &by_part) {
        (Some(percent), _) => Finding {
            curves: vec![label.into()],
            ..Finding::new(
                check,
                greatest(&percent) / 100.0,
                "glstat: the greatest percentage increase",
            )
        },
        (None, Some([added, _])) if own_mass > 0.0 => Finding::new(
            check,
            greatest(&added.total()) / own_mass,
            "matsum: added mass over mass, of all parts",
        ),
        _ => {
            let cause = "there is no added mass in glstat or matsum, as where mass scaling is off";
            return Ok(Finding::unknown(check, cause));
        }
    };
    if let Some([added, _]) = by_part.filter(|_| own_mass > 0.0) {
        let mut shares: Vec<(i64, f64)> = added
            .curves
            .iter()
            .map(|(part, points)| (*part, greatest(points) / own_mass))
            .collect();
        shares.retain(|&(_, share)| share > 0.0);
        shares.sort_by(|one, other| other.1.total_cmp(&one.1));
        finding
            .culprits
            .extend(shares.into_iter().map(|(part, share)| Culprit {
                part: Some(part),
                value: Some(share),
                curves: vec![added.label(part, "added_mass")],
                ..Culprit::default()
            }));
    }
    Ok(finding)
}

/// Friction makes it positive, which is sound. Penetrations make it negative.
pub(super) fn contact_energy(model: &Model, progress: &Progress) -> Result<Finding> {
    let check = Check::NegativeContactEnergy;
    let labels = ["glstat sliding_interface_energy", "glstat internal_energy"];
    let (Some(contact), Some(internal)) = (
        read(model, labels[0], progress)?,
        read(model, labels[1], progress)?,
    ) else {
        return Ok(Finding::unknown(
            check,
            "there is no glstat with the sliding interface energy",
        ));
    };
    let most_negative = contact
        .iter()
        .map(|point| 0.0 - point[1])
        .fold(0.0, f64::max);
    let basis = format!(
        "glstat: least sliding interface over greatest internal energy; upwards it reaches {:.1}%",
        100.0 * greatest(&contact).max(0.0) / greatest(&internal)
    );
    shown_by(
        share_of_internal(check, most_negative, &internal, basis),
        &labels,
        model,
        progress,
    )
}

pub(super) fn time_step(model: &Model, progress: &Progress) -> Result<Finding> {
    let (check, label) = (Check::TimeStepDrop, "glstat time_step");
    let mut steps = read(model, label, progress)?.unwrap_or_default();
    steps.retain(|point| point[1] > 0.0);
    let least = steps
        .iter()
        .min_by(|one, other| one[1].total_cmp(&other[1]));
    let (Some(&[time, least]), [[_, first], _, ..]) = (least, &steps[..]) else {
        return Ok(Finding::unknown(
            check,
            "there is no glstat with the time step at two times",
        ));
    };
    let basis = format!("glstat: the first step is {first:.3e}, and the least {least:.3e}");
    let mut finding = Finding::new(check, 1.0 - least / first, basis);
    finding.curves.push(label.into());
    let id_then = |label| -> Result<Option<i64>> {
        let id = read(model, label, progress)?.map(|points| interpolate(&points, time));
        Ok(id
            .filter(|id| *id > 0.0 && id.fract() == 0.0)
            .map(|id| id as i64))
    };
    if let Some(part) = id_then("glstat ts_part")? {
        let mesh = model.mesh(model.state_near(time, 0))?;
        let is_of_part = |element: &Entity| {
            element
                .part(&mesh)
                .is_some_and(|index| model.parts()[index].id == part)
        };
        let entity = id_then("glstat ts_element")?.and_then(|id| {
            ElementKind::ALL
                .map(|kind| Entity {
                    kind: Some(kind),
                    id,
                    repeat: 0,
                })
                .into_iter()
                .find(is_of_part)
        });
        finding.culprits.push(Culprit {
            part: Some(part),
            entity,
            time: Some(time),
            ..Culprit::default()
        });
    }
    Ok(finding)
}
