//! Functions (58, 58b) as curves.

use fringeview_model::{ByteOrder, Curve, Precision, Result};

use super::binary::{Binary, Ending, are_scattered};
use super::index::{Dataset, Fault, Parsed, line_at};
use super::rows::{Lines, Table, name, scan, whole};
use crate::words::WordFormat;

const MISPLACED: &str = "its binary data do not have the stated place and size: bytes are lost or \
    added; was it saved as text?";

/// Says what a curve takes from its function.
#[derive(Clone, Copy)]
pub(super) enum ComplexPart {
    Real,
    Imaginary,
    Magnitude,
    Phase,
}

pub(super) struct Function {
    dataset: Dataset,
    curve: Curve,
    complex: bool,
    double: bool,
    /// The label of the abscissa's unit, which may be empty.
    abscissa_unit: String,
    count: usize,
    /// The first abscissa and the step; `None` where each point has its own.
    spacing: Option<[f64; 2]>,
    data_start: usize,
    /// Says that the dataset has fewer points than it states.
    shortfall: Option<String>,
}

fn columns(line: &str, start: usize, width: usize) -> String {
    name(&line.chars().skip(start).take(width).collect::<String>())
}

/// The response or the reference: what it is measured at, and in which direction.
fn channel(line: &str, start: usize) -> (String, String) {
    let place = match columns(line, start + 11, 10).parse::<i64>() {
        Ok(node) if node != 0 => format!("node {node}"),
        _ => columns(line, start + 1, 10),
    };
    let direction = match columns(line, start + 21, 4).parse::<i64>() {
        Ok(code @ (-6..=-1 | 1..=6)) => {
            let axis = ["x", "y", "z", "rx", "ry", "rz"][code.unsigned_abs() as usize - 1];
            format!("{}{axis}", if code < 0 { '-' } else { '+' })
        }
        _ => String::new(),
    };
    (place, direction)
}

/// The lines of a function that describe its axes.
struct AxisRecords {
    abscissa: String,
    ordinate: String,
    denominator: String,
}

fn describe(title: String, channels: &str, axes: AxisRecords) -> Curve {
    let AxisRecords {
        abscissa,
        ordinate,
        denominator,
    } = axes;
    let kind = match columns(channels, 0, 5).parse() {
        _ if !title.is_empty() => &title,
        Ok(1) => "time response",
        Ok(2) => "auto spectrum",
        Ok(3) => "cross spectrum",
        Ok(4) => "frequency response",
        Ok(6) => "coherence",
        Ok(9) => "power spectral density",
        Ok(12) => "spectrum",
        _ => "function",
    };
    let ((owner, direction), (reference, reference_direction)) =
        (channel(channels, 30), channel(channels, 55));
    let mut name = format!("{kind} {direction}").trim_end().to_owned();
    if !reference.is_empty() {
        name = format!("{name} / {reference} {reference_direction}")
            .trim_end()
            .to_owned();
    }
    let abscissa = match (
        columns(&abscissa, 0, 10).parse(),
        columns(&abscissa, 26, 20),
    ) {
        (Ok(17), _) => "time".into(),
        (Ok(18), _) => "frequency".into(),
        (_, label) if label.is_empty() => "abscissa".into(),
        (_, label) => label,
    };
    let unit = match [ordinate, denominator].map(|axis| columns(&axis, 47, 20)) {
        [unit, _] if unit.is_empty() => None,
        [unit, per] if per.is_empty() => Some(unit),
        [unit, per] => Some(format!("({unit})/({per})")),
    };
    Curve {
        owner: if owner.is_empty() {
            "global".into()
        } else {
            owner
        },
        name,
        abscissa,
        unit,
    }
}

