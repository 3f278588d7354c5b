//! The grammar of a Gold geometry file. Binary arrays are located here, not decoded.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::element::ElementType;
use super::stream::{Encoding, Integers, Reals, Stream};
use crate::error::{Error, Result};
use crate::formats::source::Source;
use crate::model::{Bytes, Outline, Part};

/// Two lines describe the file, and some writers add blank ones.
const MOST_DESCRIPTION_LINES: usize = 5;

pub(super) struct Geometry {
    pub path: PathBuf,
    pub encoding: Encoding,
    pub title: String,
    pub parts: Vec<PartGeometry>,
    /// The header promises ids that the parts do not have.
    pub lacks_ids: bool,
}

pub(super) struct PartGeometry {
    pub part: Part,
    pub node_count: usize,
    pub node_ids: Option<Integers>,
    pub coordinates: Option<Reals>,
    pub sections: Vec<Section>,
}

/// Elements of one type.
pub(super) struct Section {
    pub keyword: String,
    pub element_type: ElementType,
    pub count: usize,
    pub ids: Option<Integers>,
    /// Of polyhedra: where each one's faces start.
    pub cell_starts: Vec<u32>,
    /// Of polygons, or of the faces of polyhedra: where each one's nodes start.
    pub face_starts: Vec<u32>,
    /// From 1 within the part.
    pub nodes: Integers,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum IdMode {
    Absent,
    Given,
    Ignored,
}

/// Whether a file starts as geometry files of every EnSight version do.
pub(super) fn is_geometry(head: &Bytes) -> bool {
    Encoding::candidates(head).map_or(true, |found| Parser::start(Path::new(""), head.clone(), found[0]).is_ok())
}

pub(super) fn read(path: &Path) -> Result<Geometry> {
    parse(path, false)
}

/// The parts alone, without the cost of parsing text.
pub(super) fn read_parts(path: &Path) -> Result<Vec<Part>> {
    Ok(parse(path, true)?.parts.into_iter().map(|geometry| geometry.part).collect())
}

fn parse(path: &Path, names_only: bool) -> Result<Geometry> {
    let bytes = Source::open(path)?.all()?;
    let mut encodings = Encoding::candidates(&bytes).map_err(|cause| Error::in_file(path, cause))?.to_vec();
    // Part numbers are small. Where the first one does not settle the byte order, the counts do.
    if encodings.len() > 1 {
        encodings.sort_by_cached_key(|&encoding| {
            Parser::start(path, bytes.clone(), encoding).and_then(Parser::first_part_number).ok().map(|id| id as u32)
        });
    }
    let attempt = |&encoding| Parser::start(path, bytes.clone(), encoding)?.finish(names_only);
    attempt(&encodings[0]).or_else(|error| encodings[1..].iter().find_map(|other| attempt(other).ok()).ok_or(error))
}

struct Parser<'a> {
    stream: Box<dyn Stream + 'a>,
    node_ids: IdMode,
    element_ids: IdMode,
    geometry: Geometry,
}

impl<'a> Parser<'a> {
    /// Reads the header.
    fn start(path: &'a Path, bytes: Bytes, encoding: Encoding) -> Result<Self> {
        let mut stream = encoding.stream(path, bytes);
        if encoding != Encoding::Ascii {
            stream.line()?;
        }
        let mut descriptions = Vec::new();
        let node_line = loop {
            let line = stream.description()?;
            if line.to_lowercase().split_whitespace().take(2).eq(["node", "id"]) {
                break line.to_lowercase();
            } else if descriptions.len() == MOST_DESCRIPTION_LINES {
                return Err(Error::in_file(path, "not an EnSight geometry file: it has no \"node id\" line"));
            }
            descriptions.push(line);
        };
        let node_ids = id_mode(&*stream, &node_line, "node")?;
        let element_line = stream.keyword()?.unwrap_or_default();
        let element_ids = id_mode(&*stream, &element_line, "element")?;
        let title = descriptions.into_iter().find(|line| !line.is_empty()).unwrap_or_default();
        let geometry = Geometry { path: path.to_owned(), encoding, title, parts: Vec::new(), lacks_ids: false };
        Ok(Self { stream, node_ids, element_ids, geometry })
    }

    fn keyword_after_extents(&mut self) -> Result<Option<String>> {
        let keyword = self.stream.keyword()?;
        if keyword.as_deref() != Some("extents") {
            return Ok(keyword);
        }
        if !self.stream.skip_numbers() {
            self.stream.reals(6)?;
        }
        self.stream.keyword()
    }

