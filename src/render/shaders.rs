//! Puts a shader together from the files in `shaders/`.
//!
//! Options are compiled in and not branched on, because a software adapter pays for every branch.
//! Most are WGSL `override` constants. A constant cannot remove an output of the vertex shader,
//! though, and a software adapter pays for each output in every triangle. An option that needs an
//! output is therefore a [`Feature`]: it adds members to the struct `Varyings`, and has two files
//! that define the same functions, one that does the work and one that does nothing.
//!
//! Files are only ever joined, so there is no preprocessor to learn or to run at start-up.

macro_rules! wgsl {
    ($name:literal) => {
        include_str!(concat!("../../shaders/", $name, ".wgsl"))
    };
}

/// What each quad of a draw call becomes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Drawable {
    Faces {
        mesh_lines: bool,
        /// Whether the item has normals.
        smooth: bool,
        contours: bool,
    },
    /// Beams, cracks and glyphs, which are primitives of their own.
    Lines,
    /// Beams that each have a radius in the model's unit.
    SizedLines,
    /// The sides of faces that the item lists.
    Edges,
    Points {
        /// Whether each has a radius in the model's unit, and not one size on the screen.
        sized: bool,
    },
}

/// Where colours come from. The numbers match the constants in `common.wgsl`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(test, derive(strum::EnumIter))]
pub(super) enum Colouring {
    ByPart = 0,
    PerPrimitive = 1,
    PerVertex = 2,
    PerCorner = 3,
    OwnColours = 4,
    ByInk = 5,
}

/// All the options that are compiled into a shader.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ShaderVariant {
    pub drawable: Drawable,
    pub colouring: Colouring,
    /// Whether the item has a bit for each primitive that can hide it.
    pub some_hidden: bool,
    pub displaced: bool,
    /// Whether parts are exploded, or only some of them belong to the draw call.
    pub by_parts: bool,
    /// Whether section planes cut the item.
    pub clipped: bool,
    /// Whether one primitive stands for several.
    pub draft: bool,
    /// Whether the steps of the colour scale differ in width.
    pub uneven: bool,
    /// Whether the item has a bit for each primitive that shows it selected.
    pub some_lit: bool,
    /// Whether faces come with a vertex buffer of their displaced corners.
    pub gathered: bool,
}

/// An option that needs inputs or outputs of its own in the vertex shader.
struct Feature {
    varyings: &'static str,
    when_on: &'static str,
    when_off: &'static str,
}

const MESH_LINES: Feature = Feature {
    varyings: wgsl!("varyings/mesh_lines"),
    when_on: wgsl!("features/mesh_lines_on"),
    when_off: wgsl!("features/mesh_lines_off"),
};

const CLIPPING: Feature = Feature {
    varyings: wgsl!("varyings/clipping"),
    when_on: wgsl!("features/clipping_on"),
    when_off: wgsl!("features/clipping_off"),
};

const SMOOTH_SHADING: Feature = Feature {
    varyings: wgsl!("varyings/smooth_shading"),
    when_on: wgsl!("features/smooth_shading_on"),
    when_off: wgsl!("features/smooth_shading_off"),
};

const GATHERING: Feature = Feature {
    varyings: "",
    when_on: wgsl!("features/gathering_on"),
    when_off: wgsl!("features/gathering_off"),
};

struct Source {
    varyings: String,
    code: String,
}

impl Source {
    fn new(varyings: &str, code: &str) -> Self {
        Self {
            varyings: varyings.into(),
            code: [wgsl!("common"), code].concat(),
        }
    }

    fn with(mut self, feature: &Feature, is_on: bool) -> Self {
        if is_on {
            self.varyings += feature.varyings;
            self.code += feature.when_on;
        } else {
            self.code += feature.when_off;
        }
        self
    }
}

impl ShaderVariant {
    /// Returns a whole WGSL module, with the entry points `vertex`, `opaque` and `see_through`.
    pub fn source(self) -> String {
        let Source { varyings, code } = match self.drawable {
            Drawable::Faces {
                mesh_lines, smooth, ..
            } => Source::new(wgsl!("varyings/faces"), wgsl!("faces"))
                .with(&GATHERING, self.gathered)
                .with(&SMOOTH_SHADING, smooth)
                .with(&MESH_LINES, mesh_lines)
                .with(&CLIPPING, self.clipped),
            Drawable::Lines | Drawable::SizedLines | Drawable::Edges => {
                Source::new(wgsl!("varyings/lines"), wgsl!("lines")).with(&CLIPPING, self.clipped)
            }
            Drawable::Points { .. } => Source::new(wgsl!("varyings/points"), wgsl!("points")),
        };
        format!("struct Varyings {{\n{varyings}}}\n{code}")
    }

