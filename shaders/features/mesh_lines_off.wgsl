// Stands in for mesh_lines_on.wgsl where faces have no mesh lines.

fn write_mesh_lines(face: ptr<function, Varyings>, primitive: u32, corner: u32) {}

fn mesh_line_coverage(face: Varyings) -> f32 {
    return 0.0;
}
