//! Decodes coordinates and connectivity, on all cores.

use fringeview_model::{
    Block, Cells, Ids, Membership, MeshSize, Outline, Progress, Result, Shape, highest,
};
use rayon::prelude::*;

use crate::lsdyna::header::control::{Class, Control, Deletion};
use crate::lsdyna::header::sections::Sections;
use crate::lsdyna::mesh::assembly::Assembly;
use crate::lsdyna::mesh::higher_order;
use crate::lsdyna::mesh::ids::UserIds;
use crate::lsdyna::mesh::packing::Packing;
use crate::lsdyna::mesh::shapes::{reduce_shell, reduce_solid};

/// One thread decodes this many records at a time.
pub(crate) const CHUNK: usize = 1 << 14;

/// Reads the nodes, parts and elements of the structure. Particles and other solvers add theirs
/// later.
pub(crate) fn read_structure(
    control: &Control,
    sections: &Sections,
    progress: &Progress,
    warnings: &mut Vec<String>,
) -> Result<Assembly> {
    progress.begin("Reading the mesh", 1 + Class::ALL.len());
    let ids = UserIds::find(control, sections.ids)?;
    let words =
        Class::ALL.map(|class| control.elements(class).count * (class.connectivity_words() - 1));
    let size = MeshSize {
        nodes: control.nodes as u64,
        elements: control.element_count() as u64,
        element_nodes: words.iter().sum::<usize>() as u64,
        listed_ids: ids.listed_count() as u64,
    };
    size.check_reading(sections.coordinates.source.path())?;
    let mut nodes = vec![[0.0; 3]; control.nodes];
    let width = control.dimensions;
    let stored = sections.coordinates.peek(width * control.nodes)?;
    nodes
        .par_chunks_mut(CHUNK)
        .zip(stored.par_chunks(CHUNK * width * control.format.size()))
        .for_each(|(nodes, bytes)| {
            if width == 3 {
                control
                    .format
                    .decode_reals(bytes, nodes.as_flattened_mut(), |value| value);
            } else {
                let plane = nodes.iter_mut().flat_map(|node| &mut node[..width]);
                for (coordinate, value) in plane.zip(control.format.reals(bytes)) {
                    *coordinate = value;
                }
            }
        });
    drop(stored);
    let mut blocks = Vec::new();
    for class in Class::ALL {
        progress.step()?;
        if control.elements(class).count == 0 {
            continue;
        }
        let (cells, parts) = match class {
            Class::Solid | Class::ThickShell => {
                read_elements(control, sections, class, reduce_solid)?
            }
            // A segment has values at each of its four corners, even where two are one node.
            Class::Shell if control.signature.is_interface() => {
                read_elements(control, sections, class, |_: &mut [u32; 4]| Outline::Quad)?
            }
            Class::Shell => read_elements(control, sections, class, reduce_shell)?,
            Class::Beam => read_elements(control, sections, class, reduce_beam)?,
        };
        let cells = higher_order::add_nodes(cells, class, &sections.extra_nodes, &nodes, warnings);
        let mut block = Block::new(class.kind(), cells, ids.of_elements(class)?, parts);
        if class == Class::Beam {
            block.orienting_nodes = read_orienting_nodes(control, sections)?;
        }
        blocks.push(block);
    }
    Ok(Assembly::new(nodes, ids.of_nodes()?, blocks, ids.parts()?))
}

/// Reads only the elements' ids and parts. Returns `None` where more is needed to make sense of the
/// states, or to say what is wrong.
pub(crate) fn read_elements_alone(
    control: &Control,
    sections: &Sections,
) -> Result<Option<Assembly>> {
    let is_plain = sections.packing.is_none()
        && control.deletion != Deletion::ByNode
        && !control.signature.is_interface();
    if !is_plain || sections.has_additions() {
        return Ok(None);
    }
    let (ids, format, mut blocks) = (
        UserIds::find(control, sections.ids)?,
        control.format,
        Vec::new(),
    );
    let elements = control.element_count() as u64;
    let size = MeshSize {
        elements,
        listed_ids: elements.min(ids.listed_count() as u64),
        ..MeshSize::default()
    };
    size.check_reading(sections.coordinates.source.path())?;
    for class in Class::ALL
        .into_iter()
        .filter(|&class| control.elements(class).count > 0)
    {
        let (count, words) = (control.elements(class).count, class.connectivity_words());
        let records = sections.connectivity(class).peek(count * words)?;
        let part = |record| to_index(format.integer(record, words - 1).unwrap_or_default());
        let parts: Vec<u32> = records
            .par_chunks_exact(words * format.size())
            .with_min_len(CHUNK)
            .map(part)
            .collect();
        if highest(&parts) as usize >= control.parts {
            return Ok(None);
        }
        blocks.push(Block::new(
            class.kind(),
            Cells::Unread(count),
            ids.of_elements(class)?,
            Membership::Each(parts),
        ));
    }
    Ok(Some(Assembly::new(
        Vec::new(),
        Ids::From(1),
        blocks,
        ids.parts()?,
    )))
}

