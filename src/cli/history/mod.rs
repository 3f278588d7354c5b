//! `fringeview history`: curves over time, as CSV or as a chart.

mod fields;
mod sources;

use std::collections::BTreeSet;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, ArgGroup, Args};
use fields::AllFields;
use fringeview_analysis::signal::{Calculus, Taper, TimeUnit};
use fringeview_analysis::{Averaging, Expression, Series, curve_table};
use fringeview_export::{csv, write_whole};
use fringeview_model::{Choice, Entity, Model, Precision, Progress, Result};
use fringeview_reading::owners;
use fringeview_scene::{Chart, Run, finish_curves, injury_of, is_complex, overlaid, read_traces};
use fringeview_view::{ChartForm, Plot, Trace, TraceSource, Units};
use glam::DVec3;
use sources::tell_of_curve_files;

use super::flags::{
    AxesFlag, BlankingFlags, FieldFlags, Input, Minus, ShownUnitsFlags, TypedId, definition,
    one_of, point, without_effect,
};
use super::job;
use super::outcome::{Failure, Outcome, tell};
use crate::inputs::check_run_spared;
use crate::pictures::{is_table, save_curves};

const FIELD_HELP: &str = "A field, as NAME or NAME:COMPONENT[:LAYER]; may be repeated";

const EXAMPLES: &str = "\
Examples:
  fringeview history d3plot --field displacement --component z --node 120 --node 121
  fringeview history d3plot --field stress --part 3 -o stress.png
  fringeview history d3plot --list
  fringeview history d3thdt --curve 'global kinetic_energy' --filter 60 --time-unit ms
  fringeview history run --curve 'nodout 5 resultant_acceleration' --filter 1000 --injury \
  --units mm-ms-kg
  fringeview history a --run b --curve 'rcforc 2a x_force' --distance 120,455 -o variants.png
  fringeview history run --with test.csv --curve 'secforc 1 x_force' --curve Fx --math gap=c1-c2";

/// Print curves as CSV: a field at nodes, elements or parts, or those that the file carries
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("field", |field| field.required(false).requires("owners")))]
#[command(mut_arg("field", |field| field.action(ArgAction::Append).help(FIELD_HELP)))]
#[command(group(ArgGroup::new("owners").multiple(true).requires("field")))]
#[command(group(subject()))]
#[command(group(ArgGroup::new("clock").args(["time_unit", "units"]).multiple(true)))]
#[command(mut_arg("define", |define| define.requires("field")))]
pub(super) struct History {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    fields: AllFields,
    #[command(flatten)]
    field: Option<FieldFlags>,
    #[command(flatten)]
    axes: AxesFlag,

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

    /// Give each part's weighted mean too, by length, area or volume
    #[arg(long, requires = "part")]
    weighted: bool,

    /// A point that stands still in space; may be repeated
    #[arg(long, value_name = "X,Y,Z", group = "owners", allow_hyphen_values = true, value_parser = point)]
    point: Vec<DVec3>,

    /// Bring values on elements to the nodes, before a point takes its own [default: none]
    #[arg(long, value_name = "RULE", requires = "point", value_parser = one_of::<Averaging>())]
    average: Option<Averaging>,

    /// Count only the elements of one of the file's groups, and their nodes
    #[arg(long, value_name = "NAME", requires = "field")]
    group: Option<String>,

    #[command(flatten)]
    blanking: BlankingFlags,
    /// List the curves that the file carries
    #[arg(long, conflicts_with_all = ["field", "curve", "output", "minus", "define", "group"])]
    #[arg(conflicts_with_all = ["owners", "elements", "blank", "within", "units", "show_units"])]
    #[arg(conflicts_with_all = ["filter", "time_unit", "derivative", "integral", "against"])]
    #[arg(conflicts_with_all = ["axes", "distance", "math", "injury", "run"])]
    #[arg(conflicts_with_all = ["functions_at", "spectrum", "weighted", "average"])]
    list: bool,

    /// One of the file's curves, by its name or number in --list; may be repeated
    #[arg(long, value_name = "CURVE")]
    curve: Vec<String>,

