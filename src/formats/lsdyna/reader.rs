//! Reads any state by position. Values stay in short-lived maps of the one table that holds them.

use std::sync::Arc;

use rayon::prelude::*;

use super::control::{Control, Deletion, Motion};
use super::cursor::Cursor;
use super::fields::{Origin, Piece};
use super::geometry::CHUNK;
use super::layout::{Layout, Table};
use super::states::Place;
use crate::error::Result;
use crate::formats::source::Source;
use crate::model::{Bytes, Mesh, Precision, Reader, Real, Slab};

pub(super) struct StateReader {
    pub control: Control,
    pub layout: Layout,
    pub mesh: Arc<Mesh>,
    /// The root, then the members.
    pub files: Vec<Source>,
    pub places: Vec<Place>,
    /// One for each field.
    pub origins: Vec<Origin>,
}

impl StateReader {
    fn map(&self, table: &Table, index: usize) -> Result<Bytes> {
        let place = self.places[index];
        Cursor::new(&self.files[place.file], self.control.format, place.word + table.start).peek(table.words())
    }

    fn slab(&self, piece: &Piece, index: usize) -> Result<Slab> {
        let (table, format) = (&piece.table, self.control.format);
        let rows =
            Slab::packed(table.entities.clone(), self.map(table, index)?, format.number(), format.order, piece.width);
        Ok(Slab { row_stride: table.row_words, layers: piece.layers.clone(), surfaces: piece.surfaces, ..rows })
    }

    /// The coordinates or the displacements, whichever of the two the file stores.
    fn motion(&self, wanted: Motion, index: usize) -> Result<Option<Vec<Slab>>> {
        let Some(table) = &self.layout.motion else { return Ok(None) };
        let sign = if wanted == Motion::Coordinates { 1.0 } else { -1.0 };
        let slab = match self.control.format.precision {
            _ if wanted == self.control.node_output.motion => self.slab(&Piece::whole_rows(table), index)?,
            Precision::Single => self.plus_initial::<f32>(table, sign, index)?,
            Precision::Double => self.plus_initial::<f64>(table, sign, index)?,
        };
        Ok(Some(vec![slab]))
    }

    fn plus_initial<T: Real>(&self, table: &Table, sign: f64, index: usize) -> Result<Slab> {
        let (format, bytes) = (self.control.format, self.map(table, index)?);
        let mut values = vec![T::zeroed(); table.words()];
        let initial = self.mesh.nodes.as_flattened().par_chunks(CHUNK);
        let chunks = (values.par_chunks_mut(CHUNK), bytes.par_chunks(CHUNK * format.size()), initial);
        chunks.into_par_iter().for_each(|(values, bytes, initial)| {
            format.decode_reals(bytes, values, T::narrow);
            for (value, initial) in values.iter_mut().zip(initial) {
                *value = T::narrow((*value).into() + sign * initial);
            }
        });
        Ok(Slab::owned(table.entities.clone(), values, 3))
    }
}

impl Reader for StateReader {
    fn mesh(&self, _index: usize) -> Result<Arc<Mesh>> {
        Ok(self.mesh.clone())
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        self.motion(Motion::Coordinates, index)
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        match &self.origins[field] {
            Origin::Stored(pieces) => pieces.iter().map(|piece| self.slab(piece, index)).collect(),
            Origin::Displacement => Ok(self.motion(Motion::Displacements, index)?.unwrap_or_default()),
        }
    }

    fn alive(&self, index: usize) -> Result<Option<Vec<bool>>> {
        let Some(table) = &self.layout.deletion else { return Ok(None) };
        let mut flags = vec![false; table.words()];
        self.control.format.decode_reals(&self.map(table, index)?, &mut flags, |part| part != 0.0);
        if !bytemuck::cast_slice::<bool, u8>(&flags).contains(&0) {
            return Ok(None);
        }
        if self.control.deletion == Deletion::ByNode {
            let is_whole = |element| self.mesh.element(element).cell().nodes.iter().all(|&node| flags[node as usize]);
            flags = (0..self.mesh.element_count()).into_par_iter().map(is_whole).collect();
        }
        Ok(Some(flags))
    }
}
