//! Options that are given as words or numbers in text.

use std::fmt::Display;
use std::str::FromStr;

use fringeview_model::{Choice, Error, Result};
use glam::DVec3;

pub fn finite(text: &str) -> Result<f64, &'static str> {
    match text.trim().parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ => Err("expected a number"),
    }
}

pub fn point(text: &str) -> Result<DVec3, &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|number| finite(number).ok()).collect();
    let point = numbers.and_then(|numbers| <[f64; 3]>::try_from(numbers).ok());
    point.map(DVec3::from).ok_or("expected X,Y,Z")
}

/// An underscore may stand for a hyphen, as programmers write it.
pub fn choice<T: Choice>(option: &str, word: &str) -> Result<T> {
    let found = T::from_word(word).or(T::from_word(&word.replace('_', "-")));
    found.ok_or_else(|| Error::unknown(option, word, T::all().map(Choice::word)))
}

pub fn optional_choice<T: Choice>(option: &str, word: &Option<String>) -> Result<Option<T>> {
    word.as_ref().map(|word| choice(option, word)).transpose()
}

/// Names the option and its text where `parse` fails.
pub fn parsed_by<T, E: Display>(
    option: &str,
    text: &str,
    parse: impl FnOnce(&str) -> Result<T, E>,
) -> Result<T> {
    parse(text).map_err(|cause| Error::request(format!("{option} \"{text}\": {cause}")))
}

pub fn parsed<T: FromStr<Err: Display>>(option: &str, text: &Option<String>) -> Result<Option<T>> {
    let parse = |text: &String| parsed_by(option, text, str::parse);
    text.as_ref().map(parse).transpose()
}

/// The refusal of an option that would change nothing. To pass over it would let the user believe
/// that it had.
pub fn without_effect(option: &str, cause: &str) -> Error {
    Error::request(format!("{option} would have no effect: {cause}"))
}
