//! Tells units from names, and finds the columns of time.

const TIME_NAMES: [&str; 14] = [
    "time",
    "t",
    "zeit",
    "temps",
    "tiempo",
    "tempo",
    "tid",
    "tijd",
    "czas",
    "aika",
    "время",
    "时间",
    "時間",
    "시간",
];
/// A unit may be a product or a quotient of these, each with a power.
const SYMBOLS: &str = "m mm cm km µm μm um nm in inch ft n kn mn dan lb lbf lbs kip kips g kg mg \
    pa kpa mpa gpa bar mbar psi ksi j kj mj w kw nm knm nmm hz khz rpm rad deg ° °c °f degc k v mv \
    ma ohm % ‰ - kph mph h min strain µε με microstrain";

/// Returns the unit that ends a name such as `force [kN]` or `force (kN)`.
pub(super) fn in_name(name: &str) -> Option<(&str, &str)> {
    let (start, unit) = match name.strip_suffix(']') {
        Some(rest) => rest.rsplit_once('[')?,
        // Round brackets also hold remarks, as in `force (left)`.
        None => name
            .strip_suffix(')')?
            .rsplit_once('(')
            .filter(|(_, unit)| is_unit(unit))?,
    };
    let start = start.trim_end_matches([' ', '/', '_']);
    Some((start, unit.trim())).filter(|(_, unit)| !unit.is_empty())
}

/// Returns a cell of a row of units without its brackets.
pub(super) fn bare(cell: &str) -> &str {
    let inside = |open, close| cell.strip_prefix(open)?.strip_suffix(close);
    inside('[', ']').or(inside('(', ')')).unwrap_or(cell).trim()
}

pub(super) fn is_unit_cell(cell: &str) -> bool {
    bare(cell) != cell || is_unit(cell)
}

fn is_unit(text: &str) -> bool {
    let text = text.trim().to_lowercase();
    let text = text.strip_prefix("1/").unwrap_or(&text);
    text.split(['/', '*', '·', '.', ' ']).all(|factor| {
        let symbol = factor.trim_end_matches(['^', '2', '3', '4', '²', '³']);
        of_time(symbol).is_some() || SYMBOLS.split(' ').any(|known| known == symbol)
    })
}

/// Returns the usual spelling of a unit of time.
pub(super) fn of_time(unit: &str) -> Option<&'static str> {
    Some(match unit.to_lowercase().as_str() {
        "s" | "sec" | "secs" | "sek" | "second" | "seconds" => "s",
        "ms" | "msec" | "millisec" | "millisecond" | "milliseconds" => "ms",
        "us" | "µs" | "μs" | "usec" | "µsec" | "microsecond" | "microseconds" => "us",
        "ns" => "ns",
        "min" => "min",
        "h" => "h",
        _ => return None,
    })
}

/// Returns `time` or `time [ms]` for a column of time, and `None` for any other. `unit` is from
/// the row of units.
pub(super) fn time_abscissa(name: &str, unit: Option<&str>) -> Option<String> {
    let without_brackets = || {
        let (start, unit) = name.rsplit_once([' ', '_', '/'])?;
        let start = start.trim_end_matches([' ', '/', ',']);
        let start = start.strip_suffix(" in").unwrap_or(start);
        of_time(unit).map(|_| (start, unit))
    };
    let (start, unit) = match in_name(name).or_else(without_brackets) {
        Some((start, own)) => (start, unit.or(Some(own))),
        None => (name, unit),
    };
    if !TIME_NAMES.contains(&start.to_lowercase().as_str()) {
        return None;
    }
    match unit.map(|unit| (unit, of_time(unit))) {
        None => Some("time".into()),
        Some((_, Some(usual))) => Some(format!("time [{usual}]")),
        // `T [°C]` is a temperature, and `t [mm]` a thickness.
        Some(_) if start.eq_ignore_ascii_case("t") => None,
        Some((unit, None)) => Some(format!("time [{unit}]")),
    }
}
