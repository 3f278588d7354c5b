//! A dataset's lines: one at a time where text and numbers mix, or parsed on all cores where all
//! are numbers.

use rayon::prelude::*;

use super::index::{Fault, Parsed, line_at};
use crate::text;

const BYTES_PER_TASK: usize = 1 << 17;
const INTEGER_WIDTH: usize = 10;
const REAL_WIDTH: usize = 13;
const ENDS_EARLY: &str = "it ends in the middle of a record";

/// Reads lines in turn.
pub(super) struct Lines<'a> {
    body: &'a [u8],
    last: usize,
    pub next: usize,
    /// Says whether a blank line was taken for text.
    took_blank: bool,
}

impl<'a> Lines<'a> {
    pub fn new(body: &'a [u8]) -> Self {
        Self {
            body,
            last: 0,
            next: 0,
            took_blank: false,
        }
    }

    pub fn is_done(&self) -> bool {
        self.body[self.next..].trim_ascii_start().is_empty()
    }

    /// Reports a fault in the line last read.
    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        let hint = if self.took_blank {
            " (a blank line above may have shifted the records)"
        } else {
            ""
        };
        Fault::damage(self.last, cause.into() + hint)
    }

    fn line(&mut self) -> Parsed<&'a [u8]> {
        if self.next == self.body.len() {
            return Err(self.fault(ENDS_EARLY));
        }
        let (line, next) = line_at(self.body, self.next);
        (self.last, self.next) = (self.next, next);
        Ok(line)
    }

    /// With its columns in place. A blank line counts, as writers leave names blank.
    pub fn text(&mut self) -> Parsed<String> {
        let text = text::decode(self.line()?).trim_end().to_owned();
        self.took_blank |= text.is_empty();
        Ok(text)
    }

    /// A record of numbers and text, which is never blank.
    pub fn mixed(&mut self) -> Parsed<String> {
        loop {
            let line = self.line()?;
            if !line.trim_ascii().is_empty() {
                return Ok(text::decode(line).trim_end().to_owned());
            }
        }
    }

    /// Reads a name, which is empty where the file says `NONE`.
    pub fn name(&mut self) -> Parsed<String> {
        Ok(name(&self.text()?))
    }

    /// The numbers of as many lines as it takes to have `count`; one line's at least.
    pub fn numbers(&mut self, count: usize) -> Parsed<Vec<f64>> {
        let mut numbers = Vec::new();
        while numbers.len() < count.max(1) {
            scan(self.line()?, &mut numbers).map_err(|cause| self.fault(cause))?;
        }
        Ok(numbers)
    }

    /// Works like [`Self::numbers`], but refuses a line of labels, which would stand in for a lost
    /// line of reals.
    pub fn reals(&mut self, count: usize) -> Parsed<Vec<f64>> {
        let mut numbers = Vec::new();
        while numbers.len() < count.max(1) {
            numbers.extend(self.numbers(1)?);
            if self.last_was_labels() {
                return Err(self.fault("a line of integers stands where reals belong"));
            }
        }
        Ok(numbers)
    }

    /// Says whether the line last read is whole numbers in the columns that the format gives them.
    pub fn last_was_labels(&self) -> bool {
        let line = without_comment(line_at(self.body, self.last).0).trim_ascii_end();
        let is_label = |column: &[u8]| {
            column.len() == INTEGER_WIDTH
                && column[0] == b' '
                && column.trim_ascii_start().iter().all(u8::is_ascii_digit)
        };
        !line.is_empty() && line.chunks(INTEGER_WIDTH).all(is_label)
    }

    /// Reads the one line that starts a record, which has at least `count` integers.
    pub fn heading(&mut self, count: usize) -> Parsed<Vec<i64>> {
        let integers = self.integers(1)?;
        if integers.len() < count || has_reals(self.body, self.last) {
            return Err(self.fault(format!("expected a line of {count} integers or more")));
        }
        Ok(integers)
    }

    /// Works like [`Self::numbers`], for whole ones.
    pub fn integers(&mut self, count: usize) -> Parsed<Vec<i64>> {
        let numbers = self.numbers(count)?;
        numbers
            .iter()
            .map(|&number| whole(number).map_err(|cause| self.fault(cause)))
            .collect()
    }

    /// Reads a list of `count` integers, which must end a line but for zeros that pad it.
    pub fn list(&mut self, count: usize) -> Parsed<Vec<i64>> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let mut list = self.integers(count)?;
        if list[count..].iter().any(|&extra| extra != 0) {
            let found = list.len();
            return Err(self.fault(format!("a list has {found} numbers in place of {count}")));
        }
        list.truncate(count);
        Ok(list)
    }

    pub fn count(&self, number: i64) -> Parsed<usize> {
        let fits = usize::try_from(number)
            .ok()
            .filter(|&count| count <= self.body.len());
        fits.ok_or_else(|| self.fault(format!("the count {number} does not fit the dataset")))
    }
}

