use super::*;

fn diagonal(cells: CellType, points: usize) -> Course {
    Course::Line {
        ends: [DVec3::new(0.0, 0.1, 1.0), DVec3::new(1.0, 0.8, 0.0)]
            .map(|end| cells.flattened(end)),
        points,
    }
}

#[test]
fn a_linear_field_is_reproduced_up_to_the_boundary() {
    for cells in CellType::all() {
        let found = along(&query(Cube::new(cells, 3), LINEAR), &diagonal(cells, 41));
        assert_eq!(found.branches[0].len(), 41);
        for station in &found.branches[0] {
            assert_near(station.value, linear(station.place), 1e-9, (cells, station));
        }
    }
}

#[test]
fn the_error_of_a_quadratic_field_falls_with_the_square_of_the_cells() {
    for cells in CellType::all() {
        let error = |size| {
            let found = along(
                &query(Cube::new(cells, size), QUADRATIC),
                &diagonal(cells, 101),
            );
            found.branches[0]
                .iter()
                .map(|station| (station.value - quadratic(station.place)).abs())
                .sum::<f64>()
                / 101.0
        };
        let (coarse, fine) = (error(3), error(9));
        assert!(
            fine < coarse / 6.0 && coarse < 0.06,
            "{cells:?}: {coarse}, {fine}"
        );
    }
}

#[test]
fn higher_orders_reproduce_a_quadratic_field_in_straight_cells() {
    for cells in CellType::all()
        .into_iter()
        .filter(|cells| cells.order() > 1)
    {
        let cube = Cube {
            distortion: 0.0,
            ..Cube::new(cells, 2)
        };
        for station in &along(&query(cube, QUADRATIC), &diagonal(cells, 23)).branches[0] {
            assert_near(
                station.value,
                quadratic(station.place),
                1e-9,
                (cells, station),
            );
        }
    }
}

#[test]
fn inner_nodes_take_part() {
    let formula = "(coordinates.x * coordinates.y)^2";
    for cells in CellType::all()
        .into_iter()
        .filter(|cells| cells.is_full_box())
    {
        let cube = Cube {
            distortion: 0.0,
            ..Cube::new(cells, 1)
        };
        for station in &along(&query(cube, formula), &diagonal(cells, 9)).branches[0] {
            assert_near(
                station.value,
                (station.place.x * station.place.y).powi(2),
                1e-9,
                cells,
            );
        }
    }
}

#[test]
fn there_is_no_value_outside_or_in_what_does_not_count() {
    for cells in CellType::all() {
        let query = query(Cube::new(cells, 4), LINEAR);
        let points = [-0.001, 0.05, 0.95, 1.001].map(|x| cells.flattened(DVec3::new(x, 0.4, 0.6)));
        let is_missing = |selection: Selection| {
            let selected = selection.in_state(query.model(), 1).unwrap();
            let values = values_at(
                &query,
                &selected,
                &points,
                &Locators::default(),
                &Progress::default(),
            );
            values
                .unwrap()
                .into_iter()
                .map(f64::is_nan)
                .collect::<Vec<_>>()
        };
        assert_eq!(
            is_missing(Selection::all()),
            [true, false, false, true],
            "{cells:?}"
        );
        assert_eq!(
            is_missing(Selection::of_parts(query.model(), &[20]).unwrap()),
            [true, true, false, true],
            "{cells:?}"
        );
    }
}

#[test]
fn a_magnitude_is_that_of_the_interpolated_vector() {
    let cells = CellType::HEXAHEDRA;
    let found = along(
        &query(Cube::new(cells, 3), "coordinates - vector(0.5, 0.45, 0.5)"),
        &diagonal(cells, 3),
    );
    assert_near(found.branches[0][1].value, 0.0, 1e-9, "the eye");
}

#[test]
fn a_point_stands_still_while_the_mesh_moves_through_it() {
    let moves = [0.0, 0.25, 0.75].map(|shift| move |_| DVec3::X * shift);
    let model = with_formula(
        Cube::new(CellType::HEXAHEDRA, 2).displaced(&moves),
        "coordinates.x",
    );
    let found = point_history(
        &query_of(&model),
        &Selection::all(),
        DVec3::splat(0.5),
        &Locators::default(),
        &Progress::default(),
    )
    .unwrap();
    assert_eq!(format!("{found:.6?}"), "[0.500000, 0.250000, NaN]");
}

#[test]
fn the_hollow_of_a_polyhedron_is_outside_it() {
    let query = query_of(&with_formula(fringeview_testkit::cube::channel(), LINEAR));
    let points = [
        DVec3::new(1.5, 2.0, 0.4),
        DVec3::new(0.5, 2.5, 0.4),
        DVec3::new(1.4, 0.3, 0.7),
    ];
    let found = values_at(
        &query,
        &everything(&query),
        &points,
        &Locators::default(),
        &Progress::default(),
    )
    .unwrap();
    assert!(found[0].is_nan());
    for index in 1..3 {
        assert_near(found[index], linear(points[index]), 1e-9, index);
    }
    let whole = crate::spatial::integrals(
        &query,
        &Selection::all(),
        Region::Cells,
        &[1],
        &Progress::default(),
    )
    .unwrap();
    assert_near(whole.states[0].measure, 7.0, 1e-12, "the volume");
}
