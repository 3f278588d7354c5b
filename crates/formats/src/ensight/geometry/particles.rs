//! Bare points: measured particles, and the emitters of particle traces.

use fringeview_model::{Entities, Error, Outline, Precision, Result, Slab};

use super::super::stream::{Integers, Place, as_keyword};
use super::header::Parser;
use super::{Geometry, Grammar, Nodes, PartGeometry, Section, ensight6};
use crate::text;

/// Reads on from after the line `particle coordinates`.
pub(super) fn measured(parser: &mut Parser) -> Result<()> {
    let nodes = ensight6::read_nodes(parser)?;
    if let Some(keyword) = parser.stream.keyword()? {
        return Err(parser
            .stream
            .unexpected(&keyword, "the end of the particles"));
    }
    parser.geometry.grammar = Grammar::Particles;
    add_points(&mut parser.geometry, "measured particles", nodes);
    Ok(())
}

fn add_points(geometry: &mut Geometry, name: &str, nodes: Nodes) {
    let each = Integers::listed(1..=nodes.count as i64);
    let section = Section::linear(
        "point",
        Outline::Point,
        nodes.count,
        nodes.ids.clone(),
        each,
    );
    geometry
        .parts
        .push(PartGeometry::new(1, name, vec![section]));
    geometry.shared = Some(nodes);
}

pub(super) fn lists_emitters(bytes: &[u8]) -> bool {
    let head = text::decode(&bytes[..bytes.len().min(256)]);
    head.split(['\n', '\r'])
        .any(|line| as_keyword(line) == "ensight particle emitter file")
}

/// The points, and the time at which each is released.
pub(in super::super) fn emitters(place: &Place) -> Result<(Geometry, Vec<f64>)> {
    let (mut positions, mut times, mut time) = (Vec::new(), Vec::new(), f64::NAN);
    for (line, number) in text::lines(&text::decode(&place.bytes()?))
        .map(as_keyword)
        .zip(1..)
    {
        let (word, rest) = line.split_once(' ').unwrap_or((&line, ""));
        match (word, text::numbers(rest.as_bytes()).as_deref()) {
            ("" | "version" | "ensight", _) => {}
            ("time", Ok(&[given])) => time = given,
            ("emit", Ok(position @ [_, _, _])) => {
                positions.extend_from_slice(position);
                times.push(time);
            }
            _ => {
                return Err(Error::at_line(
                    &place.path,
                    number,
                    "expected Time and a number, or Emit and three",
                ));
            }
        }
    }
    let mut geometry = Geometry::new(place, Grammar::Emitters, Precision::Double);
    add_points(
        &mut geometry,
        "emitters",
        Nodes::stored(
            Slab::owned(Entities::Run(0..times.len()), positions, 3),
            None,
        ),
    );
    Ok((geometry, times))
}
