//! What the renderer needs of a [`Picture`], as plain drawing facts.
//!
//! This is the only part of the renderer that reads the settings.
//! The rest sees arrays, a camera and a few numbers.

use fringeview_analysis::Edges;
use fringeview_view::{Bits, Camera, Effects, Item, Pose, Rgb, Scale, Style};
use glam::{DVec3, Vec3};

use super::picture::Picture;

pub(super) struct DrawInputs<'a> {
    pub items: &'a [Item],
    /// The point in the world that the items' positions are measured from.
    pub origin: DVec3,
    pub pose: Pose<'a>,
    pub camera: &'a Camera,
    /// The colour scale, if there are values to show.
    pub scale: Option<Scale>,
    pub parts: Vec<PartInputs>,
    pub background: Rgb,
    /// The colour of labels, which outlines and plain glyphs share.
    pub ink: Rgb,
    pub has_mesh_lines: bool,
    pub has_contours: bool,
    pub is_wireframe: bool,
    pub effects: Effects,
    /// It is in the model's unit.
    pub beam_diameter: f32,
    /// It is in points.
    pub least_point_size: f32,
    /// The bits that hide and light up each item's primitives, where some are selected.
    marks: &'a [Option<Bits>],
    /// The width of crack lines, in points.
    pub crack_width: f32,

    pub has_transparent_parts: bool,
    /// The opacity of whatever is transparent.
    pub opacity: f32,
}

pub(super) struct PartInputs {
    /// How far an exploded view moves the part.
    pub offset: Vec3,
    pub colour: Rgb,
    pub is_transparent: bool,
    /// The set of periodic copies that repeats the part, if any does.
    pub periodic_set: Option<usize>,
}

impl<'a> DrawInputs<'a> {
    pub fn new(picture: &Picture<'a>) -> Self {
        let (frame, settings) = (picture.frame, picture.settings);
        let pose = picture.pose();
        let is_wireframe = frame.edges == Some(Edges::All);
        // Lines that grow with their cracks start from a hairline.
        let crack_share = if settings.cracks.widths { 0.6 } else { 1.0 };
        Self {
            items: &frame.items,
            origin: frame.origin,
            camera: &settings.camera,
            scale: picture.scale(),
            parts: parts(picture, &pose),
            background: picture.backdrop.unwrap_or(settings.theme.background()),
            has_contours: settings.colours.contours,
            // Every line of a wireframe is a step in depth.
            effects: if is_wireframe {
                Effects::None
            } else {
                settings.drawing.effects
            },
            beam_diameter: settings.drawing.beam_diameter as f32,
            least_point_size: settings.drawing.least_point_size as f32,
            marks: picture.highlight.map_or(&[], |highlight| &highlight.marks),
            ink: settings.theme.ink(),
            has_mesh_lines: settings.style == Style::Mesh,
            is_wireframe,
            crack_width: crack_share * settings.cracks.line_width as f32,

            has_transparent_parts: !settings.parts.see_through.is_empty(),
            opacity: settings.parts.opacity as f32,
            pose,
        }
    }

    pub fn marks_of(&self, item: usize) -> Option<&'a Bits> {
        self.marks.get(item)?.as_ref()
    }
}

fn parts(picture: &Picture, pose: &Pose) -> Vec<PartInputs> {
    let run = &picture.frame.run;
    let settings = &picture.settings.parts;
    let mut parts = Vec::with_capacity(run.parts.len());
    for (index, part) in run.parts.iter().enumerate() {
        parts.push(PartInputs {
            offset: pose.part_offset(index),
            colour: settings.colour(part.id, index),
            is_transparent: settings.see_through.contains(&part.id),
            periodic_set: None,
        });
    }
    for (set, copies) in run.periodic_copies.iter().enumerate() {
        for &part in &copies.parts {
            parts[part as usize].periodic_set = Some(set);
        }
    }
    parts
}
