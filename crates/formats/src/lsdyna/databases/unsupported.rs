//! LS-DYNA's other files, which are named for what they are.

use fringeview_model::Result;

use crate::source::Source;

const KEYWORDS: [&str; 10] = [
    "*KEYWORD",
    "*TITLE",
    "*CONTROL_",
    "*DATABASE_",
    "*DEFINE_",
    "*ELEMENT_",
    "*INITIAL_",
    "*MAT_",
    "*SECTION_",
    "*SET_",
];

/// Says what the file is, and what to do instead.
pub(crate) fn explain(source: &Source) -> Result<Option<&'static str>> {
    let head = source.head(1 << 16)?;
    let text = String::from_utf8_lossy(&head).to_ascii_uppercase();
    let lines = || {
        text.trim_start_matches('\u{feff}')
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with('$'))
    };
    let extension = source
        .path()
        .extension()
        .unwrap_or_default()
        .to_ascii_lowercase();
    let is_named = ["k", "key", "dyn"].iter().any(|known| extension == *known);
    let is_deck = lines().next().is_some_and(|line| line.starts_with('*'))
        && (is_named
            || lines().any(|line| KEYWORDS.iter().any(|keyword| line.starts_with(keyword))));
    Ok(is_deck.then_some(
        "this is an LS-DYNA keyword deck, the solver's input; run it, and open the \
             d3plot that it writes",
    ))
}
