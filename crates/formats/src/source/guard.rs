//! Keeps the process alive when a mapped file shrinks.
//!
//! Touching a page that the file has lost raises SIGBUS on Unix. The handler puts zeros in the map's place and
//! notes it in the map's slot, so readers need no check of their own. Windows does not let a mapped file shrink.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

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
    /// 0 while the slot is free.
    end: AtomicUsize,
    faulted: AtomicBool,
}

impl Slot {
    pub fn cover(&self, map: &memmap2::Mmap) {
        #[cfg(unix)]
        signal::install();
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

    /// The action that was there before, and the size of a page.
    static INSTALLED: OnceLock<(libc::sigaction, usize)> = OnceLock::new();

    pub fn install() {
        // SAFETY: zeros are a valid `sigaction`, and the handler has the signature that `SA_SIGINFO` calls for.
        INSTALLED.get_or_init(|| unsafe {
            let (mut action, mut previous): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
            action.sa_sigaction = on_bus_error as Handler as usize;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
            libc::sigaction(libc::SIGBUS, &action, &mut previous);
            (previous, libc::sysconf(libc::_SC_PAGESIZE) as usize)
        });
    }

    extern "C" fn on_bus_error(signal: c_int, info: *mut siginfo_t, context: *mut c_void) {
        // SAFETY: the system hands a valid `siginfo_t` to the handler.
        let address = unsafe { (*info).si_addr() } as usize;
        let Some((previous, page)) = INSTALLED.get() else {
            return;
        };
        if SLOTS.iter().any(|slot| mend(slot, address, *page)) {
            return;
        }
        // SAFETY: the fault is not ours, and goes to the previous action in the way that it asked for.
        unsafe {
            if previous.sa_flags & libc::SA_SIGINFO != 0 && previous.sa_sigaction > libc::SIG_IGN {
                std::mem::transmute::<usize, Handler>(previous.sa_sigaction)(signal, info, context);
            } else {
                libc::sigaction(signal, previous, std::ptr::null_mut());
                libc::raise(signal);
            }
        }
    }

    /// Whether the address is in the slot's map, and can now be read.
    fn mend(slot: &Slot, address: usize, page: usize) -> bool {
        // Another thread may be filling the slot anew, so its start is read on both sides of its end.
        let (start, end) = (slot.start.load(SeqCst), slot.end.load(SeqCst));
        if !(start..end).contains(&address) || slot.start.load(SeqCst) != start {
            return false;
        }
        slot.faulted.store(true, SeqCst);
        let (first, flags) = (
            start - start % page,
            libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_FIXED,
        );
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
