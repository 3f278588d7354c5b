use fringeview_model::CrackStatus;

use super::file::Layout;
use super::*;
use crate::lsdyna::header::control::Class;
use crate::lsdyna::tests::fixture::{Run, STATE_WORDS, assert_fails, assert_warns, root, rows};
use crate::words::WordFormat;

const SINGLE: WordFormat = WordFormat::ALL[0];
const PLAIN: Layout = Layout {
    marks: SINGLE,
    words: SINGLE,
    by_plane: false,
};

/// Each element has an open first plane and a closed third. A record holds `record_words` words,
/// whatever they mean.
fn file(layout: Layout, real_ids: bool, record_words: usize, states: &[(f64, &[i64])]) -> Vec<u8> {
    let mut words: Vec<(f64, bool)> = Vec::new();
    for (time, ids) in states {
        words.extend([(*time, false), (ids.len() as f64, true)]);
        for &id in *ids {
            let flags = [3.0, 0.0, 2.0].map(|flag| vec![(flag, true)]);
            let normals = [[0.6, 0.8, 0.0], [0.0; 3], [0.0, 0.0, -1.0]]
                .map(|n| n.map(|x| (x, false)).to_vec());
            let widths = [id as f64 / 4.0, 0.0, 0.125].map(|width| vec![(width, false)]);
            words.push((id as f64, true));
            for n in 0..9 {
                let (quantity, plane) = if layout.by_plane {
                    (n % 3, n / 3)
                } else {
                    (n / 3, n % 3)
                };
                words.extend(&[&flags, &normals, &widths][quantity][plane]);
            }
        }
    }
    let mut bytes = Vec::new();
    for record in words.chunks(record_words) {
        let length = (record.len() * layout.words.size()) as i64;
        layout.marks.push_integer(&mut bytes, length);
        for &(word, whole) in record {
            if whole && !real_ids {
                layout.words.push_integer(&mut bytes, word as i64);
            } else {
                layout.words.push_real(&mut bytes, word);
            }
        }
        layout.marks.push_integer(&mut bytes, length);
    }
    bytes
}

fn plain(ids: &[i64]) -> Vec<u8> {
    file(PLAIN, false, 18, &[(0.0, &[]), (1.0, ids)])
}

fn run() -> Run {
    Run::new(&root(SINGLE, &[]), STATE_WORDS)
}

fn cracked(model: &Model, state: usize) -> Vec<u32> {
    let mut elements: Vec<_> = model
        .cracks(state, &model.mesh(state).unwrap())
        .unwrap()
        .iter()
        .map(|crack| crack.element)
        .collect();
    elements.dedup();
    elements
}

#[test]
fn every_layout_gives_the_same_cracks() {
    let run = run();
    let formats = WordFormat::ALL
        .into_iter()
        .flat_map(|marks| WordFormat::ALL.map(|words| (marks, words)));
    for (marks, words) in formats.filter(|(marks, words)| marks.order == words.order) {
        for (variant, record_words) in
            (0..4).flat_map(|variant| [1, 2, 7, 1000].map(|words| (variant, words)))
        {
            let layout = Layout {
                marks,
                words,
                by_plane: variant & 1 == 1,
            };
            let bytes = file(
                layout,
                variant & 2 == 2,
                record_words,
                &[(0.0, &[]), (0.5, &[1]), (1.0, &[2, 1])],
            );
            let model = run.write("any name", &bytes).open().unwrap();
            assert_eq!(
                model.warnings(),
                [""; 0],
                "{layout:?} {variant} {record_words}"
            );
            let cracks = model.cracks(2, &model.mesh(2).unwrap()).unwrap();
            let open = |element, width| Crack {
                element,
                normal: [0.6, 0.8, 0.0],
                width,
                status: CrackStatus::Open,
            };
            let closed = |element| Crack {
                element,
                normal: [0.0, 0.0, -1.0],
                width: 0.125,
                status: CrackStatus::Closed,
            };
            assert_eq!(cracks, [open(0, 0.25), closed(0), open(1, 0.5), closed(1)]);
            assert_eq!(cracked(&model, 1), [0; 0]);
        }
    }
}

#[test]
fn widths_and_statuses_are_fields() {
    let run = run();
    let model = run.write("d3crck", &plain(&[2])).open().unwrap();
    assert_eq!(
        rows(&model, "crack_width", 2, 0),
        [(0, vec![0.0; 3]), (1, vec![0.5, 0.0, 0.125])]
    );
    assert_eq!(rows(&model, "crack_status", 2, 0)[1].1, [3.0, 0.0, 2.0]);
    assert_eq!(rows(&model, "axial_force", 2, 0), [(5, vec![1102.0])]);
}

