//! Lists the curves of one database of a binout.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use fringeview_model::{Curve, Progress, Result};

use super::array::{ArrayReader, Type};
use super::scheme::{Roster, Scheme, is_description};
use super::tree::{Database, State};
use crate::lsdyna::curves::{EntityId, numbered};
use crate::words::padded_text;

pub(super) const MOST_VARIABLES: usize = 1000;

pub(super) struct Variable {
    pub name: String,
    /// It is `None` where the values belong to no entity that is known.
    pub scheme: Option<Scheme>,
    /// The most values that it has in any state.
    longest: usize,
}

/// Says where a curve's value is in each state.
#[derive(Clone, Copy)]
pub(super) struct Channel {
    pub variable: usize,
    pub entity: Option<EntityId>,
    /// It counts among the entity's values, or among all where there is no entity.
    pub index: usize,
}

/// The variables and the entities of all states together.
#[derive(Default)]
pub(super) struct Catalogue {
    pub variables: Vec<Variable>,
    variable_numbers: HashMap<String, usize>,
    /// Each has the most values that it gets under each scheme.
    entities: Vec<(EntityId, Vec<(Scheme, usize)>)>,
    entity_numbers: HashMap<EntityId, usize>,
    /// The first state, and the variable in it, whose length does not fit its entities.
    pub misfit: Option<(u64, String)>,
    pub has_too_many_variables: bool,
}

/// The rosters of one state, each read once. `None` stands for one that the state lacks.
type Rosters = HashMap<Scheme, Option<Roster>>;

impl Catalogue {
    /// Looks at the last state, and at each that is laid out unlike those before it.
    pub fn of(
        database: &Database,
        abscissa: &str,
        reader: &mut ArrayReader,
        progress: &Progress,
    ) -> Result<Self> {
        let mut catalogue = Self::default();
        let (mut layouts, mut ids) = (HashSet::new(), None);
        let is_rewritten = database.has_rewritten_metadata();
        let mut states = database.states().peekable();
        while let Some(state) = states.next() {
            let mut is_new = states.peek().is_none();
            for piece in state {
                is_new |= layouts.insert(piece.layout);
            }
            if is_rewritten {
                let now = database.in_metadata(Some(state), "ids");
                is_new |= std::mem::replace(&mut ids, now) != now;
            }
            if is_new && !catalogue.has_too_many_variables {
                progress.check()?;
                catalogue.add_state(database, state, abscissa, reader)?;
            }
        }
        Ok(catalogue)
    }

    fn add_state(
        &mut self,
        database: &Database,
        state: State,
        abscissa: &str,
        reader: &mut ArrayReader,
    ) -> Result<()> {
        if database.variables(state).count() > MOST_VARIABLES {
            self.has_too_many_variables = true;
            return Ok(());
        }
        let (mut rosters, mut used) = (Rosters::new(), Vec::new());
        for name in database.variables(state) {
            let Some(array) = database.in_state(state, name) else {
                continue;
            };
            let is_result = array.stored != Type::Text && name != abscissa && !is_description(name);
            if !is_result || array.count == 0 {
                continue;
            }
            let known = self.variable_numbers.get(name).copied();
            let candidates = match known {
                Some(number) => Vec::from_iter(self.variables[number].scheme),
                None => Scheme::candidates(&database.name, name),
            };
            let mut fitting = None;
            for scheme in candidates {
                if let Entry::Vacant(entry) = rosters.entry(scheme) {
                    let arrays = scheme.arrays(database, state);
                    let roster = arrays.map(|arrays| arrays.read(reader)).transpose()?;
                    entry.insert(roster);
                }
                if rosters[&scheme].as_ref().map(Roster::total) == Some(array.count) {
                    fitting = Some(scheme);
                    break;
                }
            }
            let number = known.unwrap_or_else(|| self.add_variable(name, fitting));
            let variable = &mut self.variables[number];
            variable.longest = variable.longest.max(array.count);
            if variable.scheme != fitting {
                self.misfit.get_or_insert((state[0].number, name.into()));
            }
            used.extend(fitting.filter(|scheme| !used.contains(scheme)));
        }
        self.has_too_many_variables = self.variables.len() > MOST_VARIABLES;
        for scheme in used {
            if let Some(roster) = &rosters[&scheme] {
                self.add_entities(scheme, roster);
            }
        }
        Ok(())
    }

