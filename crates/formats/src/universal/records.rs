//! The values of a result dataset, record by record.

use std::collections::{BTreeSet, HashMap};

use fringeview_model::{Location, Result};

use super::header::Header;
use super::rows::{Table, has_reals};

/// The values of one node or element.
pub(super) struct Record<'a> {
    pub label: i64,
    /// How many nodes the element is said to have; 1 for data that are not at nodes on elements.
    pub node_count: usize,
    pub layers: usize,
    /// The numbers for one node: all its layers.
    pub width: usize,
    /// There are numbers for each node, or one set for all.
    pub numbers: &'a [f64],
}

/// `visit` gives the cause where it rejects a record.
pub(super) fn for_each(
    result: &Header,
    mut visit: impl FnMut(Record) -> Result<(), String>,
) -> Result<()> {
    const MOST_NODES: usize = 1 << 10;
    let definition = result.definition;
    let components = definition.components;
    result.dataset.parse(|body| {
        let table = Table::parse(body, result.data_start)?;
        let (mut rows, mut numbers, available) = (table.rows(), Vec::new(), table.number_count());
        while let Some(first) = rows.next() {
            let count = |number: f64| rows.whole(number).map(|count| count as usize);
            let (node_count, stored_nodes, values) = match (definition.location, first) {
                (Location::Node | Location::Element, [_]) => (1, 1, components),
                (Location::Element, &[_, values]) => (1, 1, count(values)?),
                (Location::ElementNode, &[_, expansion, nodes, values]) => {
                    match count(expansion)? {
                        1 => (count(nodes)?, count(nodes)?, count(values)?),
                        2 => (count(nodes)?, 1, count(values)?),
                        _ => {
                            return Err(rows.fault(format!("{expansion} is not an expansion code")));
                        }
                    }
                }
                _ => {
                    return Err(rows.fault(format!(
                        "a record cannot start with a line of {} numbers",
                        first.len()
                    )));
                }
            };
            let label = rows.whole(first[0])?;
            if has_reals(body, rows.line_start()) {
                return Err(rows.fault("a value stands where a record's label belongs"));
            }
            if !(1..=MOST_NODES).contains(&node_count) || !(1..=available).contains(&values) {
                return Err(rows.fault(format!(
                    "the counts in the record of {label} do not fit the dataset"
                )));
            } else if values % components != 0 {
                return Err(rows.fault(format!(
                    "{values} values are not whole sets of {components} components"
                )));
            }
            let (start, width) = (rows.clone(), values * definition.numbers_per_value());
            rows.fill(stored_nodes * width, &mut numbers)?;
            let record = Record {
                label,
                node_count,
                layers: values / components,
                width,
                numbers: &numbers,
            };
            visit(record).map_err(|cause| start.fault(cause))?;
        }
        Ok(())
    })
}

/// Those of the repeated labels whose records differ. Nothing says which is right, so they have no
/// value.
pub(super) fn conflicting(result: &Header, repeated: Vec<i64>) -> Result<BTreeSet<i64>> {
    let mut firsts: HashMap<_, _> = repeated.into_iter().map(|label| (label, None)).collect();
    let mut conflicting = BTreeSet::new();
    if !firsts.is_empty() {
        for_each(result, |record| {
            if let Some(first) = firsts.get_mut(&record.label)
                && *first.get_or_insert_with(|| record.numbers.to_vec()) != record.numbers
            {
                conflicting.insert(record.label);
            }
            Ok(())
        })?;
    }
    Ok(conflicting)
}
