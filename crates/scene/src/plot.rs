//! The curves of the plot pane: which they are, and their points.

use fringeview_analysis::signal::{self, Calculus, Points, TimeUnit};
use fringeview_analysis::{ComplexPart, Layer, Owner, histories};
use fringeview_model::{Choice, Error, Model, Progress, Result};
use serde::{Deserialize, Serialize};

use super::recipe::Quantity;
use super::run::Run;
use super::settings::Fringe;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Plot {
    pub shown: bool,
    /// The curve, counted from 0, whose values are the others' abscissa.
    pub against: Option<usize>,
    pub time_unit: Option<TimeUnit>,
    pub curves: Vec<Trace>,
}

/// One curve. It is filtered first, then differentiated or integrated.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Trace {
    /// The channel frequency class.
    pub filter: Option<u32>,
    pub calculus: Option<Calculus>,
    pub source: TraceSource,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub enum TraceSource {
    History {
        of: Owner,
        reading: Reading,
    },
    /// One that the file carries.
    File {
        owner: String,
        name: String,
    },
}

/// Which number of which field.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Reading {
    pub field: String,
    pub component: Option<String>,
    pub layer: Layer,
    pub complex: ComplexPart,
    pub phase: f64,
    pub difference: bool,
}

/// A curve's points, with its names.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub name: String,
    pub abscissa: String,
    pub points: Points,
}

impl Reading {
    /// What a fringe shows, before averaging and envelopes.
    pub fn of_fringe(fringe: &Fringe) -> Option<Self> {
        let Fringe {
            layer,
            complex,
            difference,
            ..
        } = *fringe;
        Some(Self {
            field: fringe.field.clone()?,
            component: fringe.component.clone(),
            layer,
            complex,
            phase: 0.0,
            difference,
        })
    }

    pub fn quantity(&self, run: &Run) -> Result<Quantity> {
        let Self {
            field,
            component,
            layer,
            complex,
            phase,
            difference,
        } = self.clone();
        let fringe = Fringe {
            field: Some(field),
            component,
            layer,
            complex,
            difference,
            ..Fringe::default()
        };
        Quantity::new(run, &fringe, phase)?.ok_or_else(|| Error::request("a curve needs a field"))
    }
}

impl TraceSource {
    pub fn label(&self, run: &Run) -> String {
        let (owner, reading) = match self {
            Self::File { owner, name } => return format!("{owner} {name}"),
            Self::History { of, reading } => (of, reading),
        };
        let Ok(quantity) = reading.quantity(run) else {
            return format!("{owner} {}", reading.field);
        };
        let field = &run.model.fields()[quantity.field];
        let layer = (field.layers > 1).then(|| reading.layer.label());
        let details = [
            layer,
            field.complex.then(|| reading.complex.label().into()),
            reading.difference.then(|| "difference".into()),
        ];
        [format!("{owner} {}", quantity.label(&run.model))]
            .into_iter()
            .chain(details.into_iter().flatten())
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Reads the curves in their order. Histories of one reading share a pass over the states.
    pub fn read_all(sources: &[Self], run: &Run, progress: &Progress) -> Vec<Result<Series>> {
        let mut found: Vec<Option<Result<Series>>> = vec![None; sources.len()];
        for (number, source) in sources.iter().enumerate() {
            match source {
                _ if found[number].is_some() => {}
                Self::File { owner, name } => {
                    found[number] = Some(file_curve(&run.model, owner, name, progress))
                }
                Self::History { reading, .. } => {
                    let alike = |(number, other): (usize, &Self)| match other {
                        Self::History { of, reading: own } if own == reading => Some((number, *of)),
                        _ => None,
                    };
                    let (numbers, owners): (Vec<usize>, Vec<Owner>) =
                        sources.iter().enumerate().filter_map(alike).unzip();
                    let columns = reading
                        .quantity(run)
                        .and_then(|quantity| histories(quantity.sampler(run), &owners, progress));
                    for (column, number) in numbers.into_iter().enumerate() {
                        found[number] =
                            Some(columns.as_ref().map_err(Error::clone).map(|columns| {
                                Series {
                                    name: sources[number].label(run),
                                    abscissa: run.model.measure(),
                                    points: run
                                        .model
                                        .times()
                                        .into_iter()
                                        .zip(&columns[column])
                                        .map(|(time, &value)| [time, value])
                                        .collect(),
                                }
                            }));
                    }
                }
            }
        }
        found.into_iter().flatten().collect()
    }
}

fn file_curve(model: &Model, owner: &str, name: &str, progress: &Progress) -> Result<Series> {
    let curves = &model.summary.curves;
    let missing = || Error::request_of(model.path(), format!("no curve \"{owner} {name}\""));
    let index = curves
        .iter()
        .position(|curve| curve.owner == owner && curve.name == name)
        .ok_or_else(missing)?;
    let unit = curves[index]
        .unit
        .as_ref()
        .map_or(String::new(), |unit| format!(" [{unit}]"));
    Ok(Series {
        name: format!("{owner} {name}{unit}"),
        abscissa: curves[index].abscissa.clone(),
        points: model.curve(index, progress)?,
    })
}

impl Trace {
    pub fn plain(source: TraceSource) -> Self {
        Self {
            filter: None,
            calculus: None,
            source,
        }
    }

