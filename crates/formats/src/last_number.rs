//! Tells whether a text that ends without a line end was cut inside its last number.
//!
//! A cut leaves 1 of 10, or 1.25 of 1.25e+07. It shows only beside the numbers before it: where
//! they stand in columns of one width, or all have as many characters after their decimal point.

/// This many bytes at the end of a text are enough to judge it.
pub(crate) const TAIL: usize = 512;
const MOST_WITNESSES: usize = 8;
/// Fewer numbers than this can be alike by chance.
const ENOUGH_WITNESSES: usize = 3;
/// EnSight's formats give integers and reals these widths.
const USUAL_WIDTHS: [usize; 3] = [8, 10, 12];

pub(crate) const CUT: &str = "the file ends in the middle of a number";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LastNumber {
    /// A line end or a blank follows it, or the text does not end with a number.
    Closed,
    /// It has the form of those before it.
    Whole,
    /// The numbers have no form that would show a cut.
    Doubtful,
    Cut,
}

struct Word<'a> {
    text: &'a [u8],
    /// Counts the blanks before it.
    padding: usize,
}

impl Word<'_> {
    fn width(&self) -> usize {
        self.padding + self.text.len()
    }

    /// Returns the last decimal point and what follows it.
    fn fraction(&self) -> &[u8] {
        let point = self.text.iter().rposition(|&byte| byte == b'.');
        &self.text[point.unwrap_or(self.text.len())..]
    }

    fn is_real(&self) -> bool {
        self.text.contains(&b'.')
    }

    fn has_exponent(&self) -> bool {
        self.fraction().iter().any(|byte| b"eEdD+-".contains(byte))
    }
}

/// Returns the numbers that end a text, from the last one back. A section may have a single value,
/// so for a real the search goes on among the reals of the sections before.
fn last_words(text: &[u8]) -> Vec<Word<'_>> {
    let (mut rest, mut words) = (text, Vec::<Word>::new());
    while !rest.is_empty() && words.len() <= MOST_WITNESSES {
        let start = rest.iter().rposition(u8::is_ascii_whitespace);
        let (before, text) = rest.split_at(start.map_or(0, |blank| blank + 1));
        let is_numeric = text.iter().all(|byte| b"0123456789+-.eEdD,".contains(byte));
        let is_number = is_numeric
            && text
                .first()
                .is_some_and(|first| !first.is_ascii_alphabetic());
        let wants_reals = words.first().is_some_and(Word::is_real);
        let padding = before
            .iter()
            .rev()
            .take_while(|&&byte| byte == b' ')
            .count();
        let word = Word { text, padding };
        if is_number && (word.is_real() || !wants_reals) {
            words.push(word);
        } else if !wants_reals {
            break;
        }
        rest = before.trim_ascii_end();
    }
    words
}

/// Returns the width of the columns that the words stand in, if they clearly do.
fn column_width(words: &[Word]) -> Option<usize> {
    let first = words.first()?;
    let is_usual = |word: &Word| !word.is_real() || word.has_exponent();
    let is_by_design = words.iter().any(|word| word.padding != first.padding)
        || USUAL_WIDTHS.contains(&first.width()) && words.iter().all(is_usual);
    let is_aligned = words.iter().all(|word| word.width() == first.width())
        && words.iter().any(|word| word.padding > 1);
    (is_aligned && is_by_design).then(|| first.width())
}

impl LastNumber {
    pub fn of(text: &[u8]) -> Self {
        let words = last_words(&text[text.len().saturating_sub(TAIL)..]);
        let Some((last, before)) = words.split_first() else {
            return Self::Closed;
        };
        // Integers and reals have different forms. A real that is cut may look like an integer.
        let are_real = before.first().is_some_and(Word::is_real);
        let alike = before.iter().take_while(|word| word.is_real() == are_real);
        let witnesses = &before[..alike.count()];
        match column_width(witnesses) {
            Some(width) if last.width() == width => return Self::Whole,
            Some(width) if last.width() < width && last.padding > 0 => return Self::Cut,
            _ => {}
        }
        let length = witnesses.first().map_or(0, |word| word.fraction().len());
        let have_one_form = witnesses.len() >= ENOUGH_WITNESSES
            && length > ".00".len()
            && witnesses.iter().all(|word| word.fraction().len() == length);
        let have_exponents = witnesses.iter().all(Word::has_exponent);
        match last.fraction() {
            own if have_one_form && own.len() == length => Self::Whole,
            own if have_one_form && have_exponents && own.len() < length => Self::Cut,
            own if have_exponents && own.len() < length => Self::Doubtful,
            [.., b'e' | b'E' | b'd' | b'D', b'+' | b'-', _, _]
            | [.., b'e' | b'E' | b'd' | b'D', b'+' | b'-', _, _, _] => Self::Whole,
            _ => Self::Doubtful,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_shows_beside_numbers_of_one_form() {
        for (whole, last_length) in [
            ("bar2\n         1\n         9        10", 2),
            ("     12    345   6789", 4),
            (" 1.00000e+00\n-2.00000e+00\n 3.00000e+00\n 4.00000e+01", 11),
            ("1.25E+00 2.50E+00 -3.75E+00 1.25E+07", 8),
            (
                "a\n1.1e+001\npart 2\na\n1.2e+001\nb\n1.3e+001\nc\n1.4e+001",
                7,
            ),
            ("   1.50000  10.25000   3.12500", 7),
        ] {
            assert_eq!(
                LastNumber::of(whole.as_bytes()),
                LastNumber::Whole,
                "{whole}"
            );
            for lost in 1..last_length {
                let cut = &whole[..whole.len() - lost];
                assert_eq!(LastNumber::of(cut.as_bytes()), LastNumber::Cut, "{cut}");
            }
        }
    }

    #[test]
    fn free_widths_prove_nothing() {
        for text in [
            "10 11 12 9",
            "1 2 3 1",
            "    10    11    12    9",
            "  0.123456  0.234567  0.345678  0.5",
            "         1         2\n5",
        ] {
            assert_eq!(
                LastNumber::of(text.as_bytes()),
                LastNumber::Doubtful,
                "{text}"
            );
        }
        for text in ["1 2\n", "1 2 ", "1 nan", "END TIME STEP", "hexa8", ""] {
            assert_eq!(
                LastNumber::of(text.as_bytes()),
                LastNumber::Closed,
                "{text}"
            );
        }
    }
}
