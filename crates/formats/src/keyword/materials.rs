//! `*MAT`. Only the kind, the id and the title of a material are read.

use fringeview_model::DeckMaterial;

use super::card::Fault;
use super::material_names::name_of;
use super::read::Context;

/// `name` is what follows `*MAT_`.
pub(super) fn read(context: &mut Context, name: &str) -> Result<(), Fault> {
    let first_word = name.split('_').next().unwrap_or_default();
    // Thermal materials have ids of their own, and the others add to a material.
    let is_thermal = matches!(first_word.as_bytes(), b"THERMAL" | [b'T', b'0'..=b'9', ..]);
    if is_thermal || matches!(first_word, "" | "ADD" | "NONLOCAL") {
        return Ok(());
    }
    let keyword = match name_of(first_word) {
        Some(known) => format!("{known}{}", &name[first_word.len()..]),
        None => name.into(),
    };
    let title = context.optional_title();
    let card = context.cards.take();
    let id = card.own_id()?.plus(context.transform.materials);
    let material = DeckMaterial {
        id: id.to_string(),
        is_rigid: matches!(keyword.as_str(), "RIGID" | "RIGID_DISCRETE"),
        keyword,
        title,
    };
    let outcome = context.contents.materials.define("material", id, material);
    context.tolerate(outcome.map_err(|cause| card.fault(cause)));
    Ok(())
}
