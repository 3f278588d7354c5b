//! The files' curves, histories of fields, distances and injury values.

use fringeview_analysis::signal::{Injury, Window};
use fringeview_analysis::{Axes, DistanceComponent, Layer, Owner, Series, Statistic};
use fringeview_model::{Error, Location, Model, Result};
use fringeview_reading::owners::{self, NamedOwner};
use fringeview_reading::words::{choice, parsed, parsed_by, without_effect};
use fringeview_reading::{Question, ReadCurve, TypedId, named_curve, read_sources};
use fringeview_view::{Sampling, TraceSource};
use pyo3::prelude::*;

use crate::jobs;
use crate::options::{ProcessingOptions, QuestionOptions, SelectionOptions, place};
use crate::run::Handle;
use crate::table::Column;

#[derive(IntoPyObject)]
pub struct Curve {
    x: Column,
    y: Column,
    name: String,
    abscissa: String,
    unit: String,
    notes: Vec<String>,
    pulse: Pulse,
}

#[derive(IntoPyObject)]
enum Pulse {
    /// The curve's units in seconds and in g.
    Units(f64, f64),
    /// Why it can have no injury values.
    #[pyo3(transparent)]
    Refusal(String),
}

impl From<ReadCurve> for Curve {
    fn from(read: ReadCurve) -> Self {
        let [x, y] =
            [0, 1].map(|axis| read.series.points.iter().map(|point| point[axis]).collect());
        Self {
            x,
            y,
            name: read.series.name,
            abscissa: read.series.abscissa,
            unit: read.unit,
            notes: read.series.notes,
            pulse: match read.pulse_units {
                Ok(units) => Pulse::Units(units.seconds, units.gravities),
                Err(refusal) => Pulse::Refusal(refusal.to_string()),
            },
        }
    }
}

#[pyfunction]
pub fn curve(
    py: Python,
    handle: &Handle,
    name: String,
    processing: ProcessingOptions,
) -> PyResult<Curve> {
    handle.read(py, move |open, progress| {
        Ok(named_curve(open, &name, &processing.processing()?, progress)?.into())
    })
}

/// Whose histories are wanted.
#[derive(FromPyObject)]
pub struct Subjects {
    nodes: Vec<String>,
    elements: Vec<String>,
    parts: Vec<i64>,
    statistic: Option<String>,
    points: Vec<[f64; 3]>,
}

impl Subjects {
    fn owners(&self, model: &Model, location: Location) -> Result<Vec<NamedOwner>> {
        let nodes = typed_ids("node", &self.nodes)?;
        let elements = typed_ids("element", &self.elements)?;
        let mut owners = owners::with_ids(model, location, &nodes, &elements)?;
        let statistic = self.statistic(location)?;
        for &part in &self.parts {
            model.find_part(part)?;
            owners.push(NamedOwner::alone(Owner::Part { part, statistic }));
        }
        Ok(owners)
    }

    fn statistic(&self, location: Location) -> Result<Statistic> {
        let known = ["min", "max", "mean", "weighted-mean"];
        match self.statistic.as_deref() {
            Some(_) if self.parts.is_empty() => {
                Err(without_effect("statistic", "no part is named"))
            }
            None if location == Location::Part => Ok(Statistic::Mean),
            None | Some("max") => Ok(Statistic::Max),
            Some("min") => Ok(Statistic::Min),
            Some("mean") => Ok(Statistic::Mean),
            Some("weighted-mean" | "weighted_mean") => Ok(Statistic::WeightedMean),
            Some(word) => Err(Error::unknown("statistic", word, known)),
        }
    }
}

pub fn typed_ids(option: &str, texts: &[String]) -> Result<Vec<TypedId>> {
    let parse = |text: &String| parsed_by(option, text, str::parse);
    texts.iter().map(parse).collect()
}

#[pyfunction]
pub fn histories(
    py: Python,
    handle: &Handle,
    question: QuestionOptions,
    selection: SelectionOptions,
    subjects: Subjects,
    processing: ProcessingOptions,
) -> PyResult<Vec<Curve>> {
    let question = Question::from(question);
    handle.read(py, move |open, progress| {
        question.refuse_envelope("a history")?;
        let (run, scope) = selection.choosing()?.scope(open, progress)?;
        let (run, request) = (question.against(run), question.request(Layer::Max)?);
        let query = question.query(&run, Layer::Max, &run.model.all_states())?;
        let owners = subjects.owners(&run.model, query.field().location)?;
        if !owners.is_empty() {
            question.refuse_average("the history of a node, an element or a part")?;
            if scope.parts.is_some() {
                let cause = "a history keeps only to sets and elements; name parts as its subjects";
                return Err(without_effect("the selection's parts", cause));
            }
        }
        let of_owner = |named: &NamedOwner| TraceSource::History {
            of: named.owner,
            request: request.clone(),
            group: scope.group.clone(),
            blanking: scope.blanking.clone(),
        };
        let mut sources: Vec<TraceSource> = owners.iter().map(of_owner).collect();
        for &point in &subjects.points {
            sources.push(TraceSource::Sampled {
                request: request.clone(),
                scope: scope.clone(),
                at: Sampling::Point(place(point)?),
            });
        }
        let read = read_sources(open, &run, sources, &processing.processing()?, progress)?;
        let series: Vec<Series> = read.iter().map(|curve| curve.series.clone()).collect();
        let meant = read.into_iter().enumerate();
        let meant =
            meant.filter(|(number, _)| !owners::is_idle_namesake(*number, &owners, &series));
        Ok(meant.map(|(_, curve)| curve.into()).collect())
    })
}

#[pyfunction]
pub fn distance(
    py: Python,
    handle: &Handle,
    nodes: [String; 2],
    component: String,
    axes: Option<String>,
    processing: ProcessingOptions,
) -> PyResult<Curve> {
    handle.read(py, move |open, progress| {
        let ends = typed_ids("node", &nodes)?;
        let component: DistanceComponent = choice("component", &component)?;
        let axes: Axes = parsed("axes", &axes)?.unwrap_or_default();
        let turns = matches!(axes, Axes::Nodes(_)) && component.depends_on_axes();
        if axes != Axes::Global && !turns {
            let cause = "only axes on three nodes turn a distance, and only its x, y and z";
            return Err(without_effect("axes", cause));
        }
        let source = TraceSource::Distance {
            ends: [ends[0].node(), ends[1].node()],
            component,
            axes,
        };
        let processing = processing.processing()?;
        let mut read = read_sources(open, &open.run, vec![source], &processing, progress)?;
        Ok(read.remove(0).into())
    })
}

/// Returns HIC15, HIC36 and the 3 ms clip, each with its start and its end.
#[pyfunction]
pub fn injury(
    py: Python,
    name: String,
    points: Vec<[f64; 2]>,
    seconds: f64,
    gravities: f64,
) -> PyResult<[[f64; 3]; 3]> {
    jobs::run(py, move |_| {
        let injury = Injury::of(&points, seconds, gravities)
            .map_err(|cause| Error::request(format!("{name}: {cause}")))?;
        let figures = |window: Window| [window.value, window.start, window.end];
        let windows = [Some(injury.hic15), Some(injury.hic36), injury.clip_3ms];
        Ok(windows.map(|window| window.map_or([f64::NAN; 3], figures)))
    })
}
