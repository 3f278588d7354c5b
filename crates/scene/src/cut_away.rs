//! Whether the tools have left a node or an element in the picture.

use fringeview_model::Location;
use fringeview_view::{CLIP_SLACK, SectionMode};
use glam::DVec3;
use rayon::prelude::*;

use crate::context::StateContext;

/// `index` counts the entities of the location, and `bounds` are those of the undeformed mesh.
pub(crate) fn is_cut_away(
    context: &StateContext,
    bounds: [DVec3; 2],
    location: Location,
    index: usize,
) -> bool {
    let (recipe, mesh) = (context.recipe, context.mesh);
    let nodes = match location {
        Location::Part => return false,
        Location::Node => vec![index as u32],
        Location::Element => mesh.element(index).cell().corners().to_vec(),
        Location::ElementNode => vec![
            mesh.element(mesh.element_of_element_node(index))
                .node_at(index),
        ],
    };
    let is_sliced = recipe.section_mode() == Some(SectionMode::Slice);
    if !is_sliced && !context.keeps(context.amid(&nodes)) {
        return true;
    }
    let element = (location == Location::Element).then_some(index);
    recipe.replaces_the_skin
        && !is_on_a_section(context, bounds, &nodes)
        && !is_on_a_grid_surface(context, element, nodes[0])
        && !is_on_a_wall(context, element, nodes[0])
}

fn is_on_a_section(context: &StateContext, bounds: [DVec3; 2], nodes: &[u32]) -> bool {
    let slack = (CLIP_SLACK * context.size) as f32;
    let mut planes = context
        .recipe
        .cutting
        .iter()
        .flat_map(|cutting| cutting.sections.stacked(bounds));
    planes.any(|plane| {
        let depth = |&node: &u32| {
            let place = context.node(node).at_scale(context.cutting_scale);
            plane.equation(context.origin).dot(place.extend(1.0))
        };
        nodes.iter().any(|node| depth(node) <= slack)
            && nodes.iter().any(|node| depth(node) >= -slack)
    })
}

/// Without an element, it is the node that is sought.
fn is_on_a_grid_surface(context: &StateContext, element: Option<usize>, node: u32) -> bool {
    let (recipe, mesh) = (context.recipe, context.mesh);
    let surfaces = recipe.grid_surfaces.iter();
    let mut sides =
        surfaces.flat_map(|surface| surface.sides(&recipe.run.model, mesh).unwrap_or_default());
    sides.any(|side| match element {
        Some(element) => side.element as usize == element,
        None => side.nodes(mesh).contains(&node),
    })
}

fn is_on_a_wall(context: &StateContext, element: Option<usize>, node: u32) -> bool {
    let (walls, parts, mesh) = (
        &context.recipe.walls,
        context.recipe.run.model.parts(),
        context.mesh,
    );
    let is_wall = |element: usize| walls.contains(&parts[mesh.element(element).part()].id);
    let has_the_node = |element: usize| mesh.element(element).cell().nodes.contains(&node);
    match element {
        _ if walls.is_empty() => false,
        Some(element) => is_wall(element),
        None => (0..mesh.element_count())
            .into_par_iter()
            .any(|element| is_wall(element) && has_the_node(element)),
    }
}
