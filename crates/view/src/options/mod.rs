//! Options that are declared once, with their type, default, range and words.
//!
//! An entry of the `options!` macro reads
//!
//! ```text
//! /// The help of the flag, and the tooltip of the control.
//! opacity: f64 = 0.25 => option("Opacity")
//!     .limits(0.0..=1.0)
//!     .flag(Heading::Tools, "opacity", "SHARE")
//!     .place(Place::Arrange),
//! ```
//!
//! The macro makes the struct and its default, and lists the options through [`Options`]. The
//! command line builds its flags from that list, the window its controls, and the view file takes
//! its defaults and limits from it. An entry without `=>` is too particular for that, and has a
//! flag and a control written for it.

mod spec;
mod value;

pub(crate) use spec::option;
pub use spec::{Condition, Flag, Heading, Need, Place, Slider, Spec};
use value::AsValue;
pub use value::{AnyChoice, Value};

/// A struct that `options!` has declared.
pub trait Options {
    /// Lists the declared options in their order, with those of nested structs.
    fn options(&mut self) -> Vec<Declared<'_>>;
}

/// One option of one settings value.
pub struct Declared<'a> {
    pub spec: Spec,
    /// The entry's doc comment.
    pub help: &'static str,
    pub value: Value<'a>,
}

impl Declared<'_> {
    /// Brings a number that is outside its limits to the nearer one.
    pub fn keep_within_limits(&mut self) {
        let Some(limits) = &self.spec.limits else {
            return;
        };
        let (least, most) = (*limits.start(), *limits.end());
        match &mut self.value {
            Value::Number(number) => **number = number.clamp(least, most),
            Value::Count(count) => **count = (**count).clamp(least as usize, most as usize),
            _ => {}
        }
    }
}

/// What may follow `=>` for a field of type `T`. See [`AsValue`] for `Kind`.
pub(crate) trait Declaration<T, Kind> {
    fn list<'a>(self, help: &'static str, field: &'a mut T) -> Vec<Declared<'a>>;
}

impl<T: AsValue<Kind>, Kind> Declaration<T, Kind> for Spec {
    fn list<'a>(self, help: &'static str, field: &'a mut T) -> Vec<Declared<'a>> {
        vec![Declared {
            spec: self,
            help: help.trim(),
            value: field.as_value(),
        }]
    }
}

/// Marks a field that is a struct of options itself.
pub(crate) struct Nested;

impl<T: Options> Declaration<T, Nested> for Nested {
    fn list<'a>(self, _help: &'static str, field: &'a mut T) -> Vec<Declared<'a>> {
        field.options()
    }
}

macro_rules! options {
    (
        $(#[$attribute:meta])*
        pub struct $name:ident {
            $(
                $(#[doc = $doc:literal])*
                $field:ident: $type:ty = $default:expr $(=> $declaration:expr)?,
            )*
        }
    ) => {
        $(#[$attribute])*
        #[derive(Debug, Clone, PartialEq)]
        pub struct $name {
            $($(#[doc = $doc])* pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl $crate::options::Options for $name {
            fn options(&mut self) -> Vec<$crate::options::Declared<'_>> {
                use $crate::options::Declaration;
                let mut all = Vec::new();
                $(
                    let _help = concat!($($doc),*);
                    $(all.extend($declaration.list(_help, &mut self.$field));)?
                )*
                all
            }
        }
    };
}

pub(crate) use options;
