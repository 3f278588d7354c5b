//! From the model to other programs' files.
