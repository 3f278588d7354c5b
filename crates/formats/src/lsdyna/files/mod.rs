//! Finds the files of a run, and reads words from them.
//!
//! A run is a `family`: a root file with the mesh, and numbered members with the states. The solver
//! cuts its output at a fixed size, so a mesh or a state can run on from one file into the next. A
//! `volume` joins such files into one range of bytes. A `cursor` is a position in a volume. It
//! knows the word size and the byte order, and checks every length against the files.

pub(super) mod cursor;
pub(super) mod family;
pub(super) mod volume;
