//! An adaptive run as one timeline: d3plot, then d3plotaa, d3plotab and so on, each with a mesh of
//! its own.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

use fringeview_model::{
    Error, ErrorKind, Membership, Mesh, Progress, Reader, Result, Slab, Summary,
};
use parking_lot::Mutex;

use crate::lsdyna::databases::d3plot;
use crate::lsdyna::files::family::Family;
use crate::lsdyna::mesh::assembly::Assembly;
use crate::lsdyna::state::index::{CurveWord, States};
use crate::lsdyna::state::reader::StateReader;

/// This many meshes are kept in memory.
const KEPT: usize = 3;

/// One root with its members. Each list says where its own items are among those of the whole run.
struct AdaptedMesh {
    family: Family,
    first_state: usize,
    states: Arc<States>,
    parts: Vec<usize>,
    fields: Vec<usize>,
    curves: HashMap<usize, CurveWord>,
}

struct Loaded {
    adapted: usize,
    reader: StateReader,
    /// Keeps the mesh that was last asked for.
    renumbered: Mutex<Option<Renumbered>>,
}

/// A family's own mesh, and the same mesh with the part indices of the whole run.
#[derive(Clone)]
struct Renumbered {
    own: Arc<Mesh>,
    mesh: Arc<Mesh>,
}

pub(crate) struct AdaptiveReader {
    meshes: Vec<AdaptedMesh>,
    part_count: usize,
    /// The one that was used last comes first.
    loaded: Mutex<Vec<Arc<Loaded>>>,
}

pub(crate) fn read(first: Family, progress: &Progress) -> Result<(Summary, AdaptiveReader)> {
    let mut summary = Summary {
        files: Vec::new(),
        warnings: Vec::new(),
        ..d3plot::summary_of(&first)
    };
    let mut meshes = Vec::new();
    let later = first
        .adapted
        .iter()
        .filter_map(|root| Family::find(root).transpose());
    for family in std::iter::once(Ok(first.clone())).chain(later) {
        let (family, (own, reader)) =
            match family.and_then(|family| Ok((family.clone(), d3plot::read(family, progress)?))) {
                Ok(opened) => opened,
                Err(fault) if meshes.is_empty() || fault.is_cancelled() => return Err(fault),
                Err(fault) => {
                    summary.warnings.push(format!(
                        "the states of one adapted mesh are left out: {fault}"
                    ));
                    continue;
                }
            };
        if meshes.is_empty() {
            summary.title = own.title;
        }
        let name = family.root.path().file_name().unwrap_or_default().display();
        if summary
            .states
            .last()
            .zip(own.states.first())
            .is_some_and(|(last, next)| next.time < last.time)
        {
            summary.warnings.push(format!(
                "time goes backwards in {name}, which may be left from another run"
            ));
        }
        let fields = merge(&mut summary.fields, &own.fields, |field| {
            (field.name.clone(), field.location, field.components().len())
        });
        for (&index, field) in fields.iter().zip(&own.fields) {
            summary.fields[index].layers = summary.fields[index].layers.max(field.layers);
        }
        let curves = merge(&mut summary.curves, &own.curves, |curve| {
            (curve.owner.clone(), curve.name.clone())
        });
        meshes.push(AdaptedMesh {
            family: family.clone(),
            first_state: summary.states.len(),
            states: reader.states,
            parts: merge(&mut summary.parts, &own.parts, |part| part.id),
            fields,
            curves: curves.into_iter().zip(reader.curves).collect(),
        });
        merge(&mut summary.warnings, &own.warnings, String::clone);
        summary.files.extend(own.files);
        summary.states.extend(own.states);
        summary.geometry_moves |= own.geometry_moves;
        summary.elements_can_be_deleted |= own.elements_can_be_deleted;
        summary.radius_field = summary.radius_field.or(own.radius_field);
    }
    let has_states = !summary.states.is_empty();
    if has_states {
        meshes.retain(|adapted| !adapted.states.places.is_empty());
    } else {
        meshes.truncate(1);
    }
    let part_count = summary.parts.len();
    Ok((
        summary,
        AdaptiveReader {
            meshes,
            part_count,
            loaded: Mutex::default(),
        },
    ))
}

