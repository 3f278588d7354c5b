// Points and particles, as sphere impostors.
//
// Each is a square that faces the viewer. The fragment shader cuts it to a disc, and gives it the
// normal and the depth of a sphere, so that particles meet each other and the mesh correctly.

// Whether `radii` gives sizes in the model's unit. Otherwise all have one size in pixels.
override SIZED: bool = false;
// Whether there are section planes. They keep or remove a point whole, by its centre.
override CLIPPED: bool = false;

@group(0) @binding(9) var<storage> radii: array<u32>;

struct Fragment {
    @location(0) colour: vec4f,
    @builtin(frag_depth) depth: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Varyings {
    let primitive = quad_number(index, instance);
    let position = model_position(corners[4u * primitive]);
    let centre = view_position(position, primitive);
    let pixel = (1.0 - centre.z * draw.convergence) / draw.half_picture.y;
    var radius = 0.5 * draw.width * pixel;
    // As bits, the positive finite numbers lie between zero and infinity.
    if SIZED && (radii[primitive] > 0u) && (radii[primitive] < EXPONENT_BITS) {
        radius = bitcast<f32>(radii[primitive]) * draw.model_size * length(draw.to_view[0].xyz);
    }
    radius = max(radius, 0.5 * draw.least_width * pixel);
    let is_absent = is_hidden(primitive) || (CLIPPED && is_cut_away(cut_distances(position)));

    var point: Varyings;
    point.across = vec2f(f32(((index & 3u) + 1u) & 2u), f32(index & 2u)) - 1.0;
    let corner = centre + vec3f(radius * point.across, 0.0);
    point.clip = select(in_tile(clip_position(corner)), NOWHERE, is_absent);
    point.level = corner_level(primitive, 0u);
    point.packed = packed_colours(primitive, vec2f(point.level));
    point.sphere = vec4f(centre, radius);
    return point;
}

fn on_sphere(point: Varyings) -> Fragment {
    let height_squared = 1.0 - dot(point.across, point.across);
    if height_squared < 0.0 {
        discard;
    }
    let normal = vec3f(point.across, sqrt(height_squared));
    let clip = clip_position(point.sphere.xyz + point.sphere.w * normal);
    let colour = base_colour(point.packed, steps_of(point.level)) * brightness(normal);
    return Fragment(vec4f(colour, 1.0), clip.z / clip.w);
}

@fragment
fn opaque(point: Varyings) -> Fragment {
    return on_sphere(point);
}

@fragment
fn see_through(point: Varyings) -> Layer {
    let seen = on_sphere(point);
    return layer(seen.colour.rgb, seen.depth);
}