fn without_comment(line: &[u8]) -> &[u8] {
    line.split(|&byte| byte == b'%').next().unwrap_or(line)
}

/// Says whether the line that starts here has a number with a decimal point.
#[inline]
pub(super) fn has_reals(body: &[u8], start: usize) -> bool {
    memchr::memchr3(b'.', b'%', b'\n', &body[start..]).is_some_and(|at| body[start + at] == b'.')
}

pub(super) fn name(text: &str) -> String {
    let text = text.trim_matches(|letter: char| letter.is_whitespace() || letter.is_control());
    if text.eq_ignore_ascii_case("none") {
        String::new()
    } else {
        text.to_owned()
    }
}

pub(super) fn whole(number: f64) -> Result<i64, String> {
    let whole = number as i64;
    if whole as f64 == number {
        Ok(whole)
    } else {
        Err(format!("{number} stands where a whole number belongs"))
    }
}

/// The numbers of a run of lines.
#[derive(Default)]
struct Piece {
    numbers: Vec<f64>,
    /// For each line that has numbers: its place in the body, and where its numbers end.
    lines: Vec<(usize, usize)>,
}

/// Lines of numbers, all parsed.
pub(super) struct Table(Vec<Piece>);

impl Table {
    pub fn parse(body: &[u8], start: usize) -> Parsed<Self> {
        let boundary = |task: usize| match start + task * BYTES_PER_TASK {
            at if task == 0 => at,
            at => line_at(body, at.min(body.len())).1,
        };
        let piece = |task| {
            let (mut at, end) = (boundary(task), boundary(task + 1));
            let mut piece = Piece {
                numbers: Vec::with_capacity((end - at) / INTEGER_WIDTH),
                lines: Vec::new(),
            };
            while at < end {
                let ((line, next), before) = (line_at(body, at), piece.numbers.len());
                scan(line, &mut piece.numbers).map_err(|cause| Fault::damage(at, cause))?;
                if piece.numbers.len() > before {
                    piece.lines.push((at, piece.numbers.len()));
                }
                at = next;
            }
            Ok(piece)
        };
        let pieces: Vec<_> = (0..(body.len() - start).div_ceil(BYTES_PER_TASK))
            .into_par_iter()
            .map(piece)
            .collect();
        pieces.into_iter().collect::<Parsed<_>>().map(Self)
    }

    pub fn number_count(&self) -> usize {
        self.0.iter().map(|piece| piece.numbers.len()).sum()
    }

    pub fn rows(&self) -> Rows<'_> {
        Rows {
            pieces: &self.0,
            line: 0,
            at: 0,
        }
    }
}

/// Gives the numbers of each line in turn.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    pieces: &'a [Piece],
    line: usize,
    at: usize,
}

impl<'a> Iterator for Rows<'a> {
    type Item = &'a [f64];

    #[inline]
    fn next(&mut self) -> Option<&'a [f64]> {
        while self.line == self.pieces.first()?.lines.len() {
            (self.pieces, self.line) = (&self.pieces[1..], 0);
        }
        let piece = &self.pieces[0];
        let start = self
            .line
            .checked_sub(1)
            .map_or(0, |line| piece.lines[line].1);
        let (at, end) = piece.lines[self.line];
        (self.at, self.line) = (at, self.line + 1);
        Some(&piece.numbers[start..end])
    }
}

