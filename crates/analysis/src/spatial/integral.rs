//! Integrals of a field over cells, over their boundary, or over a section through them.

use std::ops::{Add, Range};

use fringeview_model::{Error, Field, Model, Progress, Result, ValueType};
use glam::DVec3;
use rayon::prelude::*;

use super::cell_field::CellField;
use super::domain::{CELLS_PER_TASK, Domain};
use super::piece::{Sample, interpolate};
use super::plane::SectionPlane;
use super::sides::{GridSurface, Side, count_copies, open_sides};
use crate::{Averaging, FieldQuery, Selected, Selection};

const CELL_NAMES: [&str; 4] = ["points", "lines", "surfaces", "volumes"];

/// What is integrated over.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Region {
    #[default]
    Cells,
    /// The outer faces of solids, or the free edges of shells.
    Boundary,
    Section(SectionPlane),
    Grid(GridSurface),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Integral {
    pub state: usize,
    /// The length, area or volume that has values.
    pub measure: f64,
    /// Like all below, it is NaN where the region is empty.
    pub total: f64,
    /// That of a vector, along the normal.
    pub flux: f64,
    /// That of a pressure, which pushes along the normal.
    pub force: DVec3,
    /// It is taken about the origin.
    pub moment: DVec3,
}

impl Integral {
    pub fn mean(&self) -> f64 {
        self.total / self.measure
    }

