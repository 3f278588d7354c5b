//! Force, moment and area through a plane.