/// Stands for a node or part number of 0.
const NONE: u32 = u32::MAX;

#[inline]
fn to_index(number: i64) -> u32 {
    u32::try_from(number).map_or(NONE - 1, |number| number.wrapping_sub(1))
}

fn reduce_beam(nodes: &mut [u32; 2]) -> Outline {
    // A spring to the ground has no second node.
    if nodes[1] == NONE {
        nodes[1] = nodes[0];
    }
    Outline::Line
}

/// Returns the third word of each beam's record.
fn read_orienting_nodes(control: &Control, sections: &Sections) -> Result<Vec<u32>> {
    let (class, format) = (Class::Beam, control.format);
    let (count, words) = (control.elements(class).count, class.connectivity_words());
    let bytes = sections
        .connectivity(class)
        .peek(count * Packing::words(sections.packing, class))?;
    Ok(match sections.packing {
        None => (0..count)
            .map(|beam| {
                format
                    .integer(&bytes, beam * words + 2)
                    .map_or(NONE, to_index)
            })
            .collect(),
        Some(packing) => packing
            .unpack(format, &bytes, class)
            .skip(2)
            .step_by(words)
            .map(to_index)
            .collect(),
    })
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
    let chunks = (
        nodes.par_chunks_mut(CHUNK * NODES),
        parts.par_chunks_mut(CHUNK),
        outlines.par_chunks_mut(CHUNK),
    );
    let stored = Packing::words(sections.packing, class);
    let all = sections.connectivity(class).peek(count * stored)?;
    let chunks = chunks
        .into_par_iter()
        .zip(all.par_chunks(CHUNK * stored * control.format.size()))
        .enumerate();
    chunks.try_for_each_init(
        Vec::new,
        |records, (chunk, ((nodes, parts, outlines), bytes))| {
            records.resize(parts.len() * words, 0);
            match sections.packing {
                None => control.format.decode_integers(bytes, records, to_index),
                Some(packing) => {
                    *records = packing
                        .unpack(control.format, bytes, class)
                        .map(to_index)
                        .collect()
                }
            }
            let cells = records.chunks_exact(words).zip(nodes.as_chunks_mut().0);
            for ((record, cell), (part, outline)) in cells.zip(parts.iter_mut().zip(outlines)) {
                cell.copy_from_slice(&record[..NODES]);
                (*part, *outline) = (record[words - 1], reduce(cell));
            }
            let fit = |nodes, parts| {
                (highest(nodes) as usize) < control.nodes
                    && (highest(parts) as usize) < control.parts
            };
            let is_stray =
                |&index: &usize| !fit(&nodes[index * NODES..][..NODES], &parts[index..=index]);
            let suspects = if fit(nodes, parts) { 0 } else { parts.len() };
            let Some(index) = (0..suspects).find(is_stray) else {
                return Ok(());
            };
            let (what, column, limit) = match records[index * words..][..NODES]
                .iter()
                .position(|&node| node as usize >= control.nodes)
            {
                Some(column) => ("node", column, control.nodes),
                None => ("part", words - 1, control.parts),
            };
            let (first, word) = (chunk * CHUNK, index * words + column);
            let number = control.format.integer(bytes, word).unwrap_or_default();
            let cause = format!(
                "{} {} refers to {what} {number} of {limit}",
                class.name(),
                first + index + 1
            );
            Err(sections
                .connectivity(class)
                .ahead(first * stored + word)
                .error(cause))
        },
    )?;
    let parts = if parts.iter().all(|&part| part == parts[0]) {
        Membership::All(parts[0])
    } else {
        Membership::Each(parts)
    };
    Ok((pack::<NODES>(nodes, &outlines), parts))
}

/// Drops the unused nodes from records of `NODES` nodes each.
fn pack<const NODES: usize>(mut nodes: Vec<u32>, outlines: &[Outline]) -> Cells {
    let uniform = outlines
        .iter()
        .fold(true, |uniform, &outline| uniform & (outline == outlines[0]));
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
    Cells::Mixed {
        shapes: outlines.iter().copied().map(Shape::linear).collect(),
        starts,
        nodes,
    }
}
