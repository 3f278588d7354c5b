//! A plane that cuts cells.

use glam::DVec3;

/// A node is in the plane if it misses it by the rounding of single precision.
const ROUNDING: f64 = 2e-7;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SectionPlane {
    /// It has length 1.
    pub normal: DVec3,
    pub offset: f64,
}

impl SectionPlane {
    #[inline]
    pub(crate) fn height_of(self, place: DVec3) -> f64 {
        let height = self.normal.dot(place) - self.offset;
        let is_level = height.abs() <= ROUNDING * self.normal.abs().dot(place.abs());
        if is_level { 0.0 } else { height }
    }

    /// Returns the point of the plane that is nearest to a place.
    pub fn foot_of(self, place: DVec3) -> DVec3 {
        place - (self.normal.dot(place) - self.offset) * self.normal
    }

    /// Nodes in a plane count as below it, so that a face in it is cut once. On the last face of a
    /// model, only the reversed plane then cuts anything.
    pub(super) fn either_way(self) -> [Self; 2] {
        [
            self,
            Self {
                normal: -self.normal,
                offset: -self.offset,
            },
        ]
    }

    /// Returns the points where it crosses a closed ring of corners. Each lies between two of them,
    /// the lower first, so that the cells on both sides of an edge agree to the last bit.
    pub(super) fn crossings(
        self,
        ring: &[usize],
        place_of: impl Fn(usize) -> DVec3,
    ) -> Vec<Between> {
        let crossing = |side: usize| {
            let mut ends = [ring[side], ring[(side + 1) % ring.len()]];
            if self.height_of(place_of(ends[0])) > 0.0 {
                ends.reverse();
            }
            let [low, high] = ends.map(|end| self.height_of(place_of(end)));
            (low <= 0.0 && high > 0.0).then(|| Between {
                ends,
                share: low / (low - high),
            })
        };
        (0..ring.len()).filter_map(crossing).collect()
    }
}

/// A point on the straight line between two of a cell's nodes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Between {
    /// They are places in the cell's list of nodes.
    pub ends: [usize; 2],
    pub share: f64,
}

impl Between {
    pub fn node(place_in_cell: usize) -> Self {
        Self {
            ends: [place_in_cell; 2],
            share: 0.0,
        }
    }

    pub fn blend(self, of_node: impl Fn(usize) -> DVec3) -> DVec3 {
        (1.0 - self.share) * of_node(self.ends[0]) + self.share * of_node(self.ends[1])
    }
}
