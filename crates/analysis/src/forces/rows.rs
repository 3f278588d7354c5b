//! The stored numbers of a few entities, without decoding the rest of a field.

use std::collections::HashMap;

use fringeview_model::{Entities, Location, Mesh, Model, Result, Slab};

pub(super) struct Rows {
    location: Location,
    /// A slab that lists its entities comes with the row of each.
    slabs: Vec<(Slab, HashMap<u32, usize>)>,
}

/// One entity's numbers.
pub(super) struct Row<'a> {
    pub slab: &'a Slab,
    row: usize,
}

impl Rows {
    pub fn read(model: &Model, field: usize, state: usize, mesh: &Mesh) -> Result<Self> {
        let with_rows = |slab: Slab| {
            let rows = match &slab.entities {
                Entities::Run(_) => HashMap::new(),
                Entities::Listed(listed) => listed.iter().copied().zip(0..).collect(),
            };
            (slab, rows)
        };
        let slabs = model
            .data(field, state, mesh)?
            .slabs
            .into_iter()
            .map(with_rows)
            .collect();
        Ok(Self {
            location: model.fields()[field].location,
            slabs,
        })
    }

    /// A field that the model lacks has no rows.
    pub fn read_if(model: &Model, field: Option<usize>, state: usize, mesh: &Mesh) -> Result<Self> {
        match field {
            Some(field) => Self::read(model, field, state, mesh),
            None => Ok(Self {
                location: Location::Element,
                slabs: Vec::new(),
            }),
        }
    }

    /// Returns the row that holds at one of an element's nodes, given by its place among them.
    pub fn at(&self, mesh: &Mesh, element: usize, corner: usize) -> Option<Row<'_>> {
        let entity = match self.location {
            Location::Element => element,
            Location::ElementNode => mesh.element(element).element_nodes().start + corner,
            Location::Node => mesh.element(element).cell().nodes[corner] as usize,
            Location::Part => return None,
        };
        self.slabs.iter().rev().find_map(|(slab, rows)| {
            let row = match &slab.entities {
                Entities::Run(run) => run.contains(&entity).then(|| entity - run.start),
                Entities::Listed(_) => rows.get(&(entity as u32)).copied(),
            };
            Some(Row { slab, row: row? })
        })
    }

    /// Returns the numbers of an element that has one of each.
    pub fn of_element<const N: usize>(&self, mesh: &Mesh, element: usize) -> Option<[f64; N]> {
        self.at(mesh, element, 0)?.layer(0)
    }
}

impl Row<'_> {
    /// Returns `None` where a number is missing, or there are not `N`.
    pub fn layer<const N: usize>(&self, layer: usize) -> Option<[f64; N]> {
        if self.slab.columns.len() != N {
            return None;
        }
        let mut values = [0.0_f64; N];
        for (component, value) in values.chunks_mut(1).enumerate() {
            self.slab.read(layer, component, self.row, value);
        }
        values
            .iter()
            .all(|value| value.is_finite())
            .then_some(values)
    }
}
