//! Cuts draw calls into the indexed draws that a render pass records.
//!
//! Every primitive is drawn as a quad, and there are no vertex buffers: a vertex works out its
//! quad and corner from its own index, and pulls the rest from storage arrays. The index buffer is
//! then the same for every mesh, so one short buffer serves them all. The instance index says which
//! block of [`QUADS_PER_INSTANCE`] quads a draw lies in.

use std::ops::Range;

use super::buffers::create_filled;
use super::draw_calls::DrawCall;
use super::gpu::Gpu;
use super::phases::DrawPhase;

/// Matches `common.wgsl`. The vertices of this many quads can be numbered in 16 bits.
const QUADS_PER_INSTANCE: u32 = 8192;
const QUAD_INDICES: [u16; 6] = [0, 1, 2, 0, 2, 3];
pub(super) const INDEX_FORMAT: wgpu::IndexFormat = wgpu::IndexFormat::Uint16;

pub(super) fn create_index_buffer(gpu: &Gpu) -> wgpu::Buffer {
    let indices: Vec<u16> = (0..QUADS_PER_INSTANCE as u16)
        .flat_map(|quad| QUAD_INDICES.map(|corner| 4 * quad + corner))
        .collect();
    let bytes = bytemuck::cast_slice(&indices);
    create_filled(gpu, bytes, wgpu::BufferUsages::INDEX)
}

/// Consecutive quads of one draw call that lie in one instance.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Batch {
    /// The index of the draw call.
    pub call: usize,
    pub instance: u32,
    /// These count from the instance's first quad.
    pub quads: Range<u32>,
}

impl Batch {
    pub fn record(&self, pass: &mut wgpu::RenderPass) {
        let per_quad = QUAD_INDICES.len() as u32;
        let indices = per_quad * self.quads.start..per_quad * self.quads.end;
        pass.draw_indexed(indices, 0, self.instance..self.instance + 1);
    }
}

/// Lists the batches of one phase, in the order of its draw calls.
pub(super) fn batches(calls: &[DrawCall], phase: DrawPhase) -> Vec<Batch> {
    let mut batches = Vec::new();
    for (index, call) in calls.iter().enumerate() {
        if call.phase == phase {
            for quads in &call.quads {
                add_batches(index, quads, &mut batches);
            }
        }
    }
    batches
}

/// Deals a phase's batches into render passes, each of which ends once it has more than
/// `most_quads`. There is always at least one.
pub(super) fn deal_into_passes(batches: Vec<Batch>, most_quads: usize) -> Vec<Vec<Batch>> {
    let mut passes = Vec::new();
    let (mut pass, mut quads) = (Vec::new(), 0);
    for batch in batches {
        if quads > most_quads {
            passes.push(std::mem::take(&mut pass));
            quads = 0;
        }
        quads += batch.quads.len();
        pass.push(batch);
    }
    passes.push(pass);
    passes
}

fn add_batches(call: usize, quads: &Range<u32>, batches: &mut Vec<Batch>) {
    for instance in quads.start / QUADS_PER_INSTANCE..quads.end.div_ceil(QUADS_PER_INSTANCE) {
        let first = instance * QUADS_PER_INSTANCE;
        batches.push(Batch {
            call,
            instance,
            quads: quads.start.saturating_sub(first)..QUADS_PER_INSTANCE.min(quads.end - first),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_cut_where_it_crosses_into_the_next_instance() {
        let mut batches = Vec::new();
        add_batches(0, &(9000..24_580), &mut batches);
        let found: Vec<_> = batches
            .into_iter()
            .map(|batch| (batch.instance, batch.quads))
            .collect();
        assert_eq!(found, [(1, 808..8192), (2, 0..8192), (3, 0..4)]);
    }

    #[test]
    fn a_pass_ends_once_it_is_over_its_limit() {
        let batch = |instance| Batch {
            call: 0,
            instance,
            quads: 0..8192,
        };
        let passes = deal_into_passes((0..5).map(batch).collect(), 12_000);
        assert_eq!(passes.iter().map(Vec::len).collect::<Vec<_>>(), [2, 2, 1]);
        assert_eq!(deal_into_passes(Vec::new(), 12_000), [[]]);
    }
}
