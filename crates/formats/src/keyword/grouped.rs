//! A reader whose meshes have the deck's sets as groups, and which leaves all else to another.

use std::sync::Arc;

use fringeview_model::{Crack, Group, Mesh, Progress, Reader, Result, Slab};
use parking_lot::Mutex;

use super::groups::Grouper;

pub(super) struct GroupedReader {
    inner: Arc<dyn Reader>,
    grouper: Grouper,
    copies: Mutex<Vec<Copied>>,
}

struct Copied {
    original: Arc<Mesh>,
    grouped: Arc<Mesh>,
}

impl Copied {
    fn new(original: &Arc<Mesh>, mut groups: Vec<Group>) -> Self {
        let mut grouped = Mesh::clone(original);
        groups.retain(|group| original.groups.iter().all(|own| own.name != group.name));
        grouped.groups.append(&mut groups);
        Self {
            original: original.clone(),
            grouped: Arc::new(grouped),
        }
    }

    fn is_in_use(&self) -> bool {
        Arc::strong_count(&self.original) > 1 || Arc::strong_count(&self.grouped) > 1
    }
}

impl GroupedReader {
    /// `groups` are those of the mesh `first`.
    pub fn new(
        inner: Arc<dyn Reader>,
        grouper: Grouper,
        first: &Arc<Mesh>,
        groups: Vec<Group>,
    ) -> Self {
        Self {
            inner,
            grouper,
            copies: Mutex::new(vec![Copied::new(first, groups)]),
        }
    }
}

impl Reader for GroupedReader {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        let original = self.inner.mesh(index)?;
        let mut copies = self.copies.lock();
        // An adaptive run has many meshes, which must not all stay in memory.
        copies.retain(Copied::is_in_use);
        let mut known = copies.iter();
        if let Some(copy) = known.find(|copy| Arc::ptr_eq(&copy.original, &original)) {
            return Ok(copy.grouped.clone());
        }
        let (groups, _) = self.grouper.groups(&original, &Progress::default())?;
        let copy = Copied::new(&original, groups);
        let grouped = copy.grouped.clone();
        copies.push(copy);
        Ok(grouped)
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        self.inner.coordinates(index)
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        self.inner.values(field, index)
    }

    fn alive(&self, index: usize) -> Result<Option<Vec<bool>>> {
        self.inner.alive(index)
    }

    fn are_alive(&self, index: usize, elements: &[usize]) -> Result<Option<Vec<bool>>> {
        self.inner.are_alive(index, elements)
    }

    fn curve(&self, curve: usize, progress: &Progress) -> Result<Vec<[f64; 2]>> {
        self.inner.curve(curve, progress)
    }

    fn attachment(&self, attachment: usize) -> Result<String> {
        self.inner.attachment(attachment)
    }

    fn cracks(&self, index: usize) -> Result<Vec<Crack>> {
        self.inner.cracks(index)
    }
}
