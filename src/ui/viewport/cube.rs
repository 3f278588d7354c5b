//! The orientation cube. A click on a face, an edge or a corner looks from there.

use egui::{Align2, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2, vec2};
use fringeview_view::Camera;
use glam::DVec3;

use crate::render::{AXIS_COLOURS, Viewport, colour, strong_font};
use crate::ui::style::ACCENT;
use crate::ui::widgets::named;

/// Half the cube's side, in points.
const HALF: f32 = 22.0;
/// Beyond this share of the way from a face's middle, its edge is meant.
const EDGE: f32 = 0.62;
const NAMES: [[&str; 2]; 3] = [["LEFT", "RIGHT"], ["FRONT", "BACK"], ["BTM", "TOP"]];

pub(super) fn show(ui: &Ui, viewport: Viewport, view: usize, camera: &mut Camera) {
    let centre = viewport.0.left_bottom() + vec2(56.0, -56.0);
    let seen = |direction: DVec3| (camera.orientation.inverse() * direction).as_vec3();
    let on_screen = |direction: DVec3| HALF * vec2(seen(direction).x, -seen(direction).y);
    let area = Rect::from_center_size(centre, Vec2::splat(3.4 * HALF)).intersect(viewport.0);
    let name = format!("Orientation cube {}", view + 1);
    let response = named(
        ui.interact(area, ui.scope_id().with(&name), Sense::CLICK),
        &name,
    );
    let (painter, visuals, mut pointed) = (ui.painter_at(viewport.0), ui.visuals(), None);

    for (axis, side) in (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]) {
        let normal = DVec3::AXES[axis] * (2.0 * side as f64 - 1.0);
        let facing = seen(normal).z;
        if facing < 0.01 {
            continue;
        }
        let along = [1, 2].map(|step| DVec3::AXES[(axis + step) % 3]);
        let (middle, [one, other]) = (centre + on_screen(normal), along.map(on_screen));
        let quad = |[left, right]: [f32; 2], [low, high]: [f32; 2]| -> Vec<Pos2> {
            let mut corners = [(left, low), (right, low), (right, high), (left, high)]
                .map(|(x, y)| middle + x * one + y * other)
                .to_vec();
            if one.rot90().dot(other) > 0.0 {
                corners.reverse();
            }
            corners
        };
        let fill = visuals.widgets.hovered.bg_fill.lerp_to_gamma(
            visuals.panel_fill,
            if visuals.dark_mode {
                1.0 - facing
            } else {
                facing
            },
        );
        painter.add(Shape::convex_polygon(
            quad([-1.0, 1.0], [-1.0, 1.0]),
            fill,
            Stroke::NONE,
        ));
        let outline = quad([-1.0, 1.0], [-1.0, 1.0]);
        for corner in 0..4 {
            painter.line_segment(
                [outline[corner], outline[(corner + 1) % 4]],
                Stroke::new(1.0, visuals.weak_text_color()),
            );
        }
        let shares = response.hover_pos().map(|pointer| {
            [(other, one), (one, other)]
                .map(|(across, own)| across.rot90().dot(pointer - middle) / across.rot90().dot(own))
        });
        if let Some(shares) = shares.filter(|shares| shares.iter().all(|share| share.abs() <= 1.0))
        {
            let steps = shares.map(|share| {
                if share.abs() > EDGE {
                    share.signum()
                } else {
                    0.0
                }
            });
            let [across, up] = steps.map(|step| {
                if step == 0.0 {
                    [-EDGE, EDGE]
                } else {
                    [step.min(step * EDGE), step.max(step * EDGE)]
                }
            });
            painter.add(Shape::convex_polygon(
                quad(across, up),
                ACCENT.gamma_multiply(0.7),
                Stroke::NONE,
            ));
            pointed =
                Some(normal + along[0] * f64::from(steps[0]) + along[1] * f64::from(steps[1]));
        }
        if facing > 0.5 {
            painter.text(
                middle,
                Align2::CENTER_CENTER,
                NAMES[axis][side],
                strong_font(7.0 + 6.0 * (facing - 0.55)),
                visuals.text_color(),
            );
        }
    }
    for (axis, direction) in DVec3::AXES.into_iter().enumerate() {
        if on_screen(direction).length() < 0.2 * HALF {
            continue;
        }
        // Of the four edges along an axis, it takes the one on the outline's lower left.
        let [one, other] = [1, 2].map(|step| DVec3::AXES[(axis + step) % 3]);
        let across = on_screen(direction).rot90();
        let outwards = across * across.dot(vec2(-1.0, 0.9)).signum();
        let side = |along: DVec3| along * f64::from(on_screen(along).dot(outwards).signum());
        let start = side(one) + side(other) - direction;
        let [from, to, label] =
            [0.0, 2.4, 2.75].map(|length| centre + on_screen(start + length * direction));
        let ink = colour(AXIS_COLOURS[axis]);
        painter.circle_filled(label, 7.0, visuals.panel_fill.gamma_multiply(0.85));
        painter.line_segment([from, to], Stroke::new(1.8, ink));
        painter.text(
            label,
            Align2::CENTER_CENTER,
            ["X", "Y", "Z"][axis],
            strong_font(11.0),
            ink,
        );
    }
    if let Some(direction) = pointed.filter(|_| response.clicked()) {
        camera.look_along(direction);
        camera.half_height = 0.0;
    }
}
