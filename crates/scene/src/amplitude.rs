//! How much a vibration is magnified. It has no size worth keeping, so it is made plain to see,
//! unless all that would be seen is rounding noise, as in the torsion of a beam.

use fringeview_analysis::{Component, Layer, ScalarChoice, scalar};
use fringeview_model::{Axis, Field, Location, Mesh, Model, Result, ValueType};
use fringeview_view::short;

use crate::motion::Motion;

/// A vibration's largest displacement is drawn as this share of the model's size.
const DRAWN_SHARE: f64 = 0.07;
/// Translations below this share of what the rotations do over the model's size are noise. A rod of
/// solids would have to be more slender than any to twist with so little.
const NOISE_BESIDE_ROTATIONS: f64 = 1e-5;
/// A mode is compared with others only where it is below this share of the model's size.
const SUSPECT_SHARE: f64 = 1e-7;
/// No scaling of modes leaves one below this share of another.
const NOISE_BESIDE_OTHER_MODES: f64 = 1e-7;

pub(crate) struct Amplitude {
    /// The factor on displacements; 1 for a motion that is no vibration.
    pub scale: f64,
    pub note: Option<String>,
}

impl Amplitude {
    const TRUE_SIZE: Self = Self {
        scale: 1.0,
        note: None,
    };

    /// `size` is the length of the model's diagonal.
    pub fn of(motion: Motion, model: &Model, state: usize, mesh: &Mesh, size: f64) -> Result<Self> {
        if !motion.cycles(model, state) {
            return Ok(Self::TRUE_SIZE);
        }
        let longest = longest_move(motion, model, state, mesh)?;
        let scale = DRAWN_SHARE * size / longest;
        if !scale.is_normal() {
            return Ok(Self::TRUE_SIZE);
        }
        let is_noise = longest
            < NOISE_BESIDE_ROTATIONS * size * largest_rotation(model, state, mesh)?
            || longest < SUSPECT_SHARE * size
                && longest
                    < NOISE_BESIDE_OTHER_MODES * longest_of_other_modes(motion, model, state);
        if !is_noise {
            return Ok(Self { scale, note: None });
        }
        Ok(Self {
            note: Some(format!(
                "the nodes only turn: their translations, up to {}, are rounding noise, and are \
                not magnified",
                short(longest, 2)
            )),
            ..Self::TRUE_SIZE
        })
    }
}

fn longest_move(motion: Motion, model: &Model, state: usize, mesh: &Mesh) -> Result<f64> {
    let quarter_turns = match motion {
        Motion::Harmonic(field, _) => {
            vec![Motion::Harmonic(field, 0.0), Motion::Harmonic(field, 90.0)]
        }
        real => vec![real],
    };
    let mut longest = 0f64;
    for motion in quarter_turns {
        if let Some(displacements) = motion.displacements(model, state, mesh)? {
            let lengths = displacements
                .into_list()
                .into_iter()
                .map(|offset| offset.as_dvec3().length());
            longest = lengths.fold(longest, f64::max);
        }
    }
    Ok(longest)
}

/// Looks at the first mode and the two neighbours. One that cannot be read tells nothing.
fn longest_of_other_modes(motion: Motion, model: &Model, state: usize) -> f64 {
    let is_mode =
        |&other: &usize| model.state(other).is_some() && model.axis_at(other) == Axis::Mode;
    if !is_mode(&state) {
        return 0.0;
    }
    let longest_of = |other| longest_move(motion, model, other, &*model.mesh(other)?);
    let others = [1, state - 1, state + 1].into_iter().filter(is_mode);
    others
        .filter_map(|other| longest_of(other).ok())
        .fold(0.0, f64::max)
}

/// Returns 0 where the file has no rotations.
fn largest_rotation(model: &Model, state: usize, mesh: &Mesh) -> Result<f64> {
    let mut largest = 0f64;
    for index in model.own_fields() {
        let field = &model.fields()[index];
        let components = rotations(field);
        if components.is_empty() {
            continue;
        }
        let data = model.data(index, state, mesh)?;
        for component in components {
            for phase in [0.0, 90.0] {
                let choice = ScalarChoice {
                    phase,
                    ..ScalarChoice::meaningful(Component::Stored(component), Layer::Max)
                };
                let angles = scalar::<f64>(field, &data, choice)
                    .into_iter()
                    .map(f64::abs);
                largest = angles.fold(largest, f64::max);
            }
        }
    }
    Ok(largest)
}

/// Returns the field's components that are the angles by which nodes turn.
fn rotations(field: &Field) -> Vec<usize> {
    let name = field.name.to_lowercase();
    // Moments and angular velocities have components of the same names.
    let others = ["force", "moment", "reaction", "load", "veloc", "accel"];
    if field.location != Location::Node || others.iter().any(|word| name.contains(word)) {
        return Vec::new();
    }
    let is_vector_of_angles = field.value_type == ValueType::Vector && name.contains("rotation");
    let components = field.components().into_iter().enumerate();
    let angles =
        components.filter(|(_, name)| is_vector_of_angles || matches!(*name, "rx" | "ry" | "rz"));
    angles.map(|(index, _)| index).collect()
}
