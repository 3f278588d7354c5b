//! Parts that one geometry file gives more than once. Code_Saturne appends a fixed mesh again at
//! each output, if another of its writers has a moving one.

use std::collections::HashMap;

use fringeview_model::{Error, Result};

use super::super::layout::same_values;
use super::{Geometry, PartGeometry, Section};

/// Keeps the first of each part. It fails where a number stands for two different parts.
pub(super) fn drop_repeats(geometry: &mut Geometry) -> Result<()> {
    let mut places: HashMap<i64, usize> = HashMap::new();
    for part in std::mem::take(&mut geometry.parts) {
        let id = part.part.id;
        let Some(first) = places.get(&id).map(|&place| &geometry.parts[place]) else {
            places.insert(id, geometry.parts.len());
            geometry.parts.push(part);
            continue;
        };
        if !same_elements(first, &part) {
            let cause = format!("part {id} is given twice, with different names or elements");
            return Err(Error::damaged(&geometry.path, cause));
        }
        if !same_values(&first.nodes.positions(), &part.nodes.positions()) {
            geometry.moved_repeat.get_or_insert(id);
        }
    }
    Ok(())
}

fn same_elements(one: &PartGeometry, other: &PartGeometry) -> bool {
    let same_section = |(one, other): (&Section, &Section)| {
        one.element_type == other.element_type
            && one.cell_starts == other.cell_starts
            && one.face_starts == other.face_starts
            && one.nodes.to_vec() == other.nodes.to_vec()
    };
    let size = |part: &PartGeometry| part.grid.as_ref().map(|grid| grid.size);
    one.part.name == other.part.name
        && one.nodes.count == other.nodes.count
        && size(one) == size(other)
        && one.sections.len() == other.sections.len()
        && one.sections.iter().zip(&other.sections).all(same_section)
}
