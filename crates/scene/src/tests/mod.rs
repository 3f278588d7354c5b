//! Whole frames of small models whose answers are known.

mod charts;
mod choosing;
mod edits;
mod large;
mod looks;
mod vibration;
mod words;

use std::f32::consts::PI;
use std::sync::Arc;

use fringeview_analysis::{Averaging, Primitive};
use fringeview_model::{
    Axis, Field, Group, Location, Members, Mesh, Model, Precision, Progress, ValueType,
};
use fringeview_testkit::sample::{SampleState, brick, model, rows};
use fringeview_view::*;
use glam::{DVec2, DVec3, Vec3};

use super::*;

fn field(location: Location, value_type: ValueType) -> Field {
    Field::new("f", location, value_type, Precision::Single)
}

fn frame_of(model: &Arc<Model>, settings: &Settings) -> Frame {
    let request = FrameRequest::new(&Run::new(model.clone(), None), settings, settings.state);
    Builder::default()
        .build(&request.unwrap(), &Progress::default())
        .unwrap()
}

fn fringed() -> Settings {
    let mut settings = Settings {
        state: 1,
        ..Settings::default()
    };
    settings.fringe.field = Some("f".into());
    settings
}

/// One state, whose nodal field `f` is a function of the place.
fn nodal(mesh: Mesh, parts: usize, value: impl Fn(DVec3) -> f64) -> Arc<Model> {
    let values: Vec<f32> = mesh
        .nodes
        .iter()
        .map(|&node| value(node.into()) as f32)
        .collect();
    let state = SampleState {
        values: vec![rows(&values, 1)],
        ..Default::default()
    };
    Arc::new(model(
        mesh,
        parts,
        vec![field(Location::Node, ValueType::Scalar)],
        vec![state],
    ))
}

/// The area of the faces, or the length of the lines.
fn measure(frame: &Frame, role: Role) -> f32 {
    let of_item = |item: &Item| {
        let of_primitive = |corners: &[u32; 4]| {
            let [a, b, c, d] = corners.map(|vertex| item.displaced(vertex as usize, 1.0));
            let area = ((b - a).cross(c - a).length() + (c - a).cross(d - a).length()) / 2.0;
            if item.patch.primitive == Primitive::Line {
                a.distance(b)
            } else {
                area
            }
        };
        let shown = item
            .patch
            .corners
            .iter()
            .enumerate()
            .filter(|(primitive, _)| item.shows(*primitive));
        shown.map(|(_, corners)| of_primitive(corners)).sum::<f32>()
    };
    frame
        .items
        .iter()
        .filter(|item| item.role == role)
        .map(of_item)
        .sum()
}

/// Three shells in a row, each its own part. In state 2 the third is eroded and all nodes have
/// risen.
fn strip() -> Model {
    let mesh = brick([3, 1, 0], 3);
    let raised: Vec<f32> = mesh
        .nodes
        .iter()
        .flat_map(|&[x, y, _]| [x as f32, y as f32, 2.0])
        .collect();
    let mut diverged = raised.clone();
    diverged[0] = 1e20;
    let state = |coordinates: Option<&[f32]>, alive| SampleState {
        coordinates: coordinates.map(|places| rows(places, 3)),
        values: vec![rows(&[1.0, 5.0, 9.0], 1)],
        alive,
    };
    let states = vec![
        state(None, None),
        state(Some(&raised), Some(vec![true, true, false])),
        state(Some(&diverged), None),
    ];
    model(
        mesh,
        3,
        vec![field(Location::Element, ValueType::Scalar)],
        states,
    )
}

#[test]
fn an_eroded_shell_leaves_the_range_but_the_topology_is_kept() {
    let run = Run::new(Arc::new(strip()), None);
    let mut builder = Builder::default();
    let [first, second] = [1, 2].map(|state| {
        builder
            .build(
                &FrameRequest::new(&run, &fringed(), state).unwrap(),
                &Progress::default(),
            )
            .unwrap()
    });
    assert_eq!(
        (first.span, second.span),
        (Some([1.0, 9.0]), Some([1.0, 5.0]))
    );
    assert!(Arc::ptr_eq(&first.items[0].patch, &second.items[0].patch));
    assert!(second.items[0].shows(1) && !second.items[0].shows(2));
    let max = &second.extremes.as_ref().unwrap()[1];
    assert_eq!(
        (
            &max.owner[..],
            max.anchor
                .map(|at| at.undeformed + at.displacement)
                .unwrap()
        ),
        ("shell 102", DVec3::new(1.5, 0.5, 2.0))
    );
}

