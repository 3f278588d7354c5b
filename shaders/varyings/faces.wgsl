// The members of `Varyings` that every face has.
@builtin(position) clip: vec4f,
// The position in view space and the level share one output.
@location(0) view_and_level: vec4f,
// What `packed_colours` returns. Its top byte is left for the mesh lines.
@location(1) @interpolate(flat, either) packed: u32,
