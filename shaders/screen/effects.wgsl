// Ambient occlusion and silhouettes, from the depth of the opaque picture alone.
//
// Both look at how the depth bends, not at how it slopes. A plane is therefore never darkened, and
// keeps the legend's colours. The type `Depths` is declared before this file.

override SAMPLES: i32 = 1;

struct Effects {
    // The last column and row of the tile that lie inside the picture.
    last_pixel: vec2i,
    pixels_per_depth: f32,
    // How far occlusion reaches, in pixels.
    reach: f32,
    // How far each may darken a colour, from 0 to 1.
    occlusion: f32,
    silhouettes: f32,
    line_width: i32,
    padding: f32,
}

@group(0) @binding(0) var<uniform> effects: Effects;
@group(0) @binding(1) var depths: Depths;
@group(0) @binding(2) var occlusions: texture_2d<f32>;

const PAIRS = 5;
const GOLDEN_ANGLE = 2.39996;
// A step in depth of fewer line widths than this is no silhouette.
const LEAST_STEP = 5.0;

// Returns the height over the far plane, in pixels.
fn height(pixel: vec2i, sample: i32) -> f32 {
    let inside = clamp(pixel, vec2i(0), effects.last_pixel);
    return textureLoad(depths, inside, sample).r * effects.pixels_per_depth;
}

// It runs at half the picture's size. Each of four neighbours looks in other directions, and
// `darken` takes their mean.
@fragment
fn occlusion(@builtin(position) place: vec4f) -> @location(0) f32 {
    let cell = vec2i(place.xy);
    let pixel = 2 * cell;
    let own = height(pixel, 0);
    let variant = f32((cell.x & 1) + 2 * (cell.y & 1));
    let room = min(pixel, effects.last_pixel - pixel);
    let turn = mat2x2f(cos(GOLDEN_ANGLE), sin(GOLDEN_ANGLE), -sin(GOLDEN_ANGLE), cos(GOLDEN_ANGLE));
    var direction = vec2f(cos(0.785 * variant), sin(0.785 * variant));
    var sum = 0.0;
    for (var pair = 0; pair < select(0, PAIRS, own > 0.0); pair++) {
        let radius = 1.5 + effects.reach * (f32(pair) + 0.25 * variant) / f32(PAIRS);
        let offset = vec2i(round(radius * direction));
        let rises = vec2f(height(pixel + offset, 0), height(pixel - offset, 0)) - own;
        // The sines of the two horizons cancel on a plane, and add up in a hollow.
        let sines = rises * inverseSqrt(rises * rises + radius * radius);
        // What passes far in front casts no shade.
        let nearness = saturate(1.5 - max(rises.x, rises.y) / (5.0 * effects.reach));
        sum += select(0.0, saturate(sines.x + sines.y - 0.12) * nearness, all(abs(offset) <= room));
        direction = turn * direction;
    }
    return saturate(1.6 * sum / f32(PAIRS));
}

// Returns by how much the four neighbours at this distance are nearer than the pixel.
fn rises_around(pixel: vec2i, away: i32, own: f32, sample: i32) -> vec4f {
    let step_x = vec2i(away, 0);
    let step_y = vec2i(0, away);
    let across = vec2f(height(pixel + step_x, sample), height(pixel - step_x, sample));
    let down = vec2f(height(pixel + step_y, sample), height(pixel - step_y, sample));
    return vec4f(across, down) - own;
}

// The line lies on the far side of a step, so the nearer surface keeps all of its pixels.
fn silhouette(pixel: vec2i) -> f32 {
    let least = LEAST_STEP * f32(effects.line_width);
    let first = rises_around(pixel, effects.line_width, height(pixel, 0), 0);
    let is_bent = any(abs(first.xz + first.yw) > vec2f(least));
    var sum = 0.0;
    // A software adapter skips a loop that no pixel enters, but not a branch.
    for (var sample = 0; sample < select(0, SAMPLES, is_bent); sample++) {
        let own = height(pixel, sample);
        let near = rises_around(pixel, effects.line_width, own, sample);
        // A thin line ends before this distance, and needs no outline.
        let further = rises_around(pixel, 3 * effects.line_width, own, sample);
        let steps = min(near, further) + 2.0 * min(near.yxwz, vec4f(0.0));
        sum += smoothstep(least, 2.0 * least, max(max(steps.x, steps.y), max(steps.z, steps.w)));
    }
    return sum / f32(SAMPLES);
}

// The picture is multiplied by what this returns.
@fragment
fn darken(@builtin(position) place: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(place.xy);
    let last = effects.last_pixel / 2;
    let first = clamp((pixel - 1) / 2, vec2i(0), last);
    let second = min(first + 1, last);
    let occluded = textureLoad(occlusions, first, 0).r + textureLoad(occlusions, second, 0).r
        + textureLoad(occlusions, vec2i(first.x, second.y), 0).r
        + textureLoad(occlusions, vec2i(second.x, first.y), 0).r;
    let shade = select(1.0, 1.0 - 0.25 * effects.occlusion * occluded, height(pixel, 0) > 0.0);
    return vec4f(vec3f(shade * (1.0 - effects.silhouettes * silhouette(pixel))), 1.0);
}
