//! The one cache of frames for all views, and the thread that fills it.
//!
//! Each view has one standing request, and its newest wins. The thread first builds what the views
//! ask for, and then the states after those, in the direction of play. Frames stay while a view
//! uses their recipe, within one budget; those furthest from a view's state go first.

use std::sync::Arc;
use std::time::{Duration, Instant};

use fringeview_model::{Progress, Result, usable_memory};
use fringeview_view::{Frame, Item};
use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::builder::{Builder, FrameRequest};
use crate::recipe::Recipe;

/// The cache may fill this share of the machine's memory. The files' pages need the rest.
const MEMORY_SHARE: u64 = 3;
/// After a change of recipe, nothing is built ahead for this long. The user may be dragging.
const SETTLING: Duration = Duration::from_millis(250);
const STATES_AHEAD: usize = 4;

/// A frame with the recipe that it was built from, which may be older than the settings.
#[derive(Clone)]
pub struct BuiltFrame {
    pub frame: Arc<Frame>,
    pub recipe: Arc<Recipe>,
}

pub struct FrameCache {
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    store: Mutex<Store>,
    changed: Condvar,
}

#[derive(Default)]
struct Store {
    /// There is one for each view that has asked.
    demands: Vec<Option<Demand>>,
    entries: Vec<Entry>,
    building: Option<Building>,
    /// It is in bytes.
    budget: usize,
    /// Nothing is built ahead before this.
    settles_at: Option<Instant>,
    is_closed: bool,
}

/// What one view wants.
struct Demand {
    request: FrameRequest,
    plays_backwards: bool,
    /// The last frame that was built on request, kept in case the request has moved on.
    overtaken: Option<BuiltFrame>,
}

struct Entry {
    request: FrameRequest,
    frame: Result<Arc<Frame>>,
    bytes: usize,
}

struct Building {
    recipe: Arc<Recipe>,
    progress: Progress,
}

impl FrameCache {
    /// `wake` is called whenever a requested frame is ready.
    pub fn new(wake: impl Fn() + Send + 'static) -> Self {
        Self::with_budget(
            usize::try_from(usable_memory() / MEMORY_SHARE).unwrap_or(usize::MAX),
            wake,
        )
    }

    fn with_budget(budget: usize, wake: impl Fn() + Send + 'static) -> Self {
        let shared = Arc::new(Shared::default());
        shared.store.lock().budget = budget;
        let worker = shared.clone();
        std::thread::spawn(move || worker.work(wake));
        Self { shared }
    }

    /// Returns the view's frame if it is ready. Otherwise it is among the next to be built.
    pub fn request(&self, view: usize, mut request: FrameRequest) -> Option<Result<BuiltFrame>> {
        let mut store = self.shared.store.lock();
        // Equal recipes become one `Arc`, so that entries are found by its address.
        let mut recipes = store
            .demands
            .iter()
            .flatten()
            .map(|demand| &demand.request.recipe);
        if let Some(known) = recipes.find(|known| **known == request.recipe) {
            request.recipe = known.clone();
        }
        if store.set_demand(view, &request) {
            self.shared.changed.notify_one();
        }
        let entry = store.exact_entry(&request)?;
        let found = entry.frame.clone().map(|frame| BuiltFrame {
            frame,
            recipe: request.recipe,
        });
        store.take_overtaken(view);
        Some(found)
    }

    /// Returns a frame that was asked for a moment ago, to show while a scrub runs ahead.
    pub fn take_overtaken(&self, view: usize) -> Option<BuiltFrame> {
        self.shared.store.lock().take_overtaken(view)
    }

    /// Forgets the views from `count` on.
    pub fn keep_views(&self, count: usize) {
        let mut store = self.shared.store.lock();
        if store.demands.len() > count {
            store.demands.truncate(count);
            store.drop_unwanted();
            self.shared.changed.notify_one();
        }
    }

    /// Says how far a slow frame has come.
    pub fn progress(&self) -> Option<Progress> {
        let store = self.shared.store.lock();
        store
            .building
            .as_ref()
            .map(|building| building.progress.clone())
    }
}

impl Drop for FrameCache {
    fn drop(&mut self) {
        self.shared.store.lock().is_closed = true;
        self.keep_views(0);
        self.shared.changed.notify_one();
    }
}

/// What the thread keeps for each view.
#[derive(Default)]
struct Worker {
    builder: Builder,
    /// A new frame is charged only for what it does not share with this one.
    previous: Option<Arc<Frame>>,
}

