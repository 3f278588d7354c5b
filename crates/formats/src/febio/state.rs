//! What one state holds: its time, its flags, and each variable region by region.

use std::collections::HashMap;

use fringeview_model::{Bytes, Cells, Entities, Mesh, Number, Result, Slab, State};

use super::chunk::Chunk;
use super::dictionary::{Storage, Variable};
use super::geometry::{Geometry, Region};
use super::{element, tag};

pub(super) fn header(state: Chunk) -> Result<State> {
    let header = state.require(tag::STATE_HEADER, "a state's header")?;
    let time = header
        .find(tag::TIME)?
        .and_then(|time| time.reals().next())
        .filter(|time| time.is_finite());
    let label = match header.optional_word(tag::STATUS)? {
        Some(1) => "new mesh",
        Some(2) => "intermediate output",
        _ => "",
    };
    Ok(State {
        label: label.into(),
        ..State::at(time.ok_or_else(|| header.error("a state has no time"))?)
    })
}

pub(super) fn flags(state: Chunk<'_>) -> Result<Option<Chunk<'_>>> {
    state.descend(&[tag::MESH_STATE, tag::ELEMENT_FLAGS])
}

pub(super) fn alive(state: Chunk, geometry: &Geometry) -> Result<Option<Vec<bool>>> {
    let Some(flags) = flags(state)? else {
        return Ok(None);
    };
    flags.expect_words(geometry.element_count as u64, "the flags of the elements")?;
    let mut alive: Vec<bool> = flags.words().map(|flag| flag & 1 == 1).collect();
    alive.resize(geometry.mesh.element_count(), true);
    Ok(alive.contains(&false).then_some(alive))
}

/// The regions that have the variable. Each one's tag is its position in the mesh, from 1.
pub(super) fn regions<'a>(state: Chunk<'a>, variable: &Variable) -> Result<Vec<Chunk<'a>>> {
    let list = state.descend(&[tag::DATA, variable.category.data_tag()])?;
    for stored in list.into_iter().flat_map(|list| list.all(tag::VARIABLE)) {
        let stored = stored?;
        if stored.word(tag::VARIABLE_NUMBER, "a variable's number")? == variable.number {
            let regions = stored
                .find(tag::VARIABLE_DATA)?
                .into_iter()
                .flat_map(Chunk::children);
            return regions
                .filter(|region| !region.as_ref().is_ok_and(|region| region.data.is_empty()))
                .collect();
        }
    }
    Ok(Vec::new())
}

pub(super) fn values(state: Chunk, variable: &Variable, geometry: &Geometry) -> Result<Vec<Slab>> {
    let mut slabs = Vec::new();
    for data in regions(state, variable)? {
        let Some(section) = variable.category.section() else {
            let count = geometry.mesh.nodes.len();
            expect_rows(data, variable, count)?;
            return Ok(vec![slab(
                data,
                variable,
                Entities::Run(0..count),
                data.bytes(),
            )]);
        };
        let known = geometry
            .regions
            .get(&section)
            .and_then(|all| all.get((data.tag as usize).checked_sub(1)?));
        let (name, noun) = (&variable.field.name, section.noun);
        let region = known.ok_or_else(|| {
            data.error(format!(
                "\"{name}\" is on {noun} {}, which the mesh lacks",
                data.tag
            ))
        })?;
        if let Some(region) = region {
            slabs.extend(in_region(data, variable, region, &geometry.mesh)?);
        }
    }
    Ok(slabs)
}

fn slab(data: Chunk, variable: &Variable, entities: Entities, bytes: Bytes) -> Slab {
    Slab {
        columns: variable.columns(),
        ..Slab::packed(
            entities,
            bytes,
            Number::F32,
            data.format().order,
            variable.width,
        )
    }
}

pub(super) fn expect_rows(data: Chunk, variable: &Variable, rows: usize) -> Result<()> {
    data.expect_words(
        (rows as u64).saturating_mul(variable.width as u64),
        &format!("\"{}\"", variable.field.name),
    )
}

fn in_region(
    data: Chunk,
    variable: &Variable,
    region: &Region,
    mesh: &Mesh,
) -> Result<Option<Slab>> {
    let Some((block, elements)) = mesh
        .blocks()
        .nth(region.block)
        .filter(|(_, elements)| !elements.is_empty())
    else {
        return Ok(None);
    };
    let (cells, row_size) = (&block.cells, 4 * variable.width);
    let first = mesh.element(elements.start).element_nodes().start;
    let element_nodes = Entities::Run(first..first + cells.nodes_before(cells.len()));
    let picks = match (variable.storage, cells) {
        (Storage::Item, _) => {
            expect_rows(data, variable, elements.len())?;
            return Ok(Some(slab(
                data,
                variable,
                Entities::Run(elements),
                data.bytes(),
            )));
        }
        (Storage::Region, _) => {
            expect_rows(data, variable, 1)?;
            return Ok(Some(Slab {
                row_stride: 0,
                ..slab(data, variable, Entities::Run(elements), data.bytes())
            }));
        }
        (Storage::ItemNode, Cells::Uniform { shape, .. }) if !element::is_reordered(*shape) => {
            expect_rows(data, variable, element_nodes.len())?;
            return Ok(Some(slab(data, variable, element_nodes, data.bytes())));
        }
        (Storage::ItemNode, _) if data.data.len() == element_nodes.len() * row_size => {
            rows_of_nodes(cells, |item, place, _| cells.nodes_before(item) + place)
        }
        (Storage::ItemNode, _) => {
            let widest = (0..cells.len())
                .map(|item| cells.get(item).nodes.len())
                .max()
                .unwrap_or(0);
            let slots = region.slots.max(widest);
            expect_rows(data, variable, cells.len().saturating_mul(slots))?;
            rows_of_nodes(cells, |item, place, _| item * slots + place)
        }
        (Storage::Node, _) => {
            let mut rows = HashMap::new();
            let picks = rows_of_nodes(cells, |_, _, node| {
                let next = rows.len();
                *rows.entry(node).or_insert(next)
            });
            expect_rows(data, variable, rows.len())?;
            picks
        }
    };
    let mut copy = Vec::with_capacity(picks.len() * row_size);
    for row in picks {
        copy.extend_from_slice(&data.data[row * row_size..][..row_size]);
    }
    Ok(Some(slab(data, variable, element_nodes, Bytes::new(copy))))
}

/// The row for each node of each item, in the model's order. `row` is asked in the file's order,
/// with the item, the node's place in it, and the node.
fn rows_of_nodes(cells: &Cells, mut row: impl FnMut(usize, usize, u32) -> usize) -> Vec<usize> {
    let (mut rows, mut nodes) = (
        Vec::with_capacity(cells.nodes_before(cells.len())),
        Vec::new(),
    );
    for item in 0..cells.len() {
        let (cell, start) = (cells.get(item), rows.len());
        cell.nodes[..].clone_into(&mut nodes);
        element::reorder(cell.shape, &mut nodes);
        rows.extend(
            nodes
                .iter()
                .enumerate()
                .map(|(place, &node)| row(item, place, node)),
        );
        element::reorder(cell.shape, &mut rows[start..]);
    }
    rows
}
