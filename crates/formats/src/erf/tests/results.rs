use fringeview_model::{Axis, ValueType};

use super::*;

#[test]
fn subscripts_and_vmaps_order_the_components() {
    let (model, _folder) = open(|w| {
        w.plate();
        w.variable("named", 2, 3, &["11", "12", "13", "22", "23", "33"])
            .in_gigapascals(6);
        w.variable("plane", 2, 2, &["xx", "xy", "yy"]);
        let engineering = [0., 0.5, 0.5, 0., 1., 0., 0., 0., 0., 0., 0., 1.];
        w.variable("mapped", 2, 2, &["xx", "yy", "xy"])
            .table("vmap", &[3, 2, 2], &engineering);
        w.variable("full", 2, 2, &["yx", "xy", "xx", "yy"]);
        w.variable("flat", 1, 2, &[""; 2])
            .base_units(2, &[(2, 1.), (1, -1.), (3, -2.)]);
        w.variable("unordered", 2, 3, &[""; 6]);
        let mixed = w.variable("mixed", 0, 1, &["length", "rate"]);
        mixed
            .ids("mbunit", &[1, 1])
            .ids("ubid", &[1, 3])
            .reals("ubexp", &[1., -1.]);
        for (name, count) in [
            ("named", 6),
            ("plane", 3),
            ("mapped", 3),
            ("full", 4),
            ("flat", 2),
            ("unordered", 6),
        ] {
            w.results(&[], "SHELL", name, &[1], &counting(count));
        }
        w.results(&[], "SHELL", "mixed", &[1], &counting(2));
    });
    assert_eq!(model.times(), [0.0]);
    for (name, value_type, wanted) in [
        ("named", ValueType::SymmetricTensor, "1: 1 4 6 2 5 3"),
        ("plane", ValueType::SymmetricTensor, "1: 1 3 0 2 0 0"),
        ("mapped", ValueType::SymmetricTensor, "1: 2 3 0 0.5 0 0"),
        ("full", ValueType::Tensor, "1: 3 2 0 1 4 0 0 0 0"),
        ("flat", ValueType::Vector, "1: 1 2 0"),
    ] {
        assert_eq!(
            (
                &field(&model, name).value_type,
                values(&model, name, 1).as_str()
            ),
            (&value_type, wanted)
        );
    }
    assert_eq!(
        field(&model, "unordered").components(),
        ["1", "2", "3", "4", "5", "6"]
    );
    assert_eq!(
        field(&model, "mixed").components(),
        ["length [mm]", "rate [1/ms]"]
    );
    let units = ["named", "flat", "mixed"].map(|name| field(&model, name).unit.as_deref());
    assert_eq!(units, [Some("GPa"), Some("kg/(mm ms^2)"), None]);
}

#[test]
fn zones_and_points_are_layers() {
    let (model, _folder) = open(|w| {
        w.plate();
        w.zone(FIRST, "SHELL", "t", 10, &[1, 2], &[5., 6.]);
        w.zone(FIRST, "SHELL", "t", 2, &[2], &[4.]);
        w.results(FIRST, "SHELL", "t", &[1, 2], &[5., 10.]);
        for zone in [1, 2] {
            let block = w.block(FIRST, &format!("elementresults/SHELL/e/{zone}"), 1100);
            block
                .names(&[("etypzone", "LAYER")])
                .counts(&[("zoneid", zone), ("ndim", 1)])
                .reals("eloc", &[-1., 1.]);
            block.values(
                "SHELL",
                "e",
                &[2],
                &[1, 2, 2],
                &counting(4 * zone)[4 * zone - 4..],
            );
        }
    });
    assert_eq!(
        [values(&model, "t", 1), values(&model, "t (PLY)", 1)],
        ["1: 5, 2: 10", "1: NaN | 5, 2: 4 | 6"]
    );
    assert_eq!(
        (field(&model, "e").layers, values(&model, "e", 1)),
        (4, "2: 1 2 | 3 4 | 5 6 | 7 8".into())
    );
    let layers = model.attachment("layers").unwrap();
    assert!(
        layers.contains("e,SHELL,3,LAYER 2,-1\n") && layers.contains("t (PLY),SHELL,2,PLY 10,\n"),
        "{layers}"
    );
}

#[test]
fn complex_results_keep_both_parts() {
    let (model, _folder) = open(|w| {
        w.plate();
        w.indices(&["Frequency"]);
        w.variable("v", 1, 2, &["y", "x"]);
        w.group("g", &[("s", 1), ("v", 2)]);
        w.block(FIRST, "a", 1001)
            .values("NODE", "g", &[4], &[1, 3, 2], &counting(6));
        w.block(FIRST, "b", 1101)
            .values("SHELL", "p", &[2], &[1, 2, 1, 2], &counting(4));
    });
    assert_eq!(
        (model.summary.axis, field(&model, "v").complex),
        (Axis::Frequency, true)
    );
    assert_eq!(
        [values(&model, "v", 1), values(&model, "p", 1)],
        ["4: 5+i6 3+i4 0+i0", "2: 1+i2 | 3+i4"]
    );
}

