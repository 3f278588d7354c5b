//! The panels around the views. Each reads the document's contents and edits its layout.

mod assemblies;
mod axes;
pub(super) mod chips;
pub(super) mod crash_offer;
mod curve_list;
mod curves;
mod field_groups;
mod fringe;
mod lists;
mod menu;
pub(super) mod notices;
mod part_search;
mod part_table;
mod parts;
mod playback;
mod sets;
pub(super) mod start;
mod status;
pub(super) mod timeline;
pub(super) mod toolbar;

use fringeview_view::Layout;
pub(super) use lists::Lists;
pub(super) use part_table::PartTablePanel;
pub(super) use playback::Playback;
pub(super) use status::Status;

use super::action::Action;
use super::documents::{Contents, Document, Focus};

/// What a panel is lent.
pub(super) struct Desk<'a> {
    pub contents: &'a Contents,
    pub layout: &'a mut Layout,
    pub focus: &'a mut Focus,
    pub actions: &'a mut Vec<Action>,
}

impl Document {
    pub fn desk<'a>(&'a mut self, actions: &'a mut Vec<Action>) -> Desk<'a> {
        Desk {
            contents: &self.contents,
            layout: &mut self.layout,
            focus: &mut self.focus,
            actions,
        }
    }
}