#[test]
fn the_span_is_averaged_over_visible_parts_but_the_extremes_are_not_averaged() {
    let mut settings = fringed();
    settings.fringe.averaging = Averaging::Difference;
    settings.parts.hidden.insert(10);
    let frame = frame_of(&Arc::new(strip()), &settings);
    assert_eq!(frame.span, Some([0.0, 4.0]));
    assert_eq!(
        frame.extremes.unwrap().map(|marker| marker.value),
        [5.0, 9.0]
    );
    assert!(!frame.lacks_values, "only hidden elements lack a value");
}

#[test]
fn a_lost_node_costs_its_elements_and_a_note() {
    let diverged = frame_of(
        &Arc::new(strip()),
        &Settings {
            state: 3,
            ..fringed()
        },
    );
    assert!(!diverged.items[0].shows(0) && diverged.items[0].shows(1));
    assert_eq!(
        diverged.reach.displacements,
        [Vec3::ZERO, Vec3::new(0.0, 0.0, 2.0)]
    );
    assert_eq!(diverged.notes.len(), 1);
}

#[test]
fn pins_follow_their_entities_and_measures_ignore_the_displacement_scale() {
    let [node, shell, eroded] =
        ["node 8", "shell 102", "shell 103"].map(|name| name.parse().unwrap());
    let mut settings = Settings {
        state: 2,
        pins: vec![shell, eroded],
        ..fringed()
    };
    settings.measures = vec![
        vec!["node 1".parse().unwrap(), node],
        ["node 2", "node 1", "node 6"]
            .map(|name| name.parse().unwrap())
            .into(),
    ];
    settings.deformation.scale = 7.0;
    let frame = frame_of(&Arc::new(strip()), &settings);
    assert_eq!(
        (frame.marker(shell).unwrap().value, frame.marker(eroded)),
        (5.0, None)
    );
    assert_eq!(
        Pose::new(&frame, &settings).place(frame.marker(node).unwrap().anchor.unwrap()),
        DVec3::new(3.0, 1.0, 14.0)
    );
    assert_eq!(frame.measure(&settings.measures[0]), Some(10f64.sqrt()));
    assert!((frame.measure(&settings.measures[1]).unwrap() - 45.0).abs() < 1e-9);
}

#[test]
fn the_cap_of_a_cut_cube_has_its_area_and_its_values() {
    let (cube, mut settings) = (nodal(brick([2, 2, 2], 1), 1, |point| point.x), fringed());
    let mut cut = |normal: DVec3, offset, mode| {
        settings.sections = Sections {
            mode,
            planes: vec![Plane {
                normal,
                offset,
                flipped: false,
            }],
            ..Sections::default()
        };
        frame_of(&cube, &settings)
    };
    let square = cut(DVec3::X, 0.75, SectionMode::Cut);
    assert_eq!(measure(&square, Role::Section), 4.0);
    let [min, max] = square.extremes.clone().unwrap();
    assert!(min.anchor.is_some() && max.anchor.is_none() && max.owner == "node 3, cut away");
    assert!(
        square.items[1]
            .values
            .numbers()
            .unwrap()
            .iter()
            .all(|&value| value == 0.75)
    );
    assert_eq!(
        measure(&cut(DVec3::Y, 1.0, SectionMode::Cut), Role::Section),
        4.0,
        "on the elements' own faces"
    );
    let hexagon = cut(DVec3::ONE, 3f64.sqrt(), SectionMode::Slice);
    assert!(
        (measure(&hexagon, Role::Section) - 3.0 * 3f32.sqrt()).abs() < 1e-4
            && measure(&hexagon, Role::Skin) == 0.0
    );
    assert_eq!(
        measure(&cut(DVec3::Z, 0.9, SectionMode::Elements), Role::Skin),
        16.0
    );
}

