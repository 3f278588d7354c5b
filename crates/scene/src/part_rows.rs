//! The table by part: each run's figures, matched by the parts' ids, and sorted.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use fringeview_analysis::{
    FieldQuery, HotSpot, PartTotals, Selection, Worst, hot_spots_by_part, part_totals,
};
use fringeview_model::{Progress, Result};
use fringeview_view::{Column, Conversion, PartTable, Quantity, Units, grouped, short};

use crate::clock::axis_figure;
use crate::deck_words::{material_words, section_words};
use crate::quantities::Dimension;
use crate::runs::Run;

/// One run's figures.
#[derive(Clone)]
pub struct PartColumns {
    pub run: Run,
    /// The number whose worst values they have.
    pub query: Option<FieldQuery>,
    pub parts: BTreeMap<i64, PartRow>,
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct PartRow {
    /// The part's index in this run.
    pub index: usize,
    pub worst: Option<HotSpot>,
    /// They are of the whole part, whatever is blanked.
    pub totals: PartTotals,
    /// These two are empty without a keyword deck.
    pub material: String,
    pub section: String,
}

impl PartColumns {
    /// It has a row for each part of the selection.
    pub fn read(
        run: &Run,
        query: Option<&FieldQuery>,
        selection: &Selection,
        worst: Worst,
        progress: &Progress,
    ) -> Result<Self> {
        let model = &run.model;
        let (totals, mut spots) = (
            part_totals(model, progress)?,
            vec![None; model.parts().len()],
        );
        if let Some(query) = query {
            for spot in hot_spots_by_part(query, selection, worst, progress)? {
                spots[spot.part.unwrap_or_default()] = Some(spot);
            }
        }
        let mut notes = totals.notes;
        notes.extend(model.curve_list(progress)?.warnings.iter().cloned());
        if selection.group().is_some() || !selection.blanking().is_none() {
            notes.push("energy, mass and erosion are those of whole parts".into());
        }
        let mut parts = BTreeMap::new();
        for (index, part) in model
            .parts()
            .iter()
            .enumerate()
            .filter(|(index, _)| selection.has_part(*index))
        {
            let row = PartRow {
                index,
                worst: spots[index],
                totals: totals.parts[index],
                material: material_words(model, part.id).unwrap_or_default(),
                section: section_words(model, part.id).unwrap_or_default(),
            };
            parts.insert(part.id, row);
        }
        Ok(Self {
            run: run.clone(),
            query: query.cloned(),
            parts,
            notes,
        })
    }

    pub fn time_of(&self, row: &PartRow) -> Option<f64> {
        Some(self.run.model.state(row.worst?.state)?.time)
    }

    /// Returns how the numbers of a column are written.
    pub fn unit(&self, column: Column, units: &Units) -> Conversion {
        let model = &self.run.model;
        let units = units.or_system(model.summary.units);
        match (column, &self.query) {
            (Column::Value, Some(query)) => {
                Dimension::of_query(query, model.state_count()).conversion(&units)
            }
            (Column::Energy, _) => units.of(Quantity::Energy),
            (Column::Mass, _) => units.of(Quantity::Mass),
            _ => Conversion::default(),
        }
    }

    /// Writes a figure for a reader, in the column's unit. A part's id and name are of no one run.
    pub fn cell(&self, row: &PartRow, column: Column, units: &Units) -> Option<String> {
        let figure = |value: f64| {
            (!value.is_nan()).then(|| short(value * self.unit(column, units).factor, 5))
        };
        match column {
            Column::Part | Column::Name => None,
            Column::Value => figure(row.worst?.value),
            Column::Place => Some(row.worst?.entity?.to_string()),
            Column::Time => axis_figure(&self.run.model, row.worst?.state, units),
            Column::Energy => figure(row.totals.internal_energy),
            Column::Mass => figure(row.totals.mass),
            Column::Eroded => row.totals.eroded.map(grouped),
        }
    }

    /// Returns a number that puts the most telling first when it rises.
    fn rank(&self, id: i64, table: PartTable) -> Option<f64> {
        let row = self.parts.get(&id)?;
        let rank = match table.sorted_by {
            Column::Part | Column::Name => id as f64,
            Column::Value if table.seeks_lowest => row.worst?.value,
            Column::Value => -row.worst?.value,
            Column::Place => row.worst?.entity?.id as f64,
            Column::Time => self.time_of(row)?,
            Column::Energy => -row.totals.internal_energy,
            Column::Mass => -row.totals.mass,
            Column::Eroded => -(row.totals.eroded? as f64),
        };
        Some(rank).filter(|rank| !rank.is_nan())
    }
}

pub struct PartRows {
    pub runs: Vec<PartColumns>,
    /// The ids of the parts of all runs.
    pub order: Vec<i64>,
}

impl PartRows {
    pub fn new(runs: Vec<PartColumns>, table: PartTable) -> Self {
        let mut rows = Self {
            runs,
            order: Vec::new(),
        };
        rows.sort(table);
        rows
    }

    /// Parts that lack the figure come last, either way round.
    pub fn sort(&mut self, table: PartTable) {
        let ids: BTreeSet<i64> = self
            .runs
            .iter()
            .flat_map(|run| run.parts.keys().copied())
            .collect();
        let mut order: Vec<i64> = ids.into_iter().collect();
        let directed = |order: Ordering| {
            if table.is_reversed {
                order.reverse()
            } else {
                order
            }
        };
        let run = self.runs.get(table.sorted_run).or(self.runs.first());
        let rank = |id: i64| run?.rank(id, table);
        order.sort_by(
            |&one, &other| match (table.sorted_by, rank(one), rank(other)) {
                (Column::Part, ..) => directed(one.cmp(&other)),
                (Column::Name, ..) => directed(self.name_of(one).cmp(self.name_of(other))),
                (_, Some(one), Some(other)) => directed(one.total_cmp(&other)),
                (_, one, other) => other.is_some().cmp(&one.is_some()),
            },
        );
        self.order = order;
    }

    pub fn name_of(&self, id: i64) -> &str {
        let mut names = self
            .runs
            .iter()
            .filter_map(|run| Some(&run.run.model.parts()[run.parts.get(&id)?.index].name));
        names
            .find(|name| !name.is_empty())
            .map_or("", String::as_str)
    }

    /// Returns what the figures rest on, each sentence once.
    pub fn notes(&self) -> Vec<&str> {
        let mut seen = BTreeSet::new();
        let all = self.runs.iter().flat_map(|run| &run.notes);
        all.filter(|note| seen.insert(*note))
            .map(String::as_str)
            .collect()
    }
}
