//! The order in which graphics back ends and their cards are tried.

use std::collections::VecDeque;

use wgpu::{Adapter, AdapterInfo, Backends};

use super::bindings::STORAGE_ARRAYS;
use super::path::runs_on_cpu;

/// Back ends that are started together.
#[derive(Clone, Copy)]
struct Round {
    backends: Backends,
    takes_software: bool,
}

impl Round {
    const fn cards(backends: Backends) -> Self {
        Self {
            backends,
            takes_software: false,
        }
    }

    const fn any(backends: Backends) -> Self {
        Self {
            backends,
            takes_software: true,
        }
    }
}

/// Vulkan crashes some older Intel drivers, so it is not even started where Direct3D has a card.
/// Direct3D always has a software adapter, which must not keep out a card of another back end.
const WINDOWS: &[Round] = &[
    Round::cards(Backends::DX12),
    Round::cards(Backends::VULKAN),
    Round::cards(Backends::GL),
    Round::any(Backends::DX12),
    Round::any(Backends::VULKAN),
    Round::any(Backends::GL),
];
/// OpenGL takes part in the first round too: on a graphics card, it beats Vulkan in software.
const WITH_A_WINDOW: &[Round] = &[
    Round::any(Backends::PRIMARY.union(Backends::GL)),
    Round::any(Backends::GL),
];
/// OpenGL is slow to start, so it is tried last.
const HEADLESS: &[Round] = &[Round::any(Backends::PRIMARY), Round::any(Backends::GL)];

/// Offers each adapter once, the best first. The caller asks for [`Self::next_backends`], starts
/// those, and lets [`Self::choose`] pick from their adapters, until one of them works.
pub(crate) struct AdapterSearch {
    rounds: VecDeque<Round>,
    /// It is `None` until the first back ends are asked for.
    round: Option<Round>,
    /// A round goes on for as long as it has another adapter to offer.
    round_has_more: bool,
    tried: Vec<AdapterInfo>,
}

impl AdapterSearch {
    pub fn for_window() -> Self {
        Self::on_this_system(WITH_A_WINDOW)
    }

    pub fn headless() -> Self {
        Self::on_this_system(HEADLESS)
    }

    /// `WGPU_BACKEND` names the only back end to try.
    fn on_this_system(elsewhere: &[Round]) -> Self {
        match Backends::from_env() {
            Some(only) => Self::of(&[Round::any(only)]),
            None if cfg!(windows) => Self::of(WINDOWS),
            None => Self::of(elsewhere),
        }
    }

    fn of(rounds: &[Round]) -> Self {
        Self {
            rounds: rounds.iter().copied().collect(),
            round: None,
            round_has_more: false,
            tried: Vec::new(),
        }
    }

    pub fn next_backends(&mut self) -> Option<Backends> {
        if !std::mem::take(&mut self.round_has_more) {
            self.round = self.rounds.pop_front();
        }
        self.round.map(|round| round.backends)
    }

    /// Returns the fastest adapter that can run the shaders and has not been tried, or says why
    /// there is none.
    pub fn choose(&mut self, mut adapters: Vec<Adapter>) -> Result<Adapter, String> {
        let first = adapters.first().ok_or("no graphics driver was found")?;
        let too_old = format!(
            "the graphics driver of {} is too old",
            first.get_info().name
        );
        adapters.retain(can_pull_vertices);
        if adapters.is_empty() {
            return Err(too_old);
        }
        let infos: Vec<_> = adapters.iter().map(Adapter::get_info).collect();
        let best = self.best_of(&infos).ok_or("no graphics card can be used")?;
        Ok(adapters.swap_remove(best))
    }

    fn best_of(&mut self, infos: &[AdapterInfo]) -> Option<usize> {
        let takes_software = self.round?.takes_software;
        let left: Vec<usize> = (0..infos.len())
            .filter(|&index| !self.tried.contains(&infos[index]))
            .filter(|&index| takes_software || !runs_on_cpu(&infos[index]))
            .collect();
        self.round_has_more = left.len() > 1;
        let best = left.into_iter().min_by_key(|&index| rank(&infos[index]))?;
        self.tried.push(infos[best].clone());
        Some(best)
    }
}

/// The lowest is the best.
fn rank(info: &AdapterInfo) -> impl Ord + use<> {
    let saves_power = wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
    // OpenGL cannot tell a discrete card from an integrated one, so it ranks below both.
    let is_opengl = info.backend == wgpu::Backend::Gl;
    let is_discrete = info.device_type == wgpu::DeviceType::DiscreteGpu;
    (runs_on_cpu(info), is_opengl, is_discrete == saves_power)
}

fn can_pull_vertices(adapter: &Adapter) -> bool {
    let flags = adapter.get_downlevel_capabilities().flags;
    flags.contains(wgpu::DownlevelFlags::VERTEX_STORAGE)
        && adapter.limits().max_storage_buffers_per_shader_stage as usize >= STORAGE_ARRAYS
}

#[cfg(test)]
mod tests {
    use wgpu::Backend::{Dx12, Gl, Vulkan};
    use wgpu::DeviceType::{Cpu, DiscreteGpu, IntegratedGpu, Other};

    use super::*;

    type Kind = (wgpu::Backend, wgpu::DeviceType);

    /// What is offered on a machine where every adapter fails.
    fn offers(rounds: &[Round], machine: &[Kind]) -> Vec<Kind> {
        let (mut search, mut offers) = (AdapterSearch::of(rounds), Vec::new());
        while let Some(backends) = search.next_backends() {
            let started = machine
                .iter()
                .filter(|kind| backends.contains(kind.0.into()));
            let infos: Vec<_> = started
                .map(|kind| AdapterInfo::new(kind.1, kind.0))
                .collect();
            let best = search.best_of(&infos).map(|best| &infos[best]);
            offers.extend(best.map(|info| (info.backend, info.device_type)));
        }
        offers
    }

    #[test]
    fn windows_tries_direct3d_alone_first_and_every_card_before_software() {
        let wanted = [
            (Dx12, DiscreteGpu),
            (Dx12, IntegratedGpu),
            (Vulkan, DiscreteGpu),
            (Vulkan, IntegratedGpu),
            (Gl, Other),
            (Dx12, Cpu),
        ];
        let machine: Vec<_> = wanted.into_iter().rev().collect();
        assert_eq!(offers(WINDOWS, &machine), wanted);
        let first = AdapterSearch::of(WINDOWS).next_backends();
        assert_eq!(first, Some(Backends::DX12));
    }

    #[test]
    fn a_window_prefers_a_card_through_opengl_to_vulkan_in_software() {
        let machine = [(Vulkan, Cpu), (Gl, Other)];
        assert_eq!(offers(WITH_A_WINDOW, &machine), [machine[1], machine[0]]);
        assert_eq!(offers(HEADLESS, &machine), machine);
    }
}
