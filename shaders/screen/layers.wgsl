// Lays the mean colour of the see-through fragments over the opaque picture.

@group(0) @binding(0) var weighted: texture_2d<f32>;
@group(0) @binding(1) var thickness: texture_2d<f32>;

@fragment
fn blend_layers(@builtin(position) place: vec4f) -> @location(0) vec4f {
    let sum = textureLoad(weighted, vec2u(place.xy), 0);
    let opacity = 1.0 - exp(-textureLoad(thickness, vec2u(place.xy), 0).r);
    return vec4f(sum.rgb / max(sum.a, 1e-5), opacity);
}