impl Shared {
    fn work(&self, wake: impl Fn()) {
        let mut workers: Vec<Worker> = Vec::new();
        let mut store = self.store.lock();
        while !store.is_closed {
            workers.resize_with(store.demands.len(), Worker::default);
            let Some((view, request)) = store.next_to_build() else {
                self.changed.wait(&mut store);
                continue;
            };
            let was_requested = store.is_requested(&request);
            if !was_requested
                && let Some(time) = store.settles_at.filter(|&time| time > Instant::now())
            {
                self.changed.wait_until(&mut store, time);
                continue;
            }
            let known = store
                .entry(&request)
                .and_then(|entry| Some((entry.frame.clone().ok()?, entry.bytes)));
            let progress = Progress::default();
            store.building = Some(Building {
                recipe: request.recipe.clone(),
                progress: progress.clone(),
            });
            let entry = MutexGuard::unlocked(&mut store, || {
                workers[view].make(request, known, !was_requested, &progress)
            });
            store.building = None;

            let is_awaited = was_requested || store.is_requested(&entry.request);
            if was_requested && let Some(Some(demand)) = store.demands.get_mut(view) {
                let built = |frame| BuiltFrame {
                    frame,
                    recipe: entry.request.recipe.clone(),
                };
                demand.overtaken = entry.frame.clone().ok().map(built);
            }
            store.insert(entry);
            if is_awaited {
                MutexGuard::unlocked(&mut store, &wake);
            }
        }
    }
}

impl Worker {
    /// `known` is a frame that lacks only the right markers, with its bytes.
    fn make(
        &mut self,
        request: FrameRequest,
        known: Option<(Arc<Frame>, usize)>,
        is_ahead: bool,
        progress: &Progress,
    ) -> Entry {
        if let Some((frame, bytes)) = known {
            let frame = self
                .builder
                .mark_anew(&frame, &request, is_ahead, progress)
                .map(Arc::new);
            return Entry {
                request,
                frame,
                bytes,
            };
        }
        let frame = if is_ahead {
            self.builder.build_ahead(&request, progress)
        } else {
            self.builder.build(&request, progress)
        };
        let frame = frame.map(Arc::new);
        let bytes = frame
            .as_ref()
            .map_or(0, |frame| bytes_beside(frame, self.previous.as_deref()));
        log::debug!("built state {}, of {bytes} bytes", request.state);
        self.previous = frame.clone().ok();
        Entry {
            request,
            frame,
            bytes,
        }
    }
}

fn is_same_frame(one: &FrameRequest, other: &FrameRequest) -> bool {
    one.state == other.state && Arc::ptr_eq(&one.recipe, &other.recipe)
}

fn is_same_request(one: &FrameRequest, other: &FrameRequest) -> bool {
    is_same_frame(one, other) && one.marked == other.marked
}

impl Store {
    /// Returns whether the view now wants something else.
    fn set_demand(&mut self, view: usize, request: &FrameRequest) -> bool {
        if self.demands.len() <= view {
            self.demands.resize_with(view + 1, || None);
        }
        let Some(demand) = &mut self.demands[view] else {
            self.demands[view] = Some(Demand {
                request: request.clone(),
                plays_backwards: false,
                overtaken: None,
            });
            return true;
        };
        let before = std::mem::replace(&mut demand.request, request.clone());
        if before.state != request.state {
            // A long jump back is the loop starting over.
            demand.plays_backwards =
                request.state < before.state && before.state - request.state <= STATES_AHEAD;
        }
        if !Arc::ptr_eq(&before.recipe, &request.recipe) {
            self.drop_unwanted();
        }
        let is_changed = !is_same_request(&before, request);
        if is_changed {
            self.settles_at = (before.state == request.state).then(|| Instant::now() + SETTLING);
        }
        is_changed
    }

    fn take_overtaken(&mut self, view: usize) -> Option<BuiltFrame> {
        self.demands.get_mut(view)?.as_mut()?.overtaken.take()
    }

    fn requests(&self) -> impl Iterator<Item = &FrameRequest> {
        self.demands.iter().flatten().map(|demand| &demand.request)
    }

    fn is_requested(&self, request: &FrameRequest) -> bool {
        self.requests()
            .any(|standing| is_same_frame(standing, request))
    }

    /// Its markers may be outdated.
    fn entry(&self, request: &FrameRequest) -> Option<&Entry> {
        self.entries
            .iter()
            .find(|entry| is_same_frame(&entry.request, request))
    }

    fn exact_entry(&self, request: &FrameRequest) -> Option<&Entry> {
        self.entries
            .iter()
            .find(|entry| is_same_request(&entry.request, request))
    }

    /// Returns how many states it is from the nearest view that has its recipe.
    fn distance(&self, entry: &Entry) -> Option<usize> {
        let users = self
            .requests()
            .filter(|request| Arc::ptr_eq(&request.recipe, &entry.request.recipe));
        users
            .map(|request| request.state.abs_diff(entry.request.state))
            .min()
    }

