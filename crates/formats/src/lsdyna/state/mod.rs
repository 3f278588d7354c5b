//! Lays out the words of a state, and reads any state by its position.
//!
//! A state is its time, then one array after another, with nothing to mark where each starts. So
//! the `globals`, the `layout` of the nodal and element arrays, and the `records` of each kind of
//! element are worked out from the control words, and gathered as `fields`. That gives the length
//! of a state, by which `index` finds each one and checks it against the end markers.
//!
//! The `reader` then fetches only the array that holds the field asked for. It computes what the
//! file leaves out, such as the motion of `rigid` bodies' nodes.

pub(super) mod fields;
pub(super) mod globals;
pub(super) mod index;
pub(super) mod layout;
pub(super) mod reader;
pub(super) mod records;
pub(super) mod rigid;
pub(super) mod thick_shells;
