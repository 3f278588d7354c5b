//! The two layouts of activation flags.

use super::*;

#[test]
fn activation_flags_delete_elements() {
    let (model, _folder) = open_warned("only a status of 0 is taken as deleted", |w| {
        w.plate();
        w.flags(FIRST, "SHELL", &[1, 2], &[1, 0]);
        w.flags(SECOND, "SHELL", &[1], &[0]).incremental();
        w.flags(THIRD, "SHELL", &[1], &[0]);
    });
    assert_eq!(
        [1, 2, 3].map(|state| values(&model, "alive", state)),
        ["1: 1, 2: 0", "1: 0, 2: 0", "1: 0, 2: 1"]
    );

    let (model, _folder) = open(|w| {
        w.plate();
        for at in [FIRST, SECOND] {
            w.results(at, "SHELL", "t", &[1], &[1.]);
        }
        let block = w.series(
            &[&[(0, 0.)], &[(7, 0.75)], &[(9, 2.)]],
            "multiactivflags/SHELL",
            2150,
        );
        block
            .names(&[("etyp", "SHELL")])
            .ids("entid", &[2, 1])
            .id_table("status", &[3, 2], &[1, 1, 0, 1, 0, 0]);
    });
    assert_eq!(
        [1, 2].map(|state| values(&model, "alive", state)),
        ["1: 1, 2: 1", "1: 1, 2: 0"]
    );
    assert_eq!(
        curve(&model, "shell 2 status"),
        [[0., 1.], [0.75, 0.], [2., 0.]]
    );
}

/// Lists shell 2 in the first state, and both shells' results in two states.
fn listing(w: &Writer, status: Option<i64>) {
    w.plate();
    for at in [FIRST, SECOND] {
        w.results(at, "SHELL", "t", &[1, 2], &[1., 2.]);
    }
    let block = w.flags(SECOND, "SHELL", &[2], &[status.unwrap_or(0)]);
    if status.is_none() {
        block.group.unlink("status").unwrap();
    }
}

#[test]
fn a_list_of_deleted_elements_needs_no_status_of_zero() {
    for (model, _folder) in [
        open(|w| listing(w, Some(0))),
        open(|w| listing(w, None)),
        open_warned("every listed element is taken as deleted", |w| {
            listing(w, Some(1))
        }),
    ] {
        let alive = [1, 2].map(|state| values(&model, "alive", state));
        assert_eq!(alive, ["1: 1, 2: 1", "1: 1, 2: 0"]);
    }
}

#[test]
fn a_list_of_all_elements_as_active_deletes_none() {
    let (model, _folder) = open_warned("only a status of 0", |w| {
        w.plate();
        w.flags(FIRST, "SHELL", &[1, 2], &[1, 1]);
    });
    assert_eq!(values(&model, "alive", 1), "1: 1, 2: 1");
}

#[test]
fn a_state_without_flags_keeps_the_last_ones_with_a_warning() {
    let (model, _folder) = open_warned("state 3 has none", |w| {
        listing(w, None);
        w.results(THIRD, "SHELL", "t", &[1], &[1.]);
    });
    assert_eq!(values(&model, "alive", 3), "1: 1, 2: 0");
}
