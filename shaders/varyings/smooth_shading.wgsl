// The member of `Varyings` for smooth shading: the normal in view space, to either side.
@location(4) normal: vec3f,
