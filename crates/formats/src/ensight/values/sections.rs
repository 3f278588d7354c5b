//! The grammar of EnSight's variable files: a description, then a section for each array of each
//! part.

use std::collections::HashMap;

use fringeview_model::{Entities, Location, Result, Slab, ValueType};

use super::super::dataset::Variable;
use super::super::element::ElementType;
use super::super::geometry::Grammar;
use super::super::layout::{Layout, PartLayout, Rows, same_values};
use super::super::stream::{Encoding, LINE, Place, Reals, Stream};

/// The heading of one array.
pub(super) struct Heading<'a> {
    pub part: i64,
    pub rows: &'a Rows,
    /// Whether a row's components are adjacent, as they are outside blocks before Gold.
    interleaved: bool,
    option: &'a str,
}

/// A slab for each section. What the file leaves out has no value.
pub(super) fn read(place: &Place, variable: &Variable, layout: &Layout) -> Result<Vec<Slab>> {
    let order = component_order(&variable.value_type);
    let shared = if variable.location == Location::Node {
        layout.shared_nodes
    } else {
        0
    };
    let stream = &mut *layout.encoding.stream(place, place.bytes()?);
    // Movie.BYU's own files have no description.
    if layout.grammar == Grammar::Byu && matches!(stream.numbers_left(), Ok(Some(1..))) {
        let values = stream.reals(shared * order.len())?;
        stream.at_end()?;
        return Ok(vec![values.interleaved(shared, order.len(), order)]);
    }
    let stream = &mut *open(place, layout)?;
    let mut slabs = Vec::new();
    if shared > 0 {
        slabs.push(
            stream
                .reals(shared * order.len())?
                .interleaved(shared, order.len(), order),
        );
    }
    // The key is a section's part and first entity. A writer that repeats parts repeats their
    // values.
    let mut places: HashMap<(i64, usize), usize> = HashMap::new();
    let mut last_part = None;
    let padding = walk(stream, variable.location, layout, |stream, heading| {
        let slab = heading.rows.place(read_section(stream, order, &heading)?);
        last_part = Some((heading.part, heading.rows.first));
        if slab.entities.is_empty() {
            return Ok(());
        }
        let key = (heading.part, slab.entities.at(0));
        let place = *places.entry(key).or_insert(slabs.len());
        match slabs.get(place) {
            None => slabs.push(slab),
            Some(first) if same_values(first, &slab) => {}
            Some(_) => {
                let cause = format!(
                    "part {} is given twice, with different values",
                    heading.part
                );
                return Err(stream.fault(&cause));
            }
        }
        Ok(())
    })?;
    if let Some((part, first)) = last_part
        && padding > 0
        && later_lengths(layout, variable.location, (part, first), order.len()).contains(&padding)
    {
        let cause = format!("the file has zeros in place of the values after those of part {part}");
        return Err(stream.fault(&cause));
    }
    Ok(slabs)
}

/// Returns the lengths in C binary of the next section after the `last` one, of the next two, and
/// so on. Zeros of such a length are no padding: the file was not written to its end.
fn later_lengths(
    layout: &Layout,
    location: Location,
    last: (i64, usize),
    width: usize,
) -> Vec<usize> {
    const WORD: usize = 4;
    let mut later: Vec<(i64, &Rows)> = Vec::new();
    for (&id, part) in &layout.parts {
        match location {
            Location::Node => later.push((id, &part.nodes)),
            _ => later.extend(part.sections.iter().map(|(_, rows)| (id, rows))),
        }
    }
    let (mut part, first) = last;
    later.retain(|(_, rows)| rows.first > first && rows.count > 0);
    later.sort_by_key(|(_, rows)| rows.first);
    let (mut lengths, mut length) = (Vec::new(), 0);
    for (id, rows) in later {
        if id != part {
            (part, length) = (id, length + LINE + WORD);
        }
        length += LINE + WORD * width * rows.count;
        lengths.push(length);
    }
    lengths
}

/// The stream after its description.
pub(super) fn open<'a>(place: &'a Place, layout: &Layout) -> Result<Box<dyn Stream + 'a>> {
    let stream = |skipped: usize| {
        let mut stream = layout.encoding.stream(place, place.bytes()?);
        let description = (0..=skipped).try_fold(String::new(), |_, _| stream.description())?;
        Ok((stream, description))
    };
    let (mut first, description) = stream(0)?;
    if description.is_empty() && layout.encoding == Encoding::Ascii {
        // A blank line may come before the description, or be it.
        let is_text = |line: String| {
            line.starts_with(char::is_alphabetic) && part_line(&line.to_lowercase()).is_none()
        };
        let is_described = first
            .line()
            .is_ok_and(|line| !line.eq_ignore_ascii_case("end time step") && is_text(line));
        return Ok(stream(usize::from(is_described))?.0);
    }
    Ok(first)
}

/// Recognises a line that starts a part, and returns the number that EnSight6 has on it.
fn part_line(keyword: &str) -> Option<Option<i64>> {
    match keyword.strip_prefix("part")?.trim() {
        "" => Some(None),
        number => number.parse().ok().map(Some),
    }
}

/// The number of the part that `keyword` starts.
pub(super) fn part_number(stream: &mut dyn Stream, keyword: &str) -> Result<i64> {
    part_line(keyword)
        .ok_or_else(|| stream.unexpected(keyword, "\"part\""))?
        .map_or_else(|| stream.integer(), Ok)
}

