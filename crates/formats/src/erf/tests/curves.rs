use super::*;

#[test]
fn every_kind_of_multi_state_block_gives_curves() {
    for deflated in [false, true] {
        let (model, _folder) = attempt(
            Style {
                deflated,
                ..Style::default()
            },
            |w| {
                let series = |key: usize| w.series(&[FIRST, SECOND], &key.to_string(), key);
                w.user_ids("NODE", &[6], &[106]);
                w.titles(&[], "NODE", &[6], &["tip"]);
                series(1050).values(
                    "NODE",
                    "Translational_Displacement",
                    &[5, 6],
                    &[2, 2, 3],
                    &counting(12),
                );
                series(1051)
                    .values("NODE", "p", &[5], &[2, 1, 1, 2], &counting(4))
                    .counts(&[("block", 1050)]);
                w.group("g", &[("a", 1), ("b", 1)]);
                series(1150).values("SHELL", "g", &[1], &[2, 1, 2, 2], &counting(8));
                series(1151).values("SHELL", "c", &[1], &[2, 1, 2, 1, 2], &counting(8));
            },
        )
        .unwrap();
        assert_eq!((model.state_count(), model.summary.curves.len()), (0, 16));
        assert_eq!(
            curve(&model, "node 106 (tip) Translational_Displacement Y"),
            [[0.5, 5.], [1., 11.]]
        );
        assert_eq!(curve(&model, "node 5 p (imaginary)"), [[0.5, 2.], [1., 4.]]);
        assert_eq!(curve(&model, "shell 1 b (point 1)"), [[0.5, 2.], [1., 6.]]);
        assert_eq!(
            curve(&model, "shell 1 c (point 2, real)"),
            [[0.5, 3.], [1., 7.]]
        );
        assert_eq!(model.summary.curves[0].unit.as_deref(), Some("mm"));
    }
}

#[test]
fn a_series_is_split_by_load_case_and_ends_with_its_values() {
    let (model, _folder) = open(|w| {
        w.indices(&["Time", "Case"]);
        let states: [At; 4] = [
            &[(1, 0.), (1, 1.)],
            &[(2, 4.), (1, 1.)],
            &[(1, 0.), (2, 2.)],
            &[(2, 4.), (2, 2.)],
        ];
        w.series(&states, "a", 1050)
            .values("MODEL", "work", &[1], &[3, 1, 1], &counting(3));
    });
    assert_eq!(curve(&model, "model 1 work (Case 1)"), [[0., 1.], [4., 2.]]);
    assert_eq!(curve(&model, "model 1 work (Case 2)"), [[0., 3.]]);
}
