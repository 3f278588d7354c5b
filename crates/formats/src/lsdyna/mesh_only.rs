//! The reader of a file that has no states.

use std::sync::Arc;

use fringeview_model::{Mesh, Reader, Result, Slab};

pub(super) struct MeshOnly(pub Arc<Mesh>);

impl Reader for MeshOnly {
    fn mesh(&self, _index: usize) -> Result<Arc<Mesh>> {
        Ok(self.0.clone())
    }

    fn coordinates(&self, _index: usize) -> Result<Option<Vec<Slab>>> {
        Ok(None)
    }

    fn values(&self, _field: usize, _index: usize) -> Result<Vec<Slab>> {
        Ok(Vec::new())
    }
}
