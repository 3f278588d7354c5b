//! FAST unstructured grids: tetrahedra, and boundary triangles with a tag each.

use std::collections::BTreeMap;

use fringeview_model::Outline;

use super::super::stream::{Binary, Integers, Place, Stream};
use super::{Geometry, Grammar, Nodes, PartGeometry, Section};

/// Returns `None` unless the counts account for the whole file.
pub(super) fn read(place: &Place, mut stream: Binary) -> Option<Geometry> {
    let mut count = || stream.count().ok();
    let (nodes, triangles, tetrahedra) = (count().filter(|&nodes| nodes >= 3)?, count()?, count()?);
    let positions = stream
        .reals(nodes.checked_mul(3)?)
        .ok()?
        .planar(nodes, &[0, 1, 2]);
    let corners = stream.integers(triangles.checked_mul(3)?).ok()?;
    let tags = stream.integers(triangles).ok()?;
    let solids = stream.integers(tetrahedra.checked_mul(4)?).ok()?;
    if !stream.at_end().ok()? || triangles + tetrahedra == 0 {
        return None;
    }
    corners
        .indices(0, nodes)
        .and_then(|_| solids.indices(0, nodes))
        .ok()?;

    let mut geometry = Geometry::new(place, Grammar::Fast, stream.precision());
    geometry.shared = Some(Nodes::stored(positions, None));
    if tetrahedra > 0 {
        let section = Section::linear(
            "tetrahedron",
            Outline::Tetrahedron,
            tetrahedra,
            None,
            solids,
        );
        geometry
            .parts
            .push(PartGeometry::new(1, "domain", vec![section]));
    }
    // Triangles are numbered in the file's order, after the tetrahedra.
    let mut tagged: BTreeMap<i64, (Vec<i64>, Vec<i64>)> = BTreeMap::new();
    for ((tag, triangle), id) in tags
        .to_vec()
        .into_iter()
        .zip(corners.to_vec().chunks(3))
        .zip(tetrahedra as i64 + 1..)
    {
        let (ids, corners) = tagged.entry(tag).or_default();
        ids.push(id);
        corners.extend(triangle);
    }
    for (tag, (ids, corners)) in tagged {
        let (count, ids) = (ids.len(), Some(Integers::listed(ids)));
        let section = Section::linear(
            "triangle",
            Outline::Triangle,
            count,
            ids,
            Integers::listed(corners),
        );
        geometry.parts.push(PartGeometry::new(
            geometry.parts.len() as i64 + 1,
            format!("tag {tag}"),
            vec![section],
        ));
    }
    Some(geometry)
}
