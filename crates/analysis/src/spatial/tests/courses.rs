use fringeview_model::Entity;

use super::*;

/// Returns the length of the one branch, which must have the linear field's values.
#[track_caller]
fn length_of(cube: Cube, course: &Course) -> f64 {
    let found = along(&query(cube, LINEAR), course);
    assert_eq!(found.branches.len(), 1, "{cube:?}");
    for station in &found.branches[0] {
        assert_near(station.value, linear(station.place), 1e-9, cube);
    }
    found.branches[0].last().unwrap().distance
}

#[test]
fn a_cut_crosses_shells_and_goes_round_solids() {
    for cells in types_from(2) {
        for offset in [0.0, 0.43, 1.0] {
            let course = Course::Cut(SectionPlane {
                normal: DVec3::Y,
                offset,
            });
            let exact = if cells.dimension() == 2 { 1.0 } else { 4.0 };
            assert_near(
                length_of(Cube::new(cells, 4), &course),
                exact,
                1e-9,
                (cells, offset),
            );
        }
    }
}

#[test]
fn an_edge_part_is_followed_and_a_surface_is_gone_round() {
    for cells in CellType::all()
        .into_iter()
        .filter(|cells| cells.dimension() < 3)
    {
        let exact = if cells.dimension() == 1 { 0.5 } else { 3.0 };
        assert_near(
            length_of(
                Cube {
                    distortion: 0.0,
                    ..Cube::new(cells, 4)
                },
                &Course::Edge(20),
            ),
            exact,
            1e-9,
            cells,
        );
    }
}

#[test]
fn a_path_takes_the_shortest_way_also_across_blocks() {
    for cells in types_from(2) {
        let cube = Cube::new(cells, 4);
        let node_at = |place: DVec3| {
            let mesh = cube.mesh();
            Entity::node(
                mesh.node_ids.get(
                    mesh.nodes
                        .iter()
                        .position(|&node| place.distance(node.into()) < 1e-9)
                        .unwrap(),
                ),
            )
        };
        let path = Course::Nodes(
            [DVec3::ZERO, DVec3::X, DVec3::X + DVec3::Y]
                .map(node_at)
                .into(),
        );
        assert_near(length_of(cube, &path), 2.0, 1e-9, cells);
    }
}

#[test]
fn a_grid_line_runs_on_through_the_blocks() {
    let course = Course::Grid("j=last".parse().unwrap());
    assert_near(
        length_of(Cube::new(CellType::Grid(2), 4), &course),
        1.0,
        1e-9,
        "j=last",
    );
}

#[test]
fn an_element_with_one_value_has_one_station() {
    let query = query(
        Cube::new(CellType::all()[0], 4),
        &format!("at_elements({LINEAR})"),
    );
    let stations = along(&query, &Course::Edge(10)).branches.concat();
    assert_eq!(stations.len(), 2);
    for station in stations {
        assert_near(station.value, linear(station.place), 1e-9, station);
    }
}
