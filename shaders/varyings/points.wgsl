// The members of `Varyings` that every point has.
@builtin(position) clip: vec4f,
@location(0) @interpolate(flat, either) level: f32,
@location(1) @interpolate(flat, either) packed: u32,
// This runs from -1 to 1 over the square.
@location(2) across: vec2f,
// The centre in view space, and the radius.
@location(3) @interpolate(flat, either) sphere: vec4f,
