//! How each kind of item is drawn: its widths, its light, and what it wins over.

use fringeview_analysis::Primitive;
use fringeview_view::{Item, Role, Values};

use super::inputs::DrawInputs;
use super::shaders::{Colouring, Drawable};
use super::uniforms::Uniforms;

const FEATURE_EDGE_COLOUR: [f32; 3] = [0.06; 3];
const GHOST_COLOUR: [f32; 3] = [0.62, 0.65, 0.7];
/// Under more light, the legend's orange would turn brown.
const FRINGE_CONTRAST: f32 = 0.42;
const PART_CONTRAST: f32 = 0.85;

/// One way of drawing an item. Lengths are in points.
pub(super) struct Material {
    pub drawable: Drawable,
    /// The width of lines, mesh lines or points.
    pub width: f32,
    /// How far it is brought towards the viewer, so that it wins over the face that it lies on.
    depth_bias: f32,
    /// How much a line darkens towards its sides, which makes it look like a tube.
    roundness: f32,
    /// A colour for the whole item, in place of its own.
    pub ink: Option<[f32; 3]>,
    /// How far the light may darken it.
    contrast: f32,
    /// The diameter of lines in the model's unit, or the factor on the radii of points.
    pub model_size: f32,
    /// A casing is so much wider than its line, and sets it off against any fringe.
    pub casing: f32,
    pub least_width: f32,
}

impl Material {
    pub fn apply(&self, uniforms: &mut Uniforms, pixels_per_point: f32) {
        uniforms.width = self.width * pixels_per_point;
        uniforms.set_depth_bias(self.depth_bias * pixels_per_point);
        uniforms.roundness = self.roundness;
        uniforms.contrast = self.contrast;
        uniforms.model_size = self.model_size;
        uniforms.casing = self.casing * pixels_per_point;
        uniforms.least_width = self.least_width * pixels_per_point;
        uniforms.ink[..3].copy_from_slice(&self.ink.unwrap_or_default());
    }

    pub fn colouring(&self, item: &Item) -> Colouring {
        if self.ink.is_some() {
            return Colouring::ByInk;
        }
        match item.values {
            Values::None => Colouring::ByPart,
            Values::PerPrimitive(_) => Colouring::PerPrimitive,
            Values::PerVertex(_) => Colouring::PerVertex,
            Values::PerCorner(_) => Colouring::PerCorner,
            Values::Colours(_) => Colouring::OwnColours,
            Values::Ink => Colouring::ByInk,
        }
    }
}

pub(super) fn materials(inputs: &DrawInputs, item: &Item) -> Vec<Material> {
    let is_fringed = item.values.numbers().is_some();
    let ink = inputs.ink.map(|channel| f32::from(channel) / 255.0);
    let thin_line = Material {
        contrast: match item.role {
            // The values on a section are read against the legend, whichever way it faces.
            Role::Section if is_fringed => 0.0,
            Role::Skin | Role::Grid if is_fringed => FRINGE_CONTRAST,
            // An iso-surface of one colour has only the light to give it a shape.
            Role::Iso if matches!(item.values, Values::PerVertex(_)) => FRINGE_CONTRAST,
            _ => PART_CONTRAST,
        },
        model_size: 0.0,
        casing: 0.0,
        least_width: 0.0,
        drawable: Drawable::Lines,
        width: 1.0,
        depth_bias: 0.0,
        roundness: 0.0,
        ink: match item.values {
            _ if item.role == Role::Ghost => Some(GHOST_COLOUR),
            Values::Ink => Some(ink),
            _ => None,
        },
    };
    match (item.patch.primitive, item.role) {
        (Primitive::Point, _) => vec![Material {
            drawable: Drawable::Points {
                sized: item.radii.is_some(),
            },
            width: 8.0 * inputs.pose.point_size,
            model_size: inputs.pose.point_size,
            least_width: inputs.least_point_size,
            ..thin_line
        }],
        (Primitive::Line, Role::Crack) => {
            let line = Material {
                width: inputs.crack_width.clamp(0.5, 12.0),
                depth_bias: 3.5,
                ..thin_line
            };
            vec![
                Material {
                    casing: 1.2,
                    depth_bias: 1.0,
                    ..line
                },
                line,
            ]
        }
        (Primitive::Line, Role::Glyph) if is_fringed => vec![Material {
            width: 2.6,
            depth_bias: 3.0,
            roundness: 0.3,
            ..thin_line
        }],
        (Primitive::Line, Role::Iso) if thin_line.ink.is_some() => vec![Material {
            width: 1.8,
            depth_bias: 3.0,
            ..thin_line
        }],
        (Primitive::Line, Role::Glyph) => vec![Material {
            width: 1.4,
            depth_bias: 3.0,
            ..thin_line
        }],
        (Primitive::Line, _) => vec![Material {
            drawable: if item.radii.is_some() {
                Drawable::SizedLines
            } else {
                Drawable::Lines
            },
            width: 3.5,
            depth_bias: 1.5,
            roundness: if is_fringed { 0.3 } else { 0.5 },
            model_size: if item.role == Role::Skin {
                inputs.beam_diameter
            } else {
                0.0
            },
            ..thin_line
        }],
        (Primitive::Face, Role::Outline) => vec![Material {
            drawable: Drawable::Edges,
            depth_bias: 0.75,
            ..thin_line
        }],
        (Primitive::Face, Role::Skin) if inputs.is_wireframe => vec![Material {
            drawable: Drawable::Edges,
            width: 1.2,
            ..thin_line
        }],
        (Primitive::Face, _) => {
            let is_solid = item.patch.kind.has_volume();
            let faces = Material {
                drawable: Drawable::Faces {
                    mesh_lines: inputs.has_mesh_lines && item.role != Role::Ghost,
                    smooth: item.normals.is_some(),
                    contours: inputs.has_contours
                        && matches!(item.values, Values::PerVertex(_) | Values::PerCorner(_)),
                },
                // A shell that lies on a solid covers it.
                depth_bias: match item.role {
                    // Where the two runs agree, the ghost must not dull the fringe.
                    Role::Ghost => -0.75,
                    _ if is_solid => 0.0,
                    _ => 0.25,
                },
                ..thin_line
            };
            let feature_edges = Material {
                drawable: Drawable::Edges,
                width: 1.3,
                depth_bias: 0.75,
                ink: Some(if item.role == Role::Ghost {
                    ink
                } else {
                    FEATURE_EDGE_COLOUR
                }),
                ..thin_line
            };
            vec![faces, feature_edges]
        }
    }
}
