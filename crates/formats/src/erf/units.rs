//! Spells units from the system block's names and a variable's exponents.

use std::collections::BTreeMap;

use fringeview_model::{Result, UnitSystem};

use super::hdf::Node;

/// The name of each base unit and each derived one, by id.
#[derive(Default, PartialEq)]
pub(super) struct Units {
    base: BTreeMap<i64, String>,
    derived: BTreeMap<i64, String>,
}

impl Units {
    pub fn read(system: &Node) -> Result<Self> {
        let names = |ids, counter, names| -> Result<BTreeMap<i64, String>> {
            let ids = if system.has(ids) {
                system.ids(ids, counter)?
            } else {
                Vec::new()
            };
            Ok(ids
                .iter()
                .copied()
                .zip(system.texts(names, ids.len())?)
                .collect())
        };
        Ok(Self {
            base: names("ubid", "nbunit", "ubnam")?,
            derived: names("udid", "ndunit", "udnam")?,
        })
    }

    pub fn system(&self) -> Option<UnitSystem> {
        UnitSystem::with_units(&Vec::from_iter(self.base.values().map(String::as_str)))
    }

    /// The unit of each coordinate; `None` where it has none, or one that the system block does not
    /// name.
    pub fn of_variable(&self, variable: &Node, count: usize) -> Result<Vec<Option<String>>> {
        let mut factors: Vec<Vec<(Option<&String>, f64)>> = vec![Vec::new(); count];
        let lists = [
            ("mdunit", "udid", "udexp", &self.derived),
            ("mbunit", "ubid", "ubexp", &self.base),
        ];
        for (counts, ids, exponents, names) in lists.into_iter().filter(|list| variable.has(list.0))
        {
            let counts: Vec<u32> = variable.exactly(counts, count)?;
            let total = counts.iter().map(|&count| count as usize).sum();
            let (ids, exponents) = (
                variable.exactly::<i64>(ids, total)?,
                variable.exactly::<f64>(exponents, total)?,
            );
            let mut all = ids.iter().map(|id| names.get(id)).zip(exponents);
            for (own, count) in factors.iter_mut().zip(counts) {
                own.extend(
                    all.by_ref()
                        .take(count as usize)
                        .filter(|factor| factor.1 != 0.0),
                );
            }
        }
        Ok(factors.iter().map(|factors| spell(factors)).collect())
    }
}

fn spell(factors: &[(Option<&String>, f64)]) -> Option<String> {
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for &(name, exponent) in factors {
        let name = name.filter(|name| !name.is_empty())?;
        let is_alone = factors.len() == 1 && exponent == 1.0;
        let name = if name.contains(['/', '*', '^', ' ']) && !is_alone {
            format!("({name})")
        } else {
            name.clone()
        };
        let power = if exponent.abs() == 1.0 {
            name
        } else {
            format!("{name}^{}", exponent.abs() as f32)
        };
        if exponent > 0.0 {
            above.push(power)
        } else {
            below.push(power)
        }
    }
    let above = if above.is_empty() {
        "1".into()
    } else {
        above.join(" ")
    };
    match below.as_slice() {
        [] => (!factors.is_empty()).then_some(above),
        [only] => Some(format!("{above}/{only}")),
        _ => Some(format!("{above}/({})", below.join(" "))),
    }
}
