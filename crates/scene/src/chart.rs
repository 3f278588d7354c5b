//! Curves with all that a chart says of them: names, axes and units.

use fringeview_analysis::Series;
use fringeview_analysis::signal::{Points, TimeUnit, interpolate};
use fringeview_model::{Progress, Result};
use fringeview_view::{Conversion, Plot, Trace, TraceSource, Units};

use crate::clock::abscissa_unit;
use crate::curves::{narrowing_words, read_curves};
use crate::quantities::{Dimension, query_heading, readable};
use crate::runs::Run;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Chart {
    pub title: String,
    pub abscissa: String,
    pub ordinate: String,
    pub curves: Vec<ChartCurve>,
    /// What the file's times are multiplied by. A cross plot has no axis of time.
    pub time_factor: Option<f64>,
    /// Names each thing that a table of the curves has, with its unit there.
    pub stored_units: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ChartCurve {
    /// The place of its trace in the plot, which gives it its colour.
    pub number: usize,
    pub name: String,
    /// They are in the units of the axes.
    pub points: Points,
    /// The same as a table has it, in the file's units.
    pub series: Series,
    /// The file's time at each point.
    times: Vec<f64>,
}

/// Where the timeline stands.
#[derive(Debug, Clone, PartialEq)]
pub enum Cursor {
    None,
    Abscissa(f64),
    /// A cross plot has one point for each curve.
    Points(Points),
}

/// What one curve is of, and what it measures.
struct Meaning {
    owner: String,
    heading: String,
    unit: Conversion,
}

impl Meaning {
    fn of(trace: &Trace, run: &Run, units: &Units) -> Self {
        let units = units.or_system(run.model.summary.units);
        let (owner, mut words, mut dimension) = match &trace.source {
            TraceSource::File {
                owner,
                name,
                difference,
            } => {
                let mut curves = run.model.summary.curves.iter();
                let curve = curves.find(|curve| curve.is_called(&format!("{owner} {name}")));
                let words = [readable(name)]
                    .into_iter()
                    .chain(difference.then(|| "difference".into()));
                (
                    owner.clone(),
                    words.collect(),
                    curve.map_or(Dimension::Unknown, Dimension::of_curve),
                )
            }
            TraceSource::History {
                of,
                request,
                group,
                blanking,
            } => {
                let mut owner = vec![of.to_string()];
                let (mut words, mut dimension) = (vec![request.field.clone()], Dimension::Unknown);
                if let Ok(query) = run.query(request) {
                    words =
                        vec![
                            query
                                .describe()
                                .replacen(&query.label(), &query_heading(&query), 1),
                        ];
                    dimension = Dimension::of_query(&query, run.model.state_count());
                    owner.extend(of.reduction(query.field().location).map(String::from));
                }
                owner.extend(narrowing_words(group.as_deref(), blanking));
                (owner.join(", "), words, dimension)
            }
        };
        words.extend(trace.filter.map(|class| format!("CFC {class}")));
        if let Some(calculus) = trace.calculus {
            words.push(calculus.name().into());
            dimension = dimension.after(calculus, &units);
        }
        Self {
            owner,
            heading: words.join(", "),
            unit: dimension.conversion(&units),
        }
    }
}

impl Chart {
    /// Returns the unit of the file's times, which a filter needs.
    pub fn time_unit(plot: &Plot, run: &Run, units: &Units) -> Option<TimeUnit> {
        plot.time_unit
            .or(units.system.or(run.model.summary.units).map(TimeUnit::from))
    }

    /// Reads the curves. Those of runs that are not open are left out.
    pub fn read(plot: &Plot, runs: &[Run], units: &Units, progress: &Progress) -> Result<Self> {
        let mut finished = Vec::new();
        for trace in &plot.curves {
            let mut series = None;
            if let Some(run) = runs.get(trace.run) {
                let request = trace.request(Self::time_unit(plot, run, units))?;
                series = read_curves(&[request], run, progress).pop().transpose()?;
            }
            finished.push(series.map(|series| trace.finish(series)).transpose()?);
        }
        Ok(Self::new(plot, &finished, runs, units))
    }

    /// `finished` has each trace's curve, where there is one.
    pub fn new(plot: &Plot, finished: &[Option<Series>], runs: &[Run], units: &Units) -> Self {
        let ready = |number: usize| {
            let trace = plot.curves.get(number)?;
            let run = runs.get(trace.run)?;
            Some((
                number,
                finished.get(number)?.as_ref()?,
                Meaning::of(trace, run, units),
                run,
            ))
        };
        let across = plot.against.and_then(ready);
        let drawn = (0..plot.curves.len()).filter(|&number| {
            plot.against
                .is_none_or(|other| across.is_some() && other != number)
        });
        let drawn: Vec<_> = drawn.filter_map(ready).collect();
        let Some((_, first, lead, lead_run)) = drawn.first() else {
            return Self {
                title: plot.title.clone().unwrap_or_default(),
                ..Self::default()
            };
        };
        let share_abscissa = drawn
            .iter()
            .all(|(_, series, ..)| series.abscissa == first.abscissa);
        let share_heading = drawn
            .iter()
            .all(|(_, _, meaning, _)| meaning.heading == lead.heading);
        let share_unit = drawn
            .iter()
            .all(|(_, _, meaning, _)| meaning.unit.unit == lead.unit.unit);
        let share_run = drawn.iter().all(|(.., run)| run == lead_run);

        let (abscissa, abscissa_unit) = match &across {
            Some((_, _, meaning, _)) => (
                format!("{}, {}", meaning.heading, meaning.owner),
                meaning.unit.clone(),
            ),
            None if share_abscissa => {
                let places = drawn.iter().flat_map(|(_, series, ..)| &series.points);
                let last = places.fold(0.0, |last, point| point[0].abs().max(last));
                let units = units.or_system(lead_run.model.summary.units);
                (
                    readable(&first.abscissa),
                    abscissa_unit(&first.abscissa, last, &units),
                )
            }
            None => {
                let mut names: Vec<String> = drawn
                    .iter()
                    .map(|(_, series, ..)| readable(&series.abscissa))
                    .collect();
                names.dedup();
                (names.join("; "), Conversion::default())
            }
        };
        let mut curves = Vec::new();
        for (number, timed, meaning, run) in &drawn {
            let series = across
                .as_ref()
                .map_or_else(|| (*timed).clone(), |(_, other, ..)| timed.against(other));
            let mut name = meaning.owner.clone();
            if !share_heading {
                name = format!("{}, {name}", meaning.heading);
            }
            if !share_unit {
                name = meaning.unit.heading(&name);
            }
            if !share_run {
                name = format!("{}: {name}", run.facts.name);
            }
            let converted =
                |&[x, y]: &[f64; 2]| [x * abscissa_unit.factor, y * meaning.unit.factor];
            let (points, times) = (
                series.points.iter().map(converted).collect(),
                timed.points.iter().map(|point| point[0]).collect(),
            );
            curves.push(ChartCurve {
                number: *number,
                name,
                points,
                series,
                times,
            });
        }
        let stored = Units::as_stored(units.system.or(lead_run.model.summary.units));
        let mut stored_units = vec![
            Dimension::of_abscissa(&first.abscissa)
                .conversion(&stored)
                .heading(&readable(&first.abscissa)),
        ];
        for (number, .., run) in across.iter().chain(&drawn) {
            let meaning = Meaning::of(&plot.curves[*number], run, &stored);
            stored_units.push(meaning.unit.heading(&meaning.heading));
        }
        stored_units.dedup();
        let ordinate = if share_heading {
            lead.heading.clone()
        } else {
            common_word(drawn.iter().map(|(_, _, meaning, _)| &meaning.heading[..]))
        };
        Self {
            title: plot
                .title
                .clone()
                .unwrap_or_else(|| lead_run.facts.title.clone()),
            abscissa: abscissa_unit.heading(&abscissa),
            ordinate: if share_unit {
                lead.unit.heading(&ordinate)
            } else {
                ordinate
            },
            curves,
            stored_units,
            time_factor: across.is_none().then_some(abscissa_unit.factor),
        }
    }

    pub fn cursor_at(&self, time: Option<f64>) -> Cursor {
        match (time, self.time_factor) {
            (None, _) => Cursor::None,
            (Some(time), Some(factor)) => Cursor::Abscissa(time * factor),
            (Some(time), None) => {
                Cursor::Points(self.curves.iter().map(|curve| curve.at(time)).collect())
            }
        }
    }

    /// Returns the curves as a table has them.
    pub fn series(&self) -> Vec<Series> {
        self.curves
            .iter()
            .map(|curve| curve.series.clone())
            .collect()
    }
}

impl ChartCurve {
    fn at(&self, time: f64) -> [f64; 2] {
        [0, 1].map(|axis| {
            let pairs = self.times.iter().zip(&self.points);
            interpolate(
                &pairs
                    .map(|(&time, point)| [time, point[axis]])
                    .collect::<Points>(),
                time,
            )
        })
    }
}

/// Names an axis by a word that all its curves' headings have, such as `Energy`.
fn common_word<'a>(headings: impl Iterator<Item = &'a str>) -> String {
    let headings: Vec<String> = headings
        .map(|heading| heading.split(',').next().unwrap_or_default().to_lowercase())
        .collect();
    let is_common = |word: &&str| {
        headings
            .iter()
            .all(|heading| heading.split(' ').any(|own| own == *word))
    };
    readable(headings[0].rsplit(' ').find(is_common).unwrap_or("value"))
}
