//! The lowest and the highest values: of each field in one state, and of one field in each state.

use fringeview_analysis::{
    ComplexPart, Component, Evaluator, FieldQuery, FieldRequest, Selection, Series, Worst,
};
use fringeview_model::{Error, Model, Progress, Result};
use fringeview_scene::{Chart, ChartCurve, Run, axis_unit, query_description, readable};
use fringeview_view::short;

use super::charts::add_side_by_side;
use super::context::{DIGITS, SectionContext};
use super::hot_spots::{no_values, state_words, worst_word};
use super::page::{Cell, Column, Section, Table};

const ENDS: [Worst; 2] = [Worst::Lowest, Worst::Highest];

/// Returns the lowest and the highest value of a state, each in the layer that is worst for it.
fn ends_in(
    query: &FieldQuery,
    selection: &Selection,
    state: usize,
    progress: &Progress,
) -> Result<Option<[f64; 2]>> {
    let selected = selection.in_state(query.model(), state)?;
    let mut evaluator = Evaluator::<f64>::default();
    let [for_lowest, for_highest] = ENDS.map(|worst| worst.sought(query));
    let low = evaluator
        .evaluate(&for_lowest, &selected, progress)?
        .extremes();
    let high = if for_highest == for_lowest {
        low
    } else {
        evaluator
            .evaluate(&for_highest, &selected, progress)?
            .extremes()
    };
    Ok(low
        .zip(high)
        .map(|(low, high)| [low.min.value, high.max.value]))
}

fn check_has_states(model: &Model) -> Result<()> {
    match model.state_count() {
        0 => Err(Error::request("the file has no states")),
        _ => Ok(()),
    }
}

/// Says which number it is, but for a layer that differs between the two ends.
fn description(query: &FieldQuery) -> String {
    let layer = query.choice().layer;
    let words = query_description(query);
    if query.field().layers > 1 && layer.is_extreme() {
        words.replacen(&layer.label(), "in any layer", 1)
    } else {
        words
    }
}

pub(super) fn fill_table(context: &SectionContext, section: &mut Section) -> Result<()> {
    let mut table = Table {
        printed_rows: context.entry.row_count(),
        fitting_columns: 6,
        ..Table::named_by(&["Field"])
    };
    for (number, run) in context.runs.all().iter().enumerate() {
        let first_cell = table.columns.len();
        for worst in ENDS {
            let heading = context.heading(worst_word(worst), number);
            table.columns.push(Column::numbers(heading));
        }
        for (name, ends) in rows_of(context, section, number, run)? {
            let known = table.rows.iter().position(|row| row[0].text == name);
            let row = known.unwrap_or_else(|| {
                table.rows.push(vec![name.into()]);
                table.rows.len() - 1
            });
            table.rows[row].resize(first_cell, Cell::missing());
            table.rows[row].extend(ends);
        }
        for row in &mut table.rows {
            row.resize(table.columns.len(), Cell::missing());
        }
    }
    section.add_table(table);
    Ok(())
}

fn rows_of(
    context: &SectionContext,
    section: &mut Section,
    number: usize,
    run: &Run,
) -> Result<Vec<(String, [Cell; 2])>> {
    let (model, mut rows) = (&run.model, Vec::new());
    if context
        .attempt(section, number, check_has_states(model))?
        .is_none()
    {
        return Ok(rows);
    }
    let (state, selection) = (model.state_count(), context.settings().selection(model));
    for (index, field) in model.fields().iter().enumerate() {
        let is_formula = index >= model.own_fields().end && !field.is_derived;
        if !model.own_fields().contains(&index) && !is_formula {
            continue;
        }
        let request = FieldRequest {
            field: field.name.clone(),
            component: Component::first_fringed(field),
            complex: if field.complex {
                ComplexPart::Magnitude
            } else {
                ComplexPart::Real
            },
            ..FieldRequest::default()
        };
        let row = run.query(&request).and_then(|query| {
            let unit = context.unit(run, &query, state);
            let ends = ends_in(&query, &selection, state, context.progress)?;
            let cell = |end: usize| ends.map(|ends| short(ends[end] * unit.factor, DIGITS));
            let cells = [0, 1].map(|end| Cell::or_missing(cell(end)));
            Ok((unit.heading(&description(&query)), cells))
        });
        rows.extend(context.attempt(section, number, row)?);
    }
    let when = state_words(context, run, state);
    context.note(
        section,
        number,
        format!("{when}, which is the last; unaveraged"),
    );
    context.note_scope(section, number);
    Ok(rows)
}

pub(super) fn fill_range(context: &SectionContext, section: &mut Section) -> Result<()> {
    let charts = context.each_run(section, |run| range_of(context, run))?;
    for run in (0..charts.len()).filter(|&run| charts[run].is_some()) {
        context.note_scope(section, run);
    }
    section.add_note("the values are unaveraged");
    add_side_by_side(context, section, charts);
    Ok(())
}

fn range_of(context: &SectionContext, run: &Run) -> Result<Chart> {
    let (model, query) = (&run.model, context.sought(run, Worst::Highest)?);
    check_has_states(model)?;
    let selection = context.settings().selection(model);
    let mut ends = Vec::new();
    for state in 1..=model.state_count() {
        context.progress.check()?;
        ends.push(ends_in(&query, &selection, state, context.progress)?);
    }
    if ends.iter().all(Option::is_none) {
        return Err(no_values(&query));
    }
    let (times, measure) = (model.times(), model.measure());
    let across = axis_unit(model, model.state_count(), &context.units(run));
    let unit = context.unit(run, &query, model.state_count());
    let curve = |end: usize| {
        let point = |(&time, ends): (&f64, &Option<[f64; 2]>)| {
            [time, ends.map_or(f64::NAN, |ends| ends[end])]
        };
        let series = Series {
            name: worst_word(ENDS[end]).into(),
            abscissa: measure.clone(),
            points: times.iter().zip(&ends).map(point).collect(),
            notes: Vec::new(),
        };
        let shown = |&[time, value]: &[f64; 2]| [time * across.factor, value * unit.factor];
        ChartCurve {
            number: end,
            name: series.name.clone(),
            points: series.points.iter().map(shown).collect(),
            is_on_right: false,
            injury: None,
            series,
            times: times.clone(),
        }
    };
    Ok(Chart {
        abscissa: across.heading(&readable(&measure)),
        ordinate: unit.heading(&description(&query)),
        curves: vec![curve(1), curve(0)],
        time_factor: Some(across.factor),
        ordinate_unit: unit,
        measure,
        ..Chart::default()
    })
}
