//! Flags that take one of an enum's words.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use fringeview_model::Choice;

/// Parses a word of `T`, and lists them all in the help and the completions.
pub(in crate::cli) fn one_of<T: Choice>() -> impl TypedValueParser<Value = T> {
    let words = T::all().map(|choice| {
        let word = PossibleValue::new(choice.word());
        match choice.get_documentation() {
            Some(help) => word.help(help.trim_end_matches('.')),
            None => word,
        }
    });
    PossibleValuesParser::new(words).try_map(|word| T::from_word(&word).ok_or("not a known word"))
}
