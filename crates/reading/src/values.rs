//! One field in one state, as an array.

use fringeview_analysis::{
    Averaging, Component, ElementValues, Evaluator, FieldQuery, FieldRequest, Layer, Selected,
    Selection, StateValues, average, why_no_values,
};
use fringeview_model::{ElementKind, Error, Location, Precision, Progress, Real, Result};
use fringeview_scene::{Dimension, Run, field_heading, query_heading};
use rayon::prelude::*;

use crate::words::without_effect;
use crate::{Choosing, OpenRun, Question, Rows};

const PER_TASK: usize = 1 << 16;

/// They lie row after row, in the precision of the file. NaN stands for a missing one.
#[derive(Debug, Clone)]
pub enum Numbers {
    Single(Vec<f32>),
    Double(Vec<f64>),
}

pub struct Values {
    pub rows: Rows,
    pub numbers: Numbers,
    /// The names of the columns.
    pub components: Vec<String>,
    /// Says which number it is, as the legend does.
    pub description: String,
    /// It is empty where it is not known.
    pub unit: String,
    /// These say why values are missing.
    pub omissions: Vec<String>,
}

/// Without a component, a field of several gives all that it stores. `kind` keeps one kind of
/// element.
pub fn values(
    open: &OpenRun,
    state: usize,
    question: &Question,
    choosing: &Choosing,
    kind: Option<&str>,
    progress: &Progress,
) -> Result<Values> {
    let (run, selection) = choosing.select(open, progress)?;
    let queries = column_queries(&question.against(run), question, state)?;
    let first = &queries[0];
    let (model, field) = (first.model(), first.field());
    let kind = kind.map(|name| element_kind(name, first)).transpose()?;
    let selected = selection.in_state(model, state)?;
    let rows = match (first.averaging(), kind) {
        (Averaging::None, None) => Rows::of(model, &selected, field.location),
        (Averaging::None, Some(kind)) => {
            let mut rows = Rows::of(model, &selected, field.location);
            rows.keep_kind(kind);
            rows
        }
        _ => Rows::of(model, &selected, Location::Node),
    };
    let mut reader = ColumnReader {
        selected: &selected,
        rows: &rows,
        kind,
        progress,
        omissions: Vec::new(),
    };
    let numbers = match field.precision {
        Precision::Single => Numbers::Single(reader.table(&queries)?),
        Precision::Double => Numbers::Double(reader.table(&queries)?),
    };
    let name = |query: &FieldQuery| query.choice().component.name(field).to_owned();
    Ok(Values {
        numbers,
        components: queries.iter().map(name).collect(),
        description: description(&queries, &selection),
        unit: Dimension::of_query(first, state)
            .conversion(&open.units)
            .unit,
        omissions: reader.omissions,
        rows,
    })
}

/// One number comes from its worst layer, as in the window. A whole tensor comes from the first,
/// since the worst layers of its components would make none.
fn column_queries(run: &Run, question: &Question, state: usize) -> Result<Vec<FieldQuery>> {
    let field = &run.model.fields()[run.model.find_field(&question.field)?];
    let stored = field.components();
    if question.component.is_some() || stored.len() == 1 {
        let component = Component::find(field, question.component.as_deref())?;
        let layer = Layer::worst_for(field, component);
        return Ok(vec![question.query(run, layer, &[state])?]);
    }
    let request = question.request(Layer::Number(1))?;
    let column = |&name: &&str| {
        run.query(&FieldRequest {
            component: Some(name.into()),
            ..request.clone()
        })
    };
    let queries: Vec<FieldQuery> = stored.iter().map(column).collect::<Result<_>>()?;
    question.check(&request, &queries[0], None, &[state])?;
    Ok(queries)
}

fn element_kind(name: &str, query: &FieldQuery) -> Result<ElementKind> {
    if !matches!(
        query.field().location,
        Location::Element | Location::ElementNode
    ) {
        let cause = format!("\"{}\" is not on elements", query.field().name);
        return Err(without_effect("kind", &cause));
    }
    let found = ElementKind::ALL
        .into_iter()
        .find(|kind| kind.name() == name);
    found.ok_or_else(|| Error::unknown("kind", name, ElementKind::ALL.map(ElementKind::name)))
}

/// Says which number it is. Several queries are the stored components of one field.
pub fn description(queries: &[FieldQuery], selection: &Selection) -> String {
    let heading = match queries {
        [only] => query_heading(only),
        _ => field_heading(queries[0].field()),
    };
    let (first, field) = (&queries[0], queries[0].field());
    let mut details = first.legend_details(|model| model.path().display().to_string());
    if let Layer::Number(number) = first.choice().layer
        && let Some(&surface) = field.surfaces.get(number - 1)
        && let Some(point) = details
            .iter_mut()
            .find(|line| **line == Layer::Number(number).label())
    {
        *point += &format!(" (the {})", Layer::Surface(surface).label());
    }
    let phase = first.choice().phase;
    if phase != 0.0 {
        details.push(format!("at a phase of {phase}°"));
    }
    if selection.keeps_deleted() && !first.counts_deleted() {
        details.push("with deleted elements".into());
    }
    [vec![heading], details].concat().join(", ")
}

