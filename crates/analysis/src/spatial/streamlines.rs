//! Lines that follow a vector field through one state.

use fringeview_model::{Choice, Error, Location, Progress, Result, ValueType};
use glam::DVec3;
use rayon::prelude::*;

use super::cell_field::CellField;
use super::integral::check_has_places;
use super::locator::{Locator, Spot};
use super::plane::SectionPlane;
use super::seeds::Seeds;
use super::tracer::{End, Tracer};
use crate::{Averaging, FieldQuery, Selected};

/// Unless its length is given, a line ends after so many diagonals of the mesh.
const LONGEST: f64 = 4.0;
const MOST_STEPS: usize = 20_000;
/// All lines together take no more steps each way, which bounds their memory.
const MOST_STEPS_IN_ALL: usize = 4_000_000;

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Default,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    serde::Serialize,
    serde::Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    /// With the flow
    #[default]
    Forward,
    /// Against the flow
    Backward,
    Both,
}

impl Choice for Direction {
    fn label(self) -> &'static str {
        match self {
            Self::Forward => "Downstream",
            Self::Backward => "Upstream",
            Self::Both => "Both ways",
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Tracing {
    pub seeds: Vec<Seeds>,
    /// How many seeds a line, a plane or a part gives.
    pub count: usize,
    pub direction: Direction,
    /// How far a line runs each way. Without it, one also ends where it returns to its seed.
    pub length: Option<f64>,
    /// The lines stay in this plane, and follow what the vector has along it.
    pub slice: Option<SectionPlane>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StreamPoint {
    /// How long the flow takes from the seed. It is negative upstream.
    pub time: f64,
    pub place: DVec3,
    pub spot: Spot,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Streamlines {
    /// There is one for each seed, in the direction of the flow. A seed outside has no points.
    pub lines: Vec<Vec<StreamPoint>>,
    /// Whether they run on shells, since there are no solids.
    pub are_on_shells: bool,
    /// These say how the vector was averaged, and which layer it is from.
    pub methods: Vec<String>,
    pub notes: Vec<String>,
}

/// Follows the vector that the query is of, through the locator's cells of the highest dimension.
pub fn streamlines(
    query: &FieldQuery,
    selected: &Selected,
    locator: &Locator,
    tracing: &Tracing,
    progress: &Progress,
) -> Result<Streamlines> {
    let (model, field) = (query.model(), query.field());
    check_has_places(field)?;
    if field.value_type != ValueType::Vector {
        return Err(Error::request(format!(
            "streamlines follow a vector, and {} is none",
            field.name
        )));
    }
    let Some((dimension, [low, high])) =
        locator.main_cells().filter(|&(dimension, _)| dimension > 1)
    else {
        let notes = vec!["no solid or shell counts, so there are no streamlines".into()];
        return Ok(Streamlines {
            notes,
            ..Streamlines::default()
        });
    };
    let averaging = if field.location == Location::Element {
        Averaging::Mean
    } else {
        Averaging::None
    };
    let vector = CellField::of_vector(query, averaging, selected, progress)?;
    let mut seeds = Vec::new();
    for source in &tracing.seeds {
        seeds.extend(source.points(tracing.count, model, &locator.domain, dimension)?);
    }
    let most_steps = (MOST_STEPS_IN_ALL / seeds.len().max(1)).min(MOST_STEPS);
    let trace = |&seed: &DVec3| {
        progress.check()?;
        let mut tracer = Tracer::new(locator, &vector, dimension, tracing.slice, most_steps);
        let (length, closes) = (
            tracing.length.unwrap_or(LONGEST * low.distance(high)),
            tracing.length.is_none(),
        );
        let sense = if tracing.direction == Direction::Backward {
            -1.0
        } else {
            1.0
        };
        let (mut line, end) = tracer.follow(seed, sense, length, closes);
        let mut ends = vec![end];
        if tracing.direction == Direction::Backward {
            line.reverse();
        } else if tracing.direction == Direction::Both && end != End::Closed {
            let (upstream, end) = tracer.follow(seed, -1.0, length, closes);
            line.splice(..0, upstream.into_iter().skip(1).rev());
            ends.push(end);
        }
        Ok((line, ends))
    };
    let (lines, ends): (Vec<_>, Vec<Vec<End>>) =
        seeds.par_iter().map(trace).collect::<Result<_>>()?;
    model.check_files()?;
    let mut notes = Vec::from_iter(
        seeds
            .is_empty()
            .then(|| "there are no seeds: the plane or the part has no cells".to_owned()),
    );
    for (end, words) in [
        (
            End::Outside,
            "lie outside the cells that count and have a value".to_owned(),
        ),
        (End::StillAtSeed, "lie where nothing flows".into()),
        (
            End::TooManySteps,
            format!("give lines that are cut short after {most_steps} steps"),
        ),
    ] {
        let count = ends.iter().filter(|ends| ends.contains(&end)).count();
        notes.extend((count > 0).then(|| format!("{count} of {} seeds {words}", seeds.len())));
    }
    let mut methods: Vec<String> = field.methods.iter().map(|&method| method.into()).collect();
    methods.extend((averaging != Averaging::None).then(|| averaging.label().into()));
    methods.extend((field.layers > 1).then(|| query.of_axis(0).choice().layer.label()));
    methods.extend(field.complex.then(|| "real part".into()));
    Ok(Streamlines {
        lines,
        are_on_shells: dimension == 2,
        methods,
        notes,
    })
}
