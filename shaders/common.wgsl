// What the shaders for faces, lines and points share. src/render/shaders.rs joins the files.
//
// Every primitive is drawn as a quad: a vertex works out its primitive and corner from its own
// index, and pulls the rest from the item's storage arrays. A face can so have a value and a part
// of its own while it shares its vertices with its neighbours.
//
// View space has its origin at the camera's focus, x to the right, y up and z towards the viewer.
// Its unit is half the picture's height.

// These say where colours come from, and match `Colouring` in shaders.rs.
const BY_PART = 0u;
const PER_PRIMITIVE = 1u;
const PER_VERTEX = 2u;
const PER_CORNER = 3u;
const OWN_COLOURS = 4u;
const BY_INK = 5u;

// `ShaderVariant` in shaders.rs describes these options.
override COLOURING: u32 = BY_PART;
override SOME_HIDDEN: bool = false;
override DISPLACED: bool = false;
override BY_PARTS: bool = false;
override DRAFT: bool = false;
override UNEVEN: bool = false;
override SOME_LIT: bool = false;

const QUADS_PER_INSTANCE = 8192u;
// This is far below any real level.
const MISSING_LEVEL = -1e25;
// The palette's first entries. The levels follow, and then the colour for above the range.
const MISSING_ENTRY = 0u;
const BELOW_ENTRY = 1u;
const FIRST_LEVEL_ENTRY = 2u;
// A primitive with every corner here has no area, and lies outside the picture.
const NOWHERE = vec4f(2.0, 2.0, 2.0, 1.0);
// A float is infinite or NaN if all of these bits are set.
const EXPONENT_BITS = 0x7f800000u;
// This bit of what `packed_colours` returns says that the primitive is selected.
const LIT_BIT = 0x80000000u;
// No colour map has this hue.
const LIT_COLOUR = vec3f(1.0, 0.3, 0.85);

struct Draw {
    to_view: mat4x4f,
    // Each column gives the distance into the side that a section plane removes.
    planes: mat3x4f,
    // The colour of the whole draw call, under BY_INK.
    ink: vec4f,
    // These two take a place in the whole picture to the same place in the tile that is drawn.
    tile_scale: vec2f,
    tile_shift: vec2f,
    // Half the whole picture's width and height, in pixels.
    half_picture: vec2f,
    // One over the distance from the focus to the eye, or 0 without perspective.
    convergence: f32,
    // Depth is this times the height above the far plane, so it grows towards the viewer.
    depth_per_unit: f32,
    far: f32,
    // This is added to depth, so that what lies on a face wins over it.
    depth_bias: f32,
    displacement_scale: f32,
    // A level is a value counted in equal steps of the colour scale, from its lowest value.
    lowest_value: f32,
    levels_per_value: f32,
    levels: f32,
    // The width of lines and points, in pixels.
    width: f32,
    // How much a line darkens towards its sides.
    roundness: f32,
    opacity: f32,
    // A part is drawn if its flags under the mask are the wanted ones.
    flag_mask: u32,
    wanted_flags: u32,
    // A draft draws one primitive in this many.
    stride: u32,
    // How far the light may darken a colour, from 0 to 1.
    contrast: f32,
    // The depth of a pixel's length.
    pixel_depth: f32,
    // The words of `hidden` that say which primitives are selected start here.
    first_lit_word: u32,
    // A contour line lies at each multiple of so many steps.
    steps_per_band: f32,
    // The least width of lines in the model's unit, or the factor on the radii of points.
    model_size: f32,
    // A line is wider by so many pixels, and has the colour that stands out against its own.
    casing: f32,
    // No point is narrower than this, in pixels.
    least_width: f32,
    padding: f32,
}

struct Part {
    // How far an exploded view moves the part.
    offset: vec3f,
    // Red, green and blue, with the part's flags in the top byte.
    colour: u32,
}

@group(0) @binding(0) var<uniform> draw: Draw;
// The first row has the colours. The second has the level at which each step starts, as a float.
@group(0) @binding(1) var palette: texture_2d<f32>;
@group(0) @binding(2) var<storage> parts: array<Part>;
// These have three numbers for each vertex. An array of vec3f would be padded to four.
@group(0) @binding(3) var<storage> positions: array<f32>;
@group(0) @binding(4) var<storage> displacements: array<f32>;
// Each primitive has four vertices. One with fewer repeats its last.
@group(0) @binding(5) var<storage> corners: array<u32>;
// Each primitive's part, above a byte that says which of its sides are element edges.
@group(0) @binding(6) var<storage> tags: array<u32>;
// The bits of floats, or packed colours under OWN_COLOURS.
@group(0) @binding(7) var<storage> values: array<u32>;
// One bit for each primitive.
@group(0) @binding(8) var<storage> hidden: array<u32>;

