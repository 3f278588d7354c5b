//! The VARIABLE and MATERIAL sections of a case file.

use fringeview_model::{Location, ValueType};

use super::super::dataset::Variable;
use super::super::timeline::Series;
use super::super::values::Content;
use super::lines::{Line, list, set_numbers};
use super::sets::Sets;

const INCOMPLETE: &str = "a variable needs a name and a file; it is left out";

pub(super) fn read(line: &Line, sets: &mut Sets) -> Result<Variable, String> {
    let (kind, place) = line
        .key
        .split_once(" per ")
        .ok_or_else(|| line.not_understood())?;
    let location = match (kind, place) {
        ("constant", "case" | "case file") => return constant(line, sets, place == "case file"),
        ("constant", "part") => Location::Part,
        (_, "node" | "measured node") => Location::Node,
        (_, "element") => Location::Element,
        _ => return Err(line.not_understood()),
    };
    let real_kind = kind.strip_prefix("complex ");
    let value_type = match real_kind.unwrap_or(kind) {
        "scalar" => ValueType::Scalar,
        "constant" if location == Location::Part => ValueType::Scalar,
        "vector" => ValueType::Vector,
        // A file of the other kind would not fit its geometry, so the guess cannot misread.
        "tensor symm" | "tensor" => ValueType::SymmetricTensor,
        "tensor asym" => ValueType::Tensor,
        _ => return Err(line.not_understood()),
    };
    let mut words = line.words();
    let (content, file_count) = if real_kind.is_some() {
        (Content::Complex, 2)
    } else {
        (Content::Real, 1)
    };
    let is_frequency =
        |word: &mut &str| word.eq_ignore_ascii_case("undefined") || list(word).is_ok();
    words.pop_if(|word| real_kind.is_some() && is_frequency(word));
    let (numbers, words) = set_numbers(&words, 1 + file_count);
    let (name, files) = words.split_at(
        words
            .len()
            .checked_sub(file_count)
            .filter(|&at| at > 0)
            .ok_or(INCOMPLETE)?,
    );
    let name = name.join(" ");
    let series = files
        .iter()
        .map(|file| sets.series(numbers, file))
        .collect::<Result<Vec<_>, _>>();
    let series = series.map_err(|cause| format!("\"{name}\" is left out: {cause}"))?;
    Ok(Variable {
        name,
        location,
        value_type,
        content,
        series,
    })
}

/// A constant of the case is the value of each of its parts.
fn constant(line: &Line, sets: &mut Sets, in_file: bool) -> Result<Variable, String> {
    let words = line.words();
    let time_set = words.first().and_then(|word| word.parse().ok());
    let [name, given @ ..] = &words[usize::from(time_set.is_some())..] else {
        return Err(INCOMPLETE.into());
    };
    let left_out = |cause: String| format!("\"{name}\" is left out: {cause}");
    let values = if in_file {
        sets.list_in_file(&given.join(" "))
    } else {
        list(&given.join(" "))
    };
    let values = values.map_err(left_out)?;
    let times = if values.len() == 1 {
        &[]
    } else {
        sets.times(time_set).map_err(left_out)?
    };
    if values.len() < times.len() {
        return Err(left_out(format!(
            "it has {} values for {} steps",
            values.len(),
            times.len()
        )));
    }
    let (count, steps) = (values.len(), times.len());
    let (name, series) = (
        (*name).to_owned(),
        vec![Series {
            steps: Vec::new(),
            times: times.into(),
        }],
    );
    if count > steps.max(1) {
        let cause = format!("\"{name}\" has {count} values for {steps} steps");
        sets.warnings.push(cause);
    }
    Ok(Variable {
        name,
        location: Location::Part,
        value_type: ValueType::Scalar,
        content: Content::Constant(values),
        series,
    })
}

/// The lines of one material set give each element's material, and the fraction of each.
pub(super) fn materials(lines: &[&Line], sets: &Sets) -> Result<[Variable; 2], String> {
    let line = |key: &str| {
        lines
            .iter()
            .find(|line| line.key.strip_prefix("material ") == Some(key))
    };
    let series = |line: &&Line| {
        let words = line.words();
        let (numbers, name) = set_numbers(&words, 1);
        sets.series(numbers, &name.join(" "))
    };
    let numbers = list(
        &line("id numbers")
            .ok_or("it has no \"material id numbers\"")?
            .value,
    )?;
    let numbers: Vec<i64> = numbers.into_iter().map(|number| number as i64).collect();
    let given = line("id names")
        .map(|line| line.words())
        .filter(|names| names.len() == numbers.len());
    let names = match given {
        Some(names) => names.into_iter().map(String::from).collect(),
        None => numbers
            .iter()
            .map(|number| format!("material {number}"))
            .collect(),
    };
    if numbers.is_empty() {
        return Err("it lists no material".into());
    } else if let Some(count) = line("id count").and_then(|line| line.integer().ok())
        && count != numbers.len() as i64
    {
        return Err(format!(
            "it counts {count} materials but lists {}",
            numbers.len()
        ));
    }
    let mut files = vec![series(
        line("id per element").ok_or("it has no \"material id per element\"")?,
    )?];
    if let (Some(ids), Some(values)) = (line("mixed ids"), line("mixed values")) {
        files.extend([series(ids)?, series(values)?]);
    }
    let variable = |name: &str, value_type, content| Variable {
        name: name.into(),
        location: Location::Element,
        value_type,
        content,
        series: files.clone(),
    };
    Ok([
        variable("material", ValueType::Scalar, Content::Material),
        variable(
            "volume_fraction",
            ValueType::Tuple(names),
            Content::Fractions(numbers),
        ),
    ])
}
