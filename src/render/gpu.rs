//! The graphics device, and what has gone wrong on it.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::error::{Error, Result};

#[derive(Clone)]
pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// Whether the CPU does the drawing, as on cluster nodes and remote desktops.
    pub is_software: bool,
    fault: Arc<Mutex<Option<String>>>,
}

/// Asks for all that the adapter has: large models and pictures need more than the defaults.
pub(crate) fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    wgpu::DeviceDescriptor { label: Some("fringeview"), required_limits: adapter.limits(), ..Default::default() }
}

impl Gpu {
    pub const ADVICE: &str = "fringeview needs Vulkan, Metal, Direct3D 12 or OpenGL 4.3. On Debian and Ubuntu, \
        `sudo apt install mesa-vulkan-drivers libvulkan1` adds a driver that works with or without a graphics card";

    /// A device that needs no display. OpenGL is slow to start, so it is tried only after the others.
    pub fn headless() -> Result<Self> {
        let choices =
            wgpu::Backends::from_env().map_or(vec![wgpu::Backends::PRIMARY, wgpu::Backends::GL], |only| vec![only]);
        let adapter = choices.into_iter().find_map(|backends| {
            let descriptor = wgpu::InstanceDescriptor {
                backends,
                ..wgpu::InstanceDescriptor::new_without_display_handle_from_env()
            };
            let options = wgpu::RequestAdapterOptions {
                power_preference: wgpu::PowerPreference::HighPerformance,
                ..Default::default()
            };
            pollster::block_on(wgpu::Instance::new(descriptor).request_adapter(&options)).ok()
        });
        let adapter = adapter.ok_or_else(|| Error::new(format!("no graphics driver was found. {}", Self::ADVICE)))?;
        let (device, queue) =
            pollster::block_on(adapter.request_device(&device_descriptor(&adapter))).map_err(|cause| {
                Error::new(format!("{} cannot be used: {cause}. {}", adapter.get_info().name, Self::ADVICE))
            })?;
        Ok(Self::new(&adapter, device, queue))
    }

    /// Takes over the device's errors, which would otherwise be panics.
    pub fn new(adapter: &wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let fault = Arc::new(Mutex::new(None));
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.lock().get_or_insert(match error {
                wgpu::Error::OutOfMemory { .. } => {
                    "the graphics memory is full; hide parts or make the picture smaller".into()
                }
                error => format!("the graphics driver could not draw: {error}"),
            });
        }));
        device.set_device_lost_callback(move |_, cause| {
            *on_loss.lock() = Some(format!("the graphics device was lost ({cause}); start fringeview again"));
        });
        Self { device, queue, is_software: adapter.get_info().device_type == wgpu::DeviceType::Cpu, fault }
    }

    pub fn wait(&self, submission: wgpu::SubmissionIndex) -> Result<()> {
        let waited = self.device.poll(wgpu::PollType::Wait { submission_index: Some(submission), timeout: None });
        self.check()?;
        waited.map(drop).map_err(|cause| Error::new(format!("the graphics driver did not finish drawing: {cause}")))
    }

    /// Fails with the first fault since the last call.
    pub fn check(&self) -> Result<()> {
        self.fault.lock().take().map_or(Ok(()), |fault| Err(Error::new(fault)))
    }
}
