//! Keeps the process alive when a mapped file shrinks.
//!
//! On Unix, touching a page that the file has lost raises SIGBUS. The handler puts zeros in the
//! map's place and notes the fault in the map's slot, so readers need no check of their own. A
//! fault at any other address goes to the handler that was there before.
//!
//! Signals belong to the whole process, so the handler is installed only on request, and until
//! then nothing is mapped. On Windows nothing ever is: a mapped file cannot be cut or created anew
//! there, so a solver that starts again would fail.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// Lets the readers map files instead of copying from them, which is quicker for large ones.
///
/// This installs a SIGBUS handler for the rest of the process's life. So it is for a program to
/// call, and not for a library that runs inside someone else's. On Windows it does nothing.
pub fn enable_memory_maps() {
    #[cfg(unix)]
    signal::install();
}

pub(crate) fn are_maps_enabled() -> bool {
    #[cfg(unix)]
    return signal::is_installed();
    #[cfg(not(unix))]
    false
}

pub(super) static SLOTS: [Slot; 4096] = [const {
    Slot {
        start: AtomicUsize::new(0),
        end: AtomicUsize::new(0),
        faulted: AtomicBool::new(false),
    }
}; _];

/// The addresses of one map. A signal handler may take no lock, hence the atomics.
pub(super) struct Slot {
    start: AtomicUsize,
    /// This is 0 while the slot is free.
    end: AtomicUsize,
    faulted: AtomicBool,
}

impl Slot {
    pub fn cover(&self, map: &memmap2::Mmap) {
        self.start.store(map.as_ptr() as usize, SeqCst);
        self.end.store(map.as_ptr() as usize + map.len(), SeqCst);
    }

    pub fn has_faulted(&self) -> bool {
        self.faulted.load(SeqCst)
    }

    pub fn clear(&self) {
        self.end.store(0, SeqCst);
        self.faulted.store(false, SeqCst);
    }
}

#[cfg(unix)]
#[allow(unsafe_code)]
mod signal {
    use std::sync::OnceLock;

    use libc::{c_int, c_void, siginfo_t};

    use super::{SLOTS, SeqCst, Slot};

    type Handler = extern "C" fn(c_int, *mut siginfo_t, *mut c_void);

    struct Installed {
        /// The action that SIGBUS had before.
        previous: libc::sigaction,
        page_size: usize,
    }

    static INSTALLED: OnceLock<Installed> = OnceLock::new();

    pub fn is_installed() -> bool {
        INSTALLED.get().is_some()
    }

    pub fn install() {
        // SAFETY: zeros are a valid `sigaction`, and the handler has the signature that
        // `SA_SIGINFO` calls for.
        INSTALLED.get_or_init(|| unsafe {
            let (mut action, mut previous): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
            action.sa_sigaction = on_bus_error as Handler as usize;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
            libc::sigaction(libc::SIGBUS, &action, &mut previous);
            Installed {
                previous,
                page_size: libc::sysconf(libc::_SC_PAGESIZE) as usize,
            }
        });
    }

    extern "C" fn on_bus_error(signal: c_int, info: *mut siginfo_t, context: *mut c_void) {
        // SAFETY: the system hands a valid `siginfo_t` to the handler.
        let address = unsafe { (*info).si_addr() } as usize;
        let Some(Installed {
            previous,
            page_size,
        }) = INSTALLED.get()
        else {
            return;
        };
        if SLOTS
            .iter()
            .any(|slot| replace_with_zeros(slot, address, *page_size))
        {
            return;
        }
        // SAFETY: the fault is not ours, and goes to the previous action in the way that it asked
        // for.
        unsafe {
            if previous.sa_flags & libc::SA_SIGINFO != 0 && previous.sa_sigaction > libc::SIG_IGN {
                std::mem::transmute::<usize, Handler>(previous.sa_sigaction)(signal, info, context);
            } else {
                libc::sigaction(signal, previous, std::ptr::null_mut());
                libc::raise(signal);
            }
        }
    }

    /// Makes the slot's map readable if the address is in it, and returns whether it did.
    fn replace_with_zeros(slot: &Slot, address: usize, page: usize) -> bool {
        // Another thread may be filling the slot anew, so its start is read on both sides of its
        // end.
        let (start, end) = (slot.start.load(SeqCst), slot.end.load(SeqCst));
        if !(start..end).contains(&address) || slot.start.load(SeqCst) != start {
            return false;
        }
        slot.faulted.store(true, SeqCst);
        let first = start - start % page;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_FIXED;
        // SAFETY: these pages are exactly the map's, which the interrupted thread is borrowing.
        unsafe {
            libc::mmap(
                first as *mut c_void,
                end - first,
                libc::PROT_READ,
                flags,
                -1,
                0,
            ) != libc::MAP_FAILED
        }
    }
}
