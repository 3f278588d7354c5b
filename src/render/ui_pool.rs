//! A thread pool for the parallel work that the window waits on, such as fitting and uploading.
//!
//! Rayon's global pool may be full of reading or exporting, and work that queued behind that would
//! freeze the window. If the system refuses more threads, the global pool serves after all.

use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| ThreadPoolBuilder::new().build().ok());

/// Runs `work`, and any parallel iterators in it, on the pool.
pub(crate) fn on_ui_pool<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// Runs `work` on the pool while this thread runs `meanwhile`, and waits for both.
pub(super) fn on_ui_pool_while(work: impl FnOnce() + Send, meanwhile: impl FnOnce()) {
    match &*POOL {
        Some(pool) => pool.in_place_scope(|scope| {
            scope.spawn(|_| work());
            meanwhile();
        }),
        None => {
            work();
            meanwhile();
        }
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn work_on_the_pool_keeps_to_its_threads() {
        let is_on_pool = |_: &i32| POOL.as_ref().unwrap().current_thread_index().is_some();
        let tasks_on_pool = || (0..100).into_par_iter().filter(is_on_pool).count();
        let mut in_background = 0;
        on_ui_pool_while(|| in_background = tasks_on_pool(), || {});
        assert_eq!(in_background, 100);
        assert_eq!(on_ui_pool(tasks_on_pool), 100);
        assert_eq!(tasks_on_pool(), 0);
    }
}
