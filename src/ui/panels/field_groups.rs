//! Sorts fields into the groups that an analyst thinks in. Files have no groups, so names decide.

use fringeview_model::Model;

/// They are in the order of display. Each has the order in which it is tried and the words that
/// mean it.
const GROUPS: [(&str, u8, &[&str]); 10] = [
    ("Stress", 5, &["stress", "mises"]),
    ("Strain", 5, &["strain", "plastic", "thinning"]),
    (
        "Motion",
        6,
        &["displ", "veloc", "accel", "rotation", "speed"],
    ),
    (
        "Damage",
        1,
        &["crack", "damage", "fail", "fatigue", "deletion"],
    ),
    (
        "Force and pressure",
        3,
        &[
            "force", "moment", "torque", "torsion", "pressure", "traction", "reaction",
        ],
    ),
    ("Energy", 2, &["energy"]),
    ("Heat", 7, &["temp", "flux", "heat"]),
    ("History variables", 0, &["history"]),
    ("Other", 9, &[""]),
    (
        "Mesh",
        8,
        &["coordinates", "alive", "thickness", "volume", "mass"],
    ),
];

/// Each group that has fields, with their indices.
pub(super) fn field_groups(model: &Model) -> Vec<(&'static str, Vec<usize>)> {
    let mut groups = GROUPS.map(|(name, ..)| (name, Vec::new()));
    for (index, field) in model.fields().iter().enumerate() {
        groups[group_of(&field.name)].1.push(index);
    }
    groups
        .into_iter()
        .filter(|(_, fields)| !fields.is_empty())
        .collect()
}

fn group_of(name: &str) -> usize {
    let name = name.to_lowercase();
    let matching =
        (0..GROUPS.len()).filter(|&group| GROUPS[group].2.iter().any(|word| name.contains(word)));
    matching
        .min_by_key(|&group| GROUPS[group].1)
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_more_telling_word_decides() {
        let names = [
            "plastic_strain",
            "Strain energy density",
            "thermal_strain",
            "bending_moment",
            "nut",
            "alive",
        ];
        assert_eq!(
            names.map(|name| GROUPS[group_of(name)].0),
            [
                "Strain",
                "Energy",
                "Strain",
                "Force and pressure",
                "Other",
                "Mesh"
            ]
        );
    }
}
