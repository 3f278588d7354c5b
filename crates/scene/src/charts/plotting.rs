//! From a plot to its finished curves: the other runs, formulas, calculus and injury values.

use fringeview_analysis::signal::{Injury, TimeUnit};
use fringeview_analysis::{CurveFormula, Series, nearest_state};
use fringeview_model::{Choice, Error, Progress, Result};
use fringeview_view::{CurveRequest, Plot, Quantity, Trace, TraceSource, Unit, Units};

use super::curves::read_curves;
use super::filtering::{check_over_time, filtered};
use super::functions::add_parts;
use super::meaning::Meaning;
use super::operands::{
    bring_to_one_unit, check_runs_of_operands, is_test_data, operand_dimensions,
};
use crate::quantities::Dimension;
use crate::runs::Run;

/// Where the plot asks for all runs, returns it with each curve again for each of the others. The
/// parts that a Bode or a Nyquist plot draws come last.
pub fn overlaid(plot: &Plot, runs: &[Run]) -> Plot {
    let mut all = plot.clone();
    for run in (0..runs.len()).filter(|_| plot.has_all_runs) {
        let mut places: Vec<usize> = Vec::new();
        for (number, trace) in plot.curves.iter().enumerate() {
            let mut copy = Trace {
                run,
                ..trace.clone()
            };
            if let Some((Some(state), own)) = copy
                .profile_state_mut()
                .zip(runs.get(trace.run))
                .filter(|_| trace.run != run)
            {
                *state = nearest_state(&own.model, *state, &runs[run].model);
            }
            if let TraceSource::Formula { formula, .. } = &mut copy.source {
                *formula =
                    CurveFormula::renumbered(formula, |operand| places.get(operand).copied());
            }
            let known = all.curves.iter().position(|known| *known == copy);
            if trace.run == run
                || is_test_data(trace, runs)
                || copy.source == trace.source && is_formula(trace)
            {
                places.push(number);
            } else if let Some(known) = known {
                places.push(known);
            } else {
                places.push(all.curves.len());
                all.curves.push(copy);
            }
        }
    }
    add_parts(&mut all, runs);
    all
}

fn is_formula(trace: &Trace) -> bool {
    matches!(trace.source, TraceSource::Formula { .. })
}

/// Returns the unit of the file's times, which a filter needs.
pub(super) fn file_time_unit(plot: &Plot, run: &Run, units: &Units) -> Option<TimeUnit> {
    plot.time_unit
        .or(units.system.or(run.model.summary.units).map(TimeUnit::from))
}

/// Returns what must be read for a trace: nothing for a formula, or for a run that is not open.
pub fn request_of(
    plot: &Plot,
    trace: &Trace,
    runs: &[Run],
    units: &Units,
) -> Option<Result<CurveRequest>> {
    let run = runs.get(trace.run).filter(|_| !is_formula(trace))?;
    Some(trace.request(file_time_unit(plot, run, units)))
}

/// Reads each trace's curve for [`finish_curves`]. A formula has none yet, nor has a trace of a run
/// that is not open.
pub fn read_traces(
    plot: &Plot,
    runs: &[Run],
    units: &Units,
    progress: &Progress,
) -> Vec<Option<Result<Series>>> {
    let mut read = vec![None; plot.curves.len()];
    for (index, run) in runs.iter().enumerate() {
        let (mut numbers, mut requests) = (Vec::new(), Vec::new());
        for (number, trace) in plot
            .curves
            .iter()
            .enumerate()
            .filter(|(_, trace)| trace.run == index)
        {
            match request_of(plot, trace, runs, units) {
                Some(Ok(request)) => {
                    numbers.push(number);
                    requests.push(request);
                }
                Some(Err(fault)) => read[number] = Some(Err(fault)),
                None => {}
            }
        }
        for (number, series) in numbers
            .into_iter()
            .zip(read_curves(&requests, run, progress))
        {
            read[number] = Some(series);
        }
    }
    read
}

/// `read` has what has been read for each trace so far. A formula waits for all its curves.
pub fn finish_curves(
    plot: &Plot,
    read: Vec<Option<Result<Series>>>,
    runs: &[Run],
    units: &Units,
) -> Vec<Option<Result<Series>>> {
    let mut finished = Vec::new();
    for (trace, mut series) in plot.curves.iter().zip(read) {
        if let (TraceSource::Formula { name, formula }, Some(run)) =
            (&trace.source, runs.get(trace.run))
        {
            let time_unit = file_time_unit(plot, run, units);
            let units = units.or_system(run.model.summary.units);
            let convert = |formula: &CurveFormula, curves: &mut [Series]| {
                check_runs_of_operands(plot, formula, run, runs, &units)?;
                Ok(bring_to_one_unit(curves, plot, formula, runs, &units))
            };
            series = worked_out(name, formula, &finished, time_unit, convert)
                .transpose()
                .map(|series| {
                    let mut series = filtered(series?, trace.request(time_unit)?.filter)?;
                    series
                        .name
                        .extend(trace.filter.map(|class| format!(", CFC {class}")));
                    Ok(series)
                });
        }
        finished.push(series.map(|series| trace.finish(series?)));
    }
    finished
}

