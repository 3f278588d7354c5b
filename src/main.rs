//! The `fringeview` program.

/// It keeps freed memory and uses huge pages. Fresh small pages cost more than decoding a state.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_purge_delay`, which the bindings do not name.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;

fn main() -> std::process::ExitCode {
    // In milliseconds: long enough for the next state to reuse a buffer, yet what opening needed is
    // soon given back.
    // SAFETY: options may be set while no other thread exists.
    #[allow(unsafe_code)]
    unsafe {
        libmimalloc_sys::mi_option_set(PURGE_DELAY, 100);
    }
    fringeview::run()
}
