//! An edit of the view redoes only what it changes, and gives the frame that a fresh start would.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use fringeview_model::{Reader, Result, Slab};

use super::*;

struct Counting(Arc<dyn Reader>, Arc<AtomicUsize>);

impl Counting {
    fn counted(&self) -> &dyn Reader {
        self.1.fetch_add(1, Relaxed);
        &*self.0
    }
}

impl Reader for Counting {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        self.0.mesh(index)
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        self.counted().coordinates(index)
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        self.counted().values(field, index)
    }

    fn alive(&self, index: usize) -> Result<Option<Vec<bool>>> {
        self.counted().alive(index)
    }
}

/// A block of three parts that stretches and erodes, and the number of times that it was read.
fn block() -> (Run, Arc<AtomicUsize>) {
    let mesh = brick([4, 3, 3], 3);
    let state = |step: usize| {
        let places = mesh.nodes.as_flattened().iter();
        SampleState {
            coordinates: Some(rows(
                &Vec::from_iter(places.map(|&at| at as f32 * (1.0 + 0.1 * step as f32))),
                3,
            )),
            values: vec![rows(
                &Vec::from_iter((0..36).map(|n| (n * step % 11) as f32)),
                1,
            )],
            alive: Some((0..36).map(|element| element != 5 * step).collect()),
        }
    };
    let (states, reads) = (vec![state(1), state(2)], Arc::new(AtomicUsize::new(0)));
    let model = model(
        mesh,
        3,
        vec![field(Location::Element, ValueType::Scalar)],
        states,
    );
    let counted = model.with_reader_wrapped(|inner| Counting(inner, reads.clone()));
    (Run::new(Arc::new(counted), None), reads)
}

type Edit = fn(&mut Settings);

const CUT: Edit = |it| {
    it.sections.planes.push(Plane {
        normal: DVec3::X,
        offset: 2.5,
        flipped: false,
    })
};
const DRAG: Edit = |it| it.sections.planes[0].offset -= 0.7;
const SCALE: Edit = |it| it.deformation.scale *= 1.5;
const PIN: Edit = |it| it.pins.push("node 2".parse().unwrap());
const BLANK: Edit = |it| it.blanking.blanked = "solid 118".parse().unwrap();
const HIDE: Edit = |it| it.parts.hidden = [30].into();

fn request(run: &Run, settings: &Settings) -> FrameRequest {
    FrameRequest::new(run, settings, settings.state).unwrap()
}

#[test]
fn edits_of_one_state_read_nothing_even_after_another_was_built_ahead() {
    let ((run, reads), mut settings) = (block(), fringed());
    let (mut builder, progress) = (Builder::default(), Progress::default());
    builder.build(&request(&run, &settings), &progress).unwrap();
    CUT(&mut settings);
    let first = builder.build(&request(&run, &settings), &progress).unwrap();
    let ahead = FrameRequest {
        state: 2,
        ..request(&run, &settings)
    };
    builder.build_ahead(&ahead, &progress).unwrap();
    let before = reads.load(Relaxed);
    for edit in [DRAG, SCALE, PIN, BLANK, HIDE] {
        edit(&mut settings);
        let frame = builder.build(&request(&run, &settings), &progress).unwrap();
        let [old, new] = [&first.items[0], &frame.items[0]];
        assert!(Arc::ptr_eq(&old.patch, &new.patch));
        assert!(Arc::ptr_eq(
            old.values.numbers().unwrap(),
            new.values.numbers().unwrap()
        ));
        assert!(Arc::ptr_eq(
            old.displacements.as_ref().unwrap(),
            new.displacements.as_ref().unwrap()
        ));
    }
    assert_eq!(reads.load(Relaxed), before);
}

#[test]
fn nothing_that_is_kept_outlives_what_it_depends_on() {
    let edits: [Edit; 16] = [
        CUT,
        |it| it.fringe.averaging = Averaging::Mean,
        DRAG,
        HIDE,
        |it| it.style = Style::Edges,
        BLANK,
        |it| it.deformation.follow = vec!["node 40".parse().unwrap()],
        |it| it.parts.deleted = true,
        |it| it.fringe.averaging = Averaging::Difference,
        |it| it.state = 2,
        |it| it.parts.deleted = false,
        |it| it.deformation.follow.clear(),
        |it| it.threshold = Some([2.0, 8.0]),
        |it| it.parts.explode = 0.5,
        |it| it.deformation.by = DeformBy::None,
        |it| it.fringe.field = None,
    ];
    let arrays = |frame: Frame| {
        let of_item = |item: &Item| {
            let moves = item.moves.as_ref().map(|moves| &moves.of_clusters);
            let arrays = (
                item.values.numbers(),
                &item.displacements,
                &item.hidden,
                &item.edges,
            );
            format!("{:?} {arrays:?} {moves:?}", item.patch.corners)
        };
        (Vec::from_iter(frame.items.iter().map(of_item)), frame.span)
    };
    let ((run, _), mut settings) = (block(), fringed());
    let (mut builder, progress) = (Builder::default(), Progress::default());
    for (number, edit) in edits.into_iter().enumerate() {
        edit(&mut settings);
        let [edited, fresh] = [&mut builder, &mut Builder::default()]
            .map(|builder| builder.build(&request(&run, &settings), &progress).unwrap());
        assert_eq!(arrays(edited), arrays(fresh), "edit {number}");
    }
}
