//! What one cell holds. `1,250` is two different numbers, so each cell is read in both notations.

const PLACEHOLDERS: [&str; 12] = [
    "nan", "n/a", "na", "n.a.", "null", "none", "-", "--", "---", "\u{2013}", "inf", "infinity",
];
/// Thousands are parted by these in either notation.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '\u{2019}'];
const QUOTED_LENGTH: usize = 40;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    DecimalPoint,
    DecimalComma,
}

impl Notation {
    pub fn name(self) -> &'static str {
        match self {
            Self::DecimalPoint => "a decimal point",
            Self::DecimalComma => "a decimal comma",
        }
    }

    /// Returns the decimal mark, and the other, which may part thousands.
    pub fn marks(self) -> (char, char) {
        match self {
            Self::DecimalPoint => ('.', ','),
            Self::DecimalComma => (',', '.'),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Cell {
    Empty,
    /// A word that stands where there is no value, such as `NaN` or `#DIV/0!`.
    Placeholder,
    Number(Readings),
    Text,
}

/// A number's value in each notation that allows it. There is at least one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Readings {
    with_point: Option<f64>,
    with_comma: Option<f64>,
}

impl Readings {
    pub fn value(self, notation: Notation) -> Option<f64> {
        match notation {
            Notation::DecimalPoint => self.with_point,
            Notation::DecimalComma => self.with_comma,
        }
    }

    /// Returns the notation, where only one allows this number.
    pub fn only_notation(self) -> Option<Notation> {
        match (self.with_point, self.with_comma) {
            (Some(_), None) => Some(Notation::DecimalPoint),
            (None, Some(_)) => Some(Notation::DecimalComma),
            _ => None,
        }
    }

    pub fn is_ambiguous(self) -> bool {
        self.only_notation().is_none() && self.with_point != self.with_comma
    }
}

impl Cell {
    pub fn of(text: &str) -> Self {
        if text.is_empty() {
            return Self::Empty;
        }
        let readings = Readings {
            with_point: number(text, Notation::DecimalPoint),
            with_comma: number(text, Notation::DecimalComma),
        };
        if readings.with_point.or(readings.with_comma).is_some() {
            Self::Number(readings)
        } else if is_placeholder(text) {
            Self::Placeholder
        } else {
            Self::Text
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Number(_))
    }
}

fn is_placeholder(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_word =
        |word: &&str| text.eq_ignore_ascii_case(word) || unsigned.eq_ignore_ascii_case(word);
    // A spreadsheet's errors are in its user's language.
    let is_error = text.starts_with('#')
        && !text.contains(|letter: char| letter.is_lowercase() || letter == ' ')
        && (text.ends_with(['!', '?']) || matches!(text, "#N/A" | "#NV" | "#N/D"));
    is_error || PLACEHOLDERS.iter().any(is_word)
}

fn number(text: &str, notation: Notation) -> Option<f64> {
    let (decimal_mark, other_mark) = notation.marks();
    let is_plain = |byte: u8| matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'e' | b'E');
    // Nearly all cells are plain numbers, which need no copy.
    if text.bytes().all(|byte| is_plain(byte) || byte == b'.') {
        if decimal_mark == '.' || !text.contains('.') {
            return fast_float2::parse(text)
                .ok()
                .filter(|value: &f64| value.is_finite());
        } else if text.rfind('.') != text.len().checked_sub(4) {
            return None;
        }
    }
    let text = text.replace(['\u{2212}', '\u{2013}'], "-");
    let (sign, unsigned) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    let (mantissa, exponent) = unsigned
        .split_once(['e', 'E', 'D'])
        .unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once(decimal_mark).unwrap_or((mantissa, "0"));
    let groups =
        Vec::from_iter(whole.split(|mark| mark == other_mark || GROUP_MARKS.contains(&mark)));
    let are_digits =
        |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let are_thousands = groups[0].len() <= 3
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
        && mantissa.len() == unsigned.len();
    if !groups.iter().all(|group| are_digits(group))
        || !are_digits(fraction)
        || (groups.len() > 1 && !are_thousands)
    {
        return None;
    }
    let plain = format!("{sign}{}.{fraction}e{exponent}", groups.concat());
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Returns the start of a cell or a line in quotes, for a message.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(QUOTED_LENGTH) {
        Some((end, _)) => format!("\"{}...\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}
