//! Beams: their forces and moments, which are stored for their middles and in their own axes.

use fringeview_model::{Mesh, Model, Result};
use glam::{DQuat, DVec3};

use super::Piece;
use super::cutting::Cutting;
use super::omissions::Remark;
use super::rows::Rows;
use super::shells::named_field;
use crate::node_triad;

/// A third node rides with its beam while its distances from both ends change by less than this.
const RIDING_SHARE: f64 = 0.05;

pub(super) struct BeamForces {
    axial_forces: Rows,
    shear_forces: Rows,
    moments: Rows,
    torques: Rows,
}

impl BeamForces {
    pub fn axial_field(model: &Model) -> Option<usize> {
        named_field(model, "axial force", &["value"])
    }

    pub fn read(model: &Model, state: usize, mesh: &Mesh) -> Result<Self> {
        let read = |field| Rows::read_if(model, field, state, mesh);
        Ok(Self {
            axial_forces: read(Self::axial_field(model))?,
            shear_forces: read(named_field(model, "shear force", &["s", "t"]))?,
            moments: read(named_field(model, "bending moment", &["s", "t"]))?,
            torques: read(named_field(model, "torsional moment", &["value"]))?,
        })
    }

    pub fn cut(&self, cutting: &Cutting, index: usize, pieces: &mut Vec<Piece>) -> Remark {
        let (mesh, cell) = (cutting.mesh, cutting.mesh.element(index).cell());
        let stored = self.axial_forces.of_element(mesh, index);
        let (Some([axial]), Some(crossing)) = (stored, cutting.crossing(&cell.nodes, [0, 1]))
        else {
            return Remark::NoValues;
        };
        let [start, end] = [0, 1].map(|end| cutting.place(cell.nodes[end]));
        let r = (end - start).normalize_or_zero();
        let [torque] = self.torques.of_element(mesh, index).unwrap_or_default();
        let shear: [f64; 2] = self
            .shear_forces
            .of_element(mesh, index)
            .unwrap_or_default();
        let bending: [f64; 2] = self.moments.of_element(mesh, index).unwrap_or_default();
        let known_s = s_axis(cutting, index);
        let s = known_s.unwrap_or(DVec3::ZERO);
        // They act on the face that looks towards the second node.
        let sign = r.dot(cutting.upwards(cell.corners())).signum();
        let global =
            |along: f64, [on_s, on_t]: [f64; 2]| sign * (along * r + on_s * s + on_t * r.cross(s));
        let force = global(axial, shear);
        pieces.push(Piece {
            at: crossing.at,
            area: 0.0,
            facing: sign * r,
            force,
            couple: global(torque, bending) + (start.midpoint(end) - crossing.at).cross(force),
        });
        let is_bent = shear != [0.0; 2] || bending != [0.0; 2];
        if is_bent && known_s.is_none() {
            Remark::BeamsWithoutAxes
        } else {
            Remark::Beams
        }
    }
}

/// The solver need not move the third node. Where it has stayed behind, the axis turns as little as
/// the beam allows.
fn s_axis(cutting: &Cutting, index: usize) -> Option<DVec3> {
    let (mesh, element) = (cutting.mesh, cutting.mesh.element(index));
    let third = *element.block.orienting_nodes.get(element.index)?;
    mesh.nodes.get(third as usize)?;
    let nodes = [element.cell().nodes[0], element.cell().nodes[1], third];
    let before = nodes.map(|node| DVec3::from(mesh.nodes[node as usize]));
    let now = nodes.map(|node| cutting.place(node));
    let resting = node_triad(before)?.matrix3;
    let keeps_distance = |end: usize| {
        let distance = before[end].distance(before[2]);
        (now[end].distance(now[2]) - distance).abs() < RIDING_SHARE * distance
    };
    if keeps_distance(0) && keeps_distance(1) && now[2] != before[2] {
        return Some(node_triad(now)?.matrix3.y_axis);
    }
    Some(
        DQuat::from_rotation_arc(resting.x_axis, (now[1] - now[0]).try_normalize()?)
            * resting.y_axis,
    )
}
