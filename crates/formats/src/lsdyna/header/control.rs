//! The control words at the start of a root file, parsed once into named fields.

use std::ops::{Index, IndexMut};

use fringeview_model::{ElementKind, Error, Precision, Result};

use crate::lsdyna::files::cursor::{Cursor, MOST_ENTITIES, MOST_VALUES};
use crate::lsdyna::files::volume::Volume;
use crate::lsdyna::header::signature::Signature;
use crate::words::{WordFormat, padded_text};

/// Addresses of control words, under the manual's names.
pub(crate) mod word {
    pub const FILE_TYPE: usize = 11;
    pub const RELEASE: usize = 13;
    pub const VERSION: usize = 14;
    pub const NDIM: usize = 15;
    pub const NUMNP: usize = 16;
    pub const ICODE: usize = 17;
    pub const NGLBV: usize = 18;
    pub const IT: usize = 19;
    pub const IU: usize = 20;
    pub const IV: usize = 21;
    pub const IA: usize = 22;
    pub const NEL8: usize = 23;
    pub const NDS: usize = 25;
    pub const NV3D: usize = 27;
    pub const NEL2: usize = 28;
    pub const NV1D: usize = 30;
    pub const NEL4: usize = 31;
    pub const NV2D: usize = 33;
    pub const NEIPH: usize = 34;
    pub const NEIPS: usize = 35;
    pub const MAXINT: usize = 36;
    pub const NMSPH: usize = 37;
    pub const NARBS: usize = 39;
    pub const NELT: usize = 40;
    pub const NV3DT: usize = 42;
    /// This is the first of four flags.
    pub const IOSHL: usize = 43;
    pub const IALEMAT: usize = 47;
    pub const NCFDV1: usize = 48;
    pub const NCFDV2: usize = 49;
    pub const NADAPT: usize = 50;
    pub const NMMAT: usize = 51;
    pub const NUMFLUID: usize = 52;
    pub const NPEFG: usize = 54;
    pub const NEL48: usize = 55;
    pub const IDTDT: usize = 56;
    pub const EXTRA: usize = 57;
    pub const IFLAGD: usize = 59;
    pub const NT3D: usize = 65;
    pub const NEIPB: usize = 67;
    pub const SOLENG: usize = 70;
    pub const QUADR: usize = 74;
    pub const CUBIC: usize = 75;
    pub const TSHENG: usize = 76;
    pub const PENOUT: usize = 78;
    pub const ENGOUT: usize = 79;
    pub const BEMENG: usize = 80;
    pub const KINENG: usize = 81;
    pub const NEL20: usize = 64;
    pub const NEL27: usize = 66;
    pub const NEL21P: usize = 68;
    pub const NEL15T: usize = 69;
    pub const NEL20T: usize = 71;
    pub const NEL40P: usize = 72;
    pub const NEL64: usize = 73;
}

pub(crate) const CONTROL_WORDS: usize = 64;
pub(crate) const TITLE_WORDS: usize = 10;
pub(crate) const MULTI_SOLVER: i64 = 67_108_864;
const MOST_HISTORY_VARIABLES: usize = 9999;

/// Says what kind of element a run of records describes. The order is the deletion table's, and the
/// mesh's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Solid,
    ThickShell,
    Shell,
    Beam,
}

impl Class {
    pub const ALL: [Self; 4] = [Self::Solid, Self::ThickShell, Self::Shell, Self::Beam];
    /// The order of connectivity, and of results within a state.
    pub const RECORD_ORDER: [Self; 4] = [Self::Solid, Self::ThickShell, Self::Beam, Self::Shell];
    pub const ID_ORDER: [Self; 4] = [Self::Solid, Self::Beam, Self::Shell, Self::ThickShell];

    pub fn kind(self) -> ElementKind {
        match self {
            Self::Solid => ElementKind::Solid,
            Self::ThickShell => ElementKind::ThickShell,
            Self::Shell => ElementKind::Shell,
            Self::Beam => ElementKind::Beam,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Solid => "solid",
            Self::ThickShell => "thick shell",
            Self::Shell => "shell",
            Self::Beam => "beam",
        }
    }

