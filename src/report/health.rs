//! Run health: a row for each check, with each run's verdict and what that rests on.

use fringeview_analysis::health::{Check, Finding, Limits, Verdict, run_health};
use fringeview_model::{Choice, Result};
use fringeview_scene::Run;

use super::context::SectionContext;
use super::page::{Cell, Column, Headline, Section, Table};
use crate::health_words::{culprit_words, figure};

const MOST_CULPRITS: usize = 3;

pub(super) fn fill(context: &SectionContext, section: &mut Section) -> Result<()> {
    let limits = &context.settings().limits;
    let runs = context.each_run(section, |run| run_health(&run.model, context.progress))?;
    let mut table = Table {
        fitting_columns: 3,
        ..Table::named_by(&["Check", "Limit"])
    };
    let name = if runs.len() > 1 { "" } else { "Finding" };
    let headings = (0..runs.len()).map(|run| Column::words(context.heading(name, run)));
    table.columns.extend(headings);
    for check in Check::all() {
        let mut row = vec![
            check.label().into(),
            figure(check, check.limit(limits)).into(),
        ];
        for (findings, run) in runs.iter().zip(context.runs.all()) {
            let found = findings.iter().flatten().find(|found| found.check == check);
            row.push(Cell::or_missing(
                found.map(|finding| cell_of(context, run, finding)),
            ));
        }
        table.rows.push(row);
    }
    section.add_table(table);
    let tallies = runs.iter().map(|run| Some(tally(run.as_ref()?, limits)));
    section.headline = Some(Headline {
        subject: String::new(),
        cells: tallies.collect(),
    });
    Ok(())
}

fn cell_of(context: &SectionContext, run: &Run, finding: &Finding) -> Cell {
    let (check, settings) = (finding.check, context.settings());
    let verdict = finding.verdict(&settings.limits);
    let value = finding.value.map(|value| figure(check, value));
    let mut cell = Cell::from(value.unwrap_or_default()).with(&finding.basis);
    cell.verdict = Some(verdict);
    if verdict != Verdict::Pass {
        for culprit in finding.culprits.iter().take(MOST_CULPRITS) {
            cell = cell.with(culprit_words(check, culprit, run, &settings.units));
        }
        if let rest @ 1.. = finding.culprits.len().saturating_sub(MOST_CULPRITS) {
            cell = cell.with(format!("and {rest} more"));
        }
    }
    cell
}

/// A check that could not be made is never counted as passed.
fn tally(findings: &[Finding], limits: &Limits) -> Cell {
    let [passed, failed, unknown] =
        [Verdict::Pass, Verdict::Fail, Verdict::Unknown].map(|wanted| {
            let alike = findings
                .iter()
                .filter(|found| found.verdict(limits) == wanted);
            Vec::from_iter(alike.map(|finding| finding.check.label()))
        });
    let verdict = if !failed.is_empty() {
        Some(Verdict::Fail)
    } else {
        unknown.is_empty().then_some(Verdict::Pass)
    };
    let counts = format!(
        "{} passed, {} failed, {} unknown",
        passed.len(),
        failed.len(),
        unknown.len()
    );
    Cell {
        verdict,
        ..Cell::from(counts).with(failed.join("; "))
    }
}
