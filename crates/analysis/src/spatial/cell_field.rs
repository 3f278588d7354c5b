//! A query's values in one state, as each cell has them at its nodes.

use fringeview_model::{Choice, ElementKind, Location, Mesh, Progress, Result, ValueType};
use glam::DVec3;
use rayon::prelude::*;

use super::piece::AtNodes;
use crate::{
    Averaging, ComplexPart, Component, Derived, ElementValues, Evaluator, FieldQuery, Selected,
    average,
};

pub(super) struct CellField {
    location: Location,
    /// A scalar has one, and a vector three.
    columns: Vec<Vec<f64>>,
    /// The columns at the nodes, for each kind of element. It is empty without averaging.
    averaged: Vec<(ElementKind, Vec<Vec<f64>>)>,
    pub notes: Vec<String>,
}

impl CellField {
    /// A magnitude is taken of the interpolated vector, so that it vanishes in a vortex's eye.
    pub fn of_number(query: &FieldQuery, selected: &Selected, progress: &Progress) -> Result<Self> {
        let (field, choice) = (query.field(), query.choice());
        let is_plain_length = choice.component == Component::Derived(Derived::Magnitude)
            && field.value_type == ValueType::Vector
            && (field.layers == 1 || !choice.layer.is_combined())
            && matches!(choice.complex, ComplexPart::Real | ComplexPart::Imaginary)
            && query.averaging() == Averaging::None
            && query.minus().is_none()
            && query.envelope().is_none();
        match is_plain_length {
            true => Self::read(
                &[0, 1, 2].map(|axis| query.of_axis(axis)),
                Averaging::None,
                selected,
                progress,
            ),
            false => Self::read(
                std::slice::from_ref(query),
                query.averaging(),
                selected,
                progress,
            ),
        }
    }

    /// Returns the vector that the query is of, in the global axes.
    pub fn of_vector(
        query: &FieldQuery,
        averaging: Averaging,
        selected: &Selected,
        progress: &Progress,
    ) -> Result<Self> {
        Self::read(
            &[0, 1, 2].map(|axis| query.in_global_axes().of_axis(axis)),
            averaging,
            selected,
            progress,
        )
    }

    fn read(
        queries: &[FieldQuery],
        averaging: Averaging,
        selected: &Selected,
        progress: &Progress,
    ) -> Result<Self> {
        let mut field = Self::of_columns(queries[0].field().location, Vec::new());
        for query in queries {
            let mut evaluator = Evaluator::<f64>::default();
            field.notes = evaluator
                .evaluate(query, selected, progress)?
                .notes()
                .collect();
            field.columns.push(evaluator.into_values());
        }
        if averaging != Averaging::None && field.location != Location::Node {
            field.average(selected, averaging);
            field.notes.push(format!(
                "{} is brought to the nodes: {}",
                queries[0].field().name,
                averaging.label()
            ));
        }
        Ok(field)
    }

    pub fn of_columns(location: Location, columns: Vec<Vec<f64>>) -> Self {
        Self {
            location,
            columns,
            averaged: Vec::new(),
            notes: Vec::new(),
        }
    }

    fn average(&mut self, selected: &Selected, averaging: Averaging) {
        let (mesh, counts, location) = (&*selected.mesh, selected.elements(), self.location);
        for kind in ElementKind::ALL {
            if mesh.has_kind(kind) {
                let at_nodes = |values: &Vec<f64>| {
                    average(
                        mesh,
                        kind,
                        &counts,
                        ElementValues { location, values },
                        averaging,
                    )
                };
                self.averaged
                    .push((kind, self.columns.par_iter().map(at_nodes).collect()));
            }
        }
    }

    /// Whether each element has one value throughout.
    pub fn is_stepped(&self) -> bool {
        self.location == Location::Element && self.averaged.is_empty()
    }

    /// Returns `None` unless the element has a value at each of its nodes.
    #[inline]
    pub fn in_element(&self, mesh: &Mesh, index: u32) -> Option<AtNodes> {
        let element = mesh.element(index as usize);
        let averaged = self
            .averaged
            .iter()
            .find(|(kind, _)| *kind == element.block.kind);
        let (columns, location) = averaged
            .map_or((&self.columns, self.location), |(_, columns)| {
                (columns, Location::Node)
            });
        let value = |entry: usize| match &columns[..] {
            [x, y, z] => DVec3::new(x[entry], y[entry], z[entry]),
            scalar => DVec3::new(scalar[0][entry], 0.0, 0.0),
        };
        let nodes = element.cell().nodes;
        let values: AtNodes = match location {
            Location::Node => nodes.iter().map(|&node| value(node as usize)).collect(),
            Location::Element => AtNodes::from_elem(value(index as usize), nodes.len()),
            Location::ElementNode => element.element_nodes().map(value).collect(),
            Location::Part => return None,
        };
        values
            .iter()
            .all(|value| value.is_finite())
            .then_some(values)
    }

    /// Returns the query's number, from what has been interpolated.
    #[inline]
    pub fn number(&self, value: DVec3) -> f64 {
        if self.columns.len() == 1 {
            value.x
        } else {
            value.length()
        }
    }
}
