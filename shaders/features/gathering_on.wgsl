// The CPU has listed four vertices for each face that it kept. A software adapter reads a vertex
// buffer several times as fast as a storage array.

struct Source {
    @builtin(vertex_index) index: u32,
    // It is displaced already.
    @location(0) position: vec3f,
    @location(1) primitive: u32,
}

fn primitive_of(source: Source) -> u32 {
    return source.primitive;
}

fn position_of(source: Source, primitive: u32, corner: u32) -> vec3f {
    return source.position;
}
