//! Curves with all that a chart says of them: names, axes and units.

use fringeview_analysis::Series;
use fringeview_analysis::modes::nearest_mode;
use fringeview_analysis::signal::{Injury, Points, TimeUnit, Window, interpolate};
use fringeview_model::{Model, Progress, Result};
use fringeview_view::{ChartForm, Conversion, Plot, Units, short};

use super::meaning::Meaning;
use super::plotting::{
    file_time_unit, finish_curves, injury_of, overlaid, read_traces, state_time_unit,
};
use crate::clock::measure_unit;
use crate::quantities::{Dimension, is_profile, readable};
use crate::runs::Run;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Chart {
    pub title: String,
    pub abscissa: String,
    pub ordinate: String,
    /// It is empty unless all curves on that axis have it.
    pub ordinate_unit: Conversion,
    /// The heading of the axis at the right, if a curve is on it.
    pub second_ordinate: Option<String>,
    /// Whether the abscissa and the ordinates are.
    pub logarithmic: [bool; 2],
    /// In a Bode plot, the curves "on the right" are the phases, and stand under the others.
    pub form: ChartForm,
    pub has_decibels: bool,
    /// What the curves run over, before any is plotted against another.
    pub measure: String,
    pub marks_peaks: bool,
    /// What all of several curves are of, which their names then leave out.
    pub shared_owner: Option<String>,
    /// What they all measure, where their names leave that to the axis.
    pub shared_heading: Option<String>,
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
    pub is_on_right: bool,
    /// Its windows are in the abscissa's unit.
    pub injury: Option<Injury>,
    /// The same as a table has it, in the file's units.
    pub series: Series,
    /// The file's time at each point.
    pub times: Vec<f64>,
}

/// Where the timeline stands.
#[derive(Debug, Clone, PartialEq)]
pub enum Cursor {
    None,
    Abscissa(f64),
    /// A cross plot has one point for each curve.
    Points(Points),
}

impl Chart {
    /// Reads the curves. Those of runs that are not open are left out.
    pub fn read(plot: &Plot, runs: &[Run], units: &Units, progress: &Progress) -> Result<Self> {
        let plot = overlaid(plot, runs);
        let read = read_traces(&plot, runs, units, progress);
        let finished = finish_curves(&plot, read, runs, units)
            .into_iter()
            .map(Option::transpose);
        Ok(Self::new(
            &plot,
            &finished.collect::<Result<Vec<_>>>()?,
            runs,
            units,
        ))
    }

