//! Which draws make up a picture, in their order.

use fringeview_analysis::{Edges, Primitive};
use fringeview_view::{Item, Role, Style, Values};

use super::picture::{Picture, Scale};
use super::pipelines::{Colouring, Pass, Variant};
use super::uniforms::{PartEntry, Uniforms};

pub(super) struct DrawCall {
    pub item: usize,
    pub quads: u32,
    /// Those of them that can be seen.
    pub runs: Vec<std::ops::Range<u32>>,
    /// All but its number of samples.
    pub variant: Variant,
    pub uniforms: Uniforms,
}

/// One way of drawing an item. Lengths are in points.
struct Stroke {
    pass: Pass,
    width: f32,
    /// Towards the viewer, so that what lies on a face wins over it.
    lift: f32,
    roundness: f32,
    ink: Option<[f32; 3]>,
}

/// What is opaque comes first. With a `stride` above 1, one primitive is drawn for so many.
pub(super) fn draw_calls(
    picture: &Picture,
    scale: Option<&Scale>,
    (size, point): ([u32; 2], f32),
    stride: u32,
) -> Vec<DrawCall> {
    let (pose, parts) = (picture.pose(), &picture.settings.parts);
    let common = Uniforms::new(picture, &pose, scale, size);
    let mut calls = Vec::new();
    for instance in &pose.instances {
        for (number, item) in picture.frame.items.iter().enumerate() {
            // Whether it is drawn blended, and whether that is decided part by part.
            let layers: &[(bool, bool)] = match item.role {
                Role::Skin if picture.frame.has_clear_skin => &[(true, false)],
                Role::Skin | Role::Section if !parts.see_through.is_empty() => {
                    &[(false, true), (true, true)]
                }
                _ => &[(false, false)],
            };
            for (stroke, &(blended, by_flag)) in strokes(picture, item)
                .iter()
                .flat_map(|stroke| layers.iter().map(move |layer| (stroke, layer)))
            {
                let planes = pose.clip_planes(item);
                let mut uniforms = common
                    .placed(picture, instance, &planes)
                    .lifted(stroke.lift * point);
                (uniforms.width, uniforms.roundness) = (stroke.width * point, stroke.roundness);
                uniforms.ink[..3].copy_from_slice(&stroke.ink.unwrap_or_default());
                uniforms.opacity = if blended { parts.opacity as f32 } else { 1.0 };
                (uniforms.flag_mask, uniforms.wanted_flags) =
                    PartEntry::filter(by_flag.then_some(blended), instance.periodic);
                let count = if stroke.pass == (Pass::Lines { edges: true }) {
                    item.edges.as_ref().map_or(0, |edges| edges.len())
                } else {
                    item.patch.corners.len()
                };
                // A small item beside a large one costs little, and would lose its shape.
                uniforms.stride = if count < 1000 * stride as usize {
                    1
                } else {
                    stride
                };
                let variant = Variant {
                    pass: stroke.pass,
                    colouring: if stroke.ink.is_some() {
                        Colouring::ByInk
                    } else {
                        colouring(item)
                    },
                    some_hidden: item.hidden.is_some(),
                    displaced: item.displacements.is_some(),
                    by_parts: uniforms.flag_mask != 0 || pose.explode != 0.0,
                    clipped: !planes.is_empty(),
                    thinned: uniforms.stride > 1,
                    blended,
                    samples: 1,
                };
                let quads = count as u32 / uniforms.stride;
                calls.extend((count > 0).then_some(DrawCall {
                    item: number,
                    quads,
                    runs: std::iter::once(0..quads).collect(),
                    variant,
                    uniforms,
                }));
            }
        }
    }
    calls.sort_by_key(|call| call.variant.blended);
    calls
}

fn colouring(item: &Item) -> Colouring {
    match item.values {
        Values::None => Colouring::ByPart,
        Values::PerPrimitive(_) => Colouring::PerPrimitive,
        Values::PerVertex(_) => Colouring::PerVertex,
        Values::PerCorner(_) => Colouring::PerCorner,
        Values::Colours(_) => Colouring::OwnColours,
        Values::Ink => Colouring::ByInk,
    }
}

fn strokes(picture: &Picture, item: &Item) -> Vec<Stroke> {
    let settings = picture.settings;
    let ink = matches!(item.values, Values::Ink).then(|| {
        settings
            .theme
            .ink()
            .map(|channel| f32::from(channel) / 255.0)
    });
    let stroke = |pass, width, lift| Stroke {
        pass,
        width,
        lift,
        roundness: 0.0,
        ink,
    };
    let (edges, lines) = (Pass::Lines { edges: true }, Pass::Lines { edges: false });
    match (item.patch.primitive, item.role) {
        (Primitive::Point, _) => vec![stroke(
            Pass::Points {
                sized: item.radii.is_some(),
            },
            8.0,
            0.0,
        )],
        (Primitive::Line, Role::Crack) => {
            vec![stroke(lines, settings.cracks.line_width as f32, 1.0)]
        }
        (Primitive::Line, Role::Glyph) => vec![stroke(lines, 1.4, 3.0)],
        (Primitive::Line, _) => vec![Stroke {
            roundness: 0.5,
            ..stroke(lines, 3.5, 1.5)
        }],
        (Primitive::Face, Role::Outline) => vec![stroke(edges, 1.0, 0.75)],
        (Primitive::Face, Role::Skin) if picture.frame.edges == Some(Edges::All) => {
            vec![stroke(edges, 1.2, 0.0)]
        }
        (Primitive::Face, _) => {
            // A shell that lies on a solid covers it.
            let lift = if item.patch.kind.has_volume() {
                0.0
            } else {
                0.25
            };
            let faces = stroke(
                Pass::Faces {
                    mesh_lines: settings.style == Style::Mesh,
                },
                1.0,
                lift,
            );
            vec![
                faces,
                Stroke {
                    ink: Some([0.06; 3]),
                    ..stroke(edges, 1.3, 0.75)
                },
            ]
        }
    }
}
