//! The worst values of each run, in order.

use fringeview_analysis::{FieldQuery, HotSpot, Worst, hot_spots};
use fringeview_model::{Error, Result};
use fringeview_scene::{Run, axis_value, query_description};

use super::context::{DIGITS, SectionContext};
use super::page::{Cell, Column, Section, Table};

pub(super) fn fill(context: &SectionContext, section: &mut Section) -> Result<()> {
    let (settings, count) = (context.settings(), context.entry.row_count());
    let worst = settings.table.worst();
    let runs = context.each_run(section, |run| {
        let (query, selection) = (context.sought(run, worst)?, settings.selection(&run.model));
        let spots = hot_spots(&query, &selection, worst, count, context.progress)?;
        if spots.is_empty() {
            return Err(no_values(&query));
        }
        let cells = spots.iter().map(|spot| cell_of(context, run, &query, spot));
        Ok((subject(&query, worst), Vec::from_iter(cells)))
    })?;
    let mut table = Table {
        fitting_columns: 3,
        ..Table::named_by(&["Rank"])
    };
    table.columns[0].has_numbers = true;
    let name = if runs.len() > 1 { "" } else { "Value" };
    for (run, found) in runs.iter().enumerate() {
        table
            .columns
            .push(Column::words(context.heading(name, run)));
        if let Some((subject, cells)) = found {
            context.headline(section, subject.clone(), run, cells[0].clone());
            context.note(section, run, format!("{subject}; each place counts once"));
            context.note_scope(section, run);
        }
    }
    let at_rank = |rank: usize| -> Vec<Option<Cell>> {
        let cells = runs.iter().map(|run| run.as_ref()?.1.get(rank).cloned());
        cells.collect()
    };
    let longest = runs.iter().flatten().map(|(_, cells)| cells.len()).max();
    for rank in 0..longest.unwrap_or(0) {
        let mut row = vec![(rank + 1).to_string().into()];
        row.extend(at_rank(rank).into_iter().map(Cell::or_missing));
        table.rows.push(row);
    }
    section.add_table(table);
    Ok(())
}

pub(super) fn no_values(query: &FieldQuery) -> Error {
    let name = &query.field().name;
    Error::request(format!("{name} has no value in any state of what is shown"))
}

pub(super) fn worst_word(worst: Worst) -> &'static str {
    match worst {
        Worst::Highest => "Highest",
        Worst::Lowest => "Lowest",
    }
}

/// Says which number a search was for.
pub(super) fn subject(query: &FieldQuery, worst: Worst) -> String {
    let (number, end) = (query_description(query), worst_word(worst).to_lowercase());
    format!("{number}: the {end} of all states, unaveraged")
}

/// Returns a value with its place and its time.
pub(super) fn cell_of(
    context: &SectionContext,
    run: &Run,
    query: &FieldQuery,
    spot: &HotSpot,
) -> Cell {
    let value = context
        .unit(run, query, spot.state)
        .text(spot.value, DIGITS);
    let mut words = vec![spot.owner()];
    words.extend(spot.part.map(|part| run.facts.part_label(part)));
    words.push(state_words(context, run, spot.state));
    Cell::from(value).with(words.join(" · "))
}

pub(super) fn state_words(context: &SectionContext, run: &Run, state: usize) -> String {
    let time = axis_value(&run.model, state, &context.units(run));
    match state {
        0 => time,
        _ => format!("{time}, state {state}"),
    }
}
