//! What the columns of a result block mean: variables, their groups, and how coordinates make
//! vectors and tensors.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use fringeview_model::{Result, ValueType};

use super::block::{Block, Kind};
use super::catalog::Catalog;
use super::hdf::Node;
use super::units::Units;
use crate::words::padded_text;

/// The model's order of a symmetric tensor, as places in a matrix that is stored row by row.
pub(super) const SYMMETRIC: [usize; 6] = [0, 4, 8, 1, 5, 6];
const MOST_COORDINATES: usize = 1 << 16;

/// A component of a vector or tensor, as stored coordinates with their factors.
type Terms = Vec<(usize, f64)>;

pub(super) struct Variable {
    pub key: String,
    pub name: String,
    /// There is a subscript for each stored coordinate, and a unit too.
    pub subscripts: Vec<String>,
    pub units: Vec<Option<String>>,
    /// Says whether its coordinates depend on a frame.
    pub is_tensor: bool,
    pub value_type: ValueType,
    /// This is `None` where the components are the coordinates.
    pub components: Option<Vec<Terms>>,
}

impl Variable {
    /// Numbers of which nothing is known.
    pub fn plain(name: &str, count: usize) -> Self {
        let subscripts: Vec<String> = (1..=count).map(|number| number.to_string()).collect();
        let value_type = if count == 1 {
            ValueType::Scalar
        } else {
            ValueType::Tuple(subscripts.clone())
        };
        let (key, name, units) = (name.into(), name.into(), vec![None; count]);
        Self {
            key,
            name,
            subscripts,
            units,
            is_tensor: false,
            value_type,
            components: None,
        }
    }

    fn read(block: &Block, units: &Units) -> Result<Self> {
        let node = block.open()?;
        let count = node.required_count("ncoo")?;
        if !(1..=MOST_COORDINATES).contains(&count) {
            return Err(node.error(format!("ncoo is {count}")));
        }
        let mut variable = Self::plain(&block.entity, count);
        variable.name = Some(node.text(&["varnam"])?)
            .filter(|name| !name.is_empty())
            .unwrap_or(variable.name);
        variable.units = units.of_variable(&node, count)?;
        let subscripts = subscripts(&node, count)?;
        variable.subscripts = subscripts.clone().unwrap_or(variable.subscripts);
        let (rank, size) = (
            node.count("rank")?.unwrap_or(0),
            node.count("ndim")?.unwrap_or(0),
        );
        variable.is_tensor = node.integer("tensor")? == Some(1) && rank > 0;
        let terms = match (variable.is_tensor, rank, size) {
            (true, 1 | 2, 2 | 3) if node.has("vmap") && node.count("lvmap")? != Some(0) => {
                Some(terms_of_vmap(
                    &node.exactly("vmap", count * size.pow(rank as u32))?,
                    rank,
                    size,
                ))
            }
            (true, 1 | 2, 2 | 3) => terms_of_subscripts(subscripts.as_deref(), count, rank, size),
            _ => None,
        };
        match terms {
            Some(terms) => variable.set_components(terms),
            None if count > 1 => variable.value_type = ValueType::Tuple(variable.labels()),
            None => {}
        }
        Ok(variable)
    }

    fn set_components(&mut self, mut terms: Vec<Terms>) {
        self.value_type = if terms.len() == 3 {
            ValueType::Vector
        } else if [(1, 3), (2, 6), (5, 7)]
            .iter()
            .all(|&(upper, lower)| terms[upper] == terms[lower])
        {
            terms = SYMMETRIC.map(|place| terms[place].clone()).into();
            ValueType::SymmetricTensor
        } else {
            ValueType::Tensor
        };
        let is_as_stored = terms.len() == self.count()
            && (0..).zip(&terms).all(|(own, terms)| *terms == [(own, 1.0)]);
        self.components = (!is_as_stored).then_some(terms);
    }

    /// Subscripts, with their units where those differ.
    fn labels(&self) -> Vec<String> {
        let label = |(subscript, unit): (&String, &Option<String>)| match unit {
            Some(unit) if self.unit().is_none() => format!("{subscript} [{unit}]"),
            _ => subscript.clone(),
        };
        self.subscripts.iter().zip(&self.units).map(label).collect()
    }

    pub fn count(&self) -> usize {
        self.subscripts.len()
    }

    /// The one that all coordinates share.
    pub fn unit(&self) -> Option<String> {
        self.units[0]
            .clone()
            .filter(|_| self.units.iter().all(|unit| *unit == self.units[0]))
    }

    /// Whatever the case, and whatever stands before a colon, as in `VPS:Thickness`.
    pub fn is_named(&self, names: &[&str]) -> bool {
        let own = [&self.key, &self.name].map(|name| name.rsplit(':').next().unwrap_or(name));
        own.iter()
            .any(|own| names.iter().any(|name| own.eq_ignore_ascii_case(name)))
    }
}

/// Returns `None` unless each coordinate has one of its own.
fn subscripts(node: &Node, count: usize) -> Result<Option<Vec<String>>> {
    if !node.has("subscr") || !node.has("subscnt") || node.count("subslen")? == Some(0) {
        return Ok(None);
    }
    let letters = node.array("subscr")?.strings()?.concat();
    let lengths: Vec<u32> = node.exactly("subscnt", count)?;
    let offsets: Option<Vec<u32>> = node
        .has("suboffs")
        .then(|| node.exactly("suboffs", count))
        .transpose()?;
    let (mut names, mut end) = (Vec::new(), 0);
    for (coordinate, &length) in lengths.iter().enumerate() {
        let start = offsets
            .as_ref()
            .map_or(end, |offsets| offsets[coordinate] as usize);
        end = start + length as usize;
        names.push(padded_text(
            letters
                .get(start..end)
                .ok_or_else(|| node.error("a subscript lies outside subscr"))?,
        ));
    }
    let distinct: HashSet<&String> = names.iter().filter(|name| !name.is_empty()).collect();
    Ok((distinct.len() == count).then_some(names))
}