struct ColumnReader<'a> {
    selected: &'a Selected,
    rows: &'a Rows,
    kind: Option<ElementKind>,
    progress: &'a Progress,
    omissions: Vec<String>,
}

impl ColumnReader<'_> {
    fn table<T: Real>(&mut self, queries: &[FieldQuery]) -> Result<Vec<T>> {
        if let [only] = queries {
            return self.column(only);
        }
        if let Some(table) = self.table_in_one_pass(&queries[0], queries.len())? {
            return Ok(table);
        }
        let mut table = Vec::new();
        for (place, query) in queries.iter().enumerate() {
            let column = self.column::<T>(query)?;
            table.resize(column.len() * queries.len(), T::MISSING);
            let rows = table.par_chunks_mut(queries.len()).zip(column);
            rows.with_min_len(PER_TASK)
                .for_each(|(row, value)| row[place] = value);
        }
        Ok(table)
    }

    /// Returns `None` where a column may need a note, or more than its stored numbers.
    fn table_in_one_pass<T: Real>(
        &self,
        query: &FieldQuery,
        width: usize,
    ) -> Result<Option<Vec<T>>> {
        self.progress.check()?;
        let selected = self.selected;
        if query.counts_deleted() {
            return Ok(None);
        }
        let Some(mut table) = query.read_stored::<T>(selected.state, &selected.mesh)? else {
            return Ok(None);
        };
        if let Some(counted) = selected.entities(query.field().location) {
            let rows = table
                .par_chunks_mut(width)
                .zip(&*counted)
                .with_min_len(PER_TASK);
            rows.filter(|(_, counts)| !**counts)
                .for_each(|(row, _)| row.fill(T::MISSING));
        }
        let has_values = |place: usize| {
            table
                .chunks(width)
                .any(|row| !f64::is_nan(row[place].into()))
        };
        if !(0..width).all(has_values) {
            return Ok(None);
        }
        self.rows.narrow(&mut table);
        Ok(Some(table))
    }

    fn column<T: Real>(&mut self, query: &FieldQuery) -> Result<Vec<T>> {
        self.progress.check()?;
        let mut evaluator = Evaluator::<T>::default();
        let found = evaluator.evaluate(query, self.selected, self.progress)?;
        for note in found.notes() {
            self.omit(note);
        }
        if !(0..found.values.len()).any(|entity| !found.at(entity).is_nan()) {
            let (name, state) = (&query.field().name, self.selected.state);
            let cause = why_no_values(query, &found)?;
            self.omit(format!("{name} has no values in state {state}: {cause}"));
        }
        let mut column = if query.averaging() == Averaging::None {
            let counted = found.counted().map(<[bool]>::to_vec);
            let mut column = evaluator.into_values();
            if let Some(counted) = counted {
                clear_uncounted(&mut column, &counted);
            }
            column
        } else {
            self.at_nodes(&found, query.averaging())
        };
        self.rows.narrow(&mut column);
        Ok(column)
    }

    /// Kinds are never averaged together, so a node where two meet has no one value.
    fn at_nodes<T: Real>(&mut self, found: &StateValues<T>, rule: Averaging) -> Vec<T> {
        let (mesh, shown) = (found.mesh, found.selected.elements());
        let on_elements = ElementValues {
            location: found.location,
            values: found.values,
        };
        let mut merged = vec![T::MISSING; mesh.nodes.len()];
        let mut kinds_met = vec![0_u8; mesh.nodes.len()];
        for kind in ElementKind::ALL {
            if !mesh.has_kind(kind) || self.kind.is_some_and(|wanted| wanted != kind) {
                continue;
            }
            let averages = average(mesh, kind, &shown, on_elements, rule);
            for (node, value) in averages.into_iter().enumerate() {
                if !f64::is_nan(value.into()) {
                    kinds_met[node] += 1;
                    merged[node] = if kinds_met[node] == 1 {
                        value
                    } else {
                        T::MISSING
                    };
                }
            }
        }
        let shared = kinds_met.iter().filter(|&&count| count > 1).count();
        if shared > 0 {
            self.omit(format!(
                "{shared} nodes have no value, since elements of several kinds meet there; \
                 choose one kind"
            ));
        }
        merged
    }

    fn omit(&mut self, note: String) {
        if !self.omissions.contains(&note) {
            self.omissions.push(note);
        }
    }
}

fn clear_uncounted<T: Real>(column: &mut [T], counted: &[bool]) {
    let tasks = column
        .par_chunks_mut(PER_TASK)
        .zip(counted.par_chunks(PER_TASK));
    tasks.for_each(|(values, counted)| {
        for (value, &counts) in values.iter_mut().zip(counted) {
            *value = if counts { *value } else { T::MISSING };
        }
    });
}
