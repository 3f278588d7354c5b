//! The labelled places of a frame: its extremes, and what is pinned or measured.

use fringeview_analysis::Extreme;
use fringeview_model::{Entity, Location};
use fringeview_view::{Anchor, Marker};
use glam::DVec3;

use crate::context::{MovingPoint, StateContext};
use crate::skin::Skin;

pub(crate) fn of_extremes(context: &StateContext, skin: &Skin) -> Option<[Marker; 2]> {
    let fringe = context.fringe?;
    let found = fringe.extremes?;
    Some([found.min, found.max].map(|extreme| {
        let mut marker = of_extreme(context, skin, fringe.unaveraged.location, extreme);
        // A flag in empty space would mislead, so what a plane removes says so instead.
        if marker
            .anchor
            .take_if(|anchor| is_cut_away(context, anchor))
            .is_some()
        {
            marker.owner += ", cut away";
        }
        marker
    }))
}

fn of_extreme(context: &StateContext, skin: &Skin, location: Location, extreme: Extreme) -> Marker {
    let (mesh, value, index) = (context.mesh, extreme.value, extreme.entity);
    let element = match location {
        Location::Part => {
            let owner = format!("part {}", context.recipe.run.model.parts()[index].id);
            return Marker {
                value,
                owner,
                anchor: None,
            };
        }
        Location::Node => {
            let mut owner = format!("node {}", mesh.node_ids.get(index));
            // Nothing is drawn at such a node, so its flag needs a reason.
            if skin.is_unattached(index) {
                owner += ", in no element";
            }
            let part = || Entity::owning(mesh, location, index)?.part(mesh);
            return Marker {
                value,
                owner,
                anchor: Some(anchor(context, &[index as u32], part)),
            };
        }
        Location::Element => mesh.element(index),
        Location::ElementNode => mesh.element(mesh.element_of_element_node(index)),
    };
    let cell = element.cell();
    let nodes = match location {
        Location::Element => cell.corners(),
        _ => &cell.nodes[index - element.element_nodes().start..][..1],
    };
    let owner = Entity {
        kind: Some(element.block.kind),
        id: element.id(),
        repeat: 0,
    };
    Marker {
        value,
        owner: owner.to_string(),
        anchor: Some(anchor(context, nodes, || Some(element.part()))),
    }
}

/// An element has a marker only while it is shown. A node always has its place, for measures, but
/// a value only while it counts.
pub(crate) fn of_entities(
    context: &StateContext,
    entities: &[Entity],
    shown: &[bool],
) -> Vec<(Entity, Marker)> {
    let mesh = context.mesh;
    let mut markers = Vec::new();
    for &entity in entities {
        let nodes = match entity.find(mesh) {
            Some(node) if entity.is_node() => vec![node as u32],
            Some(element) if shown[element] => mesh.element(element).cell().corners().to_vec(),
            _ => continue,
        };
        let marker = Marker {
            value: context
                .fringe
                .map_or(f64::NAN, |fringe| fringe.value_of(entity)),
            owner: entity.to_string(),
            anchor: Some(anchor(context, &nodes, || entity.part(mesh))),
        };
        markers.push((entity, marker));
    }
    markers
}

/// `part` is asked for only where the view is exploded, since a node's takes a search.
fn anchor(context: &StateContext, nodes: &[u32], part: impl FnOnce() -> Option<usize>) -> Anchor {
    let places = nodes
        .iter()
        .map(|&node| DVec3::from(context.mesh.nodes[node as usize]));
    Anchor {
        undeformed: places.sum::<DVec3>() / nodes.len() as f64,
        displacement: context.amid(nodes).displacement.as_dvec3(),
        part: if context.recipe.exploded {
            part()
        } else {
            None
        },
    }
}

fn is_cut_away(context: &StateContext, anchor: &Anchor) -> bool {
    !context.keeps(MovingPoint {
        position: (anchor.undeformed - context.origin).as_vec3(),
        displacement: anchor.displacement.as_vec3(),
        value: 0.0,
    })
}
