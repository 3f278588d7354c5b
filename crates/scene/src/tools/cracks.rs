//! The crack lines of a frame, on its skin and on its section faces.

use fringeview_analysis::crack_lines;
use fringeview_model::{Crack, CrackStatus, Result};
use fringeview_view::{
    CrackColour, CrackKey, CrackTally, Cracks, Item, Role, status_colour, width_colour,
};
use glam::Vec3;

use super::primitives::{Colouring, ItemStyle, LoosePrimitive};
use crate::context::{MovingPoint, StateContext};

/// The widest crack is drawn wider than a hairline one by so many 32nds.
const WIDEST_LINE: f32 = 96.0;

pub(super) fn on_items(
    context: &StateContext,
    options: &Cracks,
    shown: &[bool],
    items: &[Item],
) -> Result<(Vec<Item>, CrackKey)> {
    let mut cracks = context
        .recipe
        .run
        .model
        .cracks(context.state, context.mesh)?;
    // A closed crack's width may be below zero.
    cracks.retain(|crack| {
        shown[crack.element as usize] && crack.width.max(0.0) >= options.min_width as f32
    });
    let count = |status| cracks.iter().filter(|crack| crack.status == status).count();
    let mut tally = CrackTally {
        softening: count(CrackStatus::Softening),
        closed: count(CrackStatus::Closed),
        open: count(CrackStatus::Open),
        widest: 0.0,
    };
    cracks.retain(|crack| options.statuses.contains(&crack.status));
    for crack in &mut cracks {
        crack.normal = (context.turn * Vec3::from(crack.normal)).into();
        tally.widest = tally.widest.max(crack.width);
    }

    let share = |crack: Crack| (crack.width / tally.widest.max(f32::MIN_POSITIVE)).max(0.0);
    let colour = |crack: Crack| match options.colour {
        CrackColour::Plain => status_colour(CrackStatus::Open),
        CrackColour::Status => status_colour(crack.status),
        CrackColour::Width => width_colour(share(crack)),
    };
    let mut lines = Vec::new();
    for item in items {
        if !matches!(item.role, Role::Skin | Role::Section) || !item.patch.kind.has_volume() {
            continue;
        }
        let place = |vertex| item.displaced(vertex, 1.0);
        let centre = |element| context.centre(element).at_scale(1.0);
        for line in crack_lines(&item.patch, &cracks, place, centre) {
            let [from, to] = line.ends.map(|end| MovingPoint {
                position: end.mix(|vertex| item.patch.positions[vertex].into()),
                displacement: end.mix(|vertex| item.displacement(vertex)),
                value: 0.0,
            });
            if item.shows(line.primitive) {
                let element = line.crack.element as usize;
                let plain =
                    LoosePrimitive::line(from, to, context.mesh, element, colour(line.crack));
                let widening = if options.widths {
                    WIDEST_LINE * share(line.crack)
                } else {
                    0.0
                };
                lines.push(LoosePrimitive {
                    widening: widening as u8,
                    ..plain
                });
            }
        }
    }
    let key = CrackKey {
        options: options.clone(),
        tally,
    };
    Ok((
        ItemStyle::lines(Role::Crack, Colouring::OwnColour).items(&lines),
        key,
    ))
}
