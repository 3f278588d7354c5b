// A vertex works out its face from its own index, and pulls its position from the item's arrays.

struct Source {
    @builtin(vertex_index) index: u32,
    @builtin(instance_index) instance: u32,
}

fn primitive_of(source: Source) -> u32 {
    return quad_number(source.index, source.instance);
}

fn position_of(source: Source, primitive: u32, corner: u32) -> vec3f {
    return model_position(corners[4u * primitive + corner]);
}

// Returns the corner's level, and then the two ends of the face's levels.
fn levels_of(source: Source, primitive: u32, corner: u32) -> vec3f {
    let four = vec4f(
        corner_level(primitive, 0u),
        corner_level(primitive, 1u),
        corner_level(primitive, 2u),
        corner_level(primitive, 3u),
    );
    let lowest = min(min(four.x, four.y), min(four.z, four.w));
    let highest = max(max(four.x, four.y), max(four.z, four.w));
    return vec3f(four[corner], lowest, highest);
}