#[test]
fn the_iso_surface_of_a_radial_field_is_its_sphere_and_on_shells_its_circle() {
    let settings = Settings {
        iso_levels: vec![7.0],
        ..fringed()
    };
    let sphere = frame_of(
        &nodal(brick([16; 3], 1), 1, |point| {
            point.distance(DVec3::splat(8.0))
        }),
        &settings,
    );
    assert!((measure(&sphere, Role::Iso) / (4.0 * PI * 49.0) - 1.0).abs() < 0.01);
    let radius = |position: &[f32; 3]| {
        (sphere.origin + Vec3::from(*position).as_dvec3()).distance(DVec3::splat(8.0))
    };
    assert!(
        sphere.items[1]
            .patch
            .positions
            .iter()
            .all(|position| (radius(position) - 7.0).abs() < 0.03)
    );
    let circle = frame_of(
        &nodal(brick([16, 16, 0], 1), 1, |point| {
            point.distance(DVec3::new(8.0, 8.0, 0.0))
        }),
        &settings,
    );
    assert!((measure(&circle, Role::Iso) / (2.0 * PI * 7.0) - 1.0).abs() < 0.01);
}

#[test]
fn a_threshold_or_a_group_uncovers_what_it_keeps() {
    let mut mesh = brick([4, 1, 1], 1);
    mesh.groups = vec![Group {
        name: "middle".into(),
        members: Members {
            elements: vec![1, 2],
            nodes: vec![0],
        },
    }];
    let bar = nodal(mesh, 1, |point| point.x);
    let frame = frame_of(
        &bar,
        &Settings {
            threshold: Some([3.5, 9.0]),
            ..fringed()
        },
    );
    assert_eq!(
        (measure(&frame, Role::Skin), frame.span),
        (6.0, Some([0.0, 4.0]))
    );
    let mut settings = fringed();
    settings.parts.group = Some("middle".into());
    let frame = frame_of(&bar, &settings);
    assert_eq!(
        (
            measure(&frame, Role::Skin),
            frame.span,
            frame.items[2].patch.corners.len()
        ),
        (10.0, Some([1.0, 3.0]), 1)
    );
}

#[test]
fn glyphs_point_along_the_vector_and_the_principal_direction() {
    let first_line = |value_type: ValueType, value: &[f32]| {
        let mut settings = Settings {
            state: 1,
            ..Settings::default()
        };
        (if value.len() == 3 {
            &mut settings.arrows
        } else {
            &mut settings.directions
        })
        .field = Some("f".into());
        let state = SampleState {
            values: vec![rows(value, value.len())],
            ..Default::default()
        };
        let frame = frame_of(
            &Arc::new(model(
                brick([1, 1, 0], 1),
                1,
                vec![field(Location::Element, value_type)],
                vec![state],
            )),
            &settings,
        );
        let [.., from, to] = frame.items[1].patch.positions[..] else {
            panic!("no glyph")
        };
        (
            (Vec3::from(to) - Vec3::from(from)).normalize(),
            frame.captions[0].clone(),
        )
    };
    let (arrow, longest) = first_line(ValueType::Vector, &[0.0, -3.0, 4.0]);
    assert!(
        arrow.abs_diff_eq(Vec3::new(0.0, -0.6, 0.8), 1e-5) && longest == "arrows: f; longest 5"
    );
    let (direction, longest) =
        first_line(ValueType::SymmetricTensor, &[1.0, 1.0, 0.0, 1.0, 0.0, 0.0]);
    assert!(
        (direction.dot(Vec3::new(1.0, 1.0, 0.0)).abs() - 2f32.sqrt()).abs() < 1e-4
            && longest.ends_with("longest 2")
    );
}

#[test]
fn the_outline_stays_undeformed_and_whole() {
    let mut settings = Settings {
        state: 2,
        ..fringed()
    };
    settings.deformation.outline = true;
    let outline = frame_of(&Arc::new(strip()), &settings).items.pop().unwrap();
    assert!(outline.role == Role::Outline && outline.displacements.is_none());
    assert_eq!(outline.edges.unwrap().len(), 10);
}

