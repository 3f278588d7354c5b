//! Reads the curves that `history` is asked for, and prints or draws them.

use std::collections::BTreeSet;
use std::io::Write;
use std::num::NonZeroUsize;

use fringeview_analysis::signal::Calculus;
use fringeview_analysis::{Expression, Series, curve_table};
use fringeview_export::{csv, write_whole};
use fringeview_model::{Choice, Progress, Result};
use fringeview_reading::owners;
use fringeview_scene::{Chart, Run, finish_curves, is_complex, overlaid, read_traces};
use fringeview_view::{ChartForm, Plot, Trace, TraceSource, Units};

use super::History;
use super::sources::tell_of_curve_files;
use super::tables::{injury_table, list};
use crate::cli::flags::without_effect;
use crate::cli::job;
use crate::cli::outcome::{Failure, Outcome, tell};
use crate::inputs::check_run_spared;
use crate::pictures::{is_table, save_curves};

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