#[test]
fn ids_take_the_reading_that_fits() {
    let run = run();
    let model = run.write("d3crck", &plain(&[102])).open().unwrap();
    assert_eq!(
        (cracked(&model, 2), model.summary.cracks.unwrap().ids),
        (vec![1], CrackIds::User)
    );
    let model = run.write("d3crck", &plain(&[1, 102])).open().unwrap();
    assert_warns(
        &model,
        "102 is not the internal number of a solid, and 1 is not the user id",
    );
    assert!(model.summary.cracks.is_none() && model.find_field("crack_width").is_err());

    let mut shifted = root(SINGLE, &[]);
    shifted.elements[Class::Solid][0].id = 2;
    let model = run
        .write("d3plot", &shifted.to_bytes())
        .write("d3crck", &plain(&[2]))
        .open()
        .unwrap();
    assert_warns(&model, "taken as internal");
    assert_eq!(
        (cracked(&model, 2), model.summary.cracks.unwrap().both_fit),
        (vec![1], true)
    );
    let request = Request {
        crack_ids: Some(CrackIds::User),
        ..Request::new(run.folder())
    };
    let model = crate::open(&request).unwrap();
    assert_eq!((cracked(&model, 2), model.warnings().len()), (vec![0], 0));
    let settled_earlier = file(PLAIN, false, 18, &[(0.0, &[102]), (1.0, &[2, 2])]);
    assert_eq!(
        cracked(&run.write("d3crck", &settled_earlier).open().unwrap(), 2),
        [0]
    );
}

#[test]
fn states_go_by_time() {
    let run = run();
    let model = run
        .write(
            "d3crck",
            &file(PLAIN, false, 2, &[(0.5, &[1]), (1.000001, &[2])]),
        )
        .open()
        .unwrap();
    assert_warns(&model, "no data at the times of 1 of the 2 states");
    assert_eq!(
        (cracked(&model, 2), rows(&model, "crack_width", 1, 0)),
        (vec![1], vec![])
    );
    assert_warns(
        &run.write("d3crck", &file(PLAIN, false, 2, &[(7.0, &[1])]))
            .open()
            .unwrap(),
        "none of its times",
    );
}

#[test]
fn a_crack_file_and_its_d3plot_find_each_other() {
    let (run, elsewhere) = (run(), Run::empty());
    let model = crate::open_path(run.write("q.out", &plain(&[1])).path("q.out")).unwrap();
    assert_eq!(
        (model.path(), cracked(&model, 2)),
        (&*run.path("d3plot"), vec![0])
    );
    assert_warns(
        &run.write("other", &plain(&[2])).open().unwrap(),
        "(other, q.out); name it with --with",
    );
    assert_eq!(
        cracked(&run.write("d3crack", &plain(&[1, 2])).open().unwrap(), 2),
        [0, 1]
    );

    assert_fails(
        crate::open_path(elsewhere.write("d3crck", &plain(&[2])).path("d3crck")),
        "no d3plot beside it",
    );
    let request = Request {
        companions: vec![elsewhere.path("d3crck")],
        ..Request::new(run.folder())
    };
    assert_eq!(cracked(&crate::open(&request).unwrap(), 2), [1]);
}

#[test]
fn a_damaged_crack_file_costs_only_its_cracks() {
    let run = run();
    let whole = file(PLAIN, false, 18, &[(0.0, &[1]), (1.0, &[1, 2])]);
    let model = run
        .write("d3crck", &whole[..whole.len() - 20])
        .open()
        .unwrap();
    assert_warns(&model, "cut off or damaged from byte 84");
    assert_eq!((cracked(&model, 1), cracked(&model, 2)), (vec![0], vec![]));
    assert_warns(
        &run.write("d3crck", b"plain text, not records")
            .open()
            .unwrap(),
        "not start with a Fortran record",
    );
    assert_warns(
        &run.write("d3crck", &[4, 0, 0, 0, 9, 9, 9, 9, 4, 0, 0, 0])
            .open()
            .unwrap(),
        "record of 4 bytes",
    );
    for (layout, real_ids) in [
        (PLAIN, false),
        (
            Layout {
                words: WordFormat::ALL[1],
                by_plane: true,
                ..PLAIN
            },
            true,
        ),
    ] {
        run.write(
            "d3crck",
            &file(layout, real_ids, 18, &[(0.0, &[1]), (1.0, &[1, 2])]),
        );
        crate::tests::survives_damage("cracks", run.folder(), &["d3plot"], &["d3crck"], 150);
    }
}