    pub fn process(&self, mut series: Series, time_unit: Option<TimeUnit>) -> Result<Series> {
        if let Some(class) = self.filter {
            let unit = time_unit
                .ok_or_else(|| Error::request("a filter needs to be told the unit of time"))?;
            series.points = signal::filter(&series.points, class, unit)?;
            series.name += &format!(", CFC {class}");
        }
        if let Some(calculus) = self.calculus {
            series.points = calculus.apply(&series.points)?;
            series.name += &format!(", {}", calculus.name());
        }
        Ok(series)
    }
}

impl Series {
    /// This curve over the values that `other` has at the same times.
    pub fn against(&self, other: &Self) -> Self {
        let shares_times = self
            .points
            .iter()
            .map(|point| point[0])
            .eq(other.points.iter().map(|point| point[0]));
        let abscissa = |index: usize, time| {
            if shares_times {
                other.points[index][1]
            } else {
                signal::interpolate(&other.points, time)
            }
        };
        let points = self
            .points
            .iter()
            .enumerate()
            .map(|(index, &[time, value])| [abscissa(index, time), value])
            .collect();
        Self {
            name: self.name.clone(),
            abscissa: other.name.clone(),
            points,
        }
    }
}

/// Curves as a header and rows. One that does not share the abscissa of the one before gets a column for its own.
pub fn curve_table(curves: &[Series]) -> (Vec<&str>, Vec<Vec<f64>>) {
    let (mut header, mut columns) = (Vec::new(), Vec::<Vec<f64>>::new());
    let column = |series: &Series, axis: usize| {
        series
            .points
            .iter()
            .map(|point| point[axis])
            .collect::<Vec<_>>()
    };
    let abscissa = |series: &Series| {
        (
            series.abscissa.clone(),
            series
                .points
                .iter()
                .map(|point| point[0].to_bits())
                .collect::<Vec<_>>(),
        )
    };
    for (number, series) in curves.iter().enumerate() {
        if number == 0 || abscissa(series) != abscissa(&curves[number - 1]) {
            header.push(&series.abscissa[..]);
            columns.push(column(series, 0));
        }
        header.push(&series.name);
        columns.push(column(series, 1));
    }
    let row = |row: usize| {
        columns
            .iter()
            .map(|column| column.get(row).copied().unwrap_or(f64::NAN))
            .collect()
    };
    (
        header,
        (0..columns.iter().map(Vec::len).max().unwrap_or(0))
            .map(row)
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn force_against_displacement_meets_at_equal_times() {
        let series = |name: &str, points: &[[f64; 2]]| Series {
            name: name.into(),
            abscissa: "time".into(),
            points: points.into(),
        };
        let (force, travel) = (
            series("force", &[[0.0, 5.0], [1.0, 7.0], [3.0, 2.0]]),
            series("travel", &[[0.0, 0.0], [2.0, 8.0]]),
        );
        assert_eq!(
            format!("{:?}", curve_table(&[force.against(&travel)])),
            r#"(["travel", "force"], [[0.0, 5.0], [4.0, 7.0], [NaN, 2.0]])"#
        );
        assert_eq!(
            curve_table(&[force.clone(), force, travel]).0,
            ["time", "force", "force", "time", "travel"]
        );
    }
}
