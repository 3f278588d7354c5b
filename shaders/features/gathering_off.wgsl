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
