//! Opens a run as the window and the command line have it: with the derived fields, and its deck.

use fringeview_analysis::with_derived_fields;
use fringeview_formats::{self as formats, Request};
use fringeview_model::{Model, Result};

/// A deck that is among the companions is always read; one beside the run only if it is sought.
pub(crate) fn open_run(request: &Request, seeks_deck: bool) -> Result<Model> {
    let mut request = request.clone();
    let named = request
        .companions
        .iter()
        .position(|path| formats::is_keyword_deck(path));
    let named = named.map(|index| request.companions.remove(index));
    let model = with_derived_fields(formats::open(&request)?);
    if named.is_none() && !seeks_deck {
        return Ok(model);
    }
    Ok(formats::with_deck(&model, named.as_deref(), &request.progress)?.unwrap_or(model))
}
