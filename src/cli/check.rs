//! `fringeview check`: whether a run is sound.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use fringeview_analysis::health::{self, Culprit, Finding, Limits, Verdict, run_health};
use fringeview_export::csv;
use fringeview_model::{Choice, Precision, Progress};
use serde_json::{Map, Value, json};

use super::flags::{Input, limit, without_effect};
use super::job;
use super::outcome::{Failure, Outcome, tell};

const CULPRITS_IN_A_ROW: usize = 3;

const EXAMPLES: &str = "\
Examples:
  fringeview check run
  fringeview check run --json
  fringeview check run --strict --limit hourglass_ratio=5% --limit eroded_elements=200";

/// Check a run's energies, added mass, time step, erosion and termination, as CSV
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("define", |define| define.hide(true)))]
pub(super) struct Check {
    #[command(flatten)]
    input: Input,
    /// Print JSON, with every part and node that has a share
    #[arg(long)]
    json: bool,
    /// Exit with status 3 if a check fails
    #[arg(long)]
    strict: bool,
    /// Another limit for a check, as a number or in percent; may be repeated
    #[arg(long, value_name = "CHECK=LIMIT", value_parser = limit)]
    limit: Vec<(health::Check, f64)>,
    /// Take the limits of a saved view
    #[arg(long, value_name = "FILE.toml")]
    view_file: Option<PathBuf>,
}

impl Check {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        if !self.input.define.is_empty() {
            return Err(without_effect("define", "no check uses a formula").into());
        }
        let mut limits = match &self.view_file {
            Some(path) => crate::view_file::load(path)?
                .layout
                .settings()
                .limits
                .clone(),
            None => Limits::new(),
        };
        limits.extend(self.limit.iter().copied());
        let model = self.input.open(progress)?;
        let findings = job::with_bar(progress, || run_health(&model, progress))?;
        let list = model.curve_list(progress)?;
        for warning in &list.warnings {
            tell("warning", warning);
        }
        if self.json {
            let entry =
                |finding: &Finding| (finding.check.word().to_owned(), as_json(finding, &limits));
            let checks: Map<_, _> = findings.iter().map(entry).collect();
            let warnings = [model.warnings(), &list.warnings].concat();
            writeln!(out, "{:#}", json!({"checks": checks, "warnings": warnings}))?;
        } else {
            write_table(&findings, &limits, out)?;
        }
        let failed = findings
            .iter()
            .filter(|finding| finding.verdict(&limits) == Verdict::Fail);
        let failed: Vec<&str> = failed.map(|finding| finding.check.word()).collect();
        if self.strict && !failed.is_empty() {
            out.flush()?;
            return Err(Failure::Unsound(format!(
                "the run fails {}",
                failed.join(", ")
            )));
        }
        Ok(())
    }
}

fn as_json(finding: &Finding, limits: &Limits) -> Value {
    let figure = |value: f64| match finding.check.is_share() || value.fract() != 0.0 {
        true => json!(value),
        false => json!(value as i64),
    };
    let place = |culprit: &Culprit| {
        json!({
            "part": culprit.part,
            "entity": culprit.entity.map(String::from),
            "time": culprit.time,
            "value": culprit.value.map(figure),
        })
    };
    json!({
        "value": finding.value.map(figure),
        "limit": figure(finding.check.limit(limits)),
        "verdict": <&str>::from(finding.verdict(limits)),
        "basis": finding.basis,
        "curves": finding.curves,
        "places": finding.culprits.iter().map(place).collect::<Value>(),
    })
}

fn write_table(findings: &[Finding], limits: &Limits, out: &mut impl Write) -> Outcome {
    writeln!(out, "check,value,limit,verdict,where,basis")?;
    for finding in findings {
        let precision = if finding.check.is_share() {
            Precision::Single
        } else {
            Precision::Double
        };
        let [value, limit] = [
            finding.value.unwrap_or(f64::NAN),
            finding.check.limit(limits),
        ]
        .map(|figure| csv::number(figure, precision));
        let places: Vec<String> = finding
            .culprits
            .iter()
            .take(CULPRITS_IN_A_ROW)
            .map(place_words)
            .collect();
        writeln!(
            out,
            "{},{value},{limit},{},{},{}",
            finding.check.word(),
            <&str>::from(finding.verdict(limits)),
            csv::text(&places.join("; ")),
            csv::text(&finding.basis)
        )?;
    }
    Ok(())
}

fn place_words(culprit: &Culprit) -> String {
    let words = [
        culprit.part.map(|part| format!("part {part}")),
        culprit.entity.map(String::from),
        culprit
            .time
            .map(|time| format!("at {}", csv::number(time, Precision::Single))),
    ];
    words.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
