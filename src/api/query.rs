//! Which number of which field.

use std::fmt;

use fringeview_reading::Question;

use super::Model;

/// Which number of which field. It holds names alone, so one query serves any run.
///
/// A component comes from the layer that hides none of its peaks, as in the window. Without a
/// component, a vector or a tensor gives all that it stores, from layer 1.
#[derive(Clone)]
#[must_use]
pub struct Query {
    pub(super) question: Question,
    pub(super) kind: Option<String>,
}

impl Query {
    /// Asks for the field with this name.
    pub fn new(field: &str) -> Self {
        Self {
            question: Question {
                field: field.into(),
                ..Question::default()
            },
            kind: None,
        }
    }

    /// A stored component such as `x` or `xy`, or a derived one such as `von-mises`.
    pub fn component(mut self, name: &str) -> Self {
        self.question.component = Some(name.into());
        self
    }

    /// A number from 1, or `mid`, `inner`, `outer`, `max`, `min`, `abs-max` or `mean`.
    pub fn layer(mut self, layer: impl fmt::Display) -> Self {
        self.question.layer = Some(layer.to_string());
        self
    }

    /// Keeps one kind of element: `solid`, `thick_shell`, `shell`, `beam` or `point`.
    pub fn kind(mut self, kind: &str) -> Self {
        self.kind = Some(kind.into());
        self
    }

    /// Brings values on elements to the nodes, by `mean`, `mid-range`, `difference` or
    /// `relative-difference`. A node where several kinds meet has a value only with [`Self::kind`].
    pub fn average(mut self, rule: &str) -> Self {
        self.question.average = Some(rule.into());
        self
    }

    /// Takes each entity's `max`, `min`, `time-of-max` or `time-of-min` over all states.
    pub fn envelope(mut self, envelope: &str) -> Self {
        self.question.envelope = Some(envelope.into());
        self
    }

    /// Gives components in other axes: `nodes:A,B,C`, `cylinder:X,Y,Z,DX,DY,DZ` or `element`.
    pub fn axes(mut self, axes: &str) -> Self {
        self.question.axes = Some(axes.into());
        self
    }

    /// What to take of a complex field: `real`, `imaginary`, `magnitude` or `phase`.
    pub fn complex(mut self, part: &str) -> Self {
        self.question.complex = Some(part.into());
        self
    }

    /// The angle in the cycle of a complex field or of a mode.
    pub fn phase(mut self, degrees: f64) -> Self {
        self.question.phase = Some(degrees);
        self
    }

    /// Subtracts another run's values, matched by id and interpolated in time.
    pub fn minus(mut self, baseline: &Model) -> Self {
        self.question.minus = Some(baseline.open.clone());
        self
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Query")
            .field("field", &self.question.field)
            .field("component", &self.question.component)
            .field("layer", &self.question.layer)
            .finish_non_exhaustive()
    }
}
