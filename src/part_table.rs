//! The table by part as text, for the command line and for the clipboard.

use fringeview_export::csv;
use fringeview_model::Precision;
use fringeview_scene::{PartColumns, PartRow, PartRows};

type Cell = fn(&PartColumns, &PartRow) -> Option<String>;

const OF_THE_FIELD: [(&str, Cell); 5] = [
    ("value", |run, row| {
        Some(csv::number(
            row.worst?.value,
            run.query.as_ref()?.field().precision,
        ))
    }),
    ("kind", |_, row| {
        Some(
            row.worst?
                .entity?
                .kind
                .map_or("node", |kind| kind.name())
                .into(),
        )
    }),
    ("id", |_, row| Some(row.worst?.entity?.id.to_string())),
    ("state", |_, row| Some(row.worst?.state.to_string())),
    ("time", |run, row| {
        Some(csv::time(
            run.time_of(row)?,
            run.run.model.summary.precision,
        ))
    }),
];

const TOTALS: [(&str, Cell); 3] = [
    ("internal_energy", |_, row| {
        Some(csv::time(row.totals.internal_energy, Precision::Single))
    }),
    ("mass", |_, row| {
        Some(csv::time(row.totals.mass, Precision::Single))
    }),
    ("eroded", |_, row| Some(row.totals.eroded?.to_string())),
];

const OF_THE_DECK: [(&str, Cell); 2] = [
    ("material", |_, row| Some(csv::text(&row.material).into())),
    ("section", |_, row| Some(csv::text(&row.section).into())),
];

/// It has the file's own units. The columns of further runs end in `_2`, `_3` and so on.
pub(crate) fn text(rows: &PartRows, separator: &str) -> String {
    let mut cells: Vec<(&str, Cell)> = Vec::new();
    if rows.runs.iter().any(|run| run.query.is_some()) {
        cells.extend(OF_THE_FIELD);
    }
    cells.extend(TOTALS);
    if rows
        .runs
        .iter()
        .any(|run| run.run.model.summary.deck.is_some())
    {
        cells.extend(OF_THE_DECK);
    }
    let mut header = vec!["part".to_owned(), "part_name".into()];
    for (name, _) in &cells {
        header.push((*name).into());
        header.extend((2..=rows.runs.len()).map(|run| format!("{name}_{run}")));
    }
    let mut text = header.join(separator) + "\n";
    for &id in &rows.order {
        let mut line = vec![id.to_string(), csv::text(rows.name_of(id)).into()];
        for (_, cell) in &cells {
            let of_run = |run: &PartColumns| cell(run, run.parts.get(&id)?);
            line.extend(rows.runs.iter().map(|run| of_run(run).unwrap_or_default()));
        }
        text += &(line.join(separator) + "\n");
    }
    text
}
