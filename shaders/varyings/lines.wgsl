// The members of `Varyings` that every line has.
@builtin(position) clip: vec4f,
@location(0) level: f32,
@location(1) @interpolate(flat, either) packed: u32,
// This runs from -1 to 1 over the width.
@location(2) across: f32,
