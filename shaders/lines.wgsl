// Beams, cracks, glyphs and edges.
//
// A GPU's own lines are one pixel wide, so each line is a quad instead. Both ends are projected,
// and the corners are then pushed out on the screen by half the width in pixels.
//
// Features: clipping.

// Whether the lines are sides of faces, listed in `edges`, and not primitives of their own.
override EDGES: bool = false;

// Whether the lines are beams that each have a radius in the model's unit.
override SIZED: bool = false;

// Each edge is its face's number times 8, plus its side. Side 4 closes a triangle. Sized beams have
// the bits of their radii here instead.
@group(0) @binding(9) var<storage> edges: array<u32>;

// Moves an end that is behind the eye along the line, to just before the eye.
fn before_eye(end: vec4f, other: vec4f) -> vec4f {
    let crosses = (end.w < 0.001) && (other.w > 0.001);
    return select(end, mix(end, other, (0.001 - end.w) / (other.w - end.w)), crosses);
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Varyings {
    var primitive = quad_number(index, instance);
    var ends = vec2u(0u, 1u);
    if EDGES {
        let edge = edges[primitive];
        let side = edge & 7u;
        primitive = edge >> 3u;
        ends = select(vec2u(side, (side + 1u) & 3u), vec2u(2u, 0u), side == 4u);
    }
    let vertices = vec2u(corners[4u * primitive + ends.x], corners[4u * primitive + ends.y]);
    let from_position = model_position(vertices.x);
    let to_position = model_position(vertices.y);
    let first = clip_position(view_position(from_position, primitive));
    let second = clip_position(view_position(to_position, primitive));
    let start = before_eye(first, second);
    let finish = before_eye(second, first);

    let on_screen = (finish.xy / finish.w - start.xy / start.w) * draw.half_picture;
    let along = select(vec2f(1.0, 0.0), normalize(on_screen), dot(on_screen, on_screen) > 1e-12);
    let sideways = vec2f(-along.y, along.x);
    // Corners 0 and 3 are at the start, and corners 1 and 2 at the finish.
    let end = (((index & 3u) + 1u) >> 1u) & 1u;
    let across = f32(index & 2u) - 1.0;
    // Square caps close the gaps at joints, and keep a line that is seen from its end visible.
    let centre = select(start, finish, end == 1u);
    var diameter = draw.model_size;
    if SIZED && (edges[primitive] > 0u) && (edges[primitive] < EXPONENT_BITS) {
        diameter = 2.0 * bitcast<f32>(edges[primitive]);
    }
    let true_width = diameter * length(draw.to_view[0].xyz) * draw.half_picture.y / centre.w;
    var width = max(draw.width, true_width) + draw.casing;
    if COLOURING == OWN_COLOURS {
        width += draw.width * f32(values[primitive] >> 24u) / 32.0;
    }
    let cap = min(width, 2.0 * draw.width + draw.casing);
    let offset = 0.5 * (width * across * sideways + cap * (2.0 * f32(end) - 1.0) * along);
    let corner = centre + vec4f(offset / draw.half_picture * centre.w, 0.0, 0.0);

    let levels = vec2f(corner_level(primitive, ends.x), corner_level(primitive, ends.y));
    var line: Varyings;
    line.clip = select(in_tile(corner), NOWHERE, is_hidden(primitive));
    line.level = levels[end];
    line.packed = packed_colours(primitive, levels);
    line.across = across;
    write_clipping(&line, select(from_position, to_position, end == 1u));
    return line;
}

fn line_colour(line: Varyings) -> vec3f {
    discard_if_clipped(line);
    let colour = base_colour(line.packed, steps_of(line.level));
    if COLOURING == OWN_COLOURS && draw.casing > 0.0 {
        return vec3f(select(1.0, 0.05, dot(colour, vec3f(0.3, 0.6, 0.1)) > 0.55));
    }
    return colour * (1.0 - draw.roundness * min(line.across * line.across, 1.0));
}

@fragment
fn opaque(line: Varyings) -> @location(0) vec4f {
    return vec4f(line_colour(line), 1.0);
}

@fragment
fn see_through(line: Varyings) -> Layer {
    return layer(line_colour(line), line.clip.z);
}
