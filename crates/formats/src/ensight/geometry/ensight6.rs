//! The grammar of an EnSight6 or EnSight5 geometry file: one list of nodes, which elements name by
//! id.

use std::collections::HashMap;

use fringeview_model::Result;

use super::super::element::ElementType;
use super::super::stream::{Encoding, Integers};
use super::header::{IdMode, Parser};
use super::{Grammar, Nodes, PartGeometry, Section, block};

/// Reads on from after the line `coordinates`.
pub(super) fn read(parser: &mut Parser) -> Result<()> {
    parser.geometry.grammar = Grammar::EnSight6;
    let mut nodes = read_nodes(parser)?;
    let places = places_by_id(nodes.ids.as_ref());
    nodes.ids = parser.node_ids.keep(nodes.ids);
    parser.geometry.shared = Some(nodes);
    let mut parts: Vec<PartGeometry> = Vec::new();
    while let Some(keyword) = parser.stream.keyword()? {
        let word = keyword.split(' ').next().unwrap_or_default();
        if let Some(id) = keyword
            .strip_prefix("part")
            .and_then(|id| id.trim().parse().ok())
        {
            parts.push(PartGeometry::new(id, parser.stream.line()?, Vec::new()));
            continue;
        }
        match (
            parts.last_mut(),
            ElementType::named(word).filter(|known| known.shape.node_count() > 0),
        ) {
            (Some(_), _) if parser.skips_section() => {}
            (Some(part), _) if word == "block" && !part.has_elements() => {
                block::read(parser, &keyword, part)?
            }
            (Some(part), Some(element_type)) if part.grid.is_none() => {
                part.sections
                    .push(read_section(parser, word, element_type, places.as_ref())?);
            }
            _ => {
                return Err(parser
                    .stream
                    .unexpected(&keyword, "an element type, or \"part\" and its number"));
            }
        }
    }
    parser.geometry.parts = parts;
    Ok(())
}

/// A count and the nodes, with their ids even where those are to be ignored.
pub(super) fn read_nodes(parser: &mut Parser) -> Result<Nodes> {
    if parser.skips_section() {
        return Ok(Nodes::default());
    }
    let count = parser.stream.count()?;
    let has_ids = parser.has_ids(parser.node_ids, count.saturating_mul(3))?;
    if has_ids && parser.geometry.encoding == Encoding::Ascii {
        let rows = parser.stream.reals(count.saturating_mul(4))?;
        if let Some(id) = rows.values().step_by(4).find(|id| id.fract() != 0.0) {
            return Err(parser.stream.fault(&format!(
                "the list that starts here has {id} where a node's id belongs"
            )));
        }
        let ids = Integers::listed(rows.values().step_by(4).map(|id| id as i64));
        return Ok(Nodes::stored(
            rows.interleaved(count, 4, &[1, 2, 3]),
            Some(ids),
        ));
    }
    let ids = has_ids.then(|| parser.stream.integers(count)).transpose()?;
    Ok(Nodes::stored(
        parser
            .stream
            .reals(count.saturating_mul(3))?
            .interleaved(count, 3, &[0, 1, 2]),
        ids,
    ))
}

/// Returns each id's place from 1; `None` where ids are places already.
fn places_by_id(ids: Option<&Integers>) -> Option<HashMap<i64, i64>> {
    let ids = ids?.to_vec();
    ids.iter()
        .zip(1..)
        .any(|(&id, place)| id != place)
        .then(|| ids.into_iter().zip(1..).collect())
}

fn read_section(
    parser: &mut Parser,
    keyword: &str,
    element_type: ElementType,
    places: Option<&HashMap<i64, i64>>,
) -> Result<Section> {
    let (count, width) = (parser.stream.count()?, element_type.shape.node_count());
    let has_ids = parser.has_ids(parser.element_ids, count.saturating_mul(width))?;
    let (ids, mut nodes) = if has_ids && parser.geometry.encoding == Encoding::Ascii {
        let rows = parser
            .stream
            .integers(count.saturating_mul(width + 1))?
            .to_vec();
        let rows = || rows.chunks(width + 1);
        (
            Some(Integers::listed(rows().map(|row| row[0]))),
            Integers::listed(rows().flat_map(|row| &row[1..]).copied()),
        )
    } else {
        let ids = has_ids.then(|| parser.stream.integers(count)).transpose()?;
        (ids, parser.stream.integers(count.saturating_mul(width))?)
    };
    if let Some(places) = places
        && !parser.names_only
    {
        let found = nodes.map(|id| places.get(&id).copied().ok_or(id));
        match found.into_iter().collect::<Result<Vec<_>, _>>() {
            Ok(found) => nodes = Integers::listed(found),
            // With ignored ids, some writers name nodes by their place.
            Err(_) if parser.node_ids == IdMode::Ignored => {}
            Err(id) => {
                return Err(parser.stream.fault(&format!(
                    "a {keyword} element uses node {id}, which is not given"
                )));
            }
        }
    }
    Ok(Section::new(
        keyword,
        element_type,
        count,
        parser.element_ids.keep(ids),
        nodes,
    ))
}
