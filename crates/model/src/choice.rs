//! Enums that the user chooses from, on the command line or in the window.

use strum::{EnumMessage, VariantArray};

/// An enum whose variants each have a word for flags, a label for the window and a line of help.
///
/// The word is the variant's name in kebab case and the help is its doc comment, both derived by
/// `strum`. So the command line can list them without this crate knowing of a parser.
pub trait Choice:
    Copy + PartialEq + Send + Sync + VariantArray + EnumMessage + Into<&'static str>
{
    /// Returns the name that the window and the legend use.
    fn label(self) -> &'static str;

    fn all() -> impl Iterator<Item = Self> + Clone {
        Self::VARIANTS.iter().copied()
    }

    /// Returns the name that flags take.
    fn word(self) -> &'static str {
        self.into()
    }

    fn from_word(word: &str) -> Option<Self> {
        Self::all().find(|choice| choice.word() == word)
    }
}
