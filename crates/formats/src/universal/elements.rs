//! Nodes (15, 781, 2411) and elements (71, 780, 2412), as the file gives them.

use super::index::Parsed;
use super::rows::Table;

pub(super) struct Node {
    pub label: i64,
    /// The frame that `place` is given in; 0 is global.
    pub frame: i64,
    pub displacement_frame: i64,
    pub place: [f64; 3],
}

pub(super) fn nodes(dataset: u32, body: &[u8]) -> Parsed<Vec<Node>> {
    let table = Table::parse(body, 0)?;
    let (mut rows, mut record, mut nodes) = (table.rows(), Vec::new(), Vec::new());
    while rows.clone().next().is_some() {
        rows.fill(7, &mut record)?;
        nodes.push(Node {
            label: rows.whole(record[0])?,
            frame: if dataset == 2411 {
                0
            } else {
                rows.whole(record[1])?
            },
            displacement_frame: rows.whole(record[2])?,
            place: [record[4], record[5], record[6]],
        });
    }
    Ok(nodes)
}

#[derive(PartialEq)]
pub(super) struct Element {
    pub label: i64,
    pub descriptor: i64,
    pub physical_table: i64,
    pub nodes: Vec<i64>,
}

pub(super) fn elements(dataset: u32, body: &[u8]) -> Parsed<Vec<Element>> {
    let (width, descriptor, physical_table) = match dataset {
        71 => (7, 2, 3),
        780 => (8, 1, 3),
        _ => (6, 1, 2),
    };
    let table = Table::parse(body, 0)?;
    let (mut rows, mut nodes, mut elements) = (table.rows(), Vec::new(), Vec::new());
    while let Some(first) = rows.next() {
        if first.len() != width {
            return Err(rows.fault(format!(
                "an element starts with {} numbers in place of {width}",
                first.len()
            )));
        }
        let (descriptor, count) = (
            rows.whole(first[descriptor])?,
            rows.whole(first[width - 1])? as usize,
        );
        // Beams have a line for their orientation and sections; rods and pipes have it from some
        // writers.
        let next = rows.clone().next().unwrap_or_default();
        let is_beam_line = next.len() != count
            || count == 3 && (matches!(descriptor, 21..=24) || next.contains(&0.0));
        if dataset != 71 && matches!(descriptor, 11..=39) && is_beam_line {
            rows.next();
        }
        rows.fill(count, &mut nodes)?;
        elements.push(Element {
            label: rows.whole(first[0])?,
            descriptor,
            physical_table: rows.whole(first[physical_table])?,
            nodes: nodes
                .iter()
                .map(|&node| rows.whole(node))
                .collect::<Parsed<_>>()?,
        });
    }
    Ok(elements)
}
