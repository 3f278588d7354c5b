//! Works out what a root file holds, and where.
//!
//! A root starts with 64 control words, and perhaps some more. They give the file's `signature`,
//! and `control` parses them once into named fields. Nothing marks the `sections` that follow, so
//! each is found by adding up the lengths of those before it. `root` finds where the mesh ends,
//! and reads the `titles` and any states that come after it.

pub(super) mod control;
pub(super) mod root;
pub(super) mod sections;
pub(super) mod signature;
pub(super) mod titles;
