//! Runs the reading on threads of its own, while the caller waits without the GIL.
//!
//! Rayon's global pool is never used, since a forked process would wait for threads that it lacks.
//! A pool has one job at a time: a thread that holds a lock could otherwise take up another job
//! that waits for the same lock.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use fringeview_model::{Error, ErrorKind, Progress, Result};
use parking_lot::Mutex;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::exception;

const BETWEEN_LOOKS_FOR_SIGNALS: Duration = Duration::from_millis(50);

static POOLS: Mutex<Pools> = Mutex::new(Pools {
    process: 0,
    all: Vec::new(),
});

struct Pools {
    process: u32,
    all: Vec<Slot>,
}

struct Slot {
    /// It is never dropped, since its threads may be those of a parent process.
    pool: &'static ThreadPool,
    is_busy: bool,
}

/// On Ctrl-C it cancels the job and returns at once; the job ends at its next step.
pub fn run<T: Send + 'static>(
    py: Python,
    job: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let (slot, pool) = POOLS.lock().take().map_err(|error| exception(py, &error))?;
    let (progress, (sender, mut receiver)) = (Progress::default(), mpsc::channel());
    let of_job = progress.clone();
    pool.spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| job(&of_job)));
        POOLS.lock().all[slot].is_busy = false;
        // Nobody listens after Ctrl-C.
        let _ = sender.send(outcome.unwrap_or_else(|_| Err(fault("a job panicked"))));
    });
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(BETWEEN_LOOKS_FOR_SIGNALS)) {
            Ok(outcome) => return outcome.map_err(|error| exception(py, &error)),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| progress.cancel())?
            }
            Err(lost) => return Err(exception(py, &fault(lost))),
        }
    }
}

/// Is called before a fork, so that the child inherits no lock that a job holds. It keeps the GIL,
/// so that no job can start.
#[pyfunction]
pub fn wait_for_jobs() {
    while POOLS
        .lock()
        .of_this_process()
        .iter()
        .any(|slot| slot.is_busy)
    {
        std::thread::sleep(Duration::from_millis(1));
    }
}

impl Pools {
    fn of_this_process(&mut self) -> &mut Vec<Slot> {
        if self.process != std::process::id() {
            self.process = std::process::id();
            self.all.clear();
        }
        &mut self.all
    }

    /// The first pool has a thread for each core, and the nth an nth of that.
    fn take(&mut self) -> Result<(usize, &'static ThreadPool)> {
        let slots = self.of_this_process();
        let free = slots.iter().position(|slot| !slot.is_busy);
        let index = free.unwrap_or(slots.len());
        if free.is_none() {
            // Zero leaves the number to rayon, which heeds RAYON_NUM_THREADS.
            let threads = slots.first().map_or(0, |first| {
                first.pool.current_num_threads().div_ceil(index + 1)
            });
            let pool = ThreadPoolBuilder::new().num_threads(threads).build();
            slots.push(Slot {
                pool: Box::leak(Box::new(pool.map_err(fault)?)),
                is_busy: false,
            });
        }
        slots[index].is_busy = true;
        Ok((index, slots[index].pool))
    }
}

fn fault(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Internal, format!("fringeview failed: {cause}"))
}
