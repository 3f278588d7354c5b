//! The values of the whole model, of each part and of each rigid wall, with which a state starts.

use fringeview_model::{Curve, Part, Result};

use crate::lsdyna::header::control::{Control, word};
use crate::lsdyna::state::fields::FieldCatalogue;
use crate::lsdyna::state::index::{CurveWord, States};

const VELOCITY: [&str; 3] = ["velocity_x", "velocity_y", "velocity_z"];
const POSITION: [&str; 3] = ["position_x", "position_y", "position_z"];
const NORMAL: [&str; 3] = ["normal_x", "normal_y", "normal_z"];

pub(crate) fn lay_out(
    control: &Control,
    parts: &[Part],
    family_words: usize,
    catalogue: &mut FieldCatalogue,
) {
    let mut next = catalogue.end;
    catalogue.end += control.globals;
    if !(6..family_words).contains(&control.globals) || !control.signature.is_transient() {
        return;
    }
    let mut warning = None;
    let mut add = |owners: &[String], names: &[&str]| {
        for (owner, name) in owners
            .iter()
            .flat_map(|owner| names.iter().map(move |name| (owner, name)))
        {
            catalogue
                .curves
                .push((Curve::over_time(owner, *name), CurveWord::real(next)));
            next += 1;
        }
    };
    add(
        &["global".into()],
        &[
            ["kinetic_energy", "internal_energy", "total_energy"],
            VELOCITY,
        ]
        .concat(),
    );
    // Each rigid wall has a force, and since release 971, which was the first to count its parts
    // here, a position.
    let wall_words = if control.word(word::NMMAT) == 0 { 1 } else { 4 };
    match control
        .globals
        .checked_sub(6 + 7 * parts.len())
        .filter(|words| words % wall_words == 0)
    {
        _ if control.globals == 6 || control.signature.is_interface() => {}
        Some(words) => {
            let parts: Vec<_> = parts
                .iter()
                .map(|part| format!("part {}", part.id))
                .collect();
            for names in [
                &["internal_energy"][..],
                &["kinetic_energy"],
                &VELOCITY,
                &["mass"],
                &["hourglass_energy"],
            ] {
                add(&parts, names);
            }
            let walls: Vec<_> = (1..=words / wall_words)
                .map(|wall| format!("wall {wall}"))
                .collect();
            add(&walls, &["force"]);
            add(&walls, &POSITION[..wall_words - 1]);
        }
        None => {
            let (words, parts) = (control.globals, parts.len());
            warning = Some(format!(
                "{words} global values do not fit {parts} parts, so parts and walls have no curves"
            ));
        }
    }
    catalogue.warnings.extend(warning);
    // Each owner's curves together.
    let mut firsts = std::collections::HashMap::new();
    for (curve, _) in &catalogue.curves {
        let count = firsts.len();
        firsts.entry(curve.owner.clone()).or_insert(count);
    }
    catalogue
        .curves
        .sort_by_cached_key(|(curve, _)| firsts[&curve.owner]);
}

/// The manual calls a wall's three words its position, but real files have its unit normal there.
/// They are named so where they are a unit vector in every state.
pub(crate) fn name_wall_normals(states: &States, catalogue: &mut FieldCatalogue) -> Result<()> {
    const TOLERANCE: f64 = 1e-5;
    let curves = &mut catalogue.curves;
    let is_first = |&index: &usize| {
        curves[index].0.owner.starts_with("wall ") && curves[index].0.name == POSITION[0]
    };
    let mut walls: Vec<usize> = (0..curves.len()).filter(is_first).collect();
    for state in 0..states.places.len() {
        let (Some(&first), Some(&last)) = (walls.first(), walls.last()) else {
            break;
        };
        let start = curves[first].1.word;
        let count = curves[last].1.word + 3 - start;
        let words = states.cursor(state).ahead(start).reals(count, "a state")?;
        walls.retain(|&wall| {
            let vector = &words[curves[wall].1.word - start..][..3];
            (glam::DVec3::from_slice(vector).length() - 1.0).abs() < TOLERANCE
        });
    }
    for wall in walls {
        for ((curve, _), name) in curves[wall..].iter_mut().zip(NORMAL) {
            curve.name = name.into();
        }
    }
    Ok(())
}
