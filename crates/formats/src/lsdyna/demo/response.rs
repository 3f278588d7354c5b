//! The demo's results, from formulas: a beam that bends about a plastic hinge, arch action, and a
//! contact zone. They look plausible and satisfy no equilibrium.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DVec2, DVec3, dvec2, dvec3};

use super::rig::{
    CELL, COVER, Component, DEPTH, HALF_SPAN, HALF_WIDTH, IMPACTOR_HEIGHT, PLATE_THICKNESS, TIP,
};

/// Rates are differences over this time.
pub(super) const TIME_STEP: f64 = 1e-3;
const PEAK_DEFLECTION: f64 = 64.0;
/// These are the times from first contact to the peak of the deflection, and from there to the end
/// of the rebound.
const LOADING_TIME: f64 = 18.0;
const REBOUND_TIME: f64 = 12.0;
const REBOUND: f64 = 8.0;
const INDENTATION: f64 = 56.0;
/// The impactor slows along a quarter of a sine wave, from this speed.
const IMPACT_SPEED: f64 = (PEAK_DEFLECTION + INDENTATION) * FRAC_PI_2 / LOADING_TIME;
const NEUTRAL_AXIS: f64 = 0.58 * DEPTH;
const COMPRESSIVE_STRENGTH: f64 = 38.0;
const TENSILE_STRENGTH: f64 = 4.0;
const STEEL_MODULUS: f64 = 200_000.0;
const YIELD_STRESS: f64 = 500.0;

/// Stress xx yy zz xy yz zx, then plastic strain.
type MaterialPoint = [f64; 7];

/// The few numbers that decide every result at one time.
pub(super) struct Instant {
    /// This is the time since first contact, and is negative before it.
    age: f64,
    deflection: f64,
    /// The largest deflection so far, as a fraction of the peak.
    damage: f64,
    /// Says how far the impactor has sunk in, as a fraction of its final depth.
    crushing: f64,
    /// The contact force, as a fraction of its plateau.
    load: f64,
}

impl Instant {
    pub fn at(time: f64) -> Self {
        let age = time - (TIP - DEPTH) / IMPACT_SPEED;
        let since = age.max(0.0);
        let approach = |time_constant: f64| 1.0 - (-since / time_constant).exp();
        let travel = (FRAC_PI_2 * (since / LOADING_TIME).min(1.0)).sin();
        let damage = travel * approach(2.0);
        let rebound = smooth_step((since - LOADING_TIME) / REBOUND_TIME);
        Self {
            age,
            deflection: PEAK_DEFLECTION * damage - REBOUND * rebound,
            damage,
            crushing: (travel + (travel - damage) * PEAK_DEFLECTION / INDENTATION).min(1.0),
            load: approach(0.8) * (1.0 + 0.5 * (-since / 3.0).exp()) * (1.0 - 0.35 * rebound),
        }
    }

    /// Returns the velocity of the point that started at `rest`.
    pub fn velocity(time: f64, component: Component, rest: DVec3) -> DVec3 {
        let place = |time| Self::at(time).position(component, rest);
        (place(time + TIME_STEP) - place(time)) / TIME_STEP
    }

    pub fn acceleration(time: f64, component: Component, rest: DVec3) -> DVec3 {
        let velocity = |time| Self::velocity(time, component, rest);
        (velocity(time) - velocity(time - TIME_STEP)) / TIME_STEP
    }

    pub fn load(&self) -> f64 {
        self.load
    }

    pub fn damage(&self) -> f64 {
        self.damage
    }

    /// Runs from 0 at the peak of the deflection to 1 at rest.
    pub fn rebound(&self) -> f64 {
        (PEAK_DEFLECTION * self.damage - self.deflection) / REBOUND
    }

    pub fn position(&self, component: Component, rest: DVec3) -> DVec3 {
        match component {
            Component::Rollers | Component::Pedestals => rest,
            Component::Impactor => {
                let fall = TIP - DEPTH + IMPACT_SPEED * self.age.min(0.0);
                rest - DVec3::Z * (fall + self.deflection + INDENTATION * self.crushing)
            }
            _ => {
                // Cross-sections stay plane, and turn with the slope.
                let (sag, slope, _) = self.bending(rest.x);
                let cos = 1.0 / (1.0 + slope * slope).sqrt();
                let dent = 5.0 * self.crushing * bell(from_contact(rest) / 110.0);
                dvec3(
                    rest.x - (rest.z - NEUTRAL_AXIS) * slope * cos,
                    rest.y,
                    rest.z * cos - sag - dent,
                )
            }
        }
    }

