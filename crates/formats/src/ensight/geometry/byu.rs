//! Movie.BYU: polygons whose last node is negated, and parts that are runs of them.

use fringeview_model::{Bytes, Outline};

use super::super::plot3d;
use super::super::stream::{Binary, Integers, Place, Stream};
use super::{Geometry, Grammar, Nodes, PartGeometry, Section};
use crate::text;

/// Returns `None` unless the counts account for the whole file.
pub(super) fn read(place: &Place, mut stream: Binary) -> Option<Geometry> {
    if !stream.is_text() {
        return None;
    }
    let mut count = || stream.count().ok().filter(|&count| count > 0);
    let (parts, nodes, polygons, corners) = (count()?, count()?, count()?, count()?);
    // Some writers end the first line with a fifth number, which is 0.
    let mut ahead = stream.clone();
    if ahead.integer() == Ok(0) {
        stream = ahead;
    }
    let runs = stream.integers(parts.checked_mul(2)?).ok()?.to_vec();
    let positions = stream
        .reals(nodes.checked_mul(3)?)
        .ok()?
        .interleaved(nodes, 3, &[0, 1, 2]);
    let corners = stream.integers(corners).ok()?.to_vec();
    let listed: Vec<&[i64]> = corners.split_inclusive(|&node| node < 0).collect();
    if stream.bytes_left() > 0 || listed.len() != polygons || *corners.last()? >= 0 {
        return None;
    }
    let mut geometry = Geometry::new(place, Grammar::Byu, stream.precision());
    geometry.shared = Some(Nodes::stored(positions, None));
    for (run, id) in runs.chunks(2).zip(1..) {
        let own = listed
            .get(usize::try_from(run[0]).ok()?.checked_sub(1)?..usize::try_from(run[1]).ok()?)?;
        geometry
            .parts
            .push(PartGeometry::new(id, "", sections(own, run[0])));
    }
    Some(geometry)
}

/// Reads a file whose whole numbers fill their columns and touch.
pub(super) fn read_columns(place: &Place, bytes: Bytes) -> Option<Geometry> {
    let text = plot3d::numeric_text(bytes)?;
    let numbers = |width| text::numbers(&text::spread_columns(&text, width)).ok();
    [5, 6, 8]
        .into_iter()
        .find_map(|width| read(place, Binary::of_text(&place.path, numbers(width)?)))
}

/// Makes a section for each shape. Polygons keep their numbers in the file as their ids.
fn sections(polygons: &[&[i64]], first_id: i64) -> Vec<Section> {
    let outlines = [
        Outline::Point,
        Outline::Line,
        Outline::Triangle,
        Outline::Quad,
        Outline::Polygon,
    ];
    let section = |(place, outline)| {
        let own = || {
            polygons
                .iter()
                .zip(first_id..)
                .filter(|(corners, _)| corners.len().min(5) == place + 1)
        };
        let ends = own().scan(0, |end, (corners, _)| {
            *end += corners.len() as u32;
            Some(*end)
        });
        let nodes = Integers::listed(
            own().flat_map(|(corners, _)| corners.iter().map(|node| node.saturating_abs())),
        );
        let ids = Some(Integers::listed(own().map(|(_, id)| id)));
        let face_starts = if outline == Outline::Polygon {
            [0].into_iter().chain(ends).collect()
        } else {
            Vec::new()
        };
        Section {
            face_starts,
            ..Section::linear("polygon", outline, own().count(), ids, nodes)
        }
    };
    outlines
        .into_iter()
        .enumerate()
        .map(section)
        .filter(|section| section.count > 0)
        .collect()
}
