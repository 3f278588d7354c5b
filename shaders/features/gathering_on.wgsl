// The CPU has listed four vertices for each face that it kept. A software adapter reads a vertex
// buffer several times as fast as a storage array.

struct Source {
    @builtin(vertex_index) index: u32,
    // It is displaced already.
    @location(0) position: vec3f,
    @location(1) primitive: u32,
    // The bits of the corner's value, and of the lowest and the highest of its face.
    @location(2) values: vec3u,
}

fn primitive_of(source: Source) -> u32 {
    return source.primitive;
}

fn position_of(source: Source, primitive: u32, corner: u32) -> vec3f {
    return source.position;
}

fn levels_of(source: Source, primitive: u32, corner: u32) -> vec3f {
    if (COLOURING != PER_VERTEX) && (COLOURING != PER_CORNER) {
        return vec3f(0.0);
    }
    let bits = source.values;
    return vec3f(level_of_bits(bits.x), level_of_bits(bits.y), level_of_bits(bits.z));
}