    /// Returns the words of one element's connectivity; the last is its part.
    pub fn connectivity_words(self) -> usize {
        match self {
            Self::Solid | Self::ThickShell => 9,
            Self::Shell => 5,
            Self::Beam => 6,
        }
    }

    /// Returns the control word that counts these elements; the next counts their parts.
    pub fn count_word(self) -> usize {
        match self {
            Self::Solid => word::NEL8,
            Self::ThickShell => word::NELT,
            Self::Shell => word::NEL4,
            Self::Beam => word::NEL2,
        }
    }

    pub fn record_word(self) -> usize {
        match self {
            Self::Solid => word::NV3D,
            Self::ThickShell => word::NV3DT,
            Self::Shell => word::NV2D,
            Self::Beam => word::NV1D,
        }
    }
}

/// One value for each class of element.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct PerClass<T> {
    solid: T,
    thick_shell: T,
    shell: T,
    beam: T,
}

impl<T: Copy> PerClass<T> {
    pub fn all(value: T) -> Self {
        Self {
            solid: value,
            thick_shell: value,
            shell: value,
            beam: value,
        }
    }
}

impl<T> Index<Class> for PerClass<T> {
    type Output = T;

    fn index(&self, class: Class) -> &T {
        match class {
            Class::Solid => &self.solid,
            Class::ThickShell => &self.thick_shell,
            Class::Shell => &self.shell,
            Class::Beam => &self.beam,
        }
    }
}

