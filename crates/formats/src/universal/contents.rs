//! Everything that the files hold, sorted by kind of dataset.

use std::collections::BTreeSet;

use fringeview_model::{Error, Progress, Result};

use super::elements::{self, Element, Node};
use super::frames::Frames;
use super::function::Function;
use super::header::{Header, RESULTS};
use super::index::{Dataset, Index, Parsed};
use super::rows::Lines;
use super::sets::{self, Segment, Set};
use super::units::Units;
use crate::source::Source;

/// Finding a fault's line means reading the file up to it, so a file that is broken throughout is
/// refused.
const MOST_DAMAGE: usize = 1000;

#[derive(Default)]
pub(super) struct Contents {
    pub title: String,
    pub units: Vec<Units>,
    pub frames: Frames,
    pub nodes: Vec<Node>,
    pub elements: Vec<Element>,
    pub groups: Vec<Set>,
    pub segments: Vec<Segment>,
    pub results: Vec<Header>,
    pub functions: Vec<Function>,
    pub skipped: BTreeSet<u32>,
    /// Says why datasets were left out.
    pub damage: Vec<Error>,
}

impl Contents {
    pub fn add_file(&mut self, source: &Source, progress: &Progress) -> Result<()> {
        progress.begin("Finding datasets", 0);
        let mut index = Index::of(source)?;
        progress.begin("Reading datasets", index.datasets.len());
        for dataset in &index.datasets {
            progress.step()?;
            if let Err(error) = dataset.parse(|body| self.add(dataset, body)) {
                self.damage.push(error);
            }
            if self.damage.len() > MOST_DAMAGE {
                return Err(self.damage.swap_remove(0));
            }
        }
        self.damage.append(&mut index.damage);
        Ok(())
    }

    fn add(&mut self, dataset: &Dataset, body: &[u8]) -> Parsed<()> {
        match dataset.number {
            58 => self.functions.push(Function::parse(dataset, body)?),
            number if dataset.binary.is_some() => drop(self.skipped.insert(number)),
            151 if self.title.is_empty() => {
                self.title = Some(Lines::new(body).name()?)
                    .filter(|name| name != "Unknown")
                    .unwrap_or_default();
            }
            151 => {}
            164 => self.units.push(Units::parse(body)?),
            18 => self.frames.add_by_points(body)?,
            2420 => self.frames.add_by_axes(body)?,
            15 | 781 | 2411 => self.nodes.extend(elements::nodes(dataset.number, body)?),
            71 | 780 | 2412 => self
                .elements
                .extend(elements::elements(dataset.number, body)?),
            82 | 2431 => self.segments.extend(sets::trace_lines(body)?),
            752 | 2417 | 2429 | 2430 | 2432 => self.groups.extend(sets::groups(2, body)?),
            2435 | 2452 | 2467 | 2477 => self.groups.extend(sets::groups(4, body)?),
            number if RESULTS.contains(&number) => self.results.push(Header::parse(dataset, body)?),
            number => drop(self.skipped.insert(number)),
        }
        Ok(())
    }
}