fn worked_out(
    name: &str,
    formula: &str,
    before: &[Option<Result<Series>>],
    time_unit: Option<TimeUnit>,
    convert: impl Fn(&CurveFormula, &mut [Series]) -> Result<Vec<String>>,
) -> Result<Option<Series>> {
    let formula = CurveFormula::new(name, formula, before.len())?;
    let mut operands = Vec::new();
    for operand in formula.operands() {
        let Some(series) = &before[operand] else {
            return Ok(None);
        };
        operands.push(series.clone()?);
    }
    let first = operands[0].abscissa.clone();
    state_time_unit(&mut operands, time_unit);
    let notes = convert(&formula, &mut operands)?;
    let mut series = formula.apply(name, &operands.iter().collect::<Vec<_>>())?;
    series.notes.extend(notes);
    Ok(Some(Series {
        abscissa: first,
        ..series
    }))
}

/// Test data may state a unit of time, which the run's own curves then need too.
pub(super) fn state_time_unit(curves: &mut [Series], of_file: Option<TimeUnit>) {
    let differ = curves
        .iter()
        .any(|curve| curve.abscissa != curves[0].abscissa);
    if let Some(unit) = of_file.filter(|_| differ) {
        for curve in curves.iter_mut().filter(|curve| curve.abscissa == "time") {
            curve.abscissa = format!("time [{}]", unit.word());
        }
    }
}

/// The sizes of the units of an acceleration over time.
#[derive(Debug, Clone, Copy)]
pub struct PulseUnits {
    pub seconds: f64,
    pub gravities: f64,
}

/// Returns the injury values of a finished curve.
pub fn injury_of(
    plot: &Plot,
    number: usize,
    series: &Series,
    runs: &[Run],
    units: &Units,
) -> Result<Injury> {
    let PulseUnits { seconds, gravities } = pulse_units(plot, number, series, runs, units)?;
    Injury::of(&series.points, seconds, gravities)
        .map_err(|cause| Error::request(format!("{}: {cause}", series.name)))
}

/// Fails for a finished curve that can have no injury values. One whose unit is not known is taken
/// for an acceleration in the file's.
pub fn pulse_units(
    plot: &Plot,
    number: usize,
    series: &Series,
    runs: &[Run],
    units: &Units,
) -> Result<PulseUnits> {
    let (trace, refusal) = (&plot.curves[number], |cause: &str| {
        Error::request(format!("{}: {cause}", series.name))
    });
    let run = runs.get(trace.run).unwrap_or(&runs[0]);
    let stored = Units::as_stored(units.system.or(run.model.summary.units));
    check_over_time("an injury value", &series.abscissa)?;
    let mut dimension = Meaning::of(plot, number, runs, &stored).dimension;
    if let (Dimension::Unknown, TraceSource::Formula { name, formula }) =
        (&dimension, &trace.source)
    {
        match &operand_dimensions(
            plot,
            &CurveFormula::new(name, formula, number)?,
            runs,
            &stored,
        )[..]
        {
            [only @ Dimension::Stated(_)] => dimension = only.clone(),
            mixed
                if mixed
                    .iter()
                    .any(|operand| matches!(operand, Dimension::Stated(_))) =>
            {
                return Err(refusal("its curves are in different units"));
            }
            _ => {}
        }
    }
    let undeclared = || refusal("injury values need the file's units to be declared");
    let unit = match dimension {
        Dimension::Unknown | Dimension::Of(Quantity::Acceleration) => Some(
            stored
                .stored(Quantity::Acceleration)
                .ok_or_else(undeclared)?,
        ),
        Dimension::Stated(unit) => Unit::named(&unit).or(Unit::named(&unit.to_lowercase())),
        Dimension::Of(_) => None,
    };
    let unit = unit.filter(|unit| unit.quantity == Quantity::Acceleration);
    let (unit, gravity) = unit
        .zip(Unit::named("g"))
        .ok_or_else(|| refusal("injury values are for an acceleration"))?;
    let time_unit = TimeUnit::stated_by(&series.abscissa).or(file_time_unit(plot, run, units));
    Ok(PulseUnits {
        seconds: time_unit.ok_or_else(undeclared)?.seconds(),
        gravities: unit.to(gravity).factor,
    })
}
