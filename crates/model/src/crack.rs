//! Smeared cracks: up to three planes in a solid, each through its centre.

use std::path::PathBuf;

use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::Choice;

/// One cracked plane of one element in one state.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Crack {
    /// An index into the state's mesh.
    pub element: u32,
    /// The plane's normal has unit length, and is in global axes.
    pub normal: [f32; 3],
    pub width: f32,
    pub status: CrackStatus,
}

/// The discriminant is the file's number; 0 there is a plane without a crack.
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    VariantArray,
    IntoStaticStr,
    EnumMessage,
    serde::Serialize,
    serde::Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum CrackStatus {
    /// Cracked, and still carrying tension.
    Softening = 1,
    Closed = 2,
    /// The crack is fully open.
    Open = 3,
}

impl Choice for CrackStatus {
    fn label(self) -> &'static str {
        match self {
            Self::Softening => "softening",
            Self::Closed => "closed",
            Self::Open => "open",
        }
    }
}

impl CrackStatus {
    /// Returns the number that the file and the field `crack_status` use.
    pub fn number(self) -> u8 {
        self as u8
    }

    pub fn from_number(number: i64) -> Option<Self> {
        Self::all().find(|status| i64::from(status.number()) == number)
    }
}

/// How a crack file names its elements.
#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, IntoStaticStr, EnumMessage)]
#[strum(serialize_all = "kebab-case")]
pub enum CrackIds {
    /// By their place among the solids, from 1
    Internal,
    /// By the user's ids
    User,
}

impl Choice for CrackIds {
    fn label(self) -> &'static str {
        match self {
            Self::Internal => "Internal order",
            Self::User => "User ids",
        }
    }
}

/// Says where a model's cracks come from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CrackFile {
    pub path: PathBuf,
    /// This is the reading of the ids that is in use.
    pub ids: CrackIds,
    /// Says whether the other reading is valid too, and names other elements.
    pub both_fit: bool,
}
