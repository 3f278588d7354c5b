//! What is written over the model: title, time, legend, extremes and notes.
//!
//! These are egui shapes, so the window and a saved picture get the very same ones.

mod cards;
mod crack_key;
mod labels;
mod legend;
mod node_numbers;
mod pen;
mod triad;

pub(super) use cards::{paint_legend_card, paint_title_card};
use egui::{Align, Align2, Color32, Painter, Rect, Vec2, pos2, vec2};
use fringeview_view::short;
use pen::Pen;
pub(crate) use pen::colour;
pub(crate) use triad::{AXIS_COLOURS, paint_triad};

use super::picture::Picture;
use super::ui_pool::on_ui_pool;
use super::viewport::Viewport;

const MARGIN: f32 = 16.0;
/// The axes, or the window's cube, have a square of this side in the bottom left corner.
const TRIAD_ROOM: f32 = 100.0;
/// A smaller view has smaller letters, and one line for its title.
const FULL_SIZE: Vec2 = vec2(640.0, 460.0);
const TITLE_TEXT: f32 = 17.0;
const HEADING_TEXT: f32 = 14.0;
const PLAIN_TEXT: f32 = 12.5;
const SMALL_TEXT: f32 = 11.5;
const WARNING_INK: Color32 = Color32::from_rgb(214, 110, 20);

/// Where the words stand that the user can edit.
#[derive(Debug, Clone, Default)]
pub(crate) struct Regions {
    pub title: Option<Rect>,
    pub heading: Option<Rect>,
    pub bar: Option<Rect>,
    pub notes: Vec<Rect>,
}

/// What takes a pass over the model to find, and so is found only while the camera rests.
#[derive(Default)]
pub(crate) struct Sightings {
    /// The places of the markers that lie behind the surface.
    pub covered: Vec<glam::DVec3>,
    pub node_numbers: Vec<(egui::Pos2, i64)>,
}

impl Sightings {
    pub fn of(picture: &Picture, viewport: Viewport) -> Self {
        Self {
            covered: labels::covered_places(picture, viewport),
            node_numbers: on_ui_pool(|| node_numbers::find(picture, viewport)),
        }
    }
}

/// Returns how much of the model the paper behind words covers.
fn backing(picture: &Picture) -> f32 {
    // On a transparent background, paper would show as patches.
    if picture.backdrop.is_some() {
        0.0
    } else {
        0.85
    }
}

fn pen_for<'a>(painter: &'a Painter, picture: &Picture, scale: f32) -> Pen<'a> {
    let theme = picture.settings.theme;
    Pen {
        painter,
        ink: colour(theme.ink()),
        paper: colour(theme.background()),
        backing: backing(picture),
        is_strong: false,
        scale,
        most_rows: 3,
    }
}

pub(crate) fn paint_overlay(
    painter: &Painter,
    viewport: Viewport,
    picture: &Picture,
    sightings: &Sightings,
) -> Regions {
    let (settings, frame) = (picture.settings, picture.frame);
    let scale = (viewport.0.size() / FULL_SIZE).min_elem().clamp(0.8, 1.0);
    let pen = pen_for(painter, picture, scale);
    node_numbers::paint(&pen, &sightings.node_numbers);
    let area = viewport.0.shrink(MARGIN);
    let mut regions = Regions::default();
    let mut taken = vec![Rect::from_min_size(
        viewport.0.left_bottom() - vec2(0.0, TRIAD_ROOM),
        Vec2::splat(TRIAD_ROOM),
    )];

    let mut column = Rect::from_pos(area.right_top());
    let legend = frame
        .fringe
        .as_ref()
        .filter(|_| settings.labels.legend && !picture.borrows_legend);
    if let Some(fringe) = legend {
        let heading = legend::paint_heading(&pen, area, picture, fringe);
        (regions.heading, column) = (
            Some(heading),
            Rect::from_pos(pos2(area.right(), heading.bottom() + 6.0)),
        );
        taken.push(heading);
    }
    // Each has a sheet of its own, since the extremes are wider and would dim the model.
    if legend.is_some() {
        pen.on_one_sheet(|pen| {
            (column, regions.bar) = legend::paint_key(pen, area, column.max, picture);
            // The sheets meet, and do not overlap.
            column.with_max_y(column.bottom() - 6.0)
        });
    }
    pen.on_one_sheet(|pen| {
        let width = legend::heading_width(area);
        let extremes = legend::paint_extremes(pen, column.max, width, picture);
        column = column.union(extremes);
        extremes
    });
    taken.push(column);
    if settings.labels.legend {
        // In a low picture the key steps aside for the legend.
        let step_aside = if column.bottom() > area.bottom() - 120.0 {
            column.width() + 12.0
        } else {
            0.0
        };
        taken.push(crack_key::paint(
            &pen,
            area.right_bottom() - vec2(step_aside, 0.0),
            picture,
        ));
    }
    if settings.labels.title {
        let right = regions.heading.unwrap_or(column).left() - 12.0;
        let [title, whole] = paint_title(&pen, area.with_max_x(right), picture);
        regions.title = Some(title);
        taken.push(whole);
    }
    for note in &settings.labels.notes {
        let corner = viewport.0.lerp_inside(Vec2::from(note.place));
        regions
            .notes
            .push(pen.text(corner, Align2::LEFT_TOP, &note.text, HEADING_TEXT));
    }
    taken.extend(&regions.notes);
    let mut bottom = area.center_bottom();
    let warning_pen = Pen {
        ink: WARNING_INK,
        ..pen
    };
    for note in picture.notes(viewport.0.aspect_ratio().into()) {
        let written =
            warning_pen.wrapped_upwards(bottom, &note, PLAIN_TEXT, area.width() - 2.0 * TRIAD_ROOM);
        bottom.y = written.top();
        taken.push(written);
    }
    labels::paint(&pen, viewport, picture, &sightings.covered, taken);
    regions
}

/// Returns where the title stands, and where it does with the lines under it.
fn paint_title(pen: &Pen, area: Rect, picture: &Picture) -> [Rect; 2] {
    let (frame, settings) = (picture.frame, picture.settings);
    let mut facts = frame.state_words.clone();
    if frame.motion.cycles && settings.phase != 0.0 {
        facts.push(format!("phase {:.0}°", settings.phase % 360.0));
    }
    let scale = picture.pose().amplitude;
    if scale != 1.0 && frame.items.iter().any(|item| item.displacements.is_some()) {
        facts.push(format!("displacement × {}", short(scale, 3)));
    }
    let mut lines = vec![facts.join("  ·  ")];
    if picture.names_run {
        lines.push(frame.run.name.clone());
    }
    lines.extend_from_slice(&frame.captions);
    if !settings.measures.is_empty() {
        lines.extend(frame.measure_note.clone());
    }
    let text = settings
        .labels
        .own_title
        .as_ref()
        .unwrap_or(&frame.run.title);
    let most_rows = if pen.scale < 1.0 { 1 } else { 2 };
    let title = Pen { most_rows, ..*pen }.strong().wrapped(
        area.min,
        Align::LEFT,
        text,
        TITLE_TEXT,
        area.width(),
    );
    let mut whole = title;
    for line in lines {
        let corner = pos2(area.left(), whole.bottom() + 1.0);
        whole =
            whole.union(
                pen.faint()
                    .wrapped(corner, Align::LEFT, &line, PLAIN_TEXT, area.width()),
            );
    }
    [title, whole]
}