    /// Draws each curve as it is, whatever the plot's form.
    pub(super) fn of_curves(
        plot: &Plot,
        finished: &[Option<Series>],
        runs: &[Run],
        units: &Units,
    ) -> Self {
        let ready = |number: usize| {
            let series = finished.get(number)?.as_ref()?;
            let run = runs.get(plot.curves.get(number)?.run)?;
            let meaning = Meaning::of(plot, number, runs, units);
            Some(Ready {
                number,
                series,
                meaning,
                run,
            })
        };
        let across = plot.against.and_then(ready);
        let is_drawn = |&number: &usize| {
            let is_abscissa = plot.abscissa_of(number) == Some(number);
            !plot.curves[number].is_hidden
                && !is_abscissa
                && across.is_some() == plot.against.is_some()
        };
        let drawn: Vec<Ready> = (0..plot.curves.len())
            .filter(is_drawn)
            .filter_map(ready)
            .collect();
        let Some(lead) = drawn.first() else {
            return Self {
                title: plot.title.clone().unwrap_or_default(),
                ..Self::default()
            };
        };
        let abscissa = match &across {
            Some(Ready { meaning, .. }) => Abscissa {
                heading: [&meaning.heading[..], &meaning.owner]
                    .join(", ")
                    .trim_end_matches(", ")
                    .into(),
                unit: meaning.unit.clone(),
                time_unit: None,
            },
            None => Abscissa::of(&drawn, file_time_unit(plot, lead.run, units), units),
        };
        // A second axis needs a first.
        let has_left = drawn
            .iter()
            .any(|curve| !plot.curves[curve.number].is_on_right);
        let is_on_right = |curve: &Ready| has_left && plot.curves[curve.number].is_on_right;
        let sides = [false, true]
            .map(|side| Ordinate::of(drawn.iter().filter(|curve| is_on_right(curve) == side)));
        let share_heading = drawn
            .iter()
            .all(|curve| curve.meaning.heading == lead.meaning.heading);
        let share_run = drawn.iter().all(|curve| curve.run == lead.run);

        let share_owner = drawn
            .iter()
            .all(|curve| curve.meaning.owner == lead.meaning.owner);
        let names_differ = !share_heading || !share_run;
        let shared_owner = Some(lead.meaning.owner.clone())
            .filter(|owner| share_owner && names_differ && !owner.is_empty());

        let mut curves = Vec::new();
        for curve in &drawn {
            let (meaning, side) = (&curve.meaning, &sides[usize::from(is_on_right(curve))]);
            let mut series = match plot.abscissa_of(curve.number).map(|other| &finished[other]) {
                Some(Some(other)) => {
                    let mut both = [curve.series.clone(), other.clone()];
                    state_time_unit(&mut both, file_time_unit(plot, curve.run, units));
                    both[0].against(&both[1])
                }
                Some(None) => continue,
                None => curve.series.clone(),
            };
            let mut name = match &meaning.owner[..] {
                "" => meaning.heading.clone(),
                _ if shared_owner.is_some() => meaning.heading.clone(),
                owner if share_heading => owner.into(),
                owner => format!("{}, {owner}", meaning.heading),
            };
            if side.as_ref().is_some_and(|side| side.unit.is_none()) {
                name = meaning.unit.heading(&name);
            }
            if !share_run {
                name = format!("{}: {name}", curve.run.facts.name);
                series.name = format!("{}: {}", curve.run.facts.name, series.name);
            }
            let factor = abscissa.factor_for(&series);
            let mut injury = None;
            if plot.curves[curve.number].has_injury && across.is_none() {
                match injury_of(plot, curve.number, curve.series, runs, units) {
                    Ok(found) => injury = Some(found.with_times_scaled(factor)),
                    Err(fault) => series.notes.push(fault.to_string()),
                }
            }
            let points: Points = series
                .points
                .iter()
                .map(|&[x, y]| [x * factor, y * meaning.unit.factor])
                .collect();
            if points
                .iter()
                .any(|point| (0..2).any(|axis| plot.logarithmic[axis] && point[axis] < 0.0))
            {
                series
                    .notes
                    .push("a logarithmic axis leaves out what is not above zero".into());
            }
            curves.push(ChartCurve {
                number: curve.number,
                name,
                points,
                is_on_right: is_on_right(curve),
                injury,
                series,
                times: curve.series.points.iter().map(|point| point[0]).collect(),
            });
        }

        let stored = Units::as_stored(units.system.or(lead.run.model.summary.units));
        let of_abscissa = Dimension::of_abscissa(&lead.series.abscissa).conversion(&stored);
        let mut stored_units = vec![of_abscissa.heading(&readable(&lead.series.abscissa))];
        for curve in across.iter().chain(&drawn) {
            let meaning = Meaning::of(plot, curve.number, runs, &stored);
            stored_units.push(meaning.unit.heading(&meaning.heading));
        }
        stored_units.dedup();
        let ordinate_unit = sides[0].as_ref().and_then(|side| side.unit.clone());
        let [left, right] = sides.map(|side| side.map(|side| side.heading));
        Self {
            title: plot
                .title
                .clone()
                .unwrap_or_else(|| lead.run.facts.title.clone()),
            abscissa: abscissa.unit.heading(&abscissa.heading),
            ordinate: left.unwrap_or_default(),
            ordinate_unit: ordinate_unit.unwrap_or_default(),
            second_ordinate: right,
            logarithmic: plot.logarithmic,
            form: ChartForm::Curves,
            has_decibels: false,
            measure: lead.series.abscissa.clone(),
            marks_peaks: plot.marks_peaks,
            shared_heading: Some(lead.meaning.heading.clone()).filter(|_| {
                share_heading && shared_owner.is_none() && !lead.meaning.owner.is_empty()
            }),
            shared_owner,
            curves,
            stored_units,
            time_factor: across.is_none().then_some(abscissa.unit.factor),
        }
    }

    fn is_over_frequency(&self) -> bool {
        self.measure.to_lowercase().contains("frequency")
    }

    /// Whether a state lies on what the curves run over. A profile runs over no states, nor does
    /// the spectrum of a history.
    fn runs_over(&self, model: &Model, state: usize) -> bool {
        let is_of_states = self.measure == model.measure();
        is_of_states
            || !is_profile(&self.measure) && self.is_over_frequency() == model.is_vibration(state)
    }

