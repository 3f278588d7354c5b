//! Drives the built program: its real window on an X server of its own, and its commands with no
//! display.
#![cfg(target_os = "linux")]

mod baselines;
mod commands;
mod desk;
mod desktop;
#[cfg(feature = "erf")]
mod erf;
mod extremes;
mod flags;
mod flow;
mod limits;
mod output;
mod recovery;
mod report;
mod rerun;
mod thumbnails;
mod window;
