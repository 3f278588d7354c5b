//! The case file: which files there are, and their time sets.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::formats::source::Source;
use crate::formats::text;
use crate::model::{Location, ValueType};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Gold,
    EnSight6,
    ServerOfServers,
}

impl Dialect {
    /// `None` where the text is no case file.
    pub fn of(text: &str) -> Option<Self> {
        let mut lines = lines(text).skip_while(|line| line.key != "format");
        let kind = lines.find(|line| line.key == "type")?.value.to_lowercase();
        match kind.split_whitespace().collect::<Vec<_>>()[..] {
            ["ensight", "gold", ..] => Some(Self::Gold),
            ["ensight", ..] => Some(Self::EnSight6),
            ["master_server", ..] => Some(Self::ServerOfServers),
            _ => None,
        }
    }
}

/// A file, or with wildcards a file for each step.
#[derive(Debug, Clone)]
pub(super) struct Files {
    pub line: usize,
    pub time_set: Option<i64>,
    pub file_set: Option<i64>,
    pub name: String,
}

pub(super) struct Geometry {
    pub files: Files,
    /// With `change_coords_only`, the step whose file holds the elements.
    pub elements_in_step: Option<usize>,
}

pub(super) struct Variable {
    pub name: String,
    pub location: Location,
    pub value_type: ValueType,
    pub files: Files,
}

#[derive(Default)]
pub(super) struct TimeSet {
    pub id: i64,
    pub times: Vec<f64>,
    declared_steps: Option<usize>,
    numbers: Vec<f64>,
    start: Option<i64>,
    increment: Option<i64>,
}

impl TimeSet {
    /// What stands for the wildcards in a step.
    pub fn file_number(&self, step: usize) -> Option<i64> {
        if self.numbers.is_empty() {
            return self.start?.checked_add(self.increment.unwrap_or(1).checked_mul(step as i64)?);
        }
        self.numbers.get(step).filter(|number| number.fract() == 0.0).map(|&number| number as i64)
    }
}

#[derive(Default)]
pub(super) struct Case {
    pub path: PathBuf,
    pub geometry: Option<Geometry>,
    pub variables: Vec<Variable>,
    pub time_sets: Vec<TimeSet>,
    /// Files that hold lists of times or file numbers.
    pub lists: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

/// `key: value`, or a line with no colon as its key alone. Keys are in lower case with single blanks.
struct Line {
    number: usize,
    key: String,
    value: String,
}

/// Lines of numbers are joined to the line that they continue.
fn lines(text: &str) -> impl Iterator<Item = Line> {
    let separator = if text.contains('\n') { '\n' } else { '\r' };
    let lines = text.split(separator).map(without_comment).zip(1..);
    let mut lines = lines.filter(|(line, _)| !line.is_empty()).peekable();
    std::iter::from_fn(move || {
        let (line, number) = lines.next()?;
        let (key, value) = line.split_once(':').unwrap_or((line, ""));
        let mut value = value.trim().to_owned();
        let is_numeric = |line: &str| line.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first));
        while let Some((more, _)) = lines.next_if(|(next, _)| is_numeric(next)) {
            value.extend([" ", more]);
        }
        Some(Line { number, key: key.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase(), value })
    })
}

fn without_comment(line: &str) -> &str {
    let mut quoted = false;
    let comment = line.find(|letter| {
        quoted ^= letter == '"';
        letter == '#' && !quoted
    });
    line[..comment.unwrap_or(line.len())].trim()
}

/// Split at blanks, except inside double quotes.
fn words(value: &str) -> Vec<&str> {
    let pieces = value.split('"').enumerate();
    pieces.flat_map(|(at, piece)| if at % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() }).collect()
}

/// Takes `[ts] [fs]` off the front, as far as that leaves `needed` words.
fn sets<'a, 'b>(mut words: &'a [&'b str], needed: usize) -> ([Option<i64>; 2], &'a [&'b str]) {
    let sets = [(); 2].map(|()| {
        let set = words.first().filter(|_| words.len() > needed)?.parse().ok()?;
        words = &words[1..];
        Some(set)
    });
    (sets, words)
}

