//! The types that a declared option can have.

use std::collections::BTreeSet;

use fringeview_model::Choice;

/// An option's value, borrowed so that a flag or a control can set it.
pub enum Value<'a> {
    Switch(&'a mut bool),
    Number(&'a mut f64),
    Count(&'a mut usize),
    Choice(Box<dyn AnyChoice + 'a>),
    Colour(&'a mut [u8; 3]),
    Numbers(&'a mut Vec<f64>),
    Span(&'a mut Option<[f64; 2]>),
    PartIds(&'a mut BTreeSet<i64>),
    Text(&'a mut Option<String>),
}

/// The words of one variant of a [`Choice`].
pub struct Variant {
    pub word: &'static str,
    pub label: &'static str,
    pub help: Option<&'static str>,
}

/// A [`Choice`] of any type, or an optional one. Variants go by their place in the list.
pub trait AnyChoice {
    fn variants(&self) -> Vec<Variant>;
    fn is_optional(&self) -> bool;
    fn chosen(&self) -> Option<usize>;
    /// `None` does nothing to a choice that is not optional.
    fn choose(&mut self, variant: Option<usize>);
}

struct Required<'a, T>(&'a mut T);
struct Optional<'a, T>(&'a mut Option<T>);

fn variants_of<T: Choice>() -> Vec<Variant> {
    let words = |choice: T| Variant {
        word: choice.word(),
        label: choice.label(),
        help: choice.get_documentation(),
    };
    T::all().map(words).collect()
}

impl<T: Choice> AnyChoice for Required<'_, T> {
    fn variants(&self) -> Vec<Variant> {
        variants_of::<T>()
    }

    fn is_optional(&self) -> bool {
        false
    }

    fn chosen(&self) -> Option<usize> {
        T::all().position(|choice| choice == *self.0)
    }

    fn choose(&mut self, variant: Option<usize>) {
        if let Some(choice) = variant.and_then(|variant| T::all().nth(variant)) {
            *self.0 = choice;
        }
    }
}

impl<T: Choice> AnyChoice for Optional<'_, T> {
    fn variants(&self) -> Vec<Variant> {
        variants_of::<T>()
    }

    fn is_optional(&self) -> bool {
        true
    }

    fn chosen(&self) -> Option<usize> {
        T::all().position(|choice| Some(choice) == *self.0)
    }

    fn choose(&mut self, variant: Option<usize>) {
        *self.0 = variant.and_then(|variant| T::all().nth(variant));
    }
}

/// A type that an option can have. `Kind` is inferred: it only keeps the implementations for all
/// choices from overlapping with the others.
pub(crate) trait AsValue<Kind> {
    fn as_value(&mut self) -> Value<'_>;
}

pub(crate) enum PlainKind {}
pub(crate) enum ChoiceKind {}
pub(crate) enum OptionalChoiceKind {}

impl<T: Choice> AsValue<ChoiceKind> for T {
    fn as_value(&mut self) -> Value<'_> {
        Value::Choice(Box::new(Required(self)))
    }
}

impl<T: Choice> AsValue<OptionalChoiceKind> for Option<T> {
    fn as_value(&mut self) -> Value<'_> {
        Value::Choice(Box::new(Optional(self)))
    }
}

macro_rules! plain_values {
    ($($variant:ident: $type:ty,)*) => {
        $(impl AsValue<PlainKind> for $type {
            fn as_value(&mut self) -> Value<'_> {
                Value::$variant(self)
            }
        })*
    };
}

plain_values! {
    Switch: bool,
    Number: f64,
    Count: usize,
    Colour: [u8; 3],
    Numbers: Vec<f64>,
    Span: Option<[f64; 2]>,
    PartIds: BTreeSet<i64>,
    Text: Option<String>,
}
