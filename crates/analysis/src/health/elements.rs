//! The checks that rest on the states: erosion, and nodes that shoot away.

use fringeview_model::{ElementKind, EntityIndex, Mesh, Model, Progress, Result};
use glam::DVec3;
use rayon::prelude::*;

use super::{Check, Culprit, Finding};
use crate::erosion::Erosion;
use crate::places::{Places, nodes_move};

/// No material that is modelled with elements stretches so far.
const STRETCH_OF_A_SHOT: f64 = 10.0;
const MOST_NODES_NAMED: usize = 50;
const ELEMENTS_PER_TASK: usize = 1 << 13;

pub(super) fn erosion(model: &Model, progress: &Progress) -> Result<Finding> {
    let check = Check::ErodedElements;
    let Some(erosion) = Erosion::at_the_end(model, progress)? else {
        return Ok(Finding::unknown(
            check,
            "no state says which elements are deleted",
        ));
    };
    let (parts, ids) = (
        erosion.by_part(model.parts().len()),
        EntityIndex::of(&erosion.mesh),
    );
    let mut losses: Vec<_> = parts
        .iter()
        .zip(model.parts())
        .filter_map(|(lost, part)| Some((lost.first?, lost.count, part.id)))
        .collect();
    losses.sort_by_key(|&((state, _), count, _)| (std::cmp::Reverse(count), state));
    let count: usize = parts.iter().map(|lost| lost.count).sum();
    let mut finding = Finding::new(
        check,
        count as f64,
        "the states' deletion tables; each part has the time of its first loss",
    );
    for ((state, element), count, part) in losses {
        finding.culprits.push(Culprit {
            part: Some(part),
            entity: Some(ids.element(element)),
            time: model.state(state).map(|state| state.time),
            value: Some(count as f64),
            curves: Vec::new(),
        });
    }
    Ok(finding)
}

pub(super) fn shooting_nodes(model: &Model, progress: &Progress) -> Result<Finding> {
    let check = Check::ShootingNodes;
    let states: Vec<usize> = (1..=model.state_count())
        .filter(|&state| !model.is_vibration(state))
        .collect();
    if states.is_empty() || !nodes_move(model) {
        return Ok(Finding::unknown(
            check,
            "no state says where the nodes have gone",
        ));
    }
    let (mut shot, mut culprits) = (std::collections::HashSet::new(), Vec::new());
    progress.begin("Looking for shooting nodes", states.len());
    for state in states {
        let mesh = model.mesh(state)?;
        let (places, alive) = (
            Places::of(model, state, &mesh)?.all(),
            model.alive(state, &mesh)?,
        );
        model.check_files()?;
        for (element, node) in overstretched(&mesh, &places, alive.as_deref()) {
            if shot.insert(mesh.node_ids.get(node)) && culprits.len() < MOST_NODES_NAMED {
                culprits.push(Culprit {
                    part: Some(model.parts()[mesh.element(element).part()].id),
                    entity: Some(EntityIndex::of(&mesh).node(node)),
                    time: model.state(state).map(|state| state.time),
                    ..Culprit::default()
                });
            }
        }
        progress.step()?;
    }
    let basis = "every state's living shells and solids, against ten times their first size";
    Ok(Finding {
        culprits,
        ..Finding::new(check, shot.len() as f64, basis)
    })
}

/// Returns each such element with the node that is to blame. A spring may start with no length, so
/// beams are left out.
fn overstretched(mesh: &Mesh, places: &[DVec3], alive: Option<&[bool]>) -> Vec<(usize, usize)> {
    let mut found = Vec::new();
    for (block, elements) in mesh.blocks() {
        if matches!(block.kind, ElementKind::Beam | ElementKind::Point) || block.auxiliary {
            continue;
        }
        let living = elements
            .clone()
            .into_par_iter()
            .with_min_len(ELEMENTS_PER_TASK)
            .filter(|&element| alive.is_none_or(|alive| alive[element]));
        found.par_extend(living.filter_map(|element| {
            let cell = block.cells.get(element - elements.start);
            Some((element, stray_corner(cell.corners(), mesh, places)?))
        }));
    }
    found
}

fn stray_corner(corners: &[u32], mesh: &Mesh, places: &[DVec3]) -> Option<usize> {
    let (nodes, first) = (
        corners.iter().map(|&node| node as usize),
        *corners.first()? as usize,
    );
    let (mut size, mut first_size) = (0.0_f64, 0.0_f64);
    for node in nodes.clone() {
        let undeformed = DVec3::from(mesh.nodes[node]);
        if !places[node].is_finite() && undeformed.is_finite() {
            return Some(node);
        }
        size = size.max(places[node].distance_squared(places[first]));
        first_size = first_size.max(undeformed.distance_squared(mesh.nodes[first].into()));
    }
    if first_size == 0.0 || size <= STRETCH_OF_A_SHOT.powi(2) * first_size {
        return None;
    }
    let remoteness = |node: usize| {
        nodes
            .clone()
            .map(|other| places[node].distance(places[other]))
            .sum::<f64>()
    };
    nodes
        .clone()
        .max_by(|&one, &other| remoteness(one).total_cmp(&remoteness(other)))
}
