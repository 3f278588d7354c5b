//! Pictures, movies and charts as files, for the window and the command line alike.

mod curves;
mod ffmpeg;
mod movie;
mod sequence;

pub(crate) use curves::save_curves;
pub(crate) use movie::{Movie, MovieFormat};
pub(crate) use sequence::{Moment, Sequence};
