//! The course of a value through the states.

use std::fmt;

use fringeview_model::{Error, Location, Mesh, Progress, Result};

use super::{Entity, Sampler, extremes};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Statistic {
    Min,
    Max,
    /// Each living entity counts once, whatever its size.
    Mean,
}

impl Statistic {
    pub const ALL: [Self; 3] = [Self::Min, Self::Max, Self::Mean];

    pub fn name(self) -> &'static str {
        ["min", "max", "mean"][self as usize]
    }
}

/// Whose history it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(untagged)]
pub enum Owner {
    Entity(Entity),
    Part { part: i64, statistic: Statistic },
}

impl Owner {
    /// Whether a field at `location` has a history for it. An element's nodal values give their mean.
    pub fn suits(self, location: Location) -> bool {
        match self {
            Self::Entity(entity) if entity.is_node() => location == Location::Node,
            Self::Entity(_) => matches!(location, Location::Element | Location::ElementNode),
            Self::Part { .. } => true,
        }
    }
}

impl fmt::Display for Owner {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Entity(entity) => entity.fmt(formatter),
            Self::Part { part, statistic } => write!(formatter, "part {part} {}", statistic.name()),
        }
    }
}

/// For each owner, a value for each state; NaN once an element is deleted, and where it is not in the mesh.
pub fn histories(sampler: Sampler, owners: &[Owner], progress: &Progress) -> Result<Vec<Vec<f64>>> {
    let (model, field) = (sampler.model, sampler.described());
    if let Some(owner) = owners.iter().find(|owner| !owner.suits(field.location)) {
        let place = field.location.name().replace('_', " ");
        return Err(Error::request(format!(
            "{} has a value for each {place}, so {owner} has no history of it",
            field.name
        )));
    }
    let (mut curves, mut values) = (vec![Vec::new(); owners.len()], Vec::new());
    progress.begin("Reading histories", model.state_count());
    for state in 1..=model.state_count() {
        let mesh = model.mesh(state)?;
        sampler.read(state, &mesh, &mut values)?;
        let alive = model.alive(state, &mesh)?;
        for (curve, &owner) in curves.iter_mut().zip(owners) {
            curve.push(match owner {
                Owner::Entity(entity) => {
                    value_at(entity, &mesh, alive.as_deref(), field.location, &values)
                }
                Owner::Part { part, statistic } => {
                    let part = model.find_part(part)?;
                    let only: Vec<bool> = (0..model.parts().len())
                        .map(|index| index == part)
                        .collect();
                    summarise(
                        &values,
                        &sampler.counted(state, &mesh, Some(&only))?,
                        statistic,
                    )
                }
            });
        }
        progress.step()?;
    }
    Ok(curves)
}

/// The entity's share of `values`, which lie at `location`; NaN where it has none.
pub fn value_at<T: Copy + Into<f64>>(
    entity: Entity,
    mesh: &Mesh,
    alive: Option<&[bool]>,
    location: Location,
    values: &[T],
) -> f64 {
    let lives = |&index: &usize| entity.is_node() || alive.is_none_or(|alive| alive[index]);
    match entity
        .find(mesh)
        .filter(lives)
        .filter(|_| Owner::Entity(entity).suits(location))
    {
        Some(element) if location == Location::ElementNode => {
            let entries = &values[mesh.element(element).element_nodes()];
            entries.iter().map(|&value| value.into()).sum::<f64>() / entries.len() as f64
        }
        Some(index) => values[index].into(),
        None => f64::NAN,
    }
}

fn summarise(values: &[f64], counted: &[bool], statistic: Statistic) -> f64 {
    if statistic == Statistic::Mean {
        let usable = values
            .iter()
            .zip(counted)
            .filter(|(value, counted)| **counted && value.is_finite());
        let (sum, count) = usable.fold((0.0, 0.0), |(sum, count), (value, _)| {
            (sum + value, count + 1.0)
        });
        return sum / count;
    }
    extremes(values, Some(counted))
        .map_or(f64::NAN, |found| if statistic == Statistic::Min { found.min } else { found.max }.value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::over_time::tests::{eroding_strip, sampler};

    #[test]
    fn a_deleted_element_ends_its_curve_and_leaves_its_part() {
        let model = eroding_strip();
        let mut owners = vec![Owner::Entity("shell 101".parse().unwrap())];
        owners.extend(Statistic::ALL.map(|statistic| Owner::Part {
            part: 10,
            statistic,
        }));
        let curves = histories(sampler(&model), &owners, &Progress::default()).unwrap();
        assert_eq!(
            format!("{curves:?}"),
            "[[1.0, 8.0, NaN], [1.0, 6.0, 4.0], [6.0, 8.0, 4.0], [3.5, 7.0, 4.0]]"
        );
        assert!(
            histories(
                sampler(&model),
                &[Owner::Entity("node 1".parse().unwrap())],
                &Progress::default()
            )
            .is_err()
        );
    }
}
