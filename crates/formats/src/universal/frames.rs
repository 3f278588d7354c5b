//! Coordinate frames (18, 2420).

use std::collections::HashMap;

use glam::{DAffine3, DMat3, DVec3};

use super::index::Parsed;
use super::rows::Lines;

const CYLINDRICAL: i64 = 1;
const SPHERICAL: i64 = 2;

#[derive(Clone, Copy)]
struct Frame {
    kind: i64,
    to_global: DAffine3,
}

#[derive(Default)]
pub(super) struct Frames(HashMap<i64, Frame>);

impl Frames {
    /// Dataset 18: an origin, a point on +x and one in the +xz plane, in a frame that is already
    /// known.
    pub fn add_by_points(&mut self, body: &[u8]) -> Parsed<()> {
        let mut lines = Lines::new(body);
        while !lines.is_done() {
            let first = lines.heading(3)?;
            lines.text()?;
            let points = lines.numbers(9)?;
            let [origin, on_x, in_xz] = [0, 3, 6].map(|at| {
                DVec3::from(self.to_global(first[2], [points[at], points[at + 1], points[at + 2]]))
            });
            let x = (on_x - origin).try_normalize();
            // Points that span nothing define no frame.
            if let Some((x, y)) =
                x.and_then(|x| Some((x, (in_xz - origin).cross(x).try_normalize()?)))
            {
                let to_global = DAffine3::from_cols(x, y, x.cross(y), origin);
                self.0.insert(
                    first[0],
                    Frame {
                        kind: first[1],
                        to_global,
                    },
                );
            }
        }
        Ok(())
    }

    /// Dataset 2420: three axes and an origin.
    pub fn add_by_axes(&mut self, body: &[u8]) -> Parsed<()> {
        let mut lines = Lines::new(body);
        lines.integers(1)?;
        lines.text()?;
        while !lines.is_done() {
            let first = lines.heading(2)?;
            lines.text()?;
            self.0.insert(
                first[0],
                Frame {
                    kind: first[1],
                    to_global: DAffine3::from_cols_slice(&lines.numbers(12)?),
                },
            );
        }
        Ok(())
    }

    /// Frame 0 is global, and so is one that is not defined.
    fn get(&self, label: i64) -> Option<&Frame> {
        self.0.get(&label).filter(|_| label != 0)
    }

    pub fn to_global(&self, frame: i64, place: [f64; 3]) -> [f64; 3] {
        let Some(frame) = self.get(frame) else {
            return place;
        };
        let [radius, theta, phi] = [place[0], place[1].to_radians(), place[2].to_radians()];
        let local = match frame.kind {
            CYLINDRICAL => DVec3::new(radius * theta.cos(), radius * theta.sin(), place[2]),
            SPHERICAL => {
                radius
                    * DVec3::new(
                        theta.sin() * phi.cos(),
                        theta.sin() * phi.sin(),
                        theta.cos(),
                    )
            }
            _ => place.into(),
        };
        frame.to_global.transform_point3(local).into()
    }

    /// Returns its axes at a global place, where they differ from the global ones.
    pub fn turned_axes(&self, frame: i64, place: DVec3) -> Option<DMat3> {
        let Frame { kind, to_global } = *self.get(frame)?;
        let local = to_global.matrix3.transpose() * (place - to_global.translation);
        let around = DMat3::from_rotation_z(local.y.atan2(local.x));
        let within = match kind {
            CYLINDRICAL => around,
            SPHERICAL => {
                let (sin, cos) = local.truncate().length().atan2(local.z).sin_cos();
                around
                    * DMat3::from_cols(
                        DVec3::new(sin, 0.0, cos),
                        DVec3::new(cos, 0.0, -sin),
                        DVec3::Y,
                    )
            }
            _ => DMat3::IDENTITY,
        };
        Some(to_global.matrix3 * within).filter(|axes| !axes.abs_diff_eq(DMat3::IDENTITY, 1e-6))
    }
}
