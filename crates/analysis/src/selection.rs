//! Which entities count: those of the chosen parts that are alive.

use fringeview_model::{Location, Membership, Mesh};
use rayon::prelude::*;

/// A flag for each element: in one of `parts` (a flag for each part), alive and not blanked.
pub fn shown_elements(mesh: &Mesh, parts: Option<&[bool]>, alive: Option<Vec<bool>>) -> Vec<bool> {
    let mut shown = alive.unwrap_or_else(|| vec![true; mesh.element_count()]);
    let parts = parts.filter(|parts| parts.contains(&false));
    for (block, elements) in mesh.blocks() {
        let shown = &mut shown[elements];
        match (parts, &block.parts) {
            (Some(parts), Membership::All(part)) if !parts[*part as usize] => shown.fill(false),
            (Some(parts), Membership::Each(each)) => {
                shown
                    .par_iter_mut()
                    .zip(each)
                    .with_min_len(1 << 16)
                    .for_each(|(shown, &part)| *shown &= parts[part as usize]);
            }
            _ => {}
        }
        if let Some(blanked) = &block.blanked {
            shown
                .iter_mut()
                .zip(blanked)
                .for_each(|(shown, blanked)| *shown &= !blanked);
        }
    }
    shown
}

/// A flag for each entity at `location`: whether one of the flagged elements has it.
pub fn entities_of(
    mesh: &Mesh,
    elements: &[bool],
    location: Location,
    part_count: usize,
) -> Vec<bool> {
    let mut flags = match location {
        Location::Element => return elements.to_vec(),
        Location::Node => vec![false; mesh.nodes.len()],
        Location::ElementNode => Vec::with_capacity(mesh.element_node_count()),
        Location::Part => vec![false; part_count],
    };
    for (block, range) in mesh.blocks() {
        for (index, &flagged) in elements[range].iter().enumerate() {
            match location {
                Location::ElementNode => {
                    flags.extend(block.cells.get(index).nodes.iter().map(|_| flagged))
                }
                Location::Node if flagged => block
                    .cells
                    .get(index)
                    .nodes
                    .iter()
                    .for_each(|&node| flags[node as usize] = true),
                Location::Part if flagged => flags[block.parts.get(index)] = true,
                _ => {}
            }
        }
    }
    flags
}
