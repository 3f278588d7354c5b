//! Takes the words and the numbers off a line.
//!
//! Columns touch where a number is negative, and their widths differ between releases. So a number
//! is told by its own form. That form is strict, so that one which was cut is not taken for whole.

use memchr::memmem;

/// Says what is wrong with a line.
pub(super) type Fault = &'static str;

pub(super) fn contains(line: &[u8], part: &str) -> bool {
    memmem::find(line, part.as_bytes()).is_some()
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a>(&'a [u8]);

fn digits(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

impl<'a> Cursor<'a> {
    pub fn new(line: &'a [u8]) -> Self {
        Self(line.trim_ascii())
    }

    pub fn rest(&self) -> &'a [u8] {
        self.0
    }

    fn advance(&mut self, count: usize) {
        self.0 = self.0[count..].trim_ascii_start();
    }

    pub fn starts_with(&self, text: &str) -> bool {
        self.0.starts_with(text.as_bytes())
    }

    /// Steps over these words if they are next, with any blanks between them.
    pub fn take(&mut self, words: &str) -> bool {
        let mut ahead = *self;
        for word in words.split(' ') {
            if !ahead.0.starts_with(word.as_bytes()) {
                return false;
            }
            ahead.advance(word.len());
        }
        *self = ahead;
        true
    }

    /// Steps past the first place where the line has this text, if any.
    pub fn take_through(&mut self, text: &str) -> bool {
        let found = memmem::find(self.0, text.as_bytes());
        found.inspect(|at| self.advance(at + text.len())).is_some()
    }

    pub fn word(&mut self) -> &'a [u8] {
        let word = crate::text::first_word(self.0);
        self.advance(word.len());
        word
    }

    /// Takes the label of `label= value`.
    pub fn label(&mut self) -> Option<&'a [u8]> {
        let label = &self.0[..memchr::memchr(b'=', self.0)?];
        self.advance(label.len() + 1);
        Some(label.trim_ascii_end())
    }

    pub fn try_integer(&mut self) -> Option<i64> {
        let sign = usize::from(self.0.starts_with(b"-"));
        let length = sign + digits(&self.0[sign..]);
        if self.0.get(length) == Some(&b'.') {
            return None;
        }
        let number = std::str::from_utf8(&self.0[..length]).ok()?.parse().ok()?;
        self.advance(length);
        Some(number)
    }

    pub fn integer(&mut self) -> Result<i64, Fault> {
        self.try_integer().ok_or("a whole number is missing")
    }

    pub fn try_real(&mut self) -> Option<f64> {
        self.real_with(3)
    }

    /// Also takes a number such as `4.50-01`, which has no letter before two digits of exponent.
    pub fn try_short_real(&mut self) -> Option<f64> {
        self.real_with(2)
    }

    /// Fortran drops the exponent's letter to make room for a third digit.
    fn real_with(&mut self, bare_digits: usize) -> Option<f64> {
        let text = self.0;
        let sign = usize::from(matches!(text, [b'-' | b'+', ..]));
        let point = sign + digits(&text[sign..]);
        if text.get(point) != Some(&b'.') {
            return self.not_a_number(sign);
        }
        let mantissa = point + 1 + digits(&text[point + 1..]);
        let (exponent, fewest) = match text[mantissa..] {
            [b'E' | b'e' | b'D' | b'd', b'+' | b'-', ..] => (mantissa + 1, 2),
            [b'+' | b'-', ..] => (mantissa, bare_digits),
            _ => return None,
        };
        let count = digits(&text[exponent + 1..]);
        let end = exponent + 1 + count;
        if !(fewest..=3).contains(&count) || text.get(end) == Some(&b'.') {
            return None;
        }
        let number = match text[mantissa] {
            b'E' | b'e' => fast_float2::parse(&text[..end]),
            _ => fast_float2::parse([&text[..mantissa], b"e", &text[exponent..end]].concat()),
        };
        self.advance(end);
        number.ok()
    }

    fn not_a_number(&mut self, sign: usize) -> Option<f64> {
        let letters = self.0[sign..].iter();
        let end = sign
            + letters
                .take_while(|byte| byte.is_ascii_alphabetic())
                .count();
        let number = fast_float2::parse(&self.0[..end]).ok()?;
        self.advance(end);
        Some(number)
    }

    pub fn real(&mut self) -> Result<f64, Fault> {
        self.try_real().ok_or("a number is missing or malformed")
    }

    pub fn is_at_real(&self) -> bool {
        let mut ahead = *self;
        ahead.try_real().is_some()
    }

    /// Steps over words up to the first real number. Returns whether there is one.
    pub fn skip_to_real(&mut self) -> bool {
        while !self.0.is_empty() && !self.is_at_real() {
            self.word();
        }
        !self.0.is_empty()
    }

    pub fn finish(&self) -> Result<(), Fault> {
        match self.0 {
            [] => Ok(()),
            _ => Err("the line goes on after its last column"),
        }
    }
}
