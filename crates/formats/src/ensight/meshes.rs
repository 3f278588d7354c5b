//! The mesh of each geometry step, read on request.
//!
//! Steps whose elements are the base step's share its mesh and differ only in their coordinates.
//! Any other step has a mesh of its own, which lives as long as someone uses it.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use fringeview_model::{Mesh, Result, Slab};
use parking_lot::Mutex;

use super::geometry::{self, Geometry};
use super::layout::Layout;
use super::mesh::{self, Builder};
use super::timeline::Series;

pub(super) struct Meshes {
    series: Series,
    pub builder: Builder,
    base_step: usize,
    base: Loaded,
    coordinates_only: bool,
    /// Never locked while a file is read: reading runs on the thread pool, which may re-enter here.
    known: Mutex<Known>,
}

#[derive(Clone)]
struct Loaded {
    mesh: Arc<Mesh>,
    layout: Arc<Layout>,
}

#[derive(Default)]
struct Known {
    steps: HashMap<usize, (Weak<Mesh>, Arc<Layout>)>,
    /// Keeps the newest mesh alive between two requests.
    newest: Option<Arc<Mesh>>,
}

impl Known {
    fn get(&self, step: usize) -> Option<Loaded> {
        let (mesh, layout) = self.steps.get(&step)?;
        Some(Loaded {
            mesh: mesh.upgrade()?,
            layout: layout.clone(),
        })
    }
}

impl Meshes {
    /// `base` is the geometry of `base_step`. With `coordinates_only` no other file's elements are
    /// read.
    pub fn new(
        series: Series,
        builder: Builder,
        base_step: usize,
        base: &Geometry,
        coordinates_only: bool,
    ) -> Result<Self> {
        let layout = Arc::new(Layout::of(base));
        let base = Loaded {
            mesh: Arc::new(builder.build(base, &layout)?),
            layout,
        };
        Ok(Self {
            series,
            builder,
            base_step,
            base,
            coordinates_only,
            known: Mutex::default(),
        })
    }

    pub fn can_change(&self) -> bool {
        self.series.steps.len() > 1 && !self.coordinates_only
    }

    /// A step's geometry. What its unchanged parts leave out comes from the last step that gives
    /// it.
    fn read(&self, step: usize) -> Result<Geometry> {
        let mut geometry = geometry::read(self.series.place(step)?)?;
        let mut lacking: Vec<_> = geometry
            .parts
            .iter_mut()
            .filter(|part| part.keeps_elements && !part.has_elements())
            .collect();
        for earlier in (0..step).rev() {
            if lacking.is_empty() {
                break;
            }
            let before = geometry::read(self.series.place(earlier)?)?;
            lacking.retain_mut(|part| {
                let Some(old) = before.parts.iter().find(|old| old.part.id == part.part.id) else {
                    return false;
                };
                if part.nodes.count == 0 {
                    part.nodes = old.nodes.clone();
                }
                (part.sections, part.grid) = (old.sections.clone(), old.grid.clone());
                old.keeps_elements && !old.has_elements()
            });
        }
        Ok(geometry)
    }

    pub fn mesh(&self, step: usize) -> Result<Arc<Mesh>> {
        if let Some(loaded) = self.loaded(step) {
            return Ok(loaded.mesh);
        }
        let geometry = self.read(step)?;
        let layout = Layout::of(&geometry);
        let mesh = self.builder.build(&geometry, &layout)?;
        let fresh = if layout == *self.base.layout && mesh::same_topology(&mesh, &self.base.mesh) {
            self.base.clone()
        } else {
            Loaded {
                mesh: Arc::new(mesh),
                layout: Arc::new(layout),
            }
        };
        let mut known = self.known.lock();
        let Loaded { mesh, layout } = known.get(step).unwrap_or(fresh);
        known.newest = Some(mesh.clone());
        known.steps.retain(|_, (mesh, _)| mesh.strong_count() > 0);
        known.steps.insert(step, (Arc::downgrade(&mesh), layout));
        Ok(mesh)
    }

    pub fn layout(&self, step: usize) -> Result<Arc<Layout>> {
        match self.loaded(step) {
            Some(loaded) => Ok(loaded.layout),
            None => Ok(Arc::new(Layout::of(&self.read(step)?))),
        }
    }

    /// Returns `None` where the step's mesh has them.
    pub fn coordinates(&self, step: usize) -> Result<Option<Vec<Slab>>> {
        if step == self.base_step || !Arc::ptr_eq(&self.mesh(step)?, &self.base.mesh) {
            return Ok(None);
        }
        self.base.layout.coordinates(&self.read(step)?).map(Some)
    }

    fn loaded(&self, step: usize) -> Option<Loaded> {
        if step == self.base_step || self.coordinates_only {
            return Some(self.base.clone());
        }
        self.known.lock().get(step)
    }
}
