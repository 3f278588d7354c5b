//! Shells: their resultants, or else their layers and their thickness, times the length that is
//! cut.

use fringeview_model::{Location, Mesh, Model, Result, plain_name};
use glam::{DMat3, DVec3};

use super::Piece;
use super::cutting::{Crossing, Cutting};
use super::omissions::Remark;
use super::rows::Rows;
use super::stresses::{Stresses, at_crossing};
use crate::thickness_field;
use crate::triad::shell_triad;

/// Two points at these shares of a line integrate the moment of a linear stress exactly.
const GAUSS_POINTS: [f64; 2] = [0.211_324_865_405_187_1, 0.788_675_134_594_812_9];

pub(super) struct ShellForces<'a> {
    model: &'a Model,
    normal_forces: Rows,
    shear_forces: Rows,
    moments: Rows,
    thicknesses: Rows,
}

/// At each corner, what takes the direction across a cut to a load for each unit of its length.
struct Loads {
    forces: Vec<DMat3>,
    /// The stress is weighted by its height above the mid-surface.
    moments: Vec<DMat3>,
    remark: Remark,
}

/// Finds an element field by its name and its components.
pub(super) fn named_field(model: &Model, name: &str, components: &[&str]) -> Option<usize> {
    model.own_fields().find(|&index| {
        let field = &model.fields()[index];
        field.location == Location::Element
            && plain_name(&field.name) == name
            && field.components() == components
    })
}

impl<'a> ShellForces<'a> {
    pub fn resultant_field(model: &Model) -> Option<usize> {
        named_field(model, "normal force", &["xx", "yy", "xy"])
    }

    pub fn read(model: &'a Model, state: usize, mesh: &Mesh) -> Result<Self> {
        let read = |field| Rows::read_if(model, field, state, mesh);
        Ok(Self {
            model,
            normal_forces: read(Self::resultant_field(model))?,
            shear_forces: read(named_field(model, "shear force", &["x", "y"]))?,
            moments: read(named_field(model, "bending moment", &["xx", "yy", "xy"]))?,
            thicknesses: read(thickness_field(model))?,
        })
    }

    pub fn cut(
        &self,
        cutting: &Cutting,
        index: usize,
        stresses: &Stresses,
        pieces: &mut Vec<Piece>,
    ) -> Remark {
        let (mesh, cell) = (cutting.mesh, cutting.mesh.element(index).cell());
        let places: Vec<DVec3> = cell
            .corners()
            .iter()
            .map(|&node| cutting.place(node))
            .collect();
        let Some(axes) = shell_triad(&places) else {
            return Remark::NoValues;
        };
        let thickness = self
            .stored_thickness(mesh, index, places.len())
            .or_else(|| self.deck_thickness(mesh, index));
        let of_layers = || layer_loads(stresses, mesh, index, thickness);
        let loads = match self.resultant_loads(mesh, index, axes, places.len()) {
            // Some element types leave their resultants at zero, whatever their stress.
            Some(loads) if loads.is_zero() => of_layers()
                .ok()
                .filter(|layers| !layers.is_zero())
                .unwrap_or(loads),
            Some(loads) => loads,
            None => match of_layers() {
                Ok(loads) => loads,
                Err(remark) => return remark,
            },
        };
        let (face, upwards): (Vec<usize>, _) =
            ((0..places.len()).collect(), cutting.upwards(cell.corners()));
        for ends in cutting.segments(&cell.nodes, &face) {
            let across = (ends[1].at - ends[0].at).cross(axes.z_axis);
            let half = across * across.dot(upwards).signum() / 2.0;
            for share in GAUSS_POINTS {
                pieces.push(Piece {
                    at: ends[0].at.lerp(ends[1].at, share),
                    area: half.length() * thickness.unwrap_or(0.0),
                    facing: half.normalize_or_zero(),
                    force: along(&loads.forces, &ends, share) * half,
                    couple: axes
                        .z_axis
                        .cross(along(&loads.moments, &ends, share) * half),
                });
            }
        }
        match loads.remark {
            Remark::Resultants if thickness.is_none() => Remark::ResultantsWithoutArea,
            remark => remark,
        }
    }

    /// Whether the results lack its thickness, so that the input deck's stands in.
    pub fn takes_deck_thickness(&self, mesh: &Mesh, index: usize) -> bool {
        let corners = mesh.element(index).cell().corners().len();
        self.stored_thickness(mesh, index, corners).is_none()
            && self.deck_thickness(mesh, index).is_some()
    }

    fn deck_thickness(&self, mesh: &Mesh, index: usize) -> Option<f64> {
        let part = self.model.parts()[mesh.element(index).part()].id;
        self.model.deck_part(part)?.section.as_ref()?.thickness
    }

    fn stored_thickness(&self, mesh: &Mesh, index: usize, corners: usize) -> Option<f64> {
        let at = |corner| {
            self.thicknesses
                .at(mesh, index, corner)?
                .layer(0)
                .map(|[thickness]| thickness)
        };
        let stored = (0..corners)
            .map(at)
            .sum::<Option<f64>>()
            .map(|sum| sum / corners as f64);
        stored.filter(|&thickness| thickness > 0.0)
    }

    fn resultant_loads(
        &self,
        mesh: &Mesh,
        index: usize,
        axes: DMat3,
        corners: usize,
    ) -> Option<Loads> {
        let [xx, yy, xy] = self.normal_forces.of_element(mesh, index)?;
        let [xz, yz] = self.shear_forces.of_element(mesh, index)?;
        let forces = DMat3::from_cols_array(&[xx, xy, xz, xy, yy, yz, 0.0, 0.0, 0.0]);
        // LS-DYNA's moments are positive where the inner surface is in tension.
        let [xx, yy, xy] = self.moments.of_element(mesh, index)?;
        let moments = -DMat3::from_cols_array(&[xx, xy, 0.0, xy, yy, 0.0, 0.0, 0.0, 0.0]);
        let global = |local: DMat3| vec![axes * local * axes.transpose(); corners];
        Some(Loads {
            forces: global(forces),
            moments: global(moments),
            remark: Remark::Resultants,
        })
    }
}

impl Loads {
    fn is_zero(&self) -> bool {
        self.forces
            .iter()
            .chain(&self.moments)
            .all(|load| *load == DMat3::ZERO)
    }
}

fn layer_loads(
    stresses: &Stresses,
    mesh: &Mesh,
    index: usize,
    thickness: Option<f64>,
) -> Result<Loads, Remark> {
    let found = stresses.of(mesh, index).ok_or(Remark::NoValues)?;
    let thickness = thickness.ok_or(Remark::NoThickness)?;
    let bending = |rise: Option<DMat3>| rise.unwrap_or(DMat3::ZERO) * thickness * thickness / 12.0;
    Ok(Loads {
        forces: found
            .corners
            .iter()
            .map(|stress| stress.mean * thickness)
            .collect(),
        moments: found
            .corners
            .iter()
            .map(|stress| bending(stress.rise))
            .collect(),
        remark: match found.corners[0].rise {
            Some(_) => Remark::Layers {
                stress: found.field,
            },
            None => Remark::Membranes {
                stress: found.field,
            },
        },
    })
}

fn along(corners: &[DMat3], ends: &[Crossing; 2], share: f64) -> DMat3 {
    let [from, to] = ends.each_ref().map(|end| at_crossing(corners, end));
    from + share * (to - from)
}
