//! Natural modes: their frequencies, their shapes, and how alike they are.

use fringeview_analysis::modes::{assurance, mode_states};
use fringeview_model::{Error, Model, Result};
use fringeview_scene::{Run, axis_figure, readable};
use fringeview_view::short;

use super::context::{SectionContext, run_label};
use super::gallery::{find_saved_states, layouts};
use super::page::{Cell, Column, Headline, Medium, Section, Table};
use super::views::figures_of;

const MOST_RIGID_MODES: usize = 6;
/// A rigid body's frequency is below this share of the first flexible one.
const RIGID_SHARE: f64 = 1e-3;
const MAC_COLUMNS: usize = 15;

fn modes_of(run: &Run) -> Result<Vec<usize>> {
    let states = mode_states(&run.model);
    if states.is_empty() {
        return Err(Error::request("the file has no modes"));
    }
    Ok(states)
}

/// Counts the first modes that have next to no frequency, as those of a free body do.
pub(super) fn rigid_count(model: &Model) -> usize {
    let sizes: Vec<f64> = mode_states(model)
        .into_iter()
        .filter_map(|state| Some(model.state(state)?.time.abs()))
        .take(MOST_RIGID_MODES + 1)
        .collect();
    let is_flexible = |&mode: &usize| {
        sizes[..mode]
            .iter()
            .all(|&size| size < RIGID_SHARE * sizes[mode])
    };
    (1..sizes.len()).rfind(is_flexible).unwrap_or(0)
}

pub(super) fn fill_table(context: &SectionContext, section: &mut Section) -> Result<()> {
    let found = context.each_run(section, modes_of)?;
    let mut table = Table {
        printed_rows: context.entry.row_count(),
        ..Table::named_by(&["Mode"])
    };
    let count = found.iter().flatten().map(Vec::len).max().unwrap_or(0);
    table.rows = (1..=count)
        .map(|mode| vec![mode.to_string().into()])
        .collect();
    let mut firsts = vec![None; found.len()];
    for (number, states) in found.iter().enumerate() {
        let Some(states) = states else {
            continue;
        };
        let run = &context.runs.all()[number];
        let (model, units) = (&run.model, context.units(run));
        let frequency = |state: usize| axis_figure(model, state, &units);
        let damping = |state: usize| {
            let share = model.state(state)?.damping?;
            Some(format!("{}%", short(100.0 * share, 4)))
        };
        let mut add_column = |name: &str, figure: &dyn Fn(usize) -> Option<String>| {
            table
                .columns
                .push(Column::numbers(context.heading(name, number)));
            for (mode, row) in table.rows.iter_mut().enumerate() {
                row.push(Cell::or_missing(
                    states.get(mode).and_then(|&state| figure(state)),
                ));
            }
        };
        add_column(&readable(model.measure_at(states[0])), &frequency);
        if states.iter().any(|&state| damping(state).is_some()) {
            add_column("Damping", &damping);
        }
        if states
            .iter()
            .any(|&state| model.measure_at(state) != model.measure_at(states[0]))
        {
            let note = "a buckling mode has its eigenvalue in place of a frequency";
            context.note(section, number, note);
        }
        let first = rigid_count(model);
        let place = format!("mode {} of {}", first + 1, states.len());
        firsts[number] = Some(Cell::or_missing(frequency(states[first])).with(place));
    }
    section.add_table(table);
    section.headline = (count > 0).then(|| Headline {
        subject: "The first flexible mode".into(),
        cells: firsts,
    });
    Ok(())
}

pub(super) fn fill_shapes(context: &SectionContext, section: &mut Section) -> Result<()> {
    let mut of_runs = Vec::new();
    for mut layout in layouts(context, section)? {
        find_saved_states(context, section, &mut layout, false);
        let number = layout.settings().run;
        let states = modes_of(&context.runs.all()[number]);
        of_runs.extend(
            context
                .attempt(section, number, states)?
                .map(|states| (layout, states)),
        );
    }
    let rigid_counts = of_runs
        .iter()
        .map(|(layout, _)| rigid_count(&context.runs.all()[layout.settings().run].model));
    let first = rigid_counts.min().unwrap_or(0);
    if first > 0 {
        let note =
            format!("up to mode {first} there is next to no frequency, so those are left out");
        section.add_note(note);
    }
    let mut figures = Vec::new();
    for mode in first..first + context.entry.row_count() {
        let mut staged = Vec::new();
        for (layout, states) in &of_runs {
            let Some(&state) = states.get(mode) else {
                continue;
            };
            let mut layout = layout.clone();
            let settings = layout.settings_mut();
            (settings.state, settings.phase) = (state, 0.0);
            let title = match context.has_several_runs() {
                true => format!("{}, mode {}", run_label(settings.run), mode + 1),
                false => format!("Mode {}", mode + 1),
            };
            settings.labels.own_title = Some(title);
            staged.push(layout);
        }
        figures.extend(figures_of(context, section, staged, true)?);
    }
    section.add_figures(figures, Medium::Any);
    section.add_note("a mode's shape has no size of its own, and is magnified to be seen");
    section.headline = None;
    Ok(())
}

/// One run is compared with itself, and each further one with the first.
pub(super) fn fill_assurance(context: &SectionContext, section: &mut Section) -> Result<()> {
    let (runs, most) = (context.runs.all(), context.entry.row_count());
    let pairing = context.settings().mode_comparison.pairing;
    for number in usize::from(runs.len() > 1)..runs.len() {
        let models = [&*runs[0].model, &*runs[number].model];
        let found = assurance(models, pairing, context.progress);
        let Some(found) = context.attempt(section, number, found)? else {
            continue;
        };
        let corner = match number {
            0 => "Mode".into(),
            _ => format!("{} ↓, {} →", run_label(0), run_label(number)),
        };
        let mut table = Table {
            fitting_columns: MAC_COLUMNS,
            ..Table::named_by(&[&corner])
        };
        let [rows, columns] = found.states.each_ref().map(Vec::len);
        let headings = (1..=columns.min(most)).map(|mode| Column::numbers(mode.to_string()));
        table.columns.extend(headings);
        for (mode, values) in (1..).zip(&found.rows).take(most) {
            let mut row = vec![format!("{mode}").into()];
            row.extend(values.iter().take(most).map(|&value| assurance_cell(value)));
            table.rows.push(row);
        }
        section.add_table(table);
        context.note(section, number, format!("it rests on {}", found.basis));
        if rows.max(columns) > most {
            section.add_note(format!("only the first {most} modes are shown"));
        }
    }
    if !section.blocks.is_empty() {
        section.add_note("1 is the same shape at any scale and phase, and 0 an orthogonal one");
    }
    Ok(())
}

fn assurance_cell(value: f64) -> Cell {
    if !value.is_finite() {
        return Cell::missing();
    }
    Cell {
        shade: Some(value),
        ..format!("{value:.2}").into()
    }
}
