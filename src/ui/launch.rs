//! Opens the window on the best graphics driver, opens it again when its device is lost, and turns
//! what can go wrong with that into a message.

use std::time::{Duration, Instant};

use fringeview_model::{Error, Result};
use fringeview_view::ViewFile;

use super::documents::Subject;
use super::window::{Ending, Windows};
use crate::panics::catch_panic;
use crate::render::Gpu;
use crate::{desktop, diagnostics, signals};

/// With so many losses in so many minutes, it is likely the view itself that the driver fails on.
const TOO_MANY_LOSSES: usize = 4;
const MINUTES_OF_LOSSES: u64 = 5;
/// A driver that is being reset refuses for a while. It is asked after each of these pauses.
const MILLISECONDS_BEFORE_REOPENING: [u64; 4] = [500, 2000, 4000, 8000];

pub(crate) fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

/// Returns when the window is closed.
pub(crate) fn run(subject: Option<Subject>, view: Option<ViewFile>) -> Result<()> {
    if !has_display() {
        return Err(Error::graphics(
            "there is no display for the window; `fringeview render` draws pictures without one",
        ));
    }
    diagnostics::start_log_file();
    log::info!("started {}", diagnostics::program_and_system().join(" on "));
    let outcome = desktop::check_window_libraries()
        .and_then(|()| catch_panic(|| run_with_advice(subject, view)).flatten());
    if let Err(fault) = &outcome {
        log::info!("ended by a fault: {fault}");
        desktop::alert(&fault.to_string());
    }
    outcome?;
    log::info!("closed");
    match signals::status() {
        Some(_) => Err(Error::cancelled()),
        None => Ok(()),
    }
}

/// A fault's message also says what is left of the work, and where to read more.
fn run_with_advice(subject: Option<Subject>, view: Option<ViewFile>) -> Result<()> {
    let mut windows = Windows::new(subject, view)?;
    run_until_closed(&mut windows).map_err(|fault| {
        let mut message = fault.to_string();
        if windows.has_view_to_offer() {
            message += ". The next start will offer the last view";
        }
        if let Some(log) = diagnostics::log_path() {
            message += &format!(". The log is {}", log.display());
        }
        Error::new(fault.kind(), message)
    })
}

fn run_until_closed(windows: &mut Windows) -> Result<()> {
    let mut losses = Losses::default();
    let mut ending = windows.show()?;
    loop {
        match ending {
            Ending::Closed => return Ok(()),
            Ending::DeviceLost => {
                losses.add(Instant::now())?;
                log::warn!("the graphics device was lost, so the window is opened again");
                ending = show_again(windows)?;
            }
            Ending::Refused(cause) => {
                return Err(Error::graphics(format!(
                    "the window cannot be drawn: {cause}. {}",
                    Gpu::ADVICE
                )));
            }
        }
    }
}

fn show_again(windows: &mut Windows) -> Result<Ending> {
    let mut refusal = String::new();
    for pause in MILLISECONDS_BEFORE_REOPENING {
        std::thread::sleep(Duration::from_millis(pause));
        match windows.show()? {
            Ending::Refused(cause) => refusal = cause,
            ending => return Ok(ending),
        }
    }
    Err(Error::graphics(format!(
        "the graphics device was lost, and has not come back: {refusal}"
    )))
}

/// When the device was lost lately.
#[derive(Default)]
struct Losses(Vec<Instant>);

impl Losses {
    /// Fails once it is time to give up.
    fn add(&mut self, now: Instant) -> Result<()> {
        let lately = Duration::from_secs(60 * MINUTES_OF_LOSSES);
        self.0.retain(|&earlier| now - earlier < lately);
        self.0.push(now);
        if self.0.len() < TOO_MANY_LOSSES {
            return Ok(());
        }
        Err(Error::graphics(format!(
            "the graphics device was lost {TOO_MANY_LOSSES} times within {MINUTES_OF_LOSSES} \
             minutes: its memory is full, or its driver keeps being reset. Close other programs \
             that use it, show fewer parts, or update the driver"
        )))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_losses_in_quick_succession_end_the_program() {
        let (mut losses, start) = (Losses::default(), Instant::now());
        let mut at_minute = |minute: u64| losses.add(start + Duration::from_secs(60 * minute));
        for minute in [0, 2, 4, 6, 8, 10, 60, 61, 62] {
            assert_eq!(at_minute(minute), Ok(()));
        }
        assert!(at_minute(63).unwrap_err().to_string().contains("4 times"));
    }
}
