//! Turns a panic into an error, for libraries that have no other way to tell of a failure.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use fringeview_model::{Error, Result};

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    static CAUGHT: Cell<Option<String>> = const { Cell::new(None) };
}

/// The panic is printed only if `RUST_BACKTRACE` asks for it. Other threads' panics are printed as
/// usual. From the first call on, all of them go to the log file, if there is one.
pub(crate) fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            crate::diagnostics::log_panic(panic);
            if IS_CATCHING.get() {
                CAUGHT.set(Some(panic.to_string().replace('\n', " ")));
            }
            // This thread's panic comes back as a second one, which `render::fonts` catches.
            let is_handled = IS_CATCHING.get()
                || std::thread::current().name() == Some("egui_system_font_provider");
            if !is_handled || std::env::var_os("RUST_BACKTRACE").is_some_and(|wish| wish != "0") {
                print(panic);
            }
        }));
    });
    let was_catching = IS_CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(was_catching);
    outcome.map_err(|_| {
        let place = CAUGHT
            .take()
            .unwrap_or_else(|| "a worker thread panicked".into());
        Error::graphics(format!(
            "a fault in fringeview or the graphics driver: {place}"
        ))
    })
}
