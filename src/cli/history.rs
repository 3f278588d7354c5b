//! `fringeview history`: curves over time, as CSV or as a chart.

use std::io::Write;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args};
use fringeview_analysis::signal::{Calculus, TimeUnit};
use fringeview_analysis::{Owner, Statistic, curve_table};
use fringeview_export::csv;
use fringeview_model::{Entity, EntityIndex, Error, Location, Model, Progress, Result};
use fringeview_scene::{Run, read_curves};
use fringeview_view::{Trace, TraceSource};

use super::flags::{FieldFlags, Input, Minus, one_of};
use super::job;
use super::outcome::{Failure, Outcome};
use crate::inputs::check_run_spared;
use crate::pictures::save_curves;
use crate::render::Gpu;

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
pub(super) struct History {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    field: Option<FieldFlags>,

    /// May be repeated
    #[arg(
        long,
        value_name = "ID",
        group = "owners",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    node: Vec<i64>,

    /// May be repeated; elements of several kinds that share the id each give a curve
    #[arg(
        long,
        value_name = "ID",
        group = "owners",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    element: Vec<i64>,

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

    /// List the curves that the file carries
    #[arg(long, conflicts_with_all = ["field", "curve", "output"])]
    list: bool,

    /// One of the file's curves, by its name or number in --list; may be repeated
    #[arg(long, value_name = "CURVE")]
    curve: Vec<String>,

    #[command(flatten)]
    minus: Minus,

    /// The channel frequency class of an SAE J211 filter
    #[arg(long, value_name = "CFC", requires = "time_unit")]
    #[arg(value_parser = filter_class())]
    filter: Option<u32>,

    /// The unit of the file's times, for the filter
    #[arg(long, value_name = "UNIT", value_parser = one_of::<TimeUnit>())]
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

    /// Write a .csv file, or a chart as .png, instead
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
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
            return list(&run.model, out);
        }
        if let Some(path) = &self.output {
            check_run_spared(path, run)?;
        }
        let mut sources = self.histories(run)?;
        for name in &self.curve {
            sources.push(file_curve(&run.model, name)?);
        }
        let calculus = match (self.derivative, self.integral) {
            (true, _) => Some(Calculus::Derivative),
            (_, true) => Some(Calculus::Integral),
            _ => None,
        };
        let read = job::with_bar(progress, || read_curves(&sources, run, progress));
        let mut curves = Vec::new();
        for (source, series) in sources.into_iter().zip(read) {
            let trace = Trace {
                filter: self.filter,
                calculus,
                source,
            };
            curves.push(trace.process(series?, self.time_unit)?);
        }
        if let Some(number) = self.against {
            if curves.len() < number.get().max(2) {
                return Err(Failure::Usage(format!(
                    "--against {number} needs more curves than {}",
                    curves.len()
                )));
            }
            let abscissa = curves.remove(number.get() - 1);
            for series in &mut curves {
                *series = series.against(&abscissa);
            }
        }
        match &self.output {
            Some(path) => Ok(save_curves(&curves, path, Gpu::headless)?),
            None => {
                let (header, rows) = curve_table(&curves);
                Ok(out.write_all(csv::table(&header, &rows, ",").as_bytes())?)
            }
        }
    }

    fn histories(&self, run: &Run) -> Result<Vec<TraceSource>> {
        let Some(field) = &self.field else {
            return Ok(Vec::new());
        };
        let (model, location) = (&run.model, field.query(run)?.field().location);
        let meshes = [model.mesh(0)?, model.mesh(model.state_count())?];
        let indices = meshes.map(|mesh| EntityIndex::of(&mesh));
        let mut owners = Vec::new();
        for &id in &self.node {
            owners.extend(
                entities_with_id(model, &indices, id, true)?
                    .into_iter()
                    .map(Owner::Entity),
            );
        }
        for &id in &self.element {
            owners.extend(
                entities_with_id(model, &indices, id, false)?
                    .into_iter()
                    .map(Owner::Entity),
            );
        }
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
                    .map(|&statistic| Owner::Part { part, statistic }),
            );
        }
        let history = |of| TraceSource::History {
            of,
            request: field.request(run),
            group: self.group.clone(),
        };
        Ok(owners.into_iter().map(history).collect())
    }
}

/// Returns those of the first mesh that has any.
fn entities_with_id(
    model: &Model,
    meshes: &[EntityIndex],
    id: i64,
    are_nodes: bool,
) -> Result<Vec<Entity>> {
    for mesh in meshes {
        let mut found = mesh.all_with_id(id);
        found.retain(|entity| entity.is_node() == are_nodes);
        if !found.is_empty() {
            return Ok(found);
        }
    }
    let noun = if are_nodes { "node" } else { "element" };
    Err(Error::request_of(
        model.path(),
        format!("there is no {noun} {id}"),
    ))
}

fn list(model: &Model, out: &mut impl Write) -> Outcome {
    writeln!(out, "number,curve,abscissa,unit")?;
    for (number, curve) in (1..).zip(&model.summary.curves) {
        let cells = [
            &format!("{} {}", curve.owner, curve.name),
            &curve.abscissa,
            curve.unit.as_deref().unwrap_or(""),
        ]
        .map(|cell| csv::text(cell).into_owned());
        writeln!(out, "{number},{}", cells.join(","))?;
    }
    Ok(())
}

fn file_curve(model: &Model, wanted: &str) -> Result<TraceSource> {
    let is_wanted = |(number, curve): &(usize, &fringeview_model::Curve)| {
        curve.is_called(wanted) || wanted.parse() == Ok(*number)
    };
    let found = (1..).zip(&model.summary.curves).find(is_wanted);
    let (_, curve) = found.ok_or_else(|| {
        Error::request_of(
            model.path(),
            format!("no curve \"{wanted}\"; --list shows them"),
        )
    })?;
    Ok(TraceSource::File {
        owner: curve.owner.clone(),
        name: curve.name.clone(),
    })
}
