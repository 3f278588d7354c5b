//! A square plate that is carried off and given a quarter turn about z.

use std::sync::Arc;

use fringeview_model::{Entity, Field, Location, Model, Precision, Progress, ValueType};
use fringeview_testkit::sample::{SampleState, brick, model, rows};
use glam::DVec3;

use super::Axes;
use crate::{Comparison, FieldQuery, FieldRequest, Separation, separations};

/// Besides, node 4 goes 0.25 further along the plate's own x. The plate is pulled along that x.
fn plate() -> Arc<Model> {
    let mesh = brick([1, 1, 0], 1);
    let now: [f32; 12] = [400., 0., 0., 400., 1., 0., 399., 0., 0., 399., 1.25, 0.];
    let moved: Vec<f32> = now
        .iter()
        .zip(mesh.nodes.as_flattened())
        .map(|(now, then)| now - *then as f32)
        .collect();
    let field =
        |name, location, value_type| Field::new(name, location, value_type, Precision::Single);
    let fields = vec![
        field("displacement", Location::Node, ValueType::Vector),
        field("velocity", Location::Node, ValueType::Vector),
        field("stress", Location::Element, ValueType::SymmetricTensor),
        field("gradient", Location::Element, ValueType::Tensor),
    ];
    let state = SampleState {
        coordinates: Some(rows(&now, 3)),
        values: vec![
            rows(&moved, 3),
            rows(&[0., 3., 0.].repeat(4), 3),
            rows(&[0., 100., 0., 0., 7., 0.], 6),
            rows(&[0., 0., 0., 0., 0., 5., 0., 0., 0.], 9),
        ],
        alive: None,
    };
    Arc::new(model(mesh, 1, fields, vec![state]))
}

fn request(field: &str, component: &str, axes: &str) -> FieldRequest {
    FieldRequest {
        field: field.into(),
        component: Some(component.into()),
        axes: axes.parse().unwrap(),
        ..FieldRequest::default()
    }
}

fn read(query: FieldQuery) -> Vec<f64> {
    let mut values = Vec::<f64>::new();
    query
        .read(1, &query.model().mesh(1).unwrap(), &mut values)
        .unwrap();
    values
        .iter()
        .map(|value| (value * 1e5).round() / 1e5)
        .collect()
}

fn values(field: &str, component: &str, axes: &str) -> Vec<f64> {
    read(FieldQuery::new(&plate(), &request(field, component, axes), None).unwrap())
}

#[test]
fn riding_axes_leave_only_the_intrusion() {
    assert_eq!(
        values("displacement", "x", "nodes:1,2,3"),
        [0., 0., 0., 0.25]
    );
    assert_eq!(
        values("displacement", "magnitude", "nodes:1,2,3"),
        [0., 0., 0., 0.25]
    );
    assert_eq!(
        values("coordinates", "x", "nodes:1,2,3"),
        [0., 1., 0., 1.25]
    );
    assert_eq!(values("displacement", "x", "nodes:1"), [0., -1., -1., -2.]);
}

#[test]
fn other_vectors_and_tensors_are_turned() {
    assert_eq!(values("velocity", "x", "nodes:1,2,3"), [3.; 4]);
    for axes in ["nodes:1,2,3", "element"] {
        assert_eq!(values("stress", "xx", axes), [100.]);
        assert_eq!(values("stress", "zx", axes), [7.]);
        assert_eq!(values("gradient", "xz", axes), [5.]);
        assert_eq!(values("gradient", "zx", axes), [0.]);
    }
}

#[test]
fn a_cylinder_has_radial_hoop_and_axial_components() {
    let about_z = "cylinder:300,0.5625,0,0,0,2";
    assert_eq!(values("stress", "yy", about_z), [100.]);
    let below = "cylinder:399.5,-50,0,0,0,1";
    assert_eq!(values("stress", "xx", below), [100.]);
    assert_eq!(values("velocity", "y", "cylinder:0,0,0,0,0,1")[0], 3.);
    assert_eq!(values("coordinates", "x", "cylinder:397,4,9,0,0,1")[0], 5.);
}

#[test]
fn the_run_that_is_subtracted_is_in_the_same_axes() {
    let request = FieldRequest {
        difference: true,
        ..request("displacement", "x", "nodes:1,2,3")
    };
    let baseline = Arc::new(Comparison::new(plate()));
    assert_eq!(
        read(FieldQuery::new(&plate(), &request, Some(&baseline)).unwrap()),
        [0.; 4]
    );
}

#[test]
fn a_query_says_which_axes_it_is_in() {
    let words = |field, component, axes| {
        FieldQuery::new(&plate(), &request(field, component, axes), None)
            .unwrap()
            .describe()
    };
    assert_eq!(
        words("stress", "xx", "nodes:1,2,3"),
        "stress, xx, in axes on nodes 1, 2, 3"
    );
    assert_eq!(words("stress", "von-mises", "element"), "stress, von Mises");
    assert_eq!(
        words("velocity", "x", "element"),
        "velocity, x, global axes"
    );
}

#[test]
fn axes_that_cannot_be_are_refused() {
    let fault = |text: &str| {
        text.parse::<Axes>()
            .unwrap()
            .check(&plate())
            .unwrap_err()
            .to_string()
    };
    assert!(fault("nodes:1,2,9").contains("no node 9"));
    assert!(fault("nodes:1,2,2").contains("one line"));
    for text in ["nodes:1,2", "cylinder:0,0,0,0,0,0", "element:1", "polar"] {
        assert!(text.parse::<Axes>().is_err(), "{text}");
    }
    for text in ["nodes:1,2 (2),3", "cylinder:0,0.5,0,0,0,1", "element"] {
        assert_eq!(text.parse::<Axes>().unwrap().to_string(), text);
    }
}

#[test]
fn a_distance_has_components_and_a_change() {
    let ends = [3, 4].map(Entity::node);
    let of = |axes: &str| {
        separations(&plate(), ends, axes.parse().unwrap(), &Progress::default()).unwrap()
    };
    let along = |offset| {
        [Separation {
            offset,
            change: 0.25,
        }]
    };
    assert_eq!(of("global"), along(1.25 * DVec3::Y));
    assert_eq!(of("nodes:1,2,3"), along(1.25 * DVec3::X));
}