    /// Returns the sag, slope and curvature of a hyperbola through the supports, whose apex
    /// sharpens into a hinge.
    fn bending(&self, x: f64) -> (f64, f64, f64) {
        let hinge = 420.0 - 250.0 * self.damage;
        let (here, support) = (dvec2(x, hinge).length(), dvec2(HALF_SPAN, hinge).length());
        let scale = self.deflection / (support - hinge);
        (
            scale * (support - here),
            scale * x / here,
            scale * hinge * hinge / here.powi(3),
        )
    }

    /// Returns the bending moment as a fraction of the plateau's at midspan.
    fn moment(&self, x: f64) -> f64 {
        self.load * (1.0 - x.abs() / HALF_SPAN).max(0.0)
    }

    pub fn solid(&self, component: Component, at: DVec3) -> MaterialPoint {
        if component == Component::Concrete {
            return self.concrete(at);
        }
        let above_tip = at.z - TIP;
        let ringing = 1.0 + 0.15 * (above_tip / 45.0 - 2.0 * self.age).sin();
        let nose = 30.0 * bell(at.with_z(above_tip).length() / 120.0);
        let axial = -self.load * (20.0 * (1.0 - above_tip / IMPACTOR_HEIGHT) * ringing + nose);
        [0.15 * axial, 0.15 * axial, axial, 0.0, 0.0, 0.0, 0.0]
    }

    fn concrete(&self, at: DVec3) -> MaterialPoint {
        let elastic = -46.0 * self.moment(at.x) * (at.z - NEUTRAL_AXIS) / (DEPTH - NEUTRAL_AXIS);
        let strength = if elastic < 0.0 {
            COMPRESSIVE_STRENGTH
        } else {
            TENSILE_STRENGTH
        };
        let flexure = strength * (elastic / strength).tanh();
        let height = at.z / DEPTH;
        let in_span = smooth_step((HALF_SPAN + 100.0 - at.x.abs()) / 160.0);
        let shear = 10.0 * self.load * height * (1.0 - height) * (at.x / 80.0).tanh() * in_span;

        // A strut runs from the load to each support.
        let apex = dvec2(0.0, DEPTH - 30.0);
        let strut = (dvec2(HALF_SPAN.copysign(at.x), 20.0) - apex).normalize();
        let thrust =
            -15.0 * self.load * bell(strut.perp_dot(dvec2(at.x, at.z) - apex) / 70.0) * in_span;
        let contact = -42.0 * self.load * bell(from_contact(at) / 150.0);
        let bearing =
            -17.0 * self.load * bell(dvec2(at.x.abs() - HALF_SPAN, 0.8 * at.z).length() / 75.0);
        let wave = 7.0
            * self.load
            * (-self.age / 5.0).exp()
            * (from_contact(at) / 60.0 - 2.5 * self.age).sin();

        let xx = flexure + thrust * strut.x * strut.x + 0.3 * contact + wave;
        let zz = contact + bearing + thrust * strut.y * strut.y;
        let spread = -0.2 * contact * at.y / HALF_WIDTH;
        [
            xx,
            0.2 * (contact + bearing),
            zz,
            0.0,
            spread,
            shear + thrust * strut.x * strut.y,
            self.concrete_damage(at),
        ]
    }

    /// Returns the plastic strain from crushing, flexural bands at the underside, and a shear plug.
    fn concrete_damage(&self, at: DVec3) -> f64 {
        let crushed = 0.06 * self.crushing * bell(from_contact(at) / 140.0);
        let bands = 0.35 + 0.65 * (PI * at.x / 120.0).cos().powi(2);
        let flexure = 0.06 * (1.0 - at.z / NEUTRAL_AXIS).max(0.0) * bell(at.x / 420.0) * bands;
        crushed + self.damage * (flexure + 0.035 * shear_plug(at))
    }

