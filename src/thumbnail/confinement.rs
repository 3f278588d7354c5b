//! Runs a process within limits of time and memory that no file can get round.
//!
//! The limits must be set before the program starts, since its allocator reserves memory before
//! `main`. A process of its own can also be stopped while it waits for a slow disk, and its crash
//! is only a failure.

use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub seconds: u32,
    pub mebibytes: u32,
}

/// Returns what the process prints, if it succeeds. Whatever it has started ends with it.
pub(crate) fn run_confined(mut command: Command, limits: Limits) -> io::Result<Vec<u8>> {
    command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .process_group(0);
    // SAFETY: between fork and exec, it makes only system calls and allocates nothing.
    #[allow(unsafe_code)]
    unsafe {
        command.pre_exec(move || limits.impose());
    }
    let mut child = command.spawn()?;
    let (sender, printed) = mpsc::channel();
    if let Some(mut pipe) = child.stdout.take() {
        std::thread::spawn(move || {
            let mut bytes = Vec::new();
            let _ = sender.send(pipe.read_to_end(&mut bytes).map(|_| bytes));
        });
    }
    let printed = printed.recv_timeout(Duration::from_secs(limits.seconds.into()));
    // SAFETY: the child has not been waited for, so the number is still that of its group.
    #[allow(unsafe_code)]
    unsafe {
        libc::killpg(child.id().cast_signed(), libc::SIGKILL);
    }
    // A process that hangs on a dead server may not even die, so it is not waited for.
    let printed =
        printed.map_err(|_| io::Error::other(format!("it took over {} s", limits.seconds)))?;
    match child.wait()? {
        status if status.success() => printed,
        status => Err(io::Error::other(format!("it ended with {status}"))),
    }
}

impl Limits {
    #[allow(unsafe_code)]
    fn impose(self) -> io::Result<()> {
        let wanted = [
            (
                libc::RLIMIT_DATA,
                libc::rlim_t::from(self.mebibytes).saturating_mul(1 << 20),
            ),
            (libc::RLIMIT_CORE, 0),
        ];
        for (resource, most) in wanted {
            let mut limit = libc::rlimit {
                rlim_cur: most,
                rlim_max: most,
            };
            // SAFETY: the call only fills the struct.
            unsafe { libc::getrlimit(resource, &mut limit) };
            // The user's own limit stays if it is lower.
            limit.rlim_cur = limit.rlim_cur.min(most);
            // SAFETY: the call only reads the struct.
            if unsafe { libc::setrlimit(resource, &limit) } != 0 {
                return Err(io::Error::last_os_error());
            }
        }
        // The alarm ends the process if its parent is killed before it can.
        // SAFETY: it only sets a timer.
        unsafe { libc::alarm(self.seconds.saturating_add(1)) };
        Ok(())
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    fn shell(line: &str, seconds: u32) -> Result<String, String> {
        let mut command = Command::new("sh");
        command.args(["-c", line]);
        let limits = Limits {
            seconds,
            mebibytes: 64,
        };
        match run_confined(command, limits) {
            Ok(printed) => Ok(String::from_utf8_lossy(&printed).into()),
            Err(cause) => Err(cause.to_string()),
        }
    }

    #[test]
    fn the_process_has_its_limits_and_only_a_success_counts() {
        assert_eq!(shell("ulimit -d; ulimit -c", 600).unwrap(), "65536\n0\n");
        let crash = shell("echo half; kill -ABRT $$", 600).unwrap_err();
        assert!(crash.contains("SIGABRT"), "{crash}");
    }

    #[test]
    fn a_process_that_never_ends_is_given_up() {
        let refusal = shell("trap '' ALRM TERM; tail -f /dev/null", 1).unwrap_err();
        assert_eq!(refusal, "it took over 1 s");
    }
}
