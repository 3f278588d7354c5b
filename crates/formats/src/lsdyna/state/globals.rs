//! The values of the whole model, of each part and of each rigid wall, with which a state starts.

use fringeview_model::{Curve, Part};

use crate::lsdyna::header::control::{Control, word};
use crate::lsdyna::state::fields::FieldCatalogue;
use crate::lsdyna::state::index::CurveWord;

const VELOCITY: [&str; 3] = ["velocity_x", "velocity_y", "velocity_z"];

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
            add(
                &walls,
                &["position_x", "position_y", "position_z"][..wall_words - 1],
            );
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