    fn drop_unwanted(&mut self) {
        let mut entries = std::mem::take(&mut self.entries);
        entries.retain(|entry| self.distance(entry).is_some());
        self.entries = entries;
        // An envelope that is being found still serves a recipe with the same values.
        if let Some(building) = &self.building
            && !self
                .requests()
                .any(|request| request.recipe.has_values_of(&building.recipe))
        {
            building.progress.cancel();
        }
    }

    /// Returns each view's requested state, then as many after those as half the budget can hold.
    fn wanted(&self) -> Vec<(usize, FrameRequest)> {
        let largest = self
            .entries
            .iter()
            .map(|entry| entry.bytes)
            .max()
            .unwrap_or(0);
        let room = self.budget / 2 / (largest * self.demands.len()).max(1);
        let mut wanted = Vec::new();
        for steps in 0..=room.clamp(1, STATES_AHEAD) {
            for (view, demand) in self.demands.iter().enumerate() {
                if let Some(demand) = demand
                    && let Some(state) = demand.state_after(steps)
                {
                    wanted.push((
                        view,
                        FrameRequest {
                            state,
                            ..demand.request.clone()
                        },
                    ));
                }
            }
        }
        wanted
    }

    fn next_to_build(&self) -> Option<(usize, FrameRequest)> {
        self.wanted()
            .into_iter()
            .find(|(_, request)| self.exact_entry(request).is_none())
    }

    fn insert(&mut self, entry: Entry) {
        if self.distance(&entry).is_none() {
            return;
        }
        // The same frame with other markers stays only while another view wants those.
        let wanted = self.wanted();
        self.entries.retain(|known| {
            !is_same_frame(&known.request, &entry.request)
                || wanted
                    .iter()
                    .any(|(_, request)| is_same_request(request, &known.request))
        });
        self.entries.push(entry);
        let wanted = self.wanted();
        while self.entries.iter().map(|entry| entry.bytes).sum::<usize>() > self.budget {
            let is_spare = |entry: &Entry| {
                !wanted
                    .iter()
                    .any(|(_, request)| is_same_frame(request, &entry.request))
            };
            let spare = self
                .entries
                .iter()
                .enumerate()
                .filter(|(_, entry)| is_spare(entry));
            let Some((furthest, _)) = spare.max_by_key(|(_, entry)| self.distance(entry)) else {
                return;
            };
            self.entries.swap_remove(furthest);
        }
    }
}

impl Demand {
    /// Playing wraps around at the ends of the run.
    fn state_after(&self, steps: usize) -> Option<usize> {
        let (state, count) = (
            self.request.state,
            self.request.recipe.run.model.state_count(),
        );
        match steps {
            0 => Some(state),
            _ if steps >= count => None,
            _ if self.plays_backwards => Some((state + 2 * count - 1 - steps) % count + 1),
            _ => Some((state + steps - 1) % count + 1),
        }
    }
}

/// Counts a frame's bytes, without the patches and ids that `other` holds too.
fn bytes_beside(frame: &Frame, other: Option<&Frame>) -> usize {
    let has_patch = |item: &Item| {
        other.is_some_and(|other| {
            other
                .items
                .iter()
                .any(|known| Arc::ptr_eq(&known.patch, &item.patch))
        })
    };
    let mut bytes = 1024;
    for item in &frame.items {
        if !has_patch(item) {
            bytes += item.patch.byte_size();
        }
        let address = |item: &Item| item.edges.as_ref().map(Arc::as_ptr);
        if !other
            .iter()
            .flat_map(|other| &other.items)
            .any(|known| address(known) == address(item))
        {
            bytes += bytes_of(item.edges.as_ref());
        }
        bytes += bytes_of(item.displacements.as_ref())
            + item
                .moves
                .as_ref()
                .map_or(0, |moves| size_of_val(&moves.of_clusters[..]))
            + bytes_of(item.values.numbers())
            + bytes_of(item.radii.as_ref())
            + bytes_of(item.normals.as_ref())
            + bytes_of(item.hidden.as_ref());
    }
    if other.is_some_and(|other| !Arc::ptr_eq(&other.mesh, &frame.mesh)) {
        bytes += size_of::<i64>() * (frame.mesh.node_count + frame.mesh.element_count);
    }
    bytes
}

