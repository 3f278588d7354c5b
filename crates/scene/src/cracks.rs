//! The crack lines of a frame, on its skin and on its section faces.

use fringeview_analysis::{Primitive, crack_lines};
use fringeview_model::{Crack, CrackStatus, ElementKind, Result};
use glam::Vec3;

use super::colours::Rgb;
use super::frame::{Item, Role};
use super::stage::{Mark, Paint, Site, Stage, sketch};
use super::tools::{CrackColour, Cracks};

/// The cracked planes of the shown elements that are wide enough, inside the model too.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct CrackTally {
    counts: [usize; 3],
    /// Of those whose status is shown.
    pub widest: f32,
}

impl CrackTally {
    pub fn count(&self, status: CrackStatus) -> usize {
        self.counts[status as usize - 1]
    }
}

pub fn status_colour(status: CrackStatus) -> Rgb {
    [[255, 255, 255], [150, 40, 190], [10, 10, 12]][status as usize - 1]
}

/// From white through magenta to black, hues that the fringe's maps leave free. `share` is of the widest.
pub fn width_colour(share: f32) -> Rgb {
    let (white, magenta) = (Vec3::splat(255.0), Vec3::new(220.0, 30.0, 170.0));
    let colour = if share < 0.5 {
        white.lerp(magenta, 2.0 * share)
    } else {
        magenta * (2.0 - 2.0 * share)
    };
    colour.to_array().map(|channel| channel as u8)
}

pub(super) fn on_items(
    stage: &Stage,
    wanted: &Cracks,
    shown: &[bool],
    items: &[Item],
) -> Result<(Vec<Item>, CrackTally)> {
    let mut cracks = stage.recipe.run.model.cracks(stage.state, stage.mesh)?;
    let mut tally = CrackTally::default();
    // A closed crack's width may be below zero.
    cracks.retain(|crack| {
        shown[crack.element as usize] && crack.width.max(0.0) >= wanted.min_width as f32
    });
    cracks
        .iter()
        .for_each(|crack| tally.counts[crack.status as usize - 1] += 1);
    cracks.retain(|crack| wanted.statuses.contains(&crack.status));
    cracks
        .iter_mut()
        .for_each(|crack| crack.normal = (stage.turn * Vec3::from(crack.normal)).into());
    tally.widest = cracks.iter().map(|crack| crack.width).fold(0.0, f32::max);
    let colour = |crack: Crack| match wanted.colour {
        CrackColour::Plain => status_colour(CrackStatus::Open),
        CrackColour::Status => status_colour(crack.status),
        CrackColour::Width => {
            width_colour((crack.width / tally.widest.max(f32::MIN_POSITIVE)).max(0.0))
        }
    };
    let mut marks = Vec::new();
    for item in items.iter().filter(|item| {
        matches!(item.role, Role::Skin | Role::Section) && item.patch.kind.has_volume()
    }) {
        let place = |vertex: usize| item.site(vertex as u32).at_scale(1.0);
        for line in crack_lines(&item.patch, &cracks, place, |element| {
            stage.centre(element).at_scale(1.0)
        }) {
            let [from, to] = line.ends.map(|end| Site {
                position: end.mix(|vertex| item.patch.positions[vertex].into()),
                displacement: end.mix(|vertex| item.displacement(vertex)),
                value: 0.0,
            });
            if item.shows(line.primitive) {
                marks.push(Mark::line(
                    from,
                    to,
                    stage.mesh,
                    line.crack.element as usize,
                    colour(line.crack),
                ));
            }
        }
    }
    Ok((
        sketch(
            &marks,
            (Role::Crack, ElementKind::Beam, Primitive::Line),
            Paint::Colour,
        ),
        tally,
    ))
}
