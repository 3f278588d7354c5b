//! `fringeview history`: curves over time, as CSV or as a chart.

mod fields;
mod print;
mod sources;
mod tables;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, ArgGroup, Args};
use fields::AllFields;
use fringeview_analysis::signal::{Taper, TimeUnit};
use fringeview_analysis::{Averaging, Expression};
use fringeview_model::Entity;
use glam::DVec3;

use super::flags::{
    AxesFlag, BlankingFlags, FieldFlags, Input, Minus, ShownUnitsFlags, TypedId, definition,
    one_of, point,
};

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
