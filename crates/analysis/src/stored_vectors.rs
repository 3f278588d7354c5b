//! From stored words to one vector an entity, in one pass on all cores.

use fringeview_model::{Entities, FieldData};
use rayon::prelude::*;

use super::scalar::{ROWS_AT_ONCE, ROWS_PER_TASK, read_at_phase};

/// A vector field's first layer, each row passed through `convert` with its entity; `missing`
/// elsewhere.
pub fn vectors<T: Copy + Send + Sync>(
    data: &FieldData,
    phase: f64,
    missing: T,
    convert: impl Fn(usize, [f64; 3]) -> T + Sync,
) -> Vec<T> {
    let mut values: Vec<T> = rayon::iter::repeat_n(missing, data.entity_count)
        .with_min_len(ROWS_PER_TASK)
        .collect();
    for slab in &data.slabs {
        slab.bytes.fetch();
        let fill = |out: &mut [T], entity_of: &(dyn Fn(usize) -> usize + Sync)| {
            out.par_chunks_mut(ROWS_PER_TASK)
                .enumerate()
                .for_each(|(task, out)| {
                    let mut columns = [[0.0; ROWS_AT_ONCE]; 3];
                    for (first, out) in (task * ROWS_PER_TASK..)
                        .step_by(ROWS_AT_ONCE)
                        .zip(out.chunks_mut(ROWS_AT_ONCE))
                    {
                        if phase == 0.0 {
                            slab.read_columns(0, first, out.len(), &mut columns);
                        }
                        for (axis, column) in
                            columns.iter_mut().enumerate().filter(|_| phase != 0.0)
                        {
                            read_at_phase(slab, phase, 0, axis, first, &mut column[..out.len()]);
                        }
                        for (row, value) in out.iter_mut().enumerate() {
                            *value = convert(
                                entity_of(first + row),
                                [columns[0][row], columns[1][row], columns[2][row]],
                            );
                        }
                    }
                });
        };
        match &slab.entities {
            Entities::Run(range) => fill(&mut values[range.clone()], &|row| range.start + row),
            Entities::Listed(entities) => {
                let mut rows = vec![missing; entities.len()];
                fill(&mut rows, &|row| entities[row] as usize);
                entities
                    .iter()
                    .zip(rows)
                    .for_each(|(&entity, value)| values[entity as usize] = value);
            }
        }
    }
    values
}
