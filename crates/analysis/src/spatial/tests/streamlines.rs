use std::f64::consts::TAU;

use super::*;
use crate::spatial::streamlines;

/// It goes round (0.5, 0.5) at 2 radians in a unit of time.
const ROTATION: &str = "cross(vector(0, 0, 2), coordinates - vector(0.5, 0.5, 0))";

fn from(seed: DVec3) -> Tracing {
    Tracing {
        seeds: vec![Seeds::Point(seed)],
        count: 1,
        direction: Direction::Forward,
        length: None,
        slice: None,
    }
}

fn traced(query: &FieldQuery, tracing: &Tracing) -> Streamlines {
    let locator = Locator::new(query.model(), everything(query)).unwrap();
    streamlines(
        query,
        &everything(query),
        &locator,
        tracing,
        &Progress::default(),
    )
    .unwrap()
}

#[test]
fn the_streamline_of_a_rotation_closes() {
    for cells in types_from(2) {
        let (query, seed) = (
            query(Cube::new(cells, 4), ROTATION),
            cells.flattened(DVec3::new(0.9, 0.5, 0.3)),
        );
        let line = traced(
            &query,
            &Tracing {
                length: Some(0.4 * TAU),
                ..from(seed)
            },
        )
        .lines
        .remove(0);
        let last = line[line.len() - 1];
        assert_near(last.place.distance(seed), 0.0, 1e-7, cells);
        assert_near(last.time, TAU / 2.0, 1e-7, cells);
        assert!(
            line[1].place.y > 0.5 && line.len() < 200,
            "{cells:?}: {}",
            line.len()
        );
    }
}

#[test]
fn a_closed_line_is_traced_once() {
    let tracing = Tracing {
        direction: Direction::Both,
        ..from(DVec3::new(0.8, 0.5, 0.5))
    };
    let line = traced(
        &query(Cube::new(CellType::HEXAHEDRA, 4), ROTATION),
        &tracing,
    )
    .lines
    .remove(0);
    assert_eq!(line[0].place, line[line.len() - 1].place);
    assert_near(line[line.len() - 1].time, TAU / 2.0, 1e-3, "the period");
}

#[test]
fn a_line_crosses_blocks_and_ends_at_the_boundary_both_ways() {
    for cells in types_from(2) {
        let tracing = Tracing {
            direction: Direction::Both,
            ..from(cells.flattened(DVec3::new(0.25, 0.3, 0.6)))
        };
        let line = traced(
            &query(Cube::new(cells, 4), "vector(1 + coordinates.x, 0, 0)"),
            &tracing,
        )
        .lines
        .remove(0);
        assert!(line.is_sorted_by_key(|point| point.time));
        for (end, x) in [(line[0], 0.0), (line[line.len() - 1], 1.0)] {
            assert_near(end.place.x, x, 1e-4, cells);
            assert_near(end.time, ((1.0 + x) / 1.25).ln(), 1e-4, cells);
        }
    }
}

#[test]
fn a_line_stays_on_its_slice_and_ends_in_a_sink() {
    let query = query(
        Cube::new(CellType::HEXAHEDRA, 4),
        "vector(0.4, 0.6, 9) - coordinates",
    );
    let slice = Some(SectionPlane {
        normal: DVec3::Z,
        offset: 0.3,
    });
    let found = traced(
        &query,
        &Tracing {
            slice,
            ..from(DVec3::splat(0.9))
        },
    );
    assert!(
        found.notes.is_empty()
            && found.lines[0]
                .iter()
                .all(|point| (point.place.z - 0.3).abs() < 1e-12)
    );
    assert_near(
        found.lines[0]
            .last()
            .unwrap()
            .place
            .distance(DVec3::new(0.4, 0.6, 0.3)),
        0.0,
        1e-3,
        "the sink",
    );
}

#[test]
fn seeds_come_from_lines_planes_and_parts_and_lost_ones_are_counted() {
    let query = query(
        Cube::new(CellType::HEXAHEDRA, 4),
        "at_elements(vector(1, 0, 0 * coordinates.z))",
    );
    let starts = |seeds: Seeds| {
        let found = traced(
            &query,
            &Tracing {
                seeds: vec![seeds],
                count: 5,
                ..from(DVec3::ZERO)
            },
        );
        assert_eq!(found.methods.last().unwrap(), "nodal mean");
        (
            found
                .lines
                .iter()
                .filter_map(|line| Some(line.first()?.place.x))
                .collect::<Vec<_>>(),
            found.notes,
        )
    };
    let (on_line, notes) = starts(Seeds::Line([DVec3::splat(0.25), DVec3::splat(1.25)]));
    assert_eq!(on_line, [0.25, 0.5, 0.75, 1.0]);
    assert!(notes[0].starts_with("1 of 5 seeds lie outside"));
    let (on_plane, _) = starts(Seeds::Plane(SectionPlane {
        normal: DVec3::X,
        offset: 0.1,
    }));
    assert!(on_plane.len() == 5 && on_plane.iter().all(|x| (x - 0.1).abs() < 1e-9));
    let (in_part, _) = starts(Seeds::Part(20));
    assert!(in_part.len() == 5 && in_part.iter().all(|&x| x > 0.5));
}
