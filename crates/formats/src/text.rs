//! Text files as people save them, and numbers as Fortran prints them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use fringeview_model::Bytes;
use rayon::prelude::*;

use super::code_page;

const BYTES_PER_TASK: usize = 1 << 18;
/// This many bytes of a text show how its lines end.
const LINE_ENDS_WITHIN: usize = 4096;

/// By the byte-order mark where there is one; else UTF-16 or UTF-8 where it looks so; else by code
/// page, line by line, since a UTF-8 file may have been added to in a code page.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match bytes {
        _ if Encoding::for_bom(bytes).is_some() => encoding_rs::UTF_8,
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => {
            let decode = |line| {
                std::str::from_utf8(line).map_or_else(|_| code_page::decode(line), Cow::Borrowed)
            };
            return bytes
                .split_inclusive(|byte| b"\r\n".contains(byte))
                .map(decode)
                .collect::<String>()
                .into();
        }
    };
    // `decode` lets a byte-order mark overrule the encoding, and drops the mark.
    encoding.decode(bytes).0
}

/// The lines of a text, however they end. DOS ends a text with Ctrl-Z.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let text = text.trim_end_matches('\u{1a}');
    text.split('\n')
        .flat_map(|line| line.trim_end_matches('\r').split('\r'))
        .map(str::trim_end)
}

/// A large text for parsing as bytes: UTF-16 is converted and a byte-order mark dropped; the rest
/// is not copied.
pub(crate) fn narrowed(bytes: Bytes) -> Bytes {
    if needs_narrowing(&bytes) {
        Bytes::new(decode(&bytes).into_owned())
    } else {
        bytes
    }
}

/// Works like [`narrowed`], and also turns the line ends of an old Mac into line feeds and drops
/// the Ctrl-Z with which DOS ends a text.
pub(crate) fn plain(bytes: Bytes) -> Bytes {
    let mut text = narrowed(bytes);
    if text.ends_with(b"\x1a") {
        text = text.slice(0..text.len() - 1).unwrap_or(text);
    }
    let head = &text[..text.len().min(LINE_ENDS_WITHIN)];
    if !head.contains(&b'\r') || head.contains(&b'\n') {
        return text;
    }
    let to_line_feed = |&byte| if byte == b'\r' { b'\n' } else { byte };
    Bytes::new(Vec::from_iter(text.iter().map(to_line_feed)))
}

/// Returns whether a text that starts with these bytes is UTF-16 or has a byte-order mark.
pub(crate) fn needs_narrowing(head: &[u8]) -> bool {
    let is_wide = matches!(
        head,
        [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..]
    );
    is_wide || Encoding::for_bom(head).is_some()
}

/// Puts blanks between the columns of lines that hold only whole numbers of `width` characters,
/// which may touch.
pub(crate) fn spread_columns(text: &[u8], width: usize) -> Vec<u8> {
    let is_number = |column: &[u8]| match column.trim_ascii_start() {
        [b'-', digits @ ..] | digits => !digits.is_empty() && digits.iter().all(u8::is_ascii_digit),
    };
    let mut spread = Vec::with_capacity(text.len());
    for line in text
        .split(|&byte| byte == b'\n')
        .map(<[u8]>::trim_ascii_end)
    {
        if line.len() % width == 0 && line.chunks(width).all(is_number) {
            for column in line.chunks(width) {
                spread.extend(column.iter().chain(b" "));
            }
        } else {
            spread.extend(line);
        }
        spread.push(b'\n');
    }
    spread
}

/// Like [`numbers`], for Fortran's list-directed output: commas part numbers, and `3*0.5` stands
/// for three. `None` where it holds something else.
pub(crate) fn listed_numbers(text: &[u8]) -> Result<Option<Vec<f64>>, String> {
    if memchr::memchr2(b',', b'*', text).is_none() {
        return Ok(numbers(text).ok());
    }
    let repeat = |word: &[u8], star: usize| {
        let [number] = numbers(&word[star + 1..]).ok()?[..] else {
            return None;
        };
        Some((
            std::str::from_utf8(&word[..star])
                .ok()?
                .parse::<usize>()
                .ok()?,
            number,
        ))
    };
    // A few bytes of repeats must not stand for gigabytes.
    let most = text.len().saturating_mul(16).saturating_add(1 << 24);
    let mut listed = Vec::new();
    for word in text
        .split(|&byte| byte == b',' || byte.is_ascii_whitespace())
        .filter(|word| !word.is_empty())
    {
        let Some(star) = word.iter().position(|&byte| byte == b'*') else {
            let Ok(more) = numbers(word) else {
                return Ok(None);
            };
            listed.extend(more);
            continue;
        };
        let Some((count, number)) = repeat(word, star) else {
            return Ok(None);
        };
        if count > most.saturating_sub(listed.len()) {
            return Err(format!(
                "its repeats stand for over {most} numbers, the most for a file of its length"
            ));
        }
        listed.resize(listed.len() + count, number);
    }
    Ok(Some(listed))
}

