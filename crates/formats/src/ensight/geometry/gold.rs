//! The grammar of a Gold geometry file: each part has nodes of its own.

use fringeview_model::{Outline, Result};

use super::super::element::ElementType;
use super::super::stream::{Integers, Stream};
use super::header::{IdMode, Parser};
use super::{Nodes, PartGeometry, Section, block};

pub(super) fn read(parser: &mut Parser) -> Result<()> {
    if parser.stream.accept("extents") && !parser.stream.skip_numbers() {
        parser.stream.reals(6)?;
    }
    let mut next = parser.stream.keyword()?;
    while let Some(keyword) = next {
        let keeps_elements = match keyword.as_str() {
            "part" | "part conn_change" => false,
            "part no_change" | "part coord_change" => true,
            _ => return Err(parser.stream.unexpected(&keyword, "\"part\"")),
        };
        let id = parser.stream.integer()?;
        let mut part = PartGeometry {
            keeps_elements,
            ..PartGeometry::new(id, parser.stream.line()?, Vec::new())
        };
        next = read_part(parser, &mut part)?;
        parser.geometry.parts.push(part);
    }
    Ok(())
}

/// Gives the keyword that follows the part.
fn read_part(parser: &mut Parser, part: &mut PartGeometry) -> Result<Option<String>> {
    while let Some(keyword) = keyword_within(parser.stream, part)? {
        let word = keyword.split(' ').next().unwrap_or_default();
        let is_bare = part.nodes.count == 0;
        match (word, ElementType::named(word), &mut part.grid) {
            ("part", ..) => return Ok(Some(keyword)),
            _ if parser.skips_section() => {}
            ("block", _, None) if is_bare && part.sections.is_empty() => {
                block::read(parser, &keyword, part)?
            }
            ("node_ids", _, Some(_)) => {
                let ids = parser.stream.integers(part.nodes.count)?;
                part.nodes.ids = (parser.node_ids != IdMode::Ignored).then_some(ids);
            }
            ("element_ids", _, Some(grid)) => {
                let ids = parser.stream.integers(grid.cell_count())?;
                grid.ids = (parser.element_ids != IdMode::Ignored).then_some(ids);
            }
            ("coordinates", _, None) if is_bare => {
                let count = parser.stream.count()?;
                let ids = read_ids(parser, parser.node_ids, count, count.saturating_mul(3))?;
                part.nodes = Nodes::stored(
                    parser
                        .stream
                        .reals(count.saturating_mul(3))?
                        .planar(count, &[0, 1, 2]),
                    ids,
                );
            }
            (_, Some(element_type), None) => {
                part.sections
                    .push(read_section(parser, word, element_type)?)
            }
            _ => {
                return Err(parser
                    .stream
                    .unexpected(&keyword, "an element type or \"part\""));
            }
        }
    }
    Ok(None)
}

/// Reads the keyword after a section of `part`. Some writers pad the last part with zeros.
fn keyword_within(stream: &mut dyn Stream, part: &PartGeometry) -> Result<Option<String>> {
    // A file that was not written to its end has zeros from the middle of an array on. Elements
    // show that by their nodes, but coordinates do not.
    if stream.skip_padding() > 0 && part.sections.is_empty() && part.nodes.end_in_zero() {
        let cause = format!(
            "the file has only zeros from within part {} on",
            part.part.id
        );
        return Err(stream.fault(&cause));
    }
    stream.keyword()
}

fn read_ids(
    parser: &mut Parser,
    mode: IdMode,
    count: usize,
    others: usize,
) -> Result<Option<Integers>> {
    if !parser.has_ids(mode, others)? {
        return Ok(None);
    }
    Ok(mode.keep(Some(parser.stream.integers(count)?)))
}

fn read_section(parser: &mut Parser, keyword: &str, element_type: ElementType) -> Result<Section> {
    let count = parser.stream.count()?;
    let uniform_nodes = count.saturating_mul(element_type.shape.node_count());
    let ids = read_ids(parser, parser.element_ids, count, uniform_nodes)?;
    let total = |starts: &[u32]| starts.last().map(|&end| end as usize);
    let (mut cell_starts, mut face_starts) = (Vec::new(), Vec::new());
    if element_type.shape.outline == Outline::Polyhedron {
        cell_starts = read_starts(parser.stream, count)?;
    }
    if matches!(
        element_type.shape.outline,
        Outline::Polygon | Outline::Polyhedron
    ) {
        face_starts = read_starts(parser.stream, total(&cell_starts).unwrap_or(count))?;
    }
    let nodes = parser
        .stream
        .integers(total(&face_starts).unwrap_or(uniform_nodes))?;
    Ok(Section {
        cell_starts,
        face_starts,
        ..Section::new(keyword, element_type, count, ids, nodes)
    })
}

/// Reads `count` sizes, and gives their running sum from 0.
fn read_starts(stream: &mut dyn Stream, count: usize) -> Result<Vec<u32>> {
    let (mut starts, mut end) = (vec![0], 0u32);
    for size in stream.integers(count)?.to_vec() {
        let next = u32::try_from(size)
            .ok()
            .filter(|&size| size > 0)
            .and_then(|size| end.checked_add(size));
        end = next.ok_or_else(|| {
            stream.fault(&format!("an element cannot have {size} faces or corners"))
        })?;
        starts.push(end);
    }
    Ok(starts)
}
