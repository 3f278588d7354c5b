//! `fringeview history`: curves over time, as CSV or as a chart.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args};
use fringeview_analysis::signal::{Calculus, TimeUnit};
use fringeview_analysis::{Blanking, Layer, Owner, Selection, Series, Statistic, curve_table};
use fringeview_export::csv;
use fringeview_model::{Error, Location, Model, Progress, Result};
use fringeview_scene::{Chart, Run, read_curves};
use fringeview_view::{Plot, Trace, TraceSource, Units};

use super::flags::{
    BlankingFlags, FieldFlags, Input, Minus, ShownUnitsFlags, TypedId, one_of, without_effect,
};
use super::job;
use super::outcome::{Failure, Outcome, tell};
use super::owners::{self, NamedOwner};
use crate::inputs::check_run_spared;
use crate::pictures::save_curves;

const EXAMPLES: &str = "\
Examples:
  fringeview history d3plot --field displacement --component z --node 120 --node 121
  fringeview history d3plot --field stress --part 3 -o stress.png
  fringeview history d3plot --list
  fringeview history d3thdt --curve 'global kinetic_energy' --filter 60 --time-unit ms";

/// Print curves as CSV: a field at nodes, elements or parts, or those that the file carries
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("field", |field| field.required(false).requires("owners")))]
#[command(group(ArgGroup::new("owners").multiple(true).requires("field")))]
#[command(group(subject()))]
#[command(group(ArgGroup::new("clock").args(["time_unit", "units"]).multiple(true)))]
#[command(mut_arg("define", |define| define.requires("field")))]
pub(super) struct History {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    field: Option<FieldFlags>,

    /// May be repeated; for values at the nodes of elements, each element there gives a curve
    #[arg(
        long,
        value_name = "ID",
        group = "owners",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    node: Vec<TypedId>,

    /// May be repeated; elements of several kinds that share the id each give a curve
    #[arg(
        long,
        value_name = "ID",
        group = "owners",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    element: Vec<TypedId>,

    /// Gives the part's minimum, maximum and mean; may be repeated
    #[arg(
        long,
        value_name = "ID",
        group = "owners",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    part: Vec<i64>,

    /// Count only the elements of one of the file's groups, and their nodes
    #[arg(long, value_name = "NAME", requires = "field")]
    group: Option<String>,

    #[command(flatten)]
    blanking: BlankingFlags,
    /// List the curves that the file carries
    #[arg(long, conflicts_with_all = ["field", "curve", "output", "minus", "define", "group"])]
    #[arg(conflicts_with_all = ["owners", "elements", "blank", "within", "units", "show_units"])]
    #[arg(conflicts_with_all = ["filter", "time_unit", "derivative", "integral", "against"])]
    list: bool,

    /// One of the file's curves, by its name or number in --list; may be repeated
    #[arg(long, value_name = "CURVE")]
    curve: Vec<String>,

    #[command(flatten)]
    minus: Minus,

    /// The channel frequency class of an SAE J211 filter
    #[arg(long, value_name = "CFC", requires = "clock")]
    #[arg(value_parser = filter_class())]
    filter: Option<u32>,

    /// The unit of the file's times, for the filter [default: that of the units]
    #[arg(long, value_name = "UNIT", requires = "filter", value_parser = one_of::<TimeUnit>())]
    time_unit: Option<TimeUnit>,

    /// Differentiate, after any filter
    #[arg(long, conflicts_with = "integral")]
    derivative: bool,

    /// Integrate, after any filter
    #[arg(long)]
    integral: bool,

    /// Use the Nth curve as the abscissa of the others
    #[arg(long, value_name = "N")]
    against: Option<std::num::NonZeroUsize>,

    /// Write a .csv file, or a chart as .png or .svg, instead
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    units: ShownUnitsFlags,
    /// A chart's title, in place of the run's
    #[arg(long, value_name = "TEXT", requires = "output")]
    title: Option<String>,
    /// Leave a chart's background transparent
    #[arg(long, requires = "output")]
    transparent: bool,
}

/// The command needs at least one thing to print.
fn subject() -> ArgGroup {
    ArgGroup::new("subject")
        .args(["field", "curve", "list"])
        .multiple(true)
        .required(true)
}

fn filter_class() -> impl TypedValueParser<Value = u32> {
    let classes = fringeview_analysis::signal::FILTER_CLASSES.map(|class| class.to_string());
    PossibleValuesParser::new(classes).try_map(|class| class.parse())
}