    /// The magnitudes of the functions or the frequency responses at these nodes
    #[arg(
        long,
        value_name = "NODES",
        value_delimiter = ',',
        conflicts_with = "minus"
    )]
    functions_at: Vec<TypedId>,

    /// The distance between two nodes, its dx, dy and dz, and its change; may be repeated
    #[arg(long, value_name = "NODE,NODE", value_parser = two_nodes, conflicts_with = "minus")]
    distance: Vec<[Entity; 2]>,
    /// One more curve, such as 'sum=c1+c2', of those before it; may be repeated
    #[arg(long, value_name = "NAME=FORMULA", value_parser = definition)]
    math: Vec<Expression>,
    /// The same curves from another run as well; may be repeated
    #[arg(long, value_name = "FILE")]
    run: Vec<PathBuf>,
    /// In place of the points, each curve's HIC15, HIC36 and 3 ms clip, in g. A chart marks them
    #[arg(long, conflicts_with = "against")]
    injury: bool,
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

    /// Take each curve's amplitude spectrum, after all else [default: hann]
    #[arg(long, value_name = "WINDOW", num_args = 0..=1, default_missing_value = "hann")]
    #[arg(value_parser = one_of::<Taper>(), conflicts_with_all = ["injury", "against"])]
    spectrum: Option<Taper>,

    /// Use the Nth curve as the abscissa of the others
    #[arg(long, value_name = "N")]
    against: Option<NonZeroUsize>,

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
    /// Put these curves of a chart on a second axis, by their numbers from 1
    #[arg(long, value_name = "N", value_delimiter = ',', requires = "output")]
    right: Vec<NonZeroUsize>,
    /// Make a chart's abscissa logarithmic
    #[arg(long, requires = "output")]
    log_x: bool,
    /// Make a chart's ordinates logarithmic
    #[arg(long, requires = "output")]
    log_y: bool,
    /// Draw complex functions as magnitude over phase
    #[arg(long, requires = "output", conflicts_with_all = ["against", "right", "injury"])]
    bode: bool,

    /// Draw them as the imaginary part against the real part
    #[arg(long, requires = "output", conflicts_with_all = ["against", "right", "injury", "bode"])]
    #[arg(conflicts_with_all = ["db", "log_x", "log_y", "no_peaks"])]
    nyquist: bool,

    /// Give a chart's left axis in decibels: 20 log10 of the magnitude
    #[arg(long, requires = "output", conflicts_with_all = ["log_y", "injury"])]
    db: bool,

    /// Leave a chart's peaks unmarked
    #[arg(long, requires = "output")]
    no_peaks: bool,
}

/// The command needs at least one thing to print.
fn subject() -> ArgGroup {
    ArgGroup::new("subject")
        .args(["field", "curve", "distance", "functions_at", "list"])
        .multiple(true)
        .required(true)
}

fn filter_class() -> impl TypedValueParser<Value = u32> {
    let classes = fringeview_analysis::signal::FILTER_CLASSES.map(|class| class.to_string());
    PossibleValuesParser::new(classes).try_map(|class| class.parse())
}

fn two_nodes(text: &str) -> Result<[Entity; 2], &'static str> {
    let (from, to) = text
        .split_once(',')
        .ok_or("expected the ids of two nodes")?;
    Ok([
        from.parse::<TypedId>()?.node(),
        to.parse::<TypedId>()?.node(),
    ])
}

