//! First looks, units, ghosts, thick shells, the probe and charts.

use fringeview_analysis::Owner;
use fringeview_analysis::signal::Calculus;
use fringeview_model::{
    Block, Cells, ElementKind, Entity, Ids, Membership, Outline, Shape, UnitSystem,
};

use super::*;

fn still(mesh: Mesh, parts: usize) -> Settings {
    let model = model(mesh, parts, Vec::new(), Vec::new());
    first_look(&model, &model.mesh(0).unwrap())
}

fn named(name: &str, location: Location, value_type: ValueType) -> Field {
    Field {
        name: name.into(),
        ..field(location, value_type)
    }
}

#[test]
fn a_flat_or_one_cell_thick_model_is_seen_face_on_unless_it_bends() {
    let looks_from = |settings: Settings, direction: DVec3| {
        settings
            .camera
            .towards_viewer()
            .abs_diff_eq(direction.normalize(), 1e-9)
    };
    assert!(looks_from(still(brick([4, 3, 0], 1), 1), DVec3::Z));
    assert!(looks_from(still(brick([4, 1, 3], 1), 1), DVec3::NEG_Y));
    let iso = DVec3::new(1.0, -1.0, 1.0);
    assert!(looks_from(still(brick([4, 3, 2], 1), 1), iso));
    let mut rising = strip();
    rising.summary.states.truncate(2);
    assert!(looks_from(
        first_look(&rising, &rising.mesh(0).unwrap()),
        iso
    ));
}

#[test]
fn the_first_camera_is_on_where_the_mesh_is_fine() {
    let mut mesh = brick([40, 40, 0], 1);
    assert_eq!(still(brick([40, 40, 0], 1), 1).camera.region, None);
    for node in &mut mesh.nodes {
        *node = node.map(|along| ((along - 20.0) / 2.0).sinh());
        node[2] = 0.0;
    }
    let [low, high] = still(mesh, 1).camera.region.unwrap();
    assert!(
        low.x < 0.0 && high.x > 0.0 && high.x < 1000.0,
        "the mesh reaches to 11013"
    );
}

/// A volume in part 10, and one element on some of its nodes in part 20.
fn volume_with(volume: &Mesh, kind: ElementKind, outline: Outline, nodes: Vec<u32>) -> Mesh {
    let (solids, _) = volume.blocks().next().unwrap();
    let shape = Shape::linear(outline);
    let blocks = vec![
        Block::new(
            solids.kind,
            solids.cells.clone(),
            Ids::From(101),
            Membership::All(0),
        ),
        Block::new(
            kind,
            Cells::Uniform { shape, nodes },
            Ids::From(1),
            Membership::All(1),
        ),
    ];
    Mesh::new(volume.nodes.clone(), Ids::From(1), blocks, 2).unwrap()
}

#[test]
fn a_volume_around_a_body_starts_see_through() {
    let mut mesh = volume_with(
        &brick([4, 4, 4], 1),
        ElementKind::Shell,
        Outline::Triangle,
        vec![31, 37, 62],
    );
    mesh.part_nodes = vec![(0, 0..125)];
    assert_eq!(still(mesh, 2).parts.see_through, [10].into());
}

#[test]
fn a_body_on_a_wall_is_seen_from_the_open_side_without_its_volume() {
    let mut volume = brick([20, 20, 20], 1);
    for node in &mut volume.nodes {
        *node = [node[0] - 10.0, node[1] / 2.0, node[2] - 10.0].map(f64::sinh);
    }
    let mesh = volume_with(
        &volume,
        ElementKind::Shell,
        Outline::Triangle,
        vec![0, 1, 21],
    );
    let model = model(mesh, 2, Vec::new(), Vec::new());
    let first = first_look(&model, &model.mesh(0).unwrap());
    assert_eq!(first.parts.hidden, [10].into());
    let open = DVec3::ONE.normalize();
    assert!(first.camera.towards_viewer().abs_diff_eq(open, 1e-9));
    assert!(first.sections.planes[0].normal.abs_diff_eq(open, 1e-9));

    let outside = from_outside(&model, &first);
    assert!(outside.parts.hidden.is_empty() && outside.sections.planes.is_empty());
}

#[test]
fn a_cloud_is_revealed_if_the_volume_around_it_has_no_values() {
    let revealed = |of_solids: f32| {
        let mesh = volume_with(
            &brick([2, 2, 2], 1),
            ElementKind::Point,
            Outline::Point,
            vec![13],
        );
        let mut values = [of_solids; 9];
        values[8] = 1.0;
        let state = SampleState {
            values: vec![rows(&values, 1)],
            ..Default::default()
        };
        let fields = vec![field(Location::Element, ValueType::Scalar)];
        let mut run = model(mesh, 2, fields, vec![state]);
        run.summary.clouds = vec![1];
        frame_of(&Arc::new(run), &fringed()).parts_to_reveal
    };
    assert_eq!(revealed(f32::NAN), [1].into());
    assert!(revealed(2.0).is_empty());
}

#[test]
fn a_run_offers_its_stress_at_the_end_and_modes_their_first_shape() {
    let fields = vec![
        named("velocity", Location::Node, ValueType::Vector),
        named("displacement", Location::Node, ValueType::Vector),
        named("stress", Location::Element, ValueType::SymmetricTensor),
    ];
    let offered = |axis, stress: f32| {
        let values = vec![
            rows(&[1.0; 12], 3),
            rows(&[1.0; 12], 3),
            rows(&[stress; 6], 6),
        ];
        let mut run = model(
            brick([1, 1, 0], 1),
            1,
            fields.clone(),
            vec![
                SampleState {
                    values,
                    ..Default::default()
                };
                3
            ],
        );
        run.summary.axis = axis;
        let run = Arc::new(run);
        (
            likely_fringe(&run, &run.mesh(0).unwrap()).unwrap(),
            telling_state(&run),
        )
    };
    assert_eq!(offered(Axis::Time, 1.0), ("stress".into(), 3));
    assert_eq!(offered(Axis::Time, 0.0), ("displacement".into(), 3));
    assert_eq!(offered(Axis::Mode, 1.0), ("displacement".into(), 1));
}

