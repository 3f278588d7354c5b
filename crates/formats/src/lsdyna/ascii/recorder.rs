//! Turns the values of a text file into curves, and notices where some are missing.
//!
//! A file is a series of states, each with the same values of the same entities. A state's values
//! are held back until it ends. It is then compared with the one before, which shows a line that
//! was lost or doubled, and a last state that is still being written.

use std::collections::HashMap;

use super::cursor::{Cursor, Fault};
use crate::lsdyna::curves::{EntityId, MOST_CURVES, Side};

/// A database, with an entity of it or else for its totals.
pub(super) type Owner = (&'static str, Option<EntityId>);

/// Names an entity as a line does.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Row {
    pub database: &'static str,
    pub id: i64,
    pub side: Option<Side>,
    /// Tells apart the tables of a state that each list the same entities.
    pub table: u8,
}

impl Row {
    pub fn new(database: &'static str, id: i64) -> Self {
        Self {
            database,
            id,
            side: None,
            table: 0,
        }
    }
}

/// The values of one curve.
pub(super) struct Channel {
    pub owner: usize,
    pub variable: Box<str>,
    /// The number of the integration point or the wall, or 0.
    pub point: i64,
    /// Whether it has a value in any state that was kept.
    pub has_points: bool,
    last_state: usize,
}

pub(super) struct OwnerRecord {
    pub owner: Owner,
    last_state: usize,
    /// The number of its required values in the open state, and in the last that was kept.
    count: usize,
    kept_count: Option<usize>,
}

#[derive(Default)]
pub(super) struct Recorder {
    pub owners: Vec<OwnerRecord>,
    pub channels: Vec<Channel>,
    /// The points of the channels that are wanted.
    pub points: HashMap<usize, Vec<[f64; 2]>>,
    /// The first line with each kind of trouble, and what it is.
    pub faults: Vec<(usize, String)>,
    pub last_times: [Option<f64>; 2],
    pub is_full: bool,
    /// Eroded elements leave a file in which all else stays.
    pub may_lose_entities: bool,
    pub line: usize,

    owner_numbers: HashMap<Owner, usize>,
    channel_numbers: HashMap<(usize, Box<str>, i64), usize>,
    /// The last state with each row, and how often that has it.
    repeats: HashMap<Row, (usize, u32)>,
    /// The channels of the last state in their order, which is nearly always that of the next.
    expected: Vec<usize>,
    is_wanted: Vec<bool>,
    kept_owners: Option<usize>,
    /// How many of them repeat an id.
    kept_repeats: Option<usize>,

    /// It counts the states that were begun.
    state: usize,
    /// It is `None` between states.
    time: Option<f64>,
    first_line: usize,
    first_row: Option<Row>,
    owner: Option<usize>,
    open_owners: Vec<usize>,
    values: Vec<(usize, f64)>,
}

impl Recorder {
    pub fn want(&mut self, channel: usize) {
        self.points.entry(channel).or_default();
        self.is_wanted
            .resize(self.is_wanted.len().max(channel + 1), false);
        self.is_wanted[channel] = true;
    }

    pub fn time(&self) -> Option<f64> {
        self.time
    }

    pub fn begin_state(&mut self, time: f64) -> Result<(), Fault> {
        self.end_state();
        if !time.is_finite() {
            return Err("the time is no number");
        }
        if self.last_times[1].is_some_and(|last| time < last) {
            self.warn(self.line, "the time goes back, as it does after a restart");
        }
        self.state += 1;
        (self.time, self.first_line) = (Some(time), self.line);
        Ok(())
    }

    /// Starts a row that has its own time. Two states may print the same time.
    pub fn row_at(&mut self, time: f64, row: Row) -> Result<(), Fault> {
        if self.time != Some(time) || self.first_row == Some(row) {
            self.begin_state(time)?;
        }
        self.row(row)
    }

