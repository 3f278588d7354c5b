//! The graphics device: opening it, and turning the driver's faults into errors.
//!
//! wgpu reports most faults through callbacks, long after the call that caused them, and panics by
//! default. [`Gpu`] records them instead, and [`Gpu::check`] returns them once work is submitted.

use std::sync::Arc;

use fringeview_model::{Error, Result};
use parking_lot::Mutex;

use super::adapters::AdapterSearch;
use super::path::RenderPath;
use super::software;
use crate::panics::catch_panic;

const DEVICE_LOST: &str = "the graphics device was lost: its memory is full, or its driver was \
    reset. Try again; if this recurs, hide parts";
const OUT_OF_MEMORY: &str = "the graphics memory is full; hide parts or make the window smaller";

#[derive(Clone)]
pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub(super) path: RenderPath,
    /// Whether shaders can read a multisampled depth, which wgpu's OpenGL backend cannot.
    pub(super) reads_samples: bool,
    /// It moves a vertex by less than so many pixels.
    pub(super) snapping: f32,
    info: Arc<wgpu::AdapterInfo>,
    faults: Arc<Mutex<Faults>>,
}

#[derive(Default)]
struct Faults {
    /// The first fault since the last check. Later ones are usually its consequences.
    first: Option<String>,
    is_lost: bool,
}

/// Asks for the adapter's own limits, since large models and pictures need more than the defaults.
pub(crate) fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    let wanted = match RenderPath::choose(adapter) {
        Ok(path) => software::wanted_features(path),
        // `Gpu::new` reports the bad choice.
        Err(_) => wgpu::Features::empty(),
    };
    wgpu::DeviceDescriptor {
        label: Some("fringeview"),
        required_features: wanted & adapter.features(),
        required_limits: adapter.limits(),
        ..Default::default()
    }
}

fn headless_adapters(backends: wgpu::Backends) -> Vec<wgpu::Adapter> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends,
        ..wgpu::InstanceDescriptor::new_without_display_handle_from_env()
    });
    pollster::block_on(instance.enumerate_adapters(backends))
}

impl Gpu {
    pub const ADVICE: &str = if cfg!(windows) {
        "fringeview needs Direct3D 12, Vulkan or OpenGL 4.3. Update the graphics card's driver"
    } else {
        "fringeview needs Vulkan, Metal, Direct3D 12 or OpenGL 4.3. On Debian and Ubuntu, \
            `sudo apt install mesa-vulkan-drivers libvulkan1` adds a driver that works with or \
            without a graphics card"
    };

    /// Opens a device that needs no display.
    pub fn headless() -> Result<Self> {
        let mut search = AdapterSearch::headless();
        // An adapter that failed says more than a back end that has none.
        let (mut failure, mut lack) = (None, None);
        while let Some(backends) = search.next_backends() {
            let adapter = match search.choose(headless_adapters(backends)) {
                Ok(adapter) => adapter,
                Err(cause) => {
                    log::debug!("{backends:?}: {cause}");
                    lack.get_or_insert(cause);
                    continue;
                }
            };
            match pollster::block_on(adapter.request_device(&device_descriptor(&adapter))) {
                Ok((device, queue)) => return Self::new(&adapter, device, queue),
                Err(cause) => {
                    let cause = format!("{} cannot be used: {cause}", adapter.get_info().name);
                    log::debug!("{cause}");
                    failure.get_or_insert(cause);
                }
            }
        }
        let refusal = failure.or(lack).unwrap_or_default();
        Err(Error::graphics(format!("{refusal}. {}", Self::ADVICE)))
    }

    /// Takes over the device's errors, which would otherwise be panics. This fails only if the
    /// environment names a render path that does not exist.
    pub fn new(adapter: &wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Result<Self> {
        let path = RenderPath::choose(adapter)?;
        let info = adapter.get_info();
        log::info!(
            "drawing on {} through {} (driver: {} {}), on the {path} path",
            info.name,
            info.backend,
            info.driver,
            info.driver_info
        );

        let faults = Arc::new(Mutex::new(Faults::default()));
        let (on_error, on_loss) = (faults.clone(), faults.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.lock().first.get_or_insert_with(|| match error {
                wgpu::Error::OutOfMemory { .. } => OUT_OF_MEMORY.into(),
                error => format!("the graphics driver could not draw: {error}"),
            });
        }));
        device.set_device_lost_callback(move |reason, words| {
            log::info!("the device is lost ({reason:?}) {words}");
            on_loss.lock().is_lost = true;
        });
        Ok(Self {
            device,
            queue,
            path,
            reads_samples: info.backend != wgpu::Backend::Gl,
            snapping: software::snapping(&info),
            info: Arc::new(info),
            faults,
        })
    }

    pub fn name(&self) -> &str {
        &self.info.name
    }

    /// Returns what a bug report should say of it, each fact with its name.
    pub fn facts(&self) -> [(&'static str, String); 3] {
        let info = &self.info;
        let kind = match info.device_type {
            wgpu::DeviceType::DiscreteGpu => ", discrete",
            wgpu::DeviceType::IntegratedGpu => ", integrated",
            wgpu::DeviceType::VirtualGpu => ", virtual",
            wgpu::DeviceType::Cpu => ", in software",
            wgpu::DeviceType::Other => "",
        };
        let driver = match format!("{} {}", info.driver, info.driver_info).trim() {
            "" => "the system's own".into(),
            named => named.to_owned(),
        };
        let drawing = format!("{:?}, on the {} path", info.backend, self.path);
        [
            ("Adapter", format!("{}{kind}", info.name)),
            ("Driver", driver),
            ("Drawing", drawing),
        ]
    }

    pub fn is_lost(&self) -> bool {
        self.faults.lock().is_lost
    }

    /// Blocks until the submission has been drawn.
    pub fn wait(&self, submission: wgpu::SubmissionIndex) -> Result<()> {
        let wait = wgpu::PollType::Wait {
            submission_index: Some(submission),
            timeout: None,
        };
        let outcome = self.guard(|| self.device.poll(wait))?;
        // A recorded fault says more than the failed wait that follows from it.
        self.check()?;
        match outcome {
            Ok(_) => Ok(()),
            Err(cause) => Err(Error::graphics(format!(
                "the graphics driver did not finish drawing: {cause}"
            ))),
        }
    }

    /// Fails with the first fault since the last call, and for ever once the device is lost.
    pub fn check(&self) -> Result<()> {
        let mut faults = self.faults.lock();
        if faults.is_lost {
            return Err(Error::graphics(DEVICE_LOST));
        }
        match faults.first.take() {
            Some(fault) => Err(Error::graphics(fault)),
            None => Ok(()),
        }
    }

    /// Runs work that panics once the device is lost or full, as egui's renderer does.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        catch_panic(work).map_err(|panic| self.explain(panic))
    }

    /// Returns the device's fault if there is one behind the panic, and otherwise the panic.
    pub fn explain(&self, panic: Error) -> Error {
        // A loss may be reported only once the queue has run dry.
        let _ = catch_panic(|| self.device.poll(wgpu::PollType::wait_indefinitely()));
        self.check().err().unwrap_or(panic)
    }
}
