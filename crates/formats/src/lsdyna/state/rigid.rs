//! Rebuilds the motion of rigid bodies' nodes, which the states leave out (NDIM 8 and 9).
//!
//! A state holds each body's centre and axes. A node keeps its place within the body, so it turns
//! with the axes from where it was at time 0. Velocities and accelerations follow from the body's
//! linear and angular ones.

use std::sync::Arc;

use fringeview_model::Result;
use glam::{DMat3, DQuat, DVec3};

use crate::lsdyna::files::cursor::{Cursor, MOST_ENTITIES};
use crate::lsdyna::mesh::lookup::Lookup;
use crate::lsdyna::state::index::States;

const WHAT: &str = "the rigid bodies";
/// A centre and three axes.
pub(crate) const POSE_WORDS: usize = 12;
/// A full record adds the linear and angular velocity and acceleration.
pub(crate) const FULL_WORDS: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rate {
    Displacement,
    Velocity,
    Acceleration,
}

pub(crate) struct RigidBodies {
    /// Lists the nodes of each body.
    pub bodies: Vec<Vec<u32>>,
    /// These are the nodes that the states have rows for.
    pub other_nodes: Arc<[u32]>,
}

impl RigidBodies {
    /// The manual can be read as listing the other nodes once, or after each body. Every node must
    /// be accounted for.
    pub fn read(start: &mut Cursor, nodes: usize) -> Result<Self> {
        let list = |cursor: &mut Cursor| {
            let count = cursor.count(nodes, WHAT).ok()?;
            Lookup::internal(nodes).find_all(&cursor.integers(count, WHAT).ok()?)
        };
        let read = |after_each: bool| {
            let mut cursor = *start;
            let (count, mut bodies, mut other_nodes) =
                (cursor.count(MOST_ENTITIES, WHAT).ok()?, Vec::new(), None);
            for _ in 0..count {
                cursor.skip(1, WHAT).ok()?;
                bodies.push(list(&mut cursor)?);
                other_nodes = if after_each {
                    Some(list(&mut cursor)?)
                } else {
                    None
                };
            }
            let other_nodes = other_nodes.or_else(|| list(&mut cursor))?;
            let mut is_other = vec![None; nodes];
            for &node in bodies.iter().flatten() {
                is_other[node as usize] = Some(false);
            }
            let is_apart = other_nodes
                .iter()
                .all(|&node| is_other[node as usize].replace(true).is_none());
            (is_apart && !is_other.contains(&None)).then(|| {
                (
                    Self {
                        bodies,
                        other_nodes: other_nodes.into(),
                    },
                    cursor,
                )
            })
        };
        let fault = || {
            start.error(
                "the lists of rigid and other nodes (NDIM = 8 or 9) do not account for \
                 every node once",
            )
        };
        let (bodies, after) = read(false).or_else(|| read(true)).ok_or_else(fault)?;
        *start = after;
        Ok(bodies)
    }
}

/// One body in one state.
#[derive(Clone, Copy)]
struct Pose {
    centre: DVec3,
    /// Each stored triple is a column.
    axes: DMat3,
    /// Velocity, angular velocity, acceleration and angular acceleration; NaN where they are not
    /// stored.
    rates: [DVec3; 4],
}

pub(crate) struct RigidMotion {
    bodies: Vec<Vec<u32>>,
    /// Lists the nodes of all bodies.
    pub nodes: Arc<[u32]>,
    start: usize,
    body_words: usize,
    /// Says whether a stored triple is a row of the matrix whose columns are the body's axes.
    by_rows: bool,
    /// The poses that go with the undeformed mesh; empty where no state has them.
    reference: Vec<Pose>,
}

