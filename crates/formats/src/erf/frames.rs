//! Turns vectors and tensors from the frames that they are stored in to the global one.

use std::collections::HashMap;

use fringeview_model::{Result, ValueType};
use glam::{DMat3, DVec3};

use super::block::entity_ids;
use super::table::{Table, TrackedVariable, stored_frame_ids};
use super::variables::SYMMETRIC;

const ORTHONORMAL_WITHIN: f64 = 1e-3;

/// For each type of frame, the variable that holds its three axes, one after another.
pub(super) struct Frames(HashMap<String, TrackedVariable>);

impl Frames {
    pub fn among(quantities: &[TrackedVariable]) -> Self {
        let is_frame = |entity: &str| {
            quantities
                .iter()
                .any(|other| other.layout().frame_type == entity)
        };
        let bases = quantities.iter().filter(|quantity| {
            let layout = quantity.layout();
            quantity.variable.count() == 9
                && !layout.intra
                && !layout.complex
                && layout.series.is_none()
        });
        let bases = bases.filter(|basis| is_frame(basis.entity()));
        Self(
            bases
                .map(|basis| (basis.entity().into(), basis.clone()))
                .collect(),
        )
    }

    fn basis(&self, quantity: &TrackedVariable) -> Option<&TrackedVariable> {
        let can_turn = !matches!(
            quantity.variable.value_type,
            ValueType::Scalar | ValueType::Tuple(_)
        );
        self.0
            .get(&quantity.layout().frame_type)
            .filter(|_| can_turn)
    }

    /// Whether some values are in frames that the file does not define, judged by each domain's
    /// first and last block.
    pub fn stays_local(&self, quantity: &TrackedVariable) -> Result<bool> {
        let is_defined = self.basis(quantity).is_some();
        if !quantity.variable.is_tensor {
            return Ok(false);
        }
        for blocks in quantity.track.domains() {
            for block in [blocks.first(), blocks.last()].into_iter().flatten() {
                let node = block.open()?;
                let is_local = |&id: &i64| id < 0 || id > 0 && !is_defined;
                if (node.has("fid") || !entity_ids(&node)?.is_empty())
                    && stored_frame_ids(&node)?.iter().any(is_local)
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The components in the global frame. With `may_stay_local`, those in undefined frames are
    /// left as they are.
    pub fn global(
        &self,
        quantity: &TrackedVariable,
        state: Option<usize>,
        may_stay_local: bool,
    ) -> Result<Table> {
        let mut table = quantity.components(state, false)?;
        if table.frames.iter().all(|&id| id == 0) {
            return Ok(table);
        }
        let failed = |cause| {
            quantity
                .track
                .in_force(state)
                .last()
                .unwrap_or(quantity.track.first())
                .error(cause)
        };
        let basis = self.basis(quantity);
        let stored = basis
            .map(|basis| basis.components(state, true))
            .transpose()?
            .unwrap_or_default();
        let axes: HashMap<i64, &[f64]> = stored
            .ids
            .iter()
            .copied()
            .zip(stored.values.chunks(9))
            .collect();
        let (width, parts) = (table.width, table.parts);
        for (point, &id) in table.values.chunks_mut(width * parts).zip(&table.frames) {
            if id == 0 || may_stay_local && (id < 0 || basis.is_none()) {
                continue;
            }
            let axes = axes.get(&id).filter(|_| stored.width == 9);
            let turn = DMat3::from_cols_slice(
                axes.ok_or_else(|| failed(format!("frame {id} is not defined")))?,
            );
            if !(turn.transpose() * turn).abs_diff_eq(DMat3::IDENTITY, ORTHONORMAL_WITHIN) {
                return Err(failed(format!(
                    "the axes of frame {id} are not orthonormal"
                )));
            }
            for part in 0..parts {
                let mut components = [0.0; 9];
                for component in 0..width {
                    components[component] = point[component * parts + part];
                }
                rotate(turn, &mut components[..width]);
                for component in 0..width {
                    point[component * parts + part] = components[component];
                }
            }
        }
        Ok(table)
    }
}

/// The columns of `turn` are the frame's axes.
fn rotate(turn: DMat3, components: &mut [f64]) {
    // Reading rows as columns transposes the tensor, and writing them back undoes that.
    let turned =
        |tensor: &[f64]| (turn * DMat3::from_cols_slice(tensor) * turn.transpose()).to_cols_array();
    match *components {
        [x, y, z] => (turn * DVec3::new(x, y, z)).write_to_slice(components),
        [xx, yy, zz, xy, yz, zx] => {
            let full = turned(&[xx, xy, zx, xy, yy, yz, zx, yz, zz]);
            components.copy_from_slice(&SYMMETRIC.map(|place| full[place]));
        }
        _ => components.copy_from_slice(&turned(components)),
    }
}
