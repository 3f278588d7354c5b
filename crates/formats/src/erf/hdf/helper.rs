//! Runs HDF5 in a second process of the program, so that a file on which it crashes costs only one
//! answer.

use std::io::{self, BufReader, BufWriter};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::sync::{Arc, LazyLock, OnceLock};

use parking_lot::{Mutex, MutexGuard};
use serde::de::DeserializeOwned;

use super::library::Library;
use super::message::{Message, Question, Request};
use super::pipe::{PollingReader, unbuffered};
use super::watchdog::{Overrun, Watchdog};

/// The one argument that makes the program a helper.
pub const SERVE_HDF5: &str = "--serve-hdf5";
/// A helper sends these bytes first.
const GREETING: &[u8; 16] = b"fringeview hdf5\n";
/// Each costs seconds, and one fault can lie on the way to every block.
const MOST_OVERRUNS: u32 = 3;

pub(super) const NO_MEMORY: &str = "there is not enough memory for its values";

static COMMAND: OnceLock<Box<dyn Fn() -> Command + Send + Sync>> = OnceLock::new();
static HOST: LazyLock<Mutex<Host>> = LazyLock::new(|| Mutex::new(Host::Absent));

/// `command` must start a process that calls [`serve_hdf5`]. Without one, HDF5 runs in this process.
pub fn isolate_hdf5(command: impl Fn() -> Command + Send + Sync + 'static) {
    COMMAND.get_or_init(|| Box::new(command));
}

/// Answers requests until standard input ends.
pub fn serve_hdf5() -> io::Result<()> {
    let mut input = BufReader::new(PollingReader::new(unbuffered(io::stdin())?));
    let mut output = BufWriter::new(unbuffered(io::stdout())?);
    let (mut library, watchdog) = (Library::default(), Watchdog::start()?);
    Message {
        facts: GREETING.into(),
        words: Vec::new(),
    }
    .send(&mut output)?;
    while let Ok(message) = Message::receive(&mut input) {
        let request: Request = serde_json::from_slice(&message.facts)?;
        watchdog
            .guard(request.bytes, || library.answer(&request))
            .send(&mut output)?;
    }
    Ok(())
}

/// A session lasts for as long as one file is open.
pub(super) struct Session {
    number: u64,
    file: Arc<Path>,
    overruns: AtomicU32,
}

impl Session {
    pub fn new(file: &Arc<Path>) -> Self {
        static SESSIONS: AtomicU64 = AtomicU64::new(0);
        Self {
            number: SESSIONS.fetch_add(1, Relaxed),
            file: file.clone(),
            overruns: AtomicU32::new(0),
        }
    }

    /// The facts and the words of the answer. See [`Request`].
    pub fn ask<T: DeserializeOwned>(
        &self,
        path: &str,
        question: Question,
        bytes: u64,
    ) -> Result<(T, Vec<u64>), String> {
        if self.overruns.load(Relaxed) >= MOST_OVERRUNS {
            return Err(format!(
                "it is not tried, since HDF5 was stopped at {MOST_OVERRUNS} other places"
            ));
        }
        let Message { facts, words } = Host::of_this_process()
            .answer(&self.request(path, question, bytes))
            .map_err(|failure| {
                self.overruns
                    .fetch_add(matches!(failure, HelperFailure::Stopped(_)).into(), Relaxed);
                failure.cause()
            })?;
        let facts: Result<T, String> =
            serde_json::from_slice(&facts).map_err(|cause| cause.to_string())?;
        Ok((facts?, words))
    }

