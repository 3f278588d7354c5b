//! Curves by name, and what is done to them as they are read.

use fringeview_analysis::Series;
use fringeview_analysis::signal::{Calculus, FILTER_CLASSES};
use fringeview_model::{Curve, Error, Model, Progress, Result};
use fringeview_scene::{
    Chart, PulseUnits, Run, find_file_curve, finish_curves, pulse_units, read_traces,
};
use fringeview_view::{Plot, Trace, TraceSource};

use crate::OpenRun;
use crate::words::{optional_choice, without_effect};

/// The steps are taken in this order.
#[derive(Debug, Clone, Default)]
pub struct Processing {
    /// The channel frequency class of an SAE J211 filter.
    pub filter: Option<u32>,
    /// That of the file's times, for the filter, where no system of units is declared.
    pub time_unit: Option<String>,
    pub calculus: Option<Calculus>,
    /// The window of an amplitude spectrum.
    pub spectrum: Option<String>,
}

pub struct ReadCurve {
    pub series: Series,
    /// It is empty where it is not known.
    pub unit: String,
    /// The error says why the curve can have no injury values.
    pub pulse_units: Result<PulseUnits>,
}

/// Returns the curve with a name, or with a number from 1, and its place in the model's list. A
/// table's column may be called by a number.
pub fn file_curve(
    model: &Model,
    wanted: &str,
    progress: &Progress,
) -> Result<Option<(Curve, usize)>> {
    let index = wanted
        .parse::<usize>()
        .ok()
        .and_then(|number| number.checked_sub(1));
    if let Some(index) = index
        && let Some(own) = model.summary.curves.get(index)
        && !own.owner.is_empty()
    {
        return Ok(Some((own.clone(), index)));
    }
    if let Some((curve, channels)) = find_file_curve(model, wanted, progress)? {
        return Ok(Some((curve, channels[0])));
    }
    let list = model.curve_list(progress)?;
    Ok(index.and_then(|index| Some((list.curves.get(index)?.clone(), index))))
}

/// Reads one of the curves that the files carry, or the resultant of three.
pub fn named_curve(
    open: &OpenRun,
    name: &str,
    processing: &Processing,
    progress: &Progress,
) -> Result<ReadCurve> {
    let model = open.model();
    let Some((curve, index)) = file_curve(model, name, progress)? else {
        let list = open.curve_list(progress)?;
        let unknown = Error::unknown("curve", name, list.curves.iter().map(Curve::label));
        return Err(Error::request_of(model.path(), unknown));
    };
    if index >= model.summary.curves.len() {
        // What is wrong with the files beside the run now matters.
        open.curve_list(progress)?;
    }
    let source = TraceSource::File {
        owner: curve.owner,
        name: curve.name,
        difference: false,
    };
    let mut read = read_sources(open, &open.run, vec![source], processing, progress)?;
    Ok(read.remove(0))
}

/// Returns a curve for each source. Those that can share a pass over the run do.
pub fn read_sources(
    open: &OpenRun,
    run: &Run,
    sources: Vec<TraceSource>,
    processing: &Processing,
    progress: &Progress,
) -> Result<Vec<ReadCurve>> {
    let (runs, units) = (std::slice::from_ref(run), &open.units);
    let plot = processing.plot(sources)?;
    let read = read_traces(&plot, runs, units, progress);
    let mut curves = Vec::new();
    for (trace, series) in plot
        .curves
        .iter()
        .zip(finish_curves(&plot, read, runs, units))
    {
        let Some(series) = series.transpose()? else {
            continue;
        };
        let alone = Plot {
            curves: vec![trace.clone()],
            time_unit: plot.time_unit,
            ..Plot::default()
        };
        let chart = Chart::new(&alone, &[Some(series.clone())], runs, units);
        curves.push(ReadCurve {
            unit: chart.ordinate_unit.unit,
            pulse_units: pulse_units(&alone, 0, &series, runs, units),
            series,
        });
    }
    Ok(curves)
}

impl Processing {
    fn plot(&self, sources: Vec<TraceSource>) -> Result<Plot> {
        if let Some(class) = self.filter.filter(|class| !FILTER_CLASSES.contains(class)) {
            return Err(Error::unknown("filter class", class, FILTER_CLASSES));
        }
        if self.time_unit.is_some() && self.filter.is_none() {
            return Err(without_effect("time_unit", "there is no filter"));
        }
        let spectrum = optional_choice("spectrum", &self.spectrum)?;
        let trace = |source| Trace {
            filter: self.filter,
            calculus: self.calculus,
            spectrum,
            ..Trace::plain(source)
        };
        Ok(Plot {
            curves: sources.into_iter().map(trace).collect(),
            time_unit: optional_choice("time_unit", &self.time_unit)?,
            ..Plot::default()
        })
    }
}
