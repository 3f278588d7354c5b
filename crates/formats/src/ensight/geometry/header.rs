//! The lines that EnSight's geometry files start with, and the choice of grammar and byte order.

use fringeview_model::{Bytes, Error, Result};

use super::super::stream::{Encoding, Integers, Place, Stream, as_keyword};
use super::{Geometry, Grammar, ensight6, gold, particles, repeats};
use crate::last_number::LastNumber;
use crate::text;

/// Two lines describe the file, and some writers add blank ones and a step's wrapper.
const MOST_DESCRIPTION_LINES: usize = 8;

const PARTICLES: &str = "particle coordinates";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum IdMode {
    Absent,
    Given,
    Ignored,
}

impl IdMode {
    fn of(stream: &dyn Stream, line: &str, entity: &str) -> Result<Self> {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [first, "id", "off" | "assign", ..] if first == entity => Ok(Self::Absent),
            [first, "id", "given", ..] if first == entity => Ok(Self::Given),
            [first, "id", "ignore", ..] if first == entity => Ok(Self::Ignored),
            _ => Err(stream.unexpected(
                line,
                &format!("\"{entity} id\" with off, given, assign or ignore"),
            )),
        }
    }

    pub fn keep(self, ids: Option<Integers>) -> Option<Integers> {
        ids.filter(|_| self == Self::Given)
    }
}

/// A geometry file after its header.
pub(super) struct Parser<'a> {
    pub stream: &'a mut dyn Stream,
    pub node_ids: IdMode,
    pub element_ids: IdMode,
    pub geometry: Geometry,
    /// Says whether only the parts' numbers and names are wanted.
    pub names_only: bool,
    /// Counts the nodes of the blocks so far that are given by their axes.
    pub nodes_on_axes: usize,
}

impl Parser<'_> {
    /// Whether ids come before, or among, the `others` numbers that follow; 0 where that is not
    /// known.
    pub fn has_ids(&mut self, mode: IdMode, others: usize) -> Result<bool> {
        let lacking =
            mode != IdMode::Absent && others > 0 && self.stream.numbers_left()? == Some(others);
        self.geometry.lacks_ids |= lacking;
        Ok(mode != IdMode::Absent && !lacking)
    }

    /// Passes over a section of text where only names are wanted.
    pub fn skips_section(&mut self) -> bool {
        self.names_only && self.stream.skip_numbers()
    }
}

fn ends_descriptions(line: &str) -> bool {
    let keyword = as_keyword(line);
    keyword.starts_with("node id ") || keyword == PARTICLES
}

pub(super) fn is_present(bytes: &[u8]) -> bool {
    let head = text::decode(&bytes[..bytes.len().min(1 << 12)]);
    let mut lines = head.split(['\n', '\r']).take(2 * MOST_DESCRIPTION_LINES);
    Encoding::candidates(bytes) != [Encoding::Ascii] || lines.any(ends_descriptions)
}

pub(super) fn read(place: &Place, bytes: &Bytes, names_only: bool) -> Result<Geometry> {
    const SMALL: u32 = 1 << 24;
    let attempt = |encoding: Encoding, bytes: Bytes| {
        let mut stream = encoding.stream(place, bytes);
        (
            parse(&mut *stream, place, encoding, names_only),
            stream.first_integer(),
        )
    };
    let encodings = Encoding::candidates(bytes);
    let first = attempt(encodings[0], bytes.clone());
    match (first, encodings.get(1)) {
        ((Ok(geometry), ..SMALL), _) => Ok(geometry),
        (first, Some(&other)) => {
            let second = attempt(other, bytes.clone());
            if (second.0.is_err(), second.1) < (first.0.is_err(), first.1) {
                second.0
            } else {
                first.0
            }
        }
        // EnSight6 gives an id 8 columns, so ids of 8 digits touch.
        ((Err(error), _), None) if encodings == [Encoding::Ascii] && place.start.is_none() => {
            let text = text::plain(bytes.clone());
            // Spreading the columns would hide a cut.
            if LastNumber::of(&text) == LastNumber::Cut {
                return Err(error);
            }
            let spread = Bytes::new(text::spread_columns(&text, 8));
            attempt(Encoding::Ascii, spread)
                .0
                .ok()
                .filter(|found| found.grammar == Grammar::EnSight6)
                .ok_or(error)
        }
        ((only, _), None) => only,
    }
}

fn parse(
    stream: &mut dyn Stream,
    place: &Place,
    encoding: Encoding,
    names_only: bool,
) -> Result<Geometry> {
    let mut descriptions = Vec::new();
    let last = loop {
        let line = stream.description()?;
        if ends_descriptions(&line) {
            break as_keyword(&line);
        } else if descriptions.len() == MOST_DESCRIPTION_LINES {
            return Err(Error::damaged(
                &place.path,
                "not an EnSight geometry file: it has no \"node id\" line",
            ));
        }
        descriptions.push(line);
    };
    let title = descriptions
        .into_iter()
        .find(|line| !line.is_empty())
        .unwrap_or_default();
    let geometry = Geometry {
        encoding,
        title,
        ..Geometry::new(place, Grammar::Gold, encoding.precision())
    };
    let mut parser = Parser {
        stream,
        node_ids: IdMode::Given,
        element_ids: IdMode::Absent,
        geometry,
        names_only,
        nodes_on_axes: 0,
    };
    if last == PARTICLES {
        // A description may have the same words.
        parser.stream.accept(PARTICLES);
        particles::measured(&mut parser)?;
        return Ok(parser.geometry);
    }
    parser.node_ids = IdMode::of(parser.stream, &last, "node")?;
    let element_line = parser.stream.keyword()?.unwrap_or_default();
    parser.element_ids = IdMode::of(parser.stream, &element_line, "element")?;
    if parser.stream.accept("coordinates") {
        ensight6::read(&mut parser)?;
    } else {
        gold::read(&mut parser)?;
    }
    repeats::drop_repeats(&mut parser.geometry)?;
    Ok(parser.geometry)
}
