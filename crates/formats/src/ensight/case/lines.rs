//! The lines and words of case and server-of-server files.

use crate::text;

/// `key: value`, or a line with no colon as its key alone. Keys are in lower case with single
/// blanks.
pub(super) struct Line {
    pub number: usize,
    pub key: String,
    pub value: String,
}

impl Line {
    /// Split at blanks, except inside double quotes.
    pub fn words(&self) -> Vec<&str> {
        let pieces = self.value.split('"').enumerate();
        pieces
            .flat_map(|(at, piece)| {
                if at % 2 == 1 {
                    vec![piece]
                } else {
                    piece.split_whitespace().collect()
                }
            })
            .collect()
    }

    /// The value as one file name.
    pub fn name(&self) -> String {
        self.words().join(" ")
    }

    pub fn integer(&self) -> Result<i64, String> {
        let first = self.value.split_whitespace().next().unwrap_or_default();
        first
            .parse()
            .map_err(|_| format!("{}: \"{first}\" is not a whole number", self.key))
    }

    pub fn not_understood(&self) -> String {
        format!(
            "\"{}\" is not understood, and is left out",
            self.key.escape_debug()
        )
    }
}

/// Lines of numbers are joined to the line that they continue.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Line> {
    let mut lines = text::lines(text)
        .map(without_comment)
        .zip(1..)
        .filter(|(line, _)| !line.is_empty())
        .peekable();
    std::iter::from_fn(move || {
        let (line, number) = lines.next()?;
        let (key, value) = line.split_once(':').unwrap_or((line, ""));
        let key = key
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .to_lowercase();
        let mut value = value.trim().to_owned();
        let continues = |line: &str| {
            line.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first))
                || key == "material id names"
                    && !line.contains(':')
                    && !super::is_section(&line.to_lowercase())
                || key == "cfiles" && is_file_name(line)
        };
        while let Some((more, _)) = lines.next_if(|(next, _)| continues(next)) {
            value.extend([" ", more]);
        }
        Some(Line { number, key, value })
    })
}

/// Tells a name in a server file's list of cases from the line that follows the list.
fn is_file_name(line: &str) -> bool {
    let after_drive = line.get(2..).unwrap_or_default();
    !after_drive.contains(':') && line.contains('.')
}

fn without_comment(line: &str) -> &str {
    let mut quoted = false;
    let comment = line.find(|letter| {
        quoted ^= letter == '"';
        letter == '#' && !quoted
    });
    // DOS ends a text with Ctrl-Z.
    line[..comment.unwrap_or(line.len())]
        .trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{1a}')
}

/// Takes `[ts] [fs]` off the front, as far as that leaves `needed` words.
pub(super) fn set_numbers<'a, 'b>(
    mut words: &'a [&'b str],
    needed: usize,
) -> ([Option<i64>; 2], &'a [&'b str]) {
    let sets = [(); 2].map(|()| {
        let set = words
            .first()
            .filter(|_| words.len() > needed)?
            .parse()
            .ok()?;
        words = &words[1..];
        Some(set)
    });
    (sets, words)
}

pub(super) fn list(words: &str) -> Result<Vec<f64>, String> {
    let numbers = text::numbers(words.as_bytes()).map_err(|at| {
        format!(
            "\"{}\" is not a number",
            String::from_utf8_lossy(text::first_word(&words.as_bytes()[at..]))
        )
    })?;
    match numbers.iter().find(|number| !number.is_finite()) {
        Some(number) => Err(format!("{number} is not a finite number")),
        None => Ok(numbers),
    }
}
