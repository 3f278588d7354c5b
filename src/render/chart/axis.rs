//! The span and the round ticks of one axis.

use fringeview_view::{NumberFormat, Span, Ticks, round_step, short, ticks_within};

/// Curves keep this share of their span from the ends, which leaves room to label their peaks.
const HEADROOM: f64 = 0.07;

/// An axis over fewer powers of ten than this has ticks between them too.
const FEW_DECADES: f64 = 2.5;

/// On a logarithmic axis, the span and the ticks are powers of ten.
pub(super) struct Axis {
    pub span: Span,
    pub ticks: Vec<f64>,
    pub labels: Vec<String>,
    /// What the labels have in common, such as `×10⁶`.
    factor: Option<String>,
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
        let ticks = round_ticks(span, f64::from(most_steps.clamp(3.0, 12.0)));
        let labels = Ticks::of(&ticks, NumberFormat::Auto, 0);
        Self {
            span,
            factor: labels.factor(),
            labels: labels.texts,
            ticks,
        }
    }

    /// Returns the axis of an angle in degrees.
    pub fn of_phase(most_steps: f32) -> Self {
        let ticks = ticks_within([-180.0, 180.0], if most_steps < 3.0 { 180.0 } else { 90.0 });
        let labels = Ticks::of(&ticks, NumberFormat::Auto, 0).texts;
        Self {
            span: [-195.0, 195.0],
            ticks,
            labels,
            factor: None,
        }
    }

    /// Turns an axis over the logarithms of values into one that is labelled with the values.
    pub fn logarithmic(self, most_steps: f32) -> Self {
        let ([low, high], steps) = (self.span, f64::from(most_steps.clamp(3.0, 12.0)));
        let values: Vec<f64> = match high - low {
            decades if decades < 1.0 => round_ticks(self.span.map(|end| 10_f64.powf(end)), steps),
            decades if decades < FEW_DECADES => {
                let powers =
                    (low.floor() as i32..=high.floor() as i32).map(|power| 10_f64.powi(power));
                powers
                    .flat_map(|power| [power, 2.0 * power, 5.0 * power])
                    .collect()
            }
            decades => {
                let powers = ticks_within(self.span, (decades / steps).ceil());
                powers.into_iter().map(|power| 10_f64.powf(power)).collect()
            }
        };
        let within = values
            .into_iter()
            .filter(|value| (low - 1e-9..=high + 1e-9).contains(&value.log10()));
        let (ticks, labels) = within.map(|value| (value.log10(), short(value, 6))).unzip();
        Self {
            span: self.span,
            ticks,
            labels,
            factor: None,
        }
    }

    pub fn heading(&self, name: &str) -> String {
        self.factor
            .as_ref()
            .map_or_else(|| name.into(), |factor| format!("{name}  {factor}"))
    }
}

/// One tick gives no scale, so a short axis takes more steps than it asked for.
fn round_ticks(span: Span, steps: f64) -> Vec<f64> {
    let ticks_of = |steps: f64| ticks_within(span, round_step((span[1] - span[0]) / steps));
    match ticks_of(steps) {
        ticks if ticks.len() < 2 => ticks_of(2.0 * steps),
        ticks => ticks,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_logarithmic_axis_is_labelled_with_its_values() {
        let labels = |span| {
            Axis::new([].into_iter(), Some(span), 5.0, false)
                .logarithmic(5.0)
                .labels
        };
        assert_eq!(labels([-1.2, 2.3]), ["0.1", "1", "10", "100"]);
        assert_eq!(labels([0.0, 1.4]), ["1", "2", "5", "10", "20"]);
    }

    #[test]
    fn a_short_axis_has_more_than_one_tick() {
        let axis = Axis::new([0.25, 360.0].into_iter(), None, 3.0, false);
        assert_eq!(axis.labels, ["100", "200", "300"]);
    }

    #[test]
    fn ticks_are_round_and_a_constant_curve_has_an_axis() {
        let axis = Axis::new([0.0, 9.3].into_iter(), None, 5.0, true);
        assert_eq!(axis.labels, ["0", "2", "4", "6", "8"]);
        assert_eq!(
            Axis::new([4.0].into_iter(), None, 5.0, true).span,
            [2.0, 6.0]
        );
        assert_eq!(Axis::new([].into_iter(), None, 5.0, true).span, [0.0, 1.0]);
    }
}
