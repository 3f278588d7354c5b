//! Cuts draw calls into the indexed draws that a render pass records.
//!
//! Every primitive is drawn as a quad, and needs no vertex buffer: a vertex works out its
//! quad and corner from its own index, and pulls the rest from storage arrays. The index buffer is
//! then the same for every mesh, so one short buffer serves them all. The instance index says which
//! block of [`QUADS_PER_INSTANCE`] quads a draw lies in. A call whose triangles were culled one by
//! one lists the rest in an index buffer of its own, and may bring their corners along.

use std::ops::Range;

use super::buffers::{create_filled, create_large};
use super::draw_calls::DrawCall;
use super::gpu::Gpu;
use super::phases::DrawPhase;

/// Matches `common.wgsl`. The vertices of this many quads can be numbered in 16 bits.
const QUADS_PER_INSTANCE: u32 = 8192;
/// The corners of the two triangles that a quad is drawn as.
pub(super) const HALVES: [[u32; 3]; 2] = [[0, 1, 2], [0, 2, 3]];

/// The index buffers of one picture.
pub(super) struct Indices<'a> {
    of_quads: &'a wgpu::Buffer,
    /// Each call has its listed indices, and its gathered places and values, if there are any.
    listed: Vec<[Option<wgpu::Buffer>; 3]>,
}

pub(super) fn create_index_buffer(gpu: &Gpu) -> wgpu::Buffer {
    let indices: Vec<u16> = (0..QUADS_PER_INSTANCE)
        .flat_map(|quad| {
            HALVES
                .as_flattened()
                .iter()
                .map(move |corner| (4 * quad + corner) as u16)
        })
        .collect();
    create_filled(
        gpu,
        bytemuck::cast_slice(&indices),
        wgpu::BufferUsages::INDEX,
    )
}

impl<'a> Indices<'a> {
    pub fn new(gpu: &Gpu, of_quads: &'a wgpu::Buffer, calls: &[DrawCall]) -> Self {
        let upload = |bytes: &[u8], usage| {
            (!bytes.is_empty()).then(|| create_large(gpu, bytes, bytes.len() as u64, usage))
        };
        let of_call = |call: &DrawCall| {
            [
                upload(
                    bytemuck::cast_slice(&call.listed.indices),
                    wgpu::BufferUsages::INDEX,
                ),
                upload(
                    bytemuck::cast_slice(&call.listed.gathered.places),
                    wgpu::BufferUsages::VERTEX,
                ),
                upload(
                    bytemuck::cast_slice(&call.listed.gathered.values),
                    wgpu::BufferUsages::VERTEX,
                ),
            ]
        };
        Self {
            of_quads,
            listed: calls.iter().map(of_call).collect(),
        }
    }

    pub fn bind(&self, call: usize, pass: &mut wgpu::RenderPass) {
        let [indices, vertices @ ..] = &self.listed[call];
        match indices {
            Some(listed) => pass.set_index_buffer(listed.slice(..), wgpu::IndexFormat::Uint32),
            None => pass.set_index_buffer(self.of_quads.slice(..), wgpu::IndexFormat::Uint16),
        }
        for (slot, vertices) in (0..).zip(vertices.iter().flatten()) {
            pass.set_vertex_buffer(slot, vertices.slice(..));
        }
    }
}

/// Consecutive triangles of one draw call that lie in one instance.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Batch {
    /// The index of the draw call.
    pub call: usize,
    pub instance: u32,
    /// These count from the instance's first triangle, or in the call's list.
    pub triangles: Range<u32>,
}

impl Batch {
    pub fn quad_count(&self) -> usize {
        self.triangles.len() / 2
    }

    pub fn record(&self, pass: &mut wgpu::RenderPass) {
        let indices = 3 * self.triangles.start..3 * self.triangles.end;
        pass.draw_indexed(indices, 0, self.instance..self.instance + 1);
    }
}

/// Lists the batches of one phase, in the order of its draw calls.
pub(super) fn batches(calls: &[DrawCall], phase: DrawPhase) -> Vec<Batch> {
    let mut batches = Vec::new();
    for (index, call) in calls
        .iter()
        .enumerate()
        .filter(|(_, call)| call.phase == phase)
    {
        for quads in &call.quads {
            add_batches(index, quads, &mut batches);
        }
        let (count, step) = (call.listed.indices.len() as u32, 2 * QUADS_PER_INSTANCE);
        batches.extend((0..count).step_by(step as usize).map(|first| Batch {
            call: index,
            instance: 0,
            triangles: first..count.min(first + step),
        }));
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
        quads += batch.quad_count();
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
            triangles: 2 * quads.start.saturating_sub(first)
                ..2 * QUADS_PER_INSTANCE.min(quads.end - first),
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
            .map(|batch| (batch.instance, batch.triangles))
            .collect();
        assert_eq!(found, [(1, 1616..16_384), (2, 0..16_384), (3, 0..8)]);
    }

    #[test]
    fn a_pass_ends_once_it_is_over_its_limit() {
        let batch = |instance| Batch {
            call: 0,
            instance,
            triangles: 0..16_384,
        };
        let passes = deal_into_passes((0..5).map(batch).collect(), 12_000);
        assert_eq!(passes.iter().map(Vec::len).collect::<Vec<_>>(), [2, 2, 1]);
        assert_eq!(deal_into_passes(Vec::new(), 12_000), [[]]);
    }
}
