//! Gauss points on the reference cells. They integrate an interpolated field exactly.

use std::f64::consts::PI;
use std::sync::OnceLock;

use fringeview_model::Outline;
use glam::DVec3;

const HIGHEST_ORDER: usize = 4;
const OUTLINE_COUNT: usize = Outline::Polyhedron as usize + 1;

/// Each point comes with its share of the reference cell's size.
type Rule = Vec<(DVec3, f64)>;

/// Returns the rule for cells whose edges have this polynomial order.
pub(super) fn rule(outline: Outline, order: usize) -> &'static Rule {
    static RULES: [[OnceLock<Rule>; HIGHEST_ORDER]; OUTLINE_COUNT] =
        [const { [const { OnceLock::new() }; HIGHEST_ORDER] }; OUTLINE_COUNT];
    let order = order.min(HIGHEST_ORDER);
    RULES[outline as usize][order - 1].get_or_init(|| match (outline, order) {
        (Outline::Tetrahedron, 1) => four_points(),
        _ => product_rule(outline, 2 * order),
    })
}

fn four_points() -> Rule {
    let near = (5.0 - 5_f64.sqrt()) / 20.0;
    [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z]
        .map(|corner| (near + (1.0 - 4.0 * near) * corner, 1.0 / 24.0))
        .into()
}

/// Triangles and tetrahedra take the points of a square or a cube that is collapsed onto them.
fn product_rule(outline: Outline, count: usize) -> Rule {
    let mut points = vec![(DVec3::ZERO, 1.0)];
    for axis in 0..outline.dimension() {
        let is_collapsed = outline == Outline::Tetrahedron
            || axis == 1 && matches!(outline, Outline::Triangle | Outline::Wedge);
        let mut further = Vec::new();
        for (point, share) in points {
            let room = if is_collapsed {
                1.0 - point.element_sum()
            } else {
                1.0
            };
            further.extend(gauss_legendre(count).map(|(along, weight)| {
                (
                    point + room * along * DVec3::AXES[axis],
                    share * weight * room,
                )
            }));
        }
        points = further;
    }
    points
}

/// Returns the points and the weights between 0 and 1.
fn gauss_legendre(count: usize) -> impl Iterator<Item = (f64, f64)> {
    let legendre = move |x: f64| {
        let (mut before, mut value) = (1.0, x);
        for degree in (2..=count).map(|degree| degree as f64) {
            (before, value) = (
                value,
                ((2.0 * degree - 1.0) * x * value - (degree - 1.0) * before) / degree,
            );
        }
        (value, count as f64 * (x * value - before) / (x * x - 1.0))
    };
    (0..count).map(move |index| {
        let mut root = (PI * (index as f64 + 0.75) / (count as f64 + 0.5)).cos();
        for _ in 0..6 {
            let (value, slope) = legendre(root);
            root -= value / slope;
        }
        (
            (1.0 - root) / 2.0,
            1.0 / ((1.0 - root * root) * legendre(root).1.powi(2)),
        )
    })
}
