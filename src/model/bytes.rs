//! Bytes that slabs point into.

use std::ops::{Deref, Range};
use std::sync::Arc;

use super::Real;

/// A cheaply cloned piece of a memory map or of an owned buffer.
#[derive(Clone)]
pub(crate) struct Bytes {
    owner: Arc<dyn AsRef<[u8]> + Send + Sync>,
    range: Range<usize>,
    copier: Option<Copier>,
}

/// Fills a buffer with the owner's bytes from an offset on, and says whether it could.
type Copier = Arc<dyn Fn(usize, &mut [u8]) -> bool + Send + Sync>;

impl Bytes {
    pub fn new(owner: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self::shared(Arc::new(owner))
    }

    pub(super) fn shared(owner: Arc<dyn AsRef<[u8]> + Send + Sync>) -> Self {
        Self { range: 0..(*owner).as_ref().len(), owner, copier: None }
    }

    /// For a whole map whose bytes can also be had without touching it.
    pub fn with_copier(self, copier: impl Fn(usize, &mut [u8]) -> bool + Send + Sync + 'static) -> Self {
        Self { copier: Some(Arc::new(copier)), ..self }
    }

    pub(super) fn has_copier(&self) -> bool {
        self.copier.is_some()
    }

    pub(super) fn copy(&self, offset: usize, out: &mut [u8]) -> bool {
        self.copier.as_ref().is_some_and(|copier| copier(self.range.start + offset, out))
    }

    /// In the machine's byte order.
    pub fn of_numbers<T: Real>(values: Vec<T>) -> Self {
        Self::new(Numbers(values))
    }

    /// `None` where the range does not lie inside.
    pub fn slice(&self, range: Range<usize>) -> Option<Self> {
        self.get(range.clone())?;
        Some(Self { range: self.range.start + range.start..self.range.start + range.end, ..self.clone() })
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &(*self.owner).as_ref()[self.range.clone()]
    }
}

struct Numbers<T>(Vec<T>);

impl<T: bytemuck::Pod> AsRef<[u8]> for Numbers<T> {
    fn as_ref(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }
}