    /// Returns six resultants, then the axial stress, two shear stresses, plastic strain and axial
    /// strain.
    pub fn bar(&self, component: Component, at: DVec3) -> [f64; 11] {
        let (diameter, elastic, yielded): (f64, _, _) = match component {
            Component::Stirrups => {
                let shear = 0.0006 * self.load * smooth_step((HALF_SPAN - at.x.abs()) / 200.0);
                (
                    8.0,
                    shear + 0.0016 * self.load * shear_plug(at),
                    0.012 * self.damage * shear_plug(at),
                )
            }
            _ => {
                let lever = (NEUTRAL_AXIS - at.z) / NEUTRAL_AXIS;
                let hinge = Self {
                    deflection: PEAK_DEFLECTION * self.damage,
                    ..*self
                }
                .bending(at.x)
                .2 * NEUTRAL_AXIS;
                let yielded =
                    lever.signum() * (lever.abs() * hinge - YIELD_STRESS / STEEL_MODULUS).max(0.0);
                (
                    if lever > 0.0 { 16.0 } else { 12.0 },
                    0.007 * lever * self.moment(at.x),
                    yielded,
                )
            }
        };
        let stress = (YIELD_STRESS + 1500.0 * yielded.abs())
            * (STEEL_MODULUS * elastic / YIELD_STRESS).tanh();
        let force = stress * PI * diameter * diameter / 4.0;
        [
            force,
            0.0,
            0.0,
            0.0,
            0.0,
            0.0,
            stress,
            0.0,
            0.0,
            yielded.abs(),
            stress / STEEL_MODULUS + yielded,
        ]
    }

    /// Returns the values at the mid, inner and outer surface.
    pub fn shell(&self, component: Component, at: DVec3) -> [MaterialPoint; 3] {
        let beside = at.x.abs() - HALF_SPAN;
        let (peak, reach) = match component {
            Component::Plates => (16.0, 45.0),
            Component::Rollers => (15.0, 32.0),
            _ => (9.0 * bell((at.z + PLATE_THICKNESS + 80.0) / 110.0), 80.0),
        };
        let pressure = peak * self.load * bell(beside / reach) * bell(at.y / 190.0);
        [0.0, 0.5, -0.5].map(|bending| {
            [
                bending * pressure,
                0.3 * bending * pressure,
                -pressure,
                0.0,
                0.0,
                0.0,
                0.0,
            ]
        })
    }

    /// Concrete is crushed under the impactor, and its cover spalls from the underside.
    pub fn is_eroded(&self, component: Component, at: DVec3) -> bool {
        if component != Component::Concrete {
            return false;
        }
        let ragged = 1.0 + 0.14 * roughness(at);
        let crater = ((at - DVec3::Z * DEPTH) / dvec3(160.0, 190.0, 60.0)).length();
        let loose = (COVER + 1) as f64 * CELL;
        let is_cover = at.z < loose || at.y.abs() > HALF_WIDTH - loose;
        let spall =
            (at.x.abs() / 400.0).powi(2) + at.z / 150.0 + 0.25 * (1.0 - at.y.abs() / HALF_WIDTH);
        crater * ragged < self.crushing
            || is_cover && spall * ragged < smooth_step((self.age - 3.0) / 14.0)
    }
}

fn from_contact(at: DVec3) -> f64 {
    at.distance(DVec3::Z * DEPTH)
}

/// Returns 1 on the faces of the cone that the impactor punches out, falling to 0 away from them.
fn shear_plug(at: DVec3) -> f64 {
    bell(DVec2::new(0.62, 0.78).dot(dvec2(at.x.abs() - 90.0, at.z - DEPTH)) / 34.0)
}

/// Returns a number between -1 and 1, uneven from cell to cell and the same on every run.
fn roughness(at: DVec3) -> f64 {
    0.6 * at.dot(dvec3(0.043, 0.021, 0.037)).sin()
        + 0.4 * at.dot(dvec3(0.113, -0.071, -0.089)).cos()
}

fn bell(x: f64) -> f64 {
    (-x * x).exp()
}

fn smooth_step(x: f64) -> f64 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}
