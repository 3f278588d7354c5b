//! Each entity's peak over all states, or the time of that peak.

use fringeview_model::{Choice, Real};

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    serde::Serialize,
    serde::Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Envelope {
    /// Each entity's greatest value while it lived
    Max,
    /// When it first had that value
    TimeOfMax,
    Min,
    TimeOfMin,
}

impl Choice for Envelope {
    fn label(self) -> &'static str {
        match self {
            Self::Max => "maximum over time",
            Self::TimeOfMax => "time of the maximum",
            Self::Min => "minimum over time",
            Self::TimeOfMin => "time of the minimum",
        }
    }
}

impl Envelope {
    pub fn is_time(self) -> bool {
        matches!(self, Self::TimeOfMax | Self::TimeOfMin)
    }
}

/// An envelope while the states are taken in, one after another.
pub(crate) struct Peaks<T> {
    envelope: Envelope,
    values: Vec<T>,
    times: Vec<T>,
}

impl<T: Real> Peaks<T> {
    pub fn new(envelope: Envelope, entity_count: usize) -> Self {
        Self {
            envelope,
            values: vec![T::MISSING; entity_count],
            times: vec![T::MISSING; entity_count],
        }
    }

    pub fn take(&mut self, time: f64, value_of: impl Fn(usize) -> f64) {
        let sign = match self.envelope {
            Envelope::Max | Envelope::TimeOfMax => 1.0,
            Envelope::Min | Envelope::TimeOfMin => -1.0,
        };
        for entity in 0..self.values.len() {
            let (value, peak): (f64, f64) = (value_of(entity), self.values[entity].into());
            if value.is_finite() && (peak.is_nan() || sign * value > sign * peak) {
                self.values[entity] = T::narrow(value);
                self.times[entity] = T::narrow(time);
            }
        }
    }

    pub fn finish(self) -> Vec<T> {
        if self.envelope.is_time() {
            self.times
        } else {
            self.values
        }
    }
}