/// Calls `read` after each section's heading. Returns the number of zero bytes that end the file.
pub(super) fn walk(
    stream: &mut dyn Stream,
    location: Location,
    layout: &Layout,
    mut read: impl FnMut(&mut dyn Stream, Heading) -> Result<()>,
) -> Result<usize> {
    let empty_part = PartLayout::default();
    let (mut padding, mut has_values) = (0, false);
    let mut next_keyword = |stream: &mut dyn Stream| {
        if layout.grammar == Grammar::Gold {
            padding += stream.skip_padding();
        }
        stream.keyword()
    };
    let mut next = stream.keyword()?;
    while let Some(keyword) = next {
        let id = part_number(stream, &keyword)?;
        let part = layout.parts.get(&id).unwrap_or(&empty_part);
        // Sections of one type are taken in the geometry's order.
        let mut unread: Vec<_> = part.sections.iter().collect();
        let mut sections_read = 0;
        next = next_keyword(stream)?;
        while let Some(keyword) = next
            .as_deref()
            .filter(|keyword| part_line(keyword).is_none())
        {
            let (word, option) = keyword.split_once(' ').unwrap_or((keyword, ""));
            let rows = match (location, ElementType::named(word)) {
                (Location::Node, _)
                    if matches!(word, "coordinates" | "block") && sections_read == 0 =>
                {
                    &part.nodes
                }
                (Location::Element, wanted) if wanted.is_some() || word == "block" => {
                    let place = unread
                        .iter()
                        .position(|(element_type, _)| *element_type == wanted);
                    place.map_or(&empty_part.nodes, |place| &unread.remove(place).1)
                }
                _ => {
                    let wanted = format!(
                        "values per {} that fit part {id} of the geometry",
                        location.name()
                    );
                    return Err(stream.unexpected(keyword, &wanted));
                }
            };
            // A heading may have no values. In text, that would be a lost line.
            if layout.encoding != Encoding::Ascii && stream.accept("part") {
                next = Some("part".into());
                break;
            }
            let interleaved = layout.grammar != Grammar::Gold && word != "block";
            read(
                stream,
                Heading {
                    part: id,
                    rows,
                    interleaved,
                    option,
                },
            )?;
            (sections_read, has_values) = (sections_read + 1, true);
            next = next_keyword(stream)?;
        }
        let has_entities = match location {
            Location::Node => part.nodes.count > 0,
            _ => part.sections.iter().any(|(_, elements)| elements.count > 0),
        };
        if next.is_none() && !has_values && has_entities {
            return Err(stream.fault(&format!("the file ends before the values of part {id}")));
        }
    }
    Ok(padding)
}

/// Returns each part's number and its one value.
pub(super) fn per_part(place: &Place, layout: &Layout) -> Result<Vec<(i64, f64)>> {
    let stream = &mut *open(place, layout)?;
    let mut values = Vec::new();
    while let Some(keyword) = stream.keyword()? {
        let id = part_number(stream, &keyword)?;
        values.extend(stream.reals(1)?.values().map(|value| (id, value)));
    }
    Ok(values)
}

/// Returns the place in the file of each of the model's components.
fn component_order(value_type: &ValueType) -> &'static [usize] {
    match value_type {
        ValueType::Vector => &[0, 1, 2],
        // The file has 11 22 33 12 13 23, and the model xx yy zz xy yz zx.
        ValueType::SymmetricTensor => &[0, 1, 2, 3, 5, 4],
        ValueType::Tensor => &[0, 1, 2, 3, 4, 5, 6, 7, 8],
        ValueType::Scalar | ValueType::Tuple(_) => &[0],
    }
}

/// Its entities count from 0 within the section.
fn read_section(stream: &mut dyn Stream, order: &[usize], heading: &Heading) -> Result<Slab> {
    let all = heading.rows.count;
    let (entities, undefined) = match heading.option {
        "" => (Entities::Run(0..all), None),
        "undef" => (Entities::Run(0..all), stream.reals(1)?.values().next()),
        "partial" => {
            let count = stream.count()?;
            let listed = stream
                .integers(count)?
                .indices(0, all)
                .map_err(|(_, number)| {
                    stream.fault(&format!(
                        "a partial list names entry {number} of a section with {all}"
                    ))
                })?;
            (Entities::Listed(listed.into()), None)
        }
        option => return Err(stream.unexpected(option, "\"undef\", \"partial\" or nothing")),
    };
    let rows = entities.len();
    let reals = stream.reals(rows * order.len())?;
    let slab = match undefined {
        _ if heading.interleaved => Slab {
            undefined,
            ..reals.interleaved(rows, order.len(), order)
        },
        Some(undefined) if order.len() > 1 => {
            without_undefined_rows(&reals, rows, undefined).planar(rows, order)
        }
        _ => Slab {
            undefined,
            ..reals.planar(rows, order)
        },
    };
    Ok(Slab { entities, ..slab })
}

/// The first component alone says whether a vector or a tensor is undefined; the others may hold
/// anything.
fn without_undefined_rows(reals: &Reals, rows: usize, undefined: f64) -> Reals {
    let missing: Vec<bool> = reals
        .values()
        .take(rows)
        .map(|first| first == undefined)
        .collect();
    let values = reals.values().zip(missing.iter().cycle());
    Reals::parsed(
        values
            .map(|(value, &missing)| if missing { f64::NAN } else { value })
            .collect(),
    )
}
