//! `*SECTION`: the kind of a part's elements, and the size at which shells and beams are drawn.

use std::f64::consts::PI;

use fringeview_model::DeckSection;

use super::card::{Card, Cards, Fault};
use super::read::Context;

/// Elements that the user programs have further cards, whose number is not worked out.
const USER_FORMULATIONS: std::ops::RangeInclusive<i64> = 101..=105;

/// What the cards of one section give.
#[derive(Default)]
struct Sizes {
    thickness: Option<f64>,
    diameter: Option<f64>,
    /// All its cards have been taken, so the next would start another section.
    is_finished: bool,
}

/// `name` is what follows `*SECTION_`.
pub(super) fn read(context: &mut Context, name: &str) -> Result<(), Fault> {
    while !context.cards.are_spent() {
        let title = context.optional_title();
        let card = context.cards.take();
        let id = card.own_id()?.plus(context.transform.sections);
        let sizes = read_sizes(name, &card, &mut context.cards);
        let sizes = context.tolerate(sizes).unwrap_or_default();
        let scale = |size| context.transform.size(size);
        let section = DeckSection {
            id: id.to_string(),
            keyword: name.into(),
            title,
            thickness: sizes.thickness.and_then(scale),
            diameter: sizes.diameter.and_then(scale),
        };
        let outcome = context.contents.sections.define("section", id, section);
        context.tolerate(outcome.map_err(|cause| card.fault(cause)));
        if !sizes.is_finished {
            break;
        }
    }
    Ok(())
}

fn read_sizes(name: &str, first: &Card, cards: &mut Cards) -> Result<Sizes, Fault> {
    let is_finished = match name.split_once('_').unwrap_or((name, "")) {
        ("SHELL", option) => return read_shell(option, first, cards),
        ("BEAM", "") => return read_beam(first, cards),
        ("SOLID", "") => !USER_FORMULATIONS.contains(&first.integer(1)?),
        ("TSHELL", "") => skip_angles(first, cards)?,
        ("DISCRETE", "") => {
            cards.skip(1);
            true
        }
        ("SEATBELT" | "SPH", "") => true,
        _ => false,
    };
    Ok(Sizes {
        is_finished,
        ..Sizes::default()
    })
}

fn read_shell(option: &str, first: &Card, cards: &mut Cards) -> Result<Sizes, Fault> {
    let formulation = first.integer(1)?;
    let corners = cards.take();
    let mut thickness = Some(corners.real(0)?);
    for corner in 1..4 {
        // A blank corner is as thick as the first. A tapered shell has no one thickness.
        let own = corners.real(corner)?;
        thickness = thickness.filter(|&first| own == 0.0 || own == first);
    }
    let are_angles_passed = skip_angles(first, cards)?;
    if option == "MISC" {
        let factor = cards.take().real(0)?;
        let factor = if factor == 0.0 { 1.0 } else { factor };
        thickness = thickness
            .filter(|_| are_angles_passed)
            .map(|own| own * factor);
    }
    // Plane strain and axisymmetric elements are slices of a solid.
    let is_slice = (13..=15).contains(&formulation);
    Ok(Sizes {
        thickness: thickness.filter(|_| !is_slice),
        diameter: None,
        is_finished: are_angles_passed
            && matches!(option, "" | "MISC")
            && !USER_FORMULATIONS.contains(&formulation),
    })
}

/// Steps over the angles of a layered section, eight to a card. Returns false where an integration
/// rule elsewhere says how many there are.
fn skip_angles(first: &Card, cards: &mut Cards) -> Result<bool, Fault> {
    if first.integer(6)? != 1 {
        return Ok(true);
    }
    let points = first.real(3)? as usize;
    cards.skip(points.div_ceil(8).max(1));
    Ok(points > 0 || first.real(5)? >= 0.0)
}

fn read_beam(first: &Card, cards: &mut Cards) -> Result<Sizes, Fault> {
    let formulation = first.integer(1)?;
    let second = cards.take();
    let of_area = |area: f64| 2.0 * (area / PI).sqrt();
    let start = second.field(0)?.to_ascii_uppercase();
    let is_standard_shape = start.starts_with(b"SECTION");
    let diameter = match formulation {
        _ if is_standard_shape => None,
        0 | 1 | 4 | 5 | 9 | 11 => {
            let has_own_rule = first.real(3)? < 0.0;
            let across = mean_of_ends(&second, 0)?;
            match first.integer(4)? {
                _ if has_own_rule => None,
                0 => Some(of_area(across * mean_of_ends(&second, 2)?)),
                1 => Some(across),
                _ => None,
            }
        }
        2 | 3 | 12 | 13 => Some(of_area(second.real(0)?)),
        // Of the discrete beams, only a cable has an area.
        6 => Some(of_area(second.real(3)?)),
        _ => None,
    };
    cards.skip_if_starts_with("OPTCARD");
    cards.skip(usize::from(formulation == 12 && !is_standard_shape));
    Ok(Sizes {
        thickness: None,
        diameter,
        is_finished: matches!(formulation, 0..=9 | 11..=13),
    })
}

/// A size is given at both ends of a beam, and a blank second end is like the first.
fn mean_of_ends(card: &Card, first: usize) -> Result<f64, Fault> {
    let (start, end) = (card.real(first)?, card.real(first + 1)?);
    Ok(if end == 0.0 {
        start
    } else {
        start.midpoint(end)
    })
}
