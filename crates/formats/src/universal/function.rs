//! Functions (58, 58b) as curves.

use fringeview_model::{ByteOrder, Curve, Result};

use super::index::{Dataset, Fault, Parsed};
use super::rows::{Lines, Table, name, whole};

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
    count: usize,
    /// The first abscissa and the step; `None` where each point has its own.
    spacing: Option<[f64; 2]>,
    data_start: usize,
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
        let count = lines.count(whole(layout[1]).map_err(|cause| lines.fault(cause))?)?;
        let axes = AxisRecords {
            abscissa: lines.mixed()?,
            ordinate: lines.mixed()?,
            denominator: lines.mixed()?,
        };
        let curve = describe(title, &channels, axes);
        lines.mixed()?;
        if let Some(binary) = &dataset.binary {
            let rest = &body[binary.bytes.end..];
            if binary.bytes.start != lines.next || !rest.iter().all(|&byte| byte <= b' ') {
                return Err(lines.fault(
                    "its binary data do not have the stated place and size; was it saved as text?",
                ));
            }
        }
        let spacing = (layout[2] != 0.0).then_some([layout[3], layout[4]]);
        Ok(Self {
            dataset: dataset.clone(),
            curve,
            complex,
            double,
            count,
            spacing,
            data_start: lines.next,
        })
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
        let width = first + 1 + usize::from(self.complex);
        let numbers = self.dataset.parse(|body| {
            let fault = |cause: String| Fault::damage(self.data_start, cause);
            let numbers: Vec<f64> = match &self.dataset.binary {
                Some(binary) => {
                    let Some(order) = binary.order else {
                        return Err(
                            fault("its numbers are not in IEEE format".into()).unsupported()
                        );
                    };
                    self.decode(&body[binary.bytes.clone()], order, width)
                }
                None => Table::parse(body, self.data_start)?
                    .rows()
                    .flatten()
                    .copied()
                    .collect(),
            };
            let found = numbers.len() / width;
            if found < self.count {
                return Err(fault(format!(
                    "it has {found} of its {} points",
                    self.count
                )));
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

    fn decode(&self, bytes: &[u8], order: ByteOrder, width: usize) -> Vec<f64> {
        let mut sizes = vec![if self.double { 8 } else { 4 }; width];
        // Beside double ordinates, an abscissa has either size.
        if self.spacing.is_none() && self.double && bytes.len() == self.count * (8 * width - 4) {
            sizes[0] = 4;
        }
        let mut rest = bytes;
        let next = |&size: &usize| {
            let word = rest.split_off(..size)?;
            Some(match (size, order) {
                (4, ByteOrder::Little) => f32::from_le_bytes(word.try_into().ok()?).into(),
                (4, ByteOrder::Big) => f32::from_be_bytes(word.try_into().ok()?).into(),
                (_, ByteOrder::Little) => f64::from_le_bytes(word.try_into().ok()?),
                (_, ByteOrder::Big) => f64::from_be_bytes(word.try_into().ok()?),
            })
        };
        sizes.iter().cycle().map_while(next).collect()
    }
}
