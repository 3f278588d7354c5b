//! Threads for the work that the window waits on. Rayon's common ones may all be reading or exporting.

use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| ThreadPoolBuilder::new().build().ok());

/// The parallel iterators in `work` queue behind no reader.
pub(crate) fn promptly<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// Does `work` [`promptly`], while this thread does its `own`.
pub(super) fn promptly_beside(work: impl FnOnce() + Send, own: impl FnOnce()) {
    match &*POOL {
        Some(pool) => pool.in_place_scope(|scope| {
            scope.spawn(|_| work());
            own();
        }),
        None => {
            work();
            own();
        }
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn prompt_work_keeps_to_its_own_threads() {
        let is_own = |_| POOL.as_ref().unwrap().current_thread_index().is_some();
        let mut beside = false;
        promptly_beside(|| beside = (0..100).into_par_iter().all(is_own), || {});
        assert!(
            beside
                && promptly(|| (0..100).into_par_iter().all(is_own))
                && !(0..100).into_par_iter().any(is_own)
        );
    }
}