impl<T> IndexMut<Class> for PerClass<T> {
    fn index_mut(&mut self, class: Class) -> &mut T {
        match class {
            Class::Solid => &mut self.solid,
            Class::ThickShell => &mut self.thick_shell,
            Class::Shell => &mut self.shell,
            Class::Beam => &mut self.beam,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Motion {
    None,
    Coordinates,
    Displacements,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Deletion {
    None,
    ByNode,
    ByElement,
}

/// The arrays that a state has for nodes.
#[derive(Debug, Clone)]
pub(crate) struct NodeOutput {
    pub motion: Motion,
    /// Counts the temperatures of a node: 0, 1, or 3 for thick thermal shells.
    pub temperatures: usize,
    pub heat_flux: bool,
    pub mass_scaling: bool,
    pub temperature_rate: bool,
    pub residuals: bool,
    pub penetration: bool,
    pub relative_penetration: bool,
    pub contact_energy: bool,
    pub kinetic_energy: bool,
    pub velocity: bool,
    pub acceleration: bool,
}

/// Says what a state has for the elements of one class.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ElementOutput {
    pub count: usize,
    pub record_words: usize,
    pub stress: bool,
    pub plastic_strain: bool,
    /// Counts the extra values of each integration point. A solid's include its strain tensors.
    pub extra_values: usize,
    /// This is the word, from 0, that holds the internal energy density, if a control word names
    /// one.
    pub energy_at: Option<usize>,
}

impl ElementOutput {
    /// Returns the words of a solid's integration point or a shell's layer.
    pub fn point_words(&self) -> usize {
        6 * usize::from(self.stress) + usize::from(self.plastic_strain) + self.extra_values
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Control {
    pub signature: Signature,
    pub format: WordFormat,
    pub title: String,
    /// The release has up to four characters, such as R712 for R7.1.2, or R14.
    pub release: String,
    /// Holds the words as the file has them, extra ones included.
    pub words: Vec<i64>,
    /// Coordinates and their rates have this many components: 2 or 3.
    pub dimensions: usize,
    pub nodes: usize,
    pub parts: usize,
    pub globals: usize,
    pub id_words: usize,
    /// Says whether a user's id takes two words.
    pub wide_ids: bool,
    pub node_output: NodeOutput,
    elements: PerClass<ElementOutput>,
    pub layers: usize,
    pub deletion: Deletion,
    pub shell_resultants: bool,
    pub shell_thickness_and_energy: bool,
    pub strain: bool,
    pub plastic_strain_tensor: bool,
    pub thermal_strain: bool,
    /// Says whether a thick shell's strains follow its third layer, before the further ones.
    pub has_early_strains: bool,
    pub solid_thermal_values: usize,
    /// Counts the ALE groups. It is negative where the mass of each group is written too.
    pub fluid_groups: i64,
    pub fluid_parts: usize,
    pub adapted_pairs: usize,
    pub sph_particles: usize,
    pub des_version: usize,
    pub airbags: usize,
    pub airbag_version: usize,
    pub ten_node_tetrahedra: bool,
    /// The number of multi-solver domains.
    pub domains: usize,
    /// The flags of the old CFD solver's nodal values.
    pub cfd_flags: [i64; 2],
}

impl Control {
    pub fn read(source: &Volume, signature: Signature) -> Result<Self> {
        let format = signature.format;
        let start = Cursor::new(source, format, 0);
        let mut cursor = start;
        let mut words = cursor.integers(CONTROL_WORDS, "the control words")?;
        if signature.compressed {
            let cause = "this d3plot is compressed with FEMZIP; expand it with femunzip and open \
                 the result";
            return Err(Error::unsupported(source.path(), cause));
        }
        let bounded = |address: usize, most| {
            start
                .ahead(address)
                .count(most, &format!("control word {address}"))
        };
        words.extend(cursor.integers(
            bounded(word::EXTRA, MOST_VALUES)?,
            "the extra control words",
        )?);
        // The other databases leave some words blank, or give them other meanings.
        let is_foreign = |address| match signature.database() {
            "d3thdt" => matches!(address, 47 | 50 | 52..=55),
            _ => signature.is_interface() && matches!(address, 34..=38 | 40..=50 | 52..=56 | 58..),
        };
        let at = |address: usize| match words.get(address) {
            Some(&value) if !is_foreign(address) => value,
            _ => 0,
        };
        let count = |address, most| {
            if at(address) == 0 {
                Ok(0)
            } else {
                bounded(address, most)
            }
        };
        let digit = |place: i64| at(word::IDTDT) / place % 10 == 1;

        let mut elements = PerClass::default();
        let mut parts_by_class = 0;
        for class in Class::ALL {
            let (extra_word, energy_word) = match class {
                Class::Solid => (word::NEIPH, Some(word::SOLENG)),
                Class::ThickShell => (word::NEIPS, Some(word::TSHENG)),
                Class::Shell => (word::NEIPS, None),
                Class::Beam => (word::NEIPB, Some(word::BEMENG)),
            };
            // 999 switches a value off for shells and leaves it on for solids.
            let written = |flag| {
                at(word::IOSHL + flag) == 1000
                    || at(word::IOSHL + flag) == 999 && class == Class::Solid
            };
            elements[class] = ElementOutput {
                count: match at(class.count_word()).checked_neg() {
                    Some(solids @ 1..=0x7fff_ffff) if class == Class::Solid => solids as usize,
                    _ => count(class.count_word(), MOST_ENTITIES)?,
                },
                record_words: match at(class.record_word()) {
                    values @ -9999..0 if signature.is_interface() => -values as usize,
                    _ => count(class.record_word(), MOST_VALUES)?,
                },
                stress: written(0),
                plastic_strain: written(1),
                extra_values: count(extra_word, MOST_HISTORY_VARIABLES)?,
                energy_at: energy_word
                    .and_then(|address| usize::try_from(at(address)).ok()?.checked_sub(1)),
            };
            parts_by_class += count(class.count_word() + 1, MOST_ENTITIES)?;
        }
        let (deletion, layers) = match at(word::MAXINT) {
            layers @ 0..10_000 => (Deletion::None, layers),
            // A time history database keeps the offset, but has no deletion table to flag.
            code @ 10_000..20_000 if signature.database() == "d3thdt" => {
                (Deletion::None, code - 10_000)
            }
            code @ -9_999..0 => (Deletion::ByNode, -code),
            code @ -19_999..=-10_000 => (Deletion::ByElement, -code - 10_000),
            code => {
                return Err(start
                    .ahead(word::MAXINT)
                    .error(format!("{code} cannot be a number of shell layers")));
            }
        };
        let thermal = count(word::IT, 13)?;
        let particles = count(word::NPEFG, MOST_ENTITIES)?;
        let multi_solver = at(word::NCFDV1) == MULTI_SOLVER;
        let wide_ids = signature.has_wide_ids() && format.precision == Precision::Single;
        let listed_parts = count(word::NMMAT, MOST_ENTITIES)?;
        let mut control = Self {
            signature,
            format,
            title: padded_text(&start.peek(TITLE_WORDS)?),
            release: padded_text(&start.ahead(word::RELEASE).peek(1)?),
            words: words.clone(),
            dimensions: if at(word::NDIM) == 2 { 2 } else { 3 },
            nodes: count(word::NUMNP, MOST_ENTITIES)?,
            parts: if listed_parts == 0 || signature.is_interface() {
                parts_by_class.max(listed_parts)
            } else {
                listed_parts
            },
            globals: count(word::NGLBV, MOST_ENTITIES)?,
            id_words: count(word::NARBS, MOST_ENTITIES)? << usize::from(wide_ids),
            wide_ids,
            node_output: NodeOutput {
                motion: match at(word::IU) {
                    0 => Motion::None,
                    1 => Motion::Coordinates,
                    _ => Motion::Displacements,
                },
                temperatures: if thermal % 10 == 3 {
                    3
                } else {
                    (thermal % 10).min(1)
                },
                heat_flux: thermal % 10 >= 2,
                mass_scaling: thermal >= 10,
                temperature_rate: digit(1),
                residuals: digit(10),
                penetration: at(word::PENOUT) >= 1,
                relative_penetration: at(word::PENOUT) >= 2,
                contact_energy: at(word::ENGOUT) > 0,
                kinetic_energy: at(word::KINENG) > 0,
                velocity: at(word::IV) != 0,
                acceleration: at(word::IA) != 0,
            },
            elements,
            layers: layers as usize,
            deletion,
            shell_resultants: at(word::IOSHL + 2) == 1000,
            shell_thickness_and_energy: at(word::IOSHL + 3) == 1000,
            strain: digit(10_000),
            plastic_strain_tensor: digit(100),
            thermal_strain: digit(1000),
            has_early_strains: false,
            solid_thermal_values: count(word::NT3D, MOST_VALUES)?,
            fluid_groups: at(word::NUMFLUID).clamp(-9999, 9999),
            fluid_parts: count(word::IALEMAT, MOST_ENTITIES)?,
            adapted_pairs: count(word::NADAPT, MOST_ENTITIES)?,
            sph_particles: count(word::NMSPH, MOST_ENTITIES)?,
            des_version: particles / 1_000_000,
            airbags: particles % 1000,
            airbag_version: particles / 1000 % 1000,
            ten_node_tetrahedra: at(word::NEL8) < 0,
            domains: if multi_solver {
                count(word::NCFDV2, 1000)?
            } else {
                0
            },
            cfd_flags: if multi_solver {
                [0; 2]
            } else {
                [at(word::NCFDV1), at(word::NCFDV2)]
            },
        };
        if at(word::IDTDT) < 100 {
            control.strain = control.records_have_room_for_strain();
        }
        Ok(control)
    }

    /// Returns a control word, or 0 for an extra word that the file lacks.
    pub fn word(&self, address: usize) -> i64 {
        self.words.get(address).copied().unwrap_or(0)
    }

    /// A time history database leaves its solids' strains out of the count of their extra values.
    pub fn count_solid_strains(&mut self) {
        let solid = &mut self.elements[Class::Solid];
        if solid.record_words == solid.point_words() + 6 {
            solid.extra_values += 6;
            self.strain = true;
        }
    }

    pub fn elements(&self, class: Class) -> &ElementOutput {
        &self.elements[class]
    }

    /// Returns the number in the mesh of the first element of a class.
    pub fn first_element(&self, class: Class) -> usize {
        let before = Class::ALL.into_iter().take_while(|&other| other != class);
        before.map(|other| self.elements[other].count).sum()
    }

    pub fn element_count(&self) -> usize {
        Class::ALL
            .into_iter()
            .map(|class| self.elements[class].count)
            .sum()
    }

    /// No word says whether strains are written. The record lengths do, and are set even without
    /// such elements.
    fn records_have_room_for_strain(&self) -> bool {
        let shell = self.elements(Class::Shell);
        let layers = self.layers * shell.point_words();
        if shell.record_words == 0 {
            return self.elements(Class::ThickShell).record_words >= layers + 12;
        }
        let others = 8 * usize::from(self.shell_resultants)
            + 4 * usize::from(self.shell_thickness_and_energy);
        shell.record_words >= layers + others + 12
    }
}
