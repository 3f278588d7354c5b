//! The graphics device, and what has gone wrong on it.

use std::sync::Arc;

use fringeview_model::{Error, Result};
use parking_lot::Mutex;

use super::path::{RenderPath, runs_on_cpu};
use super::pipelines::ARRAYS;
use crate::panics::catch_panic;

const LOST: &str = "the graphics device was lost: its memory is full, or its driver was reset. Start fringeview \
    again; if this recurs, hide parts or make the picture smaller";

#[derive(Clone)]
pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// Whether the CPU does the drawing, as on cluster nodes and remote desktops.
    pub is_software: bool,
    pub(super) path: RenderPath,
    faults: Arc<Mutex<Faults>>,
}

#[derive(Default)]
struct Faults {
    /// The first since the last check.
    passing: Option<String>,
    is_lost: bool,
}

/// Asks for all that the adapter has: large models and pictures need more than the defaults.
pub(crate) fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    let wanted = if RenderPath::choose(adapter).is_ok_and(|path| path != RenderPath::Gpu) {
        wgpu::Features::MAPPABLE_PRIMARY_BUFFERS
    } else {
        wgpu::Features::empty()
    };
    wgpu::DeviceDescriptor {
        label: Some("fringeview"),
        required_features: wanted & adapter.features(),
        required_limits: adapter.limits(),
        ..Default::default()
    }
}

/// The adapters that can run our shaders, the fastest first; or why there is none.
pub(crate) fn usable_adapters(
    mut adapters: Vec<wgpu::Adapter>,
) -> Result<Vec<wgpu::Adapter>, String> {
    let refusal = adapters
        .first()
        .map_or("no graphics driver was found".into(), |adapter| {
            format!(
                "the graphics driver of {} is too old",
                adapter.get_info().name
            )
        });
    adapters.retain(|adapter| {
        adapter
            .get_downlevel_capabilities()
            .flags
            .contains(wgpu::DownlevelFlags::VERTEX_STORAGE)
            && adapter.limits().max_storage_buffers_per_shader_stage as usize >= ARRAYS
    });
    let saves_power = wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
    adapters.sort_by_key(|adapter| {
        let info = adapter.get_info();
        // OpenGL cannot tell a discrete card from an integrated one.
        let is_discrete = info.device_type == wgpu::DeviceType::DiscreteGpu;
        (
            runs_on_cpu(adapter),
            info.backend == wgpu::Backend::Gl,
            is_discrete == saves_power,
        )
    });
    if adapters.is_empty() {
        Err(refusal)
    } else {
        Ok(adapters)
    }
}

/// `first`, then OpenGL; or only what `WGPU_BACKEND` names.
pub(crate) fn backends_to_try(first: wgpu::Backends) -> Vec<wgpu::Backends> {
    wgpu::Backends::from_env().map_or(vec![first, wgpu::Backends::GL], |only| vec![only])
}

impl Gpu {
    pub const ADVICE: &str = "fringeview needs Vulkan, Metal, Direct3D 12 or OpenGL 4.3. On Debian and Ubuntu, \
        `sudo apt install mesa-vulkan-drivers libvulkan1` adds a driver that works with or without a graphics card";

    /// A device that needs no display. OpenGL is slow to start, so it is tried only after the others.
    pub fn headless() -> Result<Self> {
        let mut refusal = String::new();
        for backends in backends_to_try(wgpu::Backends::PRIMARY) {
            let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
            let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
                backends,
                ..descriptor
            });
            let adapters =
                usable_adapters(pollster::block_on(instance.enumerate_adapters(backends)));
            for adapter in adapters
                .map_err(|cause| refusal = cause)
                .unwrap_or_default()
            {
                match pollster::block_on(adapter.request_device(&device_descriptor(&adapter))) {
                    Ok((device, queue)) => return Self::new(&adapter, device, queue),
                    Err(cause) => {
                        refusal = format!("{} cannot be used: {cause}", adapter.get_info().name)
                    }
                }
            }
        }
        Err(Error::graphics(format!("{refusal}. {}", Self::ADVICE)))
    }

    /// Takes over the device's errors, which would otherwise be panics.
    pub fn new(adapter: &wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Result<Self> {
        let path = RenderPath::choose(adapter)?;
        let faults = Arc::new(Mutex::new(Faults::default()));
        let (on_error, on_loss) = (faults.clone(), faults.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.lock().passing.get_or_insert(match error {
                wgpu::Error::OutOfMemory { .. } => {
                    "the graphics memory is full; hide parts or make the picture smaller".into()
                }
                error => format!("the graphics driver could not draw: {error}"),
            });
        }));
        device.set_device_lost_callback(move |_, _| on_loss.lock().is_lost = true);
        Ok(Self {
            device,
            queue,
            is_software: path != RenderPath::Gpu,
            path,
            faults,
        })
    }

    pub fn wait(&self, submission: wgpu::SubmissionIndex) -> Result<()> {
        let wait = wgpu::PollType::Wait {
            submission_index: Some(submission),
            timeout: None,
        };
        let waited = self.guard(|| self.device.poll(wait))?;
        self.check()?;
        waited.map(drop).map_err(|cause| {
            Error::graphics(format!(
                "the graphics driver did not finish drawing: {cause}"
            ))
        })
    }

    /// Fails with the first fault since the last call, and for ever once the device is lost.
    pub fn check(&self) -> Result<()> {
        let mut faults = self.faults.lock();
        if faults.is_lost {
            return Err(Error::graphics(LOST));
        }
        faults
            .passing
            .take()
            .map_or(Ok(()), |fault| Err(Error::graphics(fault)))
    }

    /// For calls that panic once the device is lost or full, as egui's renderer does.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        catch_panic(work).map_err(|panic| self.explain(panic))
    }

    /// The device's fault, if there is one behind the panic.
    pub fn explain(&self, panic: Error) -> Error {
        // A loss may be reported only once the queue has run dry.
        let _ = catch_panic(|| self.device.poll(wgpu::PollType::wait_indefinitely()));
        self.check().err().unwrap_or(panic)
    }
}
