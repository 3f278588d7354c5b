// Section planes cut faces and lines fragment by fragment, so the cut needs no new geometry.

fn write_clipping(varyings: ptr<function, Varyings>, position: vec3f) {
    (*varyings).cut = cut_distances(position);
}

fn discard_if_clipped(varyings: Varyings) {
    if is_cut_away(varyings.cut) {
        discard;
    }
}