/// Adds the items that `all` lacks, and gives the place of each in it.
fn merge<T: Clone, Key: Hash + Eq>(
    all: &mut Vec<T>,
    items: &[T],
    key: impl Fn(&T) -> Key,
) -> Vec<usize> {
    let mut places: HashMap<Key, usize> = all.iter().map(&key).zip(0..).collect();
    let place = |item: &T| {
        *places.entry(key(item)).or_insert_with(|| {
            all.push(item.clone());
            all.len() - 1
        })
    };
    items.iter().map(place).collect()
}

impl AdaptiveReader {
    /// Returns the family that has a state, and the state's index within it.
    fn load(&self, index: usize) -> Result<(Arc<Loaded>, usize)> {
        let number = self
            .meshes
            .partition_point(|adapted| adapted.first_state <= index)
            - 1;
        let adapted = &self.meshes[number];
        let find = |loaded: &[Arc<Loaded>]| {
            loaded
                .iter()
                .find(|loaded| loaded.adapted == number)
                .cloned()
        };
        let known = find(&self.loaded.lock());
        // Reading uses the thread pool, so the lock is not held meanwhile.
        let read = match known {
            Some(known) => known,
            None => {
                let (own, reader) = d3plot::read(adapted.family.clone(), &Progress::default())?;
                let sizes = [own.states.len(), own.parts.len(), own.fields.len()];
                if sizes
                    != [
                        adapted.states.places.len(),
                        adapted.parts.len(),
                        adapted.fields.len(),
                    ]
                {
                    return Err(Error::in_file(
                        ErrorKind::FileChanged,
                        &own.files[0],
                        "the run has changed since it was opened; open it again",
                    ));
                }
                Arc::new(Loaded {
                    adapted: number,
                    reader,
                    renumbered: Mutex::default(),
                })
            }
        };
        let mut loaded = self.loaded.lock();
        let latest = find(&loaded).unwrap_or(read);
        loaded.retain(|loaded| loaded.adapted != number);
        loaded.insert(0, latest.clone());
        loaded.truncate(KEPT);
        Ok((latest, index - adapted.first_state))
    }
}

impl Reader for AdaptiveReader {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        let (loaded, index) = self.load(index)?;
        let (adapted, own) = (&self.meshes[loaded.adapted], loaded.reader.mesh(index)?);
        if adapted.parts.iter().copied().eq(0..adapted.parts.len()) {
            return Ok(own);
        }
        let known =
            |slot: &Option<Renumbered>| slot.clone().filter(|known| Arc::ptr_eq(&known.own, &own));
        // Not locked while working: a pool thread takes other tasks while it waits.
        if let Some(Renumbered { mesh, .. }) = known(&loaded.renumbered.lock()) {
            return Ok(mesh);
        }
        let mut assembly = Assembly::reopen(&own);
        for block in &mut assembly.blocks {
            let part = |element| adapted.parts[block.parts.get(element)] as u32;
            block.parts = Membership::Each((0..block.cells.len()).map(part).collect());
        }
        let mesh = Arc::new(assembly.finish(self.part_count, adapted.family.root.path())?);
        let mut renumbered = loaded.renumbered.lock();
        let pair = known(&renumbered).unwrap_or(Renumbered { own, mesh });
        Ok(renumbered.insert(pair).mesh.clone())
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        let (loaded, index) = self.load(index)?;
        loaded.reader.coordinates(index)
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        let (loaded, index) = self.load(index)?;
        let own = self.meshes[loaded.adapted]
            .fields
            .iter()
            .position(|&other| other == field);
        own.map_or(Ok(Vec::new()), |field| loaded.reader.values(field, index))
    }

    fn alive(&self, index: usize) -> Result<Option<Vec<bool>>> {
        let (loaded, index) = self.load(index)?;
        loaded.reader.alive(index)
    }

    fn curve(&self, curve: usize, progress: &Progress) -> Result<Vec<[f64; 2]>> {
        let pieces = self.meshes.iter().filter_map(|adapted| {
            Some(adapted.states.curve(*adapted.curves.get(&curve)?, progress))
        });
        Ok(pieces.collect::<Result<Vec<_>>>()?.concat())
    }
}
