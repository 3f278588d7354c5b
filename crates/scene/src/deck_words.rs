//! What the input deck says of a part, in words and as sizes to draw.

use fringeview_model::{DeckSection, Model};
use fringeview_view::short;

/// Returns such as `3 PIECEWISE_LINEAR_PLASTICITY, DP600`.
pub fn material_words(model: &Model, part: i64) -> Option<String> {
    let material = model.deck_part(part)?.material.as_ref()?;
    Some(words(
        &material.id,
        &material.keyword,
        [material.title.clone()],
    ))
}

/// Returns such as `2 SHELL, thickness 1.5`.
pub fn section_words(model: &Model, part: i64) -> Option<String> {
    let section = model.deck_part(part)?.section.as_ref()?;
    let size = |name: &str, size: Option<f64>| {
        size.map_or(String::new(), |size| format!("{name} {}", short(size, 4)))
    };
    let details = [
        section.title.clone(),
        size("thickness", section.thickness),
        size("diameter", section.diameter),
    ];
    Some(words(&section.id, &section.keyword, details))
}

fn words(id: &str, keyword: &str, details: impl IntoIterator<Item = String>) -> String {
    let mut words = vec![format!("{id} {keyword}").trim().to_owned()];
    words.extend(details.into_iter().filter(|detail| !detail.is_empty()));
    words.join(", ")
}

/// Returns a size for each of the model's parts, NaN where there is none; `None` if no part has
/// one.
pub(crate) fn section_sizes(
    model: &Model,
    size: impl Fn(&DeckSection) -> Option<f64>,
) -> Option<Vec<f32>> {
    model.summary.deck.as_ref()?;
    let size_of = |id: i64| size(model.deck_part(id)?.section.as_ref()?);
    let sizes: Vec<f32> = model
        .parts()
        .iter()
        .map(|part| size_of(part.id).unwrap_or(f64::NAN) as f32)
        .collect();
    sizes.iter().any(|size| size.is_finite()).then_some(sizes)
}