impl RigidMotion {
    /// `start` is the first of the bodies' words in a state, of which there must be some.
    pub fn new(
        rigid: &RigidBodies,
        start: usize,
        body_words: usize,
        states: &States,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (bodies, nodes) = (rigid.bodies.clone(), rigid.bodies.concat().into());
        let mut motion = Self {
            bodies,
            nodes,
            start,
            body_words,
            by_rows: false,
            reference: Vec::new(),
        };
        let first = motion.poses(states.cursor(0))?;
        let is_rotation =
            |pose: &Pose| (pose.axes * pose.axes.transpose()).abs_diff_eq(DMat3::IDENTITY, 1e-3);
        if states.places[0].time != 0.0 || !first.iter().all(is_rotation) {
            warnings.push(
                "the nodes of rigid bodies have no motion: it is rebuilt from their axes at \
                 time 0, which are missing"
                    .into(),
            );
            return Ok(motion);
        }
        match motion.stores_rows(states)? {
            Some(by_rows) => motion.by_rows = by_rows,
            None => warnings.push(
                "the rigid bodies' nodes are rebuilt taking each three direction cosines \
                 for one axis, which neither the manual nor this file confirms; check the \
                 sense of their rotation"
                    .into(),
            ),
        }
        motion.reference = motion.poses(states.cursor(0))?;
        Ok(motion)
    }

    fn poses(&self, state: Cursor) -> Result<Vec<Pose>> {
        let vectors = state
            .ahead(self.start)
            .points(self.bodies.len() * self.body_words / 3, WHAT)?;
        let pose = |vectors: &[[f64; 3]]| {
            let at = |index: usize| {
                vectors
                    .get(index)
                    .map_or(DVec3::NAN, |&vector| vector.into())
            };
            let axes = DMat3::from_cols(at(1), at(2), at(3));
            Pose {
                centre: at(0),
                axes: if self.by_rows { axes.transpose() } else { axes },
                rates: [4, 5, 6, 7].map(at),
            }
        };
        Ok(vectors.chunks(self.body_words / 3).map(pose).collect())
    }

    /// Returns which way round the matrix is, judged by the angular velocities between some pairs
    /// of states.
    fn stores_rows(&self, states: &States) -> Result<Option<bool>> {
        let (count, mut errors, mut turns) = (states.places.len(), [0.0; 2], false);
        for index in (1..count).step_by(1 + count / 8) {
            let step = states.places[index].time - states.places[index - 1].time;
            for (from, to) in self
                .poses(states.cursor(index - 1))?
                .iter()
                .zip(self.poses(states.cursor(index))?)
            {
                turns |= !from.axes.abs_diff_eq(to.axes, 1e-5);
                let expected = DMat3::from_quat(DQuat::from_scaled_axis(
                    (from.rates[1] + to.rates[1]) * step / 2.0,
                ));
                let found = [
                    to.axes * from.axes.transpose(),
                    to.axes.transpose() * from.axes,
                ];
                for (error, found) in errors.iter_mut().zip(found) {
                    *error += (found - expected)
                        .to_cols_array()
                        .iter()
                        .map(|entry| entry * entry)
                        .sum::<f64>();
                }
            }
        }
        let is_clear = errors[0] < errors[1] / 4.0 || errors[1] < errors[0] / 4.0;
        Ok(if turns {
            is_clear.then_some(errors[1] < errors[0])
        } else {
            Some(false)
        })
    }

    /// Returns a vector for each of [`Self::nodes`], whose undeformed places are among `rest`.
    pub fn vectors(&self, state: Cursor, rest: &[[f64; 3]], rate: Rate) -> Result<Vec<[f64; 3]>> {
        let mut vectors = Vec::with_capacity(self.nodes.len());
        for ((nodes, initial), now) in self
            .bodies
            .iter()
            .zip(&self.reference)
            .zip(self.poses(state)?)
        {
            let rotation = now.axes * initial.axes.inverse();
            let [velocity, spin, acceleration, spin_rate] = now.rates;
            vectors.extend(nodes.iter().map(|&node| {
                let initial_arm = DVec3::from(rest[node as usize]) - initial.centre;
                let arm = rotation * initial_arm;
                <[f64; 3]>::from(match rate {
                    Rate::Displacement => now.centre - initial.centre + (arm - initial_arm),
                    Rate::Velocity => velocity + spin.cross(arm),
                    Rate::Acceleration => {
                        acceleration + spin_rate.cross(arm) + spin.cross(spin.cross(arm))
                    }
                })
            }));
        }
        vectors.resize(self.nodes.len(), [f64::NAN; 3]);
        Ok(vectors)
    }
}
