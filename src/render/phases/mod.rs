//! The phases of a picture, in the order in which they are drawn.
//!
//! A phase owns two things: the attachments of its render pass, and the state with which its
//! pipelines write to them. [`DrawPhase`] lists those that draw the frame's items, and each draw
//! call names one. A screen pass may end each of them. The overlay comes last; it is made of egui
//! shapes, and so has no draw calls.

mod opaque;
mod overlay;
mod screen;
mod transparent;

pub(super) use overlay::{OverlayPhase, Screen, lay_out};
pub(super) use screen::{EffectUniforms, ScreenPasses, effect_reach};

use super::target::Target;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum DrawPhase {
    Opaque,
    Transparent,
}

/// How a phase's pipelines write to its attachments.
pub(super) struct PhaseOutput {
    pub fragment_entry: &'static str,
    pub colours: Vec<Option<wgpu::ColorTargetState>>,
    pub depth: wgpu::DepthStencilState,
}

/// What a phase needs to begin a render pass. A phase with many primitives is drawn in several.
pub(super) struct PassSetup<'a> {
    pub target: &'a Target,
    pub background: wgpu::Color,
    pub is_first_of_phase: bool,
    pub is_last_of_phase: bool,
}

impl DrawPhase {
    pub const IN_ORDER: [Self; 2] = [Self::Opaque, Self::Transparent];

    /// Whether the phase needs a pass even when it has nothing to draw.
    pub fn always_runs(self) -> bool {
        match self {
            Self::Opaque => true,
            Self::Transparent => false,
        }
    }

    pub fn output(self) -> PhaseOutput {
        match self {
            Self::Opaque => opaque::output(),
            Self::Transparent => transparent::output(),
        }
    }

    pub fn begin_pass<'a>(
        self,
        encoder: &'a mut wgpu::CommandEncoder,
        setup: &PassSetup,
    ) -> wgpu::RenderPass<'a> {
        match self {
            Self::Opaque => opaque::begin_pass(encoder, setup),
            Self::Transparent => transparent::begin_pass(encoder, setup),
        }
    }
}