    /// The values that follow are this entity's.
    pub fn row(&mut self, row: Row) -> Result<(), Fault> {
        self.first_row.get_or_insert(row);
        let (state, count) = self.repeats.entry(row).or_default();
        if std::mem::replace(state, self.state) != self.state {
            *count = 0;
        }
        let entity = EntityId {
            id: row.id,
            side: row.side,
            repeat: std::mem::replace(count, *count + 1),
        };
        let owner = self.set_owner((row.database, Some(entity)))?;
        let is_new = self.kept_owners.is_some() && self.owners[owner].kept_count.is_none();
        if entity.repeat > 0 && is_new {
            self.open_owners.pop();
            return Err("an id comes twice at one time");
        }
        Ok(())
    }

    /// The values that follow belong to no entity.
    pub fn totals(&mut self, database: &'static str) -> Result<(), Fault> {
        self.set_owner((database, None)).map(drop)
    }

    fn set_owner(&mut self, owner: Owner) -> Result<usize, Fault> {
        self.time.ok_or("values come with no time before them")?;
        let number = *self.owner_numbers.entry(owner).or_insert(self.owners.len());
        if number == self.owners.len() {
            self.is_full |= number >= MOST_CURVES;
            self.owners.push(OwnerRecord {
                owner,
                last_state: 0,
                count: 0,
                kept_count: None,
            });
        }
        let record = &mut self.owners[number];
        if record.last_state != self.state {
            (record.last_state, record.count) = (self.state, 0);
            self.open_owners.push(number);
        }
        self.owner = Some(number);
        Ok(number)
    }

    pub fn value(&mut self, variable: &str, value: f64) -> Result<(), Fault> {
        self.point_value(variable, 0, value)
    }

    pub fn point_value(&mut self, variable: &str, point: i64, value: f64) -> Result<(), Fault> {
        let owner = self.add(variable, point, value)?;
        self.owners[owner].count += 1;
        Ok(())
    }

    /// Adds a value that a sound file has in only some states.
    pub fn occasional_value(&mut self, variable: &str, value: f64) -> Result<(), Fault> {
        self.add(variable, 0, value).map(drop)
    }

    /// Adds a total that a sound file has in only some states.
    pub fn occasional_total(
        &mut self,
        database: &'static str,
        variable: &str,
        value: f64,
    ) -> Result<(), Fault> {
        let open = self.open_owners.len();
        self.totals(database)?;
        self.open_owners.truncate(open);
        self.occasional_value(variable, value)
    }

    /// Takes a number off the line for each variable.
    pub fn columns(&mut self, names: &[&str], point: i64, line: &mut Cursor) -> Result<(), Fault> {
        for name in names {
            self.point_value(name, point, line.real()?)?;
        }
        Ok(())
    }

    fn add(&mut self, variable: &str, point: i64, value: f64) -> Result<usize, Fault> {
        let owner = self.owner.ok_or("values come with no id before them")?;
        let expected = self.expected.get(self.values.len()).copied();
        let number = expected.filter(|&number| {
            let channel = &self.channels[number];
            (channel.owner, channel.point) == (owner, point) && *channel.variable == *variable
        });
        let number = number.unwrap_or_else(|| self.channel_of(owner, variable, point));
        let last_state = &mut self.channels[number].last_state;
        if std::mem::replace(last_state, self.state) == self.state {
            return Err("a value comes twice at one time");
        }
        self.values.push((number, value));
        Ok(owner)
    }

    fn channel_of(&mut self, owner: usize, variable: &str, point: i64) -> usize {
        let key = (owner, variable.into(), point);
        let next = self.channels.len();
        let number = *self.channel_numbers.entry(key).or_insert(next);
        if number == next {
            self.is_full |= number >= MOST_CURVES;
            self.channels.push(Channel {
                owner,
                variable: variable.into(),
                point,
                has_points: false,
                last_state: 0,
            });
        }
        number
    }