impl History {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        self.print(&self.minus.run(&self.input, progress)?, progress, out)
    }

    pub fn print(&self, run: &Run, progress: &Progress, out: &mut impl Write) -> Outcome {
        if self.list {
            return list(&run.model, progress, out);
        }
        if let Some(path) = &self.output {
            check_run_spared(path, run)?;
        }
        let (mut units, mut blanking) = (Units::default(), Blanking::default());
        self.check_effects()?;
        self.units.apply(&run.model, &mut units)?;
        self.blanking.apply(&run.model, &mut blanking)?;
        let owners = self.owners(run)?;
        let mut sources = Vec::new();
        if let Some(field) = &self.field {
            sources.extend(owners.iter().map(|named| TraceSource::History {
                of: named.owner,
                request: field.request(run),
                group: self.group.clone(),
                blanking: blanking.clone(),
            }));
        }
        for name in &self.curve {
            let mut source = file_curve(&run.model, name, progress)?;
            *source.difference_mut() = run.baseline.is_some();
            sources.push(source);
        }
        let calculus = match (self.derivative, self.integral) {
            (true, _) => Some(Calculus::Derivative),
            (_, true) => Some(Calculus::Integral),
            _ => None,
        };
        let trace = |source| Trace {
            run: 0,
            filter: self.filter,
            calculus,
            source,
        };
        let traces: Vec<Trace> = sources.into_iter().map(trace).collect();
        let mut plot = Plot {
            title: self.title.clone(),
            time_unit: self.time_unit,
            ..Plot::default()
        };
        let requests = traces
            .iter()
            .map(|trace| trace.request(Chart::time_unit(&plot, run, &units)));
        let requests: Vec<_> = requests.collect::<Result<_>>()?;
        let read = job::with_bar(progress, || read_curves(&requests, run, progress));
        let read: Vec<Series> = read.into_iter().collect::<Result<_>>()?;
        let (mut curves, mut told) = (Vec::new(), BTreeSet::new());
        for (number, (trace, series)) in traces.iter().zip(&read).enumerate() {
            if owners::is_idle_namesake(number, &owners, &read) {
                continue;
            }
            for note in series.notes.iter().filter(|&note| told.insert(note)) {
                tell("note", note);
            }
            curves.push(Some(trace.finish(series.clone())?));
            plot.curves.push(trace.clone());
        }
        if let Some(number) = self.against {
            if curves.len() < number.get().max(2) {
                return Err(Failure::Usage(format!(
                    "--against {number} needs more curves than {}",
                    curves.len()
                )));
            }
            plot.against = Some(number.get() - 1);
        }
        let chart = Chart::new(&plot, &curves, std::slice::from_ref(run), &units);
        if units.system.is_some() && !self.draws_chart() {
            tell(
                "note",
                format!(
                    "the table has the file's own units: {}",
                    chart.stored_units.join("; ")
                ),
            );
        }
        match &self.output {
            Some(path) => Ok(save_curves(&chart, path, self.transparent)?),
            None => {
                let curves = chart.series();
                let (header, rows) = curve_table(&curves);
                Ok(out.write_all(csv::table(&header, &rows, ",").as_bytes())?)
            }
        }
    }

    fn draws_chart(&self) -> bool {
        let extension = self.output.as_ref().and_then(|path| path.extension());
        extension.is_some_and(|extension| !extension.eq_ignore_ascii_case("csv"))
    }

    fn check_effects(&self) -> Result<()> {
        let of_charts = [
            ("title", self.title.is_some()),
            ("transparent", self.transparent),
            ("show-units", !self.units.show_units.is_empty()),
        ];
        if let Some((flag, _)) = of_charts
            .into_iter()
            .find(|(_, is_given)| *is_given && !self.draws_chart())
        {
            return Err(without_effect(
                flag,
                "it is for a chart, and this is a table",
            ));
        }
        if self.blanking.is_given() && self.field.is_none() {
            return Err(without_effect(
                "elements, --blank or --box",
                "there is no --field",
            ));
        }
        Ok(())
    }

    fn owners(&self, run: &Run) -> Result<Vec<NamedOwner>> {
        let Some(field) = &self.field else {
            return Ok(Vec::new());
        };
        let (model, query) = (&run.model, field.query_for_table(run, Layer::Max)?);
        if self.group.is_some() {
            Selection::all()
                .in_group(self.group.clone())
                .check_narrows(&*model.mesh(0)?)?;
        }
        let location = query.field().location;
        let mut owners = owners::with_ids(model, location, &self.node, &self.element)?;
        for &part in &self.part {
            model.find_part(part)?;
            let statistics = if location == Location::Part {
                &[Statistic::Mean][..]
            } else {
                &Statistic::ALL
            };
            owners.extend(
                statistics
                    .iter()
                    .map(|&statistic| NamedOwner::alone(Owner::Part { part, statistic })),
            );
        }
        Ok(owners)
    }
}

fn list(model: &Model, progress: &Progress, out: &mut impl Write) -> Outcome {
    let list = job::with_bar(progress, || model.curve_list(progress))?;
    for warning in &list.warnings {
        tell("warning", warning);
    }
    writeln!(out, "number,curve,abscissa,unit")?;
    for (number, curve) in (1..).zip(&list.curves) {
        let unit = curve.unit.as_deref().unwrap_or("");
        let cells =
            [&curve.label(), &curve.abscissa, unit].map(|cell| csv::text(cell).into_owned());
        writeln!(out, "{number},{}", cells.join(","))?;
    }
    Ok(())
}

fn file_curve(model: &Model, wanted: &str, progress: &Progress) -> Result<TraceSource> {
    let list = model.curve_list(progress)?;
    let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1);
    let curve = list
        .find(wanted)
        .or_else(by_number)
        .and_then(|index| list.curves.get(index));
    let cause = format!("no curve \"{wanted}\"; --list shows them");
    curve
        .map(TraceSource::of_file)
        .ok_or_else(|| Error::request_of(model.path(), cause))
}
