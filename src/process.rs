//! Settings of the process itself, made once before any thread starts.

/// `is_headless` says that no window will be opened.
pub(crate) fn prepare(is_headless: bool) {
    keep_freed_memory();
    outlive_a_file_size_limit();
    fringeview_formats::enable_memory_maps();
    // Mesa's device-selection layer looks for a desktop, and complains on standard error where
    // there is none.
    if is_headless
        && cfg!(target_os = "linux")
        && std::env::var_os("XDG_RUNTIME_DIR").is_none()
        && is_only_thread()
    {
        // SAFETY: no other thread exists that could read the environment.
        #[allow(unsafe_code)]
        unsafe {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
    }
}

/// A program that calls [`crate::run`] may have started threads of its own.
fn is_only_thread() -> bool {
    std::fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() == 1)
}

/// Every state, and every picture of a software adapter, needs the buffers that the one before has
/// freed. glibc would hand them back to the kernel, and fresh pages cost more than all the
/// decoding.
fn keep_freed_memory() {
    // Each thread would reserve its own spare memory, and `ulimit` counts it all.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if fringeview_model::address_limit().is_none() {
        for (setting, mebibytes) in [
            (libc::M_MMAP_THRESHOLD, 32),
            (libc::M_TRIM_THRESHOLD, 256),
            (libc::M_TOP_PAD, 64),
        ] {
            // SAFETY: this only tunes the allocator, which takes its own lock.
            #[allow(unsafe_code)]
            unsafe {
                libc::mallopt(setting, mebibytes << 20);
            }
        }
    }
}

/// Batch systems set one. Writing past it then fails like a full disk, and the unfinished file is
/// removed.
fn outlive_a_file_size_limit() {
    #[cfg(unix)]
    // SAFETY: ignoring a signal runs no code.
    #[allow(unsafe_code)]
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}
