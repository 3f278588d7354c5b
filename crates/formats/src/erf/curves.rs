//! Curves: multi-state blocks, and single-state results of entities that are not in the mesh.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use fringeview_model::{Curve, ErrorKind, Progress, Result};

use super::block::{Block, entity_ids};
use super::catalog::Catalog;
use super::hdf::AxisRange;
use super::index::{Index, Indices};
use super::names::Names;
use super::table::{Table, TrackedVariable, reduction, stored_frame_ids};

const MOST_CURVES: usize = 1 << 21;

/// Says where a curve's values are.
pub(super) struct CurveSource {
    quantity: Arc<TrackedVariable>,
    id: i64,
    point: usize,
    coordinate: usize,
    /// This is 0 for the real part, and 1 for the imaginary part.
    part: usize,
    /// The other indices, where there are several.
    case: Arc<str>,
}

#[derive(Default)]
pub(super) struct Curves {
    pub curves: Vec<Curve>,
    pub curve_sources: Vec<CurveSource>,
    names: HashMap<String, Names>,
    taken: HashSet<(String, String)>,
}

impl Curves {
    pub fn add(
        &mut self,
        quantity: &TrackedVariable,
        catalog: &Catalog,
        indices: &Indices,
    ) -> Result<()> {
        let (variable, layout, entity) = (&quantity.variable, quantity.layout(), quantity.entity());
        let CurveOwners { ids, cases } = CurveOwners::of(quantity, indices)?;
        let sizes = [cases.len(), layout.points, variable.count(), layout.parts()];
        if sizes.into_iter().fold(ids.len(), usize::saturating_mul)
            > MOST_CURVES - self.curves.len()
        {
            return Err(quantity
                .track
                .first()
                .error(format!("there would be over {MOST_CURVES} curves"))
                .with_kind(ErrorKind::Unsupported));
        }
        if !self.names.contains_key(entity) {
            self.names
                .insert(entity.into(), Names::in_any_state(catalog, entity)?);
        }
        let (names, shared, abscissa) = (
            &self.names[entity],
            Arc::new(quantity.clone()),
            indices.abscissa(),
        );
        let columns = (0..layout.points).flat_map(|point| {
            (0..variable.count())
                .flat_map(move |column| (0..layout.parts()).map(move |part| (point, column, part)))
        });
        for (id, is_local) in ids {
            let title = names
                .title(id)
                .map_or(String::new(), |title| format!(" ({title})"));
            let owner = format!("{} {}{title}", entity.to_lowercase(), names.id(id));
            for (case, (point, coordinate, part)) in cases
                .iter()
                .flat_map(|case| columns.clone().map(move |it| (case, it)))
            {
                let source = CurveSource {
                    quantity: shared.clone(),
                    id,
                    point,
                    coordinate,
                    part,
                    case: case.clone(),
                };
                let mut name = source.name(is_local);
                while !self.taken.insert((owner.clone(), name.clone())) {
                    name = format!(
                        "{name} ({})",
                        layout.series.as_ref().unwrap_or(&layout.group)
                    );
                }
                let unit = variable.units[coordinate].clone();
                self.curves.push(Curve {
                    owner: owner.clone(),
                    name,
                    abscissa: abscissa.clone(),
                    unit,
                });
                self.curve_sources.push(source);
            }
        }
        Ok(())
    }
}

struct CurveOwners {
    /// Each id comes with whether its values are in a frame other than the global one.
    ids: BTreeMap<i64, bool>,
    cases: BTreeSet<Arc<str>>,
}

impl CurveOwners {
    fn of(quantity: &TrackedVariable, indices: &Indices) -> Result<Self> {
        let mut owners = Self {
            ids: BTreeMap::new(),
            cases: BTreeSet::new(),
        };
        for block in quantity.track.blocks() {
            let node = block.open()?;
            let ids = entity_ids(&node)?;
            if ids.is_empty() {
                continue;
            }
            let frames = if quantity.variable.is_tensor {
                stored_frame_ids(&node)?
            } else {
                Vec::new()
            };
            for (row, &id) in ids.iter().enumerate() {
                let own = frames
                    .chunks((frames.len() / ids.len()).max(1))
                    .nth(row)
                    .unwrap_or(&frames);
                *owners.ids.entry(id).or_default() |= own.iter().any(|&frame| frame != 0);
            }
            let states = match &block.index {
                Some(index) => vec![index.clone()],
                None if block.layout.series.is_none() => Vec::new(),
                None if node.count("nindex")?.unwrap_or(1) > 1 => {
                    Index::of_series(&node, block.layout.values)?
                }
                None => {
                    owners.cases.insert("".into());
                    Vec::new()
                }
            };
            owners
                .cases
                .extend(states.iter().map(|index| indices.case(index).into()));
        }
        Ok(owners)
    }
}