    /// Returns the state that a time or a frequency in the file's unit leads to. A file's functions
    /// lead to its nearest mode.
    pub fn state_at(&self, place: f64, model: &Model, present: usize) -> Option<usize> {
        let mode = nearest_mode(model, place).filter(|_| self.is_over_frequency());
        mode.or(Some(model.state_near(place, present))
            .filter(|&state| state > 0 && self.runs_over(model, state)))
    }

    pub fn cursor_in(&self, model: &Model, state: usize) -> Cursor {
        let time = model
            .state(state)
            .filter(|_| self.runs_over(model, state))
            .map(|found| found.time);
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

/// A curve that has been read.
struct Ready<'a> {
    number: usize,
    series: &'a Series,
    meaning: Meaning,
    run: &'a Run,
}

struct Abscissa {
    heading: String,
    unit: Conversion,
    /// That of the file's times, where curves that state their own are brought to it.
    time_unit: Option<TimeUnit>,
}

impl Abscissa {
    fn of(drawn: &[Ready], file_unit: Option<TimeUnit>, units: &Units) -> Self {
        let stated = |curve: &Ready| TimeUnit::stated_by(&curve.series.abscissa);
        let is_time = |curve: &Ready| {
            stated(curve).is_some() || curve.series.abscissa == "time" && file_unit.is_some()
        };
        let mut names: Vec<&str> = drawn
            .iter()
            .map(|curve| &curve.series.abscissa[..])
            .collect();
        names.dedup();
        let mut abscissa = Self {
            heading: names
                .iter()
                .map(|name| readable(name))
                .collect::<Vec<_>>()
                .join("; "),
            unit: Conversion::default(),
            time_unit: None,
        };
        let mut measure = names[0];
        if names.len() > 1 && drawn.iter().all(is_time) {
            abscissa.time_unit = file_unit.or(stated(&drawn[0]));
            if file_unit.is_some() {
                measure = "time";
            }
        } else if names.len() > 1 {
            return abscissa;
        }
        let reach = |curve: &Ready| {
            let last = curve
                .series
                .points
                .iter()
                .fold(0.0, |last, point| point[0].abs().max(last));
            last * abscissa.factor_for(curve.series)
        };
        let last = drawn.iter().map(reach).fold(0.0, f64::max);
        abscissa.heading = readable(measure);
        abscissa.unit = measure_unit(&drawn[0].run.model, measure, last, units);
        abscissa
    }

    fn factor_for(&self, series: &Series) -> f64 {
        let units = TimeUnit::stated_by(&series.abscissa).zip(self.time_unit);
        self.unit.factor * units.map_or(1.0, |(own, common)| own.seconds() / common.seconds())
    }
}

struct Ordinate {
    heading: String,
    /// It is there if all its curves have one.
    unit: Option<Conversion>,
}

impl Ordinate {
    fn of<'a>(curves: impl Iterator<Item = &'a Ready<'a>>) -> Option<Self> {
        let meanings: Vec<&Meaning> = curves.map(|curve| &curve.meaning).collect();
        let lead = meanings.first()?;
        let has_one_unit = meanings
            .iter()
            .all(|meaning| meaning.unit.unit == lead.unit.unit);
        let words = if meanings
            .iter()
            .all(|meaning| meaning.heading == lead.heading)
        {
            lead.heading.clone()
        } else {
            common_word(meanings.iter().map(|meaning| &meaning.heading[..]))
        };
        let heading = if has_one_unit {
            lead.unit.heading(&words)
        } else {
            words
        };
        Some(Self {
            heading,
            unit: has_one_unit.then(|| lead.unit.clone()),
        })
    }
}

impl ChartCurve {
    /// Returns each injury value in words, with its window; the shortest window comes first.
    pub fn injury_windows(&self) -> Vec<(String, Window)> {
        let Some(injury) = self.injury else {
            return Vec::new();
        };
        let clip = injury
            .clip_3ms
            .map(|clip| (format!("3 ms clip {} g", short(clip.value, 4)), clip));
        let hics = [("HIC15", injury.hic15), ("HIC36", injury.hic36)];
        let hics =
            hics.map(|(name, window)| (format!("{name} {}", short(window.value, 4)), window));
        clip.into_iter().chain(hics).collect()
    }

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
        .map(|heading| heading.replace("external work", "energy"))
        .collect();
    let is_common = |word: &&str| {
        headings
            .iter()
            .all(|heading| heading.split(' ').any(|own| own == *word))
    };
    readable(headings[0].rsplit(' ').find(is_common).unwrap_or("value"))
}