    fn add_variable(&mut self, name: &str, scheme: Option<Scheme>) -> usize {
        self.variable_numbers
            .insert(name.into(), self.variables.len());
        self.variables.push(Variable {
            name: name.into(),
            scheme,
            longest: 0,
        });
        self.variables.len() - 1
    }

    fn add_entities(&mut self, scheme: Scheme, roster: &Roster) {
        for (entity, count) in roster.entities() {
            let next = self.entities.len();
            let number = *self.entity_numbers.entry(entity).or_insert(next);
            if number == next {
                self.entities.push((entity, Vec::new()));
            }
            let shares = &mut self.entities[number].1;
            match shares.iter_mut().find(|share| share.0 == scheme) {
                Some((_, most)) => *most = count.max(*most),
                None => shares.push((scheme, count)),
            }
        }
    }

    pub fn entities(&self) -> impl Iterator<Item = EntityId> {
        self.entities.iter().map(|(entity, _)| *entity)
    }

    /// Returns each variable of each owner, with the number of its values. A channel's index is 0.
    fn runs(&self) -> impl Iterator<Item = (Channel, usize)> {
        let numbered = || self.variables.iter().enumerate();
        let run = |variable, entity, count| {
            let index = 0;
            (
                Channel {
                    variable,
                    entity,
                    index,
                },
                count,
            )
        };
        let totals = numbered()
            .filter(|(_, variable)| variable.scheme.is_none())
            .map(move |(number, variable)| run(number, None, variable.longest));
        let of_entities = self.entities.iter().flat_map(move |(entity, shares)| {
            numbered().filter_map(move |(number, variable)| {
                let (_, count) = shares
                    .iter()
                    .find(|share| Some(share.0) == variable.scheme)?;
                Some(run(number, Some(*entity), *count))
            })
        });
        totals.chain(of_entities)
    }

    pub fn curve_count(&self) -> usize {
        self.runs()
            .fold(0, |sum, (_, count)| sum.saturating_add(count))
    }

    pub fn curves(&self, database: &str, abscissa: &str) -> (Vec<Curve>, Vec<Channel>) {
        let count = self.curve_count();
        let (mut curves, mut channels) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut owner = (None, database.to_owned());
        for (channel, count) in self.runs() {
            if let Some(entity) = channel.entity.filter(|_| channel.entity != owner.0) {
                owner = (channel.entity, entity.owner(database));
            }
            let Variable { name, scheme, .. } = &self.variables[channel.variable];
            let noun = match scheme {
                Some(scheme) => scheme.share.noun(),
                None if name == "stonewall_energy" => "wall",
                None => "value",
            };
            for index in 0..count {
                curves.push(Curve {
                    owner: owner.1.clone(),
                    name: numbered(name, noun, (count > 1).then_some(index + 1)),
                    abscissa: abscissa.into(),
                    unit: None,
                });
                channels.push(Channel { index, ..channel });
            }
        }
        (curves, channels)
    }
}

/// Returns the names that the user gave to ids. The width of an entry differs between releases.
pub(super) fn legend(
    database: &Database,
    reader: &mut ArrayReader,
) -> Result<HashMap<i64, String>> {
    let arrays = ["legend", "legend_ids"].map(|name| database.in_metadata(None, name));
    let [Some(text), Some(ids)] = arrays else {
        return Ok(HashMap::new());
    };
    let is_sound = text.stored == Type::Text && ids.stored.is_integer();
    if !is_sound || text.count == 0 || !text.count.is_multiple_of(ids.count) {
        return Ok(HashMap::new());
    }
    let width = text.count / ids.count;
    let ids = reader.integers(ids)?;
    let names = reader.bytes(text)?.chunks(width).map(padded_text);
    Ok(ids.into_iter().zip(names).collect())
}