#[test]
fn a_volume_is_cut_open_only_if_its_skin_shows_nothing() {
    let plane = |value: fn(DVec3) -> f64| {
        opening_plane(
            &frame_of(&nodal(brick([4, 2, 4], 1), 1, value), &fringed()),
            &fringed(),
        )
    };
    assert_eq!(plane(|place| place.x), None);
    let inside = plane(|place| f64::from(u8::from(place == DVec3::new(2.0, 1.0, 2.0)))).unwrap();
    assert_eq!(
        (inside.normal, inside.offset, inside.flipped),
        (DVec3::Y, 1.0, true)
    );
}

/// One shell, whose velocity is 3 and then 6 times (0.6, 0.8, 0), and which is 0.5 thick.
fn moving_shell() -> Arc<Model> {
    let fields = vec![
        named("velocity", Location::Element, ValueType::Vector),
        named("thickness", Location::Element, ValueType::Scalar),
    ];
    let state = |speed: f32| SampleState {
        values: vec![rows(&[0.6 * speed, 0.8 * speed, 0.0], 3), rows(&[0.5], 1)],
        ..Default::default()
    };
    Arc::new(model(
        brick([1, 1, 0], 1),
        1,
        fields,
        vec![state(5.0), state(10.0)],
    ))
}

fn in_km_h() -> Settings {
    let mut settings = Settings {
        state: 2,
        ..Settings::default()
    };
    settings.fringe.field = Some("velocity".into());
    settings.units = Units {
        system: Some(UnitSystem::MmMsKg),
        shown: vec!["km/h".parse().unwrap()],
    };
    settings
}

#[test]
fn legend_time_and_probe_have_the_chosen_units() {
    let (model, settings) = (moving_shell(), in_km_h());
    let frame = frame_of(&model, &settings);
    let fringe = frame.fringe.as_ref().unwrap();
    assert_eq!(
        fringe.unit.heading(&fringe.heading),
        "Velocity, magnitude (km/h)"
    );
    assert_eq!(
        (frame.span, frame.state_words[0].as_str()),
        (Some([10.0; 2]), "Time 1.00 ms")
    );
    let recipe = Recipe::new(&Run::new(model, None), &settings).unwrap();
    let (request, shell) = (
        settings.fringe.request(0.0).unwrap(),
        "shell 101".parse().unwrap(),
    );
    let rows = probe(&recipe, &request, 2, &[shell], &Progress::default()).unwrap();
    let mut texts: Vec<String> = rows
        .iter()
        .map(|row| format!("{} {}", row.label, row.unit.text(row.values[0], 4)))
        .collect();
    texts.sort();
    assert_eq!(
        texts,
        [
            "magnitude 36 km/h",
            "x 21.6 km/h",
            "y 28.8 km/h",
            "z 0 km/h"
        ]
    );
}

#[test]
fn a_chart_converts_its_points_and_leaves_the_table_alone() {
    let (runs, mut settings) = (Runs::new(moving_shell()), in_km_h());
    let mut plot = Plot {
        curves: settings.histories([Owner::Entity("shell 101".parse::<Entity>().unwrap())]),
        ..Plot::default()
    };
    let chart = Chart::read(&plot, runs.all(), &settings.units, &Progress::default()).unwrap();
    assert_eq!(
        [&chart.title, &chart.abscissa, &chart.ordinate],
        ["sample", "Time (ms)", "Velocity, magnitude (km/h)"]
    );
    assert!(
        (chart.curves[0].points[1][1] - 36.0).abs() < 1e-5
            && (chart.series()[0].points[1][1] - 10.0).abs() < 1e-5
    );
    plot.curves[0].calculus = Some(Calculus::Derivative);
    settings.units.shown.push("g".parse().unwrap());
    let chart = Chart::read(&plot, runs.all(), &settings.units, &Progress::default()).unwrap();
    assert!(
        chart.ordinate.ends_with("derivative (g)")
            && (chart.curves[0].points[0][1] - 5000.0 / 9.80665).abs() < 1e-2
    );
}

#[test]
fn a_shell_at_its_true_thickness_is_a_closed_slab() {
    let mut settings = in_km_h();
    settings.drawing.true_thickness = true;
    assert_eq!(
        measure(&frame_of(&moving_shell(), &settings), Role::Skin),
        2.0 + 4.0 * 0.5
    );
}

#[test]
fn a_ghost_lies_where_its_own_run_has_it() {
    let mut far = brick([2, 1, 0], 1);
    for node in &mut far.nodes {
        node[0] += 100.0;
    }
    let mut runs = Runs::new(moving_shell());
    runs.push(model(far, 1, Vec::new(), Vec::new()).into());
    let settings = Settings {
        ghost: Some(1),
        ..in_km_h()
    };
    let frame = Builder::default()
        .build(
            &FrameRequest::of_view(&runs, &settings).unwrap(),
            &Progress::default(),
        )
        .unwrap();
    assert_eq!(
        (measure(&frame, Role::Ghost), frame.span),
        (2.0, Some([10.0; 2]))
    );
    assert_eq!(
        Pose::new(&frame, &settings).enclose(glam::DMat3::IDENTITY)[1].x,
        102.0
    );
}
