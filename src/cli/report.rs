//! `fringeview report`: one HTML file on one run or several.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use fringeview_analysis::health::Check;
use fringeview_model::Progress;
use fringeview_scene::Runs;
use fringeview_view::Template;

use super::flags::{Input, ShownUnitsFlags, limit, without_effect};
use super::job;
use super::outcome::{Failure, Outcome, tell};
use crate::{report, view_file};

const EXAMPLES: &str = "\
Examples:
  fringeview report run/d3plot -o report.html --units mm-ms-kg --show-units MPa
  fringeview report base/d3plot variant/d3plot -o both.html
  fringeview report next/d3plot --template front.toml -o next.html";

/// Write a report as one HTML file that prints well; needs no display
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("define", |define| define.hide(true)))]
pub(super) struct Report {
    #[command(flatten)]
    input: Input,

    /// Further runs, which stand beside the first
    #[arg(value_name = "OTHER")]
    others: Vec<PathBuf>,

    /// The file to write, whose name ends in .html
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The views, charts and tables that the window saved [default: what suits the runs]
    #[arg(long, value_name = "FILE.toml")]
    template: Option<PathBuf>,

    /// The report's title [default: the template's, or the first run's]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    #[command(flatten)]
    units: ShownUnitsFlags,

    /// Another limit for a check of run health, as a number or in percent; may be repeated
    #[arg(long, value_name = "CHECK=LIMIT", value_parser = limit)]
    limit: Vec<(Check, f64)>,
}

impl Report {
    pub fn run(&self, progress: &Progress) -> Outcome {
        let extension = self.output.extension().unwrap_or_default();
        let is_html = |known: &&str| extension.eq_ignore_ascii_case(known);
        if !report::EXTENSIONS.iter().any(is_html) {
            let name = self.output.display();
            return Err(Failure::Usage(format!(
                "{name}: the name must end in .html"
            )));
        }
        if !self.input.define.is_empty() {
            return Err(without_effect("define", "a template has its own formulas").into());
        }
        let mut template = match &self.template {
            Some(path) => view_file::load_template(path)?,
            None => Template::standard(),
        };
        let has_checks = template.entries.iter().any(|entry| entry.kind.has_checks());
        if !self.limit.is_empty() && !has_checks {
            return Err(without_effect("limit", "the template has no run health").into());
        }

        let input = self.input.seeking_deck(true);
        let mut runs = Runs::new(Arc::new(input.open(progress)?));
        for path in &self.others {
            runs.push(input.open_other(path, progress)?);
        }
        template.title = self.title.clone().or(template.title);
        for settings in template.settings_mut() {
            self.units.apply(&runs.first().model, &mut settings.units)?;
            settings.limits.extend(self.limit.iter().copied());
        }
        let gaps = job::with_bar(progress, || {
            report::write(runs, &template, &self.output, progress)
        })?;
        for gap in gaps {
            tell("note", gap);
        }
        Ok(())
    }
}