impl History {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let input = self.input.seeking_deck(self.group.is_some());
        let run = match self.only_field() {
            Some(field) => Run::new(input.open_for(Some(field), progress)?.into(), None),
            None => self.minus.run(&input, progress)?,
        };
        self.print(&run, progress, out)
    }

    /// Returns the one field that is read, where the curves need no geometry.
    fn only_field(&self) -> Option<&str> {
        let needs_geometry = !(self.node.is_empty()
            && self.point.is_empty()
            && self.distance.is_empty()
            && self.functions_at.is_empty())
            || self.weighted
            || self.group.is_some()
            || self.blanking.is_given()
            || self.axes.chosen.is_some()
            || self.minus.minus.is_some();
        let mut names = self
            .fields
            .0
            .iter()
            .filter_map(|text| text.split(':').next());
        let first = names.next()?;
        (!needs_geometry && names.all(|name| name == first)).then_some(first)
    }

    pub fn print(&self, run: &Run, progress: &Progress, out: &mut impl Write) -> Outcome {
        if self.list {
            return list(&run.model, progress, out);
        }
        self.check_effects()?;
        let mut units = Units::default();
        self.units.apply(&run.model, &mut units)?;
        let runs = self.open_runs(run, progress)?;
        let (plot, curves) = self.read(&runs, &units, progress)?;
        let chart = Chart::new(&plot, &curves, &runs, &units);
        let mut told = BTreeSet::new();
        let drawn = chart.curves.iter().map(|curve| &curve.series);
        for note in curves
            .iter()
            .flatten()
            .chain(drawn)
            .flat_map(|series| &series.notes)
        {
            if told.insert(note) {
                tell("note", note);
            }
        }
        if self.injury {
            return self.print_injuries(&plot, &chart, &runs, &units, out);
        }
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

    /// The table is made for a chart too, so that a curve without injury values is refused.
    fn print_injuries(
        &self,
        plot: &Plot,
        chart: &Chart,
        runs: &[Run],
        units: &Units,
        out: &mut impl Write,
    ) -> Outcome {
        let text = injury_table(plot, chart, runs, units)?;
        if self.filter != Some(1000) {
            tell(
                "note",
                "the standards take injury values from channels under --filter 1000",
            );
        }
        match &self.output {
            Some(path) if self.draws_chart() => Ok(save_curves(chart, path, self.transparent)?),
            Some(path) => Ok(write_whole(path, |file| file.write_all(text.as_bytes()))?),
            None => Ok(out.write_all(text.as_bytes())?),
        }
    }

    fn open_runs(&self, first: &Run, progress: &Progress) -> Result<Vec<Run>> {
        let input = self.input.seeking_deck(self.group.is_some());
        let mut runs = vec![first.clone()];
        for path in &self.run {
            let baseline = first
                .baseline
                .as_ref()
                .map(|minus| minus.baseline().clone());
            let run = Run::new(input.open_other(path, progress)?, baseline);
            if !self.curve.is_empty() {
                tell_of_curve_files(&run.model, progress)?;
            }
            runs.push(run);
        }
        if let Some(path) = &self.output {
            runs.iter()
                .try_for_each(|run| check_run_spared(path, run))?;
        }
        Ok(runs)
    }

    /// Returns the plot of all runs, with a finished curve for each of its traces.
    fn read(
        &self,
        runs: &[Run],
        units: &Units,
        progress: &Progress,
    ) -> Result<(Plot, Vec<Option<Series>>), Failure> {
        let mut plot = Plot {
            title: self.title.clone(),
            time_unit: self.time_unit,
            logarithmic: [self.log_x, self.log_y],
            form: match (self.bode, self.nyquist) {
                (true, _) => ChartForm::Bode,
                (_, true) => ChartForm::Nyquist,
                _ => ChartForm::Curves,
            },
            decibels: self.db,
            marks_peaks: !self.no_peaks,
            has_all_runs: true,
            ..Plot::default()
        };
        let mut read = self.read_first_run(&mut plot, runs, units, progress)?;
        let calculus = match (self.derivative, self.integral) {
            (true, _) => Some(Calculus::Derivative),
            (_, true) => Some(Calculus::Integral),
            _ => None,
        };
        for trace in &mut plot.curves {
            trace.calculus = calculus;
        }
        for Expression { name, formula } in self.math.iter().cloned() {
            plot.curves
                .push(Trace::plain(TraceSource::Formula { name, formula }));
            read.push(None);
        }
        self.arrange(&mut plot)?;
        if plot.form != ChartForm::Curves
            && !plot
                .curves
                .iter()
                .any(|trace| is_complex(&trace.source, &runs[0].model))
        {
            return Err(without_effect(plot.form.word(), "no curve is complex").into());
        }

        let all = overlaid(&plot, runs);
        let others = Plot {
            curves: all.curves[plot.curves.len()..].into(),
            ..all.clone()
        };
        read.extend(job::with_bar(progress, || {
            read_traces(&others, runs, units, progress)
        }));
        let finished = finish_curves(&all, read, runs, units)
            .into_iter()
            .map(Option::transpose);
        Ok((all, finished.collect::<Result<_>>()?))
    }

    /// Adds a trace for each curve that is read, since only its values tell which id was meant.
    fn read_first_run(
        &self,
        plot: &mut Plot,
        runs: &[Run],
        units: &Units,
        progress: &Progress,
    ) -> Result<Vec<Option<Result<Series>>>> {
        let mut groups: Vec<_> = self
            .histories(&runs[0])?
            .into_iter()
            .map(|field| (field.owners, field.sources))
            .collect();
        groups.push((Vec::new(), self.other_sources(&runs[0], progress)?));
        let mut kept = Vec::new();
        for (owners, sources) in groups {
            let trace = |source| Trace {
                filter: self.filter,
                ..Trace::plain(source)
            };
            let group = Plot {
                curves: sources.into_iter().map(trace).collect(),
                ..plot.clone()
            };
            let read = job::with_bar(progress, || read_traces(&group, runs, units, progress));
            let read: Vec<Series> = read.into_iter().flatten().collect::<Result<_>>()?;
            for (number, trace) in group.curves.into_iter().enumerate() {
                if !owners::is_idle_namesake(number, &owners, &read) {
                    plot.curves.push(trace);
                    kept.push(Some(Ok(read[number].clone())));
                }
            }
        }
        Ok(kept)
    }

    fn arrange(&self, plot: &mut Plot) -> Outcome {
        let count = plot.curves.len();
        let place = |flag: &str, number: NonZeroUsize| match count < number.get().max(2) {
            true => Err(Failure::Usage(format!(
                "--{flag} {number} needs more curves than {count}"
            ))),
            false => Ok(number.get() - 1),
        };
        plot.against = self
            .against
            .map(|number| place("against", number))
            .transpose()?;
        for &number in &self.right {
            plot.curves[place("right", number)?].is_on_right = true;
        }
        for trace in &mut plot.curves {
            trace.has_injury = self.injury && self.draws_chart();
            trace.spectrum = self.spectrum;
        }
        Ok(())
    }

    fn draws_chart(&self) -> bool {
        self.output.as_ref().is_some_and(|path| !is_table(path))
    }

    fn check_effects(&self) -> Result<()> {
        let of_charts = [
            ("title", self.title.is_some()),
            ("transparent", self.transparent),
            ("show-units", !self.units.show_units.is_empty()),
            ("right", !self.right.is_empty()),
            ("log-x", self.log_x),
            ("log-y", self.log_y),
            ("no-peaks", self.no_peaks),
            ("bode", self.bode),
            ("nyquist", self.nyquist),
            ("db", self.db),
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
}

fn injury_table(plot: &Plot, chart: &Chart, runs: &[Run], units: &Units) -> Result<String> {
    let mut text = String::from(
        "curve,hic15,hic36,clip_3ms,hic15_start,hic15_end,hic36_start,hic36_end,clip_start,clip_end\n",
    );
    for curve in &chart.curves {
        let injury = injury_of(plot, curve.number, &curve.series, runs, units)?;
        let windows = [Some(injury.hic15), Some(injury.hic36), injury.clip_3ms];
        let values = windows.map(|window| window.map_or(f64::NAN, |window| window.value));
        let times =
            windows.map(|window| window.map_or([f64::NAN; 2], |window| [window.start, window.end]));
        text += &csv::text(&curve.series.name);
        for &number in values.iter().chain(times.as_flattened()) {
            text.push(',');
            csv::push_number(&mut text, number, Precision::Single);
        }
        text.push('\n');
    }
    Ok(text)
}

fn list(model: &Model, progress: &Progress, out: &mut impl Write) -> Outcome {
    tell_of_curve_files(model, progress)?;
    let list = model.curve_list(progress)?;
    writeln!(out, "number,curve,abscissa,unit,title")?;
    for (number, curve) in (1..).zip(&list.curves) {
        let unit = curve.unit.as_deref().unwrap_or("");
        let title = list.titles.get(&curve.owner).map_or("", String::as_str);
        let cells =
            [&curve.label(), &curve.abscissa, unit, title].map(|cell| csv::text(cell).into_owned());
        writeln!(out, "{number},{}", cells.join(","))?;
    }
    Ok(())
}