fn bytes_of<T>(array: Option<&Arc<Vec<T>>>) -> usize {
    array.map_or(0, |array| size_of_val(&array[..]))
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Receiver, channel};

    use fringeview_testkit::sample::{SampleState, brick, model};
    use fringeview_view::Settings;

    use super::*;
    use crate::runs::Run;

    fn two_cubes() -> Run {
        let states = vec![SampleState::default(); 9];
        Run::new(
            Arc::new(model(brick([2, 1, 1], 2), 2, vec![], states)),
            None,
        )
    }

    struct Waiting(FrameCache, Receiver<()>);

    impl Waiting {
        fn new() -> Self {
            Self::with_budget(1 << 30)
        }

        fn with_budget(bytes: usize) -> Self {
            let (wake, woken) = channel();
            Self(
                FrameCache::with_budget(bytes, move || wake.send(()).unwrap_or_default()),
                woken,
            )
        }

        fn fetch(
            &self,
            view: usize,
            run: &Run,
            settings: &Settings,
            state: usize,
        ) -> Result<Arc<Frame>> {
            loop {
                match self
                    .0
                    .request(view, FrameRequest::new(run, settings, state).unwrap())
                {
                    Some(built) => return Ok(built?.frame),
                    None => self.1.recv().unwrap(),
                }
            }
        }
    }

    #[test]
    fn a_frame_is_built_once_and_again_only_for_another_recipe() {
        let (cache, run, mut settings) = (Waiting::new(), two_cubes(), Settings::default());
        let first = cache.fetch(0, &run, &settings, 3).unwrap();
        assert_eq!(cache.fetch(0, &run, &settings, 8).unwrap().state, 8);
        assert!(Arc::ptr_eq(
            &first,
            &cache.fetch(0, &run, &settings, 3).unwrap()
        ));
        assert!(cache.fetch(0, &run, &settings, 10).is_err());
        settings.parts.hidden.insert(10);
        let one_cube = cache.fetch(0, &run, &settings, 3).unwrap();
        let faces = one_cube
            .items
            .iter()
            .map(|item| item.shown_in(0).count_ones());
        assert_eq!(faces.sum::<u32>(), 6);
    }

    #[test]
    fn views_share_the_frames_of_one_recipe_and_keep_those_of_their_own() {
        let (cache, settings) = (Waiting::new(), Settings::default());
        let (run, other_run) = (two_cubes(), two_cubes());
        let first = cache.fetch(0, &run, &settings, 3).unwrap();
        let other = cache.fetch(1, &other_run, &settings, 3).unwrap();
        assert!(Arc::ptr_eq(
            &first,
            &cache.fetch(2, &run, &settings, 3).unwrap()
        ));
        assert!(Arc::ptr_eq(
            &other,
            &cache.fetch(1, &other_run, &settings, 3).unwrap()
        ));
        cache.0.keep_views(1);
        assert!(!Arc::ptr_eq(
            &other,
            &cache.fetch(1, &other_run, &settings, 3).unwrap()
        ));
    }

    #[test]
    fn a_run_is_played_again_without_building_only_if_it_fits() {
        let (run, settings) = (two_cubes(), Settings::default());
        for (budget, fits) in [(1 << 20, true), (4000, false)] {
            let cache = Waiting::with_budget(budget);
            let play = || {
                Vec::from_iter((1..=9).map(|state| cache.fetch(0, &run, &settings, state).unwrap()))
            };
            let (first, second) = (play(), play());
            assert_eq!(
                first
                    .iter()
                    .zip(&second)
                    .all(|(one, other)| Arc::ptr_eq(one, other)),
                fits
            );
        }
    }

    #[test]
    fn a_pin_changes_no_array() {
        let (cache, run, mut settings) = (Waiting::new(), two_cubes(), Settings::default());
        // The section's patch would be new in a frame that was built again.
        settings.sections.planes.push(fringeview_view::Plane {
            normal: glam::DVec3::X,
            offset: 1.5,
            flipped: false,
        });
        let plain = cache.fetch(0, &run, &settings, 1).unwrap();
        settings.pins.push("node 2".parse().unwrap());
        let pinned = cache.fetch(0, &run, &settings, 1).unwrap();
        assert_eq!((plain.marked.len(), pinned.marked.len()), (0, 1));
        assert!(Arc::ptr_eq(&plain.items[1].patch, &pinned.items[1].patch));
    }

    #[test]
    fn prefetching_wraps_around_in_the_direction_of_play() {
        let ahead = |state, plays_backwards| {
            let request = FrameRequest::new(&two_cubes(), &Settings::default(), state).unwrap();
            let demand = Demand {
                request,
                plays_backwards,
                overtaken: None,
            };
            [0, 1, 2, 3, 4].map(|steps| demand.state_after(steps).unwrap())
        };
        assert_eq!(ahead(8, false), [8, 9, 1, 2, 3]);
        assert_eq!(ahead(2, true), [2, 1, 9, 8, 7]);
    }
}
