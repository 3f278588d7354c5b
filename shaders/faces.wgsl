// Faces, flat-shaded and lit on both sides.
//
// No normals are stored. The fragment shader takes one from the screen-space derivatives of the
// position, so it always points at the viewer and follows the deformed shape for free.
//
// Features: mesh_lines, clipping.

// Grows a small face of a draft about its centre, to cover those that are left out around it.
fn grow_for_draft(in_view: vec3f, primitive: u32) -> vec3f {
    let first = view_position(model_position(corners[4u * primitive]), primitive);
    let third = view_position(model_position(corners[4u * primitive + 2u]), primitive);
    let pixels = max(distance(first, third) * draw.half_picture.y, 1e-6);
    let growth = clamp(40.0 / pixels, 1.0, 1.9 * sqrt(f32(draw.stride)));
    return mix(0.5 * (first + third), in_view, growth);
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Varyings {
    let primitive = quad_number(index, instance);
    let corner = index & 3u;
    let position = model_position(corners[4u * primitive + corner]);
    var in_view = view_position(position, primitive);
    if DRAFT {
        in_view = grow_for_draft(in_view, primitive);
    }
    let levels = vec4f(
        corner_level(primitive, 0u),
        corner_level(primitive, 1u),
        corner_level(primitive, 2u),
        corner_level(primitive, 3u),
    );
    var face: Varyings;
    face.clip = select(in_tile(clip_position(in_view)), NOWHERE, is_hidden(primitive));
    face.view_and_level = vec4f(in_view, levels[corner]);
    face.packed = packed_colours(primitive, levels);
    write_mesh_lines(&face, primitive, corner);
    write_clipping(&face, position);
    return face;
}

@fragment
fn fragment(face: Varyings) -> @location(0) vec4f {
    let in_view = face.view_and_level.xyz;
    let normal = cross(dpdy(in_view), dpdx(in_view));
    let light = brightness(normal * inverseSqrt(max(dot(normal, normal), 1e-36)));
    let shade = light * (1.0 - mesh_line_coverage(face));
    // Derivatives are taken first, since some drivers lose them beside a discarded fragment.
    discard_if_clipped(face);
    return vec4f(base_colour(face.packed, face.view_and_level.w) * shade, draw.opacity);
}
