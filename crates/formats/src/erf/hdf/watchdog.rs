//! Ends the helper process when HDF5 spins or swells on one request.

use std::io;
use std::process::ExitStatus;
use std::sync::Arc;
use std::thread::{self, Thread};
use std::time::Duration;

use parking_lot::Mutex;

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// The value is the helper's exit status.
#[derive(Clone, Copy)]
pub(super) enum Overrun {
    Time = 71,
    Memory = 72,
}

impl Overrun {
    pub fn of(status: ExitStatus) -> Option<Self> {
        [Self::Time, Self::Memory]
            .into_iter()
            .find(|&overrun| status.code() == Some(overrun as i32))
    }
}

#[derive(Clone, Copy)]
struct Usage {
    seconds: f64,
    peak_bytes: u64,
}

impl Usage {
    /// Far more than sound values of this size need: the slowest filters give 20 MB a second, and
    /// bytes widen to words.
    fn plus_allowance(self, bytes: u64) -> Self {
        let memory = bytes.saturating_mul(24).saturating_add(1 << 30);
        Self {
            seconds: self.seconds + 10.0 + bytes as f64 / 2e6,
            peak_bytes: self.peak_bytes.saturating_add(memory),
        }
    }
}

pub(super) struct Watchdog {
    /// This is `None` between requests.
    limit: Arc<Mutex<Option<Usage>>>,
    thread: Thread,
}

impl Watchdog {
    pub fn start() -> io::Result<Self> {
        system::leave_no_core_file();
        let limit = Arc::new(Mutex::new(None::<Usage>));
        let watched = limit.clone();
        let watch = move || {
            loop {
                thread::sleep(BETWEEN_LOOKS);
                let (used, limit) = (system::usage(), *watched.lock());
                match limit {
                    None => thread::park(),
                    Some(limit) if used.seconds > limit.seconds => system::end(Overrun::Time),
                    Some(limit) if used.peak_bytes > limit.peak_bytes => {
                        system::end(Overrun::Memory)
                    }
                    Some(_) => {}
                }
            }
        };
        Ok(Self {
            limit,
            thread: thread::Builder::new().spawn(watch)?.thread().clone(),
        })
    }

    /// `bytes` is the size of the values that `work` reads.
    pub fn guard<T>(&self, bytes: u64, work: impl FnOnce() -> T) -> T {
        *self.limit.lock() = Some(system::usage().plus_allowance(bytes));
        self.thread.unpark();
        let outcome = work();
        *self.limit.lock() = None;
        outcome
    }
}

#[cfg(unix)]
#[allow(unsafe_code)]
mod system {
    use super::{Overrun, Usage};

    /// The processor's time, so that a slow disk is not taken for a fault.
    pub fn usage() -> Usage {
        // SAFETY: zeros are a valid `rusage`, which the call fills.
        let used = unsafe {
            let mut used: libc::rusage = std::mem::zeroed();
            libc::getrusage(libc::RUSAGE_SELF, &mut used);
            used
        };
        let seconds = [used.ru_utime, used.ru_stime]
            .map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6);
        let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
        Usage {
            seconds: seconds.iter().sum(),
            peak_bytes: used.ru_maxrss as u64 * unit,
        }
    }

    /// `exit` would wait for HDF5 to close its files.
    pub fn end(overrun: Overrun) -> ! {
        // SAFETY: the process ends here.
        unsafe { libc::_exit(overrun as i32) }
    }

    pub fn leave_no_core_file() {
        // SAFETY: the limit is only read.
        unsafe {
            libc::setrlimit(
                libc::RLIMIT_CORE,
                &libc::rlimit {
                    rlim_cur: 0,
                    rlim_max: 0,
                },
            )
        };
    }
}

#[cfg(not(unix))]
mod system {
    use std::sync::LazyLock;
    use std::time::Instant;

    use super::{Overrun, Usage};

    /// Only the clock is known, and it also counts waiting for the disk.
    pub fn usage() -> Usage {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        Usage {
            seconds: START.elapsed().as_secs_f64() / 6.0,
            peak_bytes: 0,
        }
    }

    pub fn end(overrun: Overrun) -> ! {
        std::process::exit(overrun as i32)
    }

    pub fn leave_no_core_file() {}
}
