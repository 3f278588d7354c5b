//! The ids of the nodes that can be seen, as far as there is room for them.

use std::collections::HashSet;

use egui::{Align2, Pos2, vec2};
use fringeview_view::{Outline, Projection, Role, Sight};
use glam::Vec2;

use super::SMALL_TEXT;
use super::pen::Pen;
use crate::render::picture::Picture;
use crate::render::viewport::Viewport;

/// The view is dealt out in cells of this size, each as large as two digits.
const CELL: egui::Vec2 = vec2(14.0, 15.0);

pub(super) fn find(picture: &Picture, viewport: Viewport) -> Vec<(Pos2, i64)> {
    let (frame, settings, pose) = (picture.frame, picture.settings, picture.pose());
    if !settings.labels.node_numbers {
        return Vec::new();
    }
    let half = Vec2::new(viewport.0.width(), viewport.0.height()) / 2.0;
    let whole = Outline::new(vec![
        -half,
        half * Vec2::new(1.0, -1.0),
        half,
        half * Vec2::new(-1.0, 1.0),
    ]);
    let sight = Sight::new(&pose, &settings.camera, half.y, &settings.parts, &whole);
    let projection = Projection::new(&pose, &pose.instances[0], &settings.camera, half.y);
    let ids: Vec<i64> = frame.mesh.ids.nodes().map(|node| node.id).collect();
    let (mut numbers, mut taken, mut is_tried) =
        (Vec::new(), HashSet::new(), vec![false; ids.len()]);
    for item in frame
        .items
        .iter()
        .filter(|item| matches!(item.role, Role::Skin | Role::Grid))
    {
        let (patch, planes) = (&item.patch, pose.clip_planes(item));
        let primitives = (0..patch.corners.len()).filter(|&primitive| item.shows(primitive));
        for (primitive, vertex) in primitives
            .flat_map(|primitive| patch.corners[primitive].map(|vertex| (primitive, vertex)))
        {
            let node = patch.nodes[vertex as usize] as usize;
            if std::mem::replace(&mut is_tried[node], true) {
                continue;
            }
            let place = pose.vertex(item, vertex);
            let seen = projection.apply(place + pose.part_offset(patch.tags[primitive].part()));
            let position = viewport.0.center() + vec2(seen.x, -seen.y);
            let is_cut_away = planes
                .iter()
                .any(|plane| plane.dot(place.extend(1.0)) > 0.0);
            if is_cut_away || !viewport.0.contains(position) || !sight.sees(seen) {
                continue;
            }
            let cells = cells_under(position, ids[node]);
            if cells.clone().all(|cell| !taken.contains(&cell)) {
                taken.extend(cells);
                numbers.push((position, ids[node]));
            }
        }
    }
    numbers
}

fn cells_under(position: Pos2, id: i64) -> impl Iterator<Item = [i32; 2]> + Clone {
    let digits = id.unsigned_abs().checked_ilog10().unwrap_or(0) + 1;
    let (first, last) = (
        position.to_vec2() / CELL,
        (position.x + 3.0) / CELL.x + digits as f32 / 2.0,
    );
    (first.x as i32..=last as i32)
        .flat_map(move |column| [0, 1].map(|row| [column, first.y as i32 - row]))
}

pub(super) fn paint(pen: &Pen, numbers: &[(Pos2, i64)]) {
    for &(position, id) in numbers {
        pen.text(
            position + vec2(4.0, -1.0),
            Align2::LEFT_BOTTOM,
            &id.to_string(),
            SMALL_TEXT,
        );
    }
    for &(position, _) in numbers {
        pen.painter.circle_filled(position, 2.0, pen.ink);
    }
}