#[test]
fn a_mode_swings_at_a_visible_scale() {
    let mut modes = strip();
    modes.summary.axis = Axis::Mode;
    let settings = Settings {
        state: 2,
        phase: 180.0,
        ..fringed()
    };
    let frame = frame_of(&Arc::new(modes), &settings);
    assert!((2.0 * Pose::new(&frame, &settings).scale + 0.07 * 10f64.sqrt()).abs() < 1e-9);
}

#[test]
fn among_other_states_only_the_modes_swing_whether_cut_or_not() {
    let mut mixed = strip();
    mixed.summary.states[1].axis = Some(Axis::Mode);
    let mixed = Arc::new(mixed);
    for planes in [
        vec![],
        vec![Plane {
            normal: DVec3::X,
            offset: 0.5,
            flipped: false,
        }],
    ] {
        let scales = [1, 2].map(|state| {
            let mut settings = Settings {
                state,
                phase: 180.0,
                ..fringed()
            };
            settings.sections.planes = planes.clone();
            Pose::new(&frame_of(&mixed, &settings), &settings).scale
        });
        assert!(
            scales[0] == 1.0 && (2.0 * scales[1] + 0.07 * 10f64.sqrt()).abs() < 1e-9,
            "{scales:?}"
        );
    }
}

#[test]
fn picking_sees_what_is_drawn_through_cuts_mirrors_and_explosions() {
    let cube = nodal(brick([2, 2, 2], 2), 2, |point| point.y);
    let pick = |settings: &Settings, point: DVec3| {
        let frame = frame_of(&cube, settings);
        let hits = [false, true].map(|perspective| {
            let camera = Camera {
                focus: DVec3::ONE,
                half_height: 4.0,
                perspective,
                ..Camera::default()
            };
            assert_eq!(
                Pose::new(&frame, settings).hit(&camera, DVec2::splat(1.5), 0.0, &settings.parts),
                None
            );
            Pose::new(&frame, settings)
                .hit(
                    &camera,
                    camera.project(point).unwrap(),
                    0.0,
                    &settings.parts,
                )
                .unwrap()
        });
        assert!(
            hits.iter()
                .all(|hit| hit.point.abs_diff_eq(point, 1e-4) && hit.element == hits[0].element),
            "{hits:?}"
        );
        let mesh = cube.mesh(1).unwrap();
        let [element, node] =
            [hits[0].element, hits[0].node].map(|entity| entity.find(&mesh).unwrap());
        (element, mesh.nodes[node], hits[0].value)
    };
    let mut settings = fringed();
    assert_eq!(
        pick(&settings, DVec3::new(0.25, 1.8, 2.0)),
        (6, [0.0, 2.0, 2.0], Some(2.0))
    );
    settings.copies.mirrors[0] = Some(2.0);
    settings.parts.explode = 2.0;
    assert_eq!(
        pick(&settings, DVec3::new(3.75, 1.8, 3.0)),
        (6, [0.0, 2.0, 2.0], Some(2.0))
    );
    settings = fringed();
    settings.sections.planes.push(Plane {
        normal: DVec3::Z,
        offset: 0.3,
        flipped: false,
    });
    assert_eq!(
        pick(&settings, DVec3::new(0.9, 1.2, 0.3)),
        (2, [1.0, 1.0, 0.0], None)
    );
}

#[test]
fn elements_on_a_node_with_no_place_are_left_out_with_a_note() {
    for place in [f64::NAN, f64::INFINITY, 1e20] {
        let mut mesh = brick([3, 1, 0], 1);
        mesh.nodes[7][1] = place;
        let frame = frame_of(&nodal(mesh, 1, |at| at.x), &fringed());
        assert_eq!(
            [0, 1, 2].map(|face| frame.items[0].shows(face)),
            [true, true, false]
        );
        assert!(
            frame.notes[0].starts_with("1 elements are not drawn") && frame.size() < 4.0,
            "{:?}",
            frame.notes
        );
    }
}
