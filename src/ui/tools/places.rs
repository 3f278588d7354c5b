//! The controls that place a line, a plane or a grid surface in the model.

use egui::{DragValue, Ui};
use fringeview_analysis::spatial::{GridSurface, SectionPlane};
use fringeview_model::Model;
use fringeview_view::{Camera, Frame};
use glam::DVec3;

use crate::ui::documents::Contents;
use crate::ui::widgets::{choice, measured, row, segments};

pub(super) const AXIS_NAMES: [&str; 3] = ["X", "Y", "Z"];

/// Returns the box in which new things are placed: the model's, or what is in view of it. In a model
/// that is one cell thick it is the face towards the viewer, where they can be seen.
pub(super) fn working_box(contents: &Contents, frame: &Frame, camera: &Camera) -> [DVec3; 2] {
    let [mut low, mut high] = frame.bounds;
    if camera.half_height < 0.2 * frame.size() && !camera.wants_fit() {
        [low, high] =
            [-0.7, 0.7].map(|side| (camera.focus + side * camera.half_height).clamp(low, high));
    }
    if let Some(axis) = contents.thin_axis {
        let front = frame.bounds[usize::from(camera.towards_viewer()[axis] > 0.0)][axis];
        (low[axis], high[axis]) = (front, front);
    }
    [low, high]
}

/// Returns the line through the middle of a box, from one face to the other.
pub(super) fn line_along(axis: usize, corners: [DVec3; 2]) -> [DVec3; 2] {
    corners.map(|corner| {
        let mut end = corners[0].midpoint(corners[1]);
        end[axis] = corner[axis];
        end
    })
}

pub(super) fn plane_across(axis: usize, [low, high]: [DVec3; 2]) -> SectionPlane {
    SectionPlane {
        normal: DVec3::AXES[axis],
        offset: low.midpoint(high)[axis],
    }
}

/// Shows a button for each axis that a box extends along, and returns the one that is clicked.
pub(super) fn axis_buttons(ui: &mut Ui, caption: &str, [low, high]: [DVec3; 2]) -> Option<usize> {
    row(ui, caption, |ui| {
        let mut button = |axis: &usize| {
            let button = ui.add_enabled(
                high[*axis] > low[*axis],
                egui::Button::new(AXIS_NAMES[*axis]),
            );
            button
                .accessible_name(format!("{caption} {}", AXIS_NAMES[*axis]))
                .clicked()
        };
        (0..3).filter(&mut button).fold(None, |_, axis| Some(axis))
    })
}

pub(super) fn offset_row(ui: &mut Ui, name: &str, plane: &mut SectionPlane, frame: &Frame) {
    row(ui, "At", |ui| {
        measured(
            ui,
            name,
            &mut plane.offset,
            frame.size(),
            &frame.length_unit,
        );
        ui.weak(&frame.length_unit.unit);
    });
}

pub(super) fn part_name(model: &Model, id: i64) -> String {
    let name = model
        .find_part(id)
        .map_or("", |part| &model.parts()[part].name);
    format!("Part {id} {name}").trim_end().into()
}

/// Returns the first index that the first block has a surface or a line at.
pub(super) fn first_grid_surface(contents: &Contents) -> Option<GridSurface> {
    let (_, size) = contents.grids.first()?;
    Some(GridSurface {
        part: None,
        axis: size.iter().rposition(|&nodes| nodes > 1)?,
        index: Some(1),
    })
}

pub(super) fn grid_rows(ui: &mut Ui, name: &str, surface: &mut GridSurface, contents: &Contents) {
    let model = contents.source();
    let id_of = |part: usize| model.parts()[part].id;
    if contents.grids.len() > 1 {
        let parts = [None]
            .into_iter()
            .chain(contents.grids.iter().map(|&(part, _)| Some(id_of(part))));
        choice(ui, "Of", &mut surface.part, parts, |id| {
            id.map_or("Every block".into(), |id| part_name(model, id))
        });
    }
    let sizes = contents
        .grids
        .iter()
        .filter(|&&(part, _)| surface.part.is_none_or(|id| id == id_of(part)));
    let size = sizes.fold([1; 3], |most, (_, size)| {
        [0, 1, 2].map(|axis| size[axis].max(most[axis]))
    });
    let axes: Vec<(usize, &str)> = ["i", "j", "k"]
        .into_iter()
        .enumerate()
        .filter(|&(axis, _)| size[axis] > 1)
        .collect();
    row(ui, "Constant", |ui| segments(ui, &mut surface.axis, &axes));
    row(ui, "Index", |ui| {
        let last = size[surface.axis];
        let mut index = surface.index.unwrap_or(last);
        let field = DragValue::new(&mut index).range(1..=last).speed(0.2);
        if ui
            .add(field)
            .accessible_name(format!("Index of {name}"))
            .changed()
        {
            surface.index = Some(index).filter(|&index| index < last);
        }
        ui.weak(format!("of {last}"));
    });
}
