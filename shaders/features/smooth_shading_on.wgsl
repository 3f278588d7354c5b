// Each corner of each face has a normal of its own, so a crease stays sharp.

@group(0) @binding(9) var<storage> normals: array<u32>;

fn write_normal(face: ptr<function, Varyings>, primitive: u32, corner: u32) {
    let normal = unpack4x8snorm(normals[4u * primitive + corner]);
    (*face).normal = (draw.to_view * normal).xyz / length(draw.to_view[0].xyz);
}

// A smooth normal that points away from the viewer's side of the face is turned round.
fn shading_normal(face: Varyings, facing: vec3f) -> vec3f {
    let agreement = dot(face.normal, facing);
    return select(facing, normalize(face.normal) * sign(agreement), abs(agreement) > 0.1);
}
