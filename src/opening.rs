//! Opens a run as the window and the command line have it: with the derived fields, and its deck.

use std::path::Path;

use fringeview_analysis::with_derived_fields;
use fringeview_formats::{self as formats, Request};
use fringeview_model::{Model, Result};

const DECK_EXTENSIONS: [&str; 4] = ["k", "key", "dyn", "inp"];

/// A deck that is among the companions is always read; one beside the run only if it is sought.
pub(crate) fn open_run(request: &Request, seeks_deck: bool) -> Result<Model> {
    let mut request = request.clone();
    let named = request.companions.iter().position(|path| is_deck(path));
    let named = named.map(|index| request.companions.remove(index));
    let model = with_derived_fields(formats::open(&request)?);
    if named.is_none() && !seeks_deck {
        return Ok(model);
    }
    Ok(formats::with_deck(&model, named.as_deref(), &request.progress)?.unwrap_or(model))
}

fn is_deck(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    DECK_EXTENSIONS
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}
