//! Shares the bytes that slabs point into, whether they are mapped or owned.
//!
//! Touching a map costs a page fault for each small page. So a map may come with a copier, which
//! reads the same bytes into a buffer, and is quicker for a single pass over small pages. So may an
//! owner that reads its bytes only when they are first looked at.

use std::ops::{Deref, Range};
use std::sync::Arc;

use super::{Real, pages};

/// A cheaply cloned piece of a memory map or of an owned buffer.
#[derive(Clone)]
pub struct Bytes {
    owner: Arc<dyn AsRef<[u8]> + Send + Sync>,
    range: Range<usize>,
    copier: Option<Copier>,
    is_mapped: bool,
}

/// Fills a buffer with the owner's bytes from an offset on, and says whether it could.
type Copier = Arc<dyn Fn(usize, &mut [u8]) -> bool + Send + Sync>;

impl Bytes {
    pub fn new(owner: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self::shared(Arc::new(owner))
    }

    pub(super) fn shared(owner: Arc<dyn AsRef<[u8]> + Send + Sync>) -> Self {
        let len = (*owner).as_ref().len();
        Self::deferred(owner, len)
    }

    /// Wraps `len` bytes without a look at them.
    pub fn deferred(owner: Arc<dyn AsRef<[u8]> + Send + Sync>, len: usize) -> Self {
        Self {
            range: 0..len,
            owner,
            copier: None,
            is_mapped: false,
        }
    }

    /// Wraps a map of a file.
    pub fn mapped(map: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self {
            is_mapped: true,
            ..Self::new(map)
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.range.end - self.range.start
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Says that all of the bytes are about to be read.
    pub fn fetch(&self) {
        if self.is_mapped {
            pages::fetch(self);
        }
    }

    /// Gives the whole of an owner a way to copy its bytes without touching its pages.
    pub fn with_copier(
        self,
        copier: impl Fn(usize, &mut [u8]) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self {
            copier: Some(Arc::new(copier)),
            ..self
        }
    }

    /// Mapping small pages and unmapping them costs more than copying them through the cache. Large
    /// ones cost little, and so do the pages of a map that a pass over sparse rows never touches.
    pub(super) fn is_cheaper_copied(&self, is_dense: bool) -> bool {
        self.copier.is_some() && (!self.is_mapped || is_dense && !pages::has_large_pages(self))
    }

    pub(super) fn copy(&self, offset: usize, out: &mut [u8]) -> bool {
        self.copier
            .as_ref()
            .is_some_and(|copier| copier(self.range.start + offset, out))
    }

    /// Wraps numbers, which stay in the machine's byte order.
    pub fn of_numbers<T: Real>(values: Vec<T>) -> Self {
        Self::new(Numbers(values))
    }

    /// Returns `None` where the range does not lie inside.
    pub fn slice(&self, range: Range<usize>) -> Option<Self> {
        self.get(range.clone())?;
        Some(Self {
            range: self.range.start + range.start..self.range.start + range.end,
            ..self.clone()
        })
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &(*self.owner).as_ref()[self.range.clone()]
    }
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

struct Numbers<T>(Vec<T>);

impl<T: bytemuck::Pod> AsRef<[u8]> for Numbers<T> {
    fn as_ref(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }
}