/// Every number of a text that holds nothing else, parsed on all cores. The error is the offset of
/// the first word that is no number.
pub(crate) fn numbers(text: &[u8]) -> Result<Vec<f64>, usize> {
    if text.len() <= BYTES_PER_TASK {
        return numbers_from(text, 0);
    }
    let between_words = |at: usize| match text.get(at..) {
        Some(rest) if at > 0 => {
            at + rest
                .iter()
                .take_while(|byte| !byte.is_ascii_whitespace())
                .count()
        }
        _ => at.min(text.len()),
    };
    let pieces: Vec<_> = (0..text.len().div_ceil(BYTES_PER_TASK))
        .into_par_iter()
        .map(|task| {
            numbers_from(
                &text[..between_words((task + 1) * BYTES_PER_TASK)],
                between_words(task * BYTES_PER_TASK),
            )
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
    text.trim_ascii_start()
        .split(u8::is_ascii_whitespace)
        .next()
        .unwrap_or_default()
}

/// Parses one number with a Fortran exponent, or several that touch.
fn fortran_numbers(word: &[u8]) -> Option<Vec<f64>> {
    let word = std::str::from_utf8(word)
        .ok()?
        .replace(['d', 'D', 'E'], "e");
    let (mut numbers, mut rest) = (Vec::new(), word.as_str());
    while !rest.is_empty() {
        let (_, mut length) = fast_float2::parse_partial::<f64, _>(rest).ok()?;
        let (mut number, after) = rest.split_at(length);
        let mut bare_exponent = "";
        match (after.as_bytes(), number.split_once('e')) {
            // Fortran drops the letter to make room for a third digit of the exponent.
            (
                [
                    b'+' | b'-',
                    b'0'..=b'9',
                    b'0'..=b'9',
                    b'0'..=b'9',
                    next @ ..,
                ],
                None,
            ) if number.contains('.')
                && matches!(next, [] | [b'+' | b'-', ..] | [b'0'..=b'9', b'.', ..]) =>
            {
                bare_exponent = &after[..4];
                length += 4;
            }
            // Positive numbers touch too where they fill their width: the last digit starts the
            // next one.
            ([b'.', ..], Some((mantissa, exponent))) if exponent.len() > 3 => {
                length -= 1;
                // So does a node's id before them, as they have one digit before the point.
                let id = mantissa.find('.')?.saturating_sub(1);
                let id = if mantissa.starts_with(['+', '-']) {
                    0
                } else {
                    id
                };
                numbers.extend(number[..id].parse::<f64>());
                number = &number[id..length];
            }
            ([], _) => {}
            ([b'+' | b'-', ..], _) if number.contains('.') || after.contains('.') => {}
            _ => return None,
        }
        numbers.push(match bare_exponent {
            "" => fast_float2::parse(number).ok()?,
            _ => format!("{number}e{bare_exponent}").parse().ok()?,
        });
        rest = &rest[length..];
    }
    Some(numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        };
        let saved = [
            "Träger".into(),
            "\u{feff}Träger".into(),
            b"Tr\xe4ger".to_vec(),
            utf16("\u{feff}Träger", u16::to_le_bytes),
            utf16("\u{feff}Träger", u16::to_be_bytes),
            utf16("Träger", u16::to_le_bytes),
        ];
        for bytes in saved.iter() {
            assert_eq!(decode(bytes), "Träger");
        }
    }

    #[test]
    fn numbers_may_touch_and_have_fortran_exponents() {
        let text =
            b"7\t0.5E-02-0.25E+01 1.5D+02\r\n0.58830-118 3.5+000-1.0 1.10000e+0001.20000e+001";
        assert_eq!(
            numbers(text),
            Ok(vec![
                7.0,
                0.005,
                -2.5,
                150.0,
                0.5883e-118,
                3.5,
                -1.0,
                1.1,
                12.0
            ])
        );
        let after_ids = b"12-1.5e+00-2.0e+00 341.5e+0002.5e+001-3.0e+000";
        assert_eq!(
            numbers(after_ids),
            Ok(vec![12.0, -1.5, -2.0, 34.0, 1.5, 25.0, -3.0])
        );
        assert_eq!(
            numbers(&spread_columns(b"   1210001-1234\r\n 1 2", 5)),
            Ok(vec![12.0, 10001.0, -1234.0, 1.0, 2.0])
        );
        assert_eq!(
            listed_numbers(b"1, 2*0.5,3"),
            Ok(Some(vec![1.0, 0.5, 0.5, 3.0]))
        );
        for bad in ["1 ****", "1 123-456", "1 1,5", "1 1.0e", "1 1.2.3", "1 3-4"] {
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