fn quad_number(vertex_index: u32, instance: u32) -> u32 {
    let number = instance * QUADS_PER_INSTANCE + (vertex_index >> 2u);
    if DRAFT {
        // A hash picks one quad from each stride, so that a regular mesh gets no stripes.
        let hash = (number * 2654435769u) >> 16u;
        return number * draw.stride + hash * draw.stride / 65536u;
    }
    return number;
}

fn part_of(primitive: u32) -> u32 {
    return tags[primitive] >> 8u;
}

fn is_hidden(primitive: u32) -> bool {
    if BY_PARTS {
        let flags = parts[part_of(primitive)].colour >> 24u;
        if (flags & draw.flag_mask) != draw.wanted_flags {
            return true;
        }
    }
    return SOME_HIDDEN && (((hidden[primitive >> 5u] >> (primitive & 31u)) & 1u) == 1u);
}

fn model_position(vertex: u32) -> vec3f {
    let at = 3u * vertex;
    var position = vec3f(positions[at], positions[at + 1u], positions[at + 2u]);
    if DISPLACED {
        let displacement = vec3f(displacements[at], displacements[at + 1u], displacements[at + 2u]);
        position += draw.displacement_scale * displacement;
    }
    return position;
}

fn view_position(position: vec3f, primitive: u32) -> vec3f {
    var placed = position;
    if BY_PARTS {
        placed += parts[part_of(primitive)].offset;
    }
    return (draw.to_view * vec4f(placed, 1.0)).xyz;
}

fn clip_position(in_view: vec3f) -> vec4f {
    return vec4f(
        in_view.x * draw.half_picture.y / draw.half_picture.x,
        in_view.y,
        (in_view.z - draw.far) * draw.depth_per_unit + draw.depth_bias,
        1.0 - in_view.z * draw.convergence,
    );
}

// Widths and directions are worked out in the whole picture first, so that all tiles agree on them.
fn in_tile(clip: vec4f) -> vec4f {
    return vec4f(clip.xy * draw.tile_scale + clip.w * draw.tile_shift, clip.zw);
}

// Returns how far a position lies into the side that each section plane removes.
fn cut_distances(position: vec3f) -> vec3f {
    return vec4f(position, 1.0) * draw.planes;
}

fn is_cut_away(distances: vec3f) -> bool {
    return any(distances > vec3f(0.0));
}

// A missing value is found by its bits, because a GPU may assume that NaN never occurs.
fn level_of_bits(bits: u32) -> f32 {
    let level = clamp((bitcast<f32>(bits) - draw.lowest_value) * draw.levels_per_value, -1e7, 1e7);
    return select(level, MISSING_LEVEL, (bits & EXPONENT_BITS) == EXPONENT_BITS);
}

fn level_of(index: u32) -> f32 {
    return level_of_bits(values[index]);
}

fn first_level_of(step: u32) -> f32 {
    return bitcast<f32>(pack4x8unorm(textureLoad(palette, vec2u(step, 1u), 0)));
}

// Counts a level in the scale's own steps. Levels are linear in the value, so they are what is
// interpolated, and uneven steps are looked up afterwards.
fn steps_of(level: f32) -> f32 {
    if !UNEVEN {
        return level;
    }
    var step = 0u;
    for (var stride = 128u; stride > 0u; stride >>= 1u) {
        let further = min(step + stride, u32(draw.levels) - 1u);
        step = select(step, further, level >= first_level_of(further));
    }
    let start = first_level_of(step);
    let share = (level - start) / max(first_level_of(step + 1u) - start, 1e-30);
    return select(f32(step) + clamp(share, -1e7, 1e7), MISSING_LEVEL, level < -1e9);
}

