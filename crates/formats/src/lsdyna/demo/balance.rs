//! The demo's masses and energies, which its d3plot and its binout both have.
//!
//! What the impactor loses of its kinetic energy is shared out among the parts. The beam's own
//! motion comes on top, so the total strays by a few percent, as that of a real run may.

use glam::DVec3;

use super::response::Instant;
use super::rig::{Component, TestRig};
use crate::lsdyna::header::control::Class;

/// A part's motion is taken from about this many of its elements.
const SAMPLES: usize = 60;
const FRICTION_SHARE: f64 = 0.025;

pub(super) struct PartBalance {
    pub mass: f64,
    pub velocity: DVec3,
    pub kinetic: f64,
    pub internal: f64,
    pub hourglass: f64,
}

pub(super) struct Balance {
    /// They are in the order of [`Component::ALL`].
    pub parts: Vec<PartBalance>,
    pub contact: f64,
}

/// The places at which each part's velocity is taken.
pub(super) struct Gauges([Vec<DVec3>; Component::ALL.len()]);

/// Returns a part's mass, and its shares of the absorbed energy as internal and hourglass energy.
fn properties(component: Component) -> [f64; 3] {
    match component {
        Component::Concrete => [268_800.0, 0.66, 0.034],
        // It carries ballast.
        Component::Impactor => [800_000.0, 0.005, 0.0002],
        Component::BottomBars => [12_120.0, 0.2, 0.0],
        Component::TopBars => [3410.0, 0.02, 0.0],
        Component::Stirrups => [4040.0, 0.05, 0.0],
        Component::Plates => [5430.0, 0.003, 0.0],
        Component::Rollers => [15_150.0, 0.002, 0.0],
        Component::Pedestals => [47_480.0, 0.0008, 0.0],
    }
}

impl Gauges {
    pub fn new(rig: &TestRig) -> Self {
        Self(Component::ALL.map(|component| {
            let elements = Class::ALL.into_iter().flat_map(|class| rig.root.of(class));
            let own = Vec::from_iter(elements.filter(|element| element.part == component as usize));
            let samples = own.iter().step_by(own.len().div_ceil(SAMPLES) | 1);
            samples.map(|element| rig.centre(element)).collect()
        }))
    }

    pub fn balance(&self, time: f64) -> Balance {
        let speed = |time| Instant::velocity(time, Component::Impactor, DVec3::ZERO).z;
        let [striking_mass, ..] = properties(Component::Impactor);
        let absorbed = (striking_mass * (speed(0.0).powi(2) - speed(time).powi(2)) / 2.0).max(0.0);
        let mut parts = Vec::new();
        for (component, places) in Component::ALL.into_iter().zip(&self.0) {
            let [mass, internal_share, hourglass_share] = properties(component);
            let (mut velocity, mut kinetic) = (DVec3::ZERO, 0.0);
            for &place in places {
                let own = Instant::velocity(time, component, place);
                velocity += own / places.len() as f64;
                kinetic += mass * own.length_squared() / (2 * places.len()) as f64;
            }
            parts.push(PartBalance {
                mass,
                velocity,
                kinetic,
                internal: internal_share * absorbed,
                hourglass: hourglass_share * absorbed,
            });
        }
        Balance {
            parts,
            contact: FRICTION_SHARE * absorbed,
        }
    }
}

impl Balance {
    pub fn each(&self, value: impl Fn(&PartBalance) -> f64) -> Vec<f64> {
        self.parts.iter().map(value).collect()
    }

    pub fn sum(&self, value: impl Fn(&PartBalance) -> f64) -> f64 {
        self.parts.iter().map(value).sum()
    }

    pub fn total(&self) -> f64 {
        self.contact + self.sum(|part| part.kinetic + part.internal + part.hourglass)
    }

    /// Returns the global words of a d3plot's state.
    pub fn words(&self) -> Vec<f64> {
        let (kinetic, internal) = (
            self.each(|part| part.kinetic),
            self.each(|part| part.internal),
        );
        let mut words = vec![kinetic.iter().sum(), internal.iter().sum(), self.total()];
        let momentum = |axis| self.sum(|part| part.mass * part.velocity[axis]);
        words.extend([0, 1, 2].map(|axis| momentum(axis) / self.sum(|part| part.mass)));
        words.extend(internal);
        words.extend(kinetic);
        words.extend(self.parts.iter().flat_map(|part| part.velocity.to_array()));
        words.extend(self.each(|part| part.mass));
        words.extend(self.each(|part| part.hourglass));
        words
    }
}
