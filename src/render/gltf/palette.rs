//! The colour scale as a texture of one row.
//!
//! A vertex gets the place of its value in that row, so a viewer interpolates values and not
//! colours, and the edges of bands stay crisp inside an element. The place is linear in the value
//! only within a zone, such as one band of a logarithmic scale. Pieces are cut where they pass from
//! one to the next.

use std::ops::RangeInclusive;

use fringeview_view::{ColourScale, Rgb, Scale};

use super::piece::{Piece, cut};
use crate::render::image::Image;

/// Each entry is many pixels wide, since some viewers blend neighbouring pixels.
const TEXTURE_SIZE: [u32; 2] = [2048, 4];
const MISSING_ENTRY: usize = 0;
const BELOW_ENTRY: usize = 1;
const FIRST_STEP_ENTRY: usize = 2;
/// A vertex keeps this share of an entry away from colours that its primitive does not have.
const MARGIN: f64 = 0.002;

pub(super) struct Palette<'a> {
    scale: &'a Scale,
    /// They are those for no value, for below the scale, for each step, and for above the scale.
    pub colours: Vec<Rgb>,
    /// Each is a run of entries.
    zones: Vec<RangeInclusive<usize>>,
}

impl<'a> Palette<'a> {
    pub fn new(scale: &'a Scale) -> Self {
        let (steps, count) = (&scale.steps, scale.steps.len());
        let [below, above] = scale.outside.unwrap_or([steps[0], steps[count - 1]]);
        let above_entry = FIRST_STEP_ENTRY + count;
        let zone_width = if scale.is_even {
            count
        } else {
            scale.steps_per_band
        };
        let mut zones = vec![BELOW_ENTRY..=BELOW_ENTRY];
        let firsts = (FIRST_STEP_ENTRY..above_entry).step_by(zone_width);
        zones.extend(firsts.map(|first| first..=first + zone_width - 1));
        zones.push(above_entry..=above_entry);
        Self {
            scale,
            colours: [&[ColourScale::MISSING, below], &steps[..], &[above]].concat(),
            zones,
        }
    }

    pub fn image(&self) -> Image {
        let [width, height] = TEXTURE_SIZE.map(|side| side as usize);
        let entry = |pixel: usize| (pixel / self.entry_width()).min(self.colours.len() - 1);
        let row = Vec::from_iter((0..width).map(|pixel| self.colours[entry(pixel)]));
        Image {
            size: TEXTURE_SIZE,
            pixels: row.repeat(height),
            opacities: None,
            legend_colours: Vec::new(),
        }
    }

    fn entry_width(&self) -> usize {
        TEXTURE_SIZE[0] as usize / self.colours.len()
    }

    /// Returns the entries of a primitive's least and greatest value. Nothing can be interpolated
    /// towards a missing value.
    pub fn entries_of(&self, values: &[f32]) -> RangeInclusive<usize> {
        if !values.iter().all(|value| value.is_finite()) {
            return MISSING_ENTRY..=MISSING_ENTRY;
        }
        let least = values.iter().copied().fold(f32::INFINITY, f32::min);
        let greatest = values.iter().copied().fold(least, f32::max);
        self.entry_of(least)..=self.entry_of(greatest)
    }

    /// As in the shaders, a value on a limit has the colour above it, and rounding does not push
    /// the ends of the range outside it.
    fn entry_of(&self, value: f32) -> usize {
        let count = self.scale.steps.len() as f64;
        match self.steps_of(value) + 1e-6 * count {
            steps if steps < -1e-4 * count => BELOW_ENTRY,
            steps if steps > (1.0 + 1e-4) * count => self.colours.len() - 1,
            steps => FIRST_STEP_ENTRY + steps.clamp(0.0, count - 0.5) as usize,
        }
    }

    /// Counts a value in the scale's own steps, from its lowest limit.
    fn steps_of(&self, value: f32) -> f64 {
        let (limits, value) = (&self.scale.limits, f64::from(value));
        let step = limits.partition_point(|&limit| limit <= value);
        let step = step.clamp(1, self.scale.steps.len()) - 1;
        let width = limits[step + 1] - limits[step];
        let share = if width > 0.0 {
            (value - limits[step]) / width
        } else {
            0.5
        };
        step as f64 + share
    }

    /// Hands on the share of a piece in each zone, with texture coordinates in place of its values.
    /// `entries` are those of its primitive.
    pub fn paint(
        &self,
        piece: Piece,
        entries: &RangeInclusive<usize>,
        mut take: impl FnMut(Piece),
    ) {
        let (lowest, highest) = (*entries.start(), *entries.end());
        if lowest == highest {
            return take(self.with_coordinates(piece, lowest, highest));
        }
        let limit_under = |entry: usize| self.scale.limits[entry - FIRST_STEP_ENTRY];
        for zone in &self.zones {
            let (first, last) = (lowest.max(*zone.start()), highest.min(*zone.end()));
            if first > last {
                continue;
            }
            let mut share = piece.clone();
            if lowest < first {
                cut(&mut share, |vertex| {
                    limit_under(first) - f64::from(vertex.value)
                });
            }
            if highest > last {
                cut(&mut share, |vertex| {
                    f64::from(vertex.value) - limit_under(last + 1)
                });
            }
            take(self.with_coordinates(share, first, last));
        }
    }

    fn with_coordinates(&self, mut piece: Piece, first: usize, last: usize) -> Piece {
        for vertex in &mut piece {
            let entry = if first == last {
                first as f64 + 0.5
            } else {
                let entry = FIRST_STEP_ENTRY as f64 + self.steps_of(vertex.value);
                entry.clamp(first as f64 + MARGIN, (last + 1) as f64 - MARGIN)
            };
            vertex.value = (entry * self.entry_width() as f64 / f64::from(TEXTURE_SIZE[0])) as f32;
        }
        piece
    }
}