    pub fn moment_about(&self, point: DVec3) -> DVec3 {
        self.moment - point.cross(self.force)
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Integrals {
    pub states: Vec<Integral>,
    /// It is 1 where the measure is a length, 2 for an area and 3 for a volume.
    pub dimension: usize,
    /// Says which way the normal points, where the region has one.
    pub normal: Option<&'static str>,
    pub notes: Vec<String>,
    /// The cells that count, once a state has had any.
    rank: Option<Rank>,
}

impl Integrals {
    pub fn measure_name(&self) -> &'static str {
        ["size", "length", "area", "volume"][self.dimension]
    }

    pub fn has_flux(&self, field: &Field) -> bool {
        self.normal.is_some() && field.value_type == ValueType::Vector
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

/// Cells that can be added up.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Rank {
    dimension: usize,
    /// Whether they lie on others, as the facets of a named surface do.
    repeats: bool,
}

/// Fails for values that belong to whole parts, and so to no place.
pub(crate) fn check_has_places(field: &Field) -> Result<()> {
    match field.is_of_parts() {
        true => Err(Error::request(format!(
            "{} has one value for a whole {}, and none at a place in it",
            field.name,
            field.total_of.unwrap_or("part")
        ))),
        false => Ok(()),
    }
}

/// Of the cells that have values, those of the highest dimension count.
pub fn integrals(
    query: &FieldQuery,
    selection: &Selection,
    region: Region,
    states: &[usize],
    progress: &Progress,
) -> Result<Integrals> {
    share_of_integrals(query, selection, region, states, 0..states.len(), progress)
}

/// Returns those rows of [`integrals`] that are in `share`. The first state with cells settles
/// which kind counts in all, so others are read until there has been one.
pub fn share_of_integrals(
    query: &FieldQuery,
    selection: &Selection,
    region: Region,
    states: &[usize],
    share: Range<usize>,
    progress: &Progress,
) -> Result<Integrals> {
    check_has_places(query.field())?;
    let normal = match region {
        Region::Cells => None,
        Region::Boundary => Some("outwards"),
        Region::Section(_) => Some("the plane's"),
        Region::Grid(GridSurface { index: Some(1), .. }) => Some("out of the block"),
        Region::Grid(_) => Some("towards the rising index"),
    };
    let mut found = Integrals {
        normal,
        ..Integrals::default()
    };
    progress.begin("Integrating", states.len());
    for (row, &state) in states.iter().enumerate() {
        if share.contains(&row) || found.rank.is_none() {
            let selected = query.selected(selection, state)?;
            integral_in(query, selected, region, &mut found, progress)?;
            found.states.pop_if(|_| !share.contains(&row));
        }
        progress.step()?;
    }
    let states = &states[share];

    let empty = found
        .states
        .iter()
        .filter(|state| state.total.is_nan())
        .count();
    let cause = match region {
        Region::Section(_) => "the plane cuts no solid or shell that has a value",
        Region::Cells => "no solid, shell or beam that counts has a value",
        Region::Boundary | Region::Grid(_) => "no solid or shell there has a value",
    };
    match empty {
        0 => {}
        _ if empty == states.len() => found.note(cause.into()),
        _ => found.note(format!("in {empty} of {} states, {cause}", states.len())),
    }
    Ok(found)
}

/// Adds one state to what has been `found`.
pub(crate) fn integral_in(
    query: &FieldQuery,
    selected: Selected,
    region: Region,
    found: &mut Integrals,
    progress: &Progress,
) -> Result<()> {
    let (model, state) = (query.model(), selected.state);
    let number = CellField::of_number(query, &selected, progress)?;
    let domain = &Domain::new(model, selected)?;
    let lowest = if region == Region::Cells { 1 } else { 2 };
    let ranks = (lowest..=3)
        .rev()
        .flat_map(|dimension| [false, true].map(|repeats| Rank { dimension, repeats }));
    let (mut sums, mut copies) = (Sums::default(), 0);
    for rank in ranks
        .filter(|&rank| found.rank.is_none_or(|known| known == rank))
        .collect::<Vec<_>>()
    {
        let (elements, has_others) = rank.elements(model, domain);
        // Some writers repeat a region as a part of its own.
        if found.states.is_empty() && model.parts().len() > 1 {
            copies = count_copies(domain, &elements);
        }
        let normal = if region == Region::Cells {
            normal_of_cells(domain, rank.dimension, &elements)
        } else {
            found.normal
        };
        let span = Span::of(model, domain, region, normal.is_some(), elements)?;
        if span.sides.is_empty() {
            continue;
        }
        let has_flux = span.has_normal && query.field().value_type == ValueType::Vector;
        let averaging = if query.averaging() == Averaging::None {
            Averaging::None
        } else {
            Averaging::Mean
        };
        let vector = has_flux
            .then(|| CellField::of_vector(query, averaging, &domain.selected, progress))
            .transpose()?;
        sums = span.sums(domain, &number, vector.as_ref());
        if sums.measure == 0.0 {
            continue;
        }
        (found.rank, found.normal) = (Some(rank), normal);
        found.dimension = rank.dimension - usize::from(region != Region::Cells);
        let names = CELL_NAMES[rank.dimension];
        if (1..=3).any(|other| other != rank.dimension && !domain.elements_of(other).is_empty()) {
            found.note(format!(
                "the selection has cells of several dimensions, and only its {names} count"
            ));
        }
        if has_others && !rank.repeats {
            found.note(format!("{names} that repeat others are left out"));
        }
        if has_flux && query.field().layers > 1 && query.choice().layer.is_extreme() {
            found.note(
                "the flux is that of layer 1; choose another, or the mean of the layers".into(),
            );
        }
        if sums.without_values > 0 {
            found.note("elements without a value are left out, also of the measure".into());
        }
        break;
    }
    if copies > 0 {
        found.note(format!("{copies} elements lie just where others do: they count again, and hide a boundary; choose parts"));
    }
    for note in number.notes {
        found.note(note);
    }
    model.check_files()?;
    let missing = if sums.measure == 0.0 { f64::NAN } else { 0.0 };
    found.states.push(Integral {
        state,
        measure: sums.measure,
        total: sums.total + missing,
        flux: sums.flux + missing,
        force: sums.force + missing,
        moment: sums.moment + missing,
    });
    Ok(())
}

impl Rank {
    /// Returns its elements, and whether its dimension has others. Parts that the user has chosen
    /// all count, whatever they lie on.
    fn elements(self, model: &Model, domain: &Domain) -> (Vec<u32>, bool) {
        let (mut elements, mesh) = (domain.elements_of(self.dimension), domain.mesh());
        let (hidden, count) = (&model.summary.hidden_parts, elements.len());
        let may_repeat = domain.selected.selection().has_all_parts()
            && (!hidden.is_empty() || mesh.blocks().any(|(block, _)| block.auxiliary));
        let repeats = |element: u32| {
            let element = mesh.element(element as usize);
            element.block.auxiliary || hidden.contains(&(element.part() as u32))
        };
        elements.retain(|&element| (may_repeat && repeats(element)) == self.repeats);
        let has_others = elements.len() < count;
        (elements, has_others)
    }
}

/// A region in one state.
struct Span {
    /// A side's number matters only on a boundary or a grid surface.
    sides: Vec<Side>,
    /// A section's plane may have been reversed.
    region: Region,
    /// It is -1 where it has.
    sense: f64,
    has_normal: bool,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    measure: f64,
    total: f64,
    flux: f64,
    force: DVec3,
    moment: DVec3,
    without_values: usize,
}

impl Add for Sums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            measure: self.measure + other.measure,
            total: self.total + other.total,
            flux: self.flux + other.flux,
            force: self.force + other.force,
            moment: self.moment + other.moment,
            without_values: self.without_values + other.without_values,
        }
    }
}