    fn first_part_number(mut self) -> Result<i64> {
        self.keyword_after_extents()?;
        self.stream.integer()
    }

    fn finish(mut self, names_only: bool) -> Result<Geometry> {
        let mut next = self.keyword_after_extents()?;
        let mut ids = HashSet::new();
        while let Some(keyword) = next {
            if keyword != "part" {
                return Err(self.stream.unexpected(&keyword, "\"part\""));
            }
            let id = self.stream.integer()?;
            if !ids.insert(id) {
                return Err(self.stream.fault(&format!("part {id} is given twice")));
            }
            let part = Part { id, name: self.stream.line()? };
            let mut part = PartGeometry { part, node_count: 0, node_ids: None, coordinates: None, sections: vec![] };
            next = self.read_part(&mut part, names_only)?;
            self.geometry.parts.push(part);
        }
        Ok(self.geometry)
    }

    /// Gives the keyword that follows the part.
    fn read_part(&mut self, part: &mut PartGeometry, names_only: bool) -> Result<Option<String>> {
        while let Some(keyword) = self.stream.keyword()? {
            let word = keyword.split(' ').next().unwrap_or_default();
            match (word, ElementType::named(word)) {
                ("part", _) => return Ok(Some(keyword)),
                ("block", _) => {
                    let cause = format!("part {} is a structured block, and those are not read yet", part.part.id);
                    return Err(self.stream.fault(&cause));
                }
                _ if names_only && self.stream.skip_numbers() => {}
                ("coordinates", _) if part.coordinates.is_none() => {
                    part.node_count = self.stream.count()?;
                    let numbers = part.node_count.saturating_mul(3);
                    part.node_ids = self.read_ids(self.node_ids, part.node_count, numbers)?;
                    part.coordinates = Some(self.stream.reals(numbers)?);
                }
                (_, Some(element_type)) => part.sections.push(self.read_section(word, element_type)?),
                _ => return Err(self.stream.unexpected(&keyword, "an element type or \"part\"")),
            }
        }
        Ok(None)
    }

    /// `others` is how many numbers follow the ids, or 0 where that is not known.
    fn read_ids(&mut self, mode: IdMode, count: usize, others: usize) -> Result<Option<Integers>> {
        if mode == IdMode::Absent {
            return Ok(None);
        }
        if others > 0 && self.stream.numbers_left()? == Some(others) {
            self.geometry.lacks_ids = true;
            return Ok(None);
        }
        Ok(Some(self.stream.integers(count)?).filter(|_| mode == IdMode::Given))
    }

    fn read_section(&mut self, keyword: &str, element_type: ElementType) -> Result<Section> {
        let count = self.stream.count()?;
        let uniform_nodes = count.saturating_mul(element_type.shape.node_count());
        let ids = self.read_ids(self.element_ids, count, uniform_nodes)?;
        let total = |starts: &[u32]| starts.last().map(|&end| end as usize);
        let (mut cell_starts, mut face_starts) = (Vec::new(), Vec::new());
        if element_type.shape.outline == Outline::Polyhedron {
            cell_starts = self.read_starts(count)?;
        }
        if matches!(element_type.shape.outline, Outline::Polygon | Outline::Polyhedron) {
            face_starts = self.read_starts(total(&cell_starts).unwrap_or(count))?;
        }
        let nodes = self.stream.integers(total(&face_starts).unwrap_or(uniform_nodes))?;
        Ok(Section { keyword: keyword.into(), element_type, count, ids, cell_starts, face_starts, nodes })
    }

    /// Reads `count` sizes, and gives their running sum from 0.
    fn read_starts(&mut self, count: usize) -> Result<Vec<u32>> {
        let sizes = self.stream.integers(count)?.map(|size| size);
        let (mut starts, mut end) = (vec![0], 0u32);
        for size in sizes {
            let next = u32::try_from(size).ok().filter(|&size| size > 0).and_then(|size| end.checked_add(size));
            end = next.ok_or_else(|| self.stream.fault(&format!("an element cannot have {size} faces or corners")))?;
            starts.push(end);
        }
        Ok(starts)
    }
}

fn id_mode(stream: &dyn Stream, line: &str, entity: &str) -> Result<IdMode> {
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        [first, "id", "off" | "assign", ..] if first == entity => Ok(IdMode::Absent),
        [first, "id", "given", ..] if first == entity => Ok(IdMode::Given),
        [first, "id", "ignore", ..] if first == entity => Ok(IdMode::Ignored),
        _ => Err(stream.unexpected(line, &format!("\"{entity} id\" with off, given, assign or ignore"))),
    }
}
