//! Reports: a template and some runs, to one HTML file.
//!
//! Each entry of the template becomes a [`Section`], which is plain data. Only `html` knows of
//! markup. The numbers and the pictures come from the same code as those of the window.

mod animation;
mod captions;
mod charts;
mod context;
mod fields;
mod gallery;
mod health;
mod hot_spots;
mod html;
mod markup;
mod modes;
mod page;
mod parts;
mod standard;
mod summary;
#[cfg(test)]
mod tests;
mod views;

use std::io::Write;
use std::path::Path;

use fringeview_export::Draft;
use fringeview_model::{Choice, Error, Model, Progress, Result};
use fringeview_scene::Runs;
use fringeview_view::{EntryKind, Template};

use self::context::{SectionContext, Shared, is_fatal, of_run};
use self::page::{Page, Section};
use crate::inputs::check_not_input;

pub(crate) const EXTENSIONS: [&str; 2] = ["html", "htm"];

/// Writes a report, and returns a line for each thing that the runs lack for it.
pub(crate) fn write(
    runs: Runs,
    template: &Template,
    path: &Path,
    progress: &Progress,
) -> Result<Vec<String>> {
    check_not_input(path, runs.sources())?;
    // A place that cannot be written to is found out before the work is done.
    let mut draft = Draft::of(path)?;
    let page = compose(runs, template, progress)?;
    let written = draft.file().write_all(html::document(&page).as_bytes());
    written.map_err(|cause| Error::io(path, cause))?;
    progress.check()?;
    draft.commit()?;
    let mut gaps = Vec::new();
    for section in &page.sections {
        for gap in &section.gaps {
            gaps.push(format!("{}: {gap}", section.heading));
        }
    }
    Ok(gaps)
}

fn compose(mut runs: Runs, template: &Template, progress: &Progress) -> Result<Page> {
    let (shared, quiet) = (Shared::default(), progress.unwatched());
    progress.begin("Choosing what to show", 0);
    let mut entries = Vec::new();
    for entry in &template.entries {
        if entry.kind == EntryKind::Standard {
            runs.define(&[]);
            entries.extend(standard::entries(entry, &runs, &shared, &quiet)?);
        } else {
            entries.push(entry.clone());
        }
    }
    progress.begin("Writing the report", entries.len());
    let mut sections = Vec::new();
    for entry in &entries {
        progress.rename(entry.name());
        runs.define(&entry.settings().expressions);
        sections.push(section_of(&SectionContext {
            entry,
            runs: &runs,
            shared: &shared,
            progress: &quiet,
        })?);
        progress.step()?;
    }
    let mut warnings = Vec::new();
    for (run, model) in runs.sources().iter().enumerate() {
        let curves = model.curve_list(&quiet)?;
        let all = model.warnings().iter().chain(&curves.warnings);
        warnings.extend(all.map(|warning| of_run(&runs, run, warning)));
        warnings.extend(unit_conflict(model, template).map(|warning| of_run(&runs, run, warning)));
        model.check_files()?;
    }
    let names = runs.all().iter().map(|run| run.facts.name.clone());
    Ok(Page {
        title: (template.title.as_ref().unwrap_or(&runs.first().facts.title)).clone(),
        runs: names.collect(),
        warnings,
        sections,
    })
}

/// A template may come from a run in other units, and would label every number wrongly.
fn unit_conflict(model: &Model, template: &Template) -> Option<String> {
    let stated = model.summary.units?;
    let mut declared = template
        .entries
        .iter()
        .filter_map(|entry| entry.settings().units.system);
    let other = declared.find(|&system| system != stated)?;
    Some(format!(
        "the file states the units {}, but the report takes it to be in {}",
        stated.word(),
        other.word()
    ))
}

fn section_of(context: &SectionContext) -> Result<Section> {
    let entry = context.entry;
    let mut section = Section {
        heading: entry.name().into(),
        text: entry.text.clone(),
        ..Section::default()
    };
    let fill = match entry.kind {
        // It has given way to the entries that it stands for, of which the summary is the first.
        EntryKind::Standard | EntryKind::Summary => summary::fill,
        EntryKind::Health => health::fill,
        EntryKind::Energies => charts::fill_energies,
        EntryKind::View => views::fill,
        EntryKind::Animation => animation::fill,
        EntryKind::Chart => charts::fill_curves,
        EntryKind::Range => fields::fill_range,
        EntryKind::Parts => parts::fill,
        EntryKind::HotSpots => hot_spots::fill,
        EntryKind::Fields => fields::fill_table,
        EntryKind::Modes => modes::fill_table,
        EntryKind::ModeShapes => modes::fill_shapes,
        EntryKind::Mac => modes::fill_assurance,
    };
    match fill(context, &mut section) {
        Err(fault) if is_fatal(&fault) => return Err(fault),
        Err(fault) => section.add_gap(fault.to_string()),
        Ok(()) => {}
    }
    if !section.gaps.is_empty() {
        context.explain_formulas(&mut section);
    }
    context.merge_notes(&mut section);
    Ok(section)
}
