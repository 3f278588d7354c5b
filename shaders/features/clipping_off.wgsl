// Stands in for clipping_on.wgsl where there are no section planes.

fn write_clipping(varyings: ptr<function, Varyings>, position: vec3f) {}

fn discard_if_clipped(varyings: Varyings) {}
