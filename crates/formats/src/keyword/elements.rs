//! `*NODE` and `*ELEMENT`. The mesh comes from the results, so only the ids are read, to check that
//! the deck is the run's.

use fringeview_model::ElementKind;

use super::card::{Card, Cards, Fault, Id};
use super::read::Context;
use super::tally::Tally;

pub(super) fn read_nodes(context: &mut Context) -> Result<(), Fault> {
    let width = context.cards.format.mesh_width();
    while let Some(card) = context.cards.next_filled(width) {
        let id = card.integer(0)?.saturating_add(context.transform.nodes);
        context.contents.nodes.push(id);
        if context.progress.check().is_err() {
            break;
        }
    }
    Ok(())
}

/// `name` is what follows `*ELEMENT_`.
pub(super) fn read(context: &mut Context, name: &str) -> Result<(), Fault> {
    let (kind, options) = name.split_once('_').unwrap_or((name, ""));
    let kind = match (kind, options) {
        ("DISCRETE", "") | ("SEATBELT", "") => return read_springs(context),
        ("BEAM", "PULLEY" | "SOURCE") | ("SHELL", "SOURCE_SINK") => return Ok(()),
        ("SOLID", _) => ElementKind::Solid,
        ("TSHELL", _) => ElementKind::ThickShell,
        ("SHELL", _) => ElementKind::Shell,
        ("BEAM", _) => ElementKind::Beam,
        _ => return Ok(()),
    };
    match Layout::of(kind, options) {
        Some(layout) => count(context, &layout),
        None => {
            context.contents.uncounted.insert(kind);
            Ok(())
        }
    }
}

fn read_springs(context: &mut Context) -> Result<(), Fault> {
    let width = context.cards.format.mesh_width();
    while let Some(card) = context.cards.next_filled(width) {
        let part = part_of(&card)?.plus(context.transform.parts);
        context.contents.spring_parts.insert(part);
    }
    Ok(())
}

fn part_of(card: &Card) -> Result<Id, Fault> {
    let part = card.id(1)?;
    part.ok_or_else(|| card.fault("the element has no part"))
}

fn count(context: &mut Context, layout: &Layout) -> Result<(), Fault> {
    let width = context.cards.format.mesh_width();
    // Elements come in long runs of one part, which spare a search for each.
    let mut run: Option<(Id, Tally)> = None;
    while let Some(card) = context.cards.next_filled(width) {
        let id = card.integer(0)?.saturating_add(context.transform.elements);
        let part = part_of(&card)?.plus(context.transform.parts);
        if layout.finish_element(&card, &mut context.cards)? {
            context.contents.self_sized_parts.insert(part.clone());
        }
        if let Some((part, tally)) = run.take_if(|(known, _)| *known != part) {
            let whole = context.contents.elements.entry(part).or_default();
            whole.merge(tally);
        }
        let (_, tally) = run.get_or_insert((part, Tally::default()));
        tally.add(layout.kind, id);
        if context.progress.check().is_err() {
            break;
        }
    }
    if let Some((part, tally)) = run {
        let whole = context.contents.elements.entry(part).or_default();
        whole.merge(tally);
    }
    Ok(())
}

/// Says which cards follow the first of each element.
struct Layout {
    kind: ElementKind,
    /// The second card has a shell's thickness or a beam's section.
    has_sizes: bool,
    other_cards: usize,
}

impl Layout {
    /// Returns `None` where the number of cards is not known.
    fn of(kind: ElementKind, options: &str) -> Option<Self> {
        use ElementKind::{Beam, Shell, Solid, ThickShell};
        let (mut has_sizes, mut other_cards) = (false, 0);
        for option in options.split('_').filter(|option| !option.is_empty()) {
            match (kind, option) {
                (Shell, "THICKNESS" | "BETA" | "MCID") | (Beam, "THICKNESS" | "SECTION") => {
                    has_sizes = true;
                }
                (Shell, "OFFSET" | "DOF")
                | (Solid, "DOF")
                | (ThickShell, "BETA")
                | (Beam, "SCALAR" | "SCALR" | "PID" | "OFFSET" | "ORIENTATION" | "WARPAGE") => {
                    other_cards += 1;
                }
                (Solid, "ORTHO") => other_cards += 2,
                (Solid, "TET4TOTET10" | "H8TOH20" | "H8TOH27") => {}
                _ => return None,
            }
        }
        Some(Self {
            kind,
            has_sizes,
            other_cards,
        })
    }

    /// Steps over the cards after `first`, and says whether they give the element its own size.
    fn finish_element(&self, first: &Card, cards: &mut Cards) -> Result<bool, Fault> {
        // The nodes of a solid are on its first card or on one of their own.
        if self.kind == ElementKind::Solid && first.integer(2)? == 0 {
            cards.skip(1);
        }
        let mut is_self_sized = false;
        if self.has_sizes {
            let sizes = cards.take_of_width(cards.format.mesh_real_width());
            is_self_sized = !sizes.real(0).is_ok_and(|size| size == 0.0);
            let has_midside_nodes = self.kind == ElementKind::Shell && first.integer(6)? != 0;
            cards.skip(usize::from(has_midside_nodes));
        }
        cards.skip(self.other_cards);
        Ok(is_self_sized)
    }
}