fn entry_at(steps: f32) -> u32 {
    // Rounding must not push the ends of the range outside it.
    let slack = 1e-4 * draw.levels;
    var entry = FIRST_LEVEL_ENTRY + u32(clamp(steps, 0.0, draw.levels - 0.5));
    entry = select(entry, FIRST_LEVEL_ENTRY + u32(draw.levels), steps > draw.levels + slack);
    entry = select(entry, BELOW_ENTRY, steps < -slack);
    return select(entry, MISSING_ENTRY, steps < -1e9);
}

// A value on a limit has the colour above it, however it was rounded on its way here.
fn entry_of(level: f32) -> u32 {
    return entry_at(steps_of(level) + 1e-6 * draw.levels);
}

fn entry_colour(entry: u32) -> vec3f {
    return textureLoad(palette, vec2u(entry, 0u), 0).rgb;
}

// Returns the level of one corner, where colours vary inside a primitive.
fn corner_level(primitive: u32, corner: u32) -> f32 {
    if COLOURING == PER_VERTEX {
        return level_of(corners[4u * primitive + corner]);
    } else if COLOURING == PER_CORNER {
        return level_of(4u * primitive + corner);
    }
    return 0.0;
}

// Packs what holds for the whole of a primitive into 24 bits. That is its colour if it has only
// one, and otherwise the entries at the two ends of its levels, which come in either order.
fn own_colours(primitive: u32, ends: vec2f) -> u32 {
    if COLOURING == BY_PART {
        return parts[part_of(primitive)].colour & 0xffffffu;
    } else if COLOURING == OWN_COLOURS {
        return values[primitive] & 0xffffffu;
    } else if COLOURING == PER_PRIMITIVE {
        return pack4x8unorm(vec4f(entry_colour(entry_of(level_of(primitive))), 0.0));
    } else if COLOURING == BY_INK {
        return 0u;
    }
    let lowest = entry_of(min(ends.x, ends.y));
    let highest = entry_of(max(ends.x, ends.y));
    // Nothing can be interpolated towards a missing value.
    return select(lowest | (highest << 12u), MISSING_ENTRY, lowest == MISSING_ENTRY);
}

fn packed_colours(primitive: u32, ends: vec2f) -> u32 {
    var packed = own_colours(primitive, ends);
    if SOME_LIT {
        packed |= (hidden[draw.first_lit_word + (primitive >> 5u)] >> (primitive & 31u)) << 31u;
    }
    return packed;
}

// Banding each fragment, not each vertex, keeps the edges of bands crisp inside an element.
fn plain_colour(packed: u32, steps: f32) -> vec3f {
    if (COLOURING == PER_VERTEX) || (COLOURING == PER_CORNER) {
        // Interpolation rounds either way, which would speckle a plateau on a band's boundary.
        let entry = entry_at(steps + 2e-5 * draw.levels);
        // With multisampling, the level is that of the pixel's centre, which may lie outside the
        // primitive. It must not give a colour that no value inside has.
        return entry_colour(clamp(entry, packed & 0xfffu, (packed >> 12u) & 0xfffu));
    } else if COLOURING == BY_INK {
        return draw.ink.rgb;
    }
    return unpack4x8unorm(packed).rgb;
}

fn is_lit(packed: u32) -> bool {
    return SOME_LIT && (packed & LIT_BIT) != 0u;
}

fn base_colour(packed: u32, steps: f32) -> vec3f {
    let colour = plain_colour(packed, steps);
    return select(colour, mix(colour, LIT_COLOUR, 0.8), is_lit(packed));
}

// The light moves with the camera. A face that looks at the viewer has exactly the legend's colour.
fn brightness(normal: vec3f) -> f32 {
    let full = clamp(0.52 + dot(normal, vec3f(-0.11, 0.24, 0.48)), 0.42, 1.0);
    return mix(1.0, full, draw.contrast);
}

// What a see-through fragment adds to its pixel. Sums do not depend on the order of drawing.
struct Layer {
    // The colour times a weight, and the weight.
    @location(0) weighted: vec4f,
    // The logarithm of the factor by which it dims what lies behind.
    @location(1) thickness: f32,
}

// Nearer fragments weigh more, which stands in for sorting them.
fn layer(colour: vec3f, depth: f32) -> Layer {
    let nearness = depth * depth;
    let weight = draw.opacity * (0.02 + 4.0 * nearness * nearness);
    return Layer(vec4f(colour, 1.0) * weight, -log(1.0 - min(draw.opacity, 0.999)));
}
