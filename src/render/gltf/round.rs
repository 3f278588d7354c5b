//! Tubes and balls. glTF's own lines and points have no width, and slides do not show them.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::piece::Vertex;

/// Beyond this many in an item, each is too small on the screen to need to be round.
const MOST_ROUND: usize = 5_000;

/// How finely round things are divided.
#[derive(Clone, Copy)]
pub(super) struct Roundness {
    sectors: usize,
}

impl Roundness {
    pub fn for_count(count: usize) -> Self {
        Self {
            sectors: if count > MOST_ROUND { 4 } else { 8 },
        }
    }

    /// Hands on the faces of a tube with closed ends.
    pub fn tube(self, [from, to]: [Vertex; 2], radius: f32, mut take: impl FnMut(&[Vertex])) {
        let Some(along) = (to.place - from.place).try_normalize() else {
            return;
        };
        let (across, up) = along.any_orthonormal_pair();
        let rim = |end: Vertex, sector: usize| {
            let (sine, cosine) = self.angle(sector).sin_cos();
            outside(end, across * cosine + up * sine, radius)
        };
        for sector in 0..self.sectors {
            let next = sector + 1;
            take(&[
                rim(from, sector),
                rim(from, next),
                rim(to, next),
                rim(to, sector),
            ]);
        }
        for (end, normal) in [(from, -along), (to, along)] {
            let cap = (0..self.sectors).map(|sector| Vertex {
                normal,
                ..rim(end, sector)
            });
            take(&Vec::from_iter(cap));
        }
    }

    /// Hands on the faces of a ball.
    pub fn ball(self, centre: Vertex, radius: f32, mut take: impl FnMut(&[Vertex])) {
        let rings = self.sectors / 2;
        let at = |ring: usize, sector: usize| {
            let (sine, cosine) = self.angle(sector).sin_cos();
            let (width, height) = (PI * ring as f32 / rings as f32).sin_cos();
            let normal = if ring.is_multiple_of(rings) {
                Vec3::Z * height
            } else {
                Vec3::new(width * cosine, width * sine, height)
            };
            outside(centre, normal, radius)
        };
        for ring in 0..rings {
            for sector in 0..self.sectors {
                let (below, next) = (ring + 1, sector + 1);
                take(&[
                    at(ring, sector),
                    at(below, sector),
                    at(below, next),
                    at(ring, next),
                ]);
            }
        }
    }

    fn angle(self, sector: usize) -> f32 {
        TAU * (sector % self.sectors) as f32 / self.sectors as f32
    }
}

fn outside(centre: Vertex, normal: Vec3, radius: f32) -> Vertex {
    Vertex {
        place: centre.place + normal * radius,
        normal,
        ..centre
    }
}
