//! The `fringeview` program.

fn main() -> std::process::ExitCode {
    fringeview::run()
}
