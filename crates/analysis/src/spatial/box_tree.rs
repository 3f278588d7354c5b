//! Finds the boxes that hold a point.
//!
//! The boxes are sorted along a Z-shaped curve, and every few neighbours get a box around them.
//! That takes one sort on all cores, which matters more here than the tightest tree.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use crate::Extent;

const BRANCHES: usize = 8;
const BITS_PER_AXIS: u32 = 21;

pub(super) struct BoxTree {
    /// The first level has a box for each item, and the last a single one.
    levels: Vec<Vec<Extent>>,
    items: Vec<u32>,
}

impl BoxTree {
    pub fn new(items: &[u32], extent_of: impl Fn(u32) -> Extent + Sync) -> Self {
        let extents: Vec<Extent> = items.par_iter().map(|&item| extent_of(item)).collect();
        let whole = extents
            .par_iter()
            .copied()
            .reduce(|| Extent::NOTHING, Extent::joined);
        let z_order = whole.z_order(BITS_PER_AXIS);
        let keyed = |(index, extent): (usize, &Extent)| {
            (z_order(extent.low.midpoint(extent.high)), index as u32)
        };
        let mut order: Vec<(u64, u32)> = extents.par_iter().enumerate().map(keyed).collect();
        order.par_sort_unstable();
        let (mut level, items): (Vec<Extent>, Vec<u32>) = order
            .par_iter()
            .map(|&(_, index)| (extents[index as usize], items[index as usize]))
            .unzip();
        let mut levels = Vec::new();
        while level.len() > 1 {
            let around =
                |boxes: &[Extent]| boxes.iter().copied().fold(Extent::NOTHING, Extent::joined);
            let above = level.par_chunks(BRANCHES).map(around).collect();
            levels.push(std::mem::replace(&mut level, above));
        }
        levels.push(level);
        Self { levels, items }
    }

    /// Returns the lowest and the highest corner of them all, if there are any.
    pub fn bounds(&self) -> Option<[DVec3; 2]> {
        let whole = self
            .levels
            .last()?
            .first()
            .filter(|whole| whole.low.is_finite())?;
        Some([whole.low.as_dvec3(), whole.high.as_dvec3()])
    }

    /// Visits the items whose boxes hold the point, until `is_found` says that one will do.
    pub fn search(&self, point: DVec3, mut is_found: impl FnMut(u32) -> bool) {
        self.descend(self.levels.len() - 1, 0, point.as_vec3(), &mut is_found);
    }

    fn descend(
        &self,
        level: usize,
        first: usize,
        point: Vec3,
        is_found: &mut impl FnMut(u32) -> bool,
    ) -> bool {
        let boxes = (first..).zip(self.levels[level][first..].iter().take(BRANCHES));
        boxes
            .filter(|(_, extent)| extent.holds(point))
            .any(|(index, _)| match level {
                0 => is_found(self.items[index]),
                _ => self.descend(level - 1, index * BRANCHES, point, is_found),
            })
    }
}
