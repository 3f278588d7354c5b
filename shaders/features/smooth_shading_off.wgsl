// Stands in for smooth_shading_on.wgsl where faces are flat.

fn write_normal(face: ptr<function, Varyings>, primitive: u32, corner: u32) {}

fn shading_normal(face: Varyings, facing: vec3f) -> vec3f {
    return facing;
}
