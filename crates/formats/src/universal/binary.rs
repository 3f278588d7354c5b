//! The raw numbers that end a dataset such as 58b.

use std::ops::Range;

use fringeview_model::ByteOrder;
use memchr::memchr_iter;

use crate::text;

const DELIMITER: &[u8] = b"    -1";

#[derive(Clone)]
pub(super) struct Binary {
    /// This is `None` where they are not IEEE numbers.
    pub order: Option<ByteOrder>,
    /// This range lies within the body.
    pub bytes: Range<usize>,
    pub ending: Ending,
}

/// Says how the data meet the closing delimiter. Lost bytes pull the delimiter into them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    InPlace,
    /// The last byte is a line end, or stray bytes follow. Only the numbers can tell.
    Doubtful,
    Misplaced,
}

impl Binary {
    /// `counts` is the rest of the dataset's first line, and `text` the file from the next one on.
    pub fn find(counts: &[u8], text: &[u8]) -> Option<Self> {
        let [order, format, lines, bytes, ..] = text::numbers(counts).ok()?[..] else {
            return None;
        };
        let start = memchr_iter(b'\n', text)
            .nth((lines as usize).checked_sub(1)?)
            .map_or(text.len(), |end| end + 1);
        let order = match (order as i64, format as i64) {
            (1, 2) => Some(ByteOrder::Little),
            (2, 2) => Some(ByteOrder::Big),
            _ => None,
        };
        let length = function_size(&text[..start], bytes).unwrap_or(bytes) as usize;
        let ending = match text[start..].split_at_checked(length) {
            Some((data, after)) => ending(data, after),
            None => Ending::Misplaced,
        };
        Some(Self {
            order,
            bytes: start..start.saturating_add(length),
            ending,
        })
    }
}

fn ending(data: &[u8], after: &[u8]) -> Ending {
    match after {
        _ if data.trim_ascii_end().ends_with(DELIMITER) => Ending::Misplaced,
        _ if (1..=4).any(|lost| after.starts_with(&DELIMITER[lost..])) => Ending::Misplaced,
        _ if matches!(data, [.., b'\r' | b'\n']) => Ending::Doubtful,
        [b'\n', ..] | [b'\r', b'\n', ..] => Ending::InPlace,
        _ if after.starts_with(DELIMITER) => Ending::InPlace,
        _ => Ending::Doubtful,
    }
}

/// Says whether these numbers look read from the wrong bytes, which scatters their exponents.
pub(super) fn are_scattered(numbers: &[f64]) -> bool {
    const WIDEST_RATIO: f64 = 1e20;
    let sizes = || {
        numbers
            .iter()
            .map(|one| one.abs())
            .filter(|&size| size != 0.0)
    };
    let (least, most) = (
        sizes().fold(f64::MAX, f64::min),
        sizes().fold(0.0, f64::max),
    );
    sizes().any(|size| !size.is_finite()) || most / least > WIDEST_RATIO
}

/// The true size of a function's data, where the stated one counts only one number for each point,
/// as pyuff's does.
fn function_size(head: &[u8], stated: f64) -> Option<f64> {
    let layout = head.split(|&byte| byte == b'\n').nth(6)?;
    let [ordinate, points, even, ..] = text::numbers(layout).ok()?[..] else {
        return None;
    };
    let size = if ordinate == 4.0 || ordinate == 6.0 {
        8.0
    } else {
        4.0
    };
    let numbers = 1 + u8::from(ordinate >= 5.0) + u8::from(even == 0.0);
    (stated == points * size).then_some(stated * f64::from(numbers))
}
