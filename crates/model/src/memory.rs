//! How much memory there is, and the refusal of a model that needs more.

use std::path::Path;
use std::sync::LazyLock;

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::{Error, Result};

/// It is assumed where the system does not tell.
const USUAL_MEMORY: u64 = 16 << 30;
/// Whatever needs less is not worth the time that asking the system takes.
const SMALL: u64 = 32 << 20;
/// The program takes this with no model, and the graphics driver on top of it.
const PROGRAM_BYTES: u64 = 64 << 20;
const DRIVER_BYTES: u64 = 192 << 20;

/// Returns the bytes of the machine's memory, or fewer under a container's or a batch job's limit.
pub fn usable_memory() -> u64 {
    static BYTES: LazyLock<u64> = LazyLock::new(|| {
        let granted = installed_and_granted().unwrap_or(USUAL_MEMORY);
        address_limit().map_or(granted, |limit| limit.min(granted))
    });
    *BYTES
}

fn installed_and_granted() -> Option<u64> {
    let (mut system, own) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let installed = Some(system.total_memory()).filter(|&bytes| bytes > 0)?;
    let bare = ProcessRefreshKind::nothing().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, bare);
    let granted = system
        .process(own)
        .and_then(|process| process.cgroup_limits());
    Some(granted.map_or(installed, |limits| limits.total_memory.min(installed)))
}

/// Returns the bytes that `ulimit` allows. They count memory that is reserved and never used.
///
/// It allocates nothing, so it can be asked before the allocator is set up.
#[cfg(unix)]
pub fn address_limit() -> Option<u64> {
    let limit_of = |resource| {
        let mut limit = libc::rlimit {
            rlim_cur: 0,
            rlim_max: 0,
        };
        // SAFETY: the call only fills the struct.
        #[allow(unsafe_code)]
        let is_known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        let is_set = is_known && limit.rlim_cur > 0 && limit.rlim_cur != libc::RLIM_INFINITY;
        // The type is narrower on some systems.
        #[allow(clippy::unnecessary_cast)]
        is_set.then_some(limit.rlim_cur as u64)
    };
    [libc::RLIMIT_DATA, libc::RLIMIT_AS]
        .into_iter()
        .filter_map(limit_of)
        .min()
}

#[cfg(not(unix))]
pub fn address_limit() -> Option<u64> {
    None
}

/// The size of a mesh, before it has been read or drawn.
#[derive(Debug, Clone, Copy, Default)]
pub struct MeshSize {
    pub nodes: u64,
    pub elements: u64,
    /// The nodes of all elements, each counted once for each element.
    pub element_nodes: u64,
    /// The nodes and elements whose ids are listed, and do not just count up.
    pub listed_ids: u64,
}

impl MeshSize {
    /// Fails where the mesh cannot be held.
    pub fn check_reading(self, path: &Path) -> Result<()> {
        self.check(self.bytes(), PROGRAM_BYTES, "read", path)
    }

    /// Fails where the mesh cannot be held together with what is made to draw it.
    pub fn check_drawing(self, drawn_bytes: u64, path: &Path) -> Result<()> {
        let bytes = self.bytes().saturating_add(drawn_bytes);
        self.check(bytes, PROGRAM_BYTES + DRIVER_BYTES, "drawn", path)
    }

    fn check(self, bytes: u64, overhead: u64, purpose: &str, path: &Path) -> Result<()> {
        let needed = bytes.saturating_add(overhead);
        if bytes <= SMALL || needed <= usable_memory() {
            return Ok(());
        }
        let nodes = match self.nodes {
            0 => String::new(),
            count => format!("{count} nodes and "),
        };
        let cause = format!(
            "there is not enough memory: {nodes}{} elements need about {} to be {purpose}, and \
             this process may have {}",
            self.elements,
            in_words(needed),
            in_words(usable_memory())
        );
        Err(Error::unsupported(path, cause))
    }

    /// A mesh that lists its ids mostly lists each element's part and shape as well.
    fn bytes(self) -> u64 {
        let shares = [
            (self.nodes, 24),
            (self.elements, 4),
            (self.element_nodes, 4),
            (self.listed_ids, 20),
        ];
        shares
            .map(|(count, bytes)| count.saturating_mul(bytes))
            .into_iter()
            .fold(0, u64::saturating_add)
    }
}

fn in_words(bytes: u64) -> String {
    match bytes >> 20 {
        mebibytes @ ..2048 => format!("{mebibytes} MiB"),
        mebibytes => format!("{:.1} GiB", mebibytes as f64 / 1024.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mesh_that_no_machine_holds_is_refused_with_its_size() {
        let size = |count: u64| MeshSize {
            nodes: count,
            elements: count,
            element_nodes: 4 * count,
            listed_ids: count,
        };
        assert!(size(1 << 20).check_reading(Path::new("d3plot")).is_ok());
        let refusal = size(1 << 44)
            .check_reading(Path::new("d3plot"))
            .unwrap_err()
            .to_string();
        assert!(
            refusal.contains("17592186044416 elements need about 1048576.1 GiB"),
            "{refusal}"
        );
    }
}
