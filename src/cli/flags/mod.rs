//! The groups of flags that commands share.

mod axes;
mod blanking;
mod choice;
mod declared;
mod field;
mod input;
mod inside;
mod layout;
mod limits;
mod numbers;
mod sampled;
mod seeds;
mod selection;
mod states;
mod units;
mod view;

pub(super) use axes::AxesFlag;
pub(super) use blanking::{BlankingFlags, SetFlag};
pub(super) use choice::one_of;
pub(super) use declared::DeclaredFlags;
pub(super) use field::{FieldFlags, split_field};
pub(super) use fringeview_reading::TypedId;
pub(super) use fringeview_reading::planes::plane;
pub(super) use fringeview_reading::words::{finite, point};
pub(super) use input::{Companions, Input, Minus, definition};
pub(super) use layout::LayoutFlags;
pub(super) use limits::limit;
pub(super) use numbers::positive;
pub(super) use sampled::SampledFlags;
pub(super) use seeds::SeedFlags;
pub(super) use selection::SelectionFlags;
pub(super) use states::{SHARD_HELP, STATE_HELP, STATES_HELP, StateChoice, StatesChoice, TimeFlag};
pub(super) use units::{ShownUnitsFlags, UnitsFlag};
pub(super) use view::ViewFlags;

const NOTHING_MOVES: &str = "nothing deforms the picture; --deform-by names a field that would";
const CRACKS_ARE_OFF: &str = "no cracks are drawn";

pub(super) fn without_effect(flag: &str, cause: &str) -> fringeview_model::Error {
    fringeview_reading::words::without_effect(&format!("--{flag}"), cause)
}
