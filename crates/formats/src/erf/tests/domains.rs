use super::*;
use crate::Request;

/// Two beams that share node 2, a domain each.
fn domain(w: &Writer, number: i64) {
    let (nodes, own) = ([number, number + 1], number as f64);
    w.results(
        &[],
        "NODE",
        "COORDINATE",
        &nodes,
        &[own, 0., 0., own + 1., 0., 0.],
    );
    w.elements(&[], "BAR", "NODE", 1, &[&[number, 1, number, number + 1]]);
    let block = w.results(FIRST, "NODE", "r", &nodes, &[4. * own; 10]);
    block.merged_by(&["SUM", "MAX", "MIN", "MEAN", "OR"], &[2. * own - 1.; 2]);
    w.results(FIRST, "NODE", "plain", &nodes, &[own, own + 1.]);
    let series = w.series(&[FIRST, SECOND], "a", 1050);
    series
        .values("MODEL", "energy", &[1], &[2, 1, 1], &[own, 10. * own])
        .merged_by(&["SUM"], &[1.]);
}

fn open_both(change_second: impl Fn(&Writer)) -> Result<(Model, TempDir)> {
    let folder = tempfile::tempdir().unwrap();
    let paths = [1, 2].map(|number| {
        let path = folder.path().join(format!("run_{number}.erfh5"));
        let writer = Writer::new(&path, Style::default());
        domain(&writer, number);
        if number == 2 {
            change_second(&writer);
        }
        path
    });
    Ok((
        crate::open(&Request {
            companions: paths.to_vec(),
            ..Request::new(&paths[0])
        })?,
        folder,
    ))
}

#[test]
fn domains_merge_by_their_operators_and_none_counts_twice() {
    let (model, _folder) = open_both(|_| {}).unwrap();
    assert_eq!(
        (model.mesh(1).unwrap().element_count(), model.warnings()),
        (2, &[][..])
    );
    assert_eq!(
        values(&model, "r", 1),
        "1: 4 4 4 4 4, 2: 12 8 4 7 12, 3: 8 8 8 8 8"
    );
    assert_eq!(values(&model, "plain", 1), "1: 1, 2: 2, 3: 3");
    assert_eq!(curve(&model, "model 1 energy"), [[0.5, 3.], [1., 30.]]);
}

#[test]
fn partial_sums_are_not_shown_silently() {
    let (alone, _folder) = attempt(Style::default(), |w| domain(w, 1)).unwrap();
    assert!(alone.warnings()[0].contains("add the others with --with"));
    let (uneven, _folder) =
        open_both(|w| _ = w.results(SECOND, "NODE", "plain", &[3], &[1.])).unwrap();
    assert!(
        uneven.times() == [0.5]
            && uneven.warnings()[0].contains("run_1.erfh5: 1 states of the other")
    );
}

#[test]
fn a_file_of_another_run_is_refused() {
    let retitle = |w: &Writer| {
        w.file.unlink("CSMEXPL/constant/system").unwrap();
        w.block(&[], "system", 10).names(&[("title", "other")]);
    };
    assert!(
        open_both(retitle)
            .unwrap_err()
            .to_string()
            .contains("no domain of the same run")
    );
}
