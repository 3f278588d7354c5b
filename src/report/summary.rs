//! The model summary: a column of facts for each run.

use std::path::Path;

use fringeview_model::{ElementKind, Mesh, Model, Result};
use fringeview_scene::{Run, axis_figure};
use fringeview_view::{Units, counted, grouped};

use super::context::SectionContext;
use super::page::{Cell, Column, Section, Table};

const FACT_COUNT: usize = 11;

pub(super) fn fill(context: &SectionContext, section: &mut Section) -> Result<()> {
    let runs = context.each_run(section, |run| facts_of(context, run))?;
    let mut table = Table {
        fitting_columns: 3,
        ..Table::named_by(&[""])
    };
    let headings = (0..runs.len()).map(|run| Column::words(context.heading("", run)));
    table.columns.extend(headings);
    for row in 0..FACT_COUNT {
        let mut known = runs.iter().flatten().map(|facts| &facts[row]);
        let Some((name, _)) = known.find(|(_, fact)| fact.is_some()) else {
            continue;
        };
        let mut cells = vec![Cell::from(*name)];
        for facts in &runs {
            let fact = facts.as_ref().and_then(|facts| facts[row].1.clone());
            cells.push(Cell::or_missing(fact));
        }
        table.rows.push(cells);
    }
    section.add_table(table);
    Ok(())
}

fn facts_of(
    context: &SectionContext,
    run: &Run,
) -> Result<[(&'static str, Option<String>); FACT_COUNT]> {
    let (model, units) = (&run.model, context.units(run));
    // It is the mesh that `info` counts.
    let mesh = model.mesh(0)?;
    let some = |count: usize| (count > 0).then(|| grouped(count));
    let name_of = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
    let deck = model.summary.deck.as_ref();
    let cracks = model.summary.cracks.as_ref();
    let title = Some(model.title().trim()).filter(|title| !title.is_empty());
    Ok([
        ("File", Some(run.facts.name.clone())),
        ("Format", Some(model.format().into())),
        ("Title", title.map(String::from)),
        ("Units", Some(unit_words(&units))),
        ("Nodes", some(mesh.placed_node_count())),
        ("Elements", element_words(&mesh)),
        ("Parts", some(model.parts().len())),
        ("States", Some(state_words(model, &units))),
        (
            "Curves",
            some(model.curve_list(context.progress)?.curves.len()),
        ),
        (
            "Keyword deck",
            deck.and_then(|deck| Some(name_of(&deck.files.first()?.path))),
        ),
        ("Crack file", cracks.map(|cracks| name_of(&cracks.path))),
    ])
}

fn unit_words(units: &Units) -> String {
    match units.system {
        Some(_) => units.describe(),
        None => "not declared; a number with no unit is as the file has it".into(),
    }
}

fn element_words(mesh: &Mesh) -> Option<String> {
    let mut kinds = Vec::new();
    for kind in ElementKind::ALL {
        let count = mesh.count_of(kind);
        if count > 0 {
            kinds.push(counted(count, &kind.name().replace('_', " ")));
        }
    }
    (!kinds.is_empty()).then(|| kinds.join(", "))
}

fn state_words(model: &Model, units: &Units) -> String {
    let (count, measure) = (model.state_count(), model.measure());
    match [1, count].map(|state| axis_figure(model, state, units)) {
        [Some(only), _] if count == 1 => format!("1, at {measure} {only}"),
        [Some(first), Some(last)] => format!("{}, {measure} {first} to {last}", grouped(count)),
        _ => "none".into(),
    }
}
