//! The controls that panels and dialogs share.

mod controls;
mod declared;
mod dialog;

pub(super) use controls::{
    choice, drop_down, grouped, hint, number, primary, progress_bar, removable, rounded, row,
};
pub(super) use declared::{declared_rows, declared_rows_of, declared_rows_of_extent};
pub(super) use dialog::{Reply, close_button, confirm_or_cancel, dialog};