impl Span {
    fn of(
        model: &Model,
        domain: &Domain,
        region: Region,
        has_normal: bool,
        elements: Vec<u32>,
    ) -> Result<Self> {
        let whole = |elements: Vec<u32>| {
            elements
                .into_iter()
                .map(|element| Side { element, number: 0 })
                .collect()
        };
        let mut span = Self {
            sides: Vec::new(),
            region,
            sense: 1.0,
            has_normal,
        };
        match region {
            Region::Cells => span.sides = whole(elements),
            Region::Boundary => span.sides = open_sides(domain, &elements),
            Region::Grid(surface) => {
                span.sides = surface.sides(model, domain.mesh())?;
                span.sides
                    .retain(|side| elements.binary_search(&side.element).is_ok());
            }
            Region::Section(plane) => {
                for (plane, sense) in plane.either_way().into_iter().zip([1.0, -1.0]) {
                    if span.sides.is_empty() && !elements.is_empty() {
                        span.sides = whole(domain.cut_by(plane, &elements));
                        (span.region, span.sense) = (Region::Section(plane), sense);
                    }
                }
            }
        }
        Ok(span)
    }

    /// The tasks' sums are added in order, so that the last digit does not depend on the cores.
    fn sums(&self, domain: &Domain, number: &CellField, vector: Option<&CellField>) -> Sums {
        let of_task = |sides: &[Side]| {
            sides
                .iter()
                .map(|&side| self.sums_of(side, domain, number, vector))
                .fold(Sums::default(), Add::add)
        };
        let sums: Vec<Sums> = self.sides.par_chunks(CELLS_PER_TASK).map(of_task).collect();
        sums.into_iter().fold(Sums::default(), Add::add)
    }

    fn sums_of(
        &self,
        side: Side,
        domain: &Domain,
        number: &CellField,
        vector: Option<&CellField>,
    ) -> Sums {
        let mut sums = Sums::default();
        let Some(values) = number.in_element(domain.mesh(), side.element) else {
            return Sums {
                without_values: 1,
                ..sums
            };
        };
        let vectors = vector.map(|vector| vector.in_element(domain.mesh(), side.element));
        for piece in &domain.pieces(&domain.cell(side.element)) {
            let values = piece.share_of(&values);
            let vectors = vectors
                .as_ref()
                .map(|vectors| Some(piece.share_of(vectors.as_ref()?)));
            let add = |sample: Sample| {
                let amount = sample.size * number.number(interpolate(sample.weights, &values));
                sums.measure += sample.size;
                sums.total += amount;
                if self.has_normal {
                    let normal = if piece.dimension() == 1 {
                        sample.normal.cross(DVec3::Z)
                    } else {
                        self.sense * sample.normal
                    };
                    sums.force += amount * normal;
                    sums.moment += amount * sample.place.cross(normal);
                    if let Some(vectors) = &vectors {
                        let vector = vectors
                            .as_ref()
                            .map_or(DVec3::NAN, |vectors| interpolate(sample.weights, vectors));
                        sums.flux += sample.size * normal.dot(vector);
                    }
                }
            };
            match self.region {
                Region::Cells => piece.sample_whole(add),
                Region::Section(plane) => piece.sample_cut(plane, add),
                Region::Boundary | Region::Grid(_) => piece.sample_side(side.number as usize, add),
            }
        }
        sums
    }
}

fn normal_of_cells(domain: &Domain, dimension: usize, elements: &[u32]) -> Option<&'static str> {
    match dimension {
        2 => Some("that of each element, by the right hand around its nodes"),
        1 if lies_level(domain, elements) => Some("to the right of each line, seen from +z"),
        _ => None,
    }
}

/// Whether lines all lie at one z, as the edges of a plane model do.
fn lies_level(domain: &Domain, lines: &[u32]) -> bool {
    let mut heights = lines
        .iter()
        .flat_map(|&line| domain.places_of(&domain.cell(line)))
        .map(|place| place.z);
    heights
        .next()
        .is_some_and(|first| heights.all(|z| z == first))
}
