//! The `fringeview` program.

/// It keeps freed memory and uses huge pages. Fresh small pages cost more than decoding a state.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    fringeview::run()
}
