//! The values of one variable in one step.

mod flow;
mod material;
mod sections;

use std::collections::HashMap;

pub(super) use flow::{Flow, read_file as read_flow_file, variables as flow_variables};
use fringeview_model::{Entities, Error, Location, Result, Slab};

use super::dataset::Variable;
use super::geometry;
use super::layout::Layout;
use super::stream::Place;

/// Says what a variable's files hold.
pub(super) enum Content {
    Real,
    /// A real and an imaginary file.
    Complex,
    /// There is no file, but a value for each step.
    Constant(Vec<f64>),
    Flow(Flow),
    /// This is read from the file of material ids, and the two of mixed ids and values.
    Material,
    /// These are read from the same files, for the listed materials.
    Fractions(Vec<i64>),
    ReleaseTime,
}

/// `part_indices` gives each part number's place among the model's parts.
pub(super) fn read(
    variable: &Variable,
    step: usize,
    layout: &Layout,
    part_indices: &HashMap<i64, u32>,
) -> Result<Vec<Slab>> {
    // The files of one variable have one time set, but some may hold for all time.
    let places = variable
        .series
        .iter()
        .filter(|series| !series.steps.is_empty());
    let places = places.map(|series| series.place(step.min(series.steps.len() - 1)));
    let places: Vec<&Place> = places.collect::<Result<_>>()?;
    let per_part = |values: Vec<(i64, f64)>| {
        let known = values
            .into_iter()
            .filter_map(|(id, value)| Some((*part_indices.get(&id)?, value)));
        let (parts, values): (Vec<u32>, Vec<f64>) = known.unzip();
        vec![Slab::owned(Entities::Listed(parts.into()), values, 1)]
    };
    match &variable.content {
        Content::Real if variable.location == Location::Part => {
            Ok(per_part(sections::per_part(places[0], layout)?))
        }
        Content::Real => sections::read(places[0], variable, layout),
        Content::Complex => {
            let [real, imaginary] =
                [0, 1].map(|half| sections::read(places[half], variable, layout));
            let misfit = || {
                Error::damaged(
                    &places[1].path,
                    "it has values in other places than its real part",
                )
            };
            paired(real?, imaginary?).ok_or_else(misfit)
        }
        Content::Constant(values) => Ok(per_part(
            layout.parts.keys().map(|&id| (id, values[step])).collect(),
        )),
        Content::Flow(flow) => flow.read(places[0], layout),
        Content::Material => material::main_materials(&places, layout),
        Content::Fractions(numbers) => material::fractions(&places, layout, numbers),
        Content::ReleaseTime => {
            let times = geometry::emitters(places[0])?.1;
            Ok(vec![Slab::owned(Entities::Run(0..times.len()), times, 1)])
        }
    }
}

fn paired(mut real: Vec<Slab>, mut imaginary: Vec<Slab>) -> Option<Vec<Slab>> {
    for half in [&mut real, &mut imaginary] {
        half.sort_by_key(|slab| slab.entities.at(0));
    }
    let pair = |(real, imaginary): (Slab, Slab)| {
        let alike = match (&real.entities, &imaginary.entities) {
            (Entities::Run(one), Entities::Run(other)) => one == other,
            (Entities::Listed(one), Entities::Listed(other)) => one == other,
            _ => false,
        };
        alike.then(|| Slab {
            imaginary: Some(Box::new(imaginary)),
            ..real
        })
    };
    (real.len() == imaginary.len()).then(|| real.into_iter().zip(imaginary).map(pair).collect())?
}
