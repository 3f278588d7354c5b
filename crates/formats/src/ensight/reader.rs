//! Reads states from the pieces of a model: one dataset, or several servers' and particles beside
//! them.

use std::path::PathBuf;
use std::sync::{Arc, Weak};

use fringeview_model::{Cloud, Entities, Error, Location, Mesh, Progress, Reader, Result, Slab};
use parking_lot::Mutex;
use rayon::prelude::*;

use super::companions::Points;
use super::layout::shifted;
use super::mesh;
use super::piece::{Piece, TimedVariable};

#[derive(Default)]
pub(super) struct Pieces {
    pub path: PathBuf,
    pub pieces: Vec<Piece>,
    pub part_count: usize,
    /// Lists, for each field, the pieces that have it.
    pub fields: Vec<Vec<(usize, TimedVariable)>>,
    pub curves: Vec<Points>,
    pub joined: Mutex<Joined>,
}

/// The meshes that were joined from several, as long as someone uses them.
#[derive(Default)]
pub(super) struct Joined {
    known: Vec<(Vec<Arc<Mesh>>, Weak<Mesh>)>,
    /// Keeps the newest alive between two requests.
    newest: Option<Arc<Mesh>>,
}

impl Joined {
    fn get(&self, meshes: &[Arc<Mesh>]) -> Option<Arc<Mesh>> {
        let same = |known: &[Arc<Mesh>]| {
            known
                .iter()
                .map(Arc::as_ptr)
                .eq(meshes.iter().map(Arc::as_ptr))
        };
        self.known
            .iter()
            .filter(|(known, _)| same(known))
            .find_map(|(_, joined)| joined.upgrade())
    }
}

impl Pieces {
    /// The mesh of each piece; `None` where it is absent.
    fn meshes(&self, index: usize) -> Result<Vec<Option<Arc<Mesh>>>> {
        self.pieces
            .par_iter()
            .map(|piece| {
                piece.steps[index]
                    .map(|step| piece.meshes.mesh(step))
                    .transpose()
            })
            .collect()
    }

    /// Returns where the clouds lie once the pieces' meshes are joined.
    fn clouds(&self, meshes: &[Option<Arc<Mesh>>]) -> Vec<Cloud> {
        let (mut clouds, mut node, mut element) = (Vec::new(), 0, 0);
        for (piece, mesh) in self.pieces.iter().zip(meshes) {
            let (first_node, first_element) = (node, element);
            if let Some(mesh) = mesh {
                node += mesh.nodes.len();
                element += mesh.element_count();
            }
            if piece.is_cloud {
                clouds.push(Cloud {
                    nodes: first_node..node,
                    elements: first_element..element,
                });
            }
        }
        clouds
    }

    /// Returns where each piece's entities start.
    fn starts(&self, location: Location, index: usize) -> Result<Vec<usize>> {
        if self.pieces.len() == 1 || location == Location::Part {
            return Ok(vec![0; self.pieces.len()]);
        }
        let count = |mesh: Arc<Mesh>| {
            if location == Location::Node {
                mesh.nodes.len()
            } else {
                mesh.element_count()
            }
        };
        let counts = self
            .meshes(index)?
            .into_iter()
            .map(|mesh| mesh.map_or(0, count));
        Ok(counts
            .scan(0, |next, count| {
                Some(std::mem::replace(next, *next + count))
            })
            .collect())
    }
}

impl Reader for Pieces {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        let of_pieces = self.meshes(index)?;
        let meshes: Vec<Arc<Mesh>> = of_pieces.iter().flatten().cloned().collect();
        if let [only] = &meshes[..] {
            return Ok(only.clone());
        } else if let Some(known) = self.joined.lock().get(&meshes) {
            return Ok(known);
        }
        let fresh = mesh::join(
            &meshes.iter().map(Arc::as_ref).collect::<Vec<_>>(),
            self.part_count,
        );
        let mut fresh = fresh.map_err(|cause| Error::damaged(&self.path, cause))?;
        fresh.clouds = self.clouds(&of_pieces);
        let mut joined = self.joined.lock();
        let mesh = joined.get(&meshes).unwrap_or_else(|| Arc::new(fresh));
        joined.newest = Some(mesh.clone());
        joined
            .known
            .retain(|(_, known)| known.strong_count() > 0 && known.as_ptr() != Arc::as_ptr(&mesh));
        joined.known.push((meshes, Arc::downgrade(&mesh)));
        Ok(mesh)
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        let moved = |piece: &Piece| {
            piece.steps[index].map_or(Ok(None), |step| piece.meshes.coordinates(step))
        };
        let moved: Vec<Option<Vec<Slab>>> =
            self.pieces.par_iter().map(moved).collect::<Result<_>>()?;
        if moved.iter().all(Option::is_none) {
            return Ok(None);
        }
        let (mut slabs, mut start) = (Vec::new(), 0);
        for (moved, mesh) in moved.into_iter().zip(self.meshes(index)?) {
            let Some(mesh) = mesh else { continue };
            let still = || {
                vec![Slab::owned(
                    Entities::Run(0..mesh.nodes.len()),
                    mesh.nodes.as_flattened().to_vec(),
                    3,
                )]
            };
            slabs.extend(
                moved
                    .unwrap_or_else(still)
                    .into_iter()
                    .map(|slab| shifted(slab, start)),
            );
            start += mesh.nodes.len();
        }
        Ok(Some(slabs))
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        let starts = self.starts(self.fields[field][0].1.variable.location, index)?;
        let read = |(piece, timed): &(usize, TimedVariable)| {
            let slabs = self.pieces[*piece].read(timed, index)?;
            Ok(slabs
                .into_iter()
                .map(|slab| shifted(slab, starts[*piece]))
                .collect())
        };
        Ok(self.fields[field]
            .par_iter()
            .map(read)
            .collect::<Result<Vec<Vec<Slab>>>>()?
            .concat())
    }

    fn curve(&self, curve: usize, _progress: &Progress) -> Result<Vec<[f64; 2]>> {
        Ok(self.curves[curve].clone())
    }
}