impl Function {
    pub fn parse(dataset: &Dataset, body: &[u8]) -> Parsed<Self> {
        let mut lines = Lines::new(body);
        let title = lines.name()?;
        for _ in 0..4 {
            lines.text().map(drop)?;
        }
        let channels = lines.mixed()?;
        let layout = lines.numbers(5)?;
        let (complex, double) = match layout[0] as i64 {
            code @ (2 | 4 | 5 | 6) => (code >= 5, code == 4 || code == 6),
            code => return Err(lines.fault(format!("{code} is not a type of ordinate"))),
        };
        let count = whole(layout[1]).map_err(|cause| lines.fault(cause))?;
        let count = u32::try_from(count)
            .map_err(|_| lines.fault(format!("{count} is not a number of points")))?;
        let axes = AxisRecords {
            abscissa: lines.mixed()?,
            ordinate: lines.mixed()?,
            denominator: lines.mixed()?,
        };
        let abscissa_unit = columns(&axes.abscissa, 47, 20);
        let curve = describe(title, &channels, axes);
        lines.mixed()?;
        let mut function = Self {
            dataset: dataset.clone(),
            curve,
            complex,
            double,
            abscissa_unit,
            count: count as usize,
            spacing: (layout[2] != 0.0).then_some([layout[3], layout[4]]),
            data_start: lines.next,
            shortfall: None,
        };
        let found = match &dataset.binary {
            Some(binary) => function.count_binary(body, binary)?,
            None if function.has_stated_length(body) => function.count,
            None => function.text_numbers(body)?.len() / function.width(),
        };
        if found < function.count {
            let cause = format!(
                "it has {found} of its {count} points; unless it was cut at its end, those after \
                 the gap are out of place"
            );
            function.shortfall = Some(cause);
            function.count = found;
        }
        Ok(function)
    }

    /// It is not where it runs over frequencies in another stated unit.
    pub fn may_be_in_hertz(&self) -> bool {
        self.curve.abscissa != "frequency"
            || ["", "hz", "hertz"].contains(&&*self.abscissa_unit.to_lowercase())
    }

    pub fn is_short(&self) -> bool {
        self.shortfall.is_some()
    }

    /// Finding the line of the warning means reading the file up to it.
    pub fn warning(&self) -> Option<String> {
        let fault = self.fault(self.shortfall.as_ref()?);
        Some(self.dataset.error(fault).to_string())
    }

    /// Counts the numbers of one point.
    fn width(&self) -> usize {
        usize::from(self.spacing.is_none()) + 1 + usize::from(self.complex)
    }

    fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::damage(self.data_start, cause.into())
    }

    /// Says from the lengths of the lines that the text has all its points and no more, so that
    /// opening need not parse it.
    fn has_stated_length(&self, body: &[u8]) -> bool {
        let data = body[self.data_start..].trim_ascii_end();
        let (first, line_length) = line_at(data, 0);
        let last_start = memchr::memrchr(b'\n', data).map_or(0, |end| end + 1);
        let count = |line| {
            let mut numbers = Vec::new();
            scan(line, &mut numbers).map_or(0, |()| numbers.len())
        };
        last_start.checked_rem(line_length) == Some(0)
            && last_start / line_length * count(first) + count(&data[last_start..])
                == self.count * self.width()
    }

    /// Returns at most the stated numbers. More are a fault, but for zeros that fill the last line.
    fn text_numbers(&self, body: &[u8]) -> Parsed<Vec<f64>> {
        let table = Table::parse(body, self.data_start)?;
        let (wanted, found) = (self.count * self.width(), table.number_count());
        let (mut rows, mut numbers) = (table.rows(), Vec::new());
        rows.fill(wanted.min(found), &mut numbers)?;
        if rows.next().is_some() {
            let count = self.count;
            let cause = format!("it has {found} numbers, where its {count} points take {wanted}");
            return Err(rows.fault(cause));
        }
        // Those zeros could make up for numbers that an earlier line has lost.
        let last_length = table.rows().last().map_or(0, <[f64]>::len);
        let mut rows = table.rows();
        if numbers.last() == Some(&0.0) && rows.any(|row| row.len() < last_length) {
            return Err(
                rows.fault("this line has fewer numbers than the last, which ends in zeros")
            );
        }
        Ok(numbers)
    }

    /// Returns how many points the binary data hold, after checking that they are in place.
    fn count_binary(&self, body: &[u8], binary: &Binary) -> Parsed<usize> {
        const LAST_POINTS: usize = 16;
        let (data, rest) = (&body[binary.bytes.clone()], &body[binary.bytes.end..]);
        if binary.bytes.start != self.data_start
            || binary.ending == Ending::Misplaced
            || rest.iter().any(|&byte| byte > b' ')
        {
            return Err(self.fault(MISPLACED));
        }
        let sizes = self.word_sizes(data.len());
        let point_size: usize = sizes.iter().sum();
        let (found, count) = (data.len() / point_size, self.count);
        let stated = data.len().min(count * point_size);
        if data[stated..].iter().any(|&byte| byte != 0) {
            let length = data.len();
            return Err(self.fault(format!(
                "it has {length} bytes of data, where its {count} points take {stated}"
            )));
        }
        if let (Ending::Doubtful, Some(order)) = (binary.ending, binary.order) {
            let last = &data[found.saturating_sub(LAST_POINTS) * point_size..];
            if are_scattered(&decode(last, order, &sizes)) {
                return Err(self.fault(MISPLACED));
            }
        }
        Ok(found)
    }

    /// Returns the size of each number of a point, in binary data of this length.
    fn word_sizes(&self, length: usize) -> Vec<usize> {
        let width = self.width();
        let mut sizes = vec![if self.double { 8 } else { 4 }; width];
        // Beside double ordinates, an abscissa has either size.
        if self.spacing.is_none() && self.double && length == self.count * (8 * width - 4) {
            sizes[0] = 4;
        }
        sizes
    }

    pub fn curves(&self) -> Vec<(Curve, ComplexPart)> {
        if !self.complex {
            return vec![(self.curve.clone(), ComplexPart::Real)];
        }
        let named = |word| Curve {
            name: format!("{}, {word}", self.curve.name),
            ..self.curve.clone()
        };
        vec![
            (named("real"), ComplexPart::Real),
            (named("imaginary"), ComplexPart::Imaginary),
            (named("magnitude"), ComplexPart::Magnitude),
            (
                Curve {
                    unit: Some("degrees".into()),
                    ..named("phase")
                },
                ComplexPart::Phase,
            ),
        ]
    }

    pub fn points(&self, part: ComplexPart) -> Result<Vec<[f64; 2]>> {
        let first = usize::from(self.spacing.is_none());
        let width = self.width();
        let numbers = self.dataset.parse(|body| {
            let numbers = match &self.dataset.binary {
                Some(binary) => {
                    let Some(order) = binary.order else {
                        return Err(self
                            .fault("its numbers are not in IEEE format")
                            .unsupported());
                    };
                    let data = &body[binary.bytes.clone()];
                    decode(data, order, &self.word_sizes(data.len()))
                }
                None if self.shortfall.is_some() => {
                    let table = Table::parse(body, self.data_start)?;
                    table.rows().flatten().copied().collect()
                }
                None => self.text_numbers(body)?,
            };
            let (found, count) = (numbers.len() / width, self.count);
            if found < count {
                return Err(self.fault(format!("it has {found} of its {count} points")));
            }
            Ok(numbers)
        })?;
        let point = |(index, numbers): (usize, &[f64])| {
            let (real, imaginary) = (numbers[first], numbers[width - 1]);
            let value = match part {
                ComplexPart::Real => real,
                ComplexPart::Imaginary => imaginary,
                ComplexPart::Magnitude => real.hypot(imaginary),
                ComplexPart::Phase => imaginary.atan2(real).to_degrees(),
            };
            [
                self.spacing
                    .map_or(numbers[0], |[start, step]| start + step * index as f64),
                value,
            ]
        };
        Ok(numbers
            .chunks(width)
            .take(self.count)
            .enumerate()
            .map(point)
            .collect())
    }
}

/// `sizes` gives the size of each number of a point.
fn decode(mut bytes: &[u8], order: ByteOrder, sizes: &[usize]) -> Vec<f64> {
    let next = |&size: &usize| {
        let precision = if size == 4 {
            Precision::Single
        } else {
            Precision::Double
        };
        WordFormat { precision, order }.real(bytes.split_off(..size)?, 0)
    };
    sizes.iter().cycle().map_while(next).collect()
}
