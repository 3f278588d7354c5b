//! Runs the event loop so that it can be run again, whatever becomes of the window.
//!
//! egui's painter panics on a lost device. A process has only one event loop, which is of no use
//! once a panic has passed through it. So each event is handled under its own guard.

use eframe::UserEvent;
use fringeview_model::{Error, Result};
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::run_on_demand::EventLoopExtRunOnDemand;
use winit::window::WindowId;

use crate::panics::catch_panic;

struct Guard<'a, W> {
    /// It is gone once it has been given up.
    window: Option<W>,
    must_end: &'a dyn Fn() -> bool,
    panic: Option<Error>,
}

/// Returns once the window has closed, has panicked, or `must_end`. In the last two cases it is
/// dropped without being told that the program ends.
pub(super) fn run(
    event_loop: &mut EventLoop<UserEvent>,
    window: impl ApplicationHandler<UserEvent>,
    must_end: &dyn Fn() -> bool,
) -> Result<()> {
    let mut guard = Guard {
        window: Some(window),
        must_end,
        panic: None,
    };
    let outcome = event_loop.run_app_on_demand(&mut guard);
    match guard.panic {
        Some(panic) => Err(panic),
        None => outcome.map_err(|cause| Error::graphics(format!("the window failed: {cause}"))),
    }
}

impl<W> Guard<'_, W> {
    fn pass_on(&mut self, event_loop: &ActiveEventLoop, event: impl FnOnce(&mut W)) {
        let Some(window) = &mut self.window else {
            return;
        };
        self.panic = catch_panic(|| event(window)).err();
        if self.panic.is_some() || (self.must_end)() {
            // A window must be dropped while the loop runs.
            let window = self.window.take();
            let _ = catch_panic(|| drop(window));
            event_loop.exit();
        }
    }
}

impl<W: ApplicationHandler<UserEvent>> ApplicationHandler<UserEvent> for Guard<'_, W> {
    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        self.pass_on(event_loop, |window| window.new_events(event_loop, cause));
    }

    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.pass_on(event_loop, |window| window.resumed(event_loop));
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: UserEvent) {
        self.pass_on(event_loop, |window| window.user_event(event_loop, event));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        self.pass_on(event_loop, |window| {
            window.window_event(event_loop, id, event);
        });
    }

    fn device_event(&mut self, event_loop: &ActiveEventLoop, id: DeviceId, event: DeviceEvent) {
        self.pass_on(event_loop, |window| {
            window.device_event(event_loop, id, event);
        });
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.pass_on(event_loop, |window| window.about_to_wait(event_loop));
    }

    fn suspended(&mut self, event_loop: &ActiveEventLoop) {
        self.pass_on(event_loop, |window| window.suspended(event_loop));
    }

    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        self.pass_on(event_loop, |window| window.exiting(event_loop));
    }

    fn memory_warning(&mut self, event_loop: &ActiveEventLoop) {
        self.pass_on(event_loop, |window| window.memory_warning(event_loop));
    }
}
