//! `fringeview line`: a field along a line, a path, an edge or a cut, as CSV or as a chart.

use std::io::Write;
use std::path::PathBuf;

use clap::{ArgGroup, Args};
use fringeview_analysis::spatial::{Course, GridSurface, Profile, SectionPlane, profile};
use fringeview_export::write_whole;
use fringeview_model::{Progress, Result};
use fringeview_scene::{Chart, Run};
use fringeview_view::{Along, Plot, Sampling, Trace, TraceSource, Units};
use glam::DVec3;

use super::flags::{
    STATE_HELP, SampledFlags, StateChoice, TimeFlag, TypedId, UnitsFlag, one_of, plane, point,
    without_effect,
};
use super::job;
use super::outcome::{Failure, Outcome, tell};
use super::row::cells;
use crate::inputs::check_run_spared;
use crate::pictures::{is_table, save_curves};

const EXAMPLES: &str = "\
Examples:
  fringeview line flow.case --field U --component x --from 0.05,0,0 --to 0.05,0.1,0 --points 101
  fringeview line wing.case --field p --part 2 --section y=0.6 --against x -o pressure.png
  fringeview line d3plot --field stress --average mean --nodes 120,455 --state 12";

/// Print a field along a line, a path, an edge or a cut, as CSV
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(group(ArgGroup::new("course").args(["from", "nodes", "edge", "section", "grid_line"]).required(true)))]
pub(super) struct Line {
    #[command(flatten)]
    sampled: SampledFlags,

    /// Where a straight line starts
    #[arg(long, value_name = "X,Y,Z", requires = "to", allow_hyphen_values = true, value_parser = point)]
    from: Option<DVec3>,

    /// Where it ends
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = point)]
    #[arg(conflicts_with_all = ["nodes", "edge", "section", "grid_line"])]
    to: Option<DVec3>,

    /// How many points it has, with both ends
    #[arg(long, value_name = "N", default_value = "101")]
    #[arg(conflicts_with_all = ["nodes", "edge", "section", "grid_line"])]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=Course::MOST_POINTS as i64))]
    points: u32,

    /// Go through these nodes instead, by the shortest way along edges
    #[arg(long, value_name = "IDS", value_delimiter = ',')]
    nodes: Vec<TypedId>,

    /// Go along a part's lines instead, or round the free edges of its shells
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    edge: Option<i64>,

    /// Go where a plane such as y=0.6 cuts the shells instead, or else the skin of the solids
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true, value_parser = plane)]
    section: Option<SectionPlane>,

    /// Go along one index of flat structured blocks instead: j=1, or 2:j=1 for one part
    #[arg(long, value_name = "INDEX")]
    grid_line: Option<GridSurface>,

    #[arg(long, default_value = "last", help = STATE_HELP)]
    state: StateChoice,

    #[command(flatten)]
    time: TimeFlag,

    /// Write a .csv file, or a chart as .png or .svg, instead
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,

    /// A chart's abscissa [default: distance]
    #[arg(long, value_name = "WHAT", requires = "output", value_parser = one_of::<Along>())]
    against: Option<Along>,

    #[command(flatten)]
    units: UnitsFlag,
}

impl Line {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let (course, run) = (self.course()?, &self.sampled.open(progress)?);
        let (query, state) = (
            self.sampled.query(run)?,
            self.time.or(self.state, &run.model)?,
        );
        self.sampled.field.check_phase(&query, &[state])?;
        if let Some(path) = &self.output {
            check_run_spared(path, run)?;
            if !is_table(path) {
                return Ok(save_curves(
                    &self.chart(run, course, state, progress)?,
                    path,
                    false,
                )?);
            }
        }
        if self.against.is_some() {
            return Err(without_effect("against", "it is for a chart, and this is a table").into());
        }
        let selected = query.selected(
            &self
                .sampled
                .selection
                .select(&run.model, &self.sampled.part)?,
            state,
        )?;
        let found = job::with_bar(progress, || {
            profile(&query, &selected, &course, &run.locators, progress)
        })?;
        for note in &found.notes {
            tell("note", note);
        }
        self.units.label_table(&query, state);
        let has_branches = !matches!(course, Course::Line { .. } | Course::Nodes(_));
        match &self.output {
            Some(path) => Ok(write_whole(path, |file| {
                write_table(&found, has_branches, file)
            })?),
            None => Ok(write_table(&found, has_branches, out)?),
        }
    }

    fn course(&self) -> Result<Course, Failure> {
        let line = self.from.zip(self.to).map(|ends| Course::Line {
            ends: ends.into(),
            points: self.points as usize,
        });
        let path = (self.nodes.len() > 1)
            .then(|| Course::Nodes(self.nodes.iter().map(|id| id.node()).collect()));
        let others = [
            self.edge.map(Course::Edge),
            self.section.map(Course::Cut),
            self.grid_line.map(Course::Grid),
        ];
        let course = [line, path].into_iter().chain(others).flatten().next();
        course.ok_or(Failure::Usage("--nodes needs two ids or more".into()))
    }

    fn chart(&self, run: &Run, course: Course, state: usize, progress: &Progress) -> Result<Chart> {
        let source = TraceSource::Sampled {
            request: self.sampled.request(run),
            scope: self.sampled.scope(run)?,
            at: Sampling::Profile {
                course,
                against: self.against.unwrap_or_default(),
                state: Some(state),
            },
        };
        let plot = Plot {
            curves: vec![Trace::plain(source)],
            ..Plot::default()
        };
        let units = Units {
            system: self.units.units,
            ..Units::default()
        };
        let chart = job::with_bar(progress, || {
            Chart::read(&plot, std::slice::from_ref(run), &units, progress)
        })?;
        for note in chart.curves.iter().flat_map(|curve| &curve.series.notes) {
            tell("note", note);
        }
        Ok(chart)
    }
}

fn write_table(
    found: &Profile,
    has_branches: bool,
    out: &mut (impl Write + ?Sized),
) -> std::io::Result<()> {
    writeln!(
        out,
        "distance,x,y,z,value{}",
        if has_branches { ",branch" } else { "" }
    )?;
    for (number, branch) in (1..).zip(&found.branches) {
        let last = if has_branches {
            format!(",{number}")
        } else {
            String::new()
        };
        for station in branch {
            let DVec3 { x, y, z } = station.place;
            writeln!(
                out,
                "{}{last}",
                cells(&[station.distance, x, y, z, station.value])
            )?;
        }
    }
    Ok(())
}
