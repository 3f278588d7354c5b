//! The grammar of a Gold variable file.

use std::ops::Range;
use std::path::Path;

use super::element::ElementType;
use super::mesh::{Layout, PartLayout};
use super::stream::{Reals, Stream};
use crate::error::Result;
use crate::formats::source::Source;
use crate::model::{Entities, Field, Location, Slab, ValueType};

/// A slab for each section. What the file leaves out has no value.
pub(super) fn read(path: &Path, field: &Field, layout: &Layout) -> Result<Vec<Slab>> {
    let stream = &mut *layout.encoding.stream(path, Source::open(path)?.all()?);
    let is_blank = stream.description()?.is_empty();
    let mut next = stream.keyword()?;
    if is_blank && next.as_deref().is_some_and(|keyword| keyword != "part") {
        // A blank line came before the description.
        next = stream.keyword()?;
    }
    let (mut slabs, empty_part) = (Vec::new(), PartLayout::default());
    while let Some(keyword) = next {
        if keyword != "part" {
            return Err(stream.unexpected(&keyword, "\"part\""));
        }
        let id = stream.integer()?;
        next = read_part(stream, field, id, layout.parts.get(&id).unwrap_or(&empty_part), &mut slabs)?;
    }
    Ok(slabs)
}

/// Gives the keyword that follows the part.
fn read_part(
    stream: &mut dyn Stream,
    field: &Field,
    id: i64,
    part: &PartLayout,
    slabs: &mut Vec<Slab>,
) -> Result<Option<String>> {
    // Sections of one type are taken in the geometry's order.
    let mut unread = part.sections.clone();
    let mut sections_read = 0;
    let mut next = stream.keyword()?;
    while let Some(keyword) = next.as_deref().filter(|&keyword| keyword != "part") {
        let (word, option) = keyword.split_once(' ').unwrap_or((keyword, ""));
        let (entities, ghost) = match (field.location, ElementType::named(word)) {
            (Location::Node, _) if word == "coordinates" && sections_read == 0 => (part.nodes.clone(), false),
            (Location::Element, Some(wanted)) => {
                let place = unread.iter().position(|(element_type, _)| *element_type == wanted);
                (place.map_or(0..0, |place| unread.remove(place).1), wanted.ghost)
            }
            _ => {
                let wanted = format!("values per {} that fit part {id} of the geometry", field.location.name());
                return Err(stream.unexpected(keyword, &wanted));
            }
        };
        let slab = read_section(stream, component_order(&field.value_type), entities, option)?;
        slabs.extend((!ghost && slab.entities.len() > 0).then_some(slab));
        sections_read += 1;
        next = stream.keyword()?;
    }
    let has_entities = match field.location {
        Location::Node => !part.nodes.is_empty(),
        _ => part.sections.iter().any(|(_, elements)| !elements.is_empty()),
    };
    if next.is_none() && sections_read == 0 && has_entities {
        return Err(stream.fault(&format!("the file ends before the values of part {id}")));
    }
    Ok(next)
}

/// For each of the model's components, its place in the file.
fn component_order(value_type: &ValueType) -> &'static [usize] {
    match value_type {
        ValueType::Vector => &[0, 1, 2],
        // The file has 11 22 33 12 13 23, and the model xx yy zz xy yz zx.
        ValueType::SymmetricTensor => &[0, 1, 2, 3, 5, 4],
        ValueType::Tensor => &[0, 1, 2, 3, 4, 5, 6, 7, 8],
        ValueType::Scalar | ValueType::Tuple(_) => &[0],
    }
}

fn read_section(stream: &mut dyn Stream, order: &[usize], all: Range<usize>, option: &str) -> Result<Slab> {
    let (entities, undefined) = match option.split('#').next().unwrap_or_default().trim() {
        "" => (Entities::Run(all), None),
        "undef" => (Entities::Run(all), stream.reals(1)?.values().next()),
        "partial" => {
            let count = stream.count()?;
            let listed = stream.integers(count)?.indices(all.start, all.len()).map_err(|(_, number)| {
                stream.fault(&format!("a partial list names entry {number} of a section with {}", all.len()))
            })?;
            (Entities::Listed(listed.into()), None)
        }
        _ => return Err(stream.unexpected(option, "\"undef\", \"partial\" or nothing")),
    };
    let reals = stream.reals(entities.len() * order.len())?;
    Ok(match undefined {
        Some(undefined) if order.len() > 1 => without_undefined_rows(&reals, entities, order, undefined),
        _ => Slab { undefined, ..reals.into_slab(entities, order) },
    })
}

/// The first component alone says whether a vector or a tensor is undefined; the others may hold anything.
fn without_undefined_rows(reals: &Reals, entities: Entities, order: &[usize], undefined: f64) -> Slab {
    let missing: Vec<bool> = reals.values().take(entities.len()).map(|first| first == undefined).collect();
    let values = reals.values().zip(missing.iter().cycle());
    let values: Vec<f64> = values.map(|(value, &missing)| if missing { f64::NAN } else { value }).collect();
    Reals::parsed(values).into_slab(entities, order)
}
