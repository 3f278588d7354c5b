//! A run's curves by database, entity and variable, with the resultants that they allow.

use std::collections::HashMap;
use std::sync::Arc;

use fringeview_model::{Curve, CurveList, Model, Progress, Result};
use fringeview_scene::resultant_of;
use fringeview_view::TraceSource;

pub(in crate::ui) struct CurveTree {
    pub databases: Vec<Database>,
    /// Those of one database are together.
    pub entities: Vec<CurveOwner>,
    pub warnings: Vec<String>,
}

pub(in crate::ui) struct Database {
    pub name: String,
    pub entities: std::ops::Range<usize>,
}

pub(in crate::ui) struct CurveOwner {
    pub owner: String,
    /// Its id and its name. It is empty where the curves are the database's own.
    pub label: String,
    /// Entities of one database mostly have the same, and then share them.
    pub variables: Arc<[String]>,
    /// All that it can be found by, in small letters.
    words: String,
}

/// Splits `matsum 100` into its database and its id.
fn split(owner: &str) -> (&str, &str) {
    let before_id = owner.match_indices(' ').map(|(at, _)| at).find(|&at| {
        owner[at + 1..].starts_with(|letter: char| letter.is_ascii_digit() || letter == '-')
    });
    match before_id {
        Some(at) => (&owner[..at], &owner[at + 1..]),
        None if owner.is_empty() => ("table", ""),
        None => (owner, ""),
    }
}

/// Puts each resultant after the last of its channels.
fn with_resultants(names: &[&str]) -> Arc<[String]> {
    let mut all: Vec<String> = names.iter().map(|&name| name.into()).collect();
    for (resultant, channels) in names.iter().filter_map(|name| resultant_of(name)) {
        let places: Option<Vec<usize>> = channels
            .iter()
            .map(|channel| all.iter().position(|name| name == channel))
            .collect();
        if let Some(last) = places.and_then(|places| places.into_iter().max())
            && !all.contains(&resultant)
        {
            all.insert(last + 1, resultant);
        }
    }
    all.into()
}

/// Gathers items under their keys, which keep the order in which they first come.
fn grouped<'a, T>(items: impl Iterator<Item = (&'a str, T)>) -> Vec<(&'a str, Vec<T>)> {
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    for (key, item) in items {
        let place = *places.entry(key).or_insert(groups.len());
        if place == groups.len() {
            groups.push((key, Vec::new()));
        }
        groups[place].1.push(item);
    }
    groups
}

impl CurveTree {
    pub(super) fn read(model: &Model, progress: &Progress) -> Result<Self> {
        let part_names = model
            .parts()
            .iter()
            .map(|part| (part.id.to_string(), &part.name[..]));
        Ok(Self::of(
            &*model.curve_list(progress)?,
            &part_names.collect(),
        ))
    }

    fn of(list: &CurveList, part_names: &HashMap<String, &str>) -> Self {
        let mut tree = Self {
            databases: Vec::new(),
            entities: Vec::new(),
            warnings: list.warnings.clone(),
        };
        let owners = grouped(
            list.curves
                .iter()
                .map(|curve| (&curve.owner[..], &curve.name[..])),
        );
        let mut shared: HashMap<&[&str], Arc<[String]>> = HashMap::new();
        for (database, members) in grouped(owners.iter().map(|member| (split(member.0).0, member)))
        {
            let start = tree.entities.len();
            for (owner, names) in members {
                let id = split(owner).1;
                let of_part = || {
                    part_names
                        .get(id)
                        .copied()
                        .filter(|_| matches!(database, "part" | "matsum"))
                };
                let title = list
                    .titles
                    .get(*owner)
                    .map(String::as_str)
                    .or_else(of_part)
                    .unwrap_or_default();
                let label = if id.is_empty() {
                    String::new()
                } else {
                    format!("{id}  {title}").trim_end().into()
                };
                let variables = match *owner {
                    "" => names.iter().map(|&name| name.into()).collect(),
                    _ => shared
                        .entry(names)
                        .or_insert_with(|| with_resultants(names))
                        .clone(),
                };
                let words = format!("{database} {id} {title}").to_lowercase();
                tree.entities.push(CurveOwner {
                    owner: (*owner).into(),
                    label,
                    variables,
                    words,
                });
            }
            tree.databases.push(Database {
                name: database.into(),
                entities: start..tree.entities.len(),
            });
        }
        tree
    }

    /// Returns the entity and the variable of each curve that has every word, in the tree's order.
    pub fn find(&self, search: &str) -> Vec<[usize; 2]> {
        let (search, mut found) = (search.to_lowercase(), Vec::new());
        let mut matches: HashMap<(*const String, Vec<&str>), Vec<usize>> = HashMap::new();
        for (index, entity) in self.entities.iter().enumerate() {
            let lacking: Vec<&str> = search
                .split_whitespace()
                .filter(|word| !entity.words.contains(word))
                .collect();
            let variables = matches
                .entry((entity.variables.as_ptr(), lacking.clone()))
                .or_insert_with(|| {
                    let has_words = |&variable: &usize| {
                        let name = entity.variables[variable].to_lowercase();
                        lacking.iter().all(|word| name.contains(word))
                    };
                    (0..entity.variables.len()).filter(has_words).collect()
                });
            found.extend(variables.iter().map(|&variable| [index, variable]));
        }
        found
    }

    pub fn label(&self, [entity, variable]: [usize; 2]) -> String {
        Curve::label_of(
            &self.entities[entity].owner,
            &self.entities[entity].variables[variable],
        )
    }

    pub fn source(&self, [entity, variable]: [usize; 2]) -> TraceSource {
        let CurveOwner {
            owner, variables, ..
        } = &self.entities[entity];
        TraceSource::File {
            owner: owner.clone(),
            name: variables[variable].clone(),
            difference: false,
        }
    }

    /// Returns a curve to start a file without a mesh on: an energy or a force, if there is one.
    pub(super) fn likely_curve(&self) -> Option<TraceSource> {
        let mut found = [
            "glstat internal_energy",
            "resultant_force",
            "resultant_",
            "",
        ]
        .into_iter()
        .filter_map(|search| self.find(search).first().copied());
        found.next().map(|curve| self.source(curve))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn curves_are_found_by_database_name_and_variable() {
        let mut list = CurveList::default();
        list.curves
            .push(Curve::over_time("glstat", "kinetic_energy"));
        for name in ["x_force", "y_force", "z_force", "mass"] {
            list.curves
                .extend(["rcforc 2a", "matsum 7"].map(|owner| Curve::over_time(owner, name)));
        }
        list.titles.insert("rcforc 2a".into(), "Barrier".into());
        let tree = CurveTree::of(&list, &[("7".into(), "Sill")].into());
        let labels = |search| -> Vec<String> {
            tree.find(search)
                .into_iter()
                .map(|curve| tree.label(curve))
                .collect()
        };

        assert_eq!(
            tree.databases
                .iter()
                .map(|database| &database.name)
                .collect::<Vec<_>>(),
            ["glstat", "rcforc", "matsum"]
        );
        assert_eq!(labels("BARRIER result"), ["rcforc 2a resultant_force"]);
        assert_eq!(labels("sill mass"), ["matsum 7 mass"]);
        assert_eq!(labels("").len(), 11);
    }
}
