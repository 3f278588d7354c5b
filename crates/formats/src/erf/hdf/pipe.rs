//! The ends of the pipes between the program and its helper.

use std::fs::File;
use std::io::{self, Read};
use std::time::{Duration, Instant};

/// Most requests take less than this, and less than it takes to wake a sleeping processor.
const STAYS_AWAKE: Duration = Duration::from_micros(200);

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
pub(super) struct PollingReader(pub File);

impl Read for PollingReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = Instant::now();
        while is_known_to_be_empty(&self.0) && start.elapsed() < STAYS_AWAKE {
            std::thread::yield_now();
        }
        self.0.read(buffer)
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
