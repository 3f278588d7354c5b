//! The labelled places of a frame: its extremes, and what is pinned or measured.

use fringeview_analysis::{Averaging, Extreme};
use fringeview_model::{Choice, Entity, Location, Result};
use fringeview_view::{Anchor, FringeFacts, Marker};
use glam::DVec3;

use crate::context::StateContext;
use crate::cut_away::is_cut_away;
use crate::skin::Skin;

pub(crate) fn of_extremes(
    context: &StateContext,
    skin: &Skin,
    facts: &FringeFacts,
) -> Option<[Marker; 2]> {
    let found = context.fringe?.extremes?;
    let counts_undrawn = context.recipe.query.as_ref()?.envelope().is_some();
    let drawn = counts_undrawn
        .then(|| context.selected.entities(facts.location))
        .flatten();
    Some([found.min, found.max].map(|extreme| {
        let mut marker = of_extreme(context, skin, facts, extreme);
        if facts.averaging != Averaging::None {
            marker.owner += &format!(", {}", Averaging::None.label());
        }
        // A flag in empty space would mislead, so what is not there says so instead.
        if drawn.as_ref().is_some_and(|drawn| !drawn[extreme.entity]) {
            marker.anchor = None;
            marker.owner += ", deleted";
        } else if marker.anchor.is_some()
            && is_cut_away(context, skin.bounds, facts.location, extreme.entity)
        {
            marker.anchor = None;
            marker.owner += ", cut away";
        }
        marker
    }))
}

fn of_extreme(
    context: &StateContext,
    skin: &Skin,
    facts: &FringeFacts,
    extreme: Extreme,
) -> Marker {
    let (mesh, ids, index) = (context.mesh, &skin.facts.ids, extreme.entity);
    let of_part = |part: usize| {
        (
            format!("part {}", context.recipe.run.model.parts()[part].id),
            None,
            None,
        )
    };
    let (owner, entity, anchor) = match facts.location {
        Location::Part => of_part(index),
        Location::Element if facts.total.is_some() => of_part(mesh.element(index).part()),
        Location::Node => {
            let node = ids.node(index);
            let remark = if skin.is_unattached(index) {
                ", in no element"
            } else {
                ""
            };
            let anchor = anchor(context, &[index as u32], || node.part(mesh));
            (format!("{node}{remark}"), Some(node), Some(anchor))
        }
        Location::Element => {
            let element = mesh.element(index);
            let anchor = anchor(context, element.cell().corners(), || Some(element.part()));
            let entity = ids.element(index);
            (entity.to_string(), Some(entity), Some(anchor))
        }
        Location::ElementNode => {
            let owning = mesh.element_of_element_node(index);
            let element = mesh.element(owning);
            let node = element.node_at(index);
            let entity = ids.element(owning);
            let owner = format!("{entity} at {}", ids.node(node as usize));
            (
                owner,
                Some(entity),
                Some(anchor(context, &[node], || Some(element.part()))),
            )
        }
    };
    Marker {
        value: extreme.value,
        owner,
        entity,
        anchor,
        true_place: None,
    }
}

/// An element has a marker only while it is shown. A node always has its place, for measures, but
/// a value only while it counts.
pub(crate) fn of_entities(
    context: &StateContext,
    entities: &[Entity],
    shown: &[bool],
    facts: Option<&FringeFacts>,
) -> Result<Vec<(Entity, Marker)>> {
    if entities.is_empty() {
        return Ok(Vec::new());
    }
    let (model, mesh, state) = (&context.recipe.run.model, context.mesh, context.state);
    let true_motion = context.recipe.motion.true_one(model, state);
    let read_apart;
    let true_displacements =
        if true_motion == context.recipe.motion && context.recipe.follow.is_empty() {
            context.displacements
        } else {
            read_apart = true_motion.displacements(model, state, mesh)?;
            read_apart.as_ref()
        };
    let mut markers = Vec::new();
    for &entity in entities {
        let nodes = match entity.find(mesh) {
            Some(node) if entity.is_node() => vec![node as u32],
            Some(element) if shown[element] => mesh.element(element).cell().corners().to_vec(),
            _ => continue,
        };
        let anchor = anchor(context, &nodes, || entity.part(mesh));
        let moves = true_displacements
            .iter()
            .flat_map(|moved| nodes.iter().map(|&node| moved.at(node).as_dvec3()));
        let value = context
            .fringe
            .map_or(f64::NAN, |fringe| fringe.value_of(entity));
        let marker = Marker {
            value,
            owner: match facts {
                Some(facts) if !value.is_nan() => facts.owner(entity),
                _ => entity.to_string(),
            },
            entity: Some(entity),
            anchor: Some(anchor),
            true_place: Some(anchor.undeformed + moves.sum::<DVec3>() / nodes.len() as f64),
        };
        markers.push((entity, marker));
    }
    Ok(markers)
}

/// `part` is asked for only where the view is exploded, since a node's takes a search.
fn anchor(context: &StateContext, nodes: &[u32], part: impl FnOnce() -> Option<usize>) -> Anchor {
    let places = nodes
        .iter()
        .map(|&node| DVec3::from(context.mesh.nodes[node as usize]));
    let undeformed = places.clone().sum::<DVec3>() / nodes.len() as f64;
    Anchor {
        undeformed,
        reach: places
            .map(|place| place.distance(undeformed))
            .fold(0.0, f64::max),
        displacement: context.amid(nodes).displacement.as_dvec3(),
        part: if context.recipe.exploded {
            part()
        } else {
            None
        },
    }
}
