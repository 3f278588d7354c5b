//! `*PART` and its options.

use fringeview_model::DeckSection;

use super::card::{Card, Fault, Id};
use super::contents::{Part, SectionOfPart};
use super::read::Context;

/// Each of these options adds one card to a part.
const ONE_CARD_OPTIONS: [&str; 5] = ["REPOSITION", "CONTACT", "PRINT", "ATTACHMENT", "FIELD"];
const OTHER_OPTIONS: [&str; 4] = ["INERTIA", "NODES", "AVERAGED", "ID"];

/// `options` is what follows `*PART_`.
pub(super) fn read(context: &mut Context, options: &str) -> Result<(), Fault> {
    let options: Vec<&str> = options.split('_').filter(|word| !word.is_empty()).collect();
    let is_known = |word| ONE_CARD_OPTIONS.contains(word) || OTHER_OPTIONS.contains(word);
    match options.first() {
        Some(&"COMPOSITE") => return read_composite(context, &options),
        // These make parts and elements that no card lists.
        Some(&"DUPLICATE" | &"STACKED") => context.contents.has_gaps = true,
        _ => {}
    }
    // Such keywords as `*PART_MOVE` refer to a part, but define none.
    if !options.iter().all(is_known) {
        return Ok(());
    }
    let further_cards = options
        .iter()
        .filter(|word| ONE_CARD_OPTIONS.contains(word));
    let further_cards = further_cards.count();
    while !context.cards.are_spent() {
        let title = context.cards.title();
        let card = context.cards.take();
        let id = card.own_id()?;
        let section = context.tolerate(card.id(1)).flatten();
        let section = section.map(|id| id.plus(context.transform.sections));
        let section = section.map_or(SectionOfPart::Unknown, SectionOfPart::Named);
        let material = context.tolerate(card.id(2)).flatten();
        define(context, &card, id, title, material, section);
        if options.contains(&"INERTIA") {
            let has_local_axes = context.cards.take().integer(4)? == 1;
            context.cards.skip(2 + usize::from(has_local_axes));
        }
        context.cards.skip(further_cards);
    }
    Ok(())
}

/// A composite part lists its layers up to the next keyword, each with a material and a thickness.
fn read_composite(context: &mut Context, options: &[&str]) -> Result<(), Fault> {
    let title = context.cards.title();
    let card = context.cards.take();
    let id = card.own_id()?;
    context.cards.skip_if_starts_with("OPTCARD");
    context
        .cards
        .skip(usize::from(options.contains(&"CONTACT")));
    let layers = read_layers(context, if options.contains(&"LONG") { 1 } else { 2 });
    let layers = context
        .tolerate(layers)
        .filter(|_| !context.block.is_encrypted);
    let layers = layers.unwrap_or_default();
    let material = layers.first().map(|(material, _)| material.clone());
    let material = material.filter(|first| layers.iter().all(|(other, _)| other == first));
    let thickness = layers.iter().map(|(_, thickness)| thickness).sum();
    // The layers of a thick shell only share out the thickness that its nodes give it.
    let is_thick = options.contains(&"TSHELL");
    let section = DeckSection {
        keyword: if is_thick { "TSHELL" } else { "SHELL" }.into(),
        title: "composite".into(),
        thickness: context.transform.size(thickness).filter(|_| !is_thick),
        ..DeckSection::default()
    };
    let section = SectionOfPart::Own(section);
    define(context, &card, id, title, material, section);
    Ok(())
}

fn read_layers(context: &mut Context, per_card: usize) -> Result<Vec<(Id, f64)>, Fault> {
    let mut layers = Vec::new();
    while let Some(card) = context.cards.next_filled(context.cards.format.width()) {
        for first in (0..per_card).map(|layer| 4 * layer) {
            // A layer with no thickness only keeps the numbering of the others.
            if let (Some(material), thickness) = (card.id(first)?, card.real(first + 1)?)
                && thickness != 0.0
            {
                layers.push((material, thickness));
            }
        }
    }
    Ok(layers)
}

fn define(
    context: &mut Context,
    card: &Card,
    id: Id,
    title: String,
    material: Option<Id>,
    section: SectionOfPart,
) {
    let transform = context.transform;
    let part = Part {
        title: transform.title(title),
        file: context.file,
        material: material.map(|id| id.plus(transform.materials)),
        section,
    };
    let parts = &mut context.contents.parts;
    let outcome = parts.define("part", id.plus(transform.parts), part);
    context.tolerate(outcome.map_err(|cause| card.fault(cause)));
}
