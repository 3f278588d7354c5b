// Faces, lit on both sides. Mesh lines are drawn by the face itself, so they cannot flicker against it.
//
// A line that ends in "Only with" is left out when that option is off. A constant cannot remove an
// output, and a software adapter pays for each one in every triangle.

struct Face {
    @builtin(position) clip: vec4f,
    // The position in view space, and the level.
    @location(0) seen: vec4f,
    // A packed colour, with the sides that are element edges in its top byte.
    @location(1) @interpolate(flat, either) packed: u32,
    // From (0, 0) at the first corner to (1, 1) at the third.
    @location(2) across: vec2f, // Only with MESH_LINES
    @location(3) cut: vec3f, // Only with CLIPPED
}

// Makes a small face cover those that are left out around it.
fn grown(seen: vec3f, primitive: u32) -> vec3f {
    let first = view_position(model_position(corners[4u * primitive]), primitive);
    let third = view_position(model_position(corners[4u * primitive + 2u]), primitive);
    let pixels = max(distance(first, third) * draw.half_picture.y, 1e-6);
    return mix(0.5 * (first + third), seen, clamp(40.0 / pixels, 1.0, 1.9 * sqrt(f32(draw.stride))));
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Face {
    let primitive = quad_number(index, instance);
    let corner = index & 3u;
    let vertex = corners[4u * primitive + corner];
    let position = model_position(vertex);
    var seen = view_position(position, primitive);
    if THINNED {
        seen = grown(seen, primitive);
    }
    var face: Face;
    face.cut = cut_depths(position); // Only with CLIPPED
    face.clip = select(clip_position(seen), NOWHERE, is_hidden(primitive));
    face.seen = vec4f(seen, corner_level(primitive, corner, vertex));
    face.packed = flat_colour(primitive);
    face.packed |= tags[primitive] << 24u; // Only with MESH_LINES
    face.across = vec2f(f32((corner + 1u) >> 1u & 1u), f32(corner >> 1u)); // Only with MESH_LINES
    return face;
}

fn mesh_line_cover(across: vec2f, sides: u32) -> f32 {
    let place = vec3f(across, across.x - across.y);
    let right = dpdx(place);
    let down = dpdy(place);
    let pixels = inverseSqrt(max(right * right + down * down, vec3f(1e-20)));
    let to_sides = vec4f(across.y, 1.0 - across.x, 1.0 - across.y, across.x) * pixels.yxyx;
    let drawn = select(vec4f(1e9), to_sides, (vec4u(sides) & vec4u(1u, 2u, 4u, 8u)) != vec4u(0u));
    let to_closing_side = select(1e9, abs(place.z) * pixels.z, (sides & 16u) != 0u);
    let distance = min(min(min(drawn.x, drawn.y), min(drawn.z, drawn.w)), to_closing_side);
    // Lines fade where they would fill the element.
    let room = smoothstep(1.5, 9.0, min(pixels.x, pixels.y) / draw.width);
    return clamp(0.5 * draw.width + 0.5 - distance, 0.0, 1.0) * mix(0.1, 0.62, room);
}

@fragment
fn fragment(face: Face) -> @location(0) vec4f {
    let normal = cross(dpdy(face.seen.xyz), dpdx(face.seen.xyz));
    var shade = brightness(normal * inverseSqrt(max(dot(normal, normal), 1e-36)));
    shade *= 1.0 - mesh_line_cover(face.across, face.packed >> 24u); // Only with MESH_LINES
    if is_cut_away(face.cut) { discard; } // Only with CLIPPED
    return vec4f(base_colour(face.packed, face.seen.w) * shade, draw.opacity);
}
