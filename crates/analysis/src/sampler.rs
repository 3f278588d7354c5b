//! One number for each entity, in any state: what fringes, ranges, histories and hot spots are made of.

use std::sync::Arc;

use fringeview_model::{Field, FieldData, Location, Mesh, Model, Real, Result};

use super::comparison::{Comparison, Gap};
use super::placeholders::drop_placeholders;
use super::{Pick, entities_of, scalar, scalar_into, shown_elements};

#[derive(Clone, Copy)]
pub struct Sampler<'a> {
    pub model: &'a Model,
    pub field: usize,
    pub pick: Pick,
    pub minus: Option<&'a Comparison>,
}

impl<'a> Sampler<'a> {
    pub fn described(&self) -> &'a Field {
        &self.model.fields()[self.field]
    }

    /// `mesh` is the state's, and `values` a buffer to reuse.
    pub fn read<T: Real>(
        &self,
        state: usize,
        mesh: &Arc<Mesh>,
        values: &mut Vec<T>,
    ) -> Result<Option<Gap>> {
        let data = &FieldData {
            is_read_once: true,
            ..self.model.data(self.field, state, mesh)?
        };
        let field = self.described();
        let Some(minus) = self.minus else {
            scalar_into(field, data, self.pick, values);
            self.model.check_files()?;
            return Ok(
                (self.pick.drop_placeholders && drop_placeholders(values) > 0)
                    .then_some(Gap::Placeholders),
            );
        };
        let gap = minus.subtract(
            (self.model, state, mesh),
            (field, self.pick),
            &scalar(field, data, self.pick),
            values,
        );
        self.model
            .check_files()
            .and(minus.other.check_files())
            .and(gap)
    }

    /// A flag for each entity: whether it belongs to a living element of the flagged parts.
    pub fn counted(&self, state: usize, mesh: &Mesh, parts: Option<&[bool]>) -> Result<Vec<bool>> {
        let shown = shown_elements(mesh, parts, self.model.alive(state, mesh)?);
        Ok(match self.described().location {
            Location::Element => shown,
            location => entities_of(mesh, &shown, location, self.model.parts().len()),
        })
    }
}