/// The terms of each entry of a vector or matrix in three dimensions.
fn terms_of_vmap(vmap: &[f64], rank: usize, size: usize) -> Vec<Terms> {
    let mut terms = vec![Terms::new(); 3_usize.pow(rank as u32)];
    for (coordinate, map) in vmap.chunks(size.pow(rank as u32)).enumerate() {
        for (entry, &factor) in map.iter().enumerate().filter(|(_, factor)| **factor != 0.0) {
            terms[entry / size * 3 + entry % size].push((coordinate, factor));
        }
    }
    terms
}

/// Returns `None` where the order is not known: symmetric tensors have no usual one.
fn terms_of_subscripts(
    subscripts: Option<&[String]>,
    count: usize,
    rank: usize,
    size: usize,
) -> Option<Vec<Terms>> {
    let axis = |letter: char| {
        "xyz"
            .find(letter.to_ascii_lowercase())
            .or("123".find(letter))
    };
    let place = |name: &String| {
        let mut letters = (name.len() == rank).then(|| name.chars())?;
        letters.try_fold(0, |place, letter| Some(3 * place + axis(letter)?))
    };
    let in_order = || {
        (0..count)
            .map(|entry| entry / size * 3 + entry % size)
            .collect()
    };
    let places: Vec<usize> = match subscripts.and_then(|names| names.iter().map(place).collect()) {
        Some(places) => places,
        None => (count == size.pow(rank as u32)).then(in_order)?,
    };
    let mut terms = vec![Terms::new(); 3_usize.pow(rank as u32)];
    for (coordinate, &place) in places.iter().enumerate() {
        let mirrored = place % 3 * 3 + place / 3;
        terms[place].push((coordinate, 1.0));
        if rank == 2 && !places.contains(&mirrored) {
            terms[mirrored].push((coordinate, 1.0));
        }
    }
    terms.iter().all(|terms| terms.len() <= 1).then_some(terms)
}

/// A variable and its first column.
pub(super) type Member = (Arc<Variable>, usize);

#[derive(Default)]
pub(super) struct Dictionary {
    variables: HashMap<String, Arc<Variable>>,
    groups: HashMap<String, Vec<Member>>,
}

impl Dictionary {
    pub fn read(catalog: &Catalog, units: &Units, warnings: &mut Vec<String>) -> Self {
        let mut dictionary = Self::default();
        let mut warn =
            |error| warnings.push(format!("{error}; its values are shown as plain numbers"));
        for block in catalog.tracks(Kind::Variable).map(|track| track.first()) {
            match Variable::read(block, units) {
                Ok(variable) => dictionary
                    .variables
                    .extend([(block.entity.clone(), Arc::new(variable))]),
                Err(error) => warn(error),
            }
        }
        for block in catalog
            .tracks(Kind::VariableGroup)
            .map(|track| track.first())
        {
            match dictionary.read_group(block) {
                Ok(members) => dictionary.groups.extend([(block.entity.clone(), members)]),
                Err(error) => warn(error),
            }
        }
        dictionary
    }

    fn read_group(&self, block: &Block) -> Result<Vec<Member>> {
        let node = block.open()?;
        let counts: Vec<u16> = node.numbers("cnt")?;
        let (offsets, keys) = (
            node.exactly::<i32>("offs", counts.len())?,
            node.texts("varkey", counts.len())?,
        );
        if counts
            .iter()
            .map(|&count| usize::from(count))
            .sum::<usize>()
            > MOST_COORDINATES
        {
            return Err(node.error("the group has too many coordinates"));
        }
        let member = |((&count, offset), key): ((&u16, i32), String)| {
            let offset = usize::try_from(offset).ok().filter(|_| count > 0);
            Ok((
                self.variable(&key, count.into()),
                offset.ok_or_else(|| node.error(format!("{key} has no columns")))?,
            ))
        };
        counts.iter().zip(offsets).zip(keys).map(member).collect()
    }

    fn variable(&self, key: &str, count: usize) -> Arc<Variable> {
        let defined = self
            .variables
            .get(key)
            .filter(|variable| variable.count() == count);
        defined
            .cloned()
            .unwrap_or_else(|| Arc::new(Variable::plain(key, count)))
    }

    /// The variables in the columns of a block of results or flags.
    pub fn members(&self, block: &Block) -> Result<Vec<Member>> {
        let (group, width) = (&block.layout.group, block.layout.width);
        match self.groups.get(group) {
            _ if block.kind == Kind::Flags => Ok(vec![(Arc::new(Variable::plain("status", 1)), 0)]),
            None => Ok(vec![(self.variable(group, width), 0)]),
            Some(members)
                if members
                    .iter()
                    .all(|(variable, offset)| offset + variable.count() <= width) =>
            {
                Ok(members.clone())
            }
            Some(_) => Err(block.error(format!(
                "the group {group} has more than the {width} coordinates here"
            ))),
        }
    }

    /// The name of each column of the group that declares the indices.
    pub fn index_names(&self, group: &str) -> Vec<String> {
        let mut members = self
            .groups
            .get(group)
            .cloned()
            .unwrap_or_else(|| vec![(self.variable(group, 1), 0)]);
        members.sort_by_key(|member| member.1);
        let names = |(variable, _): &Member| match variable.count() {
            1 => vec![variable.name.clone()],
            _ => variable.subscripts.clone(),
        };
        members.iter().flat_map(names).collect()
    }
}