#[test]
fn states_have_several_indices() {
    let (model, _folder) = open(|w| {
        w.plate();
        w.indices(&["Force", "Time"]);
        for (value, at) in (1..).zip([[(2, -1.), (1, 0.)], [(1, 1.), (9, 2.)], [(1, 1.), (1, 0.)]])
        {
            w.results(&at, "SHELL", "t", &[1], &[value.into()]);
            w.results(&at, "SECTION", "f", &[4], &[value.into()]);
        }
    });
    let labels: Vec<_> = model
        .summary
        .states
        .iter()
        .map(|state| (state.time, state.label.as_str()))
        .collect();
    assert_eq!(
        labels,
        [(0., "Force 1"), (2., "Force 1"), (0., "Force -1 (no. 2)")]
    );
    assert_eq!(
        [1, 2, 3].map(|state| values(&model, "t", state)),
        ["1: 3", "1: 2", "1: 1"]
    );
    assert_eq!(curve(&model, "section 4 f (Force 1)"), [[0., 3.], [2., 2.]]);
}

#[test]
fn an_index_that_is_no_time_keeps_its_name() {
    let (model, _folder) = open(|w| {
        w.plate();
        w.indices(&["Load factor"]);
        w.results(FIRST, "SHELL", "t", &[1], &[1.]);
    });
    assert_eq!(
        (model.times(), model.measure()),
        (vec![0.5], "Load factor".into())
    );
}

#[test]
fn two_states_with_one_index_stay_apart() {
    let (model, _folder) = open(|w| {
        w.plate();
        w.results(FIRST, "SHELL", "t", &[1], &[1.]);
        w.results(SECOND, "SHELL", "t", &[1], &[2.])
            .ids("indexident", &[1])
            .reals("indexval", &[0.5]);
    });
    assert_eq!(
        [1, 2].map(|state| values(&model, "t", state)),
        ["1: 1", "1: 2"]
    );
}

#[test]
fn increments_build_on_the_last_full_state() {
    let (model, _folder) = open(|w| {
        w.plate();
        w.results(FIRST, "NODE", "t", &[1, 2], &[1., 2.]);
        w.results(SECOND, "NODE", "t", &[3, 2], &[3., 4.])
            .incremental();
        w.titles(THIRD, "PART", &[2], &["late"]).incremental();
        w.results(&[(4, 2.)], "NODE", "t", &[1], &[5.]);
        w.results(&[(5, 3.)], "NODE", "t", &[2], &[6.])
            .incremental();
    });
    let wanted = [
        "1: 5, 2: 6",
        "1: 1, 2: 4, 3: 3",
        "1: 1, 2: 2",
        "1: 5",
        "1: 1, 2: 4, 3: 3",
    ];
    assert_eq!(
        [5, 3, 1, 4, 2].map(|state| values(&model, "t", state)),
        wanted
    );
    assert_eq!(model.parts()[1].name, "late");
}

#[test]
fn values_in_frames_are_turned_to_global_axes_or_named_local() {
    let (model, _folder) = open(|w| {
        w.plate();
        // The axes of frame 7 are global y, z and x.
        let axes = [0., 1., 0., 0., 0., 1., 1., 0., 0.];
        w.results(FIRST, "FRAME", "BASE", &[7, 8], &[axes, [1.; 9]].concat());
        for name in ["v", "points", "skewed", "lost"] {
            w.variable(name, 1, 3, &[""; 3]);
        }
        for name in ["s", "local"] {
            w.variable(name, 2, 3, &["xx", "yy", "zz", "xy", "yz", "zx"]);
        }
        w.variable("full", 2, 3, &[""; 9]);
        w.results(FIRST, "NODE", "v", &[1, 2], &counting(6))
            .in_frames(1, &[7, 0]);
        w.block(FIRST, "p", 1100)
            .values("SHELL", "points", &[1], &[1, 2, 3], &counting(6))
            .in_frames(2, &[0, 7]);
        for (name, count, frame) in [
            ("s", 6, 7),
            ("full", 9, 7),
            ("local", 6, -1),
            ("skewed", 3, 8),
            ("lost", 3, 9),
        ] {
            w.results(FIRST, "SHELL", name, &[1], &counting(count))
                .in_frames(0, &[frame]);
        }
    });
    let found =
        ["v", "points", "s", "full", "local (local axes)"].map(|name| values(&model, name, 1));
    let wanted = [
        "1: 3 1 2, 2: 4 5 6",
        "1: 1 2 3 | 6 4 5",
        "1: 3 1 2 6 4 5",
        "1: 9 7 8 3 1 2 6 4 5",
        "1: 1 2 3 4 5 6",
    ];
    assert_eq!(found, wanted);
    assert!(failure(&model, "skewed", 1).contains("frame 8 are not orthonormal"));
    assert!(failure(&model, "lost", 1).contains("frame 9 is not defined"));
}

#[test]
fn variables_of_one_name_are_told_apart_by_key() {
    let (model, _folder) = open(|w| {
        w.plate();
        for (key, value) in [("A:Damage", 1.), ("B:Damage", 2.)] {
            w.variable(key, 0, 1, &[""]);
            w.results(FIRST, "SHELL", key, &[1], &[value]);
        }
    });
    assert_eq!(
        ["Damage (A:Damage)", "Damage (B:Damage)"].map(|name| values(&model, name, 1)),
        ["1: 1", "1: 2"]
    );
}
