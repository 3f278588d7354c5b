//! The force and the moment that pass through a plane, from the elements that it cuts.
//!
//! They are what the side that the normal points to exerts on the other, so tension is positive.

mod beams;
mod cutting;
mod omissions;
mod rows;
mod shells;
mod solids;
mod stresses;
#[cfg(test)]
mod tests;

use fringeview_model::{ElementKind, Entity, Error, Model, Progress, Result};
use glam::DVec3;

use crate::{Axes, Selection};
use beams::BeamForces;
use cutting::Cutting;
use omissions::{Omissions, Remark};
use shells::ShellForces;
use stresses::Stresses;

/// A plane that moves is given in the undeformed mesh.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum PlaneMotion {
    Fixed,
    /// It keeps its place in the axes that ride on three nodes.
    Nodes([Entity; 3]),
    /// It cuts the same points of the same elements in every state, and so may warp.
    Material,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CuttingPlane {
    /// It has length 1.
    pub normal: DVec3,
    pub offset: f64,
    pub motion: PlaneMotion,
}

/// The vectors are in the global axes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SectionForce {
    pub state: usize,
    pub time: f64,
    pub area: f64,
    pub force: DVec3,
    /// It is taken about the centroid.
    pub moment: DVec3,
    /// It is NaN where nothing is cut.
    pub centroid: DVec3,
    pub normal: DVec3,
}

#[derive(Debug, Clone, PartialEq)]
pub struct SectionForces {
    pub states: Vec<SectionForce>,
    /// What the figures rest on.
    pub basis: Vec<String>,
    /// What was left out, or counts only roughly.
    pub notes: Vec<String>,
}

/// What passes through one piece of the cut.
#[derive(Clone, Copy)]
struct Piece {
    at: DVec3,
    /// A beam's is not known, and counts as 0.
    area: f64,
    /// The unit direction in which the piece faces.
    facing: DVec3,
    force: DVec3,
    couple: DVec3,
}

/// Whether the model has anything that a force could come from.
pub fn has_forces(model: &Model) -> bool {
    !Stresses::fields(model).is_empty()
        || ShellForces::resultant_field(model).is_some()
        || BeamForces::axial_field(model).is_some()
}

pub fn section_forces(
    model: &Model,
    selection: &Selection,
    plane: &CuttingPlane,
    states: &[usize],
    progress: &Progress,
) -> Result<SectionForces> {
    if !has_forces(model) {
        let cause = "section forces need a stress tensor, or the forces of shells or beams, and \
                     there is no such field";
        return Err(Error::request_of(model.path(), cause));
    }
    if let PlaneMotion::Nodes(nodes) = plane.motion {
        Axes::Nodes(nodes).check(model)?;
    }
    let (mut found, mut omissions) = (Vec::new(), Omissions::default());
    progress.begin("Summing forces", states.len());
    for &state in states {
        let selected = selection.in_state(model, state)?;
        let cutting = Cutting::new(model, &selected, plane)?;
        let pieces = pieces_of(model, &cutting, &mut omissions)?;
        let time = model.state(state).map_or(f64::NAN, |state| state.time);
        let mut total = sum(&pieces, state, time, cutting.normal);
        if plane.motion == PlaneMotion::Material {
            total.normal = mean_facing(&pieces).unwrap_or(total.normal);
        }
        // A state without results must not pass for one without a load.
        if pieces.is_empty() && !cutting.elements.is_empty() || cutting.normal.is_nan() {
            (total.area, total.force, total.moment) = (f64::NAN, DVec3::NAN, DVec3::NAN);
        }
        omissions.count_state(&cutting);
        found.push(total);
        model.check_files()?;
        progress.step()?;
    }
    Ok(SectionForces {
        states: found,
        basis: omissions.basis(model),
        notes: omissions.notes(model),
    })
}

fn pieces_of(model: &Model, cutting: &Cutting, omissions: &mut Omissions) -> Result<Vec<Piece>> {
    if cutting.elements.is_empty() {
        return Ok(Vec::new());
    }
    let (state, mesh) = (cutting.state, cutting.mesh);
    let stresses = Stresses::read(model, state, mesh)?;
    let shells = ShellForces::read(model, state, mesh)?;
    let beams = BeamForces::read(model, state, mesh)?;
    let mut pieces = Vec::new();
    for &index in &cutting.elements {
        let (element, before) = (mesh.element(index), pieces.len());
        let described = model.deck_part(model.parts()[element.part()].id);
        let material = described.and_then(|part| part.material.as_ref());
        let remark = match element.block.kind {
            _ if material.is_some_and(|material| material.is_rigid) => Remark::Rigid,
            ElementKind::Solid | ElementKind::ThickShell => {
                solids::cut(cutting, index, &stresses, &mut pieces)
            }
            ElementKind::Shell => shells.cut(cutting, index, &stresses, &mut pieces),
            ElementKind::Beam => beams.cut(cutting, index, &mut pieces),
            ElementKind::Point => continue,
        };
        omissions.add(remark, element.part(), &pieces[before..]);
        if element.block.kind == ElementKind::Shell
            && pieces.len() > before
            && shells.takes_deck_thickness(mesh, index)
        {
            omissions.add(Remark::DeckThickness, element.part(), &[]);
        }
    }
    Ok(pieces)
}

/// A piece counts by its area, unless only beams are cut.
fn weights(pieces: &[Piece]) -> impl Iterator<Item = (f64, &Piece)> + Clone {
    let area: f64 = pieces.iter().map(|piece| piece.area).sum();
    let weight = move |piece: &Piece| {
        if area > 0.0 {
            piece.area / area
        } else {
            1.0 / pieces.len() as f64
        }
    };
    pieces.iter().map(move |piece| (weight(piece), piece))
}

fn mean_facing(pieces: &[Piece]) -> Option<DVec3> {
    let facing: DVec3 = weights(pieces)
        .map(|(weight, piece)| weight * piece.facing)
        .sum();
    facing.try_normalize()
}

/// A component that cancels leaves a rounding error, far below the precision of any file.
fn without_residue(total: DVec3) -> DVec3 {
    let is_residue = total.abs().cmplt(DVec3::splat(1e-14 * total.length()));
    DVec3::select(is_residue, DVec3::ZERO, total)
}

fn sum(pieces: &[Piece], state: usize, time: f64, normal: DVec3) -> SectionForce {
    let centroid = match pieces {
        [] => DVec3::NAN,
        _ => weights(pieces)
            .map(|(weight, piece)| weight * piece.at)
            .sum(),
    };
    let moment_of = |piece: &Piece| piece.couple + (piece.at - centroid).cross(piece.force);
    SectionForce {
        state,
        time,
        area: pieces.iter().map(|piece| piece.area).sum(),
        force: without_residue(pieces.iter().map(|piece| piece.force).sum()),
        moment: without_residue(pieces.iter().map(moment_of).sum()),
        centroid,
        normal,
    }
}
