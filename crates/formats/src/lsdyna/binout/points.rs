//! Reads curves from a database of a binout, in one pass over its states.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::Arc;

use fringeview_model::{Progress, Result};

use super::array::{ArrayReader, File};
use super::catalogue::{Channel, Variable};
use super::scheme::{Description, Roster, Scheme};
use super::tree::{Database, State};
use crate::lsdyna::curves::{EntityId, Points};

pub(super) struct DatabaseReader {
    pub files: Arc<[File]>,
    pub database: Database,
    pub abscissa: &'static str,
    pub variables: Vec<Variable>,
    pub channels: Vec<Channel>,
}

/// Knows where each entity's values are in the state at hand. Erosion can move them.
#[derive(Default)]
struct Places<'a> {
    description: Option<Description<'a>>,
    roster: Roster,
    total: usize,
    ranges: HashMap<EntityId, Range<usize>>,
}

impl<'a> Places<'a> {
    fn update(&mut self, now: Option<Description<'a>>, reader: &mut ArrayReader) -> Result<()> {
        if now == self.description {
            return Ok(());
        }
        let roster = match &now {
            Some(description) => description.read(reader)?,
            None => Roster::default(),
        };
        self.description = now;
        if roster == self.roster {
            return Ok(());
        }
        self.ranges.clear();
        self.total = 0;
        for (entity, count) in roster.entities() {
            let end = self.total.saturating_add(count);
            self.ranges.insert(entity, self.total..end);
            self.total = end;
        }
        self.roster = roster;
        Ok(())
    }
}

/// Returns a state's time or frequency.
pub(super) fn abscissa_of(
    database: &Database,
    state: State,
    abscissa: &str,
    reader: &mut ArrayReader,
) -> Result<Option<f64>> {
    let array = database.in_state(state, abscissa);
    array
        .filter(|array| array.count == 1)
        .map(|array| reader.first_number(array))
        .transpose()
}

impl DatabaseReader {
    fn read(
        &self,
        curves: &[usize],
        reader: &mut ArrayReader,
        progress: &Progress,
    ) -> Result<Vec<Vec<[f64; 2]>>> {
        let database = &self.database;
        let mut columns_of: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        let mut places: HashMap<Scheme, Places> = HashMap::new();
        for (column, &curve) in curves.iter().enumerate() {
            let variable = self.channels[curve].variable;
            columns_of.entry(variable).or_default().push(column);
            if let Some(scheme) = self.variables[variable].scheme {
                places.entry(scheme).or_default();
            }
        }
        let mut points = vec![Vec::new(); curves.len()];
        progress.begin(
            format!("Reading {}", database.name),
            database.states().count(),
        );
        for state in database.states() {
            progress.step()?;
            let Some(time) = abscissa_of(database, state, self.abscissa, reader)? else {
                continue;
            };
            for (scheme, places) in &mut places {
                places.update(scheme.arrays(database, state), reader)?;
            }
            for (&variable, columns) in &columns_of {
                let Variable { name, scheme, .. } = &self.variables[variable];
                let Some(array) = database.in_state(state, name) else {
                    continue;
                };
                let places = scheme.map(|scheme| &places[&scheme]);
                // The list warns of an array that does not fit its entities.
                if places.is_some_and(|places| places.total != array.count) {
                    continue;
                }
                let start = reader.locate(array)?;
                for &column in columns {
                    let Channel { entity, index, .. } = self.channels[curves[column]];
                    let range = match places.zip(entity) {
                        Some((places, entity)) => places.ranges.get(&entity).cloned(),
                        None => Some(0..array.count),
                    };
                    if let Some(index) = range.and_then(|mut range| range.nth(index)) {
                        points[column].push([time, reader.number_from(array, start, index)?]);
                    }
                }
            }
        }
        Ok(points)
    }
}

impl Points for DatabaseReader {
    fn points(&self, curves: &[usize], progress: &Progress) -> Result<Vec<Vec<[f64; 2]>>> {
        let mut reader = ArrayReader::new(&self.files);
        let points = self.read(curves, &mut reader, progress);
        reader.finish().and(points)
    }
}