    fn request(&self, path: &str, question: Question, bytes: u64) -> Request {
        let path = if path.is_empty() { "/" } else { path }.into();
        Request {
            session: self.number,
            file: self.file.as_os_str().into(),
            path,
            question,
            bytes,
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let mut host = Host::of_this_process();
        if !matches!(*host, Host::Absent) {
            drop(host.answer_once(&self.request("", Question::Close, 0)));
        }
    }
}

/// Says where HDF5 runs. It serves one thread at a time in any case.
enum Host {
    /// HDF5 has not been started yet, or its helper has ended.
    Absent,
    Helper(Helper),
    Here(Library),
}

/// Says why a helper gave no answer.
enum HelperFailure {
    Stopped(Overrun),
    Crashed(String),
    NoMemory,
}

impl HelperFailure {
    fn cause(&self) -> String {
        match self {
            Self::Stopped(Overrun::Time) => "it is damaged: HDF5 does not finish reading it".into(),
            Self::Stopped(Overrun::Memory) => {
                "it is damaged: HDF5 takes ever more memory to read it".into()
            }
            Self::Crashed(how) => {
                format!("HDF5 crashes on it ({how}); it is damaged, or too large for the memory")
            }
            Self::NoMemory => NO_MEMORY.into(),
        }
    }
}

impl Host {
    /// A forked process starts a helper of its own, and leaves its parent's alive.
    fn of_this_process() -> MutexGuard<'static, Self> {
        let mut host = HOST.lock();
        if matches!(&*host, Self::Helper(helper) if helper.owner != std::process::id()) {
            std::mem::forget(std::mem::replace(&mut *host, Self::Absent));
        }
        host
    }

    fn answer(&mut self, request: &Request) -> Result<Message, HelperFailure> {
        match self.answer_once(request) {
            // An earlier request may have done the harm, or a signal from outside.
            Err(HelperFailure::Crashed(_)) => self.answer_once(request),
            outcome => outcome,
        }
    }

    fn answer_once(&mut self, request: &Request) -> Result<Message, HelperFailure> {
        match self {
            Self::Here(library) => Ok(library.answer(request)),
            Self::Helper(helper) => {
                let answer = helper.answer(request);
                if let Err(failure) = &answer {
                    log::debug!(
                        "the HDF5 helper ended at {} and will be replaced: {}",
                        request.path,
                        failure.cause()
                    );
                    *self = Self::Absent;
                }
                answer
            }
            Self::Absent => {
                let helper = COMMAND.get().and_then(|command| Helper::start(command()));
                *self = match helper {
                    Some(helper) => {
                        log::debug!("started the HDF5 helper, process {}", helper.process.id());
                        Self::Helper(helper)
                    }
                    None => {
                        log::debug!(
                            "HDF5 runs in this process; the helper program is {:?}",
                            COMMAND.get().map(|command| command())
                        );
                        Self::Here(Library::default())
                    }
                };
                self.answer_once(request)
            }
        }
    }
}

struct Helper {
    /// The id of the process that started it.
    owner: u32,
    process: Child,
    input: BufWriter<ChildStdin>,
    output: BufReader<PollingReader>,
}

impl Helper {
    fn start(mut command: Command) -> Option<Self> {
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        // A console program that the window starts would get a console of its own.
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(
            &mut command,
            windows_sys::Win32::System::Threading::CREATE_NO_WINDOW,
        );
        let mut process = command.spawn().ok()?;
        let input = BufWriter::new(process.stdin.take()?);
        let output = BufReader::new(PollingReader::new(unbuffered(process.stdout.take()?).ok()?));
        let mut helper = Self {
            owner: std::process::id(),
            process,
            input,
            output,
        };
        (Message::receive(&mut helper.output).ok()?.facts == GREETING).then_some(helper)
    }

    fn answer(&mut self, request: &Request) -> Result<Message, HelperFailure> {
        let sent = Message::new(request, Vec::new()).send(&mut self.input);
        sent.and_then(|()| Message::receive(&mut self.output))
            .map_err(|cause| match cause.kind() {
                io::ErrorKind::OutOfMemory => HelperFailure::NoMemory,
                _ => match self.process.wait() {
                    Ok(status) => Overrun::of(status).map_or_else(
                        || HelperFailure::Crashed(status.to_string()),
                        HelperFailure::Stopped,
                    ),
                    Err(cause) => HelperFailure::Crashed(cause.to_string()),
                },
            })
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        drop(self.process.kill().and_then(|()| self.process.wait()));
    }
}
