//! Reads one variable's columns, and joins increments and the domains of a parallel run.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use fringeview_model::{ErrorKind, Result};

use super::block::{Block, Kind, Layout, entity_ids};
use super::hdf::{AxisRange, Node};
use super::track::Track;
use super::variables::Variable;

/// One variable of a track.
#[derive(Clone)]
pub(super) struct TrackedVariable {
    pub track: Arc<Track>,
    pub variable: Arc<Variable>,
    /// This is the variable's first column.
    pub offset: usize,
}

impl TrackedVariable {
    pub fn entity(&self) -> &str {
        &self.track.first().entity
    }

    pub fn layout(&self) -> &Layout {
        &self.track.first().layout
    }

    /// The coordinates as the file has them. See [`Track::at`].
    pub fn stored(&self, state: Option<usize>, lasting: bool) -> Result<Table> {
        let columns = self.offset..self.offset + self.variable.count();
        let mut domains = Vec::new();
        for blocks in self
            .track
            .at(state, lasting || self.layout().is_parameters())
        {
            let tables = blocks
                .iter()
                .map(|block| Table::read(block, columns.clone(), self.variable.is_tensor));
            domains.push(Table::overlay(tables)?);
        }
        Table::reduce(domains).map_err(|cause| {
            self.track
                .first()
                .error(cause)
                .with_kind(ErrorKind::Unsupported)
        })
    }

    /// The components of the variable's value type, in the frames that they were stored in.
    pub fn components(&self, state: Option<usize>, lasting: bool) -> Result<Table> {
        let mut table = self.stored(state, lasting)?;
        let Some(components) = &self.variable.components else {
            return Ok(table);
        };
        let parts = table.parts;
        let mut values =
            Vec::with_capacity(table.ids.len() * table.points * components.len() * parts);
        for point in table.values.chunks((table.width * parts).max(1)) {
            for terms in components {
                let sum = |part| {
                    terms.iter().fold(0.0, |sum, (from, factor)| {
                        sum + factor * point[from * parts + part]
                    })
                };
                values.extend((0..parts).map(sum));
            }
        }
        (table.values, table.width) = (values, components.len());
        Ok(table)
    }
}

/// A row for each entity. In a row come the points, in a point the columns, in a column the real
/// and imaginary parts.
#[derive(Default)]
pub(super) struct Table {
    pub ids: Vec<i64>,
    pub values: Vec<f64>,
    pub points: usize,
    pub width: usize,
    pub parts: usize,
    /// The frame of each point of each row.
    pub frames: Vec<i64>,
    /// There is a weight for each row.
    pub weights: Vec<f64>,
    /// How domains combine, for each column; empty where each has the whole value.
    pub operators: Vec<String>,
}

impl Table {
    fn read(block: &Block, columns: Range<usize>, has_frames: bool) -> Result<Self> {
        let (node, layout) = (block.open()?, &block.layout);
        let ids = entity_ids(&node)?;
        let (rows, points, parts, width) =
            (ids.len(), layout.points, layout.parts(), columns.len());
        if rows == 0 {
            return Ok(Self {
                points,
                width,
                parts,
                ..Self::default()
            });
        }
        let axes = [
            AxisRange::whole(rows),
            AxisRange::whole(points),
            AxisRange {
                length: layout.width,
                range: columns.clone(),
            },
            AxisRange::whole(parts),
        ];
        let values = if block.kind == Kind::Flags && !node.has(layout.values) {
            // A list with no status can only be one of deleted elements.
            vec![0.0; rows]
        } else {
            node.array(layout.values)?.slice(&axes)?
        };
        let frames = if has_frames {
            frame_ids(&node, rows, points)?
        } else {
            vec![0; rows * points]
        };
        let (operators, weights) = reduction(&node, rows, layout.width, columns)?;
        Ok(Self {
            ids,
            values,
            points,
            width,
            parts,
            frames,
            weights,
            operators,
        })
    }