impl CurveSource {
    fn name(&self, is_local: bool) -> String {
        let (variable, layout) = (&self.quantity.variable, self.quantity.layout());
        let notes = [
            (!layout.zone_type.is_empty()).then(|| format!("{} {}", layout.zone_type, layout.zone)),
            layout.intra.then(|| format!("point {}", self.point + 1)),
            layout
                .complex
                .then(|| ["real", "imaginary"][self.part].into()),
            is_local.then(|| "local axes".into()),
            (!self.case.is_empty()).then(|| self.case.to_string()),
        ];
        let mut name = variable.name.clone();
        if variable.count() > 1 {
            name = format!("{name} {}", variable.subscripts[self.coordinate]);
        }
        let notes: Vec<String> = notes.into_iter().flatten().collect();
        if notes.is_empty() {
            name
        } else {
            format!("{name} ({})", notes.join(", "))
        }
    }

    pub fn read(
        &self,
        catalog: &Catalog,
        indices: &Indices,
        progress: &Progress,
    ) -> Result<Vec<[f64; 2]>> {
        let samples = match self.quantity.layout().series {
            Some(_) => self.of_series()?,
            None => self.of_states(catalog, progress)?,
        };
        let own = samples
            .into_iter()
            .filter(|(index, _)| indices.case(index) == *self.case);
        Ok(own
            .map(|(index, value)| [index.values[indices.main(&index)], value])
            .collect())
    }

    fn of_states(&self, catalog: &Catalog, progress: &Progress) -> Result<Vec<(Index, f64)>> {
        progress.begin("Reading a curve", catalog.states.len());
        let mut samples = Vec::new();
        for (state, index) in catalog.states.iter().enumerate() {
            progress.step()?;
            let table = self.quantity.stored(Some(state), false)?;
            let place = (self.point * table.width + self.coordinate) * table.parts + self.part;
            let row = table.ids.iter().position(|&id| id == self.id);
            samples.extend(row.map(|row| (index.clone(), table.row(row)[place])));
        }
        Ok(samples)
    }

    fn of_series(&self) -> Result<Vec<(Index, f64)>> {
        let (mut shared, mut domains) = (None::<Vec<Index>>, Vec::new());
        for blocks in self.quantity.track.domains() {
            let found = blocks
                .iter()
                .find_map(|block| Some((block, self.column(block).transpose()?)));
            let Some((block, column)) = found else {
                continue;
            };
            let (mut states, table) = column?;
            if let Some(known) = &shared {
                if known.iter().zip(&states).any(|(known, own)| known != own) {
                    return Err(block.error("its states are not those of the other domains"));
                }
                states.truncate(known.len());
            }
            shared = Some(states);
            domains.push(table);
        }
        let merged = Table::reduce(domains).map_err(|cause| {
            self.quantity
                .track
                .first()
                .error(cause)
                .with_kind(ErrorKind::Unsupported)
        })?;
        Ok(shared
            .unwrap_or_default()
            .into_iter()
            .zip(merged.values)
            .collect())
    }

    /// The curve in one block, as a table with a row for each state; `None` where the block lacks
    /// the entity.
    fn column(&self, block: &Block) -> Result<Option<(Vec<Index>, Table)>> {
        let (node, layout) = (block.open()?, &block.layout);
        let ids = entity_ids(&node)?;
        let Some(row) = ids.iter().position(|&id| id == self.id) else {
            return Ok(None);
        };
        let (states, array) = (
            Index::of_series(&node, layout.values)?,
            node.array(layout.values)?,
        );
        let (count, column) = (states.len(), self.quantity.offset + self.coordinate);

        let values = array.slice(&[
            AxisRange {
                length: array.shape.first().copied().unwrap_or(0),
                range: 0..count,
            },
            AxisRange::one(ids.len(), row),
            AxisRange::one(layout.points, self.point),
            AxisRange::one(layout.width, column),
            AxisRange::one(layout.parts(), self.part),
        ])?;
        let (operators, weights) = reduction(&node, ids.len(), layout.width, column..column + 1)?;
        let (ids, frames, weights) = (
            (0..count as i64).collect(),
            vec![0; count],
            vec![weights[row]; count],
        );
        Ok(Some((
            states,
            Table {
                ids,
                values,
                points: 1,
                width: 1,
                parts: 1,
                frames,
                weights,
                operators,
            },
        )))
    }
}
