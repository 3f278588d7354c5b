//! What a curve is of, what it measures, and in which unit.

use fringeview_analysis::{Axes, CurveFormula};
use fringeview_model::{Choice, Curve, Progress};
use fringeview_view::{Conversion, ForceComponent, Plot, Quantity, Sampling, TraceSource, Units};

use super::file_curves::find_file_curve;
use super::labels::{cut_words, heading, narrowing_words, owner_words};
use super::operands::operand_dimensions;
use super::sampled::integrated_dimension;
use crate::quantities::{Dimension, query_description, readable};
use crate::runs::Run;

pub(super) struct Meaning {
    /// It is empty for a formula, and for a column of a table.
    pub owner: String,
    pub heading: String,
    pub dimension: Dimension,
    pub unit: Conversion,
}

impl Meaning {
    /// The curve has been read, so nothing is read here.
    pub fn of(plot: &Plot, number: usize, runs: &[Run], units: &Units) -> Self {
        let trace = &plot.curves[number];
        let run = runs.get(trace.run).unwrap_or(&runs[0]);
        let units = units.or_system(run.model.summary.units);
        let mut meaning = match &trace.source {
            TraceSource::File {
                owner,
                name,
                difference,
            } => {
                let mut meaning = Self::of_file(owner, name, run);
                meaning.heading.extend(difference.then_some(", difference"));
                meaning
            }
            TraceSource::History {
                of,
                request,
                group,
                blanking,
            } => {
                let mut owner = vec![of.to_string()];
                let (mut heading, mut dimension) = (request.field.clone(), Dimension::Unknown);
                if let Ok(query) = run.query(request) {
                    heading = query_description(&query);
                    dimension = Dimension::of_query(&query, run.model.state_count());
                    owner.extend(of.reduction(query.field().location).map(String::from));
                }
                owner.extend(narrowing_words(group.as_deref(), blanking));
                Self::new(owner.join(", "), heading, dimension)
            }
            TraceSource::Distance {
                ends: [from, to],
                component,
                axes,
            } => {
                let mut heading = readable(component.label());
                if component.depends_on_axes() && matches!(axes, Axes::Nodes(_)) {
                    heading += &format!(", {}", axes.label());
                }
                Self::new(
                    format!("{from} to {to}"),
                    heading,
                    Dimension::Of(Quantity::Length),
                )
            }
            TraceSource::SectionForce { cut, component } => Self::new(
                cut_words(cut),
                readable(component.label()),
                force_dimension(*component, &units),
            ),
            TraceSource::Sampled { request, scope, at } => {
                let (mut description, mut dimension) = (request.field.clone(), Dimension::Unknown);
                if let Ok(query) = run.query(request) {
                    description = query_description(&query);
                    dimension = Dimension::of_query(&query, run.model.state_count());
                }
                if let Sampling::Integral { quantity, .. } = *at {
                    dimension = integrated_dimension(quantity, dimension, None, &units);
                }
                Self::new(
                    owner_words(at, scope, run, &units),
                    readable(&heading(at, &request.field, description)),
                    dimension,
                )
            }
            TraceSource::Formula { name, formula } => {
                let mut dimensions = Vec::new();
                if let Ok(formula) = CurveFormula::new(name, formula, number)
                    && formula.keeps_unit()
                {
                    dimensions = operand_dimensions(plot, &formula, runs, &units);
                }
                let shared = <[Dimension; 1]>::try_from(dimensions)
                    .map_or(Dimension::Unknown, |[only]| only);
                Self::new(String::new(), name.clone(), shared)
            }
        };
        meaning
            .heading
            .extend(trace.filter.map(|class| format!(", CFC {class}")));
        if let Some(calculus) = trace.calculus {
            meaning.heading += &format!(", {}", calculus.name());
            let abscissa = abscissa_of(plot, number, runs).unwrap_or_default();
            meaning.dimension = meaning.dimension.after(calculus, &abscissa, &units);
        }
        meaning
            .heading
            .extend(trace.spectrum.map(|taper| format!(", {}", taper.label())));
        meaning.unit = meaning.dimension.conversion(&units);
        meaning
    }

    fn new(owner: String, heading: String, dimension: Dimension) -> Self {
        Self {
            owner,
            heading,
            dimension,
            unit: Conversion::default(),
        }
    }

    fn of_file(owner: &str, name: &str, run: &Run) -> Self {
        let (model, progress) = (&run.model, &Progress::default());
        let Ok(Some((curve, channels))) =
            find_file_curve(model, &Curve::label_of(owner, name), progress)
        else {
            return Self::new(owner.into(), readable(name), Dimension::Unknown);
        };
        if owner.is_empty() {
            // A table need not be in the run's units, so only what it states counts.
            let Some(unit) = curve.unit else {
                return Self::new(String::new(), name.into(), Dimension::Unknown);
            };
            let bare = [format!("[{unit}]"), format!("({unit})")]
                .iter()
                .find_map(|stated| name.strip_suffix(stated));
            return Self::new(
                String::new(),
                bare.unwrap_or(name).trim_end().into(),
                Dimension::Stated(unit),
            );
        }
        let mut titled = owner.to_owned();
        if channels[0] >= model.summary.curves.len()
            && let Ok(list) = model.curve_list(progress)
        {
            titled.extend(list.titles.get(owner).map(|title| format!(" {title}")));
        }
        let heading = match name.split_once('_') {
            Some((axis @ ("x" | "y" | "z"), rest)) => format!("{}, {axis}", readable(rest)),
            _ => readable(name),
        };
        Self::new(titled, heading, Dimension::of_curve(&curve))
    }
}

/// Returns what a curve runs over before its own spectrum is taken, unless it cannot be read.
fn abscissa_of(plot: &Plot, number: usize, runs: &[Run]) -> Option<String> {
    let trace = &plot.curves[number];
    let model = &runs.get(trace.run)?.model;
    match &trace.source {
        TraceSource::File { owner, name, .. } => {
            let found = find_file_curve(model, &Curve::label_of(owner, name), &Progress::default());
            Some(found.ok()??.0.abscissa)
        }
        TraceSource::Sampled {
            at: Sampling::Profile { against, .. },
            ..
        } => Some(against.word().into()),
        TraceSource::Formula { name, formula } => {
            let first = CurveFormula::new(name, formula, number).ok()?.operands()[0];
            match plot.curves[first].spectrum {
                Some(_) => Some("frequency".into()),
                None => abscissa_of(plot, first, runs),
            }
        }
        _ => Some(model.measure()),
    }
}

pub fn force_dimension(component: ForceComponent, units: &Units) -> Dimension {
    use ForceComponent::{Area, Force, Fx, Fy, Fz, Moment, Mx, My, Mz, Normal};
    match component {
        Normal | Force | Fx | Fy | Fz => Dimension::Of(Quantity::Force),
        Moment | Mx | My | Mz => Dimension::Of(Quantity::Moment),
        Area => units
            .stored(Quantity::Length)
            .map_or(Dimension::Unknown, |length| {
                Dimension::Stated(format!("{}²", length.symbol))
            }),
    }
}
