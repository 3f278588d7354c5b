// The member of `Varyings` for mesh lines. It is (0, 0) at a face's first corner and (1, 1) at its
// third.
@location(2) across: vec2f,
