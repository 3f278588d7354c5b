// Shared by the passes that draw a patch. There are no vertex buffers: a vertex finds its primitive
// from its own number, and reads the patch's arrays. View space is described in scene/camera.rs.

// Where colours come from.
const BY_PART = 0u;
const PER_PRIMITIVE = 1u;
const PER_VERTEX = 2u;
const PER_CORNER = 3u;
const OWN_COLOURS = 4u;
const BY_INK = 5u;
override COLOURING: u32 = BY_PART;
override SOME_HIDDEN: bool = false;
override DISPLACED: bool = false;
// Whether parts are exploded, or only some of them belong to this draw.
override BY_PARTS: bool = false;
override CLIPPED: bool = false;
// Whether one primitive stands for several, as a draft while the camera moves.
override THINNED: bool = false;

const QUADS_PER_INSTANCE = 8192u;
// Stays far below any real level when it is interpolated with one.
const MISSING_LEVEL = -1e25;
// Every corner here makes a primitive with no area, outside the picture.
const NOWHERE = vec4f(2.0, 2.0, 2.0, 1.0);

struct Draw {
    to_view: mat4x4f,
    // Each column gives the depth into the side that a section plane removes.
    planes: mat3x4f,
    ink: vec4f,
    // In pixels.
    half_picture: vec2f,
    convergence: f32,
    // Depth is this times the height above the far plane, so it grows towards the viewer.
    depth_per_unit: f32,
    far: f32,
    // Added to depth, so that what lies on a face wins over it.
    lift: f32,
    displacement_scale: f32,
    lowest_value: f32,
    levels_per_value: f32,
    levels: f32,
    // Of lines and points, in pixels.
    width: f32,
    roundness: f32,
    opacity: f32,
    // A part is drawn if its flags under the mask are the wanted ones.
    flag_mask: u32,
    wanted_flags: u32,
    stride: u32,
}

struct Part {
    offset: vec3f,
    // Red, green, blue, and flags in the top byte.
    colour: u32,
}

@group(0) @binding(0) var<uniform> draw: Draw;
// Missing, below the range, above it, then each level.
@group(0) @binding(1) var palette: texture_2d<f32>;
@group(0) @binding(2) var<storage> parts: array<Part>;
@group(0) @binding(3) var<storage> positions: array<f32>;
@group(0) @binding(4) var<storage> displacements: array<f32>;
@group(0) @binding(5) var<storage> corners: array<u32>;
@group(0) @binding(6) var<storage> tags: array<u32>;
@group(0) @binding(7) var<storage> values: array<u32>;
@group(0) @binding(8) var<storage> hidden: array<u32>;

fn quad_number(vertex_index: u32, instance: u32) -> u32 {
    let number = instance * QUADS_PER_INSTANCE + (vertex_index >> 2u);
    if THINNED {
        // Scattered within its run, so that a regular mesh gets no stripes.
        return number * draw.stride + ((number * 2654435769u) >> 16u) * draw.stride / 65536u;
    }
    return number;
}

fn is_hidden(primitive: u32) -> bool {
    if BY_PARTS && (parts[tags[primitive] >> 8u].colour >> 24u & draw.flag_mask) != draw.wanted_flags {
        return true;
    }
    return SOME_HIDDEN && (hidden[primitive >> 5u] >> (primitive & 31u) & 1u) == 1u;
}

fn model_position(vertex: u32) -> vec3f {
    let at = 3u * vertex;
    var position = vec3f(positions[at], positions[at + 1u], positions[at + 2u]);
    if DISPLACED {
        position += draw.displacement_scale * vec3f(displacements[at], displacements[at + 1u], displacements[at + 2u]);
    }
    return position;
}

fn view_position(position: vec3f, primitive: u32) -> vec3f {
    var placed = position;
    if BY_PARTS {
        placed += parts[tags[primitive] >> 8u].offset;
    }
    return (draw.to_view * vec4f(placed, 1.0)).xyz;
}

fn cut_depths(position: vec3f) -> vec3f {
    if CLIPPED {
        return vec4f(position, 1.0) * draw.planes;
    }
    return vec3f(0.0);
}

fn is_cut_away(depths: vec3f) -> bool {
    return CLIPPED && any(depths > vec3f(0.0));
}

fn clip_position(seen: vec3f) -> vec4f {
    return vec4f(
        seen.x * draw.half_picture.y / draw.half_picture.x,
        seen.y,
        (seen.z - draw.far) * draw.depth_per_unit + draw.lift,
        1.0 - seen.z * draw.convergence,
    );
}

// A value on the colour scale, counted in bands. Its bits are tested because GPUs may assume that NaN never occurs.
fn level_of(index: u32) -> f32 {
    let bits = values[index];
    let level = clamp((bitcast<f32>(bits) - draw.lowest_value) * draw.levels_per_value, -1e7, 1e7);
    return select(level, MISSING_LEVEL, (bits & 0x7f800000u) == 0x7f800000u);
}

fn level_colour(level: f32) -> vec3f {
    let slack = 1e-4 * draw.levels;
    var entry = 3 + i32(clamp(level, 0.0, draw.levels - 0.5));
    entry = select(entry, 2, level > draw.levels + slack);
    entry = select(entry, 1, level < -slack);
    entry = select(entry, 0, level < -1e9);
    return textureLoad(palette, vec2i(entry, 0), 0).rgb;
}

// The level of one corner, where colours vary inside a primitive.
fn corner_level(primitive: u32, corner: u32, vertex: u32) -> f32 {
    if COLOURING == PER_VERTEX {
        return level_of(vertex);
    } else if COLOURING == PER_CORNER {
        return level_of(4u * primitive + corner);
    }
    return 0.0;
}

// The packed colour of a primitive, where it has only one.
fn flat_colour(primitive: u32) -> u32 {
    if COLOURING == BY_PART {
        return parts[tags[primitive] >> 8u].colour & 0xffffffu;
    } else if COLOURING == OWN_COLOURS {
        return values[primitive];
    } else if COLOURING == PER_PRIMITIVE {
        return pack4x8unorm(vec4f(level_colour(level_of(primitive)), 0.0));
    }
    return 0u;
}

// Banding each fragment, not each vertex, keeps the edges of bands crisp inside an element.
fn base_colour(packed: u32, level: f32) -> vec3f {
    if COLOURING == PER_VERTEX || COLOURING == PER_CORNER {
        return level_colour(level);
    } else if COLOURING == BY_INK {
        return draw.ink.rgb;
    }
    return unpack4x8unorm(packed).rgb;
}

// A face that looks at the viewer has exactly the legend's colour.
fn brightness(normal: vec3f) -> f32 {
    return clamp(0.52 + dot(normal, vec3f(-0.11, 0.24, 0.48)), 0.42, 1.0);
}
