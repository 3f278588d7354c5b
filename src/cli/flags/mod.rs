//! The groups of flags that commands share.

mod choice;
mod declared;
mod field;
mod group;
mod input;
mod numbers;
mod states;
mod view;

pub(super) use choice::one_of;
pub(super) use declared::DeclaredFlags;
pub(super) use field::FieldFlags;
pub(super) use group::GroupFlag;
pub(super) use input::{Companions, Input, Minus};
pub(super) use numbers::finite;
pub(super) use states::{SHARD_HELP, STATE_HELP, STATES_HELP, StateChoice, StatesChoice};
pub(super) use view::ViewFlags;
