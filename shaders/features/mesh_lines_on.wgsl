// Mesh lines are drawn by the face itself, so they need no geometry and cannot flicker against it.
//
// Each fragment knows its place in the quad. Derivatives turn that into a distance in pixels from
// each side, and the fragment darkens if it is near a side that is an edge of the element.

fn write_mesh_lines(face: ptr<function, Varyings>, primitive: u32, corner: u32) {
    // The tag's low byte has a bit for each side that is an element edge.
    (*face).packed |= tags[primitive] << 24u;
    (*face).across = vec2f(f32(((corner + 1u) >> 1u) & 1u), f32(corner >> 1u));
}

// Returns how much a mesh line darkens the fragment, from 0 to 1.
fn mesh_line_coverage(face: Varyings) -> f32 {
    let across = face.across;
    let sides = face.packed >> 24u;
    // The third coordinate is 0 on the diagonal, which is the side that closes a triangle.
    let place = vec3f(across, across.x - across.y);
    let right = dpdx(place);
    let down = dpdy(place);
    let pixels = inverseSqrt(max(right * right + down * down, vec3f(1e-20)));

    let to_sides = vec4f(across.y, 1.0 - across.x, 1.0 - across.y, across.x) * pixels.yxyx;
    let is_edge = (vec4u(sides) & vec4u(1u, 2u, 4u, 8u)) != vec4u(0u);
    let to_edges = select(vec4f(1e9), to_sides, is_edge);
    let to_diagonal = select(1e9, abs(place.z) * pixels.z, (sides & 16u) != 0u);
    let nearest = min(min(min(to_edges.x, to_edges.y), min(to_edges.z, to_edges.w)), to_diagonal);

    // Lines fade where they would fill the element.
    let room = smoothstep(1.5, 9.0, min(pixels.x, pixels.y) / draw.width);
    return clamp(0.5 * draw.width + 0.5 - nearest, 0.0, 1.0) * mix(0.06, 0.5, room);
}
