//! The opaque phase clears the target, then draws with depth tested and written.

use wgpu::LoadOp;

use super::{PassSetup, PhaseOutput};
use crate::render::target::{FAR_DEPTH, colour_state, depth_state};

pub(super) fn output() -> PhaseOutput {
    PhaseOutput {
        fragment_entry: "opaque",
        colours: vec![Some(colour_state())],
        depth: depth_state(),
    }
}

pub(super) fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    setup: &PassSetup,
) -> wgpu::RenderPass<'a> {
    let (colour, depth) = if setup.is_first_of_phase {
        (LoadOp::Clear(setup.background), LoadOp::Clear(FAR_DEPTH))
    } else {
        (LoadOp::Load, LoadOp::Load)
    };
    let (target, is_last) = (setup.target, setup.is_last_of_phase);
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("opaque"),
        color_attachments: &[target.colour.for_pass(colour, is_last)],
        depth_stencil_attachment: target.depth_attachment(depth),
        ..Default::default()
    })
}
