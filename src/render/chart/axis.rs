//! The span and the round ticks of one axis.

use fringeview_view::{NumberFormat, Span, Ticks, round_step, ticks_within};

/// Curves keep this share of their span from the ends, which leaves room to label their peaks.
const HEADROOM: f64 = 0.07;

pub(super) struct Axis {
    pub span: Span,
    pub ticks: Vec<f64>,
    pub labels: Ticks,
}

impl Axis {
    /// Without a `window` it spans the values, and with `has_headroom` a little more.
    pub fn new(
        values: impl Iterator<Item = f64>,
        window: Option<Span>,
        most_steps: f32,
        has_headroom: bool,
    ) -> Self {
        let [low, high] = values.fold([f64::NAN; 2], |[low, high], value| {
            [low.min(value), high.max(value)]
        });
        let room = if has_headroom {
            HEADROOM * (high - low)
        } else {
            0.0
        };
        let span = window.unwrap_or(match high - low {
            extent if !extent.is_finite() => [0.0, 1.0],
            extent if extent <= 1e-12 * low.abs() => {
                [-0.5, 0.5].map(|share| low + share * if low == 0.0 { 2.0 } else { low.abs() })
            }
            // An axis that ends at zero stays there.
            _ => [(low, -room), (high, room)]
                .map(|(end, room)| if end == 0.0 { 0.0 } else { end + room }),
        });
        let step = round_step((span[1] - span[0]) / f64::from(most_steps.clamp(3.0, 12.0)));
        let ticks = ticks_within(span, step);
        Self {
            span,
            labels: Ticks::of(&ticks, NumberFormat::Auto, 0),
            ticks,
        }
    }

    pub fn heading(&self, name: &str) -> String {
        self.labels
            .factor()
            .map_or_else(|| name.into(), |factor| format!("{name}  {factor}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_a_constant_curve_has_an_axis() {
        let axis = Axis::new([0.0, 9.3].into_iter(), None, 5.0, true);
        assert_eq!(axis.labels.texts, ["0", "2", "4", "6", "8"]);
        assert_eq!(
            Axis::new([4.0].into_iter(), None, 5.0, true).span,
            [2.0, 6.0]
        );
        assert_eq!(Axis::new([].into_iter(), None, 5.0, true).span, [0.0, 1.0]);
    }
}
