//! An adaptive run as one timeline: d3plot, then d3plotaa, d3plotab and so on, each with a mesh of its own.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

use fringeview_model::{Error, Membership, Mesh, Progress, Reader, Result, Slab, Summary};
use parking_lot::Mutex;

use super::assembly::Assembly;
use super::database;
use super::family::Family;
use super::reader::StateReader;
use super::states::{CurveWord, States};

/// How many meshes are kept in memory.
const KEPT: usize = 3;

/// One root with its members. Each list says where the stage's own items are among the timeline's.
struct Stage {
    family: Family,
    first_state: usize,
    states: Arc<States>,
    parts: Vec<usize>,
    fields: Vec<usize>,
    curves: HashMap<usize, CurveWord>,
}

struct Loaded {
    stage: usize,
    reader: StateReader,
    /// The stage's mesh that was last asked for, and the same with the timeline's parts.
    renumbered: Mutex<Option<[Arc<Mesh>; 2]>>,
}

pub(super) struct Timeline {
    stages: Vec<Stage>,
    part_count: usize,
    /// The latest first.
    loaded: Mutex<Vec<Arc<Loaded>>>,
}

pub(super) fn read(first: Family, progress: &Progress) -> Result<(Summary, Timeline)> {
    let mut summary = Summary {
        files: Vec::new(),
        warnings: Vec::new(),
        ..database::summary_of(&first)
    };
    let mut stages = Vec::new();
    let later = first
        .adapted
        .iter()
        .filter_map(|root| Family::find(root).transpose());
    for family in std::iter::once(Ok(first.clone())).chain(later) {
        let (family, (own, reader)) = match family
            .and_then(|family| Ok((family.clone(), database::read(family, progress)?)))
        {
            Ok(opened) => opened,
            Err(fault) if stages.is_empty() || fault.is_cancelled() => return Err(fault),
            Err(fault) => {
                summary.warnings.push(format!(
                    "the states of one adapted mesh are left out: {fault}"
                ));
                continue;
            }
        };
        if stages.is_empty() {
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
        stages.push(Stage {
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
    stages.retain(|stage| !has_states || !stage.states.places.is_empty());
    stages.truncate(if has_states { stages.len() } else { 1 });
    let part_count = summary.parts.len();
    Ok((
        summary,
        Timeline {
            stages,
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

impl Timeline {
    /// The stage that has a state, and the state's index within it.
    fn load(&self, index: usize) -> Result<(Arc<Loaded>, usize)> {
        let number = self
            .stages
            .partition_point(|stage| stage.first_state <= index)
            - 1;
        let stage = &self.stages[number];
        let find =
            |loaded: &[Arc<Loaded>]| loaded.iter().find(|loaded| loaded.stage == number).cloned();
        let known = find(&self.loaded.lock());
        // Reading uses the thread pool, so the lock is not held meanwhile.
        let read = match known {
            Some(known) => known,
            None => {
                let (own, reader) = database::read(stage.family.clone(), &Progress::default())?;
                let sizes = [own.states.len(), own.parts.len(), own.fields.len()];
                if sizes
                    != [
                        stage.states.places.len(),
                        stage.parts.len(),
                        stage.fields.len(),
                    ]
                {
                    return Err(Error::damaged(
                        &own.files[0],
                        "the run has changed since it was opened; open it again",
                    ));
                }
                Arc::new(Loaded {
                    stage: number,
                    reader,
                    renumbered: Mutex::default(),
                })
            }
        };
        let mut loaded = self.loaded.lock();
        let latest = find(&loaded).unwrap_or(read);
        loaded.retain(|loaded| loaded.stage != number);
        loaded.insert(0, latest.clone());
        loaded.truncate(KEPT);
        Ok((latest, index - stage.first_state))
    }
}

impl Reader for Timeline {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        let (loaded, index) = self.load(index)?;
        let (stage, own) = (&self.stages[loaded.stage], loaded.reader.mesh(index)?);
        if stage.parts.iter().copied().eq(0..stage.parts.len()) {
            return Ok(own);
        }
        let known = |slot: &Option<[Arc<Mesh>; 2]>| {
            slot.clone().filter(|[source, _]| Arc::ptr_eq(source, &own))
        };
        // Not locked while working: a pool thread takes other tasks while it waits.
        if let Some([_, mesh]) = known(&loaded.renumbered.lock()) {
            return Ok(mesh);
        }
        let mut assembly = Assembly::reopen(&own);
        for block in &mut assembly.blocks {
            let part = |element| stage.parts[block.parts.get(element)] as u32;
            block.parts = Membership::Each((0..block.cells.len()).map(part).collect());
        }
        let mesh = Arc::new(assembly.finish(self.part_count, stage.family.root.path())?);
        let mut renumbered = loaded.renumbered.lock();
        let pair = known(&renumbered).unwrap_or([own, mesh]);
        Ok(renumbered.insert(pair)[1].clone())
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        let (loaded, index) = self.load(index)?;
        loaded.reader.coordinates(index)
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        let (loaded, index) = self.load(index)?;
        let own = self.stages[loaded.stage]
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
        let pieces = self
            .stages
            .iter()
            .filter_map(|stage| Some(stage.states.curve(*stage.curves.get(&curve)?, progress)));
        Ok(pieces.collect::<Result<Vec<_>>>()?.concat())
    }
}
