//! Where a frame's vertices are drawn. The shaders do the same sums; this is for fitting and picking.

use glam::{DVec3, Vec3};

use super::frame::{Anchor, Frame, Item};
use super::settings::Settings;

#[derive(Clone, Copy)]
pub(crate) struct Pose<'a> {
    pub frame: &'a Frame,
    /// Of the displacements.
    pub scale: f64,
}

impl<'a> Pose<'a> {
    pub fn new(frame: &'a Frame, settings: &Settings) -> Self {
        Self { frame, scale: settings.deformation.scale }
    }

    /// Measured from the frame's origin.
    #[inline]
    pub(super) fn vertex(&self, item: &Item, vertex: u32) -> Vec3 {
        let moved = item.displacements.as_ref().map_or(Vec3::ZERO, |moved| moved[vertex as usize]);
        Vec3::from(item.patch.positions[vertex as usize]) + moved * self.scale as f32
    }

    pub fn place(&self, anchor: Anchor) -> DVec3 {
        anchor.undeformed + anchor.displacement * self.scale
    }

    /// Visits each vertex of what is drawn.
    pub fn each_point(&self, visit: &mut dyn FnMut(DVec3)) {
        for item in &self.frame.items {
            let mut used = vec![item.hidden.is_none(); item.patch.positions.len()];
            if item.hidden.is_some() {
                let shown = item.patch.corners.iter().enumerate().filter(|&(primitive, _)| item.shows(primitive));
                shown.for_each(|(_, corners)| corners.iter().for_each(|&vertex| used[vertex as usize] = true));
            }
            let points = (0..).zip(used).filter(|&(_, used)| used).map(|(vertex, _)| self.vertex(item, vertex));
            points.filter(|point| point.is_finite()).for_each(|point| visit(self.frame.origin + point.as_dvec3()));
        }
    }

    /// The corners of a box that holds all that is drawn, and usually more.
    pub fn hull(&self) -> [DVec3; 8] {
        let [[low, high], [least, most]] = self.frame.reach.map(|corners| corners.map(|corner| corner.as_dvec3()));
        let (least, most) = (least * self.scale, most * self.scale);
        let ends = [low + least.min(most), high + least.max(most)];
        std::array::from_fn(|n| self.frame.origin + DVec3::new(ends[n & 1].x, ends[n >> 1 & 1].y, ends[n >> 2].z))
    }
}
