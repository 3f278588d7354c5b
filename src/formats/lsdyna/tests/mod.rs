//! The reader against generated families.

mod damage;
mod families;
mod mesh;
mod results;

use super::control::{Class, word};
use super::fixture::{Run, STATE_WORDS, member, places, root, rows, state};
use super::writer;
use crate::formats::words::WordFormat;
use crate::model::Model;

const SINGLE: WordFormat = WordFormat::ALL[0];
const DOUBLE: WordFormat = WordFormat::ALL[1];

#[track_caller]
fn assert_warns(model: &Model, text: &str) {
    assert!(model.warnings().iter().any(|warning| warning.contains(text)), "{:?}", model.warnings());
}

#[track_caller]
fn assert_fails(result: crate::error::Result<Model>, text: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(text), "{message}");
}
