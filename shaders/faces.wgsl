// Faces, lit on both sides.
//
// A flat face stores no normal. The fragment shader takes one from the screen-space derivatives of
// the position, so it always points at the viewer and follows the deformed shape for free.
//
// Features: mesh_lines, clipping, smooth_shading, gathering.

override CONTOURS: bool = false;

// Grows a small face of a draft about its centre, to cover those that are left out around it.
fn grow_for_draft(in_view: vec3f, primitive: u32) -> vec3f {
    let first = view_position(model_position(corners[4u * primitive]), primitive);
    let third = view_position(model_position(corners[4u * primitive + 2u]), primitive);
    let pixels = max(distance(first, third) * draw.half_picture.y, 1e-6);
    let growth = clamp(40.0 / pixels, 1.0, 1.9 * sqrt(f32(draw.stride)));
    return mix(0.5 * (first + third), in_view, growth);
}

@vertex
fn vertex(source: Source) -> Varyings {
    let primitive = primitive_of(source);
    let corner = source.index & 3u;
    let position = position_of(source, primitive, corner);
    var in_view = view_position(position, primitive);
    if DRAFT {
        in_view = grow_for_draft(in_view, primitive);
    }
    let levels = levels_of(source, primitive, corner);
    var face: Varyings;
    face.clip = select(in_tile(clip_position(in_view)), NOWHERE, is_hidden(primitive));
    face.view_and_level = vec4f(in_view, levels.x);
    face.packed = packed_colours(primitive, levels.yz);
    // A face that has a value wins over one that lies on it and has none.
    var lowest = min(levels.y, levels.z);
    if COLOURING == PER_PRIMITIVE {
        lowest = level_of(primitive);
    }
    face.clip.z -= select(0.0, 0.5 * draw.pixel_depth, lowest < -1e9);
    write_normal(&face, primitive, corner);
    write_mesh_lines(&face, primitive, corner);
    write_clipping(&face, position);
    return face;
}

// Returns how much a contour line darkens the fragment.
fn contour_coverage(packed: u32, steps: f32) -> f32 {
    let bands = steps / draw.steps_per_band;
    let limit = round(bands) * draw.steps_per_band;
    let pixels = abs(bands - round(bands)) / max(length(vec2f(dpdx(bands), dpdy(bands))), 1e-9);
    // The ends of the scale are no contours, and nor is a plateau.
    let is_crossed = (packed & 0xfffu) != ((packed >> 12u) & 0xfffu);
    let counts = is_crossed && limit > 0.5 && limit < draw.levels - 0.5;
    return select(0.0, 0.8 * saturate(0.55 * draw.width + 0.5 - pixels), counts);
}

fn face_colour(face: Varyings) -> vec3f {
    let in_view = face.view_and_level.xyz;
    let normal = cross(dpdy(in_view), dpdx(in_view));
    let unit_normal = normal * inverseSqrt(max(dot(normal, normal), 1e-36));
    let light = brightness(shading_normal(face, unit_normal));
    var shade = light * (1.0 - mesh_line_coverage(face));
    var steps = 0.0;
    if (COLOURING == PER_VERTEX) || (COLOURING == PER_CORNER) {
        steps = steps_of(face.view_and_level.w);
    }
    if CONTOURS {
        shade *= 1.0 - contour_coverage(face.packed, steps);
    }
    // Hatching tells a selected face from a pink part, or from a value above the range.
    let is_on_stripe = fract((face.clip.x + face.clip.y) / (8.0 * draw.width)) < 0.25;
    shade *= select(1.0, 0.72, is_lit(face.packed) && is_on_stripe);
    // Derivatives are taken first, since some drivers lose them beside a discarded fragment.
    discard_if_clipped(face);
    return base_colour(face.packed, steps) * shade;
}

@fragment
fn opaque(face: Varyings) -> @location(0) vec4f {
    return vec4f(face_colour(face), 1.0);
}

@fragment
fn see_through(face: Varyings) -> Layer {
    return layer(face_colour(face), face.clip.z);
}
