// Softens stair-steps in a finished picture. On a software adapter this costs a fraction of multisampling.

@group(0) @binding(0) var picture: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0.0, 1.0);
}

fn pixel(at: vec2i) -> vec3f {
    return textureLoad(picture, clamp(at, vec2i(0), vec2i(textureDimensions(picture)) - 1), 0).rgb;
}

fn contrast(one: vec3f, other: vec3f) -> f32 {
    return dot(abs(one - other), vec3f(1.0));
}

// A pixel at the corner of a step differs from a neighbour on each axis; one beside a straight edge
// differs on one axis only, and is blended less.
@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = vec2i(position.xy);
    let centre = pixel(at);
    let sideways = 0.5 * (pixel(at + vec2i(1, 0)) + pixel(at - vec2i(1, 0)));
    let upright = 0.5 * (pixel(at + vec2i(0, 1)) + pixel(at - vec2i(0, 1)));
    let contrasts = vec2f(contrast(sideways, centre), contrast(upright, centre));
    let step = min(contrasts.x, contrasts.y) / max(max(contrasts.x, contrasts.y), 1e-4);
    return vec4f(mix(centre, 0.5 * (sideways + upright), 0.2 + 0.4 * step), 1.0);
}
