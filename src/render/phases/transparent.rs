//! The transparent phase blends see-through primitives over the opaque picture.
//!
//! They are tested against the opaque depth but write none, so all their layers show. They are not
//! sorted: where two overlap, the one that is drawn later weighs more, whichever is nearer.

use wgpu::LoadOp;

use super::{PassSetup, PhaseOutput};
use crate::render::target::{colour_state, depth_state};

pub(super) fn output() -> PhaseOutput {
    PhaseOutput {
        fragment_entry: "fragment",
        colours: vec![Some(wgpu::ColorTargetState {
            blend: Some(wgpu::BlendState::ALPHA_BLENDING),
            ..colour_state()
        })],
        depth: wgpu::DepthStencilState {
            depth_write_enabled: Some(false),
            ..depth_state()
        },
    }
}

pub(super) fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    setup: &PassSetup,
) -> wgpu::RenderPass<'a> {
    let (target, is_last) = (setup.target, setup.is_last_of_picture);
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("transparent"),
        color_attachments: &[Some(target.colour_attachment(LoadOp::Load, is_last))],
        depth_stencil_attachment: Some(target.depth_attachment(LoadOp::Load, is_last)),
        ..Default::default()
    })
}