    /// Returns the values of the module's `override` constants.
    pub fn constants(self) -> Vec<(&'static str, f64)> {
        let mut constants = vec![
            ("COLOURING", f64::from(self.colouring as u8)),
            ("SOME_HIDDEN", self.some_hidden.into()),
            ("DISPLACED", self.displaced.into()),
            ("BY_PARTS", self.by_parts.into()),
            ("DRAFT", self.draft.into()),
            ("UNEVEN", self.uneven.into()),
            ("SOME_LIT", self.some_lit.into()),
        ];
        match self.drawable {
            Drawable::Faces { contours, .. } => constants.push(("CONTOURS", contours.into())),
            Drawable::Lines => {}
            Drawable::SizedLines => constants.push(("SIZED", true.into())),
            Drawable::Edges => constants.push(("EDGES", true.into())),
            Drawable::Points { sized } => {
                constants.push(("SIZED", sized.into()));
                constants.push(("CLIPPED", self.clipped.into()));
            }
        }
        constants
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use naga::back::pipeline_constants::process_overrides;
    use naga::valid::{ModuleInfo, Validator};
    use naga::{Module, TypeInner};
    use strum::IntoEnumIterator;

    use super::*;
    use crate::render::uniforms::{PartEntry, Uniforms};

    const fn faces(mesh_lines: bool, smooth: bool) -> Drawable {
        Drawable::Faces {
            mesh_lines,
            smooth,
            contours: smooth,
        }
    }

    const DRAWABLES: [Drawable; 9] = [
        faces(false, false),
        faces(true, false),
        faces(false, true),
        faces(true, true),
        Drawable::Lines,
        Drawable::SizedLines,
        Drawable::Edges,
        Drawable::Points { sized: false },
        Drawable::Points { sized: true },
    ];

    fn plain(drawable: Drawable) -> ShaderVariant {
        ShaderVariant {
            drawable,
            colouring: Colouring::ByPart,
            some_hidden: false,
            displaced: false,
            by_parts: false,
            clipped: false,
            draft: false,
            uneven: false,
            some_lit: false,
            gathered: false,
        }
    }

    fn all_variants() -> Vec<ShaderVariant> {
        let mut variants = Vec::new();
        for drawable in DRAWABLES {
            for colouring in Colouring::iter() {
                variants.extend((0..32).map(|bits| ShaderVariant {
                    drawable,
                    colouring,
                    some_hidden: bits & 1 != 0,
                    displaced: bits & 2 != 0,
                    by_parts: bits & 4 != 0,
                    clipped: bits & 8 != 0,
                    draft: bits & 16 != 0,
                    uneven: bits & 2 != 0,
                    some_lit: bits & 4 != 0,
                    gathered: bits & 1 != 0,
                }));
            }
        }
        variants
    }

    fn validate(source: &str) -> (Module, ModuleInfo) {
        let module = naga::front::wgsl::parse_str(source)
            .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
        let info = Validator::new(Default::default(), Default::default())
            .validate(&module)
            .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
        (module, info)
    }

    /// Returns the names of a struct's members, and its size in bytes.
    fn layout(variant: ShaderVariant, name: &str) -> (Vec<String>, usize) {
        let (module, _) = validate(&variant.source());
        for (_, found) in module.types.iter() {
            if let TypeInner::Struct { members, span } = &found.inner
                && found.name.as_deref() == Some(name)
            {
                let names = members.iter().filter_map(|member| member.name.clone());
                return (names.collect(), *span as usize);
            }
        }
        panic!("there is no struct {name}");
    }

    #[test]
    fn every_variant_is_valid_with_its_constants() {
        let mut modules = HashMap::new();
        for variant in all_variants() {
            let (module, info) = modules
                .entry(variant.source())
                .or_insert_with_key(|source| validate(source));
            let constants = variant.constants().into_iter();
            let constants = constants.map(|(name, value)| (name.to_owned(), value));
            if let Err(error) = process_overrides(module, info, None, &constants.collect()) {
                panic!("{variant:?}: {error}");
            }
        }
        // Faces have sixteen sources, lines two and points one.
        assert_eq!(modules.len(), 19);
    }

    #[test]
    fn the_shaders_structs_have_the_sizes_of_ours() {
        let variant = plain(Drawable::Lines);
        assert_eq!(layout(variant, "Draw").1, size_of::<Uniforms>());
        assert_eq!(layout(variant, "Part").1, size_of::<PartEntry>());
    }

    #[test]
    fn a_feature_that_is_off_adds_no_vertex_output() {
        let outputs = |mesh_lines, clipped| {
            let variant = ShaderVariant {
                clipped,
                ..plain(faces(mesh_lines, false))
            };
            layout(variant, "Varyings").0.join(" ")
        };
        assert_eq!(outputs(false, false), "clip view_and_level packed");
        assert_eq!(outputs(true, false), "clip view_and_level packed across");
        assert_eq!(outputs(false, true), "clip view_and_level packed cut");
    }
}
