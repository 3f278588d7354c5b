//! The table by part, with the runs' columns side by side.

use fringeview_model::Result;
use fringeview_scene::{PartColumns, PartRow, PartRows, readable};
use fringeview_view::{Column as Of, PartTable, Units, grouped};

use super::context::SectionContext;
use super::hot_spots::{subject, worst_word};
use super::page::{Cell, Column, Section, Table};

pub(super) fn fill(context: &SectionContext, section: &mut Section) -> Result<()> {
    let settings = context.settings();
    let (numbers, columns): (Vec<usize>, _) = read(context, section)?.into_iter().unzip();
    let mut rows = PartRows::new(columns, sorting(settings.table, &numbers));
    put_the_worst_of_any_run_first(&mut rows, settings.table);

    let mut table = Table {
        printed_rows: context.entry.row_count(),
        ..Table::named_by(&["Part", "Name"])
    };
    for &id in &rows.order {
        let mut name = Cell::from(rows.name_of(id));
        for row in rows.runs.iter().filter_map(|run| run.parts.get(&id)) {
            if !name.details.contains(&row.material) {
                name = name.with(&row.material);
            }
        }
        table.rows.push(vec![id.to_string().into(), name]);
    }
    // With several runs, the place and the time stand under the value to save width.
    let is_compact = context.has_several_runs();
    for of in [
        Of::Value,
        Of::Place,
        Of::Time,
        Of::Energy,
        Of::Mass,
        Of::Eroded,
    ] {
        let has_figures = |run: &PartColumns| {
            let mut parts = run.parts.values();
            parts.any(|row| run.cell(row, of, &settings.units).is_some())
        };
        if !rows.runs.iter().any(has_figures) || is_compact && matches!(of, Of::Place | Of::Time) {
            continue;
        }
        for (run, &number) in rows.runs.iter().zip(&numbers) {
            let name = heading_of(of, run, settings.table);
            let name = run.unit(of, &settings.units).heading(&name);
            table
                .columns
                .push(Column::numbers(context.heading(&name, number)));
            for (cells, id) in table.rows.iter_mut().zip(&rows.order) {
                let row = run.parts.get(id);
                let cell = row.and_then(|row| cell_of(run, row, of, is_compact, &settings.units));
                cells.push(Cell::or_missing(cell));
            }
        }
    }
    if table.columns.len() == table.naming_columns {
        add_sizes(context, &mut table, &rows, &numbers)?;
    }
    // The runs of one figure stay together where the table is split.
    let count = rows.runs.len().max(1);
    table.fitting_columns = if count <= 6 { 6 / count * count } else { 6 };
    if table.rows.is_empty() {
        section.add_gap("there are no parts to list");
    }
    section.add_table(table);
    for (run, &number) in rows.runs.iter().zip(&numbers) {
        let subject = run
            .query
            .iter()
            .map(|query| subject(query, settings.table.worst()));
        for note in subject.chain(run.notes.iter().cloned()) {
            context.note(section, number, note);
        }
    }
    Ok(())
}

/// A mesh with no results has nothing to say of its parts but their sizes.
fn add_sizes(
    context: &SectionContext,
    table: &mut Table,
    rows: &PartRows,
    numbers: &[usize],
) -> Result<()> {
    for (run, &number) in rows.runs.iter().zip(numbers) {
        let model = &run.run.model;
        let sizes = model.mesh(0)?.part_sizes(model.parts().len());
        table
            .columns
            .push(Column::numbers(context.heading("Elements", number)));
        for (cells, id) in table.rows.iter_mut().zip(&rows.order) {
            let size = run.parts.get(id).map(|row| grouped(sizes[row.index]));
            cells.push(Cell::or_missing(size));
        }
    }
    Ok(())
}

/// A run that lacks the field still has its energies, masses and erosion.
fn read(context: &SectionContext, section: &mut Section) -> Result<Vec<(usize, PartColumns)>> {
    let settings = context.settings();
    let (worst, mut found) = (settings.table.worst(), Vec::new());
    for (number, run) in context.runs.all().iter().enumerate() {
        let query = match settings.fringe.field {
            Some(_) => context.attempt(section, number, context.sought(run, worst))?,
            None => None,
        };
        let selection = settings.selection(&run.model);
        let read = PartColumns::read(run, query.as_ref(), &selection, worst, context.progress);
        if let Some(columns) = context.attempt(section, number, read)? {
            found.push((number, columns));
            context.note_scope(section, number);
        }
    }
    Ok(found)
}

/// `numbers` are those of the runs that could be read.
fn sorting(table: PartTable, numbers: &[usize]) -> PartTable {
    let place = numbers.iter().position(|&run| run == table.sorted_run);
    PartTable {
        sorted_run: place.unwrap_or(0),
        ..table
    }
}

/// Only the first rows are printed, and a part that is bad in a later run must be among them.
fn put_the_worst_of_any_run_first(rows: &mut PartRows, table: PartTable) {
    if table.sorted_by != Of::Value || table.is_reversed {
        return;
    }
    let sign = if table.seeks_lowest { -1.0 } else { 1.0 };
    let runs = &rows.runs;
    let severity = |id: &i64| {
        let spots = runs.iter().filter_map(|run| run.parts.get(id)?.worst);
        spots.fold(f64::NEG_INFINITY, |most, spot| most.max(sign * spot.value))
    };
    rows.order
        .sort_by(|one, other| severity(other).total_cmp(&severity(one)));
}

fn heading_of(of: Of, run: &PartColumns, table: PartTable) -> String {
    match of {
        Of::Part => "Part".into(),
        Of::Name => "Name".into(),
        Of::Value => worst_word(table.worst()).into(),
        Of::Place => "At".into(),
        Of::Time => readable(run.run.model.measure_at(1)),
        Of::Energy => "Internal energy".into(),
        Of::Mass => "Mass".into(),
        Of::Eroded => "Eroded".into(),
    }
}

fn cell_of(
    run: &PartColumns,
    row: &PartRow,
    of: Of,
    is_compact: bool,
    units: &Units,
) -> Option<Cell> {
    let mut cell = Cell::from(run.cell(row, of, units)?);
    if is_compact && of == Of::Value {
        for detail in [Of::Place, Of::Time] {
            cell.details.extend(run.cell(row, detail, units));
        }
    }
    Some(cell)
}
