// Points and particles, as squares that are shaded and cut to look like spheres.

// Whether `radii` gives sizes in the model's unit. Otherwise all have one size in pixels.
override SIZED: bool = false;

@group(0) @binding(9) var<storage> radii: array<u32>;

struct Point {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat, either) level: f32,
    @location(1) @interpolate(flat, either) packed: u32,
    // From -1 to 1 over the square.
    @location(2) across: vec2f,
    // The centre in view space, and the radius.
    @location(3) @interpolate(flat, either) sphere: vec4f,
}

struct Shaded {
    @location(0) colour: vec4f,
    @builtin(frag_depth) depth: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Point {
    let primitive = quad_number(index, instance);
    let vertex = corners[4u * primitive];
    let position = model_position(vertex);
    let centre = view_position(position, primitive);
    let pixel = (1.0 - centre.z * draw.convergence) / draw.half_picture.y;
    var radius = 0.5 * draw.width * pixel;
    // As bits, the positive finite numbers lie between zero and infinity.
    if SIZED && radii[primitive] > 0u && radii[primitive] < 0x7f800000u {
        radius = max(bitcast<f32>(radii[primitive]) * length(draw.to_view[0].xyz), pixel);
    }
    let absent = is_hidden(primitive) || is_cut_away(cut_depths(position));
    var point: Point;
    point.across = vec2f(f32(((index & 3u) + 1u) & 2u), f32(index & 2u)) - 1.0;
    point.clip = select(clip_position(centre + vec3f(radius * point.across, 0.0)), NOWHERE, absent);
    point.level = corner_level(primitive, 0u, vertex);
    point.packed = flat_colour(primitive);
    point.sphere = vec4f(centre, radius);
    return point;
}

@fragment
fn fragment(point: Point) -> Shaded {
    let height_squared = 1.0 - dot(point.across, point.across);
    if height_squared < 0.0 {
        discard;
    }
    let normal = vec3f(point.across, sqrt(height_squared));
    let clip = clip_position(point.sphere.xyz + point.sphere.w * normal);
    return Shaded(vec4f(base_colour(point.packed, point.level) * brightness(normal), draw.opacity), clip.z / clip.w);
}
