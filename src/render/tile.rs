//! Cuts a large picture into tiles, which are drawn one after another.
//!
//! A tile's textures fit any card's memory and limits, and its drawing ends long before a driver's
//! watchdog would reset the card.

use glam::{UVec2, Vec2};

use std::ops::Range;

/// Every tile's origin is a multiple of this, so that shaders take their derivatives between the
/// same pairs of pixels, and ambient occlusion repeats its pattern in the same places.
const GRID: u32 = 4;

/// A rectangle of a picture. All its numbers are in pixels, across and then down.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Tile {
    /// The size of the whole picture.
    pub picture: [u32; 2],
    /// The top left corner of what is drawn.
    pub origin: [u32; 2],
    /// The size of what is drawn. It is the same for all tiles, so that they share their textures,
    /// and the last ones may reach past the picture.
    pub size: [u32; 2],
    /// The columns and the rows of the picture that are taken from this tile.
    pub kept: [Range<u32>; 2],
}

/// A tile's extent in one direction.
struct Extent {
    origin: u32,
    size: u32,
    kept: Range<u32>,
}

impl Tile {
    /// Returns that corner in pixels from the middle of the picture, with y upwards.
    pub fn bottom_left(&self) -> Vec2 {
        let [picture, origin, size] =
            [self.picture, self.origin, self.size].map(|pair| UVec2::from(pair).as_vec2());
        Vec2::new(
            origin.x - picture.x / 2.0,
            picture.y / 2.0 - origin.y - size.y,
        )
    }

    pub fn whole(picture: [u32; 2]) -> Self {
        Self {
            picture,
            origin: [0; 2],
            size: picture,
            kept: picture.map(|side| 0..side),
        }
    }

    /// Returns tiles that cover the picture, none with a side over `longest_side`. They overlap,
    /// since a pixel depends on those within `reach` of it, and on its neighbours for smoothing.
    pub fn cover(picture: [u32; 2], longest_side: u32, reach: u32) -> Vec<Self> {
        let overlap = (reach + 1).next_multiple_of(GRID);
        let [columns, rows] =
            picture.map(|side| extents(side, longest_side / GRID * GRID, overlap));
        let mut tiles = Vec::new();
        for row in &rows {
            for column in &columns {
                tiles.push(Self {
                    picture,
                    origin: [column.origin, row.origin],
                    size: [column.size, row.size],
                    kept: [column.kept.clone(), row.kept.clone()],
                });
            }
        }
        tiles
    }

    /// Returns the size of the part that lies inside the picture.
    pub fn size_inside(&self) -> [u32; 2] {
        [0, 1].map(|axis| self.size[axis].min(self.picture[axis] - self.origin[axis]))
    }
}

fn extents(side: u32, longest: u32, overlap: u32) -> Vec<Extent> {
    if side <= longest {
        return vec![Extent {
            origin: 0,
            size: side,
            kept: 0..side,
        }];
    }
    let count = side.div_ceil(longest.saturating_sub(2 * overlap).max(GRID));
    let step = side.div_ceil(count).next_multiple_of(GRID);
    let extent = |start: u32| Extent {
        origin: start.saturating_sub(overlap),
        size: step + 2 * overlap,
        kept: start..side.min(start + step),
    };
    (0..side).step_by(step as usize).map(extent).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pixel_is_kept_once_and_drawn_with_its_neighbours() {
        for side in 1..300 {
            let mut next = 0;
            for Extent { origin, size, kept } in extents(side, 32, 4) {
                assert!(size <= 32 && origin % GRID == 0, "{side}");
                assert_eq!(kept.start, next, "{side}");
                assert!(origin < kept.start || kept.start == 0, "{side}");
                assert!(origin + size > kept.end || kept.end == side, "{side}");
                assert!(origin + size >= kept.end, "{side}");
                next = kept.end;
            }
            assert_eq!(next, side);
        }
    }

    #[test]
    fn a_picture_that_fits_is_one_tile() {
        assert_eq!(
            Tile::cover([2048, 900], 2048, 26),
            [Tile::whole([2048, 900])]
        );
    }
}
