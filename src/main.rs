//! The `fringeview` program.

/// It keeps freed memory and uses huge pages. Fresh small pages cost more than decoding a state.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_purge_delay`, which the bindings do not name.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;

/// The allocator reserves a gigabyte at its first use, which comes before `main`. `ulimit` counts
/// all of that, and would leave the graphics driver nothing.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
#[unsafe(link_section = ".init_array")]
#[used]
static RESERVE_LITTLE_UNDER_A_LIMIT: extern "C" fn() = {
    /// `mi_option_arena_reserve`, in KiB.
    const ARENA_RESERVE: libmimalloc_sys::mi_option_t = 23;

    extern "C" fn reserve_little_under_a_limit() {
        if fringeview_model::address_limit().is_some() {
            // SAFETY: options may be set while no other thread exists.
            unsafe { libmimalloc_sys::mi_option_set(ARENA_RESERVE, 32 << 10) };
        }
    }
    reserve_little_under_a_limit
};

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
