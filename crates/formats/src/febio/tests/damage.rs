use fringeview_model::Model;

use super::{Writer, open, sample};

const WRITERS: [Writer; 2] = [
    Writer::NEWEST,
    Writer {
        compressed: true,
        ..Writer::NEWEST
    },
];

#[test]
fn a_running_job_opens_with_its_complete_states() {
    for content in WRITERS.map(sample) {
        for lacking in [1, 5, 60] {
            let (model, _file) = open(&content[..content.len() - lacking]).unwrap();
            assert_eq!(model.times(), [0.5]);
            assert!(
                model.warnings()[0].contains("the file ends inside"),
                "{:?}",
                model.warnings()
            );
        }
        assert!(
            open(&content[..40])
                .unwrap_err()
                .to_string()
                .contains("byte 4: the file ends inside")
        );
        let (model, _file) = open(&[content, vec![0; 4096]].concat()).unwrap();
        assert_eq!((model.state_count(), model.warnings().len()), (2, 1));
    }
}

#[test]
fn the_compression_flag_may_be_set_on_plain_states() {
    let [plain, flagged] = WRITERS;
    let content = [
        flagged.file(&[], plain.mesh(1, &[], &[]), &[]),
        plain.state(3.0, &[], &[]),
    ]
    .concat();
    assert_eq!(open(&content).unwrap().0.times(), [3.0]);
}

#[test]
fn a_stream_is_not_inflated_beyond_its_declared_size() {
    let w = WRITERS[1];
    let swollen = [w.state(1.0, &[], &[]), vec![0; 1 << 20]].concat();
    let (model, _file) = open(&w.file(&[], w.mesh(1, &[], &[]), &[swollen])).unwrap();
    assert!(model.state_count() == 0 && model.warnings()[0].contains("the size that it declares"));
}

#[test]
fn values_that_do_not_fit_their_region_are_refused() {
    let w = Writer::NEWEST;
    let states = [
        w.state(0.0, &[(4, 1, 1, &[1.0, 2.0])], &[]),
        w.state(1.0, &[(4, 1, 2, &[1.0])], &[]),
    ];
    let mesh = w.mesh(2, &[w.domain(5, &[vec![1, 0, 1]])], &[]);
    let (model, _file) = open(&w.file(&[(4, vec![w.item("j", 0, 1, "")])], mesh, &states)).unwrap();
    let error = |state| {
        model
            .data(1, state, &model.mesh(state).unwrap())
            .err()
            .unwrap()
            .to_string()
    };
    assert!(
        error(1).contains("there are 8 bytes")
            && error(2).contains("domain 2, which the mesh lacks")
    );
}

pub(super) fn survives_damage(model: &Model, rounds: usize) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(model.path(), folder.path().join("run.xplt")).unwrap();
    crate::tests::survives_damage("febio", folder.path(), &["run.xplt"], &["run.xplt"], rounds);
}