    /// Returns a mark for [`Self::break_off`].
    pub fn mark(&self) -> (usize, usize) {
        (self.state, self.values.len())
    }

    /// Ends the state at a faulty line, whose values since `mark` may be in the wrong columns.
    pub fn break_off(&mut self, mark: (usize, usize), fault: &str) {
        // All that follows a fault is faulty too, up to the next time.
        if self.time.is_some() || self.faults.is_empty() {
            self.warn(self.line, fault);
        }
        let sound = if mark.0 == self.state { mark.1 } else { 0 };
        if self.values.len() > sound {
            self.values.clear();
        }
        self.end_unfinished_state();
    }

    /// Leaves out the open state, whose values may be under the wrong names.
    pub fn drop_state(&mut self, fault: &str) {
        self.warn(self.line, fault);
        self.forget_state();
    }

    /// Keeps the open state only if it is as whole as the one before. Returns whether it was.
    pub fn end_unfinished_state(&mut self) -> bool {
        let is_fewer = |now: usize, before: Option<usize>| before.is_some_and(|then| now < then);
        let mut records = self.open_owners.iter().map(|&owner| &self.owners[owner]);
        let lacks_values = records.any(|record| is_fewer(record.count, record.kept_count));
        let lacks_owners = is_fewer(self.open_owners.len(), self.kept_owners);
        let is_whole = !lacks_values && (self.may_lose_entities || !lacks_owners);
        if is_whole || self.time.is_none() {
            self.end_state();
            return true;
        }
        self.forget_state();
        false
    }

    pub fn end_state(&mut self) {
        if let Some(time) = self.time {
            if !self.values.is_empty() {
                self.compare_with_last();
                self.keep_values(time);
            } else if self.kept_owners.is_some() && !self.may_lose_entities {
                self.warn(self.first_line, "this time has no values");
            }
        }
        self.forget_state();
    }

    fn compare_with_last(&mut self) {
        let now = self.open_owners.len();
        let before = self.kept_owners.replace(now);
        let mut is_alike = self.may_lose_entities || before.is_none_or(|before| before == now);
        // Where the second time is lost, its rows pass for more entities with the same ids.
        let entities = self
            .open_owners
            .iter()
            .filter_map(|&owner| self.owners[owner].owner.1);
        let repeats = entities.filter(|entity| entity.repeat > 0).count();
        is_alike &= self
            .kept_repeats
            .replace(repeats)
            .is_none_or(|before| before == repeats);
        for &owner in &self.open_owners {
            let record = &mut self.owners[owner];
            is_alike &= match record.kept_count.replace(record.count) {
                Some(count) => count == record.count,
                None => before.is_none() || self.may_lose_entities,
            };
        }
        if !is_alike {
            let cause = "this time and the one before do not have the same ids and variables";
            self.warn(self.first_line, cause);
        }
    }

    fn keep_values(&mut self, time: f64) {
        self.last_times = [self.last_times[1], Some(time)];
        self.expected.clear();
        for &(channel, value) in &self.values {
            self.expected.push(channel);
            self.channels[channel].has_points = true;
            if self.is_wanted.get(channel) == Some(&true) {
                self.points.entry(channel).or_default().push([time, value]);
            }
        }
    }

    fn forget_state(&mut self) {
        (self.time, self.owner, self.first_row) = (None, None, None);
        self.open_owners.clear();
        self.values.clear();
    }

    /// Passes over a line of no known kind. Remarks abound, but numbers must not go unmentioned.
    pub fn unknown(&mut self, mut line: Cursor) -> Result<(), Fault> {
        if line.skip_to_real() {
            self.warn(self.line, "the numbers of this kind of line are not read");
        }
        Ok(())
    }

    pub fn warn(&mut self, line: usize, cause: &str) {
        if !self.faults.iter().any(|fault| fault.1 == cause) {
            self.faults.push((line, cause.into()));
        }
    }
}
