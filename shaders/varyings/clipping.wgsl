// The member of `Varyings` for clipping: the distance into the side that each plane removes.
@location(3) cut: vec3f,
