//! `fringeview history`: curves over time, as CSV or as a chart.

use std::io::Write;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args};
use fringeview_analysis::signal::{Calculus, TimeUnit};
use fringeview_analysis::{Entity, Owner, Statistic};
use fringeview_export::{check_not_input, csv};
use fringeview_model::{Error, Location, Model, Progress, Result};
use fringeview_scene::{Series, Trace, TraceSource, curve_table};

use super::input::{Input, Minus};
use super::quantity::Quantity;
use super::{Failure, Outcome, job};
use crate::render::{Gpu, save_curves};

const EXAMPLES: &str = "\
Examples:
  fringeview history d3plot --field displacement --component z --node 120 --node 121
  fringeview history d3plot --field stress --part 3 -o stress.png
  fringeview history d3plot --list
  fringeview history d3thdt --curve 'global kinetic_energy' --filter 60 --time-unit ms";

/// Print curves as CSV: a field at nodes, elements or parts, or those that the file carries
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("field", |field| field.required(false).requires("owners")))]
#[command(group(ArgGroup::new("owners").multiple(true).requires("field")))]
#[command(group(ArgGroup::new("subject").args(["field", "curve", "list"]).multiple(true).required(true)))]
pub(super) struct History {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    quantity: Option<Quantity>,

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
    #[arg(value_parser = PossibleValuesParser::new(["60", "180", "600", "1000"]).try_map(|class| class.parse::<u32>()))]
    filter: Option<u32>,

    /// The unit of the file's times, for the filter
    #[arg(long, value_name = "UNIT", value_parser = super::choice::one_of::<TimeUnit>())]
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

impl History {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let run = self.minus.run(&self.input, progress)?;
        if self.list {
            return list(&run.model, out);
        }
        if let Some((path, minus)) = self.output.as_ref().zip(run.other.as_ref()) {
            check_not_input(path, &minus.other)?;
        }
        let mut sources = self.histories(&run.model)?;
        for name in &self.curve {
            sources.push(file_curve(&run.model, name)?);
        }
        let calculus = self
            .derivative
            .then_some(Calculus::Derivative)
            .or(self.integral.then_some(Calculus::Integral));
        let read = job::with_bar(progress, || TraceSource::read_all(&sources, &run, progress));
        let process = |(source, series): (TraceSource, Result<Series>)| {
            Trace {
                filter: self.filter,
                calculus,
                source,
            }
            .process(series?, self.time_unit)
        };
        let mut curves: Vec<Series> = sources
            .into_iter()
            .zip(read)
            .map(process)
            .collect::<Result<_>>()?;
        if let Some(number) = self.against {
            if curves.len() < number.get().max(2) {
                return Err(Failure::Usage(format!(
                    "--against {number} needs more curves than {}",
                    curves.len()
                )));
            }
            let abscissa = curves.remove(number.get() - 1);
            curves
                .iter_mut()
                .for_each(|series| *series = series.against(&abscissa));
        }
        match &self.output {
            Some(path) => Ok(save_curves(&curves, path, &run.model, Gpu::headless)?),
            None => {
                let (header, rows) = curve_table(&curves);
                Ok(out.write_all(csv::table(&header, &rows, ",").as_bytes())?)
            }
        }
    }

    fn histories(&self, model: &Model) -> Result<Vec<TraceSource>> {
        let Some(quantity) = &self.quantity else {
            return Ok(Vec::new());
        };
        let location = model.fields()[quantity.find(model)?.0].location;
        let meshes = [model.mesh(0)?, model.mesh(model.state_count())?];
        let mut owners = Vec::new();
        for (&id, is_node) in self
            .node
            .iter()
            .map(|id| (id, true))
            .chain(self.element.iter().map(|id| (id, false)))
        {
            let within = |mesh| {
                Some(
                    Entity::all_with_id(mesh, id)
                        .into_iter()
                        .filter(|entity| entity.is_node() == is_node)
                        .collect::<Vec<_>>(),
                )
            };
            let found = meshes
                .iter()
                .find_map(|mesh| within(mesh).filter(|found| !found.is_empty()));
            let missing = || {
                Error::io(
                    model.path(),
                    format!(
                        "there is no {} {id}",
                        if is_node { "node" } else { "element" }
                    ),
                )
            };
            owners.extend(found.ok_or_else(missing)?.into_iter().map(Owner::Entity));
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
        let reading = quantity.reading(self.minus.minus.is_some());
        Ok(owners
            .into_iter()
            .map(|of| TraceSource::History {
                of,
                reading: reading.clone(),
            })
            .collect())
    }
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
        format!("{} {}", curve.owner, curve.name) == wanted || wanted.parse() == Ok(*number)
    };
    let found = (1..).zip(&model.summary.curves).find(is_wanted);
    let (_, curve) = found.ok_or_else(|| {
        Error::io(
            model.path(),
            format!("no curve \"{wanted}\"; --list shows them"),
        )
    })?;
    Ok(TraceSource::File {
        owner: curve.owner.clone(),
        name: curve.name.clone(),
    })
}
