//! What a result dataset (55, 56, 57, 2414) says before its values.

use fringeview_model::Location;

use super::index::{Dataset, Parsed};
use super::rows::Lines;
use super::states::Step;

pub(super) const RESULTS: [u32; 4] = [55, 56, 57, 2414];
/// This is far above the specification's 9, which real files exceed.
const MOST_COMPONENTS: i64 = 1024;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Definition {
    pub location: Location,
    pub characteristic: i64,
    /// The specific data type.
    pub quantity: i64,
    pub complex: bool,
    pub components: usize,
}

impl Definition {
    pub fn numbers_per_value(self) -> usize {
        1 + usize::from(self.complex)
    }
}

/// One field in one state.
pub(super) struct Header {
    pub dataset: Dataset,
    /// Only dataset 2414 has a name.
    pub name: String,
    pub id_lines: [String; 5],
    pub definition: Definition,
    pub step: Step,
    pub data_start: usize,
}

impl Header {
    pub fn parse(dataset: &Dataset, body: &[u8]) -> Parsed<Self> {
        let mut lines = Lines::new(body);
        let (name, location) = match dataset.number {
            2414 => (
                lines.integers(1).and_then(|_| lines.name())?,
                lines.integers(1)?[0],
            ),
            number => (String::new(), i64::from(number) - 54),
        };
        let location = match location {
            1 => Location::Node,
            2 => Location::Element,
            3 => Location::ElementNode,
            5 => {
                return Err(lines
                    .fault("values at points inside p-elements are not read")
                    .unsupported());
            }
            _ => return Err(lines.fault(format!("{location} is not a location of data"))),
        };
        let id_lines = [
            lines.name()?,
            lines.name()?,
            lines.name()?,
            lines.name()?,
            lines.name()?,
        ];
        let [_, analysis, characteristic, quantity, data_type, components] = lines.integers(6)?[..]
        else {
            return Err(lines.fault("the data definition does not have 6 numbers"));
        };
        if !matches!(data_type, 1 | 2 | 4 | 5 | 6) {
            return Err(lines.fault(format!("{data_type} is not a data type")));
        } else if !(1..=MOST_COMPONENTS).contains(&components) {
            return Err(lines.fault(format!("a value cannot have {components} components")));
        }
        let step = if dataset.number == 2414 {
            let (integers, _) = (lines.integers(1)?, lines.integers(1)?);
            let (mut reals, more) = (lines.numbers(1)?, lines.numbers(1)?);
            reals.resize(6, 0.0);
            Step::of_analysis_data(analysis, &integers, &[reals, more].concat())
        } else {
            let mut integers = lines.heading(2)?;
            let (integer_count, real_count) =
                (lines.count(integers[0])?, lines.count(integers[1])?);
            if integers.len() < integer_count + 2 {
                integers.extend(lines.integers(integer_count + 2 - integers.len())?);
            }
            Step::of_parameters(
                analysis,
                &integers[2..integer_count + 2],
                &lines.reals(real_count)?[..real_count],
            )
        };
        let (complex, components) = (data_type >= 5, components as usize);
        let definition = Definition {
            location,
            characteristic,
            quantity,
            complex,
            components,
        };
        Ok(Self {
            dataset: dataset.clone(),
            name,
            id_lines,
            definition,
            step,
            data_start: lines.next,
        })
    }
}
