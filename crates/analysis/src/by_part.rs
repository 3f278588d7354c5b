//! Figures for each part: its worst value, its energy, its mass and what it has lost.

use fringeview_model::{Curve, Model, Progress, Result};

use crate::erosion::Erosion;
use crate::signal::Points;

/// The databases that have curves for each part, the finer one first.
const DATABASES: [&str; 2] = ["matsum", "part"];

/// One variable of every part that has it.
pub(crate) struct PartCurves {
    /// It is `matsum`, or `part` for the result file's own.
    pub database: &'static str,
    /// Each comes with its part's id.
    pub curves: Vec<(i64, Points)>,
}

impl PartCurves {
    /// Takes all the variables from the first database that has them all.
    pub fn read<const N: usize>(
        model: &Model,
        names: [&str; N],
        progress: &Progress,
    ) -> Result<Option<[Self; N]>> {
        let list = model.curve_list(progress)?;
        for database in DATABASES {
            let id_of = |curve: &Curve| {
                curve
                    .owner
                    .strip_prefix(database)?
                    .strip_prefix(' ')?
                    .parse()
                    .ok()
            };
            let wanted = names.map(|name| {
                let named = list
                    .curves
                    .iter()
                    .enumerate()
                    .filter(|(_, curve)| curve.name == name);
                named
                    .filter_map(|(index, curve)| Some((id_of(curve)?, index)))
                    .collect::<Vec<(i64, usize)>>()
            });
            if wanted.iter().any(Vec::is_empty) {
                continue;
            }
            let indices: Vec<usize> = wanted.iter().flatten().map(|&(_, index)| index).collect();
            let mut read = model.curves(&indices, progress)?.into_iter();
            return Ok(Some(wanted.map(|wanted| {
                Self {
                    database,
                    curves: wanted
                        .into_iter()
                        .map(|(id, _)| id)
                        .zip(&mut read)
                        .collect(),
                }
            })));
        }
        Ok(None)
    }

    /// Names where the curves come from.
    pub fn source(&self) -> &'static str {
        if self.database == "part" {
            "the result file's part curves"
        } else {
            self.database
        }
    }

    pub fn label(&self, part: i64, name: &str) -> String {
        format!("{} {part} {name}", self.database)
    }

    /// Adds up the parts at the times of the first.
    pub fn total(&self) -> Points {
        let mut total = self.curves[0].1.clone();
        for (index, [time, sum]) in total.iter_mut().enumerate() {
            let value_of = |points: &Points| match points.get(index) {
                Some(&[at, value]) if at == *time => value,
                _ => crate::signal::interpolate(points, *time),
            };
            *sum = self
                .curves
                .iter()
                .map(|(_, points)| value_of(points))
                .filter(|value| !value.is_nan())
                .sum();
        }
        total
    }
}

/// Returns a curve's greatest value, which is NaN where it has none.
pub(crate) fn greatest(points: &[[f64; 2]]) -> f64 {
    points.iter().map(|point| point[1]).fold(f64::NAN, f64::max)
}

/// A figure that is not known is NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PartTotals {
    /// The greatest of the run.
    pub internal_energy: f64,
    /// That at the start.
    pub mass: f64,
    /// How many of its elements are deleted at the end.
    pub eroded: Option<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct PartsTotals {
    /// They are in the order of the model's parts.
    pub parts: Vec<PartTotals>,
    /// These say what the figures rest on.
    pub notes: Vec<String>,
}

pub fn part_totals(model: &Model, progress: &Progress) -> Result<PartsTotals> {
    let mut notes = Vec::new();
    let mut column =
        |name: &str, words: &str, figure: fn(&[[f64; 2]]) -> f64| -> Result<Vec<f64>> {
            let Some([found]) = PartCurves::read(model, [name], progress)? else {
                return Ok(vec![f64::NAN; model.parts().len()]);
            };
            notes.push(format!("{words}, from {}", found.source()));
            let by_id: std::collections::HashMap<i64, f64> = found
                .curves
                .iter()
                .map(|(id, points)| (*id, figure(points)))
                .collect();
            Ok(model
                .parts()
                .iter()
                .map(|part| by_id.get(&part.id).copied().unwrap_or(f64::NAN))
                .collect())
        };
    let energies = column(
        "internal_energy",
        "the internal energy is the greatest of the run",
        greatest,
    )?;
    let masses = column("mass", "the mass is that at the start", |points| {
        points.first().map_or(f64::NAN, |point| point[1])
    })?;
    let eroded =
        Erosion::at_the_end(model, progress)?.map(|erosion| erosion.by_part(energies.len()));
    let totals = |part: usize| PartTotals {
        internal_energy: energies[part],
        mass: masses[part],
        eroded: eroded.as_ref().map(|parts| parts[part].count),
    };
    Ok(PartsTotals {
        parts: (0..energies.len()).map(totals).collect(),
        notes,
    })
}
