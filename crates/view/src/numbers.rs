//! Numbers as an engineer writes them.

use fringeview_model::Choice;
use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    VariantArray,
    IntoStaticStr,
    EnumMessage,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum NumberFormat {
    /// The digits that are needed, and one exponent for all
    Auto,
    /// As in 1250.00
    Fixed,
    /// As in 1.25e3
    Scientific,
}

impl Choice for NumberFormat {
    fn label(self) -> &'static str {
        match self {
            Self::Auto => "Automatic",
            Self::Fixed => "Fixed",
            Self::Scientific => "Scientific",
        }
    }
}

impl NumberFormat {
    /// Writes a value that stands alone.
    pub fn text(self, value: f64, decimals: usize) -> String {
        with_minus_sign(&match self {
            Self::Auto => short(value, 5),
            Self::Fixed => format!("{value:.decimals$}"),
            Self::Scientific => format!("{value:.decimals$e}"),
        })
    }
}

/// A hyphen is too short to be noticed in a picture.
pub fn with_minus_sign(number: &str) -> String {
    number
        .strip_prefix('-')
        .map_or_else(|| number.into(), |rest| format!("−{rest}"))
}

/// Writes `digits` significant digits at most, and an exponent only where that is shorter to read.
pub fn short(value: f64, digits: usize) -> String {
    let trim = |text: &str| {
        if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.')
        } else {
            text
        }
        .to_owned()
    };
    let scientific = format!("{value:.*e}", digits.max(1) - 1);
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return scientific;
    };
    match exponent.parse().unwrap_or(0) {
        _ if value == 0.0 => "0".into(),
        exponent @ -3..6 => trim(&format!(
            "{value:.*}",
            (digits as i32 - 1 - exponent).max(0) as usize
        )),
        exponent => format!("{}e{exponent}", trim(mantissa)),
    }
}

/// `1 node`, `1,200 nodes`
pub fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count),
        if count == 1 { "" } else { "s" }
    )
}

/// `1,234,567`
pub fn grouped(count: usize) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    groups.join(",")
}

/// The numbers along a legend or an axis.
#[derive(Debug, Clone, PartialEq)]
pub struct Ticks {
    pub texts: Vec<String>,
    /// All are to be multiplied by ten to this power.
    pub exponent: Option<i32>,
}

impl Ticks {
    /// The values must rise. `decimals` is for the formats that are not automatic.
    pub fn of(values: &[f64], format: NumberFormat, decimals: usize) -> Self {
        let each = |text: &dyn Fn(f64) -> String| {
            values
                .iter()
                .map(|&value| with_minus_sign(&text(value)))
                .collect()
        };
        let gaps = || values.windows(2).map(|pair| pair[1] - pair[0]);
        let step = gaps().fold(f64::INFINITY, f64::min);
        let decade = |value: f64| (value.abs().log10() + 1e-9).floor() as i32;
        let top = decade(values.iter().fold(0.0, |top, value| value.abs().max(top)));
        let is_even = step.is_normal() && gaps().all(|gap| gap < 1.001 * step);
        if format != NumberFormat::Auto || !is_even {
            let is_apart = |&digits: &usize| {
                values
                    .windows(2)
                    .all(|pair| short(pair[0], digits) != short(pair[1], digits))
            };
            let digits = (4..10).find(is_apart).unwrap_or(5);
            let texts = each(&|value| match format {
                NumberFormat::Auto => short(value, digits),
                _ => format.text(value, decimals),
            });
            return Self {
                texts,
                exponent: None,
            };
        }
        // An exponent does not shorten numbers that differ only in their last digits.
        let is_plain = (-2..5).contains(&top) || top < 8 && top > 0 && decade(step) < 2;
        let exponent = if is_plain { 0 } else { 3 * top.div_euclid(3) };
        let finest = (top - 3).min(decade(step) - 1).max(top - 12);
        let is_round = |&place: &i32| {
            let mut counts = values.iter().map(|value| value / 10f64.powi(place));
            counts.all(|count| (count - count.round()).abs() < 1e-5)
        };
        let last_place = (finest..=decade(step))
            .rev()
            .find(is_round)
            .unwrap_or(finest);
        let decimals = (exponent - last_place).max(0) as usize;
        let texts = each(&|value| {
            let scaled = value / 10f64.powi(exponent);
            let text = format!("{scaled:.decimals$}");
            if value.abs() < 1e-6 * step {
                "0".into()
            } else if text.chars().any(|digit| matches!(digit, '1'..='9')) {
                text
            } else {
                // It is too small for the common form, yet not zero.
                short(scaled, 2)
            }
        });
        Self {
            texts,
            exponent: (!is_plain).then_some(exponent),
        }
    }

    /// Writes the common factor, as in `×10⁻³`.
    pub fn factor(&self) -> Option<String> {
        let raised = |letter: char| {
            let digit = letter.to_digit(10);
            digit
                .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
                .unwrap_or('⁻')
        };
        let power: String = self.exponent?.to_string().chars().map(raised).collect();
        Some(format!("×10{power}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_numbers_have_no_idle_digits() {
        let texts = [0.0, 1.5, 123456.7, 0.00123456, 9.99996, 2.5e-7, -3.21987e9]
            .map(|value| short(value, 4));
        assert_eq!(
            texts,
            ["0", "1.5", "123457", "0.001235", "10", "2.5e-7", "-3.22e9"]
        );
    }

    #[test]
    fn labels_share_a_form_and_differ() {
        let of = |values: &[f64]| {
            let labels = Ticks::of(values, NumberFormat::Auto, 0);
            [labels.texts.clone(), Vec::from_iter(labels.factor())]
                .concat()
                .join(" ")
        };
        assert_eq!(of(&[-0.3, 0.0, 0.3]), "−0.3 0 0.3");
        assert_eq!(of(&[0.0004, 20.6187, 41.237]), "4e-4 20.62 41.24");
        assert_eq!(
            of(&[101325.0, 101325.25, 101325.5]),
            "101325.00 101325.25 101325.50"
        );
        assert_eq!(of(&[0.0, 1.25e8, 2.5e8]), "0 125 250 ×10⁶");
        assert_eq!(of(&[0.0, 2.5e-5, 5e-5]), "0 25 50 ×10⁻⁶");
        assert_eq!(of(&[7.0, 7.0]), "7 7");
    }
}
