//! Text files as people save them, and numbers as Fortran prints them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rayon::prelude::*;

const BYTES_PER_TASK: usize = 1 << 18;

/// By the byte-order mark where there is one; else UTF-16 or UTF-8 where it looks so; else Latin-1.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match bytes {
        _ if Encoding::for_bom(bytes).is_some() => encoding_rs::UTF_8,
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => WINDOWS_1252,
    };
    // `decode` lets a byte-order mark overrule the encoding, and drops the mark.
    encoding.decode(bytes).0
}

/// Every number of a text that holds nothing else, parsed on all cores. The error is the offset of
/// the first word that is no number.
pub(crate) fn numbers(text: &[u8]) -> Result<Vec<f64>, usize> {
    if text.len() <= BYTES_PER_TASK {
        return numbers_from(text, 0);
    }
    let between_words = |at: usize| match text.get(at..) {
        Some(rest) if at > 0 => at + rest.iter().take_while(|byte| !byte.is_ascii_whitespace()).count(),
        _ => at.min(text.len()),
    };
    let pieces: Vec<_> = (0..text.len().div_ceil(BYTES_PER_TASK))
        .into_par_iter()
        .map(|task| {
            numbers_from(&text[..between_words((task + 1) * BYTES_PER_TASK)], between_words(task * BYTES_PER_TASK))
        })
        .collect();
    Ok(pieces.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
}

fn numbers_from(text: &[u8], start: usize) -> Result<Vec<f64>, usize> {
    let mut numbers = Vec::with_capacity((text.len() - start) / 10);
    let mut rest = text[start..].trim_ascii_start();
    while !rest.is_empty() {
        let length = match fast_float2::parse_partial(rest) {
            Ok((number, length)) if rest.get(length).is_none_or(u8::is_ascii_whitespace) => {
                numbers.push(number);
                length
            }
            _ => {
                let word = first_word(rest);
                numbers.extend(fortran_numbers(word).ok_or(text.len() - rest.len())?);
                word.len()
            }
        };
        rest = rest[length..].trim_ascii_start();
    }
    Ok(numbers)
}

pub(crate) fn first_word(text: &[u8]) -> &[u8] {
    text.trim_ascii_start().split(u8::is_ascii_whitespace).next().unwrap_or_default()
}

/// One number with a Fortran exponent, or several that touch.
fn fortran_numbers(word: &[u8]) -> Option<Vec<f64>> {
    const WIDTH: usize = 12;
    let word = std::str::from_utf8(word).ok()?.replace(['d', 'D'], "e");
    let (mut numbers, mut rest) = (Vec::new(), word.as_str());
    while !rest.is_empty() {
        let (number, length) = fast_float2::parse_partial(rest).ok()?;
        let (mantissa, after) = rest.split_at(length);
        match after.as_bytes() {
            // Fortran drops the letter to make room for a third digit of the exponent.
            [b'+' | b'-', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', next @ ..]
                if matches!(next, [] | [b'+' | b'-', ..]) && !mantissa.contains(['e', 'E']) =>
            {
                numbers.push(format!("{mantissa}e{}", &after[..4]).parse().ok()?);
                rest = &after[4..];
            }
            [] | [b'+' | b'-', ..] if mantissa.contains('.') => {
                numbers.push(number);
                rest = after;
            }
            // With three-digit exponents even positive numbers touch, and only their width parts them.
            _ if word.len() % WIDTH == 0 => {
                return word.as_bytes().chunks(WIDTH).map(|number| fast_float2::parse(number).ok()).collect();
            }
            _ => return None,
        }
    }
    Some(numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let saved = [
            "Träger".into(),
            "\u{feff}Träger".into(),
            b"Tr\xe4ger".to_vec(),
            utf16("\u{feff}Träger", u16::to_le_bytes),
            utf16("\u{feff}Träger", u16::to_be_bytes),
            utf16("Träger", u16::to_le_bytes),
        ];
        saved.iter().for_each(|bytes| assert_eq!(decode(bytes), "Träger"));
    }

    #[test]
    fn numbers_may_touch_and_have_fortran_exponents() {
        let text = b"7\t0.5E-02-0.25E+01 1.5D+02\r\n0.58830-118 3.5+000-1.0 1.10000e+0001.20000e+001";
        assert_eq!(numbers(text), Ok(vec![7.0, 0.005, -2.5, 150.0, 0.5883e-118, 3.5, -1.0, 1.1, 12.0]));
        for bad in ["1 ****", "1 1,5", "1 1.0e", "1 1.2.3", "1 3-4"] {
            assert_eq!(numbers(bad.as_bytes()), Err(2), "{bad}");
        }
    }

    #[test]
    fn a_long_text_is_split_between_words() {
        let wanted: Vec<f64> = (0..120_000).map(f64::from).collect();
        let text: String = wanted.iter().map(|number| format!("{number}\n")).collect();
        assert!(text.len() > 2 * BYTES_PER_TASK);
        assert_eq!(numbers(text.as_bytes()), Ok(wanted));
        assert_eq!(numbers(format!("{text}?").as_bytes()), Err(text.len()));
    }
}