impl Rows<'_> {
    /// Reports a fault in the line last read.
    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::damage(self.at, cause.into())
    }

    /// Returns where the line last read starts in the body.
    pub fn line_start(&self) -> usize {
        self.at
    }

    pub fn whole(&self, number: f64) -> Parsed<i64> {
        whole(number).map_err(|cause| self.fault(cause))
    }

    /// Replaces `out` with `count` numbers, which must end a line but for zeros that pad it.
    pub fn fill(&mut self, count: usize, out: &mut Vec<f64>) -> Parsed<()> {
        out.clear();
        let (mut shortest, mut last) = (usize::MAX, 0);
        while out.len() < count {
            let row = self.next().ok_or_else(|| self.fault(ENDS_EARLY))?;
            (shortest, last) = (shortest.min(row.len()), row.len());
            out.extend_from_slice(row);
        }
        // A writer that pads fills every line. So zeros after a short line are values out of place.
        let is_shifted = out.len() > count && shortest < last;
        if is_shifted || out[count..].iter().any(|&extra| extra != 0.0) {
            return Err(self.fault(format!(
                "a record has {} numbers in place of {count}",
                out.len()
            )));
        }
        out.truncate(count);
        Ok(())
    }
}

/// Adds the numbers of a line, up to any comment.
pub(super) fn scan(line: &[u8], out: &mut Vec<f64>) -> Result<(), String> {
    let mut rest = line.trim_ascii_start();
    while !matches!(rest, [] | [b'%', ..]) {
        let length = match usual_real(rest).or_else(|| usual_integer(rest)) {
            Some((number, length)) => {
                out.push(number);
                length
            }
            None => {
                let length = rest
                    .iter()
                    .take_while(|&&byte| !byte.is_ascii_whitespace() && byte != b'%')
                    .count();
                let word = &rest[..length];
                let shown = || {
                    text::decode(&word[..length.min(40)])
                        .escape_debug()
                        .to_string()
                };
                unusual(word, out).ok_or_else(|| format!("\"{}\" is not a number", shown()))?;
                length
            }
        };
        rest = rest[length..].trim_ascii_start();
    }
    Ok(())
}

/// A number as E13.5 prints it, and its length. Both factors are exact, so it is rounded correctly.
#[inline]
fn usual_real(text: &[u8]) -> Option<(f64, usize)> {
    const POWERS: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
        1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];
    let minus = usize::from(text[0] == b'-');
    let [
        a,
        b'.',
        b,
        c,
        d,
        e,
        f,
        b'E' | b'e',
        sign @ (b'+' | b'-'),
        g,
        h,
        ref rest @ ..,
    ] = text[minus..]
    else {
        return None;
    };
    let digits = [a, b, c, d, e, f, g, h].map(|digit| i32::from(digit.wrapping_sub(b'0')));
    if digits.iter().any(|&digit| digit > 9) || !matches!(rest, [] | [b' ' | b'\r' | b'-', ..]) {
        return None;
    }
    let mantissa = digits[..6].iter().fold(0, |sum, digit| sum * 10 + digit);
    let exponent = (digits[6] * 10 + digits[7]) * if sign == b'-' { -1 } else { 1 } - 5;
    let power = POWERS.get(exponent.unsigned_abs() as usize)?;
    let size = if exponent < 0 {
        f64::from(mantissa) / power
    } else {
        f64::from(mantissa) * power
    };
    Some((size * [1.0, -1.0][minus], minus + 11))
}

#[inline]
fn usual_integer(text: &[u8]) -> Option<(f64, usize)> {
    let length = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let ends = text.get(length).is_none_or(u8::is_ascii_whitespace);
    let value = || {
        text[..length]
            .iter()
            .fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')) as f64
    };
    (ends && length <= INTEGER_WIDTH).then(|| (value(), length))
}

fn unusual(word: &[u8], out: &mut Vec<f64>) -> Option<()> {
    if word.iter().all(u8::is_ascii_digit) {
        // Labels that fill their columns touch.
        out.extend(
            word.rchunks(INTEGER_WIDTH)
                .rev()
                .filter_map(usual_integer)
                .map(|(number, _)| number),
        );
    } else if let Some(number) = lone_real(word) {
        out.push(number);
    } else {
        // Fortran fills the columns of a number that is too wide with stars.
        for run in word.chunk_by(|a, b| (*a == b'*') == (*b == b'*')) {
            match run {
                [b'*', ..] => out.extend(std::iter::repeat_n(
                    f64::NAN,
                    (run.len() / REAL_WIDTH).max(1),
                )),
                _ => out.extend(text::numbers(run).ok()?),
            }
        }
    }
    Some(())
}

fn lone_real(word: &[u8]) -> Option<f64> {
    let mut buffer = [0; 32];
    let copy = buffer.get_mut(..word.len())?;
    for (to, &from) in copy.iter_mut().zip(word) {
        *to = if matches!(from, b'D' | b'd') {
            b'e'
        } else {
            from
        }
    }
    fast_float2::parse(copy).ok()
}
