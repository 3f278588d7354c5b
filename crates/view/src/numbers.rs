//! Numbers as an engineer writes them.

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

/// Labels for `intervals + 1` evenly spaced values, all in one form and with the digits that tell
/// them apart.
pub fn ticks([low, high]: [f64; 2], intervals: usize) -> Vec<String> {
    let step = (high - low) / intervals as f64;
    if !step.is_normal() {
        return vec![short(low, 5); intervals + 1];
    }
    let decade = |value: f64| (value.abs().log10() + 1e-9).floor() as i32;
    let top = decade(low.abs().max(high.abs()));
    let finest = (top - 3).min(decade(step) - 1).max(top - 9);
    let values = (0..=intervals).map(|tick| low + step * tick as f64);
    let is_round = |place: i32| {
        values.clone().all(|value| {
            (value / 10f64.powi(place) - (value / 10f64.powi(place)).round()).abs() < 1e-5
        })
    };
    let last_place = (finest..=decade(step))
        .rev()
        .find(|&place| is_round(place))
        .unwrap_or(finest);
    let label = |value: f64| match top {
        _ if value.abs() < 1e-6 * step => "0".into(),
        -2..6 => {
            let text = format!("{value:.*}", (-last_place).max(0) as usize);
            // Too small for the common form, yet not zero.
            if text.chars().any(|digit| matches!(digit, '1'..='9')) {
                text
            } else {
                short(value, 2)
            }
        }
        _ => format!("{value:.*e}", (top - last_place).max(1) as usize),
    };
    values.clone().map(label).collect()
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
    fn ticks_share_a_form_and_differ() {
        assert_eq!(ticks([0.0, 900.0], 3), ["0", "300", "600", "900"]);
        assert_eq!(ticks([-0.3, 0.6], 3), ["-0.3", "0", "0.3", "0.6"]);
        assert_eq!(ticks([0.0004, 41.237], 2), ["4e-4", "20.62", "41.24"]);
        assert_eq!(
            ticks([101325.0, 101325.5], 2),
            ["101325.00", "101325.25", "101325.50"]
        );
        assert_eq!(ticks([0.0, 2.468e8], 2), ["0", "1.234e8", "2.468e8"]);
    }
}
