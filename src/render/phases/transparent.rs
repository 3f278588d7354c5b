//! The transparent phase sums up the see-through fragments of each pixel.
//!
//! They are tested against the opaque depth but write none, so all their layers count. Each adds
//! its colour with a weight that grows towards the viewer, as in McGuire and Bavoil's weighted
//! blending, so the order of drawing makes no difference. A screen pass then lays their mean over
//! the picture.

use wgpu::{BlendComponent, BlendFactor, LoadOp};

use super::{PassSetup, PhaseOutput};
use crate::render::target::{LAYER_FORMATS, depth_state};

pub(super) fn output() -> PhaseOutput {
    let sum = BlendComponent {
        dst_factor: BlendFactor::One,
        ..BlendComponent::REPLACE
    };
    let summing = |format: wgpu::TextureFormat| {
        Some(wgpu::ColorTargetState {
            blend: Some(wgpu::BlendState {
                color: sum,
                alpha: sum,
            }),
            ..format.into()
        })
    };
    PhaseOutput {
        fragment_entry: "see_through",
        colours: LAYER_FORMATS.map(summing).into(),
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
    let load = if setup.is_first_of_phase {
        LoadOp::Clear(wgpu::Color::TRANSPARENT)
    } else {
        LoadOp::Load
    };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("transparent"),
        color_attachments: &setup
            .target
            .layers()
            .each_ref()
            .map(|layer| layer.for_pass(load, setup.is_last_of_phase)),
        depth_stencil_attachment: setup.target.depth_attachment(LoadOp::Load),
        ..Default::default()
    })
}
