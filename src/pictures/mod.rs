//! Pictures, movies and charts as files, for the window and the command line alike.

mod curves;
mod ffmpeg;
mod framing;
mod gif_writer;
mod moment;
mod movie;
mod over_states;
mod palette;
mod sequence;

pub(crate) use curves::{is_table, save_curves};
pub(crate) use gif_writer::GifWriter;
pub(crate) use moment::Moment;
pub(crate) use movie::{Movie, MovieFormat};
pub(crate) use over_states::{add_first_notes, run_span};
pub(crate) use sequence::Sequence;
