//! The demo's cracks: flexural ones that climb from the underside, and diagonal shear cracks.
//!
//! A plane goes through its cell's centre, so a crack is continuous only if it zigzags evenly up a
//! column of cells or runs from corner to corner.

use fringeview_model::CrackStatus;
use glam::{DVec3, dvec3};

use super::response::Instant;
use super::rig::{CELL, CELLS, Component};
use crate::lsdyna::cracks::CrackRecord;

/// Wider cracks carry no tension.
const OPEN_WIDTH: f64 = 0.3;

struct Path {
    /// The column of cells at the underside, counted from midspan.
    column: i32,
    /// This is the height in cells, once it is fully grown.
    height: f64,
    /// The damage at which it starts.
    onset: f64,
    /// This is the width at the underside, once it is fully grown.
    width: f64,
    /// Says how far from a cell's centre it crosses the cell's top, in cells. Shear cracks have a
    /// half.
    lean: f64,
}

const fn shear(column: i32, height: f64, onset: f64, width: f64) -> Path {
    Path {
        column,
        height,
        onset,
        width,
        lean: if column < 0 { 0.5 } else { -0.5 },
    }
}

const fn flexural(column: i32, height: f64, onset: f64, width: f64, lean: f64) -> Path {
    Path {
        column,
        height,
        onset,
        width,
        lean,
    }
}

/// A later crack stops where it meets an earlier one.
const PATHS: [Path; 17] = [
    shear(-19, 14.0, 0.12, 2.6),
    shear(18, 14.0, 0.16, 2.3),
    shear(-27, 12.0, 0.35, 1.1),
    shear(27, 11.0, 0.42, 0.9),
    shear(-35, 9.0, 0.6, 0.45),
    shear(34, 10.0, 0.55, 0.5),
    flexural(0, 11.0, 0.01, 3.2, 0.1),
    flexural(-4, 10.0, 0.03, 2.4, -0.14),
    flexural(4, 10.0, 0.04, 2.2, 0.07),
    flexural(-9, 9.0, 0.07, 1.5, 0.09),
    flexural(8, 9.0, 0.06, 1.6, -0.13),
    flexural(-14, 5.0, 0.15, 0.8, -0.08),
    flexural(13, 5.0, 0.13, 0.9, 0.12),
    flexural(-23, 4.0, 0.3, 0.35, 0.11),
    flexural(22, 5.0, 0.27, 0.4, -0.09),
    flexural(-31, 3.0, 0.5, 0.2, -0.12),
    flexural(31, 3.0, 0.58, 0.18, 0.08),
];

/// The concrete's solids come first, so a cell's number is its id.
pub(super) fn cracks(now: &Instant) -> Vec<CrackRecord> {
    let [length, width, _] = CELLS;
    let mut taken = Vec::new();
    let mut cracks = Vec::new();
    for path in &PATHS {
        let growth = ((now.damage() - path.onset) / (1.0 - path.onset)).max(0.0);
        let tip = path.height * (1.6 * growth).min(1.0).sqrt();
        for k in 0..path.height as usize {
            let (shift, lean) = match k as i32 {
                k if path.lean.abs() == 0.5 => (k * path.lean.signum() as i32, path.lean),
                k => (0, if k % 2 == 0 { path.lean } else { -path.lean }),
            };
            let column = path.column + shift;
            if taken.contains(&(column, k)) {
                break;
            }
            taken.push((column, k));
            let opening = 1.0 - (k as f64 + 0.5) / tip;
            if opening <= 0.0 {
                continue;
            }
            let widest = path.width * growth * opening;
            let current = (widest - 0.12 * now.rebound()).max(0.0);
            let status = match current {
                0.0 => CrackStatus::Closed,
                _ if widest > OPEN_WIDTH => CrackStatus::Open,
                _ => CrackStatus::Softening,
            };
            for j in 0..width {
                let centre = CELL
                    * dvec3(
                        f64::from(column) + 0.5,
                        j as f64 + 0.5 - width as f64 / 2.0,
                        k as f64 + 0.5,
                    );
                let end = |side: f64| {
                    now.position(
                        Component::Concrete,
                        centre + side * CELL * dvec3(lean, 0.0, 0.5),
                    )
                };
                let normal = DVec3::Y.cross(end(1.0) - end(-1.0)).normalize();
                let id = ((k * width + j) * length + length / 2) as i64 + i64::from(column) + 1;
                cracks.push(CrackRecord {
                    id,
                    status,
                    normal,
                    width: current,
                });
            }
        }
    }
    cracks
}