    pub fn stride(&self) -> usize {
        self.points * self.width * self.parts
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.stride()..][..self.stride()]
    }

    fn row_frames(&self, row: usize) -> &[i64] {
        &self.frames[row * self.points..][..self.points]
    }

    /// Adds the rows of `other` that are new; `shared` gets this table's row and the other's for
    /// the rest.
    fn join(
        &mut self,
        rows: &mut HashMap<i64, usize>,
        other: &Self,
        mut shared: impl FnMut(&mut Self, usize, usize),
    ) {
        if rows.is_empty() {
            rows.extend(self.ids.iter().copied().zip(0..));
        }
        for (from, &id) in other.ids.iter().enumerate() {
            let row = *rows.entry(id).or_insert(self.ids.len());
            if row < self.ids.len() {
                shared(self, row, from);
            } else {
                self.ids.push(id);
                self.values.extend(other.row(from));
                self.frames.extend(other.row_frames(from));
                self.weights.push(other.weights[from]);
            }
        }
        if self.operators.is_empty() {
            self.operators.clone_from(&other.operators);
        }
    }

    /// Later rows replace earlier ones of the same entity.
    fn overlay(mut tables: impl Iterator<Item = Result<Self>>) -> Result<Self> {
        let (mut whole, mut rows) = (
            tables.next().transpose()?.unwrap_or_default(),
            HashMap::new(),
        );
        let (stride, points) = (whole.stride(), whole.points);
        for table in tables {
            let table = table?;
            whole.join(&mut rows, &table, |whole, row, from| {
                whole.values[row * stride..][..stride].copy_from_slice(table.row(from));
                whole.frames[row * points..][..points].copy_from_slice(table.row_frames(from));
                whole.weights[row] = table.weights[from];
            });
        }
        Ok(whole)
    }

    /// Combines the rows of an entity that lies in several domains.
    pub fn reduce(domains: Vec<Self>) -> Result<Self, String> {
        let mut domains = domains.into_iter();
        let (mut whole, mut rows) = (domains.next().unwrap_or_default(), HashMap::new());
        let (stride, width, parts) = (whole.stride(), whole.width, whole.parts);
        for table in domains {
            let operators: Vec<Operator> = table
                .operators
                .iter()
                .map(|name| operator(name))
                .collect::<Result<_, _>>()?;
            whole.join(&mut rows, &table, |whole, row, from| {
                let (known, added) = (whole.weights[row], table.weights[from]);
                let share = if known + added == 0.0 {
                    0.5
                } else {
                    added / (known + added)
                };
                let pairs = whole.values[row * stride..].iter_mut().zip(table.row(from));
                for (place, (value, &other)) in pairs.enumerate() {
                    *value = operators
                        .get(place / parts % width)
                        .map_or(*value, |apply| apply(*value, other, share));
                }
                whole.weights[row] += added;
            });
        }
        Ok(whole)
    }
}

/// Takes the value so far, another domain's, and that domain's share of the weight so far.
type Operator = fn(f64, f64, f64) -> f64;

fn operator(name: &str) -> Result<Operator, String> {
    Ok(match name.to_uppercase().as_str() {
        "SUM" => |a, b, _| a + b,
        "MAX" => |a, b, _| a.max(b),
        "MIN" => |a, b, _| a.min(b),
        "MEAN" => |a, b, share| a + (b - a) * share,
        // Besides flags, it picks the value of the one domain that has any.
        "OR" => |a, b, _| match a.fract() == 0.0 && b.fract() == 0.0 {
            true => (a as i64 | b as i64) as f64,
            false if a == 0.0 => b,
            false => a,
        },
        "" | "NONE" => |a, _, _| a,
        _ => {
            return Err(format!(
                "the domains cannot be merged by the unknown operator {name}"
            ));
        }
    })
}

/// The operators of `columns`, and each row's weight.
pub(super) fn reduction(
    node: &Node,
    rows: usize,
    width: usize,
    columns: Range<usize>,
) -> Result<(Vec<String>, Vec<f64>)> {
    if node.integer("dmpswitch")? != Some(1) {
        return Ok((Vec::new(), vec![1.0; rows]));
    }
    let weights = if node.has("weight") {
        node.exactly("weight", rows)?
    } else {
        vec![1.0; rows]
    };
    Ok((node.texts("operator", width)?[columns].to_vec(), weights))
}

/// Reads the frame ids as the file has them: one for the block, for each row, or for each point.
pub(super) fn stored_frame_ids(node: &Node) -> Result<Vec<i64>> {
    match node.integer("fswitch")?.unwrap_or(0) {
        0 if node.has("fidglob") => node.exactly("fidglob", 1),
        0 => Ok(vec![node.integer("fidglob")?.unwrap_or(0)]),
        1 | 2 => node.numbers("fid"),
        other => Err(node.error(format!("fswitch is {other}"))),
    }
}

fn frame_ids(node: &Node, rows: usize, points: usize) -> Result<Vec<i64>> {
    let stored = stored_frame_ids(node)?;
    let wanted = [1, rows, rows * points][node.count("fswitch")?.unwrap_or(0)];
    if stored.len() != wanted {
        return Err(node.error(format!(
            "there are {} frame ids, but there should be {wanted}",
            stored.len()
        )));
    }
    Ok(stored
        .into_iter()
        .flat_map(|id| std::iter::repeat_n(id, rows * points / wanted))
        .collect())
}