impl Case {
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        let mut case = Self { path: path.to_owned(), ..Self::default() };
        let mut section = String::new();
        for line in lines(text) {
            let read = match (section.as_str(), line.key.as_str()) {
                (_, "format" | "geometry" | "variable" | "time" | "file" | "scripts") => {
                    section = line.key;
                    continue;
                }
                (_, "material" | "block_continuation") => {
                    case.warn(line.number, format!("the {} section is not read yet", line.key.to_uppercase()));
                    section = line.key;
                    continue;
                }
                ("format", "type") | ("file" | "scripts" | "material" | "block_continuation", _) => Ok(()),
                (_, "model") => case.read_model(&line),
                ("time", _) => case.read_time(&line),
                _ => {
                    case.read_variable(&line).unwrap_or_else(|cause| case.warn(line.number, cause));
                    Ok(())
                }
            };
            read.map_err(|cause| Error::at_line(path, line.number, cause))?;
        }
        case.check_step_counts();
        Ok(case)
    }

    /// Where a file that the case names is.
    pub fn locate(&self, name: &str) -> PathBuf {
        self.path.parent().unwrap_or(Path::new("")).join(name.replace('\\', "/"))
    }

    fn warn(&mut self, line: usize, cause: String) {
        self.warnings.push(Error::at_line(&self.path, line, cause).to_string());
    }

    fn read_model(&mut self, line: &Line) -> Result<(), String> {
        let mut words = words(&line.value);
        let option = |words: &[&str], name: &str| words.iter().position(|word| word.eq_ignore_ascii_case(name));
        if option(&words, "changing_geometry_per_part").is_some() {
            return Err("changing_geometry_per_part is not read yet".into());
        }
        let elements_in_step = match option(&words, "change_coords_only").map(|at| words.split_off(at)).as_deref() {
            None => None,
            Some([_, step, ..]) => Some(step.parse().map_err(|_| format!("\"{step}\" is not a step's number"))?),
            Some(_) => Some(0),
        };
        let ([time_set, file_set], name) = sets(&words, 1);
        if name.is_empty() {
            return Err("the model line names no file".into());
        }
        let files = Files { line: line.number, time_set, file_set, name: name.join(" ") };
        self.geometry = Some(Geometry { files, elements_in_step });
        Ok(())
    }

    fn read_variable(&mut self, line: &Line) -> Result<(), String> {
        let skipped = || format!("\"{}\" is not read yet, and is left out", line.key.escape_debug());
        let (kind, place) = line.key.split_once(" per ").ok_or_else(skipped)?;
        let location = match place {
            "node" => Location::Node,
            "element" => Location::Element,
            _ => return Err(skipped()),
        };
        let value_type = match kind {
            "scalar" => ValueType::Scalar,
            "vector" => ValueType::Vector,
            // A file of the other kind would not fit its geometry, so the guess cannot misread.
            "tensor symm" | "tensor" => ValueType::SymmetricTensor,
            "tensor asym" => ValueType::Tensor,
            _ => return Err(skipped()),
        };
        let words = words(&line.value);
        let ([time_set, file_set], [name @ .., last_of_name, file]) = sets(&words, 2) else {
            return Err("a variable needs a name and a file; it is left out".into());
        };
        let name = [name, &[*last_of_name]].concat().join(" ");
        let files = Files { line: line.number, time_set, file_set, name: (*file).into() };
        self.variables.push(Variable { name, location, value_type, files });
        Ok(())
    }

    fn read_time(&mut self, line: &Line) -> Result<(), String> {
        let first = line.value.split_whitespace().next().unwrap_or_default();
        let integer = || first.parse::<i64>().map_err(|_| format!("{}: \"{first}\" is not a whole number", line.key));
        if line.key == "time set" {
            let id = integer()?;
            if self.time_sets.iter().any(|set| set.id == id) {
                return Err(format!("time set {id} is given twice"));
            }
            self.time_sets.push(TimeSet { id, ..TimeSet::default() });
            return Ok(());
        }
        let mut set = self.time_sets.pop().unwrap_or(TimeSet { id: 1, ..TimeSet::default() });
        match line.key.as_str() {
            "number of steps" => set.declared_steps = usize::try_from(integer()?).ok(),
            "filename start number" => set.start = Some(integer()?),
            "filename increment" => set.increment = Some(integer()?),
            "filename numbers" => set.numbers = list(&line.value)?,
            "time values" => set.times = list(&line.value)?,
            "filename numbers file" => set.numbers = self.list_in_file(line)?,
            "time values file" => set.times = self.list_in_file(line)?,
            "maximum time steps" => {}
            key => self.warn(line.number, format!("\"{}\" is not understood, and is left out", key.escape_debug())),
        }
        self.time_sets.push(set);
        Ok(())
    }

    fn list_in_file(&mut self, line: &Line) -> Result<Vec<f64>, String> {
        let path = self.locate(&words(&line.value).join(" "));
        let bytes = Source::open(&path).and_then(|source| source.all()).map_err(|error| error.to_string())?;
        let numbers = list(&text::decode(&bytes)).map_err(|cause| format!("{}: {cause}", path.display()));
        self.lists.push(path);
        numbers
    }

    fn check_step_counts(&mut self) {
        for set in &mut self.time_sets {
            if let Some(declared) = set.declared_steps.filter(|&declared| declared != set.times.len()) {
                let cause = format!("time set {} has {declared} steps but {} time values", set.id, set.times.len());
                self.warnings.push(Error::in_file(&self.path, cause).to_string());
                set.times.truncate(declared);
            }
        }
    }
}

fn list(words: &str) -> Result<Vec<f64>, String> {
    let numbers = text::numbers(words.as_bytes()).map_err(|at| {
        format!("\"{}\" is not a number", String::from_utf8_lossy(text::first_word(&words.as_bytes()[at..])))
    })?;
    match numbers.iter().find(|number| !number.is_finite()) {
        Some(number) => Err(format!("{number} is not a finite number")),
        None => Ok(numbers),
    }
}
