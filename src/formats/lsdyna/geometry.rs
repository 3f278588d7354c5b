//! Decodes coordinates and connectivity, on all cores.

use rayon::prelude::*;

use super::control::{Class, Control};
use super::ids::UserIds;
use super::sections::Sections;
use super::shapes::{reduce_shell, reduce_solid};
use crate::error::{Error, Result};
use crate::model::{Block, Cells, Membership, Mesh, Outline, Shape};
use crate::progress::Progress;

/// How many records one thread decodes at a time.
pub(super) const CHUNK: usize = 1 << 14;

pub(super) fn read_mesh(control: &Control, sections: &Sections, ids: &UserIds, progress: &Progress) -> Result<Mesh> {
    progress.begin("Reading the mesh", 1 + Class::ALL.len());
    let mut nodes = vec![[0.0; 3]; control.nodes];
    nodes.as_flattened_mut().par_chunks_mut(3 * CHUNK).enumerate().try_for_each(|(chunk, coordinates)| {
        let bytes = sections.coordinates.ahead(3 * CHUNK * chunk).peek(coordinates.len())?;
        control.format.decode_reals(&bytes, coordinates, |value| value);
        Ok::<_, Error>(())
    })?;
    let mut blocks = Vec::new();
    for class in Class::ALL {
        progress.step()?;
        if control.elements(class).count == 0 {
            continue;
        }
        let (cells, parts) = match class {
            Class::Solid | Class::ThickShell => read_elements(control, sections, class, reduce_solid)?,
            Class::Shell => read_elements(control, sections, class, reduce_shell)?,
            Class::Beam => read_elements(control, sections, class, reduce_beam)?,
        };
        blocks.push(Block::new(class.kind(), cells, ids.of_elements(class)?, parts));
    }
    let path = sections.coordinates.source.path();
    Mesh::new(nodes, ids.of_nodes()?, blocks, control.parts).map_err(|cause| Error::in_file(path, cause))
}

/// Stands for a node or part number of 0.
const NONE: u32 = u32::MAX;

fn reduce_beam(nodes: &mut [u32; 2]) -> Outline {
    // A spring to the ground has no second node.
    if nodes[1] == NONE {
        nodes[1] = nodes[0];
    }
    Outline::Line
}

fn read_elements<const NODES: usize>(
    control: &Control,
    sections: &Sections,
    class: Class,
    reduce: impl Fn(&mut [u32; NODES]) -> Outline + Sync,
) -> Result<(Cells, Membership)> {
    let (count, words) = (control.elements(class).count, class.connectivity_words());
    let mut nodes = vec![0; count * NODES];
    let mut parts = vec![0; count];
    let mut outlines = vec![Outline::Point; count];
    let chunks = (nodes.par_chunks_mut(CHUNK * NODES), parts.par_chunks_mut(CHUNK), outlines.par_chunks_mut(CHUNK));
    chunks.into_par_iter().enumerate().try_for_each(|(chunk, (nodes, parts, outlines))| {
        let first = chunk * CHUNK;
        let start = sections.connectivity(class).ahead(first * words);
        let bytes = start.peek(parts.len() * words)?;
        let mut records = vec![0; parts.len() * words];
        let to_index = |number| u32::try_from(number).map_or(NONE - 1, |number| number.wrapping_sub(1));
        control.format.decode_integers(&bytes, &mut records, to_index);
        let tetrahedra = sections.tetrahedron_nodes.filter(|_| class == Class::Solid);
        let tetrahedra = tetrahedra.map(|list| list.ahead(2 * first).peek(2 * parts.len())).transpose()?;
        for (index, (record, cell)) in records.chunks_exact(words).zip(nodes.as_chunks_mut().0).enumerate() {
            cell.copy_from_slice(&record[..NODES]);
            parts[index] = record[words - 1];
            let has_ten_nodes =
                tetrahedra.as_ref().is_some_and(|list| control.format.integer(list, 2 * index) > Some(0));
            outlines[index] = if has_ten_nodes { Outline::Tetrahedron } else { reduce(cell) };
            let highest_node = cell.iter().fold(0, |highest, &node| highest.max(node));
            if highest_node as usize >= control.nodes || parts[index] as usize >= control.parts {
                let (what, column, limit) =
                    match record[..NODES].iter().position(|&node| node as usize >= control.nodes) {
                        Some(column) => ("node", column, control.nodes),
                        None => ("part", words - 1, control.parts),
                    };
                let number = control.format.integer(&bytes, index * words + column).unwrap_or_default();
                let cause = format!("{} {} refers to {what} {number} of {limit}", class.name(), first + index + 1);
                return Err(start.ahead(index * words + column).error(cause));
            }
        }
        Ok(())
    })?;
    let parts =
        if parts.iter().all(|&part| part == parts[0]) { Membership::All(parts[0]) } else { Membership::Each(parts) };
    Ok((pack::<NODES>(nodes, &outlines), parts))
}

/// Drops the unused nodes from records of `NODES` nodes each.
fn pack<const NODES: usize>(mut nodes: Vec<u32>, outlines: &[Outline]) -> Cells {
    let uniform = outlines.iter().all(|&outline| outline == outlines[0]);
    let shape = Shape::linear(outlines[0]);
    if uniform && shape.node_count() == NODES {
        return Cells::Uniform { shape, nodes };
    }
    let mut starts = Vec::with_capacity(outlines.len() + 1);
    let mut end = 0;
    for (index, outline) in outlines.iter().enumerate() {
        starts.push(end as u32);
        nodes.copy_within(index * NODES..(index + 1) * NODES, end);
        end += outline.corner_count();
    }
    starts.push(end as u32);
    nodes.truncate(end);
    nodes.shrink_to_fit();
    if uniform {
        return Cells::Uniform { shape, nodes };
    }
    Cells::Mixed { shapes: outlines.iter().copied().map(Shape::linear).collect(), starts, nodes }
}
