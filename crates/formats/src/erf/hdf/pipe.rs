//! The ends of the pipes between the program and its helper.

use std::fs::File;
use std::io::{self, Read};
use std::time::{Duration, Instant};

/// Most requests take less than this, and less than it takes to wake a sleeping processor.
const STAYS_AWAKE: Duration = Duration::from_micros(200);
/// On a busy machine, each look would hand the processor to another program for milliseconds. After
/// one such look there are none for this long.
const PAUSE_WHEN_BUSY: Duration = Duration::from_millis(250);
const SLOWEST_LOOK: Duration = Duration::from_millis(1);

#[cfg(unix)]
use std::os::fd::AsFd as End;
#[cfg(windows)]
use std::os::windows::io::AsHandle as End;

/// Without the buffer of a standard stream, which would search the values for line ends.
pub(super) fn unbuffered(end: impl End) -> io::Result<File> {
    #[cfg(unix)]
    let own = end.as_fd().try_clone_to_owned();
    #[cfg(windows)]
    let own = end.as_handle().try_clone_to_owned();
    own.map(Into::into)
}

/// Looks out for the next bytes for a moment before it sleeps.
pub(super) struct PollingReader {
    pipe: File,
    looks_again_at: Instant,
}

impl PollingReader {
    pub fn new(pipe: File) -> Self {
        Self {
            pipe,
            looks_again_at: Instant::now(),
        }
    }
}

impl Read for PollingReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = Instant::now();
        if start >= self.looks_again_at {
            while is_known_to_be_empty(&self.pipe) && start.elapsed() < STAYS_AWAKE {
                std::thread::yield_now();
            }
            if start.elapsed() > SLOWEST_LOOK {
                self.looks_again_at = start + PAUSE_WHEN_BUSY;
            }
        }
        self.pipe.read(buffer)
    }
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn is_known_to_be_empty(pipe: &File) -> bool {
    let mut asked = libc::pollfd {
        fd: std::os::fd::AsRawFd::as_raw_fd(pipe),
        events: libc::POLLIN,
        revents: 0,
    };
    // SAFETY: the list has the one entry that is stated.
    unsafe { libc::poll(&mut asked, 1, 0) == 0 }
}

#[cfg(not(unix))]
fn is_known_to_be_empty(_: &File) -> bool {
    false
}
