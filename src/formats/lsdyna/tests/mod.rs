//! The reader against generated families.

mod damage;
mod families;
mod mesh;
mod results;

use super::control::{Class, word};
use super::fixture::{Run, STATE_WORDS, assert_fails, assert_warns, member, places, root, rows, state};
use super::writer;
use crate::formats::words::WordFormat;
use crate::model::Model;

const SINGLE: WordFormat = WordFormat::ALL[0];
const DOUBLE: WordFormat = WordFormat::ALL[1];
