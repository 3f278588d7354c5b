//! Builds frames off the UI thread. The newest request wins; then the states after it are prefetched.

use std::collections::HashMap;
use std::sync::Arc;

use fringeview_model::{Progress, Result};
use parking_lot::{Condvar, Mutex, MutexGuard};

use super::builder::Builder;
use super::frame::Frame;
use super::recipe::Recipe;

const CACHE_BYTES: usize = 512 << 20;
const STATES_AHEAD: usize = 4;

pub struct Loader {
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    board: Mutex<Board>,
    changed: Condvar,
}

#[derive(Default)]
struct Board {
    recipe: Option<Arc<Recipe>>,
    state: usize,
    backwards: bool,
    /// All of the current recipe, each with its size in bytes.
    cache: HashMap<usize, (Result<Arc<Frame>>, usize)>,
    /// The last that was built on request, even if the request has moved on.
    latest: Option<Arc<Frame>>,
    /// Of the frame that is being built; it is cancelled when nobody wants that frame.
    progress: Progress,
    closed: bool,
}

impl Loader {
    /// `wake` is called whenever a requested frame is ready.
    pub fn new(wake: impl Fn() + Send + 'static) -> Self {
        let shared = Arc::new(Shared::default());
        let worker = shared.clone();
        std::thread::spawn(move || worker.work(wake));
        Self { shared }
    }

    /// The frame if it is ready; otherwise it is the next to be built.
    pub fn request(&self, recipe: &Recipe, state: usize) -> Option<Result<Arc<Frame>>> {
        let mut board = self.shared.board.lock();
        if board.recipe.as_deref() != Some(recipe) {
            if !board
                .recipe
                .as_ref()
                .is_some_and(|old| old.has_values_of(recipe))
            {
                board.progress.cancel();
            }
            board.recipe = Some(Arc::new(recipe.clone()));
            board.cache.clear();
            self.shared.changed.notify_one();
        }
        if board.state != state {
            // A long jump back is the loop starting over.
            board.backwards = state < board.state && board.state - state <= STATES_AHEAD;
            board.state = state;
            self.shared.changed.notify_one();
        }
        let found = board.cache.get(&state).map(|(frame, _)| frame.clone());
        if found.is_some() {
            board.latest = None;
        }
        found
    }

    /// How far a slow frame has come.
    pub fn progress(&self) -> Progress {
        self.shared.board.lock().progress.clone()
    }

    /// A frame that was asked for a moment ago, to show while a scrub runs ahead of the loader.
    pub fn take_overtaken(&self) -> Option<Arc<Frame>> {
        self.shared.board.lock().latest.take()
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        let mut board = self.shared.board.lock();
        board.closed = true;
        board.progress.cancel();
        self.shared.changed.notify_one();
    }
}

impl Shared {
    fn work(&self, wake: impl Fn()) {
        let mut builder = Builder::default();
        let mut previous: Option<Arc<Frame>> = None;
        let mut board = self.board.lock();
        while !board.closed {
            let state_count = board
                .recipe
                .as_ref()
                .map_or(0, |recipe| recipe.run.model.state_count());
            let Some((recipe, state)) = board.recipe.clone().zip(board.next_to_build(state_count))
            else {
                self.changed.wait(&mut board);
                continue;
            };
            let requested = state == board.state;
            let progress = Progress::default();
            board.progress = progress.clone();
            let frame = MutexGuard::unlocked(&mut board, || {
                builder.build(&recipe, state, &progress).map(Arc::new)
            });
            board.progress = Progress::default();
            let size = frame
                .as_ref()
                .map_or(0, |frame| frame.byte_size_beside(previous.as_deref()));
            previous = frame.clone().ok();
            if requested {
                board.latest.clone_from(&previous);
            }
            if board
                .recipe
                .as_ref()
                .is_some_and(|current| Arc::ptr_eq(current, &recipe))
            {
                board.cache.insert(state, (frame, size));
                board.evict(state_count);
            }
            if requested || state == board.state {
                MutexGuard::unlocked(&mut board, &wake);
            }
        }
    }
}

impl Board {
    /// The requested state, then as many after it as half the cache can hold.
    fn wanted(&self, state_count: usize) -> impl Iterator<Item = usize> {
        let size = self
            .cache
            .values()
            .map(|(_, size)| *size)
            .max()
            .unwrap_or(0);
        let ahead = (CACHE_BYTES / 2 / size.max(1))
            .clamp(1, STATES_AHEAD)
            .min(state_count.saturating_sub(1));
        let step = if self.backwards {
            state_count.saturating_sub(1)
        } else {
            1
        };
        let after =
            move |steps: usize| (self.state + state_count - 1 + steps * step) % state_count + 1;
        [self.state].into_iter().chain((1..=ahead).map(after))
    }

    fn next_to_build(&self, state_count: usize) -> Option<usize> {
        self.wanted(state_count)
            .find(|state| !self.cache.contains_key(state))
    }

    fn evict(&mut self, state_count: usize) {
        let wanted: Vec<usize> = self.wanted(state_count).collect();
        while self.cache.values().map(|(_, size)| size).sum::<usize>() > CACHE_BYTES {
            let spare = self.cache.keys().filter(|state| !wanted.contains(state));
            let Some(&furthest) = spare.max_by_key(|state| state.abs_diff(self.state)) else {
                return;
            };
            self.cache.remove(&furthest);
        }
    }
}

#[cfg(test)]
mod tests {
    use fringeview_testkit::sample::{SampleState, brick, model};

    use super::*;
    use crate::{Run, Settings};

    #[test]
    fn a_frame_is_built_once_and_again_only_for_another_recipe() {
        let model = Arc::new(model(
            brick([2, 1, 1], 2),
            2,
            vec![],
            vec![SampleState::default(); 9],
        ));
        let (wake, woken) = std::sync::mpsc::channel();
        let loader = Loader::new(move || wake.send(()).unwrap_or_default());
        let fetch = |recipe: &Recipe, state| loop {
            match loader.request(recipe, state) {
                Some(frame) => break frame,
                None => woken.recv().unwrap(),
            }
        };
        let mut recipe = Recipe::new(&Run::alone(model), &Settings::default()).unwrap();
        let first = fetch(&recipe, 3).unwrap();
        assert_eq!(fetch(&recipe, 8).unwrap().state, 8);
        assert!(Arc::ptr_eq(
            &first,
            &loader.request(&recipe, 3).unwrap().unwrap()
        ));
        assert!(fetch(&recipe, 10).is_err());
        recipe.parts[0] = false;
        assert_eq!(fetch(&recipe, 3).unwrap().items[0].patch.corners.len(), 6);
    }

    #[test]
    fn prefetching_wraps_around_in_the_direction_of_play() {
        let wanted = |state, backwards| {
            Board {
                state,
                backwards,
                ..Board::default()
            }
            .wanted(9)
            .collect::<Vec<_>>()
        };
        assert_eq!(wanted(8, false), [8, 9, 1, 2, 3]);
        assert_eq!(wanted(2, true), [2, 1, 9, 8, 7]);
    }
}
