//! The controls that panels and dialogs share.

mod controls;
mod declared;
mod dialog;
mod icons;
mod text;

pub(super) use controls::{
    choice, drop_down, figures, hint, measured, named, number, point_row, primary, progress_bar,
    remark, removable, rounded, row, segments, subheading, tabs,
};
pub(super) use declared::{declared_rows, declared_rows_of, declared_rows_of_extent};
pub(super) use dialog::{Reply, close_button, confirm_or_cancel, dialog, hanging_dialog};
pub(super) use fringeview_view::{counted, grouped};
pub(super) use icons::{action_button, icon_button, icon_menu, small_icon, small_menu};
pub(super) use text::{entered, has_words, optional_text, search_box};
