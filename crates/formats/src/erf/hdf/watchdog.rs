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
        system::crash_quietly();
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

    /// A crash leaves no core file.
    pub fn crash_quietly() {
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

#[cfg(windows)]
#[allow(unsafe_code)]
mod system {
    use windows_sys::Win32::Foundation::FILETIME;
    use windows_sys::Win32::System::Diagnostics::Debug::{SEM_NOGPFAULTERRORBOX, SetErrorMode};
    use windows_sys::Win32::System::ProcessStatus::{
        K32GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS,
    };
    use windows_sys::Win32::System::Threading::{
        GetCurrentProcess, GetProcessTimes, TerminateProcess,
    };

    use super::{Overrun, Usage};

    const TICKS_A_SECOND: f64 = 1e7;

    /// The processor's time, so that a slow disk is not taken for a fault.
    pub fn usage() -> Usage {
        let [mut created, mut ended, mut kernel, mut user] = [FILETIME::default(); 4];
        let mut memory = PROCESS_MEMORY_COUNTERS::default();
        // SAFETY: the calls only fill what they are given, and the size is that of `memory`.
        unsafe {
            let own = GetCurrentProcess();
            GetProcessTimes(own, &mut created, &mut ended, &mut kernel, &mut user);
            K32GetProcessMemoryInfo(own, &mut memory, size_of_val(&memory) as u32);
        }
        let ticks =
            |time: FILETIME| u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime);
        Usage {
            seconds: (ticks(kernel) + ticks(user)) as f64 / TICKS_A_SECOND,
            // Windows sets memory aside as soon as it is allocated, used or not.
            peak_bytes: memory.PeakWorkingSetSize.max(memory.PeakPagefileUsage) as u64,
        }
    }

    /// `exit` would wait for HDF5 to close its files.
    pub fn end(overrun: Overrun) -> ! {
        // SAFETY: the process ends here.
        unsafe { TerminateProcess(GetCurrentProcess(), overrun as u32) };
        std::process::abort()
    }

    /// A crash opens no dialog, on which the program would wait.
    pub fn crash_quietly() {
        // SAFETY: the call only sets a flag.
        unsafe { SetErrorMode(SEM_NOGPFAULTERRORBOX) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The test starts itself again, since the watchdog ends a whole process.
    #[test]
    fn a_request_that_takes_ever_more_memory_ends_the_process() {
        const IS_THE_HELPER: &str = "FRINGEVIEW_TEST_SWELLS";
        if std::env::var_os(IS_THE_HELPER).is_some() {
            Watchdog::start().unwrap().guard(0, || {
                let _taken = std::hint::black_box(vec![1_u8; 5 << 28]);
                thread::sleep(Duration::from_secs(60));
            });
            return;
        }
        let helper = std::process::Command::new(std::env::current_exe().unwrap())
            .arg("a_request_that_takes_ever_more_memory")
            .env(IS_THE_HELPER, "1")
            .output();
        let status = helper.unwrap().status;
        assert!(
            matches!(Overrun::of(status), Some(Overrun::Memory)),
            "{status}"
        );
    }
}
